"""Small tools for clingo's syntax trees."""

from collections.abc import Iterator

from clingo import Symbol
from clingo.ast import AST, ASTSequence, ASTType, Function, parse_string

# Starts the name of each atom that a variant adds.
HELPER = "__"


class Functions:
    """What variants may call with `@`."""

    def same(self, value: Symbol) -> Symbol:
        return value


def identity(term: AST) -> AST:
    """A call with the same value as the term."""
    return Function(term.location, "same", [term], external=True)


def parse(text: str) -> list[AST]:
    statements: list[AST] = []
    parse_string(text, statements.append)
    # The parser starts with `#program base.`
    return statements[1:]


def parse_rule(text: str) -> AST:
    return parse(text)[0]


def parse_term(text: str) -> AST:
    term: AST = parse_rule(f"#show {text} : a.").term
    return term


def nodes(node: AST, kind: ASTType) -> Iterator[AST]:
    """The outermost nodes of one kind."""
    if node.ast_type == kind:
        yield node
        return
    for key in node.child_keys:
        children = getattr(node, key)
        for child in children if isinstance(children, ASTSequence) else [children]:
            if child is not None:
                yield from nodes(child, kind)


def variables(*trees: AST) -> set[str]:
    return {variable.name for tree in trees for variable in nodes(tree, ASTType.Variable)} - {"_"}


def guards(aggregate: AST) -> list[AST]:
    return [guard for guard in (aggregate.left_guard, aggregate.right_guard) if guard]


def global_variables(rule: AST) -> set[str]:
    """In a safe rule, each of them stands in the body."""
    return variables(*(part for literal in rule.body for part in _global_parts(literal)))


def _global_parts(literal: AST) -> list[AST]:
    if literal.ast_type == ASTType.ConditionalLiteral:
        return []
    if literal.atom.ast_type in (ASTType.Aggregate, ASTType.BodyAggregate):
        return guards(literal.atom)
    return [literal]
