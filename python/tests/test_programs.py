"""Compiling, options, errors, JSON text and pickles."""

import copy
import doctest
import pickle
import re
from datetime import datetime, timezone
from pathlib import Path
from types import SimpleNamespace

import pytest

import polyexpr


def test_the_examples_of_the_manual_and_of_the_docstrings_hold():
    manual = "".join((Path(__file__).parents[2] / page).read_text("utf-8") for page in ["README.md", "docs/python.md"])
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", manual, re.DOTALL))
    test = doctest.DocTestParser().get_doctest(examples, {}, "python.md", None, 0)
    for results in (doctest.DocTestRunner().run(test), doctest.testmod(polyexpr)):
        assert results.attempted
        assert not results.failed


def test_an_error_prints_with_its_source_and_counts_characters():
    with pytest.raises(polyexpr.ExprMissingError) as raised:
        polyexpr.compile("'é🙂' + nmae").eval({"name": "x"})
    error = raised.value
    assert error.text[slice(*error.span)] == "nmae"
    assert error.message == "unknown variable `nmae`"
    assert "`name`" in error.help
    assert re.search(r"\+ nmae\n.*\^\^\^\^", str(error))
    twin = pickle.loads(pickle.dumps(error))
    assert (type(twin), str(twin), vars(twin)) == (type(error), str(error), vars(error))


def test_an_error_in_a_structure_has_a_pointer():
    with pytest.raises(polyexpr.ExprSyntaxError) as raised:
        polyexpr.compile({"layers": [1, "${1 +}"]}, "invariant")
    assert (raised.value.pointer, raised.value.text) == ("/layers/1", "${1 +}")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dialect": "cell"}, "did you mean `cel`"),
        ({"upstrem": True}, "unknown option `upstrem`"),
        ({"upstrem": None}, "unknown option `upstrem`"),
        ({"upstream": 1}, "`upstream` must be True or False"),
        ({"deps": "ab"}, "`deps` must be a list of strings"),
        ({"limits": {"step": 1}}, "did you mean `steps`"),
        ({"limits": {"steps": -1}}, "`steps` must be an int"),
        ({"attributes": "all"}, "`attributes` must be"),
        ({"now": datetime(2026, 1, 1)}, "naive datetime"),
        ({"schema": {"type": str}}, "`schema` must be plain data, not an instance of `type`"),
        ({"schema": {(1, 2): 3}}, "a map key must be"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(polyexpr.ExprConfigError, match=message):
        polyexpr.compile("1", **options)


@pytest.mark.parametrize(
    "settings", [{"functions": [len]}, {"functions": {"f": 1}}, {"functions": {1: len}}, {"cache_bytes": -1}]
)
def test_a_bad_engine_is_refused(settings):
    with pytest.raises(polyexpr.ExprConfigError):
        polyexpr.Engine(**settings)


def test_a_bad_source_is_refused():
    cycle, wide = [], ["x" * 10_000]
    cycle.append(cycle)
    for _ in range(60):
        wide = [wide, wide]
    for source, message in [(cycle, "holds itself"), (wide, "too large"), ("\ud800", "surrogates")]:
        with pytest.raises(polyexpr.Error, match=message):
            polyexpr.compile(source, "invariant")


def test_the_cache_tells_sources_and_options_apart():
    engine, source = polyexpr.Engine(), {"n": "${7 / 2}"}
    program = engine.compile(source, "invariant", upstream=True)
    with pytest.raises(polyexpr.ExprValueError):
        engine.compile(source, "invariant").eval()
    source["n"] = 1
    assert (program.source, program.eval()) == ({"n": "${7 / 2}"}, {"n": 3})
    assert engine.compile(source, "invariant", upstream=True).eval() == {"n": 1}
    assert polyexpr.Engine(cache_bytes=0).compile("1 + 1").eval() == 2


def test_names_may_be_any_collection():
    assert polyexpr.compile("a", "invariant-cel", deps={"a": 0}.keys()).eval({"a": 1}) == 1
    with pytest.raises(polyexpr.ExprConfigError):
        polyexpr.compile("b", "invariant-cel", deps={"a"})


def test_check_gives_every_finding():
    schema = {"type": "object", "properties": {"age": {"type": "integer"}}}
    findings = polyexpr.check("aeg > 1 && age + 'x' == 2", schema=schema)
    assert [(finding.kind, finding.is_warning) for finding in findings] == [("missing", False), ("type", False)]
    assert polyexpr.check("age > 1", schema=schema) == []
    (warning,) = polyexpr.compile("state.n > 1", "yamlgraph-condition").warnings
    assert warning.is_warning


@pytest.mark.parametrize("data", [{"user": SimpleNamespace(age=36)}, '{"user": {"age": 36}}'])
def test_explain_shows_each_part(data):
    assert re.search(r"user.age +=> 36", polyexpr.explain("user.age >= 18", data))


def test_the_present_can_be_fixed():
    source, options = "{{ time_ago(t) }}", {"dialect": "htx", "now": datetime(2020, 1, 3, tzinfo=timezone.utc)}
    data = {"t": "2020-01-01T00:00:00Z"}
    assert polyexpr.compile(source, **options).render(data) == "2 days ago"
    assert "2 days ago" in polyexpr.explain(source, data, **options)


def test_what_is_known_without_running():
    program = polyexpr.compile("items.exists(i, i.qty > limit.max)")
    assert program.reads == [("items", ..., "qty"), ("limit", "max")]
    assert (program.result_type, program.dialect) == ("bool", "cel")
    assert repr(program) == "<polyexpr.Program cel 'items.exists(i, i.qty > limit.max)'>"
    assert polyexpr.compile("1").reads == []
    assert polyexpr.compile(None, "yamlgraph-variables").reads == [()]


@pytest.mark.parametrize("form", [bytes.decode, bytes, bytearray, memoryview])
def test_json_text_is_data(form):
    assert polyexpr.compile("a.b[1]").eval(form('{"a": {"b": [1, {"é": 2.5}]}}'.encode())) == {"é": 2.5}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ('{"a": 1, "b": [,]}', "line 1, column 16"),
        (b'{"a": "\xff"}', "UTF-8"),
        ('{"a": "\ud800"}', "surrogates"),
        ("[1]", "must be a map"),
        ([1], "must be a map"),
        (object(), "an instance of `object`"),
    ],
)
def test_bad_data_is_refused(data, message):
    with pytest.raises(polyexpr.Error, match=message):
        polyexpr.compile("a").eval(data)


