"""Turns what a config names into problems and algorithms, and says how a worker gets the same ones."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from pathlib import Path
from types import ModuleType
from typing import Any, Generic, TypeVar

import cloudpickle
from pydantic import BaseModel

from cebench.algorithms.registry import algorithm_names, find_algorithm
from cebench.config.named_files import Files, command_files, file_digest, listed_files
from cebench.config.problem_definition import defined_problem
from cebench.config.user_code.algorithm import user_algorithm
from cebench.config.user_code.importer import UserFile
from cebench.config.user_code.program import ProgramEntry, has_places, program_algorithm
from cebench.config.user_code.tracebacks import describe_failure
from cebench.config.validation import validated
from cebench.config.yaml_document import Document, ErrorAt, Location
from cebench.core.algorithm import Algorithm
from cebench.core.cfuncs.built_in import c_functions
from cebench.core.problem import Problem
from cebench.core.result import SUCCESS
from cebench.problems.datasets import Needs
from cebench.problems.external_program import Program
from cebench.problems.registry import expand, family_of, find_problem, needs_of, problem_part
from cebench.support.errors import InputError, suggestion
from cebench.support.revisions import Part
from cebench.support.source_digest import digest

T = TypeVar("T")


@dataclass(frozen=True)
class Loadable(Generic[T]):
    """A problem or an algorithm.

    Attributes:
        value: The thing itself.
        digest: Changes whenever its definition does, which makes its stored runs stale. It is the same on
            every machine.
        load: Gives the same thing in a worker. It is pickled, and must work without this machine's disk.
        built_in: Whether it runs none but cebench's own code, as formulas do too.
        part: The part of cebench that enters its digest, if one does.
        libraries: The installed libraries that it imports, besides those that every run needs.
        data: The organisers' data that it reads. `load` leaves that out, since planning needs none.
        files: The user's files that it is made of or reads.
    """

    value: T
    digest: str
    load: Callable[[], T]
    built_in: bool
    part: Part | None = None
    libraries: tuple[str, ...] = ()
    data: Needs | None = None
    files: tuple[Path, ...] = ()

    @cached_property
    def pickled(self) -> bytes:
        return cloudpickle.dumps(self.load)

    @property
    def is_users(self) -> bool:
        """Whether a user defined this problem."""
        return self.part is None or self.part.name in ("formulas", "programs")


class _WithFiles(BaseModel):
    files: Files


_FILE = re.compile(r"(?P<path>.+\.(?P<kind>py|ya?ml|json))(?: *::? *(?P<part>[^/\\]*))?", re.IGNORECASE)


def names_a_file(text: str) -> bool:
    """Whether it has the form of tank.yaml or beam.py:problem."""
    return bool(_FILE.fullmatch(text.strip()))


def argument_error(location: Location, message: str) -> InputError:
    """The ErrorAt for what was given in a call or on the command line, and not in a file."""
    return InputError(": ".join(filter(None, [".".join(map(str, location)), message])))


@contextmanager
def _blaming(error_at: ErrorAt) -> Iterator[None]:
    """Say where an InputError comes from. What a user's file prints meanwhile goes to standard error."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except InputError as error:
        raise error_at((), str(error)) from None


