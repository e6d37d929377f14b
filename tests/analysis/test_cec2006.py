"""The tables of CEC 2006: their statistics on made-up runs, the ranking rule, and a newcomer's way through."""

import pytest

from cebench.analysis.cec2006.ranking import ENTRANTS, entrants, places
from cebench.analysis.published import published_tables
from cebench.report.tables.formats.data import render_json
from cebench.report.tables.registry import build_tables, table_request
from cebench.store.records import Results, Run
from tests.conftest import ROOT, command, make_plan, write
from tests.fabricate import store

MINE = """
    def search(evaluate, rng):
        for _ in range(200):
            evaluate(rng.uniform(evaluate.lower, evaluate.upper))

    def broken(evaluate, rng):
        raise ValueError("no")
"""


def made_up(problem, *runs):
    """Results of one cell, from each run's fields."""
    config = write(f"runs: {len(runs)}\nbudget: 5000\nproblems: [{problem}]\nalgorithms: [edeg]\n")
    experiment = make_plan(config).experiment
    key = experiment.cells[0].key
    return Results(experiment, {key: {k: Run(key, k, **{"status": "ok"} | run) for k, run in enumerate(runs, 1)}})


def at(f, g, h):
    return {"checkpoints": [{"evaluations": 5000, "f": f, "g": g, "h": h}]}


def texts(results, layout):
    (table,) = build_tables(results, [table_request(layout)])
    return [[entry.text for entry in row.entries] for row in table.rows], table


def test_errors_follow_the_reports_order_and_counts():
    optimum = 5126.4967140071
    results = made_up(
        "g05",
        at(optimum - 9, [2, -1], [-0.5, 0.002, 1e-4]),  # the median: v = 2.502 / 5
        at(optimum + 7, [0, -1], [1e-4, -1e-4, 0]),  # feasible, so the best whatever its error
        at(optimum - 1, [1.5, 1.5], [0, 0, 0]),  # its largest violation is less than the median's, but not its mean
        at(optimum - 2, [1e-9, -1], [0, 0, 0]),
        at(optimum, [9, 9], [9, 9, 9]),
    )
    rows, table = texts(results, "cec-errors")
    assert [row[2] for row in rows] == [
        *("7.0000e+00 (0)", "-9.0000e+00 (3)", "0 (5)"),
        *("1, 2, 3", "5.0040e-01", "-1.0000e+00", "5.7009e+00"),
    ]
    assert '"g05 violated": 3' in render_json([table])


def test_a_maximised_problems_error_is_positive_and_an_undefined_point_is_last():
    rows, _ = texts(made_up("g12", at(None, [-1], []), at(0.75, [-1], []), at(0.5, [-1], [])), "cec-errors")
    assert [row[2] for row in rows[:3]] == ["2.5000e-01 (0)", "5.0000e-01 (0)", "- (0)"]


def test_success_performance_charges_for_unsuccessful_and_failed_runs():
    solved = [{"feasible": True, "evaluations_to_success": count} for count in (100, 600, 200)]
    met_a_feasible_point = at(0, [-1, -1], [])
    rows, table = texts(made_up("g06", *solved, met_a_feasible_point, {}, {"status": "failed"}), "cec-success")
    assert rows == [["g06", "100", "200", "600", "300", "265", "66.67", "50", "600"]]
    closing = " ".join(table.closing_lines())
    assert "1 failed" in closing and "budget = 5,000 (protocol: 500,000)" in closing


def test_the_entrants_figures_give_the_organisers_rates_and_ranks():
    """From the slides of Liang and Suganthan: both rates, and the ranks by feasible rate and success performance."""
    field = entrants(published_tables()[ENTRANTS])
    found = places(field, [problem for problem in field[0].scores if problem != "g20"], field[0])
    assert {p.competitor.name: (round(p.feasible_rate, 2), round(p.success_rate, 2), *p.ranks[::2]) for p in found} == {
        "εDE": (100, 95.65, 1, 4),
        "DMS-PSO": (100, 90.61, 1, 3),
        "SaDE": (100, 87.13, 1, 1),
        "MDE": (95.65, 87.65, 4, 1),
        "PCX": (95.65, 94.09, 4, 7),
        "MPDE": (94.96, 87.65, 9, 5),
        "DE": (95.65, 78.09, 4, 6),
        "jDE-2": (95.65, 80, 4, 9),
        "GDE": (92, 77.39, 10, 8),
        "PESO+": (95.48, 67.83, 8, 10),
    }
    official = [place.competitor.final_rank for place in found]
    assert official == sorted(official)


def test_a_newcomer_gets_every_table():
    write(MINE, "mine.py")
    config = write((ROOT / "configs/cec2006.yaml").read_text().replace("# - mine.py:search", "- mine.py:search"))
    config.write_text(config.read_text().replace("- {name: auto", "# - {name: auto"))  # it is slow to compile
    assert command("run", config, "--set", "runs=3", "--set", "budget=5000", "--set", "problems=[g08, g24]").status == 0
    tables = {table["title"]: table for table in command("table", "--format", "json").json()}
    assert {"mine.py:search: errors on g08 to g24", "mine.py:search: evaluations to success"} < tables.keys()
    ranking = tables["CEC 2006: ranking"]
    assert ranking["rows"][-1]["algorithm"] == "mine.py:search"
    assert "Over 2 problems of the official 23." in ranking["notes"]


def test_a_label_without_every_problem_is_not_ranked():
    config = "runs: 1\nbudget: 100\nproblems: [g08, g24]\nalgorithms: [edeg, {name: edeg, label: b, problems: [g08]}]"
    assert command("run", write(config)).status == 0
    (table,) = command("table", "--layout", "cec-ranking", "--format", "json").json()
    assert len(table["rows"]) == 11 and any(note.endswith("problems: b.") for note in table["notes"])


@pytest.mark.parametrize("layout", ["cec-errors", "cec-success", "cec-complexity", "cec-entrants", "cec-ranking"])
def test_every_layout_takes_an_experiment_that_is_not_the_competition(layout):
    config = "runs: 1\nbudget: 50\nalgorithms: [edeg]\nproblems: [{name: own, variables: {x: [0, 1]}, minimize: x}]"
    assert command("run", write(config)).status == 0
    for form in ("text", "markdown", "latex", "csv", "json"):
        assert command("table", "--layout", layout, "--format", form).status == 0


def test_complexity_is_measured_once_on_built_in_problems_for_algorithms_that_finish():
    write(MINE, "mine.py")
    own = "{name: own, variables: {x: [0, 1]}, minimize: x}"
    keys = f"runs: 1\nbudget: 50\nproblems: [g08, g24, {own}]\ntables: [cec-complexity]\n"
    assert command("run", write(keys + "algorithms: [edeg, mine.py:broken]")).status == 1
    ours, broken = command("table", "--format", "json").json()[0]["rows"]
    assert (ours["problems"], broken["T2"]) == (2, None)
    assert ours["(T2 - T1)/T1"] == pytest.approx(ours["T2"] / ours["T1"] - 1)

    assert command("run", write(keys + "algorithms: [edeg, {name: edeg, F: 0.5, label: new}]")).status == 0
    kept, new = command("table", "--format", "json").json()[0]["rows"]
    assert kept == ours and new["problems"] == 2


@pytest.mark.parametrize(("precision", "shown"), [(1e-4, "1e-4"), (1e-8, "1e-8")])
def test_the_success_table_states_the_problems_own_precision(precision, shown):
    folder = store({"p": {"a": [0.0]}}, problem={"precision": precision})
    assert f"within {shown} of" in command("table", folder, "--layout", "cec-success").out
