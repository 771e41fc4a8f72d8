"""A pytest plugin that puts an adapter in before an original's own tests are imported."""

import importlib

import pytest

# It expects a dict inside a list literal to be appended as its own source text. Here that is a syntax error.
EXPECTS_JUNK = "test_dict_inside_list_literal_NOT_supported"


def pytest_addoption(parser):
    parser.addoption("--adapter")


def pytest_configure(config):
    importlib.import_module(f"polyexpr.adapters.{config.getoption('adapter')}").install()


def pytest_collection_modifyitems(items):
    for item in items:
        if item.name == EXPECTS_JUNK:
            item.add_marker(pytest.mark.xfail(raises=ValueError, strict=True))
