"""How the inner loops are compiled, by Numba. They release the interpreter's lock and allocate nothing."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])
Records = Any
"""A NumPy record array, or one of its records, whose fields compiled code reads as attributes."""

# Counting references to arrays would take longer than the work on them.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compiled at its first call, and kept on disk for later runs where any cache folder can be written."""
    try:
        return cast(Function, njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, njit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A part of a kernel. Keep it in the kernel's file, since the cache notices changes to no other."""
    return cast(Function, njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))
