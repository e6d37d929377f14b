"""Configs and point files, as editors, spreadsheets and papers give them."""

import warnings
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cebench.support.number_parsing import parse_number
from tests.conftest import command, make_plan, write

CONFIG = """\
# Étude
budget: 200000
equality_tolerance: 0.0001
problems: [g04..g06]
algorithms:
  - name: edea
    label: Müller
    delta: 0.5
"""


def cells(data):
    Path("study.yaml").write_bytes(data)
    return make_plan("study.yaml").experiment.cells


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings_and_line_ends(encoding, end):
    assert cells(CONFIG.replace("\n", end).encode(encoding)) == cells(CONFIG.encode())


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", CONFIG),
        *((page, CONFIG[8:].replace("Müller", "εDE").replace("delta", "δ")) for page in ("cp1253", "cp932", "gbk")),
    ],
)
def test_a_code_page_is_read_and_named(encoding, text):
    with pytest.warns(UserWarning, match=f"read as {encoding}"):
        assert cells(text.encode(encoding)) == cells(text.encode())


def test_a_code_page_that_touches_only_comments_needs_no_warning():
    with warnings.catch_warnings(action="error"):
        assert cells(CONFIG.replace("ü", "u").encode("cp1252"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("200000", new) for new in ("2e5", "200_000", "'200000'", "“2e5”", "200\u202f000", "2×10⁵", "2 x 10^5")),
        *(("0.0001", new) for new in ("1e-4", "1E−4", "10⁻⁴", '"1e-4"', ".0001")),
        *(("g04..g06", new) for new in ("G4, G5, G6", "g04…g06", "g04–g06", "G4 .. G6")),
        *[("delta", "δ"), (": 0.5", ":\t0.5\t"), ("    ", "\u00a0" * 4), ("ü", "u\u0308"), ("# Étude", "```yaml")],
    ],
)
def test_spellings(old, new):
    assert cells(CONFIG.replace(old, new).encode()) == cells(CONFIG.encode())


@pytest.mark.parametrize("budget", ["20000*n", "n × 2e4", "20000n", "2×10⁴·n"])
def test_a_budget_for_each_variable(budget):
    assert cells(CONFIG.replace("200000", budget).encode())[-1].budget == 40_000


def test_a_list_without_spaces_may_span_lines():
    assert len(cells(CONFIG.replace("0.5", "[1,2,3,\n      4,5,6]").encode())) == 3 * 6


@given(st.floats(allow_nan=False, allow_infinity=False) | st.integers())
def test_a_number_reads_back_as_python_writes_it(number):
    assert parse_number(repr(number)) == parse_number(f"{number:_}".replace("-", "−")) == number


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{k}: &a{k} [{f'*a{k - 1}, ' * 9}]\n" for k in range(1, 12))
MERGES = "a0: &a0 {}\n" + "".join(f"a{k}: &a{k} {{<<: [{f'*a{k - 1}, ' * 9}]}}\n" for k in range(1, 12))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("0.5", "0,7", "line 8: algorithms.0.delta: expected a number, not '0,7'. Write 0.7 for a decimal comma"),
        ("0.5", "[0,5, 0,7]", "line 8: algorithms.0.delta: 0,5 is ambiguous. Write 0.5 for a decimal comma"),
        ("# Étude", "overrides: {g06: {F: 0,7}}", "overrides.g06.F: expected a number, not '0,7'. Write 0.7"),
        ("200000", "200,000", "200000 if the comma separates thousands"),
        ("200000", "[5,000]", "5000 if the comma separates thousands"),
        ("200000", "200.000", "200.000 is ambiguous. Write 200000 or 200"),
        ("    label", "\tlabel", "line 7: the line is indented with a tab"),
        ("budget: ", "budget:", "Put a space after 'budget:'"),
        ("# Étude", "\0", "not a text file"),
        ("# Étude", "#" * 1_000_000, "larger than the limit of 1 MB"),
        ("# Étude", BOMB, "aliases expanded, the file passes the limit of 200,000 values"),
        ("# Étude", MERGES, "aliases expanded, the file passes the limit of 200,000 values"),
        ("# Étude", "a: &a [*a]", "more than 40 deep"),
        ("# Étude", "a: &a {<<: *a}", "more than 40 deep"),
        ("# Étude", "a: " + "[" * 5000, "more than 40 deep"),
        ("# Étude", "runs: 1e9", "less than or equal to 10000000"),
        ("# Étude", "runs: 1e7", "30,000,000 runs in all"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_what_is_ambiguous_or_past_a_limit_is_refused(old, new, expected):
    outcome = command("run", write(CONFIG.replace(old, new)))
    assert outcome.status == 2 and expected in outcome.err and not Path("results").exists()


def evaluated(text, encoding="utf-8"):
    Path("points.csv").write_bytes(text.encode(encoding))
    return command("eval", "g11", "--points", "points.csv", "--format", "json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "-0.5,0.25\r\n1,0\r\n,\r\n",
        "Best points of the study\n\nx1;x2\n−0.5;2.5×10⁻¹\n1;0",
        'f,X2,x1\n7,"0.25","-0.5"\n8,0,1',
        "x1;x2\n-0,500;0,25\n1;0",
        "-0,5;2,5E-01\n1,000;0",
        "x1\tx2\n-0,5\t0,25\n1\t0",
        "[-0.5, 0.25]  # first\n(1\t0)",
    ],
)
def test_point_files(text, encoding):
    assert [point["f"] for point in evaluated(text, encoding).json()] == [0.8125, 2]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,7;0.2", "line 1: '0,7' is ambiguous. Write 0.7 for a decimal comma"),
        ("1,234\t1", "line 1: '1,234' is ambiguous"),
        ("1 1\n0,7 0,2", "line 2: '0,7' is ambiguous"),
        ('"0,7","1"', "Write 0.7 for a decimal comma"),
        ("(0.5),1", "Write 0.5 or -0.5"),
        ("1,1\n#DIV/0!,1", "line 2: '#DIV/0!' is not a number"),
        ("O.5 1\n1 1", "line 1: 'O.5' is not a number"),
        ("x1,x2", "holds no point"),
    ],
)
def test_a_doubtful_point_is_named(text, expected):
    outcome = evaluated(text)
    assert outcome.status == 2 and expected in outcome.err


@pytest.mark.parametrize(
    "text", [",x1,x2,f\n20,14.5,3.5,\n", ",x1,x2\n0,14.5,3.5\n", "note;x2;x1\nfrom the paper;3.5;14.5\n"]
)
def test_a_row_keeps_its_empty_cells_and_its_words(text):
    given = command("eval", "g06", "--points", write(text, "points.csv"), "-f", "json").json()
    assert given == [command("eval", "g06", 14.5, 3.5, "--format", "json").json()]
