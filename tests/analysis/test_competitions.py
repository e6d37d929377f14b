"""The tables and rankings of CEC 2010, 2017 and 2020, on made-up runs."""

import numpy as np
import pytest

from cebench.analysis.cec2020.protocol import CLASSES, scores
from cebench.analysis.competitions.field import Competitor, entrants
from cebench.analysis.published import published_tables
from cebench.report.tables.formats.data import render_json
from cebench.report.tables.registry import build_tables, layouts, table_request
from tests.conftest import command
from tests.fabricate import finishing, results, store

LAYOUTS = [name for name in layouts() if name.startswith("cec20")]


def tables(outcomes, layout, **changes):
    return build_tables(results(outcomes, **changes), [table_request(layout)])


def texts(table):
    return [[entry.text for entry in row.entries] for row in table.rows]


def runs(*ends):
    """An end is a feasible f, or (f, v); None has failed."""
    return [end and finishing(*end) if isinstance(end, tuple | None) else finishing(end) for end in ends]


def test_cec2020s_score_gives_the_official_figures():
    """The slides' best, mean, median and total."""
    field = entrants(published_tables()["cec2020-entrants"], list(CLASSES))
    found = zip(field, scores(field, list(CLASSES)), strict=True)
    assert {one.name: [round(value, 4) for value in own.values()] for one, own in found} == {
        "SASS": [0.0885, 0.0689, 0.0762, 0.0802],
        "COLSHADE": [0.0868, 0.1690, 0.1101, 0.1161],
        "sCMAgES": [0.1416, 0.2073, 0.2059, 0.1742],
        "EnMODE": [0.1846, 0.2039, 0.2260, 0.1986],
        "BPMAgES": [0.2063, 0.2593, 0.2687, 0.2347],
        "VMCH": [0.3051, 0.2560, 0.2710, 0.2836],
        "DEQL": [0.5763, 0.5642, 0.5426, 0.5660],
        "FCHA": [0.8499, 0.9064, 0.8931, 0.8755],
    }


def test_cec2020s_score_puts_a_violation_above_the_worst_feasible_f_and_weighs_by_size():
    def competitor(**pairs):
        same = {p: {"best": f, "best_v": v} for p, (f, v) in pairs.items()}
        return Competitor("", "", same)

    field = [competitor(rc01=(1, 0), rc35=(7, 0)), competitor(rc01=(3, 0), rc35=(7, 0)), competitor(rc01=(-9, 2))]
    assert [own["best"] for own in scores(field, ["rc01", "rc35"])] == pytest.approx([0, 0.5 / 6, 1])


def test_a_label_is_scored_among_the_eight_and_a_failed_run_spoils_its_mean():
    (table,) = tables({"rc17": {"low": runs(0.01, 0.01), "fails": runs(0.01, None)}}, "cec2020-ranking")
    rows = {row[0]: row[2:7] for row in texts(table)}
    assert rows["low"] == ["1", "0.0000", "0.0000", "0.0000", "0.0000"]
    assert rows["fails"] == ["2", "0.0000", "1.0000", "0.0000", "0.3000"]
    assert table.finding == (
        "low ranks 1 of 10 on CEC 2020, beside 8 entrants, on 1 of the 57 problems, not at the official settings"
    )
    notes = " ".join(table.notes)
    assert "The entrants saw only a box." in notes and "budget = 1,000 (protocol: 100,000)" in notes


def test_the_results_table_orders_runs_by_v_and_counts_c_in_bands():
    def run(f, g, h):
        return {"f": f, "violation": 1, "checkpoints": [{"evaluations": 1000, "f": f, "g": g, "h": h}]}

    five = [
        run(-9, [2, -1], [-0.5, 0.002, 1e-4]),  # the median: v = 2.502 / 5
        run(7, [0, -1], [1e-4, -1e-4, 0]),
        run(-1, [1.5, 1.5], [0, 0, 0]),
        run(-2, [1e-9, -1], [0, 0, 0]),
        run(0, [9, 9], [9, 9, 9]),
    ]
    (table,) = tables({"cec2010-c03-d10": {"a": five}}, "cec2010-results")
    assert [row[2] for row in texts(table)] == ["-"] * 16 + [
        *("7.0000e+00 (0)", "-9.0000e+00 (3)", "0 (5)", "1, 1, 1", "5.0040e-01", "-1.0000e+00", "5.7009e+00", "20")
    ]
    assert table.title == "a: C03 of CEC 2010, D = 10" and '"C03 violated": 3' in render_json([table])
    (table,) = tables({"rc03": {"a": five}}, "cec2020-results")
    assert dict(texts(table)).items() >= {"worst v": "9.000000e+00", "mean v": "2.020080e+00", "c": "1, 1, 1"}.items()


def test_cec2010_ranks_by_mean_then_feasible_rate_then_violation():
    labels = {
        "worse": runs(1, 5),
        "better": runs(2, 3),
        "level": runs(2, 3 + 1e-8),
        "half": runs(-9, (-9, 8)),
        "also half": runs(9, None),
        "far": runs((-9, 2), (-9, 3)),
        "near": runs((9, 1), (9, 3)),
    }
    (table,) = tables({"cec2010-c01-d10-i1": labels}, "cec2010-ranks")
    assert texts(table)[0] == ["C01", "3", "1", "1", "4", "4", "7", "6"]


