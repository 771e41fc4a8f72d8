"""The adapter for YAMLGraph, against the original."""

import enum
import sys
from datetime import datetime
from pathlib import PurePosixPath

import pydantic
import pytest
import yamlgraph
from yamlgraph import routing
from yamlgraph.utils import conditions, expressions

from polyexpr.adapters import yamlgraph as adapter

GRAPH = f"""
version: "1.0"
name: revise
state: {{draft: any, critique: any, rounds: int, history: list, label: str, note: any, result: any}}
tools:
  review: {{type: python, module: {__name__}, function: review}}
  measure: {{type: python, module: {__name__}, function: measure}}
nodes:
  review: {{type: python, tool: review, state_key: critique}}
  record:
    type: passthrough
    output:
      rounds: "{{state.rounds + 1}}"
      history: "{{state.history + [state.critique]}}"
      label: "round {{state.rounds}} of {{state.draft.title}}"
  finish: {{type: passthrough, output: {{result: "{{state.draft}}"}}}}
  fan_out:
    type: map
    over: "{{state.critique.notes}}"
    as: note
    node: {{type: python, tool: measure, state_key: result}}
    collect: lengths
edges:
  - {{from: START, to: review}}
  - {{from: review, to: record}}
  - {{from: record, to: review, condition: "critique.score < 0.8 and rounds < 5"}}
  - {{from: record, to: finish, condition: "critique.score >= 0.8 or rounds >= 5"}}
  - {{from: finish, to: fan_out}}
  - {{from: fan_out, to: END}}
"""


class Draft(pydantic.BaseModel):
    title: str


class Critique(pydantic.BaseModel):
    score: float
    notes: list[str] = []


class Color(str, enum.Enum):
    RED = "red"


class Client:
    region = "eu"

    @property
    def broken(self):
        raise OSError("offline")


def review(state):
    return {"critique": Critique(score=0.3 * (state["rounds"] + 1), notes=["short", "much longer"])}


def measure(state):
    return len(state["note"])


STATE = {
    "n": 4,
    "s": "a",
    "log": [Color.RED, Critique(score=0.1)],
    "critique": Critique(score=0.5),
    "color": Color.RED,
    "client": Client(),
    "dir": PurePosixPath("/data"),
    "headers": {"content-type": "text"},
    "started_at": datetime(2026, 3, 1),
    "_private": 1,
    "nothing": None,
}


@pytest.fixture(autouse=True)
def uninstalled():
    yield
    adapter.uninstall()


def outcome(name, source):
    try:
        return repr(getattr(conditions if name == "evaluate_condition" else expressions, name)(source, STATE))
    except Exception as error:
        return type(error)


CALLS = {
    "evaluate_condition": [
        "critique.score < 0.8 and n == 4",
        "color == red",
        "client.region == 'eu'",
        "started_at != null",
        "gone.x > 1",
        "client.broken == 1",
        "n",
    ],
    "resolve_template": [
        *("{state.color}", "{state.started_at}", "{state.client}", "{state.gone.x}", "{name}", 7),
        *("{state.log + state.color}", "{state.log + [state.critique]}", "{state.log + ['x']}"),
        *("{state.n / 0}", "{state.s - 1}", "{state.n + state.n + 1}", "{state.client.broken}"),
        *("in {state.dir}: {state.critique} {state.color} {state.gone}", "{state.dir}/x"),
    ],
    "resolve_state_expression": ["{state.log}", "{critique.score}", "{nothing}", "{state.gone}", "{state.n + 1}", "n"],
    "resolve_state_path": ["critique.score", "headers.content-type", "n.a-b", "gone.x", "", "_private", "state.n"],
    "resolve_node_variables": [{"a": "{state.critique}", "b": 1}, None],
}


@pytest.mark.parametrize(("name", "source"), [(name, source) for name in CALLS for source in CALLS[name]])
def test_the_adapter_gives_and_raises_what_the_original_does(name, source):
    expected = outcome(name, source)
    adapter.install()
    assert outcome(name, source) == expected


def test_where_the_adapter_differs():
    adapter.install()
    assert expressions.resolve_template("{state.client.__class__}", STATE) is None
    assert expressions.resolve_template("{state.dir}/{state.n}", STATE) == "/data/4"
    with pytest.raises(ValueError, match="Invalid condition expression"):
        conditions.evaluate_condition("n > 1 + 1", STATE)


def test_it_can_be_undone():
    def bound():
        modules = (module for name, module in sys.modules.items() if name.startswith("yamlgraph"))
        return [value for module in modules for name, value in vars(module).items() if name in CALLS]

    originals = bound()
    adapter.install()
    adapter.install()
    assert routing.evaluate_condition.__module__ == adapter.__name__
    assert {function.__name__ for function in bound() if function in originals} == {"resolve_node_variables"}
    adapter.uninstall()
    assert bound() == originals


def test_a_graph_runs_alike_with_and_without_it(tmp_path):
    (tmp_path / "graph.yaml").write_text(GRAPH)
    draft = Draft(title="Tides")

    def run():
        graph = yamlgraph.load_and_compile(tmp_path / "graph.yaml").compile()
        state = graph.invoke({"draft": draft, "rounds": 0, "history": []})
        return {key: state[key] for key in ("rounds", "history", "label", "result", "lengths")}

    expected = run()
    adapter.install()
    state = run()
    assert state == expected
    assert (state["rounds"], state["label"], len(state["lengths"])) == (3, "round 2 of Tides", 2)
    assert [type(critique) for critique in state["history"]] == [Critique] * 3
    assert state["result"] is draft
