"""Decides whether clingo is to blame for a difference, by setting it against itself.

It solves variants that must have the same answer sets. If one of them gives the grounder's result,
clingo contradicts itself and the difference is not held against the grounder. That result must be
the same under every strategy and under `standard`, so no fault of a rewrite is excused.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from . import variants
from .check import Checker, Difference, Problem, compare
from .ground_program import GroundProgram
from .isolation import DiedError, isolated
from .propagation import weakness
from .queries import without_queries
from .solving import Answer, Solution, has_aspif, solve_source
from .trees import HELPER
from .unfolding import unfold_conditional_heads
from .variants import Rewrite

# Each changes how the solver prepares a ground program, which must not change its answer sets.
_SOLVER_OPTIONS = ["--eq=0", "--trans-ext=all"]

# The solver's known faults: the option that avoids each, and what the source must have to meet it.
# Any other output that the solver gets wrong is for the grounder to avoid.
_SOLVER_FAULTS = {"--eq=0": variants.has_edges, "--trans-ext=all": variants.has_disjunctions}

# Each replaces a construct by its definition.
_DEFINITIONS: dict[str, Rewrite] = {
    "externals as choices and facts": variants.replace_externals,
    "negated chains evaluated late": variants.delay_operands,
    "local variables renamed apart": variants.rename_head_locals,
    "head aggregates as choices and constraints": variants.split_head_aggregates,
    "pools in disjunctions written out": variants.write_out_pools,
    "conditional heads unfolded": unfold_conditional_heads,
    "the values of aggregates listed": variants.assign_values,
}

# Only these may excuse a difference that is not in the answer sets. Others would hide real faults.
_DEFINITION_AGAINST = {
    # gringo gives a head aggregate no atoms where its bounds cannot hold, and a level then no costs.
    Problem.LEVELS: "head aggregates as choices and constraints",
    # gringo can take a local variable of the body for its namesake in the head, and then for unsafe.
    Problem.ACCEPTED: "local variables renamed apart",
}

# Each changes what a grounder can simplify, or when. Externals and theory atoms could tell.
_DISGUISES: list[tuple[str, Rewrite]] = [
    ("the facts hidden", variants.hide_facts),
    ("the facts and all that follows from them hidden", variants.hide_all),
    ("the statements reversed", variants.reverse),
    *(("the statements shuffled", variants.shuffle(seed)) for seed in range(3)),
]


# gringo keeps a disjunction with a pool as one rule, simplifies one that is its own condition, and
# leaves out the aggregates of a rule whose head is a fact.
_SPELLINGS_FOR_PROPAGATION: dict[str, Rewrite] = {
    "pools in disjunctions written out": variants.write_out_pools,
    "conditional heads unfolded": unfold_conditional_heads,
    "the facts hidden": variants.hide_facts,
}


def excuse(checker: Checker, program: str, difference: Difference) -> str | None:
    """How clingo comes to agree with the grounder, if it does."""
    grounding, found = difference.grounding, difference.found
    if difference.problem is Problem.PROPAGATION:
        return _excuse_of_weakness(program, difference)
    if grounding is None or not isinstance(found, Solution):
        return None
    strategies = list(dict.fromkeys(["standard", *checker.strategies]))
    checker = replace(checker, strategies=strategies, measures_propagation=False)
    if difference.problem is Problem.LEVELS and isinstance(difference.expected, Solution):
        # gringo thinks some atoms possible that cannot hold. The grounder need not follow it.
        has_fewer = set(found.levels) < set(difference.expected.levels)
        if has_fewer and not checker.check_against(found, program).difference:
            return "but for a level at which no answer set has a cost"
    if name := _DEFINITION_AGAINST.get(difference.problem):
        return f"with {name}" if _agrees_by_definition(checker, program, name) else None
    if difference.problem not in (Problem.ANSWERS, Problem.PROJECTIONS):
        return None
    for name, result in reinterpretations(program):
        # A variant may have levels at which nothing ever costs.
        expected = replace(result, levels=found.levels)
        if (
            not compare(expected, found, grounding)
            and not checker.check_against(expected, program).difference
        ):
            return f"with {name}"
    statements = without_queries(program).splitlines()
    for option, may_meet in _SOLVER_FAULTS.items():
        is_known = not has_aspif(program) and may_meet(statements)
        if not is_known or compare(
            difference.expected, checker.solve(program, grounding, [option]), grounding
        ):
            continue
        if not checker.check_against(difference.expected, program, [option]).difference:
            return f"when it solves the grounder's output with {option}"
    return None


def _excuse_of_weakness(program: str, difference: Difference) -> str | None:
    assert difference.grounding and isinstance(difference.expected, Solution)
    is_weaker = partial(weakness, strategy=difference.strategy, solution=difference.expected)
    ours = GroundProgram.parse(difference.grounding.output)
    # gringo gives equal conditions one helper atom, also across rules.
    if not is_weaker(program, ours.with_equal_atoms_merged()):
        return "once equal helpers are merged"
    for name, rewrite in _SPELLINGS_FOR_PROPAGATION.items():
        with suppress(DiedError):
            if not is_weaker("\n".join(isolated(partial(rewrite, program.splitlines()))), ours):
                return f"with {name}"
    return None


def _agrees_by_definition(checker: Checker, program: str, name: str) -> bool:
    try:
        variant = isolated(partial(_DEFINITIONS[name], program.splitlines()))
        expected = replace(checker, careful=True).oracle("\n".join(variant))
    except DiedError:
        return False
    is_solved = isinstance(expected, Solution) and expected.complete
    return is_solved and not checker.check_against(expected, program).difference


def reinterpretations(program: str) -> Iterator[tuple[str, Solution]]:
    """clingo's results for variants of the program, each after its description."""
    for name, variant, options in _variants(without_queries(program).splitlines()):
        with suppress(DiedError):
            result = isolated(partial(solve_source, "\n".join(variant), "#project" in program, options))
            if isinstance(result, Solution) and result.complete:
                yield name, _without_helpers(result)


def _variants(statements: list[str]) -> Iterator[tuple[str, list[str], list[str]]]:
    """Each with its description and options for the solver, the plainest first."""
    yield from ((option, statements, [option]) for option in _SOLVER_OPTIONS)
    if has_aspif("\n".join(statements)):
        # No variant would take the ground program into account.
        return
    defined = statements
    names: list[str] = []
    for name, rewrite in _DEFINITIONS.items():
        with suppress(DiedError):
            if (rewritten := isolated(partial(rewrite, defined))) != defined:
                defined, names = rewritten, [*names, name]
                yield ", ".join(names), defined, []
    if names:
        yield from ((", ".join([*names, option]), defined, [option]) for option in _SOLVER_OPTIONS)
    for name, disguise in _DISGUISES:
        if not variants.reads_possible_atoms(statements):
            yield name, disguise(statements), []
        if names and not variants.reads_possible_atoms(defined):
            yield ", ".join([*names, name]), disguise(defined), []


def _without_helpers(result: Solution) -> Solution:
    answers: Counter[Answer] = Counter()
    for (shown, costs), count in result.answers.items():
        answers[frozenset(term for term in shown if not term.startswith(HELPER)), costs] += count
    return replace(result, answers=answers)
