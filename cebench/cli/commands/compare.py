"""cebench compare"""

from cebench.cli.app import (
    READING,
    AgainstOption,
    AlphaOption,
    CorrectionOption,
    DigitsOption,
    FoldersArgument,
    FormatOption,
    LabelOption,
    NotationOption,
    OutputOption,
    ProblemOption,
    TextWidthOption,
    app,
)
from cebench.cli.output import print_tables, say


@app.command(rich_help_panel=READING)
def compare(
    results: FoldersArgument = None,
    against: AgainstOption = None,
    alpha: AlphaOption = 0.05,
    correction: CorrectionOption = None,
    digits: DigitsOption = None,
    notation: NotationOption = None,
    problems: ProblemOption = None,
    labels: LabelOption = None,
    form: FormatOption = None,
    width: TextWidthOption = None,
    output: OutputOption = None,
) -> None:
    """Test labels against one of them, and rank them all."""
    from cebench.analysis.sources import open_sources
    from cebench.report.tables.of_sources import comparison_of

    sources = open_sources(results or (), tell=say)
    options = {"against": against, "alpha": alpha, "correction": correction, "digits": digits, "notation": notation}
    print_tables(comparison_of(sources, problems or (), labels or (), **options), form, output, width)
