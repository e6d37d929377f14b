import itertools
import math
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.text import Text

from cebench.analysis.convergence import (
    TARGETS,
    Goal,
    course,
    finished_cells,
    performance_ratios,
    quantiles,
    success_performance,
)
from cebench.cli.commands.plot import PlotKind
from cebench.core.evaluator.setup import milestones
from cebench.core.result import sampled_counts
from cebench.problems.registry import find_problem
from cebench.report.plots.canvas import Choices, compose, styled
from cebench.report.plots.cumulative import target_steps
from cebench.report.plots.kinds import KINDS, looks_of
from cebench.report.plots.landscape_grid import survey
from cebench.report.plots.style import LogScale, looks
from cebench.store.records import Run
from tests.conftest import ROOT, command, write
from tests.fabricate import results, store
from tests.report.test_tables import HOSTILE

INF = math.inf
TEXT = [HOSTILE, "=1+1", "_under", "$\\frac$"]


def figure_of(made, kind, **choices):
    with styled():
        figure = compose(KINDS[kind](made, Choices(looks_of(made), problem=find_problem, **choices)))
        FigureCanvasAgg(figure).draw()
    return figure


def assert_legible(figure):
    """No text that is drawn leaves the figure or touches another."""
    drawn, draw = [], Text.draw
    with pytest.MonkeyPatch.context() as patch, styled():
        patch.setattr(Text, "draw", lambda text, renderer: (drawn.append(text), draw(text, renderer)))
        figure.set_layout_engine("none")
        figure.canvas.draw()
        texts = [text for text in drawn if text.get_visible() and text.get_text() and text.get_rotation() % 90 == 0]
        boxes = [(text.get_text(), text.get_window_extent().padded(-1)) for text in texts]
    assert boxes
    for name, box in boxes:
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), name
    for (name, box), (other, other_box) in itertools.combinations(boxes, 2):
        assert not box.overlaps(other_box), (name, other)


def svg_texts(path):
    return {"".join(text.itertext()) for text in ElementTree.parse(path).iterfind(".//{*}text")}


def swept(keys, *axes):
    """The labels and cells of a sweep."""
    settings = [dict(zip(keys, values, strict=True)) for values in itertools.product(*axes)]
    return {
        " ".join(["a", *(f"{key}={value}" for key, value in params.items())]): {"params": params, "swept": keys}
        for params in settings
    }


def test_the_command_offers_every_kind():
    assert set(PlotKind) == set(KINDS)


def test_a_trace_is_read_where_it_is_exact_and_errors_respect_the_sense():
    assert sampled_counts(4321) == milestones(4321, ()).tolist()
    run = Run("k", 1, "ok", trace=[(2, None, None), (3, 50.0, 0.5), (7, 4.0, 0.0), (90, 9.0, 0.0)])
    error, violation = course([run], Goal(-1.0, 10.0, True), np.array([1, 2, 3, 8, 100]))
    assert error.tolist() == [[INF, INF, INF, 6, 1]] and violation.tolist() == [[INF, INF, 0.5, 0, 0]]


def test_quartiles_are_numpys_and_infeasible_runs_rank_last():
    values = np.random.default_rng(0).random((6, 3))
    assert quantiles(values) == pytest.approx(np.quantile(values, [0.25, 0.5, 0.75], axis=0))
    assert quantiles([1, 2, 3, INF, INF]).tolist() == [2, 3, INF]


def test_the_ecdf_counts_feasible_targets_and_weighs_problems_alike():
    made = results({"p": {"a": [0.0] * 3}, "q": {"a": [(0.0, 1.0)]}})
    steps = target_steps(made, finished_cells(made))["a"]
    assert (len(TARGETS), TARGETS[0], TARGETS[-1]) == (51, 100, pytest.approx(1e-8))
    assert 10**steps.places == pytest.approx([50 / 3, 500 / 3])  # error 1, then 0, with three variables
    assert steps.shares == pytest.approx([11 / 51 / 2, 1 / 2]) and 10**steps.end == pytest.approx(1000 / 3)


def test_the_profile_divides_success_performance_by_the_least():
    cells = finished_cells(results({"p": {"a": [0.0, 0.0], "b": [0.0, 1.0], "c": [1.0]}}))["p"]
    costs = [success_performance(summary) for summary in cells.values()]
    assert costs == [500, 1000, INF]
    assert performance_ratios([costs, [INF] * 3]).tolist() == [[1, 2, INF], [INF] * 3]


def test_zero_has_a_place_on_a_log_axis():
    errors = LogScale.of([[-1e-3, 0, 5, INF]], 1e-8)
    assert errors([-1e-3, 0, 1]).tolist() == [1e-8, 1e-8, 1] and errors.ticks(5)[-8] == "≤10⁻⁸"
    violations = LogScale.of([[0, 1e-3, 5]])
    assert violations(0) < violations(1e-3) and violations.ticks(5)[violations.low] == "0"


