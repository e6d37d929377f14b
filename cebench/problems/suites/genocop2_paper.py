"""The worked example and the five test cases of the Genocop II paper. Its c1 and c2 are g1 and g2, as g <= 0.

The paper leaves some bounds open. Its first iterate implies those of the example; any other is 10 in size.
"""

from functools import partial

from cebench.core.problem import Problem, Values
from cebench.problems.linear import with_linear
from cebench.problems.suites.cec2006.g01_g13 import g06_f, g06_g
from cebench.support.arrays import Vector


def example_f(x: Vector) -> float:
    return x[0] * x[1] ** 2


def example_g(x: Vector) -> Values:
    return (x[0] ** 2 + x[1] ** 2 - 2,)


def case1_f(x: Vector) -> float:
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


def case1_g(x: Vector) -> Values:
    return (-x[0] - x[1] ** 2, -(x[0] ** 2) - x[1])


def case2_f(x: Vector) -> float:
    return -x[0] - x[1]


def case2_g(x: Vector) -> Values:
    x1, x2 = x
    return (
        x2 - (2 * x1**4 - 8 * x1**3 + 8 * x1**2 + 2),
        x2 - (4 * x1**4 - 32 * x1**3 + 88 * x1**2 - 96 * x1 + 36),
    )


def case4_f(x: Vector) -> float:
    return 0.01 * x[0] ** 2 + x[1] ** 2


def case4_g(x: Vector) -> Values:
    return (25 - x[0] * x[1], 25 - x[0] ** 2 - x[1] ** 2)


def case5_f(x: Vector) -> float:
    return (x[0] - 2) ** 2 + (x[1] - 1) ** 2


def case5_g(x: Vector) -> Values:
    return (x[0] ** 2 - x[1], x[0] + x[1] - 2)


case = partial(Problem, compile=True, source="Michalewicz and Attia, Evolutionary optimization of constrained problems")

PROBLEMS = [
    case("genocop-example", [(-1.5, 1.5)] * 2, example_f, example_g, start=(-0.99, -0.99), optimum=-1.0886621079),
    case("genocop-1", [(-0.5, 0.5), (-10, 1)], case1_f, case1_g, start=(0, 0), optimum=0.25),
    case("genocop-2", [(0, 3), (0, 4)], case2_f, case2_g, start=(0, 0), optimum=-5.5080132716),
    case("genocop-3", [(13, 100), (0, 100)], g06_f, g06_g, start=(20.1, 5.84), optimum=-6961.8138755802),
    case("genocop-4", [(2, 50), (0, 50)], case4_f, case4_g, start=(2, 2), optimum=5.0),
    with_linear(case("genocop-5", [(-10, 10)] * 2, case5_f, case5_g, start=(0, 0), optimum=1.0), g=[1]),
]
