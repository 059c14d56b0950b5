"""What our control does beyond clingo's, or in its own way."""

import gc
import signal
import threading
import weakref
from collections.abc import Sequence
from typing import Any

import clingo
import pytest
from clingo import Number, ast

from asp_ground import Control
from support import ONLY_OURS, PYTHON, answers, run

ENDLESS = "p(0). p(X+1) :- p(X)."
FRUITLESS = "n(1..3000). :- n(A), n(B), n(C), n(D), (A*B+C*D) \\ 7 > (A+B*C+D) \\ 5 + 7."
TRIANGLE = "v(1..4). { e(X,Y) } :- v(X), v(Y), X < Y.\n:- e(A,B), e(B,C), e(A,C)."


def prepared(program: str, **settings: Any) -> Control:
    control = Control(["0"], **settings)
    control.add(program)
    return control


def test_our_engine_grounds() -> None:
    control = prepared(ONLY_OURS)
    control.ground()
    assert answers(control) == [["big(3)", "p(7)"]]


def test_a_strategy_is_followed_and_explained() -> None:
    control = prepared(TRIANGLE, strategy="decouple", explain=True)
    control.ground()
    assert len(answers(control)) == 41
    rule = control.rule_reports[-1]
    assert (rule.location, rule.decisions[0].method) == ("<block>:2:1", "decouple")
    assert "choice: decouple" in control.explain()


@pytest.mark.parametrize("settings", [{"strategy": "best"}, {"time_limit": -1.0}])
def test_wrong_settings_are_refused(settings: dict[str, Any]) -> None:
    with pytest.raises(ValueError, match=r"best|-1"):
        Control(**settings)


@pytest.mark.parametrize("limit", [{"max_rules": 1000}, {"memory_limit": 1 << 20}, {"time_limit": 0.05}])
def test_limits_stop_grounding(limit: dict[str, Any]) -> None:
    with pytest.raises(RuntimeError, match=r"<block>:1:7: error: grounding passed the limit"):
        prepared(ENDLESS, logger=lambda *_: None, **limit).ground()


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("program", [ENDLESS, FRUITLESS])
def test_other_threads_run_and_ctrl_c_stops_grounding(program: str, threads: int) -> None:
    control = prepared(program, threads=threads, strategy="standard", time_limit=60)
    # It can only fire if grounding has released the interpreter's lock.
    timer = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        control.ground()
    signal.signal(signal.SIGINT, handler)


class OwnError(Exception):
    def __init__(self, first: int, second: int) -> None:
        super().__init__(first, second)


def test_exceptions_come_back_as_themselves() -> None:
    error = OwnError(1, 2)

    class Failing(clingo.Observer):
        def f(self) -> None:
            raise error

        def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
            raise error

    with pytest.raises(OwnError) as raised:
        prepared("p(@f()).").ground(context=Failing())
    assert raised.value is error
    control = prepared("{a}.")
    control.register_observer(Failing())
    with pytest.raises(OwnError) as raised:
        control.ground()
    assert raised.value is error


def test_functions_are_called_on_the_calling_thread() -> None:
    calls = []

    class Context:
        def f(self, number: clingo.Symbol) -> clingo.Symbol:
            calls.append((number.number, threading.get_ident()))
            return number

    prepared("n(1..400). p(X,@f(Y)) :- n(X), n(Y), X < @f(Y).", threads=4).ground(context=Context())
    assert len(calls) == 400 + 399
    assert {thread for _, thread in calls} == {threading.get_ident()}


def test_a_function_cannot_ground_its_own_control() -> None:
    class Context:
        def f(self) -> None:
            control.ground()

    control = prepared("p(@f()).")
    with pytest.raises(RuntimeError, match="busy"):
        control.ground(context=Context())


@pytest.mark.parametrize("program", ["a.\np(X*X) :- X = 100000.", "a.\n#show 2**40.", "a.\np(@f(2**40))."])
def test_a_number_too_wide_for_clingo_is_a_located_error(program: str) -> None:
    class Context:
        def f(self, number: clingo.Symbol) -> clingo.Symbol:
            return number

    messages: list[str] = []
    with pytest.raises(RuntimeError):
        prepared(program, logger=lambda _, text: messages.append(text)).ground(context=Context())
    assert messages[0].startswith("<block>:2:") and "32 bits" in messages[0]


def test_the_message_limit_holds() -> None:
    messages: list[str] = []
    prepared(
        "a :- b. a :- c. a :- d.", logger=lambda _, text: messages.append(text), message_limit=2
    ).ground()
    assert len(messages) == 2


def test_scripts_need_enabling_as_in_clingo() -> None:
    with pytest.raises(RuntimeError, match=r"<block>:2:1.*python support not available"):
        prepared("a.\n#script (python) raise SystemExit #end.")


def test_plain_controls_keep_their_builder() -> None:
    ours, plain = Control(), clingo.Control()
    for control in (ours, plain):
        with ast.ProgramBuilder(control) as builder:
            ast.parse_string("p(X) :- X = 1, 2147483647 + X > 0.", builder.add)
        control.ground()
    assert (answers(ours), answers(plain)) == ([["p(1)"]], [[]])


def test_a_control_is_freed_without_the_collector() -> None:
    class Context:
        def f(self) -> clingo.Symbol:
            return Number(1)

    gc.disable()
    try:
        control, context = prepared("p(@f()). #external e. #show t : e."), Context()
        control.ground(context=context)
        control.solve()
        references = weakref.ref(control), weakref.ref(context)
        del control, context
        assert [reference() for reference in references] == [None, None]
    finally:
        gc.enable()


@pytest.mark.parametrize("stack_bytes", [256 << 10, 8 << 20])
def test_deep_terms_fit_any_stack(stack_bytes: int) -> None:
    script = f"""
import threading, asp_ground
def work():
    for depth in (1, 5, 10, 100, 230, 450, 2000, 9000):
        for term in ("~" * depth + "X", "|" * depth + "X" + "|" * depth, "(" * depth + "X" + ")" * depth):
            asp_ground.Control().add(f"#show {{term}}.")
    print("done")
threading.stack_size({stack_bytes})
threading.Thread(target=work).start()
"""
    assert run(PYTHON, "-c", script).stdout == "done\n"


def test_a_forked_process_grounds_on() -> None:
    script = """
import os, signal, asp_ground
control = asp_ground.Control(threads=2)
control.add("n(1..300). p(X,Y) :- n(X), n(Y). #program more. q(X) :- p(X,Y), p(Y,X).")
control.ground()
if os.fork():
    os.wait()
else:
    signal.alarm(60)
    control.ground([("more", [])])
    print(sum(1 for _ in control.symbolic_atoms.by_signature("q", 1)))
"""
    assert run(PYTHON, "-c", script).stdout == "300\n"


def test_a_thousand_controls_leak_nothing() -> None:
    script = """
import resource, asp_ground
def peak_after(count):
    for _ in range(count):
        control = asp_ground.Control()
        control.add("{ p(1..20) }. q(X) :- p(X), not p(X+1). #external e. #show X : q(X).")
        control.ground()
        control.solve()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak_after(200), peak_after(1000))
"""
    before, after = map(int, run(PYTHON, "-c", script).stdout.split())
    assert after < before * 1.03