def test_a_programs_limits_go_on_top_of_the_engines_also_in_a_pickle():
    engine = polyexpr.Engine(limits={"iterations": 2, "output_bytes": 20}, attributes="public")
    compiled = engine.compile("l.map(x, x)", limits={"iterations": 3})
    assert compiled.__reduce__()[1] == (
        1,
        "l.map(x, x)",
        "cel",
        {"limits": {"iterations": 3, "output_bytes": 20}, "attributes": "public"},
        {},
    )
    for program in (compiled, pickle.loads(pickle.dumps(compiled)), copy.deepcopy(compiled)):
        assert program.eval({"l": [1, 2, 3]}) == [1, 2, 3]
        for data, limit in [([1, 2, 3, 4], "iterations"), (["x" * 21], "output_bytes")]:
            with pytest.raises(polyexpr.ExprLimitError) as raised:
                program.eval({"l": data})
            assert raised.value.limit == limit


def test_a_pickle_of_a_later_format_is_refused():
    restore, (_, *state) = polyexpr.compile("1").__reduce__()
    with pytest.raises(polyexpr.ExprConfigError, match="format 2"):
        restore(2, *state, "more")


@pytest.mark.parametrize("data", [{}, "{}"])
def test_a_timeout_ends_an_evaluation(data):
    program = polyexpr.compile("true")
    assert program.test(data, timeout=3600)
    assert program.test(data, timeout=float("inf"))
    for timeout in (0, -1):
        with pytest.raises(polyexpr.ExprLimitError, match="deadline"):
            program.test(data, timeout=timeout)
    with pytest.raises(polyexpr.ExprConfigError):
        program.test(data, timeout=float("nan"))
