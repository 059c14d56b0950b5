"""What the link calls back during one call of a control."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

from clingo import Symbol

from . import _reports, _scripts
from ._messages import write_to_stderr
from ._reports import Decision, Handover, RuleReport

if TYPE_CHECKING:
    from ._control import Control
    from ._native import _Message, _Report


class Host:
    def __init__(self, control: Control, context: object = None) -> None:
        self._control = control
        self._context = context
        self._functions: dict[str, Callable[[list[Symbol]], Any]] = {}

    def functions(self, names: list[str]) -> list[str]:
        """As in clingo, a context answers for all names, and scripts only without one."""
        if self._context:
            self._functions = {name: partial(_call_method, self._context, name) for name in names}
        else:
            self._functions = _scripts.find_functions(names)
        return list(self._functions)

    def call(self, name: str, arguments: list[int]) -> list[int]:
        result = self._functions[name]([Symbol(argument) for argument in arguments])
        return [symbol._rep for symbol in result] if isinstance(result, Iterable) else [result._rep]

    def progress(self, place: str | None, rules: int, memory_bytes: int) -> None:
        if line := self._control._progress:
            line.show(place, rules, memory_bytes)

    def grounded(self, messages: list[_Message], rules: list[_Report], seconds: float) -> None:
        control = self._control
        if control._progress:
            control._progress.clear()
        if messages:
            control._ground_log.write(messages)
        if rules:
            self._report(rules)
        if control._tally:
            control._tally.count(seconds, starts_program=not control._is_counted)
            control._is_counted = True

    def _report(self, rules: list[_Report]) -> None:
        control = self._control
        reports = [RuleReport(*rule[:-1], list(map(Decision._make, rule[-1]))) for rule in rules]
        control.rule_reports += reports
        # At once, since the search may never end.
        if "explain" in control._printed_reports:
            write_to_stderr(_reports.explanation(reports))
        if "profile" in control._printed_reports:
            write_to_stderr(_reports.profile(reports))

    def handed_over(self, routes: list[tuple[str, str]]) -> None:
        control, handovers = self._control, list(map(Handover._make, routes))
        control.handovers += handovers
        if "explain" in control._printed_reports:
            write_to_stderr(_reports.handovers(handovers))


def _call_method(context: object, name: str, arguments: list[Symbol]) -> object:
    return getattr(context, name)(*arguments)
