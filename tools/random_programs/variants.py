"""Spells a program in other ways that, by the language's definition, keep its answer sets.

Each rewrite takes and returns a list of statements. The atoms that it adds start with `HELPER`,
and follow from the others, so answer sets correspond one to one.
"""

from collections.abc import Callable, Iterator
from itertools import product
from random import Random

from clingo.ast import (
    AST,
    ASTType,
    BodyAggregate,
    BodyAggregateElement,
    ComparisonOperator,
    Sign,
    Transformer,
)

from .trees import HELPER, global_variables, guards, identity, nodes, parse, parse_rule, variables

Rewrite = Callable[[list[str]], list[str]]

_VEIL = f"{HELPER}veil"


def reverse(statements: list[str]) -> list[str]:
    return statements[::-1]


def shuffle(seed: int) -> Rewrite:
    return lambda statements: Random(seed).sample(statements, len(statements))


def hide_facts(statements: list[str]) -> list[str]:
    return _veil(statements, lambda rule: not rule.body)


def hide_all(statements: list[str]) -> list[str]:
    return _veil(statements, lambda _: True)


def _veil(statements: list[str], applies: Callable[[AST], bool]) -> list[str]:
    """Make rules depend on an atom that is true in every answer set, but is no fact."""
    veil = parse_rule(f":- {_VEIL}.").body

    def veiled(node: AST) -> AST:
        is_chosen = node.ast_type == ASTType.Rule and applies(node)
        return node.update(body=[*node.body, *veil]) if is_chosen else node

    return [*_map(statements, veiled), f"{{ {_VEIL} }}.", f":- not {_VEIL}."]


def has_edges(statements: list[str]) -> bool:
    return _has(statements, ASTType.Edge)


def has_disjunctions(statements: list[str]) -> bool:
    return _has(statements, ASTType.Disjunction)


def reads_possible_atoms(statements: list[str]) -> bool:
    """Whether the answer sets may depend on which rules a grounder writes, or on their order."""
    return _has(statements, ASTType.External) or _has(statements, ASTType.TheoryAtom)


def _has(statements: list[str], kind: ASTType) -> bool:
    return any(True for node in parse("\n".join(statements)) for _ in nodes(node, kind))


def replace_externals(statements: list[str]) -> list[str]:
    """An external that nothing else defines is a choice if it is free, and a fact if it is true.

    Its condition becomes the body, which means the same if it only reads facts.
    """
    program = [node for statement in statements for node in parse(statement)]
    rules = [node for node in program if node.ast_type == ASTType.Rule]
    externals = [node for node in program if node.ast_type == ASTType.External]
    declared = [name for external in externals for name in set(_names(external.atom))]
    definitions = declared + [name for rule in rules for name in _derived_names(rule.head)]
    proper_rules = [rule for rule in rules if rule.body or rule.head.ast_type != ASTType.Literal]
    undecided = {*declared, *(name for rule in proper_rules for name in _derived_names(rule.head))}

    def replaced(node: AST) -> AST:
        if node.ast_type != ASTType.External or any(definitions.count(n) > 1 for n in _names(node.atom)):
            return node
        head = {"free": f"{{ {node.atom} }}", "true": str(node.atom)}.get(str(node.external_type))
        if head and any(name in undecided for literal in node.body for name in _names(literal)):
            return node
        return parse_rule(f"{head or '#true'}.").update(body=node.body)

    return _map(statements, replaced)


def _derived_names(head: AST) -> Iterator[str]:
    """The predicates of a head's positive literals, outside its conditions."""
    conditionals = list(nodes(head, ASTType.ConditionalLiteral))
    for literal in [head] if head.ast_type == ASTType.Literal else [c.literal for c in conditionals]:
        if literal.sign == Sign.NoSign:
            yield from _names(literal)


def _names(node: AST) -> Iterator[str]:
    return (str(atom).strip("(-").partition("(")[0] for atom in nodes(node, ASTType.SymbolicAtom))


class _LateOperands(Transformer):
    """Passes operands through a function, so that only grounding can tell what they are."""

    def visit_BinaryOperation(self, node: AST) -> AST:
        return node.update(left=self._late(node.left), right=self._late(node.right))

    def visit_UnaryOperation(self, node: AST) -> AST:
        return node.update(argument=self._late(node.argument))

    def _late(self, operand: AST) -> AST:
        is_operation = operand.ast_type in (ASTType.BinaryOperation, ASTType.UnaryOperation)
        return self(operand) if is_operation else identity(self(operand))


