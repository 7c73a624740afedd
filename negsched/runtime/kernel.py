"""The decorators that turn functions into cached native kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from negsched.runtime import clock
from negsched.runtime.kernel_cache import KernelCache, cache_root

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"no_cfunc_wrapper": True, "error_model": "numpy"}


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


def float_kernel(function: Function) -> Function:
    """Like `lean_kernel`, but sums of floats may be reordered and vectorised. Never for a published bound."""
    return _compile(function, _nrt=False, fastmath=True)


def _register(function: Function, **options: Any) -> Function:
    register_jitable(_nrt=False, **_OPTIONS, **options)(function)
    return function


def _compile(function: Function, **options: Any) -> Function:
    compiled = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    if cache_root() is not None:
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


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
