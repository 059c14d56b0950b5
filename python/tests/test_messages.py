"""Messages begin as clingo's do."""

import re
from contextlib import suppress

import clingo
import pytest

from asp_ground import Control

THEORY = "#theory x { t {}; &h/0 : t, head; &d/0 : t, directive }. "


def messages(make, program):
    logged = []
    control = make([], lambda code, text: logged.append((code, text)))
    with suppress(RuntimeError):
        control.add(program)
        control.ground()
    return logged


@pytest.mark.parametrize(
    "program",
    [
        "a",
        "a(1\n",
        "a b.",
        "a :- b\nc.",
        "a :- ; b.",
        "a :- {{}}.",
        "a,,.",
        "a :- X.",
        "P(1).",
        'a 1. a "s". a _.',
        "a) .",
        "a :- $.",
        "#show a :- b.",
        'a :- not b(X,  "x y") , X = 1.',
        "a :- -b.",
        "#show z/1.",
        "p(1/0).",
        "p(X+a) :- X = 1.",
        "p(1..a).",
        "p(@f(1)).",
        "{ x }. w :- #count { X } > 0, X = 1.",
        '#include "no such file.lp".',
        "#const a = 1. #const a = 2.",
        "&a {}.",
        THEORY + ":- &h {}.",
        THEORY + "&d {} :- a. a.",
    ],
)
def test_a_message_starts_as_clingos(program):
    (code, ours), (their_code, theirs) = (messages(make, program)[0] for make in (Control, clingo.Control))
    start = re.sub(r", expecting .*|\n\S+: note: .*", "", theirs)
    assert (code, ours[: len(start)]) == (their_code, start)


def test_unsafe_variables_are_notes_of_one_message():
    ours, theirs = (messages(make, "p(X,Y) :- not q(X).\nq(Z).") for make in (Control, clingo.Control))
    places = [[re.findall(r"(?m)^\S.*", text) for _, text in logged] for logged in (ours, theirs)]
    assert places[0] == places[1]
    assert ours[0][1].splitlines()[1] == "  p(X,Y):-not q(X)."


def test_our_words_follow_below():
    [(_, text)] = messages(Control, "a :- b\nc.")
    assert text.splitlines()[1:] == [
        "  missing `.` at the end of the statement (line 1, column 7)",
        "  expected a `.` here",
        "  help: add a `.`, or a `,` if the body goes on",
    ]
