"""`ground-solve`: the `clingo` command, with our grounder."""

import os
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import clingo
from clingo.script import enable_python

from . import _reports
from ._application import clingo_main, run_like_clingo
from ._control import Control
from ._install import install
from ._messages import write_to_stderr
from ._native import HANDOVERS, STRATEGIES, VERSION, grounder_options
from ._progress import ProgressLine

_GROUP = "Grounder Options"
_UNITS = {"": 0, "k": 10, "m": 20, "g": 30, "t": 40}


def main() -> None:
    arguments = sys.argv[1:]
    if hasattr(signal, "SIGPIPE"):
        # Python ignores it, and clasp would go on printing answers that nobody reads.
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    is_plain = _is_plain(arguments)
    if is_plain:
        # clasp simplifies more if it knows that no step follows, and need not free anything.
        given = {name for name, _ in grounder_options(arguments)}
        arguments = [f"--{name}" for name in ("single-shot", "fast-exit") if name not in given] + arguments
    else:
        # A script's `main` must not be mistaken for this one, which the command's stub has imported.
        vars(sys.modules["__main__"]).pop("main", None)
        enable_python()
        install()
    sys.exit(clingo_main(_Command(), arguments))


def _is_plain(arguments: list[str]) -> bool:
    """Whether the program is sure to have no script and no steps. clasp must know before it is read."""
    # A number is that of the models, even if a file has it as its name.
    paths = [word for word in arguments if word == "-" or (os.path.exists(word) and not word.isdigit())]
    return bool(paths) and all(map(_is_plain_file, paths))


def _is_plain_file(path: str) -> bool:
    if path == "-" or not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False
    with open(path, "rb") as file:
        try:
            text = file.read()
        except MemoryError:
            # Reading it again will fail where clingo can report it.
            return False
    # Null bytes are the sign of an encoding in which the words look different.
    return b"\0" not in text and (b"#" not in text or not (b"#script" in text or b"#include" in text))


def _natural(text: str) -> int:
    if not 0 <= int(text) < 2**63:
        raise ValueError(text)
    return int(text)


def _limit(text: str) -> int | None:
    """As for `ground`, zero is no limit."""
    return _natural(text) or None


def _size(text: str) -> int | None:
    number = text.lower().rstrip("kmgtib")
    unit = text.lower().removeprefix(number).removesuffix("b").removesuffix("i")
    return _limit(str(int(float(number) * 2 ** _UNITS[unit])))


def _one_of(names: list[str]) -> Callable[[str], str]:
    return lambda text: names[names.index(text)]


def _report_handovers(steps: list[_reports.Handover]) -> None:
    write_to_stderr(_reports.handovers(steps))


class _Command:
    program_name = "ground-solve"
    version = VERSION

    def __init__(self) -> None:
        self._settings: Any = {}
        self._explain, self._profile = clingo.Flag(), clingo.Flag()
        self._scripts, self._progress = clingo.Flag(True), clingo.Flag(True)

    def register_options(self, options: clingo.ApplicationOptions) -> None:
        def add(option: str, setting: str, parse: Callable[[str], object], value: str, purpose: str) -> None:
            def take(text: str) -> bool:
                try:
                    self._settings[setting] = parse(text)
                except (ValueError, KeyError, OverflowError):
                    return False
                return True

            options.add(_GROUP, option, purpose, take, argument=value)

        add("strategy", "strategy", _one_of(STRATEGIES), "<name>", f"Ground by {{{'|'.join(STRATEGIES)}}}")
        add("handover", "handover", _one_of(HANDOVERS), "<how>", f"Give the solver {{{'|'.join(HANDOVERS)}}}")
        add("grounding-threads", "threads", _natural, "<n>", "Ground on <n> threads (0=all cores)")
        add("max-rules", "max_rules", _limit, "<n>", "Fail above <n> ground rules and facts")
        add("memory-limit", "memory_limit", _size, "<size>", "Fail if the grounder's tables pass <size>")
        options.add_flag(_GROUP, "explain", "Say how each rule was grounded, and why", self._explain)
        options.add_flag(_GROUP, "profile", "List the rules that cost most", self._profile)
        options.add_flag(_GROUP, "progress", "Show progress on a terminal [yes]", self._progress)
        options.add_flag(_GROUP, "scripts", "Run #script blocks, which are code [yes]", self._scripts)

    def validate_options(self) -> bool:
        Control._defaults.update(self._settings)
        Control._defaults.update({"explain": self._explain.flag, "profile": self._profile.flag})
        return True

    def main(self, control: Control, files: Sequence[str]) -> None:
        control._runs_scripts = bool(self._scripts)
        if self._progress and sys.stderr and sys.stderr.isatty():
            control._progress = ProgressLine()
        if self._explain or self._profile:
            control._after_grounding = self._report
        if self._explain:
            control._after_handover = _report_handovers
        try:
            run_like_clingo(control, files, may_hide=True)
        finally:
            with suppress(OSError, AttributeError):
                sys.stdout.flush()

    def _report(self, rules: list[_reports.RuleReport]) -> None:
        """At once, since the search may never end."""
        if self._explain:
            write_to_stderr(_reports.explanation(rules))
        if self._profile:
            write_to_stderr(_reports.profile(rules))
