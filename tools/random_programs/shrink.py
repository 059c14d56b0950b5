"""Makes a program as small as it gets while some property holds.

It works on text with one statement per line, and knows little of the grammar. A cut that leaves
nonsense is refused by both grounders, so it loses the property and is undone.
"""

import re
from collections.abc import Callable, Iterator

_TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|:-|:~|\.\.| \| |.')
_SEPARATORS = {",", ";", " | ", ":", ":-", ":~", "."}


def shrink(program: str, holds: Callable[[str], bool]) -> str:
    """Drop statements, then literals, elements and arguments, until nothing more can go."""
    while True:
        before = program
        program = _cut_lines(program, holds, lambda _: iter([""]))
        program = _cut_lines(program, holds, _smaller_statements)
        if program == before:
            return program


def _cut_lines(program: str, holds: Callable[[str], bool], cuts: Callable[[str], Iterator[str]]) -> str:
    lines = program.splitlines()

    def replacing(index: int, line: str) -> str:
        return "".join(f"{kept}\n" for kept in [*lines[:index], line, *lines[index + 1 :]] if kept)

    for index in reversed(range(len(lines))):
        while lines[index]:
            cut = next((cut for cut in cuts(lines[index]) if holds(replacing(index, cut))), None)
            if cut is None:
                break
            lines[index], program = cut, replacing(index, cut)
    return program


def _smaller_statements(statement: str) -> Iterator[str]:
    """The statement without one run of list items and a separator next to it, longest cut first."""
    tokens = _TOKEN.findall(statement)
    cuts = set()
    for marks in _lists(tokens):
        for first, start in enumerate(marks):
            # Two items at once, so that an element can go together with its condition.
            for end in marks[first + 1 : first + 3]:
                if start >= 0 and tokens[start] in _SEPARATORS:
                    cuts.add("".join(tokens[:start] + tokens[end:]))
                if end < len(tokens) and tokens[end] in _SEPARATORS:
                    cuts.add("".join(tokens[: start + 1] + tokens[end + 1 :]))
    cuts |= {statement[: m.start()] + statement[m.end() :] for m in re.finditer(r"\bnot ", statement)}
    # Without its dot, a statement would swallow the next one.
    whole = (cut.strip() for cut in cuts if re.search(r"\.\s*(\[.*\])?$", cut))
    return iter(sorted(whole, key=lambda cut: (len(cut), cut)))


def _lists(tokens: list[str]) -> Iterator[list[int]]:
    """For each pair of brackets and for the whole: the positions of its two ends and its separators."""
    unclosed = [[-1]]
    for position, token in enumerate(tokens):
        if token in ("(", "{", "["):
            unclosed.append([position])
        elif token in (")", "}", "]"):
            yield [*unclosed.pop(), position]
        elif token in _SEPARATORS:
            unclosed[-1].append(position)
    yield [*unclosed.pop(), len(tokens)]
