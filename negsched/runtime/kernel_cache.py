"""Where compiled kernels are kept, under a digest of all the source that can have shaped them.

Numba notices edits to a kernel's own file only, yet it freezes into the machine code every function and
constant that the kernel takes from elsewhere. Those can only arrive through imports, so the digest covers the
kernel's module and every module of its package that it imports, directly or not.
"""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, Self

import numba
import numpy as np
from numba.core import caching

_config: Any = numba.config  # its settings are set at run time, out of a type checker's sight
_IMPORT = re.compile(r"^\s*(?:from\s+([\w.]+)\s+)?import\s+(\([^)]*\)|.*)", re.MULTILINE)


def source_digest(modules: Iterable[str]) -> str:
    """Hash these loaded modules, and all that they import from their own packages."""
    sources: dict[str, bytes] = {}
    pending = list(modules)
    while pending:
        if (name := pending.pop()) not in sources:
            sources[name], imported = _read(name)
            pending += imported
    identity = (sorted(sources.items()), numba.__version__, np.__version__, sys.version)
    return hashlib.sha256(repr(identity).encode()).hexdigest()[:16]


@cache
def _read(module: str) -> tuple[bytes, list[str]]:
    """Return a module's hash and the names that it imports. A name that is no module has neither."""
    package, *inner = module.split(".")
    path = Path(str(sys.modules[package].__file__))
    if inner:
        stem = path.parent.joinpath(*inner)
        path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
    if not path.is_file():
        return b"", []
    source, names = path.read_text(encoding="utf-8"), []
    for origin, imported in _IMPORT.findall(source):
        names += [origin, *(f"{origin}.{each}".lstrip(".") for each in re.findall(r"[\w.]+", imported))]
    return hashlib.sha256(source.encode()).digest(), [
        name for name in names if name.startswith(f"{package}.")
    ]


class _ByDigest(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._py_file = function, function.__code__.co_filename

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> Self:
        return cls(py_func)

    def get_cache_path(self) -> str:
        return str(Path(str(cache_root()), self.get_source_stamp()))

    def get_source_stamp(self) -> str:
        return _module_digest(self._function.__module__)

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)


@cache
def _module_digest(module: str) -> str:
    return source_digest([module]) + "-" + module.rpartition(".")[2]


class KernelCache(caching.FunctionCache):
    class _impl_class(caching.CompileResultCacheImpl):  # noqa: N801 (Numba's name)
        _locator_classes = (_ByDigest,)  # type: ignore[assignment]


@cache
def cache_root() -> Path | None:
    """Find a writable folder outside the installation, which may be read-only."""
    users_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or "~/.cache"
    user = os.getuid() if hasattr(os, "getuid") else None
    candidates = [Path(os.path.expanduser(users_cache), "negsched")]  # noqa: PTH111 (Path's form can raise)
    if _config.CACHE_DIR:
        candidates.insert(0, Path(_config.CACHE_DIR, "negsched").absolute())
    candidates.append(Path(tempfile.gettempdir(), f"negsched-{user}"))
    for folder in filter(Path.is_absolute, candidates):
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        # The cache holds code, so a folder that another user prepared is not to be trusted.
        if user is None or folder.stat().st_uid == user:
            return folder
    return None
