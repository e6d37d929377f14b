"""The bundled configs of CEC 2010, 2017 and 2020, and an author's way through one."""

import bisect
from pathlib import Path

import pytest

from cebench.analysis.cec2010.protocol import CEC2010
from cebench.analysis.cec2017.protocol import CEC2017
from cebench.analysis.cec2020.protocol import CEC2020, CLASSES
from cebench.analysis.published import published_tables
from tests.conftest import ROOT, command, make_plan, write

MINE = """
    def search(evaluate, rng):
        for _ in range(100):
            evaluate(rng.uniform(evaluate.lower, evaluate.upper))
"""


@pytest.mark.parametrize(("protocol", "sizes"), [(CEC2010, [10, 30]), (CEC2017, [30]), (CEC2020, [0])])
def test_a_bundled_config_follows_its_protocol_on_the_problems_that_the_entrants_ran(protocol, sizes):
    plan = make_plan(protocol.name)
    cells, problems = plan.experiment.cells, plan.experiment.problems
    assert sorted(protocol.case(name).group.size for name in problems) == sorted(sizes * protocol.problems)
    assert protocol.departures(cells) == []
    for conditions in (setting.conditions for setting in plan.settings.values()):
        assert list(conditions.checkpoints) == protocol.checkpoints(conditions.budget)
    assert {cited.problem for cited in published_tables()[f"{protocol.name}-entrants"].printed_values} == {
        "",
        *problems,
    }


def test_cec2020s_classes_follow_from_the_numbers_of_variables():
    experiment = make_plan("cec2020").experiment
    sizes = {name: len(info.lower) for name, info in experiment.problems.items()}
    assert {name: 1 + bisect.bisect_left([10, 30, 50, 150], n) for name, n in sizes.items()} == CLASSES
    assert sum({cell.problem: cell.budget for cell in experiment.cells}.values()) == 19_700_000


@pytest.mark.slow
def test_an_author_adds_one_line_and_gets_every_table_and_the_files():
    write(MINE, "mine.py")
    text = (ROOT / "configs/cec2017.yaml").read_text().replace("# - mine.py:search", "- mine.py:search")
    config = write(text.replace("- rde26", "- edea").replace("- emag-es", ""))  # they are slow to compile
    sets = ("runs=2", "budget=300*n", "problems=cec2017-c01-d10-i1")
    outcome = command("run", config, *(word for given in sets for word in ("--set", given)))
    assert outcome.status == 0, outcome.err
    tables = {table["title"].split(": ")[-1]: table["rows"] for table in command("table", "--format", "json").json()}
    assert [row["algorithm"] for row in tables["ranking over 1 problem"]] == ["edea", "mine.py:search"]
    assert tables["U-scores by the rule of 2024"][0] == {
        "problem": "cec2017-c01-d10-i1",
        "edea": 4,
        "mine.py:search": 0,
    }
    assert [row["problems"] for row in tables["Complexity"]] == [1, 1]
    assert command("submission", "results/study").status == 0
    assert len(Path("submission/mine.py-search_C01_D10_i1.txt").read_text().splitlines()) == 2000


def test_each_table_of_complexity_has_its_own_count_of_evaluations(monkeypatch):
    """The clock is replaced by the count, so that no time is asserted."""
    monkeypatch.setattr("cebench.runner.cec2006_timing._t1", lambda problem, evaluations: evaluations)
    config = "runs: 1\nbudget: 50\nproblems: [g06]\nalgorithms: [edea]\ntables: [cec-complexity, cec2020-complexity]"
    assert command("run", write(config)).status == 0
    assert [table["rows"][0]["T1"] for table in command("table", "--format", "json").json()] == [10_000, 100_000]
