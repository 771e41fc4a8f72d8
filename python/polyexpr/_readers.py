"""Reads mappings, records and other objects as maps, without changing them."""

import functools
import types
from abc import ABC, abstractmethod
from collections import ChainMap
from collections.abc import Iterable, Mapping
from typing import Any


class Reader(ABC):
    """Reads the instances of one class."""

    @abstractmethod
    def get(self, target: Any, key: object) -> object:
        """The entry `key`, or the reader itself if there is none."""

    @abstractmethod
    def keys(self, target: Any) -> Iterable[object]:
        """The keys for which `get` finds an entry."""

    def length(self, target: Any) -> int:
        """The number of entries."""
        return sum(1 for _ in self.keys(target))


class MappingReader(Reader):
    """Reads any mapping but a plain dict."""

    def get(self, target: Mapping[object, object], key: object) -> object:
        # Asking first keeps `__missing__` from running, as `Mapping.get` does not.
        return target[key] if key in target else self  # noqa: SIM401

    def keys(self, target: Mapping[object, object]) -> Iterable[object]:
        return target

    def length(self, target: Mapping[object, object]) -> int:
        return len(target)


class ChainReader(MappingReader):
    """Reads a `ChainMap`, whose own lookup would fill a `defaultdict` in it."""

    def get(self, target: Mapping[object, object], key: object) -> object:
        if isinstance(target, ChainMap):
            return next((self.get(layer, key) for layer in target.maps if key in layer), self)
        return super().get(target, key)


class ExactKey:
    """Finds a bool in a dict only as a bool, and an int only as an int."""

    def __init__(self, key: int) -> None:
        self.key = key

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, bool) == isinstance(self.key, bool) and other == self.key


def _properties(cls: type) -> dict[str, object]:
    """The public properties of a class, each as the descriptor that counts."""
    members = {name: member for base in reversed(cls.__mro__) for name, member in vars(base).items()}
    kinds = (property, functools.cached_property)
    return {name: member for name, member in members.items() if isinstance(member, kinds) and not name.startswith("_")}


def _read_property(target: object, name: str, descriptor: object) -> object:
    # Read in the usual way, it would store its value in the object.
    if isinstance(descriptor, functools.cached_property) and name not in getattr(target, "__dict__", ()):
        return descriptor.func(target)
    return getattr(target, name)


class RecordReader(Reader):
    """Reads the public fields and properties of a dataclass or the like. `hidden` are properties to leave out."""

    def __init__(self, cls: type, fields: Iterable[str], hidden: frozenset[str]) -> None:
        self.fields = dict.fromkeys(name for name in fields if not name.startswith("_"))
        self.properties = {name: member for name, member in _properties(cls).items() if name not in hidden}
        # Where an instance keeps the fields that its class does not declare.
        self.extras = "__dict__" if issubclass(cls, types.SimpleNamespace) else "__pydantic_extra__" if hidden else ""

    def _extras(self, target: object) -> Mapping[object, object]:
        return (self.extras and getattr(target, self.extras, None)) or {}

    def get(self, target: object, key: object) -> object:
        if not isinstance(key, str):
            return self
        if key in self.properties:
            return _read_property(target, key, self.properties[key])
        if key in self.fields:
            return getattr(target, key, self)
        return self._extras(target).get(key, self) if self.extras and not key.startswith("_") else self

    def keys(self, target: object) -> Iterable[str]:
        fields = (name for name in self.fields if name in self.properties or hasattr(target, name))
        extras = (name for name in self._extras(target) if isinstance(name, str) and not name.startswith("_"))
        return dict.fromkeys((*fields, *extras, *self.properties))


class PublicReader(Reader):
    """Reads the public attributes that are not callable, after what `record` reads, of what is not `sealed`."""

    def __init__(
        self, cls: type, record: RecordReader | None, hidden: frozenset[str], sealed: tuple[type, ...]
    ) -> None:
        self.record = record
        self.properties = _properties(cls)
        self.fields = frozenset(record.fields if record else ()).difference(self.properties)
        self.hidden = hidden
        self.sealed = sealed

    def _is_proxy_for_sealed(self, target: object) -> bool:
        return target.__class__ is not type(target) and isinstance(target, self.sealed)

    def get(self, target: object, key: object) -> object:
        if type(key) is str and key in self.fields:
            return getattr(target, key, self)
        if self.record and (found := self.record.get(target, key)) is not self.record:
            return found
        # A key with a dot is the engine looking for a qualified name, which `__getattr__` must not make up.
        if not isinstance(key, str) or key.startswith("_") or "." in key or key in self.hidden:
            return self
        if self._is_proxy_for_sealed(target):
            return self
        descriptor = self.properties.get(key)
        found = _read_property(target, key, descriptor) if descriptor else getattr(target, key, self)
        return self if callable(found) else found

    def keys(self, target: object) -> Iterable[str]:
        declared = dict.fromkeys(self.record.keys(target) if self.record else ())
        return [*declared, *(name for name in dir(target) if name not in declared and self._has(target, name))]

    def _has(self, target: object, name: str) -> bool:
        try:
            return self.get(target, name) is not self
        except AttributeError:
            # That is how a property says that this instance lacks it.
            return False
