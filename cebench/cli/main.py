"""The entry point. It turns errors into messages and exit statuses."""

import io
import os
import signal
import sys
import warnings
from typing import Annotated, Any

import typer

from cebench import __version__
from cebench.cli.app import LOOKING_UP, READING, RUNNING, app
from cebench.cli.help import Command
from cebench.cli.output import say
from cebench.support.discovery import modules
from cebench.support.errors import InputError, StorageError
from cebench.support.threads import one_thread


def _print_version(asked: bool) -> None:
    if asked:
        print(f"cebench {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def _show_warning(message: Warning | str, *rest: Any, **named: Any) -> None:
    say(f"warning: {message}")


def execute(arguments: list[str]) -> int:
    """Run a command line, and give its exit status."""
    modules(f"{__package__}.commands")
    app.registered_commands.sort(key=lambda command: (RUNNING, READING, LOOKING_UP).index(command.rich_help_panel))
    for command in app.registered_commands:
        command.cls = Command
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            app(arguments, prog_name="cebench")
    except SystemExit as end:
        return int(end.code or 0)
    except (InputError, StorageError) as error:
        say(f"error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except OSError as error:
        say(f"error: {': '.join(str(part) for part in (error.filename, error.strerror or error) if part)}")
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def main() -> None:
    os.environ.update(one_thread())  # as in the workers, so that --jobs 1 gives the same bits
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    sys.exit(execute(sys.argv[1:]))
