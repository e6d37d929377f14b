"""cebench compare"""

from cebench.cli.app import (
    READING,
    AgainstOption,
    AlphaOption,
    FoldersArgument,
    FormatOption,
    LabelOption,
    OutputOption,
    ProblemOption,
    app,
)
from cebench.cli.commands._results import open_folders, warn
from cebench.cli.output import print_tables


@app.command(rich_help_panel=READING)
def compare(
    results: FoldersArgument = None,
    against: AgainstOption = None,
    alpha: AlphaOption = 0.05,
    problems: ProblemOption = None,
    labels: LabelOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
) -> None:
    """Test labels against one of them, and rank them all."""
    from cebench.analysis.selection import join, select
    from cebench.report.tables.comparison import comparison_tables

    joined, warnings = join(open_folders(results))
    chosen = select(joined, problems or (), [*labels, *filter(None, [against])] if labels else ())
    warn(chosen, warnings)
    print_tables(comparison_tables(chosen, against, alpha, warnings), form, output)
