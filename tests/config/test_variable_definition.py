"""Binary variables, named choices and named constraints in YAML, and what formulas lack."""

import pytest

import cebench
from cebench import InputError
from cebench.config.lookup import Finder
from tests.conftest import command, write

BAR = """
variables:
  material: {values: {steel: {rho: 7.85, δ: 250}, alu: {rho: 2.7, δ: 100}, ti: {rho: 4.5, δ: 800}}}
  area: [1, 100]
  coated: {type: binary}
minimize: material.rho*area + coated
subject_to:
  volume: coated == 1
  stress: 8000/area <= material.δ
  size: 2 <= area <= 90
start: [alu, 50, 0]
"""


def loaded(text):
    return Finder().problems(str(write(text, "bar.yaml")))[0]


def test_a_design_with_a_material_is_solved_and_evaluated_by_name():
    problem = loaded(BAR).value
    assert (problem.choices, problem.integers, problem.start) == ({0: ["steel", "alu", "ti"]}, [2], [1, 50, 0])
    assert problem.constraint_names == ["stress", "size.1", "size.2", "volume"]
    assert cebench.solve(problem, budget=500).x == pytest.approx([2, 10, 1])
    shown = command("eval", "bar.yaml", "alu", 10, 1).out.split()
    assert shown[:10] == ["f", "28.0", "stress", "700.0", "size.1", "-8.0", "size.2", "-80.0", "volume", "0.0"]
    assert "one of steel, alu, ti" in command("show", "bar.yaml").out
    assert "Did you mean 'steel'?" in command("eval", "bar.yaml", "stel", 10, 1).err
    write("steel, 10, 0\nti, 10, 0", "points.csv")
    assert [each["f"] for each in command("eval", "bar.yaml", "--points", "points.csv", "-f", "json").json()] == [
        78.5,
        45,
    ]


def test_a_choices_numbers_enter_the_digest_and_a_constraints_name_does_not():
    first = loaded(BAR).digest
    assert loaded(BAR.replace("7.85", "7.8")).digest != first
    assert loaded(BAR.replace("volume:", "-").replace("stress:", "- s:").replace("size:", "-")).digest == first


def test_a_program_gets_the_word_and_names_its_constraints():
    write("read word size; [ $word = alu ] && echo $size 1 2 3", "sim.sh")
    keys = "command: [sh, sim.sh]\ninequalities: [stress, sag]\nequalities: 1"
    write(f"variables: {{m: {{values: [steel, alu]}}, d: [0, 9]}}\n{keys}", "sim.yaml")
    assert command("eval", "sim.yaml", "alu", 7).out.split()[:8] == "f 7.0 stress 1.0 sag 2.0 h1 3.0".split()  # noqa: SIM905


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("rho: 2.7, ", "", "line 2: variables.material.values.alu: it lacks rho"),
        ("material.rho", "material", "Use one of its numbers, as material.rho"),
        ("material.rho", "material.roh", "Did you mean 'rho'"),
        ("material.rho", "area.rho", "Only a named choice has numbers"),
        ("[alu,", "[al,", "Did you mean 'alu'"),
        ("type: binary", "type: binary, bounds: [0, 2]", "is 0 or 1"),
        ("type: binary", "values: [1, 2, thre]", "all numbers or all words"),
        ("type: binary", "values: [pi, 2pi]", "Write \\* for a product"),
        ("type: binary", "values: [a, b, a]", "'a' stands twice"),
        ("type: binary", "values: [1, inf]", "must be finite"),
        ("<= material.δ", "", "line 8: subject_to.stress: .* no comparison"),
        ("  area:", "  x1..x5:", "Formulas have no indices"),
        ("+ coated", "+ x[1]", "Formulas have no indices"),
        ("+ coated", "+ sum(area, coated)", "Write a sum out"),
        ("+ coated", "if coated else 0", "Formulas have no conditions"),
        ("+ coated", "+ (area > 2)", "Formulas have no conditions"),
        ("+ coated", "* 1.0D+03", "Write 1.0e\\+03"),
    ],
)
def test_a_slip_is_named_with_what_to_write(old, new, said):
    with pytest.raises(InputError, match=said):
        loaded(BAR.replace(old, new))
