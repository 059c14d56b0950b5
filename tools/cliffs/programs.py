"""Seeded programs with a size. Each stresses one rule or one kind of statement, so a report needs no
shrinking."""

import random
import re
from collections.abc import Callable
from dataclasses import dataclass

# Binary relations over about n values: regular, skewed, dense, with wide integers, with nested terms.
RELATIONS = [
    "{}(X,X+1){} X = 1..n",
    "{}(X,(X*37+K*101)\\n+1){} X = 1..n, K = 1..4",
    "{}(X,n/X){} X = 1..n",
    "{}(X/8+1,X){} X = 1..n",
    "{}(X,Y){} X = 1..n, Y = 1..8",
    "{}(X,Y){} X = 1..n, Y = 1..n",
    "{}(X,Y){} X = 1..n, Y = X..n, (X+2*Y)\\5 = 0",
    "{}(X,1700000000+X*60){} X = 1..n",
]

# Conditions on the four variables of two atoms.
TIES = [
    "B = C",
    "B = C, A < D",
    "A = D, B = C",
    "A = C, B != D",
    "A = C, B < D",
    "C = A+1, D = B",
    "A-C = B-D, A < C",
    "A+B = C+D",
    "2*A+D = C+B+1",
    "|A-C| = |B-D|, A != C",
    "|A-C| + |B-D| = 1",
    "A = C, |B-D| <= 2",
    "C-A < 3, A < C",
    "C = A..B",
    "C = A-1..A+1",
    "A/4 = C/4, B < D",
    "(A+D)\\97 = 0",
    "(A,B) < (C,D), B = D",
    "f(B,E) = f(C,A+D), E > 3",
    "B = C, not p(A,D)",
    "B = C, not q(D,_)",
    "B = C, p(D,E), q(E,A)",
    "B = C, p(D,E), q(E,F), p(F,G)",
]

THEORY = "#theory t { x { - : 1, binary, left; * : 2, binary, left }; &a/0 : x, {<=}, x, any }."

# What may stand before a body over A, B, C and D.
HEADS = [
    ":- {}.",
    "h(A) :- {}.",
    "h(A,D) :- {}.",
    "h(f(A,g(D)),B+C) :- {}.",
    "{{ h(A,D) }} :- {}.",
    "h(A) | k(D) :- {}.",
    "-h(A,D) :- {}, not h(A,D). h(A,D) :- p(A,D).",
    "1 {{ h(A,D,1..3) }} 1 :- {}.",
    "h(A,Z) : Z = 1..2 :- {}.",
    ":~ {}. [A\\7@1,A,D]",
    "#show s(A,D) : {}.",
    "#external h(A,D) : {}.",
    "#heuristic p(A,B) : {}. [D\\5,level]",
    "#edge (A,D) : {}.",
    THEORY.replace("{", "{{").replace("}", "}}") + "\n&a {{ s(A)-s(D) }} <= B :- {}.",
]

# Aggregates and conditional literals over the globals A and B.
GROUPS = [
    "#count { Y : q(A,Y) } >= 2",
    "#count { Y : q(A,Y), q(B,Y) } >= 1",
    "not 1 { q(Y,B) } 3",
    "#sum { Y\\9,Y : q(B,Y) } > 5",
    "#sum { Y\\9-4,Y : q(A,Y); 1,x,Y : p(Y,A) } != 2",
    "#min { Y : q(A,Y) } < B",
    "M = #max { Y : q(A,Y) }, M > B",
    "N = #count { Y : q(Y,A) }, N\\2 = 0",
    "#count { X,Y : q(X,Y), X = A..A+3 } > 1",
    "p(Y,_) : q(A,Y)",
    "not p(A,Y) : q(B,Y)",
    "#false : q(A,Y), Y < B",
]

RECURSIONS = [
    "r(1). r(Y) :- r(X), p(X,Y).",
    "r(X,Y) :- p(X,Y). r(X,Z) :- r(X,Y), q(Y,Z).",
    "r(X,Y) :- p(X,Y). r(X,Z) :- r(X,Y), r(Y,Z).",
    "r(1,0). r(Y,T+1) :- r(X,T), p(X,Y), T < 20.",
    "a(1). b(X+1) :- a(X), X < n. a(X) :- b(X), not q(X,X).",
    "r(1,nil). r(X+1,c(X,L)) :- r(X,L), p(X,_), X < n. #show.",
    "w(X) :- p(X,Y), not w(Y).",
    "r(1). r(Y) :- p(_,Y), 1 { r(X) : p(X,Y) }.",
    "r(Y) :- p(_,Y), r(X) : q(X,Y).",
    "s(X,X) :- p(X,_). s(X,Y) :- p(A,X), s(A,B), q(B,Y).",
]

