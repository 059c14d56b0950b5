from clorm import ConstantStr, FactBase, Predicate
from clorm.clingo import Control


class Driver(Predicate):
    name: ConstantStr


class Item(Predicate):
    number: int


class Carries(Predicate):
    driver: ConstantStr
    item: int


control = Control(["0"], unifier=[Carries])
control.add("base", [], "1 { carries(D,I) : driver(D) } 1 :- item(I). :- carries(D,I), carries(D,I+1).")
control.add_facts(FactBase([Driver("ann"), Driver("bob"), *map(Item, range(3))]))
control.ground([("base", [])])
with control.solve(yield_=True) as models:
    for model in models:
        print(*model.facts(atoms=True).query(Carries).order_by(Carries.item).all())
print(sorted(map(str, control.symbolic_atoms.by_signature("none", 0))))
