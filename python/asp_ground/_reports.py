"""How each rule was grounded, and what it has cost."""

from typing import NamedTuple

# Pools and rewrites can make thousands of decisions out of one rule.
_MOST_DECISIONS = 12
_MOST_PROFILED = 20
_RULE_WIDTH = 100


class Decision(NamedTuple):
    """The choice of a method for a rule, or for a part of it."""

    subject: str
    method: str
    reason: str
    estimates: list[tuple[str, float]]
    """The ground size that was expected of each method."""


class RuleReport(NamedTuple):
    """One source rule in one call of `ground`."""

    location: str
    text: str
    seconds: float
    matches: int
    ground_rules: int
    facts: int
    join_order: list[str]
    decisions: list[Decision]


class Handover(NamedTuple):
    """How a step, or a part of one, has reached the solver."""

    route: str
    """Either "rules" or "clauses"."""
    reason: str


def handovers(steps: list[Handover]) -> str:
    return "".join(f"hand-over: {route}: {reason}\n" for route, reason in steps)


def explanation(rules: list[RuleReport]) -> str:
    lines = []
    for rule in rules:
        lines.append(f"{rule.location}: {_shorten(rule.text)}")
        for decision in rule.decisions[:_MOST_DECISIONS]:
            lines.append(f"  {decision.subject}")
            if estimates := "; ".join(f"{method} {size:,.0f}" for method, size in decision.estimates):
                lines.append(f"    estimates: {estimates}")
            lines.append(f"    choice: {decision.method}: {decision.reason}")
        if len(rule.decisions) > _MOST_DECISIONS:
            lines.append(f"  and {len(rule.decisions) - _MOST_DECISIONS:,} more")
        lines.append(f"  written: rules {rule.ground_rules:,}, facts {rule.facts:,}\n")
    return "".join(line + "\n" for line in lines)


def profile(rules: list[RuleReport]) -> str:
    lines = [f"{'seconds':>9} {'matches':>14} {'rules':>12} {'facts':>12}  source rule"]
    for rule in sorted(rules, key=lambda rule: -rule.seconds)[:_MOST_PROFILED]:
        costs = f"{rule.seconds:9.3f} {rule.matches:14,} {rule.ground_rules:12,} {rule.facts:12,}"
        lines += [f"{costs}  {rule.location}", f"    {_shorten(rule.text)}"]
        if len(rule.join_order) > 1:
            lines.append(f"    join order: {_shorten(', '.join(rule.join_order))}")
    return "".join(line + "\n" for line in lines)


def _shorten(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _RULE_WIDTH else line[:_RULE_WIDTH] + "..."
