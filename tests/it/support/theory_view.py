"""Prints what a theory solver sees of the aspif on stdin, without any atom or term numbers.

Each line is an answer set: its shown terms, and each theory atom with its truth and its true elements.
"""

from clingo import Control, Model, TheoryAtom, TheoryTerm, TheoryTermType


def term_tree(term: TheoryTerm) -> str:
    """Unlike `str`, this tells the number -1 from the operator `-` applied to 1."""
    if term.type == TheoryTermType.Number:
        return f"#{term.number}"
    if term.type == TheoryTermType.Symbol:
        return term.name
    functor = term.name if term.type == TheoryTermType.Function else term.type.name
    return f"{functor}({','.join(map(term_tree, term.arguments))})"


class AtomView:
    """A copy, since clingo frees its theory data when it starts to solve."""

    def __init__(self, atom: TheoryAtom) -> None:
        self.literal = atom.literal
        self.name = term_tree(atom.term)
        self.guard = f"{atom.guard[0]}{term_tree(atom.guard[1])}" if atom.guard else ""
        self.elements = [(",".join(map(term_tree, it.terms)), list(it.condition)) for it in atom.elements]

    def under(self, model: Model) -> str:
        holding = {f"<{terms}>" for terms, condition in self.elements if all(map(model.is_true, condition))}
        state = "directive" if self.literal == 0 else str(model.is_true(self.literal)).lower()
        return f"{state}:&{self.name}{{{''.join(sorted(holding))}}}{self.guard}"


def main() -> None:
    control = Control(["--models=0"])
    control.load_aspif(["-"])
    atoms = [AtomView(atom) for atom in control.theory_atoms]
    lines = []
    with control.solve(yield_=True) as models:
        for model in models:
            shown = sorted(map(str, model.symbols(shown=True)))
            lines.append(" ".join([*shown, *sorted({atom.under(model) for atom in atoms})]))
    print(*sorted(lines), sep="\n")


main()
