"""What each kind of Python object is to a program, and what comes back."""

import collections
import dataclasses
import enum
import functools
import uuid
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from types import MappingProxyType, SimpleNamespace
from typing import NamedTuple

import attrs
import numpy
import pydantic
import pytest

import polyexpr


def run(source, **data):
    return polyexpr.compile(source).eval(data)


class Color(enum.Enum):
    RED = "red"


class Level(enum.IntEnum):
    HIGH = 3


class Markup(str):
    pass


class Greets:
    __slots__ = ()

    @property
    def greeting(self):
        return f"hi {self.name}"

    def delete(self):
        raise AssertionError("a method was called")


@dataclasses.dataclass
class Dataclass(Greets):
    name: str
    _token: str = "secret"


@attrs.define
class Attrs(Greets):
    name: str


class Model(pydantic.BaseModel, Greets):
    name: str


class Tuple(NamedTuple):
    name: str
    greeting = Greets.greeting


class Plain(Greets):
    def __init__(self, name):
        self.name = name
        self._token = "secret"
        self.callback = print


RECORDS = [
    Dataclass("Ada"),
    Attrs("Ada"),
    Model(name="Ada"),
    Tuple("Ada"),
    SimpleNamespace(name="Ada", greeting="hi Ada"),
]
NOON = datetime(2026, 3, 1, 12, 0, 0, 250, timezone(timedelta(hours=2)))

SCALARS = [
    (None, "null"),
    (True, "true"),
    (-(2**63), "-9223372036854775808"),
    (2**64 - 1, "18446744073709551615u"),
    (1.5, "1.5"),
    ("é\0 and more", "'é\\x00 and more'"),
    (b"\xff", "b'\\xff'"),
    (bytearray(b"a"), "b'a'"),
    (NOON, "timestamp('2026-03-01T10:00:00.00025Z')"),
    (timedelta(days=-100_000, microseconds=1), "duration('-8639999999.999999s')"),
    (Color.RED, "'red'"),
    (Level.HIGH, "3"),
    (Markup("<b>"), "'<b>'"),
    (collections.UserString("a"), "'a'"),
    (numpy.int32(7), "7"),
    (numpy.float64(0.5), "0.5"),
]
UNUSABLE = [
    (2**64, "an int beyond 64 bits"),
    (-(2**63) - 1, "an int beyond 64 bits"),
    (Decimal("1e40"), "a Decimal that is not finite or not within 28 digits"),
    (Decimal("1e-40"), "a Decimal"),
    (Decimal("NaN"), "a Decimal"),
    (datetime(2026, 3, 1), "a naive datetime"),
    (datetime.min.replace(tzinfo=timezone(timedelta(hours=1))), "a datetime beyond"),
    (timedelta.max, "a timedelta beyond"),
    ({1}, "an instance of `set`"),
]


@pytest.mark.parametrize(("value", "literal"), SCALARS)
def test_a_scalar_is_read_by_value(value, literal):
    assert run(f"x == {literal} && type(x) == type({literal})", x=value) is True


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("[1, 2u, 0.5, 'a', b'a', null, true]", [1, 2, 0.5, "a", b"a", None, True]),
        ("{1: [], 'a': {}}", {1: [], "a": {}}),
        ("timestamp('1969-12-31T23:59:59.9999999Z')", datetime(1969, 12, 31, 23, 59, 59, 999_999, timezone.utc)),
        ("timestamp('0001-01-01T00:00:00Z')", datetime.min.replace(tzinfo=timezone.utc)),
        ("duration('-1.5s')", timedelta(seconds=-1.5)),
        ("[optional.of(1), optional.none(), type(1)]", [1, None, "int"]),
    ],
)
def test_a_result_is_a_python_object(source, expected):
    assert repr(run(source)) == repr(expected)


def test_a_decimal_keeps_its_scale():
    assert repr(polyexpr.compile("x * 2", "invariant-cel").eval({"x": Decimal("1.50")})) == "Decimal('3.00')"


def test_a_result_never_loses_a_key():
    with pytest.raises(polyexpr.ExprValueError, match="one key in a dict"):
        run("{1: 'a', true: 'b'}")


OBJECTS = [*RECORDS, {"a": 1}, [1], (1,), range(3), Plain("Ada"), print, Color.RED, Level.HIGH, NOON, Decimal("1.50")]


@pytest.mark.parametrize("value", OBJECTS + [value for value, _ in UNUSABLE], ids=lambda value: type(value).__name__)
def test_what_is_only_passed_on_comes_back_as_itself(value):
    assert run("x", x=value) is value
    assert run("go ? m.x : 'none'", go=True, m={"x": value}) is value
    assert run("{'k': [0, x]}", x=value)["k"][1] is value
    assert run("(l + [0]).filter(e, e != 0)", l=[value])[0] is value
    appended = polyexpr.compile("{state.log + {'k': state.x}}", "yamlgraph-value").eval({"log": [value], "x": value})
    assert appended[0] is appended[1]["k"] is value


