"""Spells a program in other ways that, by the language's definition, keep its answer sets.

Each rewrite takes and returns a list of statements. The atoms that it adds start with `HELPER`,
and follow from the others, so answer sets correspond one to one.
"""

from collections.abc import Callable, Iterator
from random import Random

from clingo.ast import AST, AggregateFunction, ASTType, Sign, Transformer

from .trees import HELPER, identity, nodes, parse, parse_rule, parse_term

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


def replace_externals(statements: list[str]) -> list[str]:
    """An external that no rule defines is a choice if it is free, and a fact if it is true."""
    program = [node for statement in statements for node in parse(statement)]
    rules = [node for node in program if node.ast_type == ASTType.Rule]
    externals = [node for node in program if node.ast_type == ASTType.External]
    definitions = [name for rule in rules for name in _derived_names(rule.head)]
    definitions += [name for external in externals for name in set(_names(external.atom))]

    def replaced(node: AST) -> AST:
        if node.ast_type != ASTType.External or any(definitions.count(n) > 1 for n in _names(node.atom)):
            return node
        head = {"free": f"{{ {node.atom} }}", "true": str(node.atom)}.get(str(node.external_type), "#true")
        # The profiles give such externals only facts for a body.
        return parse_rule(f"{head}.").update(body=node.body)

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


class _HeadWeights(Transformer):
    def visit_HeadAggregate(self, node: AST) -> AST:
        if node.function == AggregateFunction.SumPlus:
            node = node.update(elements=[_clipped(element) for element in node.elements])
        if node.left_guard is None and node.right_guard is None:
            node = node.update(left_guard=parse_rule("#inf <= #count {}.").head.left_guard)
        return node


def _clipped(element: AST) -> AST:
    """The element with its weight raised to zero. The old weight still tells tuples apart."""
    if not element.terms:
        return element
    weight, *rest = element.terms
    naming = parse_rule(f":- _Weight = {weight}.").body
    return element.update(
        terms=[parse_term("(_Weight+|_Weight|)/2"), parse_term("_Weight"), *rest],
        condition=element.condition.update(condition=[*element.condition.condition, *naming]),
    )


def spell_out_head_weights(statements: list[str]) -> list[str]:
    """Give each head aggregate a guard, and `#sum+` no negative weight."""
    return _map(statements, _HeadWeights())


def _map(statements: list[str], change: Callable[[AST], AST]) -> list[str]:
    def changed(statement: str) -> str:
        before = parse(statement)
        after = [change(node) for node in before]
        return statement if after == before else " ".join(map(str, after))

    return list(map(changed, statements))
