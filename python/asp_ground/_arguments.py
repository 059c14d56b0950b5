"""Picks the grounder's options out of clingo's arguments. clingo gets them too, and checks them."""

from collections.abc import Iterator, Sequence

# Each with the fewest letters that clingo accepts for it.
_WITH_VALUE = {
    "const": 4,
    "warn": 1,
    "preserve-facts": 4,
    "show-preds": 3,
    "output": 6,
    "output-debug": 8,
    "mode": 4,
}
_FLAGS = {"rewrite-minimize": 3, "single-shot": 3, "fast-exit": 2, "pre": 3, "text": 2}
_PRINTERS = ("output", "mode", "pre", "text")
_SHORT = {"-c": "const", "-W": "warn", "-o": "output"}


def grounder_options(arguments: Sequence[str]) -> Iterator[tuple[str, str]]:
    """The full name and the value of each."""
    rest = iter(arguments)
    for argument in rest:
        if argument == "--":
            return
        if argument.startswith("--"):
            start, equals, value = argument[2:].partition("=")
            if name := _complete(start, _WITH_VALUE):
                yield name, value if equals else next(rest, "")
            elif name := _complete(start, _FLAGS):
                yield name, value
        elif name := _SHORT.get(argument[:2]):
            yield name, argument[2:] or next(rest, "")


def prints_plain_text(arguments: Sequence[str]) -> bool:
    """Whether clasp is sure to print the atoms of an answer set as they are, with spaces between them."""
    # All of its options for that start with `--out`.
    changes_format = any(argument.startswith("--out") for argument in arguments)
    return not changes_format and {name for name, _ in grounder_options(arguments)}.isdisjoint(_PRINTERS)


def _complete(start: str, names: dict[str, int]) -> str | None:
    return next(
        (name for name, least in names.items() if len(start) >= least and name.startswith(start)), None
    )
