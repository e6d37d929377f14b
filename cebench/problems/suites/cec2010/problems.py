"""The boxes, the data and the names of CEC 2010's problems."""

import re

import numpy as np

from cebench.problems.datasets import Dataset, Tables
from cebench.problems.scalable.suite import Definition, Matrix, Shift, Suite
from cebench.problems.suites.cec2010 import _formulas as formulas

_SIZES = (10, 30)
_SKEWED = "The organisers call it a rotation, but the matrix has the condition number 100."

_DEFINITIONS = [
    Definition(formulas.c01, (0, 10), (2, 0)),
    Definition(formulas.c02, (-5.12, 5.12), (2, 1)),
    Definition(formulas.c03, (-1000, 1000), (0, 1), 0.0),
    Definition(formulas.c04, (-50, 50), (0, 4)),
    Definition(formulas.c05, (-600, 600), (0, 2)),
    Definition(formulas.c06, (-600, 600), (0, 2), notes="It is C05 with rotated constraints."),
    Definition(formulas.c07_c08, (-140, 140), (1, 0), 0.0),
    Definition(formulas.c07_c08, (-140, 140), (1, 0), 0.0, f"It is C07 with a rotated constraint. {_SKEWED}"),
    Definition(formulas.c09_c10, (-500, 500), (0, 1), 0.0),
    Definition(formulas.c09_c10, (-500, 500), (0, 1), 0.0, "It is C09 with a rotated constraint."),
    Definition(formulas.c11, (-100, 100), (0, 1), notes="Only f is rotated."),
    Definition(formulas.c12, (-1000, 1000), (1, 1)),
    Definition(formulas.c13, (-500, 500), (3, 0)),
    Definition(formulas.c14_c15, (-1000, 1000), (3, 0), 0.0),
    Definition(formulas.c14_c15, (-1000, 1000), (3, 0), 0.0, f"It is C14 with rotated constraints. {_SKEWED}"),
    Definition(formulas.c16, (-10, 10), (2, 2), 0.0, "h2 is -h1. They are in the code's order; the report swaps them."),
    Definition(formulas.c17, (-10, 10), (2, 1), 0.0),
    Definition(formulas.c18, (-50, 50), (1, 1), 0.0, "g1 is -h1."),
]

_SHIFTS = {
    1: Shift("o1", "825ee49163babe11", 30, (-0.1, 0.1)),
    2: Shift("o2", "8237871b856f31f6", 30, (-0.5, 0.5)),
    3: Shift("o3", "b362007cfb5288bb", 30, (0, 500)),
    4: Shift("o4", "dccebb8289a99124", 30, (-10, 10)),
    5: Shift("o5", "b7e3d30197def453", 30, (0, 100)),
    6: Shift("o6", "5d7c6445e096a117", 30, (-10, 10)),
    7: Shift("o7", "2b729e668626ebf0", 30, (-50, 50)),
    9: Shift("o9", "ad10e58f6d40cee1", 30, (-100, 100)),
    11: Shift("o11", "e73a79332181606a", 30, (0, 1)),
    12: Shift("o12", "783ad24c3c2bb320", 30, (-100, 100)),
    13: Shift("o13", "c806dd0fc8e9f179", 30, (0, 100)),
    14: Shift("o14", "f93bc7ce50e58303", 30, (-50, 0)),
    16: Shift("o16", "10a061e200b81fe3", 30, (-1, 1)),
    17: Shift("o17", "7c0eab64becf5c4a", 30, (-1, 1)),
    18: Shift("o18", "a59e822b19dc84c6", 30, (-2.5, 2.5)),
}
_SHIFTS |= {8: _SHIFTS[7], 10: _SHIFTS[9], 15: _SHIFTS[14]}
_MATRICES = {  # the condition number, and the checksum at each size. C15 has the matrices of C08.
    6: (1, ["0baef7efb59eb300", "74866e7da958a092"]),
    8: (100, ["4728f301350620bd", "7554509085a7c680"]),
    10: (1, ["5141955327c2d335", "c43ce1c2bde7408e"]),
    11: (1, ["933bbe47a87b91bf", "aad5938640f3af5f"]),
}


def _files_of(number: int, n: int) -> dict[str, str]:
    matrix = {"M": f"M_C{number:02}_D{n}.txt"} if number in (*_MATRICES, 15) else {}
    return {"o": f"shift_C{number:02}.txt"} | matrix


def _file(role: str, number: int, n: int) -> Shift | Matrix:
    if role == "o":
        return _SHIFTS[number]
    owner = 8 if number == 15 else number
    condition, checksums = _MATRICES[owner]
    return Matrix(f"M{owner}", checksums[_SIZES.index(n)], n, condition)


def _arrays_in(source: str) -> Tables:
    """The numbers in the text of fcnsuite.c. Each function declares o, and perhaps M1 and M2 for the two sizes."""
    tables = {}
    _, *parts = re.split(r"(?m)^C(\d\d) \(", source)
    for number, body in zip(parts[::2], parts[1::2], strict=True):
        for name, listed in re.findall(r"\b(o|M1|M2)(?:\[\d+\])+\s*=\s*\{([^}]*)\}", body):
            values, n = np.array(listed.replace(",", " ").split(), float), _SIZES[name == "M2"]
            if name == "o":
                tables[f"shift_C{number}.txt"] = values
            else:
                tables[f"M_C{number}_D{n}.txt"] = values.reshape(n, n)
    return tables


SUITE = Suite(
    name="cec2010",
    module=__name__,
    source="the CEC 2010 competition (Mallipeddi and Suganthan), as in the organisers' code of April 2010",
    sizes=_SIZES,
    definitions=_DEFINITIONS,
    files_of=_files_of,
    file=_file,
    row_vectors=True,
)
DATA = Dataset(  # the organisers' code is in a RAR file, but they also keep the winner's, with the same numbers
    suite="cec2010",
    url="https://raw.githubusercontent.com/P-N-Suganthan/CEC2010-Constrained/5969a951dd0ff07fb0901ba7bec946c19e9ce2f9/"
    "eDEa-2010.0430.tar.gz",
    sha256="faa149d132869203e80cb2e5ad72ac6cd3e95040fe3d7070e6a308d5e07a9925",
    files=SUITE.checksums,
    stand_in=SUITE.generated,
    embedded=("fcnsuite.c", _arrays_in),
)
FAMILY = SUITE.family(DATA)
