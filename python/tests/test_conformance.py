"""Runs the project's cases, and the shared conformance cases if they are there, on Python objects and on JSON text."""

import base64
import json
import re
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pytest

import polyexpr

ROOT = Path(__file__).parents[2]
SHARED = [file for name in ("cases", "files") for file in ROOT.parent.glob(f"shared/conformance/{name}/*.jsonl")]
FILES = sorted([*ROOT.glob("tests/cases/*.jsonl"), *SHARED])

READERS = {
    "$uint": int,
    "$double": float,
    "$decimal": Decimal,
    "$bytes": base64.b64decode,
    "$timestamp": datetime.fromisoformat,
    "$duration": lambda text: timedelta(microseconds=int(Decimal(text[:-1]) * 10**6)),
    "$type": str,
    "$optional": lambda content: untagged(content[0]) if content else None,
    "$map": lambda entries: {untagged(key): untagged(value) for key, value in entries},
}

# What data in Python cannot be: a small uint, a type, an optional, or a time with nanoseconds.
INEXPRESSIBLE = re.compile(r'\{"\$(uint": "\d{1,18}"|type"|optional"|(timestamp|duration)": "[^"]*\.\d{7})')


def untagged(value):
    if isinstance(value, list):
        return [untagged(item) for item in value]
    if not isinstance(value, dict):
        return value
    if len(value) == 1 and (tag := next(iter(value))) in READERS:
        return READERS[tag](value[tag])
    return {key: untagged(entry) for key, entry in value.items()}


def exact(value):
    """A form in which 1, 1.0 and True differ, and the order of keys does not count."""
    if isinstance(value, dict):
        return {repr(key): exact(entry) for key, entry in value.items()}
    return [exact(item) for item in value] if isinstance(value, list) else repr(value)


def has_clashing_keys(value):
    """Whether it is a map with both `true` and `1`, which no dict can be."""
    return isinstance(value, dict) and "$map" in value and len(untagged(value)) < len(value["$map"])


def fault(case, data):
    """What came out, if that is wrong."""
    options = case.get("options", {})
    if case["dialect"].startswith("invariant"):
        options = {"deps": list(case.get("data", {}))} | options
    try:
        program = polyexpr.compile(case["source"], case["dialect"], **options)
        warnings = [f"{warning.message} ({warning.help})" for warning in program.warnings]
        if "warns" in case and not (any(case["warns"] in text for text in warnings) if case["warns"] else not warnings):
            return warnings
        value = exact(program.eval(data))
    except polyexpr.Error as error:
        kinds = case.get("error", [])
        is_right = (kinds == "any" or error.kind in kinds) and case.get("message", "") in str(error)
        return None if is_right else str(error)
    return None if "value" in case and value == exact(untagged(case["value"])) else [value]


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parents[1].name}-{file.stem}")
def test_cases(file):
    faults, count = {}, 0
    for case in map(json.loads, file.read_bytes().splitlines()):
        data = case.get("data", {})
        text = json.dumps(data)
        if INEXPRESSIBLE.search(text) or has_clashing_keys(case.get("value")):
            continue
        objects = {name: untagged(value) for name, value in data.items()}
        for form in [objects, text] if objects == data else [objects]:
            count += 1
            if found := fault(case, form):
                faults[case["id"], type(form).__name__] = found
    assert count
    assert faults == {}
