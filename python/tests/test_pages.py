"""Whole EdgeHTX pages, and Maverick's `operands`."""

import pickle
from dataclasses import dataclass

import pytest

import polyexpr

PAGE = """<htx:howmany>3</htx:howmany><htx:fields>name, eggs</htx:fields>
<htx:response name="success">Saved %%name%%</htx:response>
<htx><htx:each>__name__<htx:nest name="eggs">[__loop.count__ __colour__]</htx:nest> </htx:each></htx>"""
LAYOUTS = ("(__content__)", "<!DOCTYPE html>__content__")


@dataclass
class Bird:
    name: str
    eggs: object


def test_a_page_declares_directives_and_responses():
    page = polyexpr.compile(PAGE, dialect="htx-file")
    assert page.directives == {"howmany": 3, "fields": ["name", "eggs"]}
    assert page.responses == {"success": "Saved %%name%%"}
    other = polyexpr.compile(PAGE, dialect="htx-page")
    assert (other.directives, other.responses) == (None, None)


def test_layouts_wrap_rows_of_objects_and_survive_a_pickle():
    data = {"rows": [Bird("Wren", [{"colour": "white"}]), Bird("Robin", '{"colour": "blue"}')]}
    content = "(Wren[1 white] Robin[1 blue] )"
    page = pickle.loads(pickle.dumps(polyexpr.compile(PAGE, dialect="htx-file", layouts=LAYOUTS)))
    assert page.render(data) == "<!DOCTYPE html>" + content
    assert polyexpr.compile(PAGE, dialect="htx-file", layouts=LAYOUTS, fragment=True).render(data) == content
    with pytest.raises(polyexpr.ExprConfigError, match="a list of strings"):
        polyexpr.compile(PAGE, dialect="htx-file", layouts="__content__")


def test_operands_gives_back_the_object_that_decided():
    data = {"index": 0, "item": Bird("Wren", [])}
    assert polyexpr.compile("index or item", dialect="maverick").eval(data) is True
    assert polyexpr.compile("index or item", dialect="maverick", operands=True).eval(data) is data["item"]
