"""The adapter for Invariant, against the original."""

from decimal import Decimal

import pytest
from invariant import Executor, Node, OpRegistry, cel, executor, expressions, ref
from invariant.hashing import hash_manifest
from invariant.ops import poly, stdlib
from invariant.store.memory import MemoryStore
from invariant.types import Polynomial

from polyexpr.adapters import invariant as adapter

DEPENDENCIES = {
    "p": Polynomial((1, 2)),
    "n": 7,
    "d": Decimal("1.50"),
    "box": {"value": 3},
    "pair": (1, (2, 3)),
    "on": True,
}


@pytest.fixture(autouse=True)
def uninstalled():
    yield
    adapter.uninstall()


def resolve(value):
    return executor.resolve_params({"v": value}, DEPENDENCIES)


@pytest.mark.parametrize(
    "value",
    [
        ref("p"),
        cel("n / 2"),
        cel("d * 2"),
        cel("p.coefficients[1] + size(pair)"),
        cel("[p, pair]"),
        cel("max(box, 2)"),
        "${p}",
        "${pair}",
        "${box}",
        "${n}px of ${d}",
        "${n",
        {"$ref": "n", "deep": [cel("n"), ("${n}", Decimal(1))]},
    ],
    ids=str,
)
def test_the_manifest_and_its_key_are_the_originals(value):
    expected = resolve(value)
    adapter.install()
    assert resolve(value) == expected
    assert hash_manifest(resolve(value)) == hash_manifest(expected)


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (ref("gone"), "undeclared dependency"),
        (cel("1 +"), "Failed to parse CEL expression"),
        ("${gone}", "Failed to evaluate CEL expression"),
        (cel("1.5"), "returned a float"),
    ],
)
def test_errors_are_the_originals(value, words):
    for switch in (adapter.uninstall, adapter.install):
        switch()
        with pytest.raises(ValueError, match=words):
            resolve(value)


@pytest.mark.parametrize(
    ("value", "theirs", "ours"),
    [("${on}", 1, True), ("on=${on}", "on=1", "on=True"), (cel("decimal(100) / decimal('0.5')"), "2.0E+2", "200")],
)
def test_the_cache_keys_that_the_manual_says_change(value, theirs, ours):
    original = resolve(value)
    adapter.install()
    assert (str(original["v"]), str(resolve(value)["v"])) == (str(theirs), str(ours))
    assert hash_manifest(resolve(value)) != hash_manifest(original)


def test_it_can_be_undone():
    original = expressions.resolve_params
    adapter.install()
    assert executor.resolve_params is expressions.resolve_params is not original
    adapter.uninstall()
    assert executor.resolve_params is expressions.resolve_params is original


def test_a_graph_runs_alike_with_and_without_it_and_shares_its_cache():
    registry, store = OpRegistry(), MemoryStore(cache="unbounded")
    registry.clear()
    registry.register_package("poly", poly)
    registry.register_package("stdlib", stdlib)
    graph = {
        "p": Node("poly:from_coefficients", {"coefficients": [1, cel("x * 2"), "${x}"]}, ["x"]),
        "square": Node("poly:multiply", {"a": ref("p"), "b": ref("p")}, ["p"]),
        "at": Node("poly:evaluate", {"poly": ref("square"), "x": cel("min(p.coefficients[1], 5)")}, ["square", "p"]),
        "label": Node("stdlib:identity", {"value": "${at} or ${decimal(at) * decimal('0.50')}"}, ["at"]),
    }

    def run():
        return Executor(registry=registry, store=store).execute(graph, ["label"], context={"x": 3})

    assert run() == {"label": "11236 or 5618.00"}
    misses = store.stats.misses
    adapter.install()
    assert run() == {"label": "11236 or 5618.00"}
    assert store.stats.misses == misses > 0
