"""The text of --help. Typer's own shows its types, such as <bool>, and differs between its versions."""

import shutil
import textwrap
from collections.abc import Iterable
from enum import EnumType
from itertools import groupby
from typing import Any, get_args

from typer.core import TyperCommand, TyperGroup


def _is_option(parameter: Any) -> bool:
    return parameter.param_type_name == "option"


def _placeholder(parameter: Any) -> str:
    return parameter.metavar or parameter.opts[0].lstrip("-").upper().replace("-", "_")


def _usage(parameter: Any) -> str:
    word = _placeholder(parameter) + "..." * (parameter.nargs != 1)
    return word if parameter.required else f"[{word}]"


def _choices(annotation: Any) -> list[str]:
    if isinstance(annotation, EnumType):
        return list(map(str, annotation))
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _row(command: Any, parameter: Any) -> tuple[str, str]:
    name, flag = _placeholder(parameter), getattr(parameter, "is_flag", False)
    if _is_option(parameter):
        name = ", ".join(sorted(parameter.opts, key=len)) + f" {name}" * (not flag)
    choices = _choices(command.callback.__annotations__.get(parameter.name))
    default = parameter.show_default if isinstance(parameter.show_default, str) else parameter.default
    sentences = [
        parameter.help or "",
        f"One of {', '.join(choices)}." if choices and choices[0] not in (parameter.help or "") else "",
        "Required." * (parameter.required and _is_option(parameter)),
        "" if flag or default is None else f"Default: {default}.",
    ]
    return name, " ".join(filter(None, sentences))


def _section(heading: str, rows: Iterable[tuple[str, str]]) -> str:
    rows = list(rows)
    indent = min(max((len(name) for name, _ in rows), default=0), 26) + 4
    width, lines = min(max(shutil.get_terminal_size().columns, 60), 110), [f"\n{heading}:"]
    for name, text in rows:
        wrapped = textwrap.wrap(text, width - indent, break_on_hyphens=False) or [""]
        wrapped = [""] * (len(name) + 4 > indent and bool(text)) + wrapped
        lines += [f"  {name}".ljust(indent) + wrapped[0], *(" " * indent + line for line in wrapped[1:])]
    return "".join(f"{line.rstrip()}\n" for line in lines) if rows else ""


def _help(command: Any, context: Any, commands: str = "") -> str:
    parameters = [parameter for parameter in command.get_params(context) if not getattr(parameter, "hidden", False)]
    arguments = _section("Arguments", (_row(command, one) for one in parameters if not _is_option(one)))
    options = _section("Options", (_row(command, one) for one in parameters if _is_option(one)))
    usage = " ".join([context.command_path, *command.collect_usage_pieces(context)])
    return f"Usage: {usage}\n\n{command.help}\n{commands}{arguments}{options}"


class Command(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [*(_usage(parameter) for parameter in self.params if not _is_option(parameter)), "[OPTIONS]"]

    def format_help(self, ctx: Any, formatter: Any) -> None:
        print(_help(self, ctx), end="")


class Group(TyperGroup):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["COMMAND ..."]

    def format_help(self, ctx: Any, formatter: Any) -> None:
        panels = groupby(self.commands.items(), lambda item: getattr(item[1], "rich_help_panel", ""))
        sections = (_section(panel, ((name, one.help or "") for name, one in items)) for panel, items in panels)
        print(_help(self, ctx, "".join(sections)), end="")
