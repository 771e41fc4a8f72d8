"""Bad data gives a clear exception, and no source gets past what it is given."""

import collections.abc
import dataclasses
import functools
import itertools
import sys
import weakref
from types import SimpleNamespace

import pytest

import polyexpr

SMALL = {"steps": 200_000, "memory_bytes": 4 << 20}


class Endless(collections.abc.Sequence):
    def __init__(self, make):
        self.make = make

    def __getitem__(self, index):
        return self.make(index)

    def __len__(self):
        return sys.maxsize


class Listing(collections.abc.Mapping):
    def __init__(self, keys):
        self.listed = keys

    def __getitem__(self, key):
        return 0

    def __iter__(self):
        return iter(self.listed)

    def __len__(self):
        return 1


@dataclasses.dataclass
class Faulty:
    error: BaseException

    @property
    def broken(self):
        raise self.error


def test_a_cycle_can_be_stepped_through_but_not_walked():
    cycle = {"n": 1}
    cycle["self"] = [cycle]
    assert polyexpr.compile("self[0].self[0].n").eval(cycle) == 1
    assert polyexpr.compile("self[0]").eval(cycle) is cycle
    assert "list(...)" in polyexpr.explain("self", cycle)
    for dialect, source in [("cel", "self == self"), ("invariant", "is ${self}")]:
        with pytest.raises(polyexpr.ExprLimitError, match="data_depth"):
            polyexpr.compile(source, dialect).eval(cycle)


@pytest.mark.parametrize("source", ["x.all(e, true)", "x == x", "null in x", "x + [1]"])
@pytest.mark.parametrize("make", [int, str, lambda n: {"n": n}])
def test_an_endless_sequence_meets_a_limit(source, make):
    with pytest.raises(polyexpr.ExprLimitError):
        polyexpr.compile(source, limits=SMALL).eval({"x": Endless(make)})


def test_what_a_sequence_makes_counts_as_memory():
    program = polyexpr.compile("x.all(e, true)", limits={"memory_bytes": 4 << 20})
    with pytest.raises(polyexpr.ExprLimitError, match="memory_bytes"):
        program.eval({"x": Endless(lambda n: str(n) * 10_000)})
    assert program.test({"x": ["x" * 10_000] * 1_000})


