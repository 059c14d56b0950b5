"""Compares a grounder with clingo on seeded random programs.

`options` plans the runs, `profiles` writes the programs, `check` compares one, and `runner` spreads
that over processes.
A difference goes to `referee`, which asks whether clingo is to blame, and then to `shrink`.
The referee's evidence comes from `variants` and `unfolding`.
"""
