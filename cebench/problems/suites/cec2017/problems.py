"""The boxes, the data and the names of CEC 2017's problems."""

from cebench.problems.datasets import Dataset
from cebench.problems.scalable.suite import Definition, Matrix, Shift, Suite
from cebench.problems.suites.cec2017 import _formulas as formulas

_SIZES = (10, 30, 50, 100)
_OTHER_COPY = "This is the organisers' definition. The copy of their code that comes with RDEx and RDE26 has"
_SKEWED = "The organisers call it a rotation, but the matrix is not orthogonal."
_BELOW_ZERO = "A feasible f falls below 0 only through the tolerance of the equalities."

_UNROTATED = [
    Definition(formulas.c01, (-100, 100), (1, 0), 0.0),
    Definition(formulas.c02, (-100, 100), (1, 0), 0.0, f"Only the constraint is rotated. {_SKEWED}"),
    Definition(formulas.c03, (-100, 100), (1, 1), 0.0),
    Definition(formulas.c04, (-10, 10), (2, 0), 0.0),
    Definition(formulas.c05, (-10, 10), (2, 0), notes=f"Each constraint has a rotation of its own. {_SKEWED}"),
    Definition(formulas.c06, (-20, 20), (0, 6), 0.0, "h6 is -h5."),
    Definition(formulas.c07, (-50, 50), (0, 2), notes="h2 is -h1."),
    Definition(formulas.c08, (-100, 100), (0, 2), notes=_BELOW_ZERO),
    Definition(
        formulas.c09,
        (-10, 10),
        (1, 1),
        notes=f"The slides list two equalities, but the code has one g and one h. {_OTHER_COPY} another h1.",
    ),
    Definition(formulas.c10, (-100, 100), (0, 2), notes=_BELOW_ZERO),
    Definition(formulas.c11, (-100, 100), (1, 1), notes=_BELOW_ZERO),
    Definition(formulas.c12, (-100, 100), (2, 0)),
    Definition(formulas.c13, (-100, 100), (3, 0)),
    Definition(formulas.c14, (-100, 100), (1, 1)),
    Definition(
        formulas.c15, (-100, 100), (1, 1), notes=f"{_OTHER_COPY} max z in place of max |z|, and so lower values."
    ),
    Definition(formulas.c16, (-100, 100), (1, 1), 0.0),
    Definition(formulas.c17, (-100, 100), (1, 1), notes="No point is feasible, since g1 is never below n - 1."),
    Definition(
        formulas.c18, (-100, 100), (2, 1), notes="Only f sees the rounded z. Halves are rounded away from zero."
    ),
    Definition(
        formulas.c19,
        (-50, 50),
        (2, 0),
        notes="No point is feasible, since the organisers' code divides by exp(-5) in g1. That is likely a slip.",
    ),
    Definition(formulas.c20, (-100, 100), (2, 0)),
]
_ROTATED = [
    twin._replace(formula=formulas.rotated(twin.formula), notes=f"It is C{number} of M z. {_SKEWED} {twin.notes}")
    for number, twin in enumerate(_UNROTATED[11:19], 12)
]

# C02 and C12 to C28 have the shift of C01, and C21 to C28 have the matrices of C02.
_SHIFTS = {
    1: Shift("o1", "7fc047ecbc437875", 100, (-50, 50)),
    3: Shift("o3", "74adee6a96b374b4", 100, (-50, 50)),
    4: Shift("o4", "6cbf78b2a22009f5", 100, (-5, 5)),
    5: Shift("o5", "f94c38544c9ed4f9", 100, (-5, 5)),
    6: Shift("o6", "47b3e8cb1d27f8b1", 100, (-10, 10)),
    7: Shift("o7", "5a1272bfd912caf7", 100, (-10, 10)),
    8: Shift("o8", "ff969127b12d88f0", 100, (-10, 10)),
    9: Shift("o9", "326545996d294b52", 100, (-10, 10)),
    10: Shift("o10", "210946542defe271", 100, (-50, 50)),
    11: Shift("o11", "75538fb45155c6d6", 100, (-10, 10)),
}
_MATRICES = {  # the condition number, and the checksum at each size
    "M": (3, ["6ca8097246a21e7a", "098ec2fcf54e903a", "9152b7ab10b5bae2", "d9707d71bc4c05ca"]),
    "M1": (3, ["0125dc6ca1e11311", "f620212c640f31af", "341241e9e6e7cd02", "605194f4443e9d31"]),
    "M2": (5, ["6e1d6cc342764f7d", "df6d1a7e43226f45", "736674b1d46fea8c", "0deb3f40520e8a6f"]),
}


def _files_of(number: int, n: int) -> dict[str, str]:
    matrices = ["M1", "M2"] if number == 5 else ["M"] if number == 2 or number > 20 else []
    return {"o": f"shift_data_{number}.txt"} | {matrix: f"{matrix}_{number}_D{n}.txt" for matrix in matrices}


def _file(role: str, number: int, n: int) -> Shift | Matrix:
    if role == "o":
        return _SHIFTS.get(number, _SHIFTS[1])
    condition, checksums = _MATRICES[role]
    return Matrix(role, checksums[_SIZES.index(n)], n, condition)


SUITE = Suite(
    name="cec2017",
    module=__name__,
    source="the CEC 2017 competition (Wu, Mallipeddi and Suganthan), as in the organisers' code of September 2024",
    sizes=_SIZES,
    definitions=_UNROTATED + _ROTATED,
    files_of=_files_of,
    file=_file,
    row_vectors=False,
)
DATA = Dataset(
    suite="cec2017",
    url="https://raw.githubusercontent.com/P-N-Suganthan/CEC2017/a8426383a5afd171ca0474d02c9eb030518e0344/"
    "CEC2017-Constr-C%2B%2BSept%202024.zip",
    sha256="b76a7f4ba0bcf8aedd56dd8c1843cda6d47528e190bc0b3159e83930b252c468",
    files=SUITE.checksums,
    stand_in=SUITE.generated,
)
FAMILY = SUITE.family(DATA)
