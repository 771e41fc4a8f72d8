"""Guards what has been released. Add to this file; change nothing in it."""

import inspect
import pickle
from pathlib import Path

import pytest

import polyexpr
from polyexpr import adapters

KINDS = {
    "syntax": (polyexpr.ExprSyntaxError, "1 +", {}),
    "config": (polyexpr.ExprConfigError, "1", {"time_zone": "Nowhere"}),
    "missing": (polyexpr.ExprMissingError, "x", {}),
    "type": (polyexpr.ExprTypeError, "1 + 'a'", {}),
    "value": (polyexpr.ExprValueError, "1 / 0", {}),
    "limit": (polyexpr.ExprLimitError, "1 + 1", {"limits": {"source_bytes": 2}}),
}


def public(thing):
    return {name for name in dir(thing) if not name.startswith("_")}


def test_names():
    errors = {error.__name__ for error, _, _ in KINDS.values()}
    others = {"DIALECTS", "Engine", "Error", "Program", "__version__", "check", "compile", "explain"}
    assert set(polyexpr.__all__) >= errors | others
    assert public(polyexpr.Engine) >= {"check", "compile", "explain"}
    assert public(polyexpr.Program) >= {
        "dialect",
        "eval",
        "reads",
        "render",
        "result_type",
        "source",
        "test",
        "warnings",
    }
    assert {"cel", "htx-page", "invariant", "maverick", "yamlgraph-condition", "agent-path"} <= set(polyexpr.DIALECTS)
    for adapter in (adapters.yamlgraph, adapters.invariant):
        assert adapter.__all__ == ["install", "uninstall"]


def test_signatures():
    program = polyexpr.compile("1")
    for function, signature in [
        (polyexpr.Engine, "(*, functions=None, limits=None, attributes='fields', cache_bytes=None)"),
        (polyexpr.compile, "(source, dialect='cel', **options)"),
        (polyexpr.check, "(source, dialect='cel', **options)"),
        (polyexpr.explain, "(source, data=None, dialect='cel', **options)"),
        (program.eval, "(data=None, *, timeout=None)"),
        (program.test, "(data=None, *, timeout=None)"),
        (program.render, "(data=None, *, timeout=None)"),
    ]:
        assert str(inspect.signature(function)) == signature
        assert function.__doc__


def test_options():
    options = {
        "attributes": "public",
        "batch": True,
        "container": "a.b",
        "deps": ["x"],
        "input_schema": {},
        "limits": {"steps": 100},
        "now": "2026-03-01T09:30:00Z",
        "schema": {},
        "schemas": {},
        "time_zone": "Europe/Lisbon",
        "trusted_fields": ["body"],
        "upstream": True,
    }
    assert polyexpr.compile("x", dialect="cel", **options).eval({"a.b.x": 1}) == 1


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_error_has_its_class(kind):
    error, source, options = KINDS[kind]
    with pytest.raises(error) as raised:
        polyexpr.compile(source, **options).eval()
    assert isinstance(raised.value, polyexpr.Error)
    assert raised.value.kind == error.kind == kind
    assert public(raised.value) >= {"help", "is_warning", "kind", "limit", "message", "pointer", "span", "text"}


def test_a_pickle_of_format_1_loads():
    program = pickle.loads(Path(__file__).with_name("program-1.pickle").read_bytes())
    assert (program.source, program.dialect) == ({"half": "${magnitude(n) / 2}", "all": "${l.map(x, x)}"}, "invariant")
    assert program.eval({"n": -9, "l": [1, 2]}) == {"half": 4, "all": [1, 2]}
    with pytest.raises(polyexpr.ExprLimitError, match="`iterations` is 2"):
        program.eval({"n": 0, "l": [1, 2, 3]})


def test_names_for_whole_pages_and_operands():
    page = polyexpr.compile("a", dialect="htx-file", layouts=["(__content__)"], fragment=True, operands=True)
    assert (page.render(), page.directives, page.responses) == ("(a)", {}, {})