class Finder:
    """Finds what one config, or one call, names. It reads each Python file once."""

    def __init__(self, folder: Path = Path(), sets: Sequence[str] = ()) -> None:
        self._folder, self._sets = folder, sets
        self._files: dict[Path, UserFile] = {}

    def _path(self, text: str) -> Path:
        path = self._folder / Path(text).expanduser()
        if not path.exists() and any(text in assignment for assignment in self._sets):
            return Path(text).expanduser()  # typed on the command line, so perhaps meant from the working folder
        return path if "\\" not in text or path.exists() else self._folder / text.replace("\\", "/")

    def _file(self, text: str) -> UserFile:
        path = self._path(text)
        if path not in self._files:
            self._files[path] = UserFile.read(path)
        return self._files[path]

    def names_a_function(self, text: str) -> bool:
        """Whether it is like mine.py:search, and not like beam.py:problem."""
        if not (match := _FILE.fullmatch(text.strip())) or match["kind"].lower() != "py":
            return False
        file = self._file(match["path"])
        with _blaming(argument_error):
            kind = "problem or function"
            return callable(_attribute(file, match["part"], kind, lambda v: isinstance(v, Problem) or _is_own(v, file)))

    def problem(self, item: Any) -> Problem:
        """The one problem that an argument names."""
        return self.one(item).value

    def one(self, item: Any) -> Loadable[Problem]:
        found = self.problems(item)
        if len(found) > 1:
            names = ", ".join(loadable.value.name for loadable in found[:20])
            raise InputError(f"'{item}' stands for {len(found)} problems, but one is needed: {names}")
        return found[0]

    def problems(self, item: Any, error_at: ErrorAt = argument_error, nested: bool = False) -> list[Loadable[Problem]]:
        """The problems of one item of `problems`."""
        if isinstance(item, dict) and item.keys() == {"name", "files"} and names_a_file(str(item["name"])):
            files = listed_files(validated(_WithFiles, item, error_at).files, self._folder, error_at)
            return [_reading(loadable, files) for loadable in self.problems(item["name"], error_at, nested)]
        if isinstance(item, dict):
            problem, its_digest, part = defined_problem(item, self._folder, error_at)
            return [
                Loadable(
                    problem, its_digest, lambda: problem, problem.compile, part, files=tuple(map(Path, problem.files))
                )
            ]
        if not isinstance(item, str):
            raise error_at((), f"expected a problem's name, such as g06, a file or a definition, not {item!r:.80}")
        with _blaming(error_at):
            if not (match := _FILE.fullmatch(item.strip())):
                return [_built_in(problem) for problem in expand(item)]
            if match["kind"].lower() == "py":
                return _python_problems(self._file(match["path"]), match["part"])
            document = Document(self._path(match["path"]))
            found = _yaml_problems(document, match["part"], nested)
            return [replace(loadable, files=(*loadable.files, document.path)) for loadable in found]

    def entry(self, item: dict[str, Any], error_at: ErrorAt) -> tuple[Loadable[Algorithm], set[str]]:
        """The algorithm of an item of `algorithms`, and which of the item's keys went into it besides its name."""
        name: str = item["name"]
        if "command" in item and not names_a_file(name):
            return self._program(name, validated(ProgramEntry, item, error_at), error_at), set(
                ProgramEntry.model_fields
            )
        loadable = self.algorithm(name, lambda at, message: error_at(("name", *at), message))
        model = loadable.value.parameters
        a_parameter = "files" in model.model_fields or model.model_config["extra"] == "allow"
        if "files" not in item or loadable.built_in or a_parameter:
            return loadable, set()
        files = listed_files(validated(_WithFiles, item, error_at).files, self._folder, error_at)
        loadable = _reading(loadable, files)
        return replace(loadable, value=replace(loadable.value, version=loadable.digest)), {"files"}

    def _program(self, name: str, keys: ProgramEntry, error_at: ErrorAt) -> Loadable[Algorithm]:
        if name in algorithm_names():
            raise error_at(("name",), f"'{name}' is a built-in method. Give your program another name.")
        folder, (first, *arguments) = self._folder.resolve(), keys.command
        files = command_files([first, *(word for word in arguments if not has_places(word))], folder, error_at)
        files += listed_files(keys.files, folder, error_at)
        version = digest(keys.command, *map(file_digest, files))
        load = partial(program_algorithm, name, keys.command, str(folder), keys.timeout, version)
        with _blaming(lambda at, message: error_at(("command",), message)):
            algorithm = load()
        return Loadable(algorithm, algorithm.part.digest + version, load, False, algorithm.part, files=tuple(files))

    def algorithm(self, name: str, error_at: ErrorAt = argument_error) -> Loadable[Algorithm]:
        with _blaming(error_at):
            if not (match := _FILE.fullmatch(name.strip())) or match["kind"].lower() != "py":
                algorithm = find_algorithm(name)
                load, libraries, files = (
                    partial(find_algorithm, algorithm.name),
                    algorithm.libraries,
                    tuple[Path, ...](),
                )
            else:
                file, name = self._file(match["path"]), f"{match['path']}:{match['part']}"
                function = _attribute(file, match["part"], "function", lambda value: _is_own(value, file))
                algorithm = user_algorithm(function, name, file.digest)
                load, libraries, files = partial(_load_algorithm, file, match["part"], name), file.libraries, file.paths
        part = algorithm.part
        return Loadable(
            algorithm, part.digest + algorithm.version, load, algorithm.built_in, part, libraries, files=files
        )


