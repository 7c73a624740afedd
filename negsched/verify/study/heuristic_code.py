"""Finds a user's heuristic and packs its code, so that another process or machine can run it."""

import ast
import inspect
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial, reduce
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

import cloudpickle

from negsched.errors import InputError
from negsched.verify.study.fingerprint import LiveCode, reached_code, short_hash, shown


@dataclass(frozen=True)
class HeuristicCode:
    """A function by name, with the source files that it needs from `folder`, or else pickled whole.

    `digest` changes with what the function does, and `text_digest` with any edit to its files.
    """

    digest: str
    text_digest: str
    module: str = ""
    function: str = ""
    folder: str = ""
    sources: Mapping[str, bytes] = field(default_factory=dict)
    pickled: bytes = b""

    def load(self) -> Any:
        """Import the function. This runs the user's code, so it belongs in a sandbox."""
        if _AsPackedFinder not in sys.meta_path:
            sys.path.insert(0, self.folder)
            sys.meta_path.insert(sys.meta_path.index(PathFinder), _AsPackedFinder)
        _as_packed.update({Path(self.folder, name): source for name, source in self.sources.items()})
        if self.pickled:
            return cloudpickle.loads(self.pickled)
        return reduce(getattr, self.function.split("."), import_module(self.module))

    def unpack(self, folder: Path) -> None:
        """Write the sources into `folder`."""
        for name, source in self.sources.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(source)


_as_packed: dict[Path, bytes] = {}


class _AsPackedLoader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        return compile(_as_packed[Path(self.path)], self.path, "exec", dont_inherit=True)


class _AsPackedFinder:
    """Imports a heuristic's files as they were when the study began, even if they are edited meanwhile."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None = None, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target)
        if spec is None or spec.origin is None or Path(spec.origin) not in _as_packed:
            return None
        spec.loader = _AsPackedLoader(name, spec.origin)
        return spec


def code_by_name(name: str) -> HeuristicCode:
    """Find ``module:function`` from the current folder, or ``path/file.py:function``."""
    module, _, function = name.rpartition(":")
    folder = Path.cwd()
    if module.endswith(".py"):
        if not Path(module).is_file():
            raise InputError(f"method {name}: there is no file {module}")
        folder, module = Path(module).resolve().parent, Path(module).stem
    elif not all(part.isidentifier() for part in f"{module}.{function}".split(".")):
        raise InputError(f"method {name!r}: give a heuristic as module:function")
    elif not any(_files_of(module, folder)):
        folder = _folder_on_path(module) or folder
    sources = _sources([module], folder)
    digest = short_hash((module, function, reached_code(sources, function.split("."))))
    return HeuristicCode(digest, _text_digest(name.encode(), sources), module, function, str(folder), sources)


def code_of(function: Callable[..., Any]) -> HeuristicCode:
    """Pack a function object, which may come from a script or a notebook."""
    try:
        pickled = cloudpickle.dumps(function)
    except Exception as error:
        raise InputError(f"{function!r} cannot be sent to another process: {error}") from None
    inner: Any = function
    bound = []
    while isinstance(inner, partial):
        bound.append((inner.args, inner.keywords))
        inner = inner.func
    module = getattr(inner, "__module__", None) or "__main__"
    live = LiveCode(function)
    reached = [reached_code(_own_sources(each), live.names) for each in sorted(live.modules)]
    captured = [cell.cell_contents for cell in getattr(inner, "__closure__", None) or ()]
    values = shown((bound, captured, getattr(inner, "__defaults__", None)))
    try:
        text = inspect.getsource(inner).encode()
    except (OSError, TypeError):
        text = pickled
    sources = _own_sources(module)
    return HeuristicCode(
        short_hash((live.description, reached)),
        _text_digest(text + values.encode(), sources),
        folder=str(_folder_on_path(module) or Path.cwd()),
        sources=sources,
        pickled=pickled,
    )


def _own_sources(module: str) -> dict[str, bytes]:
    folder = _folder_on_path(module)
    return _sources([module], folder) if folder and module != "__main__" else {}


def _folder_on_path(module: str) -> Path | None:
    """Return the folder that holds a module of the user's own. Installed packages do not travel."""
    spec = PathFinder.find_spec(module.partition(".")[0])
    place = None if spec is None else next(iter(spec.submodule_search_locations or ()), spec.origin)
    if place is None or module.partition(".")[0] in sys.stdlib_module_names:
        return None
    folder = Path(place).resolve().parent
    return None if folder.name in ("site-packages", "dist-packages") else folder


def _text_digest(text: bytes, sources: Mapping[str, bytes]) -> str:
    return short_hash((text, sorted(sources.items())))


def _sources(modules: list[str], folder: Path) -> dict[str, bytes]:
    """Collect the modules' files and all that they import from `folder`, without running any of them."""
    sources: dict[str, bytes] = {}
    while modules:
        for path in _files_of(modules.pop(), folder):
            name = path.relative_to(folder)
            if name.as_posix() not in sources:
                sources[name.as_posix()] = source = path.read_bytes()
                modules += _imports(source, name.parts[:-1])
    return sources


def _files_of(module: str, folder: Path) -> Iterator[Path]:
    parts = module.split(".")
    if parts[0] != "negsched":
        for depth in range(1, len(parts) + 1):
            stem = folder.joinpath(*parts[:depth])
            yield from filter(Path.is_file, (stem / "__init__.py", stem.parent / f"{stem.name}.py"))


def _imports(source: bytes, package: tuple[str, ...]) -> Iterator[str]:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return  # importing it will name the fault
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            home = [*base, node.module] if node.module else base
            yield from (".".join([*home, alias.name]) for alias in node.names)
