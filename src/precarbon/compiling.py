"""numba's decorator, with the types kept. Compiled code is cached wherever numba can write."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    return _cached_if_possible(function, nogil=True)


def inlined(function: Function) -> Function:
    return _cached_if_possible(function, inline="always")


def vectorised(function: Function) -> Function:
    """Sums may be reordered, which lets the processor work on several terms at once."""
    return _cached_if_possible(function, nogil=True, fastmath={"reassoc", "contract"})


def _cached_if_possible(function: Function, **options: Any) -> Function:
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:  # no folder is writable, so every run compiles anew
        return cast(Function, njit(**options)(function))
