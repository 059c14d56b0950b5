"""Views of a program with hidden atoms that clingo's symbols cannot hold. They fail rather than omit one."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import clingo

Unnamed = list[tuple[tuple[str, int, bool], list[int], str]]
"""For each predicate, its atoms and the message that refuses them."""

_T = TypeVar("_T")


class SymbolicAtoms(clingo.SymbolicAtoms):
    def __init__(self, plain: clingo.SymbolicAtoms, unnamed: Unnamed) -> None:
        vars(self).update(vars(plain))
        self._unnamed = unnamed

    def __iter__(self) -> Iterator[clingo.SymbolicAtom]:
        raise RuntimeError(self._unnamed[0][2])

    def by_signature(self, name: str, arity: int, positive: bool = True) -> Iterator[clingo.SymbolicAtom]:
        for predicate, _, refusal in self._unnamed:
            if predicate == (name, arity, positive):
                raise RuntimeError(refusal)
        return super().by_signature(name, arity, positive)


class Model(clingo.Model):
    def __init__(self, plain: clingo.Model, unnamed: Unnamed) -> None:
        vars(self).update(vars(plain))
        self._unnamed = unnamed

    def symbols(
        self,
        atoms: bool = False,
        terms: bool = False,
        shown: bool = False,
        theory: bool = False,
        complement: bool = False,
    ) -> Sequence[clingo.Symbol]:
        for _, literals, refusal in self._unnamed if atoms else ():
            if any(self.is_true(literal) != complement for literal in literals):
                raise RuntimeError(refusal)
        return super().symbols(atoms, terms, shown, theory, complement)


def checked(model: clingo.Model | None, unnamed: Unnamed) -> clingo.Model | None:
    return Model(model, unnamed) if unnamed and model is not None else model


def checking(
    callback: Callable[[clingo.Model], _T] | None, unnamed: Unnamed
) -> Callable[[clingo.Model], _T] | None:
    return (lambda model: callback(Model(model, unnamed))) if unnamed and callback is not None else callback
