"""The suite, and where users get the organisers' data for RC34 to RC43 and RC51 to RC57."""

import zlib

import numpy as np

from cebench.problems.datasets import Dataset


def _stand_in(name: str) -> np.ndarray:
    """Random numbers of the file's shape and kind. They describe no real grid or feed."""
    system, part = name.removeprefix("Function").removesuffix(".txt").split("_")
    draw = np.random.default_rng(zlib.crc32(name.encode())).random
    buses = 38 if system == "PS2" else 30
    if system == "RM":
        return draw((7, 59) if part == "feed" else (14, 64))
    if part == "linedata":  # a tree, in which each bus hangs on an earlier one
        bus = np.arange(2, 39)
        return np.column_stack([1 + draw(37) * (bus - 1) // 1, bus, *0.1 * draw((2, 37)), np.zeros(37), np.ones(37)])
    if part in ("G", "B"):
        return np.where(draw((buses, buses)) < 0.1, 20 * draw((buses, buses)) - 10, 0.0)
    if system != "PS2":
        return draw(buses) - 0.5
    loads = draw((buses, 6)) * [0.2, 1, 1, 1, 0.2, 4] + [0, 0, 0, 0, 0.9, 0]
    loads[::7, 5] = 0  # these do not depend on the voltage
    return loads


DATA = Dataset(
    suite="cec2020",
    url="https://raw.githubusercontent.com/P-N-Suganthan/2020-RW-Constrained-Optimisation/"
    "a148874a233f9fb8fa82fdae3b5739d1bba7020d/SOFTWARE.zip",
    sha256="ad5f679d6cf46e690fce27f0e5cd79fdceb3aa4323948adb1b65e4863ed9b825",
    files={
        "FunctionRM_dairy.txt": "4f991174d708c1e4",
        "FunctionRM_feed.txt": "02c614e50135b184",
        "FunctionPS1_B.txt": "80a1aa28f58eb47c",
        "FunctionPS1_G.txt": "e969fed5affc3dee",
        "FunctionPS1_P.txt": "86e6c4ba38526a58",
        "FunctionPS1_Q.txt": "b462894d77c2810e",
        "FunctionPS2_B.txt": "b48e5f5e6f3da089",
        "FunctionPS2_G.txt": "f46a6cd417e01b1f",
        "FunctionPS2_P.txt": "b2a42386766f13a3",
        "FunctionPS2_Q.txt": "2405e7fd22f05935",
        "FunctionPS11_B.txt": "4379ce745bc07551",
        "FunctionPS11_G.txt": "9e2692f03b7f0794",
        "FunctionPS11_P.txt": "63daaa6728172943",
        "FunctionPS11_Q.txt": "39c30f615a1bf1fd",
        "FunctionPS14_linedata.txt": "dad45f96ce12b7d5",
    },
    stand_in=_stand_in,
)

SUITES = {"cec2020": [f"rc{number:02}" for number in range(1, 58)]}
