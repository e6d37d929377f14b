"""A user's Python file with the modules beside it that it imports, as text that can travel to a worker.

Each reading of a file has modules of its own. So two experiments, each with its own helper.py, never meet, and a
file that is edited between two calls in a notebook is read again.
"""

import ast
import builtins
import importlib.machinery
import importlib.util
import linecache
import sys
import threading
import traceback
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, Self

from cebench.core.global_seeds import seeded_globals
from cebench.support.errors import InputError, suggestion
from cebench.support.libraries import providing
from cebench.support.source_digest import digest

MOST_BYTES = 20_000_000

_NEVER_SIBLINGS = {"cebench", "__main__", *sys.stdlib_module_names}
_lock = threading.RLock()
_importing = threading.local()
_on_path: list[str] = []


class _Script(BaseException):
    """The file that is being imported starts an experiment itself, so its definitions end here."""


def end_import() -> None:
    """Called as an experiment starts. It lets a script without a __main__ guard run a config that names it."""
    if getattr(_importing, "paths", ()):
        raise _Script


class _Text(NamedTuple):
    path: str
    text: str
    package: bool = False


def _read(path: Path) -> str:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise InputError(f"{path} is larger than the limit of {MOST_BYTES / 1e6:g} MB")
        return importlib.util.decode_source(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (SyntaxError, UnicodeError):
        raise InputError(f"Python cannot read {path}. Save it as UTF-8.") from None


def _imported(source: _Text, module: str) -> Iterator[str]:
    """The full names of all that a module may import, within functions too."""
    try:
        tree = ast.parse(source.text)
    except (SyntaxError, ValueError, RecursionError):
        return  # importing it tells the user
    for node in ast.walk(tree):
        match node:
            case ast.Import():
                yield from (alias.name for alias in node.names)
            case ast.ImportFrom():
                package = module if source.package else module.rpartition(".")[0]
                with suppress(ImportError):
                    origin = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                    yield from (f"{origin}.{alias.name}" for alias in node.names)
            case ast.Call(
                func=ast.Name(id="import_module") | ast.Attribute(attr="import_module"),
                args=[ast.Constant(value=str(name))],
            ):
                yield name


def _siblings(folder: Path, name: str) -> dict[str, _Text]:
    """The files in the folder that importing a dotted name would load."""
    parts, found, bare = name.split("."), dict[str, _Text](), dict[str, _Text]()
    for depth in range(1, len(parts) + 1):
        module, path = ".".join(parts[:depth]), folder.joinpath(*parts[:depth])
        if parts[0] in _NEVER_SIBLINGS or not parts[depth - 1].isidentifier():
            break
        files = [file for file in (path / "__init__.py", path.with_suffix(".py")) if file.is_file()]
        if files:
            found |= bare | {module: _Text(str(files[0]), _read(files[0]), files[0].name == "__init__.py")}
        else:  # a folder without __init__.py counts only if a module in it does
            bare[module] = _Text(str(path / "__init__.py"), "", True)
    return found


@dataclass(frozen=True)
class UserFile:
    """One reading of a file. `sources` holds it, under the name `main`, and its siblings."""

    main: str = field(compare=False)
    sources: dict[str, _Text] = field(compare=False, repr=False)
    reading: str = field(default_factory=lambda: uuid.uuid4().hex)

    @classmethod
    def read(cls, path: Path) -> Self:
        if not path.is_file():
            nearby = sorted(other.name for other in path.parent.glob("*.py"))
            raise InputError(f"there is no file {path}. {suggestion(path.name, nearby) if nearby else ''}".strip())
        path = path.resolve()
        # Under its own name, even my-model.py can be imported by a process pool that it starts.
        main = path.stem if "." not in path.stem and path.stem not in _NEVER_SIBLINGS else "user_file"
        sources, waiting, tried = {main: _Text(str(path), _read(path))}, [main], set[str]()
        while waiting:
            module = waiting.pop()
            for name in set(_imported(sources[module], module)) - tried:
                tried.add(name)
                new = {k: source for k, source in _siblings(path.parent, name).items() if k not in sources}
                sources |= new
                waiting += new
        return cls(main, sources)

    @property
    def path(self) -> Path:
        return Path(self.sources[self.main].path)

    @property
    def paths(self) -> tuple[Path, ...]:
        """It and its siblings."""
        return tuple(path for source in self.sources.values() if (path := Path(source.path)).is_file())

    @property
    def digest(self) -> str:
        """Follows from the texts, and not from where they lie or how their lines end."""
        main = self.main if self.main.isidentifier() else "user_file"
        return digest(
            sorted((main if name == self.main else name, source.text) for name, source in self.sources.items())
        )

    @property
    def libraries(self) -> tuple[str, ...]:
        """The installed libraries that it or a sibling imports."""
        imported = (name for module, source in self.sources.items() for name in _imported(source, module))
        return providing({name.partition(".")[0] for name in imported} - self.sources.keys())

    def module(self) -> ModuleType:
        """The file, imported once in this process. Raises InputError, with the user's line, if that fails."""
        if str(self.path) in getattr(_importing, "paths", ()):  # it calls solve with its own name
            raise _Script
        try:
            with _importer(self).entered(), seeded_globals(0):  # so a random instance is the same in every process
                return importlib.import_module(self.main)
        except (Exception, SystemExit) as error:
            raise InputError(f"{self.path.name} cannot be imported:\n{self._described(error)}") from None

    def settle(self) -> ModuleType:
        """The module, in a worker. There pickle and tracebacks must find it later too, without the disk."""
        for path, text, _ in self.sources.values():
            linecache.cache[path] = (len(text), None, text.splitlines(keepends=True), path)
        module = self.module()
        with _lock:
            sys.modules.update(_importer(self).modules)
            sys.path.append(str(self.path.parent))  # for the processes that it spawns, whichever file is read next
        return module

    def _described(self, error: BaseException) -> str:
        texts = {source.path: source.text.split("\n") for source in self.sources.values()}
        lines = [
            f"{frame.filename}, line {frame.lineno}: {texts[frame.filename][frame.lineno - 1].strip()}"
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.filename in texts and frame.lineno
        ]
        cause = str(error) if isinstance(error, InputError) else "".join(traceback.format_exception_only(error))
        if isinstance(error, SystemExit):
            cause += "Put the part that runs as a script under `if __name__ == '__main__':`."
        return "\n".join([*lines[-5:], cause.rstrip()[:2000]])


def _put_on_path(folder: str) -> None:
    """For what cannot travel as text, such as a compiled extension. It displaces the folder of the file before."""
    with suppress(IndexError, ValueError):
        sys.path.remove(_on_path.pop())
    if folder not in sys.path:
        sys.path.append(folder)
        _on_path.append(folder)


class _Importer:
    """The finder and the loader of one reading's modules. They stand in sys.modules only while it imports."""

    def __init__(self, file: UserFile) -> None:
        self.sources, self.folder = file.sources, str(file.path.parent)
        self.modules: dict[str, ModuleType] = {}
        self._tops = {name.partition(".")[0] for name in self.sources}
        self._entered = False

    def _withdraw(self) -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] in self._tops}

    @contextmanager
    def entered(self) -> Iterator[None]:
        with _lock:
            if self._entered:
                yield
                return
            others, self._entered = self._withdraw(), True
            sys.modules.update(self.modules)
            sys.meta_path.insert(0, self)
            _put_on_path(self.folder)
            try:
                yield
            finally:
                sys.meta_path.remove(self)
                self.modules, self._entered = self._withdraw(), False
                sys.modules.update(others)

    def _import(self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> Any:
        """The modules' own __import__, so that an import within a function gets the right sibling later too."""
        if not level and name.partition(".")[0] not in self._tops:
            return builtins.__import__(name, globals, locals, fromlist, level)
        known = None if level or self._entered else self.modules.get(name)
        if known and all(hasattr(known, item) for item in fromlist or ()):
            return known if fromlist else self.modules[name.partition(".")[0]]
        with self.entered():
            return builtins.__import__(name, globals, locals, fromlist, level)

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> Any:
        if name not in self.sources:
            return None
        source, loader = self.sources[name], self
        folders = [str(Path(source.path).parent)] if source.package else None
        return importlib.util.spec_from_file_location(
            name,
            source.path,
            loader=loader,  # type: ignore[arg-type]
            submodule_search_locations=folders,
        )

    def create_module(self, spec: importlib.machinery.ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        source, outer = self.sources[module.__name__], getattr(_importing, "paths", ())
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": self._import}
        _importing.paths = (*outer, source.path)
        try:
            with suppress(_Script):
                exec(compile(source.text, source.path, "exec", dont_inherit=True), vars(module))
        finally:
            _importing.paths = outer


_importer = lru_cache(maxsize=256)(_Importer)