def test_cec2017_ranks_by_means_and_by_medians():
    labels = {
        "steady": runs(5, 5, 5),
        "uneven": runs(1, 2, 30),
        "one off": runs(0, 0, (0, 3)),
        "slightly off": runs(9, 9, (9, 1)),
        "never": runs((1, 2), (1, 2), (1, 2)),
        "never, lower f": runs((0, 2), (0, 2), (0, 2)),
    }
    (table,) = tables({"cec2017-c01-d10": labels}, "cec2017-ranks")
    assert texts(table)[0][1:] == ["1, 3", "2, 2", "4, 1", "3, 4", "6, 5", "5, 5"]


def test_entrants_tie_within_the_rounding_of_their_logs():
    """UDE-IV's log has C08's f as -0.000284, and C19's violation sum as 42749.82."""
    outcomes = {"cec2017-c08-d30": {"a": runs(-0.00028398091712)}, "cec2017-c19-d30": {"a": runs((0, 21374.90807))}}
    (table,) = tables(outcomes, "cec2017-ranks")
    assert [column.full_name for column in table.columns[1:]] == ["a computed", "CL-SRDE from logs", "UDE-IV from logs"]
    assert [row[1:] for row in texts(table)] == [["1, 1"] * 3, ["1, 1"] * 3, ["4"] * 3]


def test_entrants_are_ranked_at_the_size_that_they_ran_and_labels_over_all_sizes():
    outcomes = {f"cec2017-c03-d{n}": {"a": runs(100), "b": runs(n * 10)} for n in (10, 30, 100)}
    at_30, overall = tables(outcomes, "cec2017-ranking")
    assert [(row[0], row[-1]) for row in texts(at_30)] == [("UDE-IV", "2"), ("a", "4"), ("b", "6"), ("CL-SRDE", "8")]
    assert at_30.finding.startswith("a ranks 2 of 4 on CEC 2017, D = 30, beside 2 entrants, on 1 of the 28 problems")
    assert [row[2:] for row in texts(overall)] == [["1", "2", "2", "2", "6"], ["2", "2", "4", "4", "10"]]


def test_figures_of_an_altered_evaluator_are_left_out_or_flagged():
    _, mean, *_ = tables({f"cec2017-c{k}-d30": {"a": runs(1)} for k in (11, 14, 15)}, "cec2017-entrants")
    column = [column.full_name for column in mean.columns].index("RDEx printed")
    assert [row[column] for row in texts(mean)] == ["-", "1.41E+00", "-"]
    best, *_ = tables({"rc28": {"a": runs(16958.2)}}, "cec2020-entrants")
    below = [entry.value is not None and entry.value < 16958 for entry in best.entries()]
    assert [bool(entry.note) for entry in best.entries()] == below and sum(below) == 5


def test_runs_without_checkpoints_are_ranked_by_their_answers_and_the_table_says_so():
    (table,) = tables({"cec2017-c01-d10": {"a": [(1, 0.5)], "b": [7], "c": [(1, 0.25)]}}, "cec2017-ranking")
    assert [row[0] for row in texts(table)] == ["b", "c", "a"]
    assert any("no checkpoint at the full budget" in note for note in table.notes)


def sampled(*f):
    return finishing(f[-1]) | {"samples": np.array([f, [0] * len(f)], float)}


def test_uscores_are_summed_over_problems_for_the_labels_that_have_samples():
    labels = {"quick": [sampled(2, 2), sampled(2, 1)], "slow": [sampled(9, 3), None, sampled(0, 0)], "bare": runs(0, 0)}
    outcomes = {"cec2017-c01-d30": labels, "cec2017-c02-d30": labels}
    (old,), (new,) = (tables(outcomes, f"cec2017-uscores-{year}") for year in (2024, 2026))
    assert texts(old)[1:] == [["C02", "4.0", "0.0"], ["total", "8.0", "0.0"], ["place", "1", "2"]]
    assert texts(new)[2] == ["total", "20.0", "4.0"]
    notes = " ".join(new.notes)
    assert all(words in notes for words in ("Not scored: bare.", "as many as all have", "entrants cannot be scored"))


@pytest.mark.parametrize("layout", [name for name in LAYOUTS if not name.startswith("cec2020")])
def test_a_generated_instance_never_stands_beside_a_published_figure(layout):
    labels = {"a": [sampled(2, 1)], "b": [sampled(3, 2)]}
    shown = render_json(tables({f"{layout[:7]}-c01-d30-i3": labels}, layout))
    assert "generated instance 3" in shown
    assert not [name for name in ("εDEag", "CL-SRDE", "UDE", "HECO", "printed") if name in shown]


@pytest.mark.parametrize("problems", [["own"], ["cec2010-c01-d10", "cec2017-c01-d30", "rc01"]])
def test_every_layout_takes_other_experiments_and_runs_without_numbers(problems):
    undefined = {"checkpoints": [{"evaluations": 1000, "f": None, "g": [None], "h": []}]}
    labels = {"fails": [None], "undefined": [undefined | {"samples": np.full((2, 2), np.inf)}], "SASS": [sampled(1, 1)]}
    folder = store(dict.fromkeys(problems, labels))
    for layout in LAYOUTS:
        assert command("table", folder, "--layout", layout).status == 0
