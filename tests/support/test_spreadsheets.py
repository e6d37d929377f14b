from pathlib import Path

import pytest

from cebench.support.errors import InputError
from cebench.support.spreadsheets import read_sheet

WANTED = {"problem": ("function",), "f": ()}


def figures(text, encoding="utf-8"):
    Path("a.csv").write_bytes(text.encode(encoding))
    return [(line["problem"], line.figure("f")) for line in read_sheet(Path("a.csv"), WANTED, ["f"]).lines]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "problem,f\np,-1234.50\nq,5.126\n",
        "Table 3; means, by problem\r\n\r\nFUNCTION;F;;\r\np;-1234,50;;\r\n;;;\r\nq;5,126;;\r\n",
        'sep=,\n,Problem, f \n0,p,"-1,234.50"\n# a comment\n,Problem, f \n1,"q",+5.126',
        "f\tproblem\n−1 234,50\tp\n5,126\tq\n",
        "problem;f\np;-1.234,50\nq;5,126\n",
        'problem,f\np,\'-1234.50\nq,="5.126"\n',
    ],
)
def test_a_file_reads_alike_however_it_was_saved(text, encoding):
    assert figures(text, encoding) == [("p", "-1234.50"), ("q", "5.126")]


@pytest.mark.parametrize(
    ("typed", "read"),
    [("1,23E + 02", "1.23E+02"), ("1.20 × 10⁻³", "1.20e-3"), ("1.5D+03", "1.5E+03"), ("5,126", "5.126")],
)
def test_a_figure_keeps_its_digits(typed, read):
    assert figures(f"problem;f\np;{typed}") == [("p", read)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("problem;f\np;0,5\n\nq;5.126", "line 4: '5.126' in the column 'f' is ambiguous. Write 5,1260 or 5126"),
        ("problem\tf\np\t5,126", "line 2: '5,126' in the column 'f' is ambiguous"),
        ("problem,f\np,-6961,81", "line 2: it has more cells than the header's 2. A decimal comma"),
        ("title\nproblem,f\np,1.2.3", "line 3: '1.2.3' in the column 'f' is not a number"),
        ("problem,f\np,1e999", "line 2: '1e999' in the column 'f' is too large"),
        ('problem,f\n"p,1\nq,2\n', "line 2: a quotation mark is opened and not closed"),
        ("problem,function,f\np,p,1", "line 1: the columns problem, function all mean 'problem'"),
        ("p,1\nq,2", "no header that names the column 'problem'"),
        ("problem,f\n,\n", "no rows under its header"),
    ],
)
def test_what_cannot_be_read_is_named_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        figures(text)