def test_an_algorithm_keeps_its_colour_and_labels_differ():
    alone, among = looks([("x", "sr")]), looks([("mine", "my.py:f"), ("εDE", "edea"), ("SR", "sr"), ("SR 2", "sr")])
    assert alone["x"] == among["SR"] and len({look.colour for look in among.values()}) == 4
    many = looks((str(k), "edea") for k in range(60)).values()
    assert len({repr((look.line, look.point)) for look in many}) == 60


def test_the_convergence_line_is_the_median_error():
    figure = figure_of(results({"p": {"a": [0.01, 0.1, 10.0]}}), "convergence")
    error, violation = (axes.lines[0].get_ydata() for axes in figure.axes)
    assert np.isnan(error[0]) and error[-1] == pytest.approx(0.1) and violation[0] == pytest.approx(5)


@pytest.mark.parametrize("kind", ["convergence", "ecdf", "box", "profile", "critical-difference"])
def test_twenty_labels_stay_legible_in_one_column(kind):
    rng, labels = np.random.default_rng(1), [f"method-{k}" for k in range(19)] + ["adaptive-normalization"]
    outcomes = {
        problem: {label: [*10 ** rng.uniform(k / 2 - 9, k / 2 - 5, 4), (1.0, 2.0)] for k, label in enumerate(labels)}
        for problem in ("pq" if kind in ("convergence", "box") else "pqrstuvwxyz")
    }
    figure = figure_of(results(outcomes), kind)
    assert figure.get_figwidth() == 3.5
    assert_legible(figure)


@pytest.mark.parametrize("kind", ["convergence", "box"])
@pytest.mark.parametrize(("optimum", "shown"), [(0.0, "≤10⁻⁸"), (None, "f")])
def test_zero_error_one_run_no_optimum_and_no_feasible_run_are_drawn(kind, optimum, shown):
    undefined = {"trace": [(1, None, None)]}
    outcomes = {"zero": {"a": [0.0]}, "never": {"a": [(1.0, 2.0)]}, "nan": {"a": [undefined]}, "lost": {"a": [None]}}
    figure = figure_of(results(outcomes, {"optimum": optimum}), kind)
    texts = {text.get_text() for text in figure.findobj(Text)}
    assert shown in texts and "lost" not in texts
    assert {"violation (infeasible)", "violation; none feasible", "1✗"} & texts
    assert_legible(figure)


@pytest.mark.parametrize("sense", ["min", "max"])
def test_with_no_optimum_f_itself_is_drawn(sense):
    cells = swept(["F"], [1, 2])
    made = results({"p": {label: [-5.0, -7.0, -8.0] for label in cells}}, {"optimum": None, "sense": sense}, cells)
    course, line = figure_of(made, "convergence"), figure_of(made, "sweep")
    assert course.axes[0].lines[0].get_ydata()[-1] == -7
    assert line.axes[0].lines[0].get_ydata().tolist() == [-7, -7] and line.axes[0].get_ylabel() == "f"
    for figure in (course, line):
        assert_legible(figure)


def test_the_ecdf_leaves_out_a_problem_with_no_optimum():
    made = results({"p": {"a": [1.0]}, "q": {"a": [1.0]}})
    made.experiment.problems["q"].optimum = None
    drawing = KINDS["ecdf"](made, Choices(looks_of(made)))
    assert drawing.panels[0].title == "p" and "Left out, for want of a known optimum: q." in drawing.caption


def test_a_sweep_is_a_line_or_a_heat_map():
    cells = swept(["F", "base"], [1, 100, 10], ["rand", "best"])
    runs = {label: [cell["params"]["F"] * (cell["params"]["base"] == "rand" or 1e-3)] for label, cell in cells.items()}
    made = results({"p": runs | {"a F=100 base=best": [(0.0, 1.0)]}}, cells=cells)
    heat = figure_of(made, "sweep")
    assert heat.axes[0].collections[0].get_array().tolist() == [[1, 10, 100], [1e-3, 1e-2, None]]
    assert [text.get_text() for text in heat.axes[0].texts] == ["1", "10", "1.0e2", "1.0e−3", "0.01"]
    lines = figure_of(made, "sweep", parameters=["F"])
    assert lines.axes[0].lines[0].get_xydata().tolist() == [[1, 1], [10, 10], [100, 100]]
    assert [text.get_text() for text in lines.legends[0].texts] == ["a base=rand", "a base=best", "median infeasible"]
    for figure in (heat, lines):
        assert_legible(figure)


def test_the_landscape_finds_a_sliver_and_draws_the_path():
    problem, best, start = find_problem("g06"), [14.095, 0.8429607892154796], [20.1, 5.84]
    x, y, excess = survey(problem, np.array([best]), 41).excess()
    assert x[-1] < 17 and excess[np.searchsorted(y, 5), np.searchsorted(x, [14.9, 15.05, 15.2])].argmin() == 1
    assert 0 < np.mean(excess < 0) < 0.05
    run = {"f": problem.optimum, "violation": 0, "feasible": True, "x": best}
    run["details"] = {"iterations": [{"x": start}, {"x": [13, 0]}, {"x": best}]}
    made = results({"g06": {"a": [run]}}, {"lower": [13, 0], "upper": [100, 100]})
    figure = figure_of(made, "landscape", grid=41)
    assert figure.axes[0].lines[0].get_xydata().tolist() == [start, [13, 0], best]
    assert_legible(figure)


