import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cebench
from cebench.config.lookup import Finder
from cebench.core.point_values import values_at
from cebench.problems.formulas.codegen import Formulas
from cebench.problems.formulas.parser import FUNCTIONS, FormulaError, Step, Tape
from tests.conftest import ROOT, answers, command, make_plan, write

TANK = ROOT / "configs/examples/tank.yaml"


def parsed(text):
    tape = Tape()
    for j, name in enumerate("xy"):
        tape.name(name, tape.add(Step("variable", value=j)))
    return Formulas(2, tape.steps, tape.expression(text), [], [])


def value(text, x=3, y=2):
    return parsed(text)(np.array([x, y], float))[0]


def defined(**keys):
    return Finder().problem({"name": "p", "variables": {"x": [-5, 5], "y": [-5, 5]}, "minimize": "x"} | keys)


def formulas(signs, calls=()):
    """Text without regard to precedence, so that the parser has to supply it."""

    def longer(part):
        forms = [st.tuples(part, st.sampled_from(signs), part).map(" ".join), part.map("({})".format)]
        forms += [part.map("-{}".format), *(part.map(f"{name}({{}})".format) for name in calls)]
        return st.one_of(forms)

    return st.recursive(st.sampled_from(["x", "y", "2.0", "3.", ".5", "1e-1", "1_0.0"]), longer, max_leaves=10)


coordinates = st.integers(-30, 30).map(lambda k: k / 7)


@settings(max_examples=300)
@given(formulas("+-*/", ["abs"]), coordinates, coordinates)
def test_arithmetic_equals_pythons_to_the_last_bit(text, x, y):
    try:
        expected = eval(text, {"x": x, "y": y})
    except ZeroDivisionError:
        return
    assert value(text, x, y) == expected


@settings(max_examples=300)
@given(formulas(["*", "/", "**"], ["sqrt", "exp", "atan"]), coordinates, coordinates)
def test_powers_and_functions_agree_with_pythons(text, x, y):
    try:
        expected = eval(text, vars(math) | {"x": x, "y": y})
    except (ArithmeticError, ValueError, TypeError):
        return
    if isinstance(expected, float):
        pasted = text.replace("**", "^").replace("*", "×").replace("e-", "E~").replace("-", "−").replace("~", "-")
        assert value(text, x, y) == value(pasted, x, y) == pytest.approx(expected, rel=1e-9, abs=1e-300)


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*"xy012.e_ +-*/^()<>=,[]√²⁻π;:!٣", "min(", "sin"])).map("".join) | st.text())
def test_any_text_is_a_formula_or_is_refused(text):
    try:
        assert isinstance(value(text), float)
    except FormulaError as error:
        assert str(error)


@given(formulas("+-*/", ["abs"]), coordinates, coordinates)
def test_a_row_that_is_found_gives_the_formulas_value(text, x, y):
    function = parsed(text)
    for row in function.linear_rows([function.f]).values():
        assert row @ [x, y, 1] == pytest.approx(value(text, x, y), abs=1e-9 * (1 + np.abs(row).max()))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[("-x^2", -9), ("2^3^2", 512), ("2^-y", 0.25), ("x - y - 1", 0), ("x/y/2", 0.75), ("010", 10)],
        *[("x² − 2×y", 5), ("y⁻¹·10³", 500), ("√(x+1) ÷ y", 1), ("ln(e) + cos(π)", 0), ("max(x, y, 7)", 7)],
    ],
)
def test_forms(text, expected):
    assert value(text) == expected


def test_machine_code_agrees_with_plain_python_nan_included():
    calls = [f"{name}({'x' if function.nin == 1 else 'x, log(y)'})" for name, function in FUNCTIONS.items()]
    problem = defined(minimize="-x^y + x^3/y", subject_to=[f"{call} <= 0" for call in [*calls, "max(log(y), x)"]])
    for x in np.array([[0.3, 2], [1.7, 0.5], [-0.4, -1], [0, 0]]):
        (f, g, _), (expected_f, expected_g, _) = values_at(problem, x), problem.functions(x)
        assert [f, *g] == pytest.approx([expected_f, *expected_g], rel=1e-14, nan_ok=True)
    assert np.isnan(values_at(problem, [1, -1])[1][-3:]).all()


def test_comparisons_and_their_linear_rows():
    problem = defined(
        define={"half": "(x + y)/2"},
        subject_to=["x*y >= 1", "1 ≤ 3*half − y ≤ 2^2", "x^2 = y", "2*(x - 1) == -y*sqrt(4)"],
    )
    assert problem.functions(np.array([3.0, 2.0]))[1:] == ([-5, -4.5, 1.5], [7, 8])
    assert {k: list(row) for k, row in problem.linear_inequalities.items()} == {1: [-1.5, -0.5, 1], 2: [1.5, 0.5, -4]}
    assert {k: list(row) for k, row in problem.linear_equalities.items()} == {1: [2, 2, -2]}
    with pytest.warns(UserWarning, match="< is read as <="):
        defined(subject_to="x < 1")


def test_g06_in_formulas_has_the_values_of_the_built_in_one():
    problem = defined(
        variables={"x₁": [13, 100], "x2": [0, "10^2"]},
        minimize="(x1 - 10)³ + (x₂ - 20)^3",
        subject_to=["(x1 - 5)^2 + (x2 - 5)^2 >= 100", "(x1 - 6)^2 + (x2 - 5)^2 <= 82.81"],
    )
    assert cebench.solve(problem, "edea", budget=30_000).f == pytest.approx(-6961.8138756, abs=1e-4)


