"""Makes Invariant resolve its parameters with polyexpr, which evaluates each `cel()` and `${...}` in them."""

import importlib
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import polyexpr
from polyexpr.adapters._patch import Patch
from polyexpr.adapters._programs import Programs

__all__ = ["install", "uninstall"]

_EXPRESSIONS = Programs("invariant-cel")
_STRINGS = Programs("invariant")
_ENTRIES = polyexpr.compile("type(x) == map ? x.transformMap(key, entry, entry) : x", "cel", attributes="public")

_SCALARS = (str, int, Decimal, type(None))

# Invariant's module with the classes `ref` and `cel`, once `install` has imported it.
_markers: Any = None


def install() -> None:
    """Makes Invariant use polyexpr. A second call does nothing."""
    global _markers
    _markers = importlib.import_module("invariant.params")
    _PATCH.apply()


def uninstall() -> None:
    """Gives Invariant its own evaluator back."""
    _PATCH.undo()


def _resolve_params(params: Mapping[str, Any], dependencies: Mapping[str, Any]) -> dict[str, Any]:
    return {key: _resolve(value, dependencies) for key, value in params.items()}


def _resolve(value: Any, dependencies: Mapping[str, Any]) -> object:
    """The tree is walked here, since it holds artifacts and tuples that must stay as they are."""
    if isinstance(value, _markers.cel):
        return _evaluate(_EXPRESSIONS, value.expr, dependencies)
    if isinstance(value, _markers.ref):
        if value.dep not in dependencies:
            raise ValueError(f"ref({value.dep!r}) names an undeclared dependency; there are {list(dependencies)}")
        return dependencies[value.dep]
    if isinstance(value, str):
        return _evaluate(_STRINGS, value, dependencies) if "${" in value else value
    if isinstance(value, dict):
        return _resolve_params(value, dependencies)
    if isinstance(value, list):
        return [_resolve(item, dependencies) for item in value]
    return value


def _evaluate(programs: Programs, source: str, dependencies: Mapping[str, Any]) -> object:
    try:
        result = programs[source].eval(dependencies)
        return result if isinstance(result, _SCALARS) else _copied(result)
    except polyexpr.Error as error:
        raise _exception(error, source) from error


def _copied(value: object) -> object:
    """The original gives new lists and dicts, in place of tuples and artifacts too, and cache keys depend on it."""
    if isinstance(value, _SCALARS):
        return value
    if isinstance(value, list | tuple):
        return [_copied(item) for item in value]
    entries = value if isinstance(value, dict) else _ENTRIES.eval({"x": value})
    return {key: _copied(entry) for key, entry in entries.items()} if isinstance(entries, dict) else value


def _exception(error: polyexpr.Error, source: str) -> ValueError:
    """A `ValueError` with the words that callers of the original look for."""
    if error.kind == "syntax":
        summary = f"Failed to parse CEL expression '{source}'"
    elif "the result holds the double" in error.message:
        summary = f"Expression '{source}' returned a float (double), which is forbidden"
    elif error.help == "a map needs a `value` key":
        summary = f"Failed to evaluate CEL expression '{source}': Cannot extract value from a map"
    else:
        summary = f"Failed to evaluate CEL expression '{source}'"
    return ValueError(f"{summary}\n{error}")


_PATCH = Patch("invariant", {"invariant.expressions": {"resolve_params": _resolve_params}})
