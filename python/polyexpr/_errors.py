"""The exceptions of the package."""

from collections.abc import Mapping


class Error(Exception):
    """A fault in a source or in its evaluation, or a warning. It prints with its source and a caret."""

    kind: str = ""
    """`"syntax"`, `"config"`, `"missing"`, `"type"`, `"value"` or `"limit"`."""
    message: str
    """What went wrong, in one line."""
    help: str | None = None
    """What the author can do about it."""
    text: str | None = None
    """What `span` refers to: the source or, in a structured source, the string at fault."""
    span: tuple[int, int] | None = None
    """The start and the end of the fault in `text`, in characters."""
    pointer: str | None = None
    """In a structured source, a JSON Pointer to the part at fault."""
    limit: str | None = None
    """The name of the limit that was passed."""
    is_warning: bool = False
    """Whether the source compiles in spite of it."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message


class ExprSyntaxError(Error):
    """The source does not parse, or uses a form or a function that the dialect lacks."""

    kind = "syntax"


class ExprConfigError(Error):
    """The source parses, but load-time validation refuses it or its options."""

    kind = "config"


class ExprMissingError(Error):
    """A variable, field, key or index is absent."""

    kind = "missing"


class ExprTypeError(Error):
    """An operand, an argument or the result has the wrong type."""

    kind = "type"


class ExprValueError(Error):
    """A value is unusable, as in a division by zero, or the host's own code has raised `__cause__`."""

    kind = "value"


class ExprLimitError(Error):
    """A limit was passed, or the time ran out."""

    kind = "limit"


_BY_KIND = {error.kind: error for error in Error.__subclasses__()}

# Tracebacks and pickles name them as users import them.
for _error in (Error, *_BY_KIND.values()):
    _error.__module__ = "polyexpr"


def make(kind: str, report: str, details: Mapping[str, object]) -> Error:
    """The exception for an error of the engine, which prints as `report` and has `details` as attributes."""
    error = _BY_KIND.get(kind, Error)(report)
    vars(error).update(details, kind=kind)
    return error
