from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import datetime
from types import EllipsisType
from typing import Any, Literal, TypeAlias, TypedDict, final, type_check_only

from typing_extensions import Self, Unpack

from polyexpr._errors import Error

__all__ = ["DIALECTS", "Engine", "Program", "__version__", "run_command"]

__version__: str
DIALECTS: tuple[str, ...]

_Attributes: TypeAlias = Literal["fields", "public"]
_Schema: TypeAlias = Mapping[str, object] | bool

@type_check_only
class _Options(TypedDict, total=False):
    attributes: _Attributes | None
    batch: bool | None
    container: str | None
    deps: Collection[str] | None
    fragment: bool | None
    input_schema: _Schema | None
    layouts: Sequence[str] | None
    limits: Mapping[str, int] | None
    now: datetime | str | None
    operands: bool | None
    schema: _Schema | None
    schemas: Mapping[str, Mapping[str, _Schema]] | None
    time_zone: str | None
    trusted_fields: Collection[str] | None
    upstream: bool | None

@final
class Engine:
    """Compiles sources to programs, and caches them. Threads may share it."""

    def __new__(
        cls,
        *,
        functions: Mapping[str, Callable[..., object]] | None = None,
        limits: Mapping[str, int] | None = None,
        attributes: _Attributes = "fields",
        cache_bytes: int | None = None,
    ) -> Self: ...
    def compile(self, source: object, dialect: str = "cel", **options: Unpack[_Options]) -> Program:
        """Compiles `source`, or finds it in the cache."""

    def check(self, source: object, dialect: str = "cel", **options: Unpack[_Options]) -> list[Error]:
        """Every error and warning in `source`, in its order. None is raised."""

    def explain(self, source: object, data: object = None, dialect: str = "cel", **options: Unpack[_Options]) -> str:
        """Evaluates `source` once, and gives a text with the value of each sub-expression."""

@final
class Program:
    """A compiled source, made by `compile`. Threads may share it, and it pickles as its source, dialect and options."""

    def eval(self, data: object = None, *, timeout: float | None = None) -> Any:
        """The program's value for `data`. An object that is only passed on comes back as itself."""

    def test(self, data: object = None, *, timeout: float | None = None) -> bool:
        """Whether the program holds for `data`."""

    def render(self, data: object = None, *, timeout: float | None = None) -> str:
        """The text of a template, or the string that an expression gives."""

    @property
    def source(self) -> Any:
        """The source that it was compiled from."""

    @property
    def dialect(self) -> str:
        """The name of its dialect."""

    @property
    def warnings(self) -> list[Error]:
        """What is valid in the source, but probably not what its author meant."""

    @property
    def directives(self) -> dict[str, Any] | None:
        """The directives of an `htx-file` page, by name. In other dialects, `None`."""

    @property
    def responses(self) -> dict[str, str] | None:
        """The texts of the responses of an `htx-file` page, by key. In other dialects, `None`."""

    @property
    def result_type(self) -> str | None:
        """The type of the result, such as `"bool"`, if the source and the schema leave only one."""

    @property
    def reads(self) -> list[tuple[str | EllipsisType, ...]]:
        """The paths into the data that it may read, sorted. `...` stands for every element or entry."""

def run_command(arguments: list[str]) -> int:
    """Runs the command, and gives its exit status."""
