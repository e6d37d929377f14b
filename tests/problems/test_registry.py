"""The names of built-in problems, of suites and of ranges."""

import re
from pathlib import Path

import pytest

from cebench.problems.registry import expand_names, problems
from cebench.support.errors import InputError
from tests.conftest import command, make_plan, write


@pytest.mark.parametrize(
    ("text", "count", "first", "last"),
    [
        ("CEC2017_C5_D30", 1, "cec2017-c05-d30", "cec2017-c05-d30"),
        ("cec2017", 112, "cec2017-c01-d10", "cec2017-c28-d100"),
        ("cec2010", 36, "cec2010-c01-d10", "cec2010-c18-d30"),
        ("cec2010-d10", 18, "cec2010-c01-d10", "cec2010-c18-d10"),
        ("cec2017-d30-i3", 28, "cec2017-c01-d30-i3", "cec2017-c28-d30-i3"),
        ("cec2017-c05", 4, "cec2017-c05-d10", "cec2017-c05-d100"),
        ("cec2017-c08-d30..cec2017-c11-d30", 4, "cec2017-c08-d30", "cec2017-c11-d30"),
        ("cec2017-c08-d30-cec2017-c11-d30", 4, "cec2017-c08-d30", "cec2017-c11-d30"),
        ("cec2017-c05-d30..cec2017-c05-d100", 3, "cec2017-c05-d30", "cec2017-c05-d100"),
        ("cec2010-d10-i9..cec2010-d10-i10", 36, "cec2010-c01-d10-i9", "cec2010-c18-d10-i10"),
        ("g1-g03", 3, "g01", "g03"),
        ("tp3..tp8", 5, "tp3", "tp8"),
    ],
)
def test_names_suites_and_ranges(text, count, first, last):
    names = expand_names(text)
    assert (len(set(names)), names[0], names[-1]) == (count, first, last)
    assert problems()[last].name == last


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("cec2017-c29-d30", "the problems c01 to c28"),
        ("cec2010-d50", "the sizes d10 and d30"),
        ("cec2017-d30-i0", "count from i1"),
        ("cec2017-d30-c05", "as in cec2017-c05-d30"),
        ("cec217-d30", "Did you mean 'cec2017-d30'?"),
        ("cec2017-c05-d30..cec2017-c01-d30", "Did you mean 'cec2017-c01-d30..cec2017-c05-d30'?"),
        ("cec2017-c01-d10..cec2017-c05-d30", "more than one number"),
        ("cec2017-c01-d30..cec2017-c05-d30-i1", "not of one family"),
        ("cec2017-d30-i1..cec2017-d30-i999999", "the limit is 1,000"),
    ],
)
def test_a_wrong_name_is_explained(text, expected):
    with pytest.raises(InputError, match=re.escape(expected)):
        expand_names(text)
    assert text not in problems()


def test_suites_and_ranges_choose_problems_in_overrides_and_entries():
    config = write("""
        problems: [cec2010]
        overrides: {cec2010-d30: {budget: 30}, cec2010-c01-d10..cec2010-c02-d10: {budget: 12}}
        algorithms: [{name: edea, problems: [cec2010-c02, cec2010-c17-d30..cec2010-c18-d30]}]
    """)
    budgets = {cell.problem[8:]: cell.budget for cell in make_plan(config).experiment.cells}
    assert budgets == {"c02-d10": 12, "c02-d30": 30, "c17-d30": 30, "c18-d30": 30}
    assert "the sizes d10 and d30" in command("run", config, "--set", "overrides.cec2010-d20.runs=1").err


def test_list_stays_short_and_show_names_a_slip():
    assert len(re.findall(r"(?m)^  cec2017", command("list", "problems").out)) == 4
    shown = " ".join(command("show", "cec2017-c28-d50").out.split())
    assert all(text in shown for text in ("50 variables, 2 g, 0 h", "[-50, 50]", "exp(-5)", "not installed"))
    assert "published figures do not apply" in " ".join(command("show", "cec2017-c28-d50-i2").out.split())
    assert not any(Path().iterdir())