def test_genocop_keeps_the_linear_constraints_that_were_found():
    problem = defined(minimize="x^2 + y^2", subject_to=["x + y == 2", "x >= 1.5"])
    assert cebench.solve(problem, "genocop1", budget=3000).x == pytest.approx([1.5, 0.5], abs=1e-3)


def test_discrete_variables_are_stored_as_evaluated_with_any_number_of_workers():
    write(f"{{runs: 2, budget: 8000, problems: [{TANK}], algorithms: [edea]}}")
    assert command("run", "study.yaml").status == command("run", "study.yaml", "--jobs", 2, "--out", "two").status == 0
    assert answers() == answers("two")
    for run in answers():
        assert run["x"][1:] == [2, 0.5] and run["f"] == pytest.approx(21.634954, abs=2e-3)
        assert command("eval", TANK, *run["x"], "--format", "json").json()["f"] == run["f"]


def test_show_names_the_variables():
    shown = command("show", TANK).out
    assert "plates   [1, 9], whole" in shown and "one of 0.5, 0.75, 1" in shown and "linear   h1" in shown
    assert "1 g" in command("show", f"{TANK.with_name('formulas.yaml')}:tank").out


def test_runs_go_stale_with_the_formulas_but_not_with_their_layout():
    def keys(text):
        write(text, "tank.yaml")
        return set(make_plan(write("{problems: [tank.yaml], algorithms: [edea]}")).settings)

    text = TANK.read_text()
    assert keys(text) == keys(text.replace("r*plates >= 4", "r × plates ≥ 4  # stiff"))
    for old, new in [
        ("2*pi", "3*pi"),
        (">= 4", ">= 5"),
        ("minimize", "maximize"),
        ("0.75", "0.8"),
        ("integer", "real"),
    ]:
        assert keys(text) != keys(text.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("[0.1, 5]", "[5, 0.1]", "line 3: variables.r: the bounds of r are swapped"),
        ("[0.1, 5]", "[.inf, .inf]", "no number lies within the bounds of r"),
        ("[0.1, 5]", "[∞, 1]", "the bounds of r are swapped"),
        ("[0.1, 5]", "[0,1, 5]", "Write 0.1 for a decimal comma"),
        ("[0.1, 5]", "5", "expected the bounds as [lower, upper]"),
        ("[1, 9]", "[1.2, 1.8]", "plates is an integer, but there is none"),
        ("{values:", "{bounds: [0, 0.8], values:", "the value 1 of gauge is outside its bounds"),
        ("integer", "whole", "must be 'real', 'integer' or 'binary'"),
        ("  r:", "  2r:", "'2r' cannot be a name"),
        ("  area:", "  r:", "'r' is taken already"),
        ("area*gauge", "area*guage", "line 8: minimize: in 'area*guage + plates': unknown name 'guage'. Did you mean"),
        ("r*plates >= 4", "r*plates - 4", "line 10: subject_to.0: in 'r*plates - 4': the constraint has no comparison"),
        (">= 4", "!= 4", "takes <=, >= or =="),
        (">= 4", ">= 0,7", "Write 0.7 for a decimal comma"),
        ("2*pi", "2pi", "Write * for a product"),
        ("2*pi", "(2*pi", "expected ')'"),
        ("\n  area: 2*pi*r^2", " {area: max(r, 1)}", "quote a formula that holds a comma"),
        ("2*pi", "sqr(2)", "unknown function 'sqr'. Did you mean 'sqrt'?"),
        ("2*pi", "atan2(2)", "atan2 takes two arguments, not 1"),
        ("2*pi", "__import__('os').mkdir('ran')", "unknown function '__import__'"),
        ("2*pi", "r.__class__", "expected an operator, not '.'"),
        ("2*pi", "(" * 101 + "2" + ")" * 101, "nests more than 100 deep"),
        ("2*pi", "2^" * 5000 + "2", "nests more than 100 deep"),
        ("2*pi", "r+" * 50_001 + "2", "limit of 50,000 operations"),
        ("minimize", "minimze", "Did you mean 'minimize'?"),
        ("optimum", "maximize", "exactly one of the keys"),
    ],
    ids=lambda text: text[:20],
)
def test_a_wrong_definition_is_refused_by_name(old, new, expected):
    write(TANK.read_text().replace(old, new), "tank.yaml")
    outcome = command("run", write("{problems: [g06, tank.yaml], algorithms: [edea]}"))
    assert outcome.status == 2 and "tank.yaml, line" in outcome.err and expected in outcome.err
    assert sorted(path.name for path in Path().iterdir()) == ["study.yaml", "tank.yaml"]


def test_the_deepest_and_a_long_formula_are_taken():
    assert value("abs(" * 100 + "x" + ")" * 100) == 3
    names = [f"x{j}" for j in range(1000)]
    problem = defined(variables={name: [0, 1] for name in names}, subject_to=["+".join(names) + "<= 1"], minimize="x9")
    assert values_at(problem, np.ones(1000))[1] == [999] and problem.linear_inequalities[0].sum() == 999
