"""Decides how the instances of a class are read. The native module asks once for each class that JSON lacks."""

import dataclasses
import functools
import operator
import sys
import types
import weakref
from collections import ChainMap, UserString
from collections.abc import AsyncGenerator, Callable, Coroutine, Generator, Iterable, Mapping, Sequence
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from enum import Enum
from typing import Any, Literal

from polyexpr._readers import ChainReader, MappingReader, PublicReader, Reader, RecordReader

Shape = (
    # The function gives a plainer object that is read in its place.
    tuple[Literal["stand-in"], Callable[[Any], object]]
    # The function gives the text that the engine parses, or `None` for a naive datetime.
    | tuple[Literal["timestamp", "duration"], Callable[[Any], str | None]]
    | tuple[Literal["map"], Reader]
    | tuple[Literal["decimal", "sequence", "opaque"], None]
)

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_MICROSECOND = timedelta(microseconds=1)

# What leads to the interpreter's own state, or passes its attributes on to something that may.
_SEALED = (
    type,
    super,
    types.ModuleType,
    types.FunctionType,
    types.BuiltinFunctionType,
    types.MethodType,
    types.MethodWrapperType,
    types.FrameType,
    types.TracebackType,
    types.CodeType,
    types.CellType,
    types.GenericAlias,
    functools.partial,
    Generator,
    AsyncGenerator,
    Coroutine,
    *weakref.ProxyTypes,
)

_STAND_INS: list[tuple[type | tuple[type, ...], Callable[[Any], object]]] = [
    (Enum, operator.attrgetter("_value_")),
    (str, str.__str__),
    (int, int.__int__),
    (float, float.__float__),
    ((bytes, bytearray, memoryview), lambda octets: memoryview(octets).tobytes()),
    (UserString, operator.attrgetter("data")),
]


def shape_of(cls: type, is_public: bool) -> Shape:
    """How instances of `cls` are read. `is_public` stands for `attributes="public"`."""
    if issubclass(cls, _SEALED):
        return "opaque", None
    if scalar := _scalar_shape(cls):
        return scalar
    if issubclass(cls, Mapping):
        return "map", ChainReader() if issubclass(cls, ChainMap) else MappingReader()
    fields = _fields(cls)
    if fields is None and issubclass(cls, Sequence):
        return "sequence", None
    # pydantic's own attributes describe the class, not the data.
    model = _loaded("pydantic.main", "BaseModel")
    hidden = frozenset(dir(model) if model and issubclass(cls, model) else ())
    if fields is not None:
        record = RecordReader(cls, fields, hidden)
        return "map", PublicReader(cls, record, hidden, _SEALED) if is_public else record
    # Descriptors are mostly functions in another form, and the objects of `typing` stand for classes.
    if is_public and not hasattr(cls, "__get__") and cls.__module__ != "typing":
        return "map", PublicReader(cls, None, hidden, _SEALED)
    return "opaque", None


def _loaded(module: str, name: str) -> type | None:
    """A class of another package. If that is not imported, no data can hold its instances."""
    found = getattr(sys.modules.get(module), name, None)
    return found if isinstance(found, type) else None


def _scalar_shape(cls: type) -> Shape | None:
    for bases, convert in _STAND_INS:
        if issubclass(cls, bases):
            return "stand-in", convert
    # Left opaque, NumPy's numbers would silently differ from the numbers that they print as.
    numbers = tuple(filter(None, (_loaded("numpy", name) for name in ("bool_", "integer", "floating"))))
    if issubclass(cls, numbers) and cls.__name__ != "timedelta64":
        return "stand-in", operator.methodcaller("item")
    if issubclass(cls, Decimal):
        return "decimal", None
    if issubclass(cls, datetime):
        return "timestamp", _timestamp_text
    if issubclass(cls, timedelta):
        return "duration", lambda delta: f"{delta // _MICROSECOND}us"
    return None


def _fields(cls: Any) -> Iterable[str] | None:
    """The declared fields of a record's class, or `None` for any other class."""
    if dataclasses.is_dataclass(cls):
        return [field.name for field in dataclasses.fields(cls)]
    if (model := _loaded("pydantic.main", "BaseModel")) and issubclass(cls, model):
        return list(cls.model_fields if hasattr(cls, "model_fields") else cls.__fields__)
    if hasattr(cls, "__attrs_attrs__"):
        return [field.name for field in cls.__attrs_attrs__]
    if issubclass(cls, tuple) and hasattr(cls, "_fields"):
        return list(cls._fields)
    return [] if issubclass(cls, types.SimpleNamespace) else None


def _timestamp_text(moment: datetime) -> str | None:
    if moment.utcoffset() is None:
        return None
    try:
        return moment.astimezone(timezone.utc).isoformat()
    except OverflowError:
        # The engine refuses this too, and so takes the datetime to be out of range.
        return ""


def datetime_at(microseconds: int) -> datetime:
    """The datetime in UTC that lies so long after 1970 began."""
    return _EPOCH + timedelta(microseconds=microseconds)
