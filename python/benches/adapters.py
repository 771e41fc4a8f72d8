"""Times a YAMLGraph condition and an Invariant parameter, in the originals and through the adapters."""

import importlib
import timeit
from collections.abc import Callable
from types import ModuleType

from polyexpr.adapters import invariant, yamlgraph

ROUNDS = 60
BATCH_SECONDS = 0.002

STATE = {"status": "review", "critique": {"score": 0.72}, "attempts": 2, "max_attempts": 5}
DEPENDENCIES = {"order": {"price": "19.99", "quantity": 12}, "width": 72}


def compare(source: str, adapter: ModuleType, call: Callable[[], object]) -> None:
    """Prints the best batch of `call` without the adapter and with it. The two take turns."""
    best, answers = [float("inf")] * 2, []
    for _ in range(ROUNDS):
        for side, switch in enumerate([adapter.uninstall, adapter.install]):
            switch()
            answers.append(call())
            count = max(3, int(BATCH_SECONDS / best[side]))
            best[side] = min(best[side], timeit.timeit(call, number=count) / count)
    if any(answer != answers[0] for answer in answers):
        raise AssertionError(f"the answers differ for {source}")
    print(f"| `{source}` | {best[0] * 1e6:.1f} | {best[1] * 1e6:.2f} | {best[0] / best[1]:.0f} |")


def time_condition(source: str) -> None:
    """Calls the function that YAMLGraph's router calls."""
    routing = importlib.import_module("yamlgraph.routing")
    compare(source, yamlgraph, lambda: routing.evaluate_condition(source, STATE))


def time_parameter(source: str) -> None:
    """Calls the function that Invariant's executor calls."""
    executor = importlib.import_module("invariant.executor")
    params = {"value": importlib.import_module("invariant").cel(source)}
    compare(source, invariant, lambda: executor.resolve_params(params, DEPENDENCIES))


if __name__ == "__main__":
    print("| source | original, µs | adapter, µs | times as fast |\n| --- | ---: | ---: | ---: |")
    time_condition("attempts < 3")
    time_condition("critique.score < 0.8")
    time_condition("status == 'done' or critique.score < 0.8 and attempts < max_attempts")
    time_parameter("width * 2")
    time_parameter("decimal(order.price) * order.quantity")
