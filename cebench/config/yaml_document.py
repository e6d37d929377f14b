"""Reads YAML into plain data, and remembers where each value came from, for error messages.

PyYAML's own loaders read 1e-4 as text and 010 as 8, and let a repeated key win in silence.
"""

import re
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeAlias

import yaml

from cebench.support.errors import InputError
from cebench.support.number_parsing import THOUSANDS_POINT, comma_advice, parse_number
from cebench.support.text_files import read_text

Location: TypeAlias = tuple[str | int, ...]
"""The keys and list positions that lead to a value."""

ErrorAt: TypeAlias = Callable[[Location, str], InputError]
"""Gives the error for a place within some data."""

MOST_BYTES = 1_000_000
MOST_DEPTH = 40
MOST_VALUES = 200_000
MOST_CHARACTERS = 10 * MOST_BYTES

SPELLINGS = {"δ": "delta", "θ": "theta", "minimise": "minimize", "maximise": "maximize", "subject to": "subject_to"}
_TEXT_KEYS = {"name", "label", "labels", "title", "description", "source", "command", "files"}
_COUNT_KEYS = {"budget", "runs", "checkpoints", "uscore_samples"}
_OWN_NAMES = {"variables", "define", "subject_to"}  # the keys under these are the user's own, and stay as written
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
_MERGE = "tag:yaml.org,2002:merge"


class _Composer(yaml.SafeLoader):
    """Refuses deep nesting before it reaches Python's own limit."""

    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.depth > MOST_DEPTH:
            problem = f"it nests more than {MOST_DEPTH} deep, which is the limit"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=self.get_mark())
        self.depth += 1
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node


def _explained(error: yaml.YAMLError, text: str) -> tuple[int, str]:
    """The line of a fault in the YAML itself, and its cause."""
    mark, start = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
    line = mark.line + 1 if mark else text.count("\n", 0, getattr(error, "position", 0)) + 1
    cause: str = getattr(error, "problem", None) or str(error).splitlines()[0]
    if start:
        cause += f" ({getattr(error, 'context', '')} from line {start.line + 1})"
    near = text.split("\n")[start.line if start else max(line - 2, 0) : line]
    if tight := next(filter(None, (re.match(r" *(?:- +)?(\w+:)\S", each) for each in near)), None):
        cause += f". Put a space after '{tight[1]}'"
    return line, cause


def _split_number(a: yaml.Node, b: yaml.Node) -> str:
    """Advice, if two neighbours read as the two parts of a number with a comma; else empty."""
    if all(isinstance(node, yaml.ScalarNode) and not node.style and "." not in node.value for node in (a, b)):
        return comma_advice(f"{a.value},{b.value}".rstrip(" %"))
    return ""


def _spelled(key: str, parent: Location) -> str:
    of_a_choice = "variables" in parent and "values" in parent[-2:]
    return key if of_a_choice or (parent and parent[-1] in _OWN_NAMES) else SPELLINGS.get(key, key)


