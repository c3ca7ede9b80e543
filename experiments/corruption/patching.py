"""Coming between a function and the library's calls of it."""

import inspect
import sys
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import cache, cached_property, partial, wraps
from importlib import import_module
from typing import Any, NamedTuple
from unittest import mock

from experiments.corruption.functions import KERNEL, Function
from pederson import native
from pederson.proof.provable import handed_out


class Call(NamedTuple):
    honest: Callable[..., Any]
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]


Interceptor = Callable[[Any, Call | None], Any]
"""From the honest value to the one that is handed back. A generator's item comes with no call."""


@contextmanager
def intercepted(interceptors: Mapping[Function, Interceptor]) -> Iterator[None]:
    compiled = {function.name: own for function, own in interceptors.items() if function.module == KERNEL}
    with ExitStack() as patches:
        if compiled and native.is_compiled():
            patches.enter_context(mock.patch.object(native, "compiled", _StandIn(native.compiled, "", compiled)))
        for function, interceptor in interceptors.items():
            if function.module != KERNEL:
                _patch(function, interceptor, patches)
        yield


def _patch(function: Function, interceptor: Interceptor, patches: ExitStack) -> None:
    module, (class_name, _, name) = import_module(function.module), function.name.rpartition(".")
    if class_name:
        owner = getattr(module, class_name)
        patches.enter_context(mock.patch.object(owner, name, _wrapped_member(owner, name, interceptor)))
        return
    honest = getattr(module, name)
    wrapped = _wrapped(honest, interceptor)
    for table, key in _references()[function.module, name]:
        table[key] = wrapped
        patches.callback(table.__setitem__, key, honest)


@cache
def _references() -> dict[tuple[str, str], list[tuple[dict[Any, Any], Any]]]:
    """Where each function is held: in its own module, in those that import it, and in tables such as the rules'."""
    modules = [vars(module) for name, module in list(sys.modules.items()) if name.partition(".")[0] == "pederson"]
    tables = [table for names in modules for key, table in names.items() if type(table) is dict and key[:2] != "__"]
    found: dict[tuple[str, str], list[tuple[dict[Any, Any], Any]]] = {}
    for table in modules + tables:
        for key, value in table.items():
            if callable(value) and inspect.isfunction(inspect.unwrap(value)):
                found.setdefault((value.__module__, value.__name__), []).append((table, key))
    return found


def _wrapped_member(owner: type, name: str, interceptor: Interceptor) -> Any:
    member = vars(owner)[name]
    if isinstance(member, property):
        return member.getter(_wrapped(member.__get__, interceptor))
    if isinstance(member, handed_out):
        return handed_out(_wrapped(member.__get__, interceptor))
    if isinstance(member, classmethod | staticmethod):
        return type(member)(_wrapped(member.__func__, interceptor))
    if isinstance(member, cached_property):
        cached = cached_property(_wrapped(member.func, interceptor))
        cached.__set_name__(owner, name)
        return cached
    return _wrapped(member, interceptor)


def _wrapped(honest: Callable[..., Any], interceptor: Interceptor) -> Callable[..., Any]:
    @wraps(honest)
    def wrapped(*arguments: Any, **keywords: Any) -> Any:
        value = honest(*arguments, **keywords)
        if _is_called_by_workload():
            return value
        if isinstance(value, Generator):
            return _intercepted_items(value, interceptor)
        if isinstance(value, AbstractContextManager):
            return _intercepted_entry(value, interceptor)
        return interceptor(value, Call(honest, arguments, keywords))

    return wrapped


def _is_called_by_workload() -> bool:
    """The value of such a call is the thing observed, so it is left alone."""
    caller = sys._getframe(2)
    while caller.f_code.co_name == "__get__" and caller.f_back:
        caller = caller.f_back
    # Compiled code has no frame, so its calls seem to come from the stand-in in this module.
    module = caller.f_globals["__name__"]
    return module.startswith(__package__) and module != __name__


def _intercepted_items(items: Generator[Any, Any, Any], interceptor: Interceptor) -> Generator[Any, Any, Any]:
    sent = None
    while True:
        try:
            item = items.send(sent)
        except StopIteration as end:
            return end.value if end.value is None else interceptor(end.value, None)
        sent = yield interceptor(item, None)


@contextmanager
def _intercepted_entry(manager: AbstractContextManager[Any], interceptor: Interceptor) -> Iterator[Any]:
    with manager as item:
        yield interceptor(item, None)


class _StandIn:
    """For the compiled module, or for one of its objects, neither of which can be patched."""

    def __init__(self, real: Any, prefix: str, interceptors: Mapping[str, Interceptor]) -> None:
        self._real, self._prefix, self._interceptors = real, prefix, interceptors

    def __getattr__(self, name: str) -> Any:
        member = getattr(self._real, name)
        return partial(self._call, name) if callable(member) else self._handed_back(name, member, None)

    def _call(self, name: str, /, *given: Any, **keywords: Any) -> Any:
        honest = getattr(self._real, name)
        arguments = tuple(argument._real if isinstance(argument, _StandIn) else argument for argument in given)
        return self._handed_back(name, honest(*arguments, **keywords), Call(honest, arguments, keywords))

    def _handed_back(self, name: str, value: Any, call: Call | None) -> Any:
        if interceptor := self._interceptors.get(self._prefix + name):
            value = interceptor(value, call)
        kind = type(value).__name__
        # A ledger is trusted, but its ``found`` is the search's own Classification.
        return _StandIn(value, f"{kind}.", self._interceptors) if kind in ("Classification", "Ledger") else value
