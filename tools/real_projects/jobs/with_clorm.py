"""Gives clorm a graph as objects, and takes back who reaches whom."""

from clorm import FactBase, Predicate
from clorm.clingo import Control


class Arc(Predicate):
    start: int
    end: int


class Reach(Predicate):
    start: int
    count: int


NODES = 1500
RULES = """
path(X,Y) :- arc(X,Y).
path(X,Z) :- path(X,Y), arc(Y,Z).
reach(X,N) :- arc(X,_), N = #count { Y : path(X,Y) }.
#show reach/2.
#defined arc/2.
"""

control = Control(unifier=[Reach])
control.add("base", [], RULES)
control.add_facts(FactBase(Arc(n, n + 1 + n * step % 40) for n in range(NODES) for step in (7, 11, 13)))
control.ground([("base", [])])
with control.solve(yield_=True) as models:
    counts = list(next(iter(models)).facts(shown=True).query(Reach).select(Reach.count).all())
print(f"result: {sum(counts):,} pairs")
