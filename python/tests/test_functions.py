"""Host functions."""

import gc
import weakref
from types import SimpleNamespace

import pytest

import polyexpr


def test_every_language_with_calls_has_them():
    engine = polyexpr.Engine(functions={"shout": str.upper, "acme.sum": lambda *numbers: sum(numbers)})
    assert engine.compile("shout(name) + name.shout()").eval('{"name": "a"}') == "AA"
    assert engine.compile("{{ shout(name) }}", "htx").render({"name": "<a>"}) == "&lt;A&gt;"
    assert engine.compile("acme.sum(1, 2, 3, 4, 5, 6, 7, 8)", "invariant-cel").eval() == 36


def test_objects_go_in_and_come_out_as_themselves():
    user = SimpleNamespace(name="Ada", friends=[])
    user.friends.append(user)
    engine = polyexpr.Engine(functions={"find": lambda: user, "is_her": lambda given: given is user})
    assert engine.compile("find()").eval() is user
    assert engine.compile("is_her(u) && is_her(find().friends[0]) && find().name == 'Ada'").test({"u": user})


def test_a_result_is_read_with_the_programs_attributes():
    engine = polyexpr.Engine(functions={"make": lambda: 1 + 2j})
    assert engine.compile("make().imag", attributes="public").eval() == 2.0
    with pytest.raises(polyexpr.ExprTypeError, match="complex"):
        engine.compile("make().imag").eval()


def test_an_exception_is_the_cause_of_a_value_error():
    engine = polyexpr.Engine(functions={"port": int})
    with pytest.raises(polyexpr.ExprValueError, match="`port` failed: ValueError: invalid literal") as raised:
        engine.compile("port('http')").eval()
    assert type(raised.value.__cause__) is ValueError
    assert engine.compile("port('http') > 1 || true").test()


def test_nothing_is_called_after_a_request_to_stop():
    calls = []

    def stop():
        calls.append(1)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        polyexpr.Engine(functions={"stop": stop}).compile("stop() || stop() || true").eval()
    assert calls == [1]


def test_a_function_may_evaluate_but_not_without_end():
    engine = polyexpr.Engine(functions={"again": lambda n: program.eval({"n": n})})
    program = engine.compile("n == 0 ? 0 : again(n - 1) + 1")
    assert program.eval({"n": 10}) == 10
    with pytest.raises(polyexpr.ExprValueError):
        program.eval({"n": -1})


def test_a_cycle_through_a_function_is_collected():
    class Service:
        def __init__(self):
            self.rule = polyexpr.Engine(functions={"one": self.one}).compile("one()")

        def one(self):
            return 1

    service = Service()
    rule, watcher = service.rule, weakref.ref(service)
    del service
    gc.collect()
    assert rule.eval() == 1
    del rule
    gc.collect()
    assert watcher() is None
