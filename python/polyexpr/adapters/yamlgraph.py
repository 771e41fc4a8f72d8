"""Makes YAMLGraph evaluate its conditions and `{state...}` expressions with polyexpr.

YAMLGraph steers by the types of exceptions, so each function here raises what its original raises.
"""

import re
from collections.abc import Mapping
from typing import Any

import polyexpr
from polyexpr.adapters._patch import Patch
from polyexpr.adapters._programs import Programs

__all__ = ["install", "uninstall"]

_CONDITIONS = Programs("yamlgraph-condition")
_VALUES = Programs("yamlgraph-value")
_PATHS = Programs("yamlgraph-path")
_ENTRY = polyexpr.compile("owner[?key]", "cel", attributes="public")

_PLACEHOLDER = re.compile(r"\{state\.(\w+(?:\.\w+)*)\s*\}")


def install() -> None:
    """Makes YAMLGraph use polyexpr. Call it before a graph is compiled; a second call does nothing."""
    _PATCH.apply()


def uninstall() -> None:
    """Gives YAMLGraph its own evaluator back."""
    _PATCH.undo()


def _evaluate_condition(expr: str, state: Mapping[str, Any]) -> bool:
    try:
        return _CONDITIONS[expr].test(state)
    except polyexpr.Error as error:
        raise _host_exception(error) or ValueError(f"Invalid condition expression: {expr}\n{error}") from error


def _resolve_template(template: object, state: Mapping[str, Any]) -> object:
    if not isinstance(template, str) or "{state." not in template:
        return template
    if not (template.startswith("{") and template.endswith("}")):
        # Only some releases fill in such text, and those read each path through `_resolve_state_path`.
        return _PATCH.originals["resolve_template"](template, state)
    if (first := _PLACEHOLDER.match(template)) and first.end() < len(template):
        return _PLACEHOLDER.sub(lambda placeholder: _filled(placeholder, state), template)
    try:
        return _VALUES[template].eval(state)
    except polyexpr.Error as error:
        raise _host_exception(error) or _arithmetic_exception(error, template) from error


def _filled(placeholder: re.Match[str], state: Mapping[str, Any]) -> str:
    """An object prints as its `str`, where the engine would print the map that it reads it as."""
    value = _resolve_state_path(placeholder[1], state)
    return placeholder[0] if value is None else str(value)


def _resolve_state_expression(expr: object, state: Mapping[str, Any]) -> object:
    if not (isinstance(expr, str) and expr.startswith("{") and expr.endswith("}")):
        return expr
    try:
        return _PATHS[expr].eval(state)
    except polyexpr.Error as error:
        key = expr[slice(*error.span)] if error.kind == "missing" and error.span else expr[1:-1].removeprefix("state.")
        raise _host_exception(error) or KeyError(f"Cannot resolve '{key}' in path '{expr}': {error.message}") from error


def _resolve_state_path(path: str, state: Mapping[str, Any]) -> object:
    """It goes key by key, since the language cannot spell every path, such as `headers.content-type`."""
    value: object = state if path else None
    for key in path.split("."):
        try:
            value = _ENTRY.eval({"owner": value, "key": key})
        except polyexpr.ExprTypeError:
            return None
        except polyexpr.Error as error:
            raise _host_exception(error) or ValueError(f"Cannot resolve '{key}'\n{error}") from error
    return value


def _host_exception(error: polyexpr.Error) -> BaseException | None:
    """What a property of the state has raised, which the original lets through."""
    cause, error.__cause__ = error.__cause__, None
    return cause


def _arithmetic_exception(error: polyexpr.Error, template: str) -> Exception:
    if error.kind == "type":
        return TypeError(str(error))
    if error.kind == "value" and "division by zero" in error.message:
        return ZeroDivisionError(str(error))
    if error.kind == "syntax" and "only one operator" in error.message:
        return ValueError(f"Chained arithmetic not supported: {template}\n{error}")
    return ValueError(f"Invalid expression: {template}\n{error}")


# `resolve_node_variables` needs no replacement: all that it evaluates goes through `resolve_template`.
_PATCH = Patch(
    "yamlgraph",
    {
        "yamlgraph.utils.conditions": {"evaluate_condition": _evaluate_condition},
        "yamlgraph.utils.expressions": {
            "resolve_template": _resolve_template,
            "resolve_state_expression": _resolve_state_expression,
            "resolve_state_path": _resolve_state_path,
        },
    },
)
