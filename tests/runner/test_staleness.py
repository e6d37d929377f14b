"""Stored runs count for as long as their results would be the same, and `run` says when they do not."""

import shutil
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest
from pydantic import create_model

from cebench.algorithms.registry import find_algorithm
from cebench.support import source_digest
from cebench.support.libraries import installed_version
from cebench.support.revisions import Part, Revision, revisions
from tests.conftest import ROOT, answers, command, computed, make_plan, write
from tests.revisions.renewal import UndeclaredChange, parts, renewed

STUDY = "runs: 2\nbudget: 100\nproblems: [g06, g08]\nalgorithms: [edea, edeg]\n"


@contextmanager
def edited(module):
    """As if a comment had been added to the module."""
    source = source_digest._source
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source_digest, "_source", lambda name: source(name) + "#" * (name == module))
        source_digest.module_digest.cache_clear()
        try:
            yield
        finally:
            source_digest.module_digest.cache_clear()


@pytest.fixture
def release():
    """Never change this folder: release 0.1.0 wrote it."""
    shutil.copytree(ROOT / "tests/data/release-0.1", ".", dirs_exist_ok=True)


def test_the_table_of_revisions_is_up_to_date():
    sources = {name: line.source for name, line in revisions().items()}
    assert dict(parts().keys()) == sources, "cebench's source has changed. Run: make revisions"


def test_a_folder_of_the_first_release_counts_but_for_the_declared_changes(release):
    before = answers("stored")
    outcome = command("run", "study.yaml", "--out", "stored")
    assert outcome.status == 0 and "2 runs computed" in outcome.err and outcome.err.count("stale") == 2
    for name in ("auto", "colshade"):
        assert f"1 stored run of {name} on g01 went stale: method {name} gives other results now" in outcome.err
    assert len(before) == 67 and [run["x"] for run in answers("stored")] == [run["x"] for run in before]


def test_a_declared_change_costs_only_that_methods_runs_and_is_explained(release, monkeypatch):
    old = revisions()["method edeg"]
    command("run", "study.yaml", "--out", "stored")
    monkeypatch.setitem(revisions(), "method edeg", replace(old, digest="new", changes={old.digest: "it has elites"}))
    said = "1 stored run of edeg on g01 went stale: method edeg gives other results now (it has elites)."
    assert said in command("run", "study.yaml", "--out", "stored", "--dry-run").err
    outcome = command("run", "study.yaml", "--out", "stored")
    assert said in outcome.err and "1 runs computed" in outcome.err
    assert "stale" not in command("run", "study.yaml", "--out", "stored").err


@pytest.mark.parametrize(
    ("module", "stale", "said"),
    [
        ("cebench.report.tables.model", 0, "already stored"),
        ("cebench.algorithms.de.edeg", 4, "4 stored runs of edeg on g06, g08 went stale: the source of method edeg"),
        ("cebench.algorithms.operators.bounds", 8, "the source of method edea"),
        ("cebench.problems.suites.cec2006.g01_g13", 8, "of edea, edeg on g08 went stale: the source of problem g08"),
        ("cebench.core.single_run", 8, "the source of evaluator"),
    ],
)
def test_a_local_edit_makes_runs_stale_until_it_is_undone(module, stale, said):
    computed(config=write(STUDY))
    with edited(module):
        outcome = command("run", "study.yaml")
    assert f"{stale} runs computed" in outcome.err and said in outcome.err
    outcome = command("run", "study.yaml")
    assert "0 runs computed" in outcome.err and "stale" not in outcome.err


def test_an_edit_of_a_users_file_is_named(release):
    command("run", "study.yaml", "--out", "stored")
    write(Path("mine.py").read_text() + "# edited", "mine.py")
    said = command("run", "study.yaml", "--out", "stored", "--dry-run").err
    assert "the definition of disc has changed" in said and "the definition of wing has changed" in said
    assert "on g06, can went stale: the code of mine.py:search has changed" in said


@pytest.mark.parametrize(
    "change",
    [
        *("budget=101", "equality_tolerance=1e-3", "inequality_tolerance=1e-3", "checkpoints=[5]"),
        *("stop_at_success=true", "seed=2", "algorithms.0.F=0.5"),
    ],
)
def test_each_setting_is_in_the_key_and_changing_one_needs_no_warning(change):
    computed(config=write(STUDY.replace("edea, edeg", "edeg")))  # whose parameters do not follow the conditions
    outcome = command("run", "study.yaml", "--set", change)
    assert "4 runs computed" in outcome.err and "stale" not in outcome.err


def test_a_parameter_that_is_added_later_enters_the_key_only_where_it_is_used(monkeypatch):
    def keys(*sets):
        return list(make_plan(write(STUDY), sets).settings)

    before, edea = keys(), find_algorithm("edea")
    grown = replace(edea, parameters=create_model("Grown", __base__=edea.parameters, later=(int, 3)))
    monkeypatch.setattr(f"{edea.search.__module__}.ALGORITHM", grown)
    assert before == keys() == keys("algorithms.0.later=3") != keys("algorithms.0.later=4")


def test_renewing_keeps_a_digest_while_the_results_hold_and_else_wants_a_reason():
    def renew(table, source, result, **options):
        return renewed(table, {Part("method m", source): (lambda parameters: [result], ["F"])}, **options)[0]

    first = renew({}, "one", 1.0)
    assert renew(first, "two", 1.0) == {"method m": replace(first["method m"], source="two")}
    with pytest.raises(UndeclaredChange, match="method m"):
        renew(first, "two", 1.5)
    for table in (renew(first, "two", 1.5, why="better"), renew(first, "one", 1.0, why="better", declared="method m")):
        assert table["method m"].digest != "one" and table["method m"].changes == {"one": "better"}
    assert renew(first, "one", 1.5, record=True)["method m"].digest == "one"


def test_every_change_since_the_stored_runs_is_named(monkeypatch):
    monkeypatch.setitem(revisions(), "m", Revision("source", "c", "", None, {"a": "first", "b": "second"}))
    reasons = [Part("m", "source").change_since(old) for old in (None, "b", "c")]
    assert reasons == ["m gives other results now (first; second)", "m gives other results now (second)", ""]


def test_the_libraries_of_a_users_file_are_recorded_and_a_new_version_is_pointed_out():
    write("def search(evaluate, rng):\n    import yaml\n    evaluate(evaluate.lower)", "mine.py")
    computed("--set", "algorithms=[mine.py:search]", config=write(STUDY))
    head, version = Path("results/study/experiment.json"), installed_version("PyYAML")
    assert f'"PyYAML": "{version}"' in head.read_text()
    head.write_text(head.read_text().replace(f'"PyYAML": "{version}"', '"PyYAML": "1.0"'))
    said = command("run", "study.yaml", "--set", "algorithms=[mine.py:search]").err
    assert f"used PyYAML 1.0, but it is now {version}" in said and "0 runs computed" in said
