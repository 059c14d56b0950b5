"""Spells the theory atoms of an answer set as a propagator would see them."""

from collections.abc import Iterator

from clingo import Control, Model, TheoryAtom


class TheoryAtoms:
    """Those of a ground program. It must be made before solving, which discards them."""

    def __init__(self, control: Control) -> None:
        self._atoms = [
            (atom.literal, f"&{atom.term}", _elements(atom), _guard(atom)) for atom in control.theory_atoms
        ]

    def true_in(self, model: Model) -> Iterator[str]:
        """Each with all elements whose conditions hold, even equal ones: clingcon counts them."""
        for literal, name, elements, guard in self._atoms:
            # A directive has no literal.
            if literal == 0 or model.is_true(literal):
                active = (terms for terms, condition in elements if all(map(model.is_true, condition)))
                yield f"{name}{{{';'.join(active)}}}{guard}"


def _elements(atom: TheoryAtom) -> list[tuple[str, list[int]]]:
    return sorted((",".join(map(str, element.terms)), element.condition) for element in atom.elements)


def _guard(atom: TheoryAtom) -> str:
    return "".join(map(str, atom.guard or ()))
