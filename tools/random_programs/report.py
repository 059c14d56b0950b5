"""Prints differences and the closing figures."""

from collections import Counter
from dataclasses import dataclass, field, fields
from textwrap import indent

from .check import Difference, Kind, Outcome, Problem
from .grounder import DEMAND_EFFECTS, METHODS, REWRITES
from .solving import MAX_ANSWERS, Answer, Refusal, Solution

ANSWERS_LISTED = 6


def print_difference(title: str, program: str, difference: Difference) -> None:
    print(f"{title}: {difference.problem.value} with --strategy={difference.strategy}")
    print(indent(program.rstrip(), "  | "))
    if isinstance(difference.found, Refusal) and difference.problem is Problem.PROPAGATION:
        print(f"  {difference.found.message}", end="\n\n", flush=True)
        return
    print(indent(f"clingo: {_describe(difference.expected, difference.found)}", "  "))
    print(
        indent(f"grounder: {_describe(difference.found, difference.expected)}", "  "), end="\n\n", flush=True
    )


def _describe(result: Solution | Refusal, other: Solution | Refusal) -> str:
    if isinstance(result, Refusal):
        return "no result\n" + indent(result.message.strip(), "  ")
    lines = [f"{result.answers.total() if result.complete else f'over {MAX_ANSWERS}'} answer sets"]
    if result.projections is not None:
        lines[0] += f", {result.projections} under projection"
    if isinstance(other, Solution):
        if result.levels != other.levels:
            lines[0] += f", with costs at the levels {list(result.levels)}"
        differing = [answer for answer, count in result.answers.items() if count != other.answers[answer]]
        for answer in sorted(differing, key=lambda answer: (len(answer[0]), _format(answer)))[
            :ANSWERS_LISTED
        ]:
            lines.append(
                f"  {_format(answer)}  ({result.answers[answer]} here, {other.answers[answer]} there)"
            )
    return "\n".join(lines)


def _format(answer: Answer) -> str:
    shown, costs = answer
    return " ".join(["{", *sorted(shown), "}", *(f"[{cost}@{priority}]" for priority, cost in costs)])


@dataclass
class Tally:
    kinds: Counter[Kind] = field(default_factory=Counter)
    # Programs by strategy, and by strategy and a method that it used.
    runs: Counter[str] = field(default_factory=Counter)
    uses: Counter[tuple[str, str]] = field(default_factory=Counter)
    # Programs by strategy, if it used any method but the standard one.
    rewritten: Counter[str] = field(default_factory=Counter)
    # For a sample of the satisfiable programs, whether the rules change the answer sets of the setup.
    effects: list[bool] = field(default_factory=list)
    # The differences that clingo is to blame for, by the evidence.
    excuses: Counter[str] = field(default_factory=Counter)
    failed: int = 0

    @property
    def skipped(self) -> int:
        return self.kinds[Kind.TOO_BIG] + self.kinds[Kind.ORACLE_DIED]

    @property
    def passed(self) -> int:
        return self.kinds.total() - self.failed - self.skipped - self.excuses.total()

    def add(self, outcome: Outcome) -> None:
        self.kinds[outcome.kind] += 1
        self.runs.update(outcome.methods.keys())
        self.uses.update((strategy, m) for strategy, methods in outcome.methods.items() for m in methods)
        plain = {"standard", *DEMAND_EFFECTS}
        self.rewritten.update(strategy for strategy, used in outcome.methods.items() if used - plain)

    def merge(self, other: "Tally") -> None:
        for figure in fields(self):
            setattr(self, figure.name, getattr(self, figure.name) + getattr(other, figure.name))

    def rewritten_share(self, strategy: str) -> float:
        return self.rewritten[strategy] / max(self.runs[strategy], 1)

    def share(self, strategy: str, method: str) -> float:
        return self.uses[strategy, method] / max(self.runs[strategy], 1)

    def print(self) -> None:
        for kind in Kind:
            print(f"{kind.value:<34}{self.kinds[kind]:>7}{self.kinds[kind] / self.kinds.total():>8.1%}")
        print(f"{'oracle inconsistent':<34}{self.excuses.total():>7}")
        for reason, count in self.excuses.most_common():
            print(f"{count:>7} where clingo agrees {reason}")
        if self.effects:
            share = sum(self.effects) / len(self.effects)
            print(
                f"the rules have an effect in {share:.0%} of {len(self.effects)} sampled satisfiable programs"
            )
        print(f"\n{'explained':<18}" + "".join(f"{strategy:>10}" for strategy in self.runs))
        print(f"  {'programs':<16}" + "".join(f"{count:>10}" for count in self.runs.values()))
        for rewrite in dict.fromkeys([*METHODS, *REWRITES]):
            print(
                f"  {'with ' + rewrite:<16}"
                + "".join(f"{self.uses[strategy, rewrite]:>10}" for strategy in self.runs)
            )
        print(f"\nprograms: {self.summary()}")

    def summary(self) -> str:
        unjudged = f"{self.skipped} skipped, {self.excuses.total()} excused"
        return f"{self.passed} passed, {self.failed} failed, {unjudged}"
