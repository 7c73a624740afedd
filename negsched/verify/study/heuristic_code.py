"""Finds a user's heuristic and packs its code, so that another process or machine can run it."""

import ast
import hashlib
import inspect
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial, reduce
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

import cloudpickle

from negsched.errors import InputError


@dataclass(frozen=True)
class HeuristicCode:
    """A function by name, with the source files that it needs from `folder`, or else pickled whole."""

    digest: str
    module: str = ""
    function: str = ""
    folder: str = ""
    sources: Mapping[str, bytes] = field(default_factory=dict)
    pickled: bytes = b""

    @property
    def text_digest(self) -> str:
        return self.digest

    def load(self) -> Any:
        """Import the function. This runs the user's code, so it belongs in a sandbox."""
        if self.folder not in sys.path[:1]:
            sys.path.insert(0, self.folder)
        if self.pickled:
            return cloudpickle.loads(self.pickled)
        return reduce(getattr, self.function.split("."), import_module(self.module))

    def unpack(self, folder: Path) -> None:
        """Write the sources into `folder`."""
        for name, source in self.sources.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(source)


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
    return HeuristicCode(_digest(name.encode(), sources), module, function, str(folder), sources)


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
    captured = [cell.cell_contents for cell in getattr(inner, "__closure__", None) or ()]
    # Addresses differ from one start to the next, and would keep a study from resuming.
    values = re.sub(r" at 0x\w+", "", repr((bound, captured, getattr(inner, "__defaults__", None))))
    try:
        text = inspect.getsource(inner).encode()
    except (OSError, TypeError):
        text = pickled
    module = getattr(inner, "__module__", None) or "__main__"
    folder = _folder_on_path(module)
    sources = _sources([module], folder) if folder and module != "__main__" else {}
    digest = _digest(text + values.encode(), sources)
    return HeuristicCode(digest, folder=str(folder or Path.cwd()), sources=sources, pickled=pickled)


def _folder_on_path(module: str) -> Path | None:
    """Return the folder that holds a module of the user's own. Installed packages do not travel."""
    spec = PathFinder.find_spec(module.partition(".")[0])
    place = None if spec is None else next(iter(spec.submodule_search_locations or ()), spec.origin)
    if place is None or module.partition(".")[0] in sys.stdlib_module_names:
        return None
    folder = Path(place).resolve().parent
    return None if folder.name in ("site-packages", "dist-packages") else folder


def _digest(text: bytes, sources: Mapping[str, bytes]) -> str:
    return hashlib.sha256(repr((text, sorted(sources.items()))).encode()).hexdigest()[:16]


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
