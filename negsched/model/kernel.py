"""The decorators that turn functions into cached native kernels."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from negsched.model import clock

Function = TypeVar("Function", bound=Callable[..., Any])
_config: Any = numba.config  # its settings are set at run time, out of a type checker's sight
_OPTIONS: dict[str, Any] = {"no_cfunc_wrapper": True, "error_model": "numpy"}
_homes: dict[int, str] = {}
"""The module of every kernel and subkernel, by identity."""


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It releases the GIL, so threads run it side by side."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """Like `kernel`, for one that makes and returns no array, and so need not count references."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Like `subkernel`, for a small helper of a hot loop: its callers do not pay for passing arrays."""
    return _register(function, forceinline=True)


def subkernel(function: Function) -> Function:
    """Let kernels call `function`, which makes no array. With no entry from Python, it compiles sooner."""
    return _register(function, forceinline=False)


def cache_stamp(packages: tuple[str, ...]) -> Path | None:
    """Name a file in the cache. The name changes whenever these packages' kernels must be compiled anew."""
    root = _cache_root()
    digests = sorted(_digest(home) for home in set(_homes.values()) if home.startswith(packages))
    identity = (digests, numba.__version__, sys.version, __file__, Path(__file__).stat().st_mtime)
    return root and root / f"{hashlib.sha256(repr(identity).encode()).hexdigest()[:16]}.done"


def float_kernel(function: Function) -> Function:
    """Like `lean_kernel`, but sums of floats may be reordered and vectorised. Never for a published bound."""
    return _compile(function, _nrt=False, fastmath=True)


def _register(function: Function, **options: Any) -> Function:
    register_jitable(_nrt=False, **_OPTIONS, **options)(function)
    _homes[id(function)] = function.__module__
    return function


def _compile(function: Function, **options: Any) -> Function:
    # Numba notices edits to a kernel's own file only, not to the kernels and constants that it imports.
    # A folder per digest of those files keeps stale machine code from ever running.
    root = _cache_root()
    users_folder = _config.CACHE_DIR
    if root is not None:
        _config.CACHE_DIR = str(root / _digest(function.__module__))
    try:
        compiled = numba.njit(cache=root is not None, nogil=True, **_OPTIONS, **options)(function)
    finally:
        _config.CACHE_DIR = users_folder
    _homes[id(compiled)] = function.__module__
    return cast(Function, compiled)


@cache
def _digest(module_name: str) -> str:
    """Hash a module's source with that of every module it takes kernels from."""
    module = sys.modules[module_name]
    homes = {_homes[id(each)] for each in vars(module).values() if id(each) in _homes}
    digest = hashlib.sha256(Path(__file__).read_bytes() + Path(str(module.__file__)).read_bytes())
    for home in sorted(homes - {module_name}):
        digest.update(_digest(home).encode())
    return digest.hexdigest()[:16]


@cache
def _cache_root() -> Path | None:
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


class _PauseClock(event.Listener):
    def on_start(self, event: event.Event) -> None:
        clock.pause()

    def on_end(self, event: event.Event) -> None:
        clock.resume()


class _Announce(event.Listener):
    def on_start(self, event: event.Event) -> None:
        clock.announce_compilation()

    def on_end(self, event: event.Event) -> None:
        pass


event.register("numba:compiler_lock", _PauseClock())
event.register("numba:compile", _Announce())
