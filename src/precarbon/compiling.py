"""numba's decorator, with the types kept. Compiled code is cached wherever numba can write."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba import config, typeof, types
from numba.core import event
from numba.core.registry import CPUDispatcher
from numpy.typing import DTypeLike, NDArray

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    return _kernel(function, nogil=True)


def inlined(function: Function) -> Function:
    return _kernel(function, inline="always")


def vectorised(function: Function) -> Function:
    """Sums may be reordered, which lets the processor work on several terms at once."""
    return _kernel(function, nogil=True, fastmath={"reassoc", "contract"})


def specialised(function: Function) -> Function:
    """Compiled once more for each constant that it is passed, which a hot loop may gain from."""
    return _kernel(function, is_specialised=True, nogil=True)


def _kernel(function: Function, is_specialised: bool = False, **options: Any) -> Function:
    if config.DISABLE_JIT:
        return function
    kernel = Kernel(function, targetoptions={"nopython": True, "no_cfunc_wrapper": True, **options})
    kernel.is_specialised = is_specialised
    with suppress(RuntimeError):  # no folder is writable, so every run compiles anew
        kernel.enable_caching()
    return cast(Function, kernel)


class _Unspecialised(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """numba would compile once more for each constant that is passed."""
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class Kernel(CPUDispatcher):  # type: ignore[misc]
    """A function as Python calls it. Its cache holds the code of all that it calls in turn."""

    is_specialised = False

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self._callee)

    @cached_property
    def _callee(self) -> Any:
        """Without the wrapper that a call from Python needs, which is slow to compile."""
        options = self.targetoptions | {"no_cpython_wrapper": True}
        dispatcher = CPUDispatcher if self.is_specialised else _Unspecialised
        return dispatcher(self.py_func, targetoptions=options)


class _NotCachedError(Exception):
    pass


class _Refusal(event.Listener):  # type: ignore[misc]
    """Stops this thread where numba has searched its cache in vain, and would start to compile."""

    def __init__(self) -> None:
        self._thread = threading.get_ident()

    def on_start(self, _: object) -> None:
        if threading.get_ident() == self._thread:
            raise _NotCachedError

    def on_end(self, _: object) -> None:
        pass


class Signature(NamedTuple):
    """A kernel with the types of its arguments, so that it can be compiled before it is called."""

    kernel: Any
    types: tuple[Any, ...]

    def compile(self) -> None:
        self.kernel.compile(self.types)

    def load(self) -> bool:
        """Loads it from the cache. Gives False if it has still to be compiled."""
        if isinstance(self.kernel, Kernel) and self.types not in self.kernel.overloads:
            try:
                with event.install_listener("numba:compile", _Refusal()):
                    self.compile()
            except _NotCachedError:
                return False
        return True

    def can_be_cached(self) -> bool:
        return self.kernel.stats.cache_path is not None


Batch = list[Signature]  # kernels that call the same functions, and are best compiled together


def signature(kernel: Callable[..., Any], *examples: object) -> Signature:
    """Only the types of the example arguments matter."""
    return Signature(kernel, tuple(map(typeof, examples)))


def cache_environment() -> dict[str, str]:
    """What another process needs in order to use the same cache as this one."""
    return {"NUMBA_CACHE_DIR": config.CACHE_DIR}


def example(dtype: DTypeLike, dimensions: int = 1) -> NDArray[Any]:
    return np.zeros((1,) * dimensions, dtype)
