from pathlib import Path

import pytest
from matplotlib.figure import Figure

import cebench
from tests.analysis.test_compare import HIGH, LOW
from tests.conftest import command, write
from tests.fabricate import store
from tests.test_docs import follow


@pytest.fixture
def sources():
    runs = write("problem,label,f\np,JADE,2\np,JADE,4\nq,JADE,5", "runs.csv")
    printed = write("problem,algorithm,best,mean,std,runs\np,SR,0.5,1.50,0.2,30\nq,SR,30,40.0,1,30", "printed.csv")
    return store({"p": {"mine": LOW}, "q": {"mine": HIGH}}), runs, printed


def test_tables_are_frames_of_numbers(sources):
    means = cebench.table(*sources, layout="mean-std").set_index("problem")
    assert means[["mine", "JADE imported", "SR printed"]].to_numpy().tolist() == [[5.5, 3, 1.5], [25.5, 5, 40]]
    assert means["SR printed std"].sum() == 1.2 and means.attrs["totals"][0]["SR printed"] == "1/0/1"
    assert "Imported runs, from runs.csv: JADE. They are taken to be feasible." in means.attrs["notes"]
    tests = cebench.compare(list(sources), labels="SR", against="mine", correction="none")
    assert tests[["label", "source", "mark"]].to_numpy().tolist() == [["SR", "printed", "+"], ["SR", "printed", "-"]]
    ranking = cebench.compare(*sources, part="ranking").set_index("label")
    assert ranking["mean rank"].to_dict() == {"JADE": 1.5, "SR": 2, "mine": 2.5} and ranking["R+"]["JADE"] == 3


def test_a_plot_is_a_figure_in_the_units_of_its_data(sources):
    figure = cebench.plot(*sources, problems="p", measure="f", x_scale="linear", colours={"SR": "red"})
    axes = figure.axes[0]
    assert isinstance(figure, Figure) and (axes.get_ylabel(), axes.get_xscale()) == ("f", "linear")
    assert [line.get_xydata()[-1].tolist() for line in axes.lines] == [[1000, 5.5], [1000, 3], [1000, 1.5]]
    assert [text.get_text() for text in figure.legends[0].texts] == ["mine", "JADE (imported)", "SR (printed)"]
    assert axes.lines[2].get_color() == "#ff0000" and "hollow marker" in figure.get_label()
    figure.savefig("a.pdf")
    assert b"/Type3" not in Path("a.pdf").read_bytes()


@pytest.mark.filterwarnings("ignore:.*does not know")
def test_files_alone_get_a_box_plot(sources):
    axes = cebench.plot(*sources[1:], problems="p", colours="black,blue").axes[0]
    assert [text.get_text() for text in axes.get_yticklabels()] == ["JADE (imported)", "SR (printed)"]
    assert [(line.get_xdata()[0], line.get_color()) for line in axes.lines[2:3]] == [(0.5, "#0000ff")]


def test_the_report_marks_what_it_did_not_compute(sources):
    assert command("report", *sources[1:], "--against", "SR", "--correction", "fdr").status == 0
    page = Path("report.html").read_text(encoding="utf-8")
    assert "No label is ahead" in page and "Tests against SR (printed)" in page and "FDR p" in page
    assert "cebench report runs.csv printed.csv --against SR --correction fdr" in page and "have no traces" in page


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda folder: cebench.plot(folder, kind="boxes"), "Did you mean 'box'"),
        (lambda folder: cebench.plot(folder, colours={"mine": "gren"}), "Did you mean 'green'"),
        (lambda folder: cebench.plot(folder, colours={"mien": "red"}), "no label 'mien' to colour"),
        (lambda folder: cebench.compare(folder, correction="sidak"), "unknown correction"),
        (lambda folder: cebench.table(cebench.load(folder)), "not a DataFrame. Save it with to_csv"),
        (lambda folder: cebench.load("printed.csv"), "printed figures, not runs"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*does not know")
def test_wrong_arguments_name_the_cause(sources, call, message):
    with pytest.raises(cebench.InputError, match=message):
        call(sources[0])


def test_the_guides_commands_run():
    assert {"imported", "printed", "my-ga", "their-es"} <= set(follow("docs/guides/importing.md").split())