@pytest.mark.parametrize("value", [value for value, _ in SCALARS], ids=lambda value: type(value).__name__)
def test_a_scalar_alone_comes_back_as_itself(value):
    assert run("m.x", m={"x": value}) is value


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("string(color)", "red"),
        ("color + ''", "red"),
        ("color == 'red' ? 'red' : 'other'", "red"),
        ("[color.lowerAscii()]", ["red"]),
        ("color != '' ? word : color", "red"),
        ("level * 1", 3),
        ("level > 0 ? size(word) : 0", 3),
    ],
)
def test_what_only_equals_an_enum_is_not_taken_for_it(source, expected):
    assert repr(run(source, color=Color.RED, level=Level.HIGH, word="red")) == repr(expected)


@pytest.mark.parametrize(("value", "reason"), UNUSABLE, ids=lambda value: type(value).__name__)
def test_computing_with_what_does_not_fit_says_why(value, reason):
    for dialect, source in [("cel", "x + 1"), ("cel", "x > 1"), ("yamlgraph-condition", "x > 1")]:
        with pytest.raises(polyexpr.ExprTypeError) as raised:
            polyexpr.compile(source, dialect).eval({"x": value})
        assert reason in raised.value.message
        assert reason in str(raised.value)


def test_an_opaque_object_compares_and_prints():
    one, twin = uuid.UUID(int=1), uuid.UUID(int=1)
    assert run("[a == b, a == c, string(a), type(a)]", a=one, b=twin, c=object()) == [
        True,
        False,
        str(one),
        "python.uuid.UUID",
    ]
    assert run("type(x) == int", x=2**70) is False


@pytest.mark.parametrize("attributes", ["fields", "public"])
@pytest.mark.parametrize("record", RECORDS, ids=lambda record: type(record).__name__)
def test_a_record_is_a_map_of_its_fields_and_properties(record, attributes):
    source = "x == {'name': 'Ada', 'greeting': 'hi Ada'} && size(x) == 2 && !has(x.delete) && !has(x._token)"
    assert polyexpr.compile(source, attributes=attributes).test({"x": record})
    assert polyexpr.compile("greeting", attributes=attributes).eval(record) == "hi Ada"


def test_a_model_has_its_extra_and_computed_fields():
    class Open(pydantic.BaseModel, extra="allow"):
        @pydantic.computed_field
        def double(self) -> int:
            return self.n * 2

    assert run("x == {'n': 2, 'double': 4}", x=Open(n=2, _hidden=1))


def test_another_object_is_read_only_with_public_attributes():
    data = {"x": Plain("Ada")}
    with pytest.raises(polyexpr.ExprTypeError, match="Plain"):
        polyexpr.compile("x.name").eval(data)
    source = "x == {'name': 'Ada', 'greeting': 'hi Ada'} && !has(x.callback)"
    assert polyexpr.compile(source, attributes="public").test(data)
    assert polyexpr.Engine(attributes="public").compile(source).test(data)


def test_other_mappings_and_sequences_are_read():
    ordered = collections.OrderedDict(a=1, b=2)
    ordered.move_to_end("a")
    assert run("m.map(k, k)", m=ordered) == ["b", "a"]
    assert run("m.a + size(m)", m=MappingProxyType({"a": 1})) == 2
    assert run("q[1] + r[999999999999] + size(q)", q=collections.deque([1, 2]), r=range(10**12)) == 10**12 + 3


def test_keys_keep_their_types():
    assert run("[m[1], true in m, m[false], 0 in m, m[7]]", m={1: "a", False: "b", 7: "c"}) == [
        "a",
        False,
        "b",
        False,
        "c",
    ]
    assert polyexpr.compile("a.b + _c").eval({"a.b": 1, "a": {"b": 10}, "_c": 2}) == 3


def test_names_that_look_alike_are_told_apart():
    data = {f"the same start {n:04} and the same end": n for n in range(300)} | {f"k{n}": n for n in range(2000)}
    assert run("names.map(name, m[name])", names=list(data) * 2, m=data) == list(data.values()) * 2


def test_reading_changes_nothing():
    @dataclasses.dataclass
    class Lazy:
        @functools.cached_property
        def total(self):
            return 3

    counts, lazy = collections.defaultdict(list, a=[1]), Lazy()
    for mapping in (counts, MappingProxyType(counts), collections.ChainMap(counts, {"z": 0})):
        assert run("!has(m.b) && !('c' in m) && !(1 in m) && m.a == [1] && m.?z.orValue(0) == 0", m=mapping)
    assert polyexpr.compile("a.b.c == 1", "yamlgraph-condition").test(counts) is False
    assert polyexpr.compile("has(x.y) || true").test(counts)
    assert run("x.total", x=lazy) == 3
    assert (counts, vars(lazy)) == ({"a": [1]}, {})


def test_only_what_is_reached_is_read():
    seen = []

    class Watched(dict):
        def __getitem__(self, key):
            seen.append(key)
            return super().__getitem__(key)

    assert run("m.a == 1 || m.b == 2", m=Watched(a=1, b=2, c=3), unread="\ud800")
    assert seen == ["a"]