class _NegatedChains(Transformer):
    def visit_Literal(self, node: AST) -> AST:
        is_chain = node.atom.ast_type == ASTType.Comparison and len(node.atom.guards) > 1
        if is_chain and node.sign == Sign.Negation:
            return _LateOperands()(node)
        return node.update(**self.visit_children(node))


def delay_operands(statements: list[str]) -> list[str]:
    """Keep the operations in negated comparison chains from being evaluated ahead of grounding."""
    return _map(statements, _NegatedChains())


def assign_values(statements: list[str]) -> list[str]:
    """Let `S = #sum {…}` list the sums. gringo only checks bounds if another literal can give `S` a value."""

    def assigning(node: AST) -> AST:
        if node.ast_type != ASTType.Rule:
            return node
        body = []
        for position, literal in enumerate(node.body):
            if not _is_assignment(literal):
                body.append(literal)
                continue
            guard = literal.atom.left_guard
            value = guard.term.update(name=f"Value{position}")
            body.append(literal.update(atom=literal.atom.update(left_guard=guard.update(term=value))))
            body += parse_rule(f":- {guard.term} = {identity(value)}.").body
        return node.update(body=body)

    return _map(statements, assigning)


def _is_assignment(literal: AST) -> bool:
    if literal.ast_type != ASTType.Literal or literal.atom.ast_type != ASTType.BodyAggregate:
        return False
    guard = literal.atom.left_guard
    is_equation = guard is not None and guard.comparison == ComparisonOperator.Equal
    return is_equation and literal.sign == Sign.NoSign and guard.term.ast_type == ASTType.Variable


class _Renaming(Transformer):
    def visit_Variable(self, node: AST, names: set[str]) -> AST:
        return node.update(name=f"{node.name}'") if node.name in names else node


def rename_head_locals(statements: list[str]) -> list[str]:
    """Rename the local variables of a head that have namesakes in the body."""

    def renamed(node: AST) -> AST:
        if node.ast_type != ASTType.Rule:
            return node
        namesakes = variables(*node.body) - global_variables(node)
        return node.update(head=_Renaming()(node.head, namesakes))

    return _map(statements, renamed)


def write_out_pools(statements: list[str]) -> list[str]:
    """`p(1;2) | q.` is `p(1) | q.` and `p(2) | q.`"""

    def written_out(statement: str) -> list[str]:
        match parse(statement):
            case [rule] if rule.ast_type == ASTType.Rule and rule.head.ast_type == ASTType.Disjunction:
                heads = list(product(*map(alternatives, rule.head.elements)))
                if len(heads) > 1:
                    return [str(rule.update(head=rule.head.update(elements=head))) for head in heads]
        return [statement]

    def alternatives(element: AST) -> list[AST]:
        literals = [element.literal] if element.condition else element.literal.unpool()
        return [element.update(literal=literal) for literal in literals]

    return [part for statement in statements for part in written_out(statement)]


def split_head_aggregates(statements: list[str]) -> list[str]:
    """Let a head aggregate only choose, and check its guards by a constraint."""

    def split(statement: str) -> list[str]:
        match parse(statement):
            case [rule] if rule.ast_type == ASTType.Rule and _is_more_than_a_choice(rule.head):
                return [str(_choosing(rule)), str(_checking(rule))]
        return [statement]

    return [part for statement in statements for part in split(statement)]


def _is_more_than_a_choice(head: AST) -> bool:
    return head.ast_type == ASTType.HeadAggregate or (
        head.ast_type == ASTType.Aggregate and bool(guards(head))
    )


def _choosing(rule: AST) -> AST:
    always = parse_rule("#inf <= #count {}.").head.left_guard
    # A guard without a value still drops the instance.
    defined = [parse_rule(f":- #inf <= {guard.term}.").body[0] for guard in guards(rule.head)]
    return rule.update(
        head=rule.head.update(left_guard=always, right_guard=None), body=[*rule.body, *defined]
    )


def _checking(rule: AST) -> AST:
    check = parse_rule(f":- not {_in_body(rule.head)}.")
    return check.update(body=[*rule.body, *check.body])


def _in_body(head: AST) -> AST:
    if head.ast_type == ASTType.Aggregate:
        return head
    elements = [
        BodyAggregateElement(element.terms, [element.condition.literal, *element.condition.condition])
        for element in head.elements
    ]
    return BodyAggregate(head.location, head.left_guard, head.function, elements, head.right_guard)


def _map(statements: list[str], change: Callable[[AST], AST]) -> list[str]:
    def changed(statement: str) -> str:
        before = parse(statement)
        after = [change(node) for node in before]
        return statement if after == before else " ".join(map(str, after))

    return list(map(changed, statements))