# Written out n times, with numbers for $i, $j and $k.
STATEMENTS = [
    'e($i,$j,"s$k").',
    "e($i,f($j,c$k),-$k).",
    "e($i,1..3).",
    "e($i,($j;$k)).",
    "{ a($i) }.",
    "{ a($i); a($j) } 1.",
    "a($i) :- d($j), not a($k).",
    "a$i :- not a$j, not a$k.",
    "a($i) | a($j) :- d($k).",
    ":- d($i), not d($j), d($k).",
    ":- 2 { d($i); d($j); d($k) }.",
    ":~ d($i). [$j@1,$k]",
    "#minimize { $j,$i : d($i) }.",
    "#external x($i,$j).",
    "#heuristic d($i). [$j,level]",
    "#show v($i) : d($j).",
    "a($i,X) :- d($j), X = 1..3.",
    "b$i(X) :- d(X), X = $j.",
]

# One statement around n items, joined by semicolons.
LISTS = [
    ("e({}).", "$i,$j"),
    ("e(a,({})).", "$i"),
    ("{{ e({}) }}.", "$i,$j"),
    ("e(X) :- X = ({}).", "$j"),
    ("e({}) :- d(1).", "$i,c$j"),
    ("1 {{ {} }} 9.", "e($i,$j)"),
    ("#minimize {{ {} }}.", "$j,$i : d($i)"),
    (":- #sum {{ {} }} > 9.", "$k,$i : d($i)"),
]


@dataclass(frozen=True)
class Program:
    text: Callable[[int], str]

    def __str__(self) -> str:
        return self.text(2).replace("#const n = 2.\n", "")


def generate(seed: int, number: int) -> Program:
    luck = random.Random(f"{seed}/{number}")
    kinds = [join, aggregate, recursion, statements, long_list]
    return luck.choices(kinds, weights=[8, 4, 3, 4, 2])[0](luck)


def relation(name: str, luck: random.Random) -> str:
    head, body = luck.choice(RELATIONS).format(name, " :-").split(" :- ")
    return f"{{ {head} }} :- {body}." if luck.random() < 0.4 else f"{head} :- {body}."


def over_relations(rules: str, luck: random.Random) -> Program:
    lines = [relation("p", luck), relation("q", luck), rules, *luck.choice([[], ["#show."]])]
    return Program(lambda size: "\n".join([f"#const n = {size}.", *lines]))


def join(luck: random.Random) -> Program:
    return over_relations(luck.choice(HEADS).format(f"p(A,B), q(C,D), {luck.choice(TIES)}"), luck)


def aggregate(luck: random.Random) -> Program:
    head = luck.choice(["", "h(A) ", "h(A,B) ", "{ h(B) } "])
    body = luck.choice(["p(A,B)", "p(A,B)", "p(A,_), p(B,_)"])
    return over_relations(f"{head}:- {body}; {luck.choice(GROUPS)}.", luck)


def recursion(luck: random.Random) -> Program:
    return over_relations(luck.choice(RECURSIONS), luck)


def written_out(template: str, size: int) -> list[str]:
    form = re.sub(r"\$(\w)", r"{\1}", template.replace("{", "{{").replace("}", "}}"))
    return [form.format(i=i + 1, j=i * 7919 % size + 1, k=i * 613 % size + 1) for i in range(size)]


def statements(luck: random.Random) -> Program:
    template = luck.choice(STATEMENTS)
    domain = "{{ d(1..{}) }}." if "d(" in template else ""
    return Program(lambda size: "\n".join([domain.format(size), *written_out(template, size)]))


def long_list(luck: random.Random) -> Program:
    statement, item = luck.choice(LISTS)
    domain = "{{ d(1..{}) }}.\n" if "d(" in statement + item else ""
    return Program(lambda size: domain.format(size) + statement.format("; ".join(written_out(item, size))))
