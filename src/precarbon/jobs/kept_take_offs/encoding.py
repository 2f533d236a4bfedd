"""A take-off as bytes. Reading them builds plain data and the listed records, and nothing else."""

import pickle
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import partial
from io import BytesIO
from operator import attrgetter
from types import ModuleType
from typing import Any

import numpy as np

from precarbon.jobs.kept_take_offs.shape_table import as_table, shapes_in
from precarbon.model.shape import Shape

_NUMBER_TYPES = {np.dtype(name).str: np.dtype(name) for name in ("f8", "f4", "i8", "i4", "u4", "?")}


def records_in(*modules: ModuleType) -> list[type]:
    """The dataclasses, named tuples and enumerations that these modules define."""
    return [
        each
        for module in modules
        for each in vars(module).values()
        if isinstance(each, type) and each.__module__ == module.__name__
        if is_dataclass(each) or issubclass(each, Enum | tuple)
    ]


def encoded(content: object, records: Iterable[type]) -> bytes:
    """Raises TypeError if it holds anything that could not be read again."""
    rest, table = BytesIO(), BytesIO()
    writer = _Writer(rest, records)
    writer.dump(content)
    _Writer(table, ()).dump(as_table(writer.shapes))
    table.write(rest.getbuffer())
    return table.getvalue()


def decoded(data: bytes, records: Iterable[type]) -> Any:
    stream = BytesIO(data)
    shapes = shapes_in(_Reader(stream, (), ()).load())
    return _Reader(stream, records, shapes).load()


def _shape(row: int) -> Shape:
    """Only its name is written. The reader puts a look-up in its table in its place."""
    raise NotImplementedError


def _array(number_type: str, shape: tuple[int, ...], data: bytearray) -> Any:
    return np.frombuffer(data, _NUMBER_TYPES[number_type]).reshape(shape)


def _content(array: Any) -> bytearray:
    return bytearray(array.ravel().view(np.uint8).data)


def _number(number_type: str, value: float) -> Any:
    return _NUMBER_TYPES[number_type].type(value)


def _arguments_of(record: Any) -> Callable[[Any], tuple[Any, ...]]:
    if issubclass(record, tuple):
        return tuple
    names = ["value"] if issubclass(record, Enum) else [each.name for each in fields(record)]
    getter = attrgetter(*names)
    return getter if len(names) > 1 else lambda each: (getter(each),)


class _Writer(pickle.Pickler):
    def __init__(self, stream: BytesIO, records: Iterable[type]) -> None:
        super().__init__(stream, protocol=5)
        self._arguments = {record: _arguments_of(record) for record in records}
        self.shapes: list[Shape] = []

    def reducer_override(self, value: Any) -> Any:
        """It is asked about all but plain numbers, texts and collections."""
        kind = type(value)
        if kind is Shape:
            self.shapes.append(value)
            return _shape, (len(self.shapes) - 1,)
        if arguments := self._arguments.get(kind):
            return kind, arguments(value)
        if isinstance(value, np.ndarray | np.generic) and value.dtype.str in _NUMBER_TYPES:
            if isinstance(value, np.generic):
                return _number, (value.dtype.str, value.item())
            return _array, (value.dtype.str, value.shape, _content(value))
        if callable(value) and value in {_array, _number, _shape, *self._arguments}:
            return NotImplemented  # written by its name
        raise TypeError(f"A take-off that holds a {kind.__name__} cannot be kept.")


class _Reader(pickle.Unpickler):
    def __init__(self, stream: BytesIO, records: Iterable[type], shapes: Sequence[Shape]) -> None:
        super().__init__(stream)
        makers: tuple[Any, ...] = (*records, _array, _number)
        self._makers = {(each.__module__, each.__qualname__): each for each in makers}
        self._makers[__name__, _shape.__qualname__] = shapes.__getitem__

    def find_class(self, module: str, name: str) -> Any:
        """Nothing is imported, and the class itself is not handed out, to be altered."""
        if (module, name) not in self._makers:
            raise pickle.UnpicklingError(f"{module}.{name} is no part of a take-off.")
        return partial(self._makers[module, name])