class Document:
    """The data of a config or a problem file, with any `--set` applied."""

    def __init__(self, path: Path, text: str | None = None) -> None:
        self.path = path
        self.text = read_text(path, MOST_BYTES) if text is None else text
        self.sets: list[str] = []
        self._origins: dict[Location, str] = {(): f"{path}, line 1"}
        self._values = self._characters = 0
        self.data = self._parse(self.text, (), None)
        if not isinstance(self.data, dict):
            hint = "Put a space after each colon." if re.search(r"(?m)^\w+:\S", self.text) else ""
            raise self.error((), f"expected keys, such as 'problems:'. {hint or '`cebench init` writes a config.'}")

    def error(self, location: Location, message: str) -> InputError:
        """An error that names the file, the line and the key."""
        known = next(location[:k] for k in range(len(location), -1, -1) if location[:k] in self._origins)
        key = ".".join(map(str, location))
        return InputError(": ".join(filter(None, [self._origins[known], key, message])))

    def at(self, *location: str | int) -> ErrorAt:
        """`error`, for places within the value at a location."""
        return lambda within, message: self.error((*location, *within), message)

    def _parse(self, text: str, location: Location, origin: str | None) -> Any:
        text = self._spaced(text, origin)
        try:
            node = yaml.compose(text, _Composer)
        except yaml.YAMLError as error:
            line, cause = _explained(error, text)
            raise InputError(f"{origin or f'{self.path}, line {line}'}: not valid YAML: {cause}") from None
        return None if node is None else self._value(node, location, origin)

    def _spaced(self, text: str, origin: str | None) -> str:
        """The text without the tabs that YAML forbids. A tab that indents has no sure width, so it is refused."""
        if not origin and (tab := re.search(r"(?m)^ *\t[ \t]*[^#\s]", text)):
            line = text.count("\n", 0, tab.start()) + 1
            raise InputError(f"{self.path}, line {line}: the line is indented with a tab. YAML takes only spaces.")
        return text.replace("\t", " ")

    def _note(self, node: yaml.Node, location: Location, origin: str | None) -> None:
        self._origins[location] = origin or f"{self.path}, line {node.start_mark.line + 1}"

    def _value(self, node: yaml.Node, location: Location, origin: str | None) -> Any:
        if not node.tag.startswith("tag:yaml.org,2002:") or "python" in node.tag:
            raise self.error(location, f"the tag {node.tag} is not supported")
        self._count(node, location)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, location, origin)
        key = next((part for part in reversed(location) if isinstance(part, str)), None)
        if isinstance(node, yaml.SequenceNode):
            if key not in _TEXT_KEYS:
                self._check_commas(node.value, location)
            for position, item in enumerate(node.value):
                self._note(item, (*location, position), origin)
            return [self._value(item, (*location, k), origin) for k, item in enumerate(node.value)]
        text = node.value
        if getattr(node, "style", None):
            return text
        if quoted := re.fullmatch("[“„‘]([^“”]*)[”“’]", text):  # a word processor's quotation marks
            return quoted[1]
        if (key in _TEXT_KEYS and text) or (key in _COUNT_KEYS and THOUSANDS_POINT.fullmatch(text)):
            return text
        number = parse_number(text)
        return _WORDS.get(text.lower(), text) if number is None else number

    def _count(self, node: yaml.Node, location: Location) -> None:
        """Stop aliases that multiply, or that contain themselves."""
        self._values += 1
        self._characters += len(node.value)
        if len(location) > MOST_DEPTH:
            raise self.error(location[:1], f"aliases nest more than {MOST_DEPTH} deep, which is the limit")
        if self._values > MOST_VALUES or self._characters > MOST_CHARACTERS:
            limit = f"{MOST_VALUES:,} values or {MOST_CHARACTERS:,} characters"
            raise self.error(location[:1], f"with its aliases expanded, the file passes the limit of {limit}")

    def _check_commas(self, items: list[yaml.Node], location: Location) -> None:
        """Refuse [0,5, 0,7] and [5,000], which YAML would read as more numbers than were meant."""
        gaps = [(a, b, b.start_mark.index - a.end_mark.index) for a, b in pairwise(items)]
        tight = "".join("," if gap == 1 else " " for _, _, gap in gaps)
        in_pairs = " " in tight and ",," not in tight
        for a, b, gap in gaps:
            if gap == 1 and (advice := _split_number(a, b)) and (in_pairs or re.match("0[0-9]", b.value)):
                message = f"{a.value},{b.value} is ambiguous{advice}. Between two numbers, put a space after the comma"
                raise self.error(location, message)

    def _mapping(self, node: yaml.Node, location: Location, origin: str | None, merges: int = 0) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for (key_node, before), (after, value_node) in pairwise(node.value):
            if value_node.value == "" and (advice := _split_number(before, after)):  # {F: 0,7}
                self._note(before, (*location, str(key_node.value)), origin)
                message = f"expected a number, not '{before.value},{after.value}'{advice}"
                raise self.error((*location, str(key_node.value)), message)
        for key_node, value_node in node.value:
            if key_node.tag == _MERGE:
                for part in value_node.value if isinstance(value_node, yaml.SequenceNode) else [value_node]:
                    if not isinstance(part, yaml.MappingNode):
                        raise self.error(location, "<< takes a set of keys, or a list of them")
                    self._count(part, location + ("<<",) * merges)
                    merged = self._mapping(part, location, origin, merges + 1) | merged
                continue
            if not isinstance(key_node, yaml.ScalarNode):
                raise self.error(location, "a key must be plain text")
            key = _spelled(key_node.value, location)
            first = self._origins.get((*location, key), "")
            self._note(key_node, (*location, key), origin)
            if key in own:
                raise self.error((*location, key), f"repeated key, first at {first}. Keep one of them.")
            own[key] = self._value(value_node, (*location, key), origin)
        return merged | own

    def set(self, assignment: str) -> None:
        """Apply KEY=VALUE, as in runs=5 or algorithms.0.F=0.5."""
        origin = f"--set {assignment}"
        key, equals, text = assignment.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{origin}: expected KEY=VALUE, such as runs=5 or algorithms.0.F=0.5")
        location: Location = ()
        holder: Any = self.data
        parts = key.strip().split(".")
        for depth, part in enumerate(parts, 1):
            step: Any = _spelled(part, location)
            if isinstance(holder, list):
                if not part.isdecimal() or int(part) >= len(holder):
                    raise InputError(f"{origin}: '{part}' must be a position from 0 to {len(holder) - 1}")
                step = int(part)
            elif not isinstance(holder, dict):
                raise InputError(f"{origin}: '{location[-1]}' is a single value, so it has no '{part}'")
            location += (step,)
            if depth < len(parts):
                if isinstance(holder, dict) and holder.get(step) is None:
                    holder[step], self._origins[location] = {}, origin
                elif isinstance(holder[step], str) and location[:-1] == ("algorithms",):
                    holder[step] = {"name": holder[step]}
                holder = holder[step]
        self._origins = {at: place for at, place in self._origins.items() if at[: len(location)] != location}
        self._origins[location] = origin
        holder[step] = self._parse(text, location, origin)
        self.sets.append(assignment)