def test_a_users_code_runs_only_if_the_command_line_names_it():
    write(
        """
        import cebench, pathlib
        pathlib.Path("ran").touch()
        problem = cebench.Problem("g06", [(13, 100), (0, 100)], lambda x: x[0], lambda x: [x[1] - 50])
        """,
        "mine.py",
    )
    run = {"f": 20.0, "violation": 0, "feasible": True, "x": [20, 3]}
    folder = store(
        {name: {"a": [run]} for name in ("g06", "mine.py:problem")}, problem={"lower": [13, 0], "upper": [100, 100]}
    )
    options = ["plot", folder, "--kind", "landscape", "--grid", 9, "--output", "map.svg"]
    assert "another f than it has now" in command(*options, "--problem", "g06").err
    assert "is not built in" in command(*options, "--problem", "mine.py:problem").err
    assert command("report", folder).status == 0 and not Path("ran").exists()
    assert command(*options, "--config", "mine.py:problem").status == 0 and "feasible" in svg_texts("map.svg")


@pytest.mark.parametrize("kind", ["convergence", "box", "ecdf", "critical-difference"])
def test_labels_stay_text(kind):
    folder = store({problem: {label: [0.0] for label in TEXT} for problem in "pq"})
    assert command("plot", folder, "--kind", kind, "--output", "figure.svg").status == 0
    assert set(TEXT) <= svg_texts("figure.svg")


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("PDF", b"%PDF"), ("svg", b"<?xml")])
def test_each_format_is_written_and_repeats_to_the_byte(suffix, start):
    folder, paths = store({"p": {"中": [0.0]}}), [Path(f"new/{name}.{suffix}") for name in "ab"]
    said = [command("plot", folder, "--kind", "box", "--output", path).err for path in paths]
    assert paths[0].read_bytes().startswith(start) and paths[0].read_bytes() == paths[1].read_bytes()
    assert ("font lacks 中" in said[0]) == (suffix != "svg")


@pytest.mark.parametrize(
    ("runs", "optimum", "options", "message"),
    [
        ([1.0], 0, "--output a.gif", "must end in .png, .svg or .pdf"),
        ([None], 0, "--kind box", "no run has finished"),
        ([(1.0, 1.0)], 0, "--kind ecdf", "no target is reached"),
        ([1.0], 0, "--kind profile", "no run came within 1e-4"),
        ([1e3], None, "--kind profile", "no problem has a known optimum"),
        ([1e3], None, "--kind ecdf", "no problem has a known optimum"),
        ([0.0], 0, "--kind profile", "needs two labels"),
        ([0.0], 0, "--kind critical-difference", "needs two labels"),
        ([0.0], 0, "--kind sweep", "sweep no parameter"),
        ([0.0], 0, "--kind landscape", "two variables"),
        ([0.0], 0, "--label b", "no label 'b'"),
    ],
)
def test_what_cannot_be_drawn_is_explained(runs, optimum, options, message):
    done = command("plot", store({"p": {"a": runs}}, problem={"optimum": optimum}), "-o", "a.png", *options.split())
    assert done.status == 2 and message in done.err and not list(Path().glob("a.*"))


def test_a_baseline_has_no_traces():
    assert "a baseline keeps none" in command("plot", ROOT / "results/baselines/edea", "--output", "a.png").err


def test_a_label_alone_gets_a_row_for_each_problem():
    figure = figure_of(results({"p": {"a": [0.1, 1.0, 10.0]}, "q": {"a": [(0.0, 1.0)] * 3}}), "box")
    (axes,) = figure.axes
    assert [text.get_text() for text in (*axes.get_yticklabels(), *axes.texts)] == ["p", "q", "3✗"]
    assert axes.lines[1].get_xydata().tolist() == [[1, 0]]


def test_a_users_own_method_is_never_grey():
    built_in = [(name, name) for name in ("edea", "auto", "eaps", "genocop2", "edeg", "sr", "colshade", "smes")]
    found = looks([*built_in, *((f"mine {k}", f"mine{k}.py:search") for k in range(40))])
    assert min(np.ptp(to_rgb(look.colour)) for name, look in found.items() if "mine" in name) > 0.2


@pytest.mark.parametrize("decades", range(1, 30))
def test_a_violation_axis_has_three_or_four_ticks(decades):
    assert len(LogScale.of([[0, 1, 10.0**decades]]).ticks(4)) in (3, 4)


def test_a_feasible_region_that_is_too_small_to_see_is_enlarged():
    whole = survey(find_problem("g06"), None, 41)
    assert np.mean(whole.excess()[2] < 0) < 0.001 and np.mean(whole.detail.excess()[2] < 0) > 0.005
    assert survey(find_problem("g24"), None, 21).detail is None