def test_endless_or_failing_keys_end_the_evaluation():
    program = polyexpr.compile("m.all(k, true) || true", limits=SMALL)
    with pytest.raises(polyexpr.ExprLimitError):
        program.eval({"m": Listing(itertools.count())})
    with pytest.raises(polyexpr.ExprValueError, match="listing the keys") as raised:
        program.eval({"m": Listing(1 // n for n in (1, 0))})
    assert isinstance(raised.value.__cause__, ZeroDivisionError)
    assert program.test({"m": {}})


@pytest.mark.parametrize("change", [list.clear, list.pop, lambda items: items.append(0)])
def test_a_list_that_changes_in_mid_loop_is_an_error(change):
    items = [{"n": str(n) * 50} for n in range(5)]
    program = polyexpr.Engine(functions={"change": lambda: change(items)}).compile("l.map(e, [change(), e.n])")
    with pytest.raises(polyexpr.ExprValueError, match="a list changed size"):
        program.eval({"l": items})


def test_what_was_read_outlives_the_data():
    data = {"m": {"text": "".join(["long "] * 100)}}
    program = polyexpr.Engine(functions={"clear": data.clear}).compile("[m.text, clear()][0]")
    assert program.eval(data) == "long " * 100


@pytest.mark.parametrize("attributes", ["fields", "public"])
@pytest.mark.parametrize("error", [OSError("no disk"), AttributeError("no such thing"), KeyError("k")])
def test_a_property_that_raises_is_the_cause(error, attributes):
    with pytest.raises(polyexpr.ExprValueError, match=type(error).__name__) as raised:
        polyexpr.compile("x.broken", attributes=attributes).eval({"x": Faulty(error)})
    assert raised.value.__cause__ is error
    assert raised.value.span == (2, 8)


@pytest.mark.parametrize("error", [KeyboardInterrupt(), SystemExit(3)])
def test_no_operator_absorbs_a_request_to_stop(error):
    with pytest.raises(type(error)):
        polyexpr.compile("x.broken || true").eval({"x": Faulty(error)})


def test_an_object_that_cannot_be_compared_or_printed_is_an_error(capfd):
    class Touchy:
        def __eq__(self, other):
            raise OSError("no")

        def __str__(self):
            raise OSError("no")

    for source in ["x == x", "string(x)"]:
        with pytest.raises(polyexpr.ExprValueError) as raised:
            polyexpr.compile(source).eval({"x": Touchy()})
        assert isinstance(raised.value.__cause__, OSError)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(("source", "value"), [("x", "a\ud800"), ("x.map(k, k)", {"\ud800": 1}), ("x[0]", ["\udfff"])])
def test_a_lone_surrogate_is_an_error(source, value):
    with pytest.raises(polyexpr.ExprValueError, match="surrogates not allowed") as raised:
        polyexpr.compile(source).eval({"x": value})
    assert isinstance(raised.value.__cause__, UnicodeEncodeError)


def sealed_objects():
    async def coroutine():
        pass

    async def stream():
        yield

    class Proxy:
        __class__ = type(sys)

        def __getattr__(self, name):
            return getattr(sys, name)

    started = coroutine()
    started.close()
    try:
        raise ValueError
    except ValueError as error:
        traceback = error.__traceback__
    cached = functools.cache(lambda: None)
    cached.secret = coroutine.secret = 1
    return [
        (sys, "modules"),
        (weakref.proxy(sys), "modules"),
        (Proxy(), "modules"),
        (polyexpr.ExprTypeError, "kind"),
        (coroutine, "secret"),
        (cached, "secret"),
        (functools.partial(print, 1), "args"),
        ((n for n in ()), "gi_code"),
        (started, "cr_code"),
        (stream(), "ag_code"),
        (traceback, "tb_frame"),
        (traceback.tb_frame, "f_globals"),
        (coroutine.__code__, "co_consts"),
    ]


@pytest.mark.parametrize("attributes", ["fields", "public"])
def test_no_source_looks_inside_the_interpreter(attributes):
    for target, name in sealed_objects():
        assert hasattr(target, name)
        program = polyexpr.compile(f"{{state.holder.x.{name}}}", "yamlgraph-value", attributes=attributes)
        assert program.eval({"holder": SimpleNamespace(x=target)}) is None, name


@pytest.mark.parametrize("attributes", ["fields", "public"])
@pytest.mark.parametrize("name", ["_token", "__class__", "__dict__", "delete", "model_dump"])
def test_no_source_reaches_a_private_name_or_a_method(name, attributes):
    class Account:
        _token = "secret"

        def delete(self):
            raise AssertionError("a method was called")

    for target in [Account(), dataclasses.dataclass(Account)(), SimpleNamespace(_token="secret")]:
        for source in [f"x.{name}", "x[name]", f"x.{name}()", "x.filter(k, k == name)[0]"]:
            with pytest.raises(polyexpr.Error) as raised:
                polyexpr.compile(source, attributes=attributes).eval({"x": target, "name": name})
            assert raised.value.__cause__ is None
            assert "secret" not in str(raised.value)


def test_a_method_does_not_print_the_object_that_it_is_bound_to():
    assert polyexpr.compile("string(x)").eval({"x": {"_token": "secret"}.get}) == "<builtin_function_or_method>"


def test_a_long_string_that_is_read_often_is_not_copied_each_time():
    data = {"l": [0] * 20_000, "m": {"long": "x" * 10_000_000}, "octets": bytearray(b"a")}
    assert polyexpr.compile("l.all(e, has(m.long)) ? octets : null").eval(data) is data["octets"]
