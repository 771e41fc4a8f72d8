"""A fast, bounded engine for user-written expressions and templates.

>>> import polyexpr
>>> rule = polyexpr.compile("user.age >= 18", dialect="cel")
>>> rule.test({"user": {"age": 36}})
True

`compile`, `check` and `explain` are those of an `Engine` with the default limits and no functions.
"""

from typing import Any as _Any

from polyexpr._errors import (
    Error,
    ExprConfigError,
    ExprLimitError,
    ExprMissingError,
    ExprSyntaxError,
    ExprTypeError,
    ExprValueError,
)
from polyexpr._errors import make as _make_error
from polyexpr._native import DIALECTS, Engine, Program, __version__

__all__ = [
    "DIALECTS",
    "Engine",
    "Error",
    "ExprConfigError",
    "ExprLimitError",
    "ExprMissingError",
    "ExprSyntaxError",
    "ExprTypeError",
    "ExprValueError",
    "Program",
    "__version__",
    "check",
    "compile",
    "explain",
]

_ENGINE = Engine()

compile = _ENGINE.compile
check = _ENGINE.check
explain = _ENGINE.explain


def _restore(version: int, *state: _Any) -> Program:
    """Compiles a pickled program again. Pickles name this function, so it must stay here and read every version."""
    if version != 1:
        message = f"the program was pickled in format {version!r}, which polyexpr {__version__} cannot read"
        raise _make_error("config", message, {})
    source, dialect, options, functions = state
    engine = Engine(functions=functions) if functions else _ENGINE
    return engine.compile(source, dialect, **options)