def _reading(loadable: Loadable[T], files: Sequence[Path]) -> Loadable[T]:
    """The same, with runs that depend on these files too."""
    if not files:
        return loadable
    return replace(loadable, digest=digest(loadable.digest, *map(file_digest, files)), files=(*loadable.files, *files))


def lineage(problem: Loadable[Problem], algorithm: str, params: dict[str, Any], seed: int) -> str:
    """What the settings share whose runs may reuse each other's calls; empty if the problem keeps none."""
    value = problem.value
    if not isinstance(value.functions, Program) and (value.compile or not value.keep_calls):
        return ""
    return digest(value.name, problem.digest, algorithm, sorted(params.items()), seed)


def _built_in(problem: Problem) -> Loadable[Problem]:
    part, family = problem_part(problem), family_of(problem.name)
    libraries = family.libraries if family else ()
    return Loadable(problem, part.digest, partial(find_problem, problem.name), True, part, libraries, needs_of(problem))


def _yaml_problems(document: Document, name: str | None, nested: bool) -> list[Loadable[Problem]]:
    """The problem that a file defines, or those under its key `problems`; with a name, that one alone."""
    finder, data = Finder(document.path.parent), document.data
    if "problems" not in data:
        found = finder.problems({"name": document.path.stem} | data, document.error)
    elif nested:
        raise InputError(f"{document.path} is a list of problems, which another such file cannot name")
    else:
        items = data["problems"] if isinstance(data["problems"], list) and data["problems"] else [data["problems"]]
        places = [document.at("problems", k) for k in range(len(items))]
        found = [each for item, at in zip(items, places, strict=True) for each in finder.problems(item, at, True)]
    names = [loadable.value.name for loadable in found]
    if name and name not in names:
        raise InputError(f"{document.path} has no problem '{name}'. {suggestion(name, names)}")
    return [found[names.index(name)]] if name else found


def _is_own(value: Any, file: UserFile) -> bool:
    return callable(value) and getattr(value, "__module__", None) == file.main


def _attribute(file: UserFile, part: str | None, kind: str, fits: Callable[[Any], bool]) -> Any:
    """What follows the colon of beam.py:problem. `fits` tells which names to offer if there is no such thing."""
    module = file.module()
    try:
        return _reached(module, part or "")
    except AttributeError:
        offers = [name for name, value in vars(module).items() if fits(value) and not name.startswith("_")]
    if part:
        raise InputError(f"{file.path.name} has no {kind} '{part}'. {suggestion(part, offers)}")
    raise InputError(f"name the {kind} after a colon, as in {file.path.name}:{offers[0] if offers else 'name'}")


def _reached(module: ModuleType, part: str) -> Any:
    return reduce(getattr, part.split("."), module)


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) and value else [value]


def _python_problems(file: UserFile, part: str) -> list[Loadable[Problem]]:
    found = _listed(_attribute(file, part, "problem", lambda value: isinstance(value, Problem)))
    loadables, libraries = [], file.libraries
    for k, problem in enumerate(found):
        if not isinstance(problem, Problem):
            kind = type(problem).__name__
            raise InputError(f"{file.path.name}:{part} must be a cebench.Problem or a list of them, not a {kind}")
        if problem.compile:
            _compile(problem)
        # Bounds may come from a data file, which the file's text does not show.
        data: tuple[Any, ...] = (problem.lower.tolist(), problem.upper.tolist(), problem.sense, problem.optimum)
        data += (problem.precision,) * (problem.precision != SUCCESS)
        load = partial(_load_problem, file, part, k)
        loadable = Loadable(
            problem, digest(file.digest, part, data), load, False, libraries=libraries, files=file.paths
        )
        loadables.append(_reading(loadable, listed_files(problem.files, file.path.parent, argument_error)))
    return loadables


def _compile(problem: Problem) -> None:
    try:
        c_functions(problem)
    except InputError:
        raise
    except Exception as error:
        raise problem.error(f"its constraints cannot be counted:\n{describe_failure(error)}") from None


def _load_problem(file: UserFile, part: str, position: int) -> Problem:
    return _listed(_reached(file.settle(), part))[position]


def _load_algorithm(file: UserFile, part: str, name: str) -> Algorithm:
    return user_algorithm(_reached(file.settle(), part), name, file.digest)
