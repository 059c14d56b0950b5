"""Compares the two sides, and decides whether clingo is to blame for a difference.

Our control runs once. A difference is only excused if clingo, set against itself, gives exactly the
results of that run, or if it contradicts itself on our ground program no later than that run differs.
So a fault of ours that comes and goes is never excused.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count

import clingo

from ..isolation import DiedError, isolated
from ..queries import without_queries
from ..referee import reinterpretations
from ..solving import Refusal, Solution
from . import command
from .client import Client, Result
from .options import Question
from .replay import MakeControl, first_confused_edge, first_lost_rule
from .script import Add, Configure, ExpectConflict, Script, Simple, Solve


class _Clingo:
    program_name = "clingo"


def theirs(script: Script, as_command: bool) -> list[Result]:
    actions = [
        replace(action, text=without_queries(action.text)) if isinstance(action, Add) else action
        for action in script.actions
    ]
    if as_command and isinstance(actions[0], Add):
        return command.run(partial(clingo.clingo_main, _Clingo()), actions[0].text, script.options)  # type: ignore[arg-type]
    try:
        control = clingo.Control(script.options.arguments(), logger=lambda *_: None)
    except RuntimeError:
        # Some of the options contradict each other.
        return []
    return Client(replace(script, actions=tuple(actions)), control, intrudes=False).perform()


def _same(left: Result, right: Result) -> bool:
    if isinstance(left, Solution) and isinstance(right, Solution):
        return left.answers == right.answers or not (left.complete or right.complete)
    return left == right or (isinstance(left, Refusal) and isinstance(right, Refusal))


def agree(expected: list[Result], found: list[Result]) -> bool:
    return len(expected) == len(found) and all(map(_same, expected, found))


def agree_but_for_repeats(expected: list[Result], found: list[Result]) -> bool:
    """For a forced strategy that has announced them."""
    for left, right in zip(expected, found, strict=False):
        if not (isinstance(left, Solution) and isinstance(right, Solution)):
            if not _same(left, right):
                return False
        elif not right.complete:
            return not left.complete or right.answers.keys() <= left.answers.keys()
        elif left.answers.keys() != right.answers.keys():
            return False
    return len(expected) == len(found)


def excuse(
    script: Script, found: list[Result] | None, as_command: bool, make_control: MakeControl
) -> str | None:
    """How clingo comes to these results, if it does. `None` stands for a process that has died."""
    try:
        *earlier, last = isolated(partial(theirs, script, as_command))
    except DiedError:
        return "clingo crashes or hangs"
    if found is None:
        return None
    # No generated program gives an atom rules in two steps.
    is_own_fault = isinstance(last, Refusal) and "redefinition of atom" in last.message
    if is_own_fault and agree(earlier, found[: len(earlier)]):
        return "clingo redefines an atom on its own, and agrees until then"
    for name, results in _second_opinions(script, as_command):
        if agree(results, found):
            return f"clingo agrees {name}"
    if not as_command and _is_lost_by_clasp(script, found, make_control):
        return "clasp contradicts itself on our ground program, which is right with --eq=0"
    if not as_command and _is_confused_by_edges(script, found, make_control):
        return "clasp contradicts itself on our ground program, which is right if it has not solved before"
    return None


def _is_lost_by_clasp(script: Script, found: list[Result], make_control: MakeControl) -> bool:
    with suppress(DiedError):
        if verdict := isolated(partial(first_lost_rule, script, make_control)):
            position, without_eq = verdict
            expected = isolated(
                partial(theirs, _with_named_variables(script).with_setting("asp.eq", "0"), False)
            )
            return agree(expected, without_eq) and agree(expected[:position], found[:position])
    return False


def _is_confused_by_edges(script: Script, found: list[Result], make_control: MakeControl) -> bool:
    def ours(calls: Script) -> list[Result]:
        return Client(calls, make_control(calls), intrudes=True).perform()

    with suppress(DiedError):
        if (position := isolated(partial(first_confused_edge, script, make_control))) is not None:
            expected = isolated(partial(_call_by_call, _with_named_variables(script), _clingos))
            unsolved = isolated(partial(_call_by_call, script, ours))
            return agree(expected, unsolved) and agree(expected[:position], found[:position])
    return False


def _clingos(script: Script) -> list[Result]:
    return theirs(script, as_command=False)


def _second_opinions(script: Script, as_command: bool) -> Iterator[tuple[str, list[Result]]]:
    has_steps = sum(isinstance(action, Add) for action in script.actions) > 1
    named = _with_named_variables(script) if has_steps else script
    variants = {
        "with each `_` named": named,
        "with --eq=0": named.with_setting("asp.eq", "0"),
        # Without it, an atom that an earlier step has negated stays false in spite of its rules.
        "with its clean-up on": replace(
            named, actions=tuple(call for call in named.actions if call != Simple("no cleanup"))
        ),
        "with its default search": _without_tuning(named),
    }
    for name, variant in variants.items():
        with suppress(DiedError):
            yield name, isolated(partial(theirs, variant, as_command))
    if has_steps:
        with suppress(DiedError):
            yield "if it has not solved before", isolated(partial(_call_by_call, named, _clingos))
    elif script.options.question is Question.ALL and isinstance(script.actions[0], Add):
        for name, solution in reinterpretations(script.actions[0].text):
            yield f"with {name}", [command.as_printed(solution) if as_command else solution]


def _with_named_variables(script: Script) -> Script:
    """The same, since every `_` is positive. Across steps, clingo's matches too much or too little."""
    numbers = count()
    name = partial(re.sub, r"\b_\b", lambda _: f"Any{next(numbers)}")
    actions = (
        replace(action, text=name(action.text)) if isinstance(action, Add) else action
        for action in script.actions
    )
    return replace(script, actions=tuple(actions))


def _without_tuning(script: Script) -> Script:
    actions = tuple(action for action in script.actions if not isinstance(action, Configure))
    return replace(script, options=script.options.without_tuning(), actions=actions)


def _call_by_call(script: Script, perform: Callable[[Script], list[Result]]) -> list[Result]:
    """Each result comes from a control that has not solved before."""
    results: list[Result] = []
    for position, call in enumerate(script.actions):
        if isinstance(call, Solve | ExpectConflict):
            earlier = (action for action in script.actions[:position] if not isinstance(action, Solve))
            results += perform(replace(script, actions=(*earlier, call)))[-1:]
            if isinstance(results[-1], Solution) and not results[-1].complete:
                break
    return results
