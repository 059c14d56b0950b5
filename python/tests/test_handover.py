"""Whatever works with rules works the same with clauses and with lazy constraints."""

import sys
from pathlib import Path

import clingo
import pytest
from clingo import Function, Number

import asp_ground
from support import CLINGO, GROUND_SOLVE, answers, calls, names, run

# Choices, aggregates, a cycle, both kinds of disjunction, a dense constraint and a dense rule.
MIXED = """
    n(1..4). { e(X,Y) } :- n(X), n(Y), X < Y.
    :- e(A,B), e(B,C), e(A,C).
    far(A) :- e(A,B), e(B,C), e(C,D).
    reach(1). reach(Y) :- reach(X), e(X,Y). reach(X) :- reach(Y), e(X,Y).
    :- not reach(4).
    heavy :- #sum { X+Y,X : e(X,Y) } >= 9.
    l | r :- heavy.  u | v :- l.  u :- v.  v :- u.
    same :- heavy.  never :- same, not heavy.
"""
WAYS = [
    {"handover": "clauses", "strategy": "standard"},
    {"handover": "clauses", "strategy": "lazy"},
    {"handover": "rules", "strategy": "lazy"},
]
LARGE = "{ p(1..520) }. q(X,Y) :- p(X), p(Y). :- q(X,X+1)."


def grounded(control, text=MIXED):
    control.add(text)
    control.ground()
    return control


def both(settings, *arguments, text=MIXED):
    arguments = ["0", *arguments]
    return grounded(asp_ground.Control(arguments, **settings), text), grounded(
        clingo.Control(arguments), text
    )


def routes(control):
    return [step.route for step in control.handovers]


@pytest.mark.parametrize("settings", WAYS, ids=str)
class TestEachWay:
    @pytest.mark.parametrize(
        "arguments",
        [[], ["-t2"], ["-t2,split"], ["--configuration=trendy"], ["--sat-prepro=3"], ["--enum-mode=record"]],
    )
    def test_each_answer_set_comes_once(self, settings, arguments):
        ours, theirs = both({**settings, "explain": True}, *arguments)
        assert answers(ours) == answers(theirs) != []
        assert routes(ours) == [settings["handover"]]
        assert f"choice: {settings['strategy']}" in ours.explain()

    def test_projection(self, settings):
        ours, theirs = both(settings, "--project", text=MIXED + "#show heavy/0. #show far/1.")
        assert answers(ours) == answers(theirs) == [[], ["far(1)", "heavy"], ["heavy"]]

    @pytest.mark.parametrize("mode", ["brave", "cautious"])
    def test_consequences(self, settings, mode):
        def last(control):
            found = []
            control.solve(on_model=lambda model: found.append(names(model.symbols(shown=True))))
            return found[-1]

        ours, theirs = both(settings, f"--enum-mode={mode}")
        assert last(ours) == last(theirs)

    @pytest.mark.parametrize("strategy", ["bb", "usc"])
    def test_optimum(self, settings, strategy):
        def optimum(control):
            control.solve()
            return control.statistics["summary"]["costs"]

        costs = ":~ e(X,Y). [-X@1,X,Y] :~ heavy, not far(1). [3@0]"
        ours, theirs = both(settings, f"--opt-strategy={strategy}", text=MIXED + costs)
        assert optimum(ours) == optimum(theirs)

    def test_heuristic(self, settings):
        text = MIXED + "#heuristic far(1). [1,true]"
        control = grounded(asp_ground.Control(["--heuristic=Domain"], **settings), text)
        assert "far(1)" in answers(control)[0]

    def test_edges(self, settings):
        ours, theirs = both(settings, text=MIXED + "#edge (X,Y) : e(X,Y). #edge (4,1) : heavy, not far(1).")
        assert answers(ours) == answers(theirs) != answers(both(settings)[1])

    def test_assumptions_and_cores(self, settings):
        control = both(settings)[0]
        triangle = [Function("e", [Number(x), Number(y)]) for x, y in [(1, 2), (2, 3), (1, 3)]]
        literals = [control.symbolic_atoms[edge].literal for edge in triangle]
        cores = []
        assert control.solve(literals, on_core=lambda core: cores.append(sorted(core))).unsatisfiable
        assert cores == [sorted(literals)]
        assert control.solve(literals[:2]).satisfiable

    def test_a_later_step_reads_earlier_atoms_and_costs(self, settings):
        def results(control):
            found = [answers(control)]
            control.add("later", [], "#external x. w :- far(1), x. w :- z. z :- w, e(1,2). :~ e(2,Y). [1,k]")
            control.ground([("later", [])])
            control.assign_external(Function("x"), True)
            control.solve(on_model=lambda model: found.append((names(model.symbols(shown=True)), model.cost)))
            return found[0], sorted(found[1:])

        ours, theirs = both(settings, "--opt-mode=enum", text=MIXED + ":~ e(1,Y), heavy. [1,k]")
        assert results(ours) == results(theirs)

    def test_a_propagator_of_the_user(self, settings):
        class NeverHeavy:
            def init(self, init):
                self.literal = init.solver_literal(init.symbolic_atoms[Function("same")].literal)
                init.add_watch(self.literal)

            def propagate(self, control, _changes):
                control.add_nogood([self.literal])

        controls = both(settings)
        for control in controls:
            control.register_propagator(NeverHeavy())
        assert (
            answers(controls[0])
            == answers(controls[1])
            == answers(both(settings, text=MIXED + ":- heavy.")[1])
        )

    def test_an_observer_sees_every_rule(self, settings):
        class Constraints:
            count = 0

            def rule(self, _choice, head, body):
                self.count += not head and len(body) == 3

        control, observer = asp_ground.Control(**settings), Constraints()
        control.register_observer(observer)
        grounded(control).solve()
        assert (observer.count, routes(control)) == (4, ["rules"])

    def test_the_backend_adds_to_a_grounded_atom(self, settings):
        controls = both(settings)
        for control in controls:
            with control.backend() as backend:
                backend.add_rule(
                    [backend.add_atom(Function("heavy"))], [backend.add_atom(Function("far", [Number(1)]))]
                )
                backend.add_rule([backend.add_atom(Function("same"))], [], choice=True)
        assert answers(controls[0]) == answers(controls[1])


def test_a_step_without_choices_under_translation():
    control = grounded(asp_ground.Control(["0", "--trans-ext=all"], handover="clauses"), "{ a; b }.")
    assert len(answers(control)) == 4
    control.add("later", [], ":- a, b.")
    control.ground([("later", [])])
    assert len(answers(control)) == 3


def test_no_advice_overrides_the_domain_heuristic():
    text = "{ p(1); q(1) }. h :- p(X), q(Y). #show p/1. #show q/1."
    ours, _ = both(
        {"strategy": "lazy"}, "--heuristic=Domain", "--dom-mod=3,16", "--enum-mode=domRec", text=text
    )
    assert answers(ours) == [["p(1)", "q(1)"]]


def test_advice_finds_witnesses_and_forced_atoms_with_few_conflicts():
    def conflicts(rules):
        graph = "{ e(X,Y) } :- X = 1..150, Y = X+1..150, (X*X+Y*Y+X*Y) \\ 151 < 90."
        control = grounded(asp_ground.Control(["--solve-limit=300"], strategy="lazy"), graph + rules)
        assert control.solve().satisfiable
        return control.statistics["solving"]["solvers"]["conflicts"]

    assert conflicts("t(A) :- e(A,B), e(B,C), e(A,C). :- #count { A : t(A) } < 9.") < 100
    assert conflicts(":- e(A,B), e(B,C), e(A,C). :- X = 1..70, #count { Y : e(X,Y) } < 12.") < 100


def test_a_refused_call_does_not_end_the_step():
    control = grounded(asp_ground.Control(["0"], handover="clauses"), "{ b }. a :- b.")
    with pytest.raises(TypeError):
        control.solve(["x"])
    with control.backend() as backend:
        backend.add_rule([backend.add_atom(Function("a"))])
    assert answers(control) == [["a"], ["a", "b"]]


def test_a_part_of_a_program_is_never_solved():
    class Failing:
        def rule(self, *_):
            raise KeyboardInterrupt

    control = asp_ground.Control()
    control.register_observer(Failing())
    with pytest.raises(KeyboardInterrupt):
        grounded(control)
    with pytest.raises(RuntimeError, match="only a part"):
        control.solve()


@pytest.mark.parametrize(
    ("text", "route"),
    [(MIXED, "rules"), (LARGE, "clauses"), ("{ p(1..600) }. p(X) :- p(Y), X = 1..600.", "rules")],
    ids=["small", "large", "cyclic"],
)
def test_the_default_route(text, route):
    control = grounded(asp_ground.Control(strategy="standard"), text)
    assert control.solve().satisfiable
    assert routes(control) == [route]


def test_the_command_explains_both_choices():
    triangles = "{ f(X,Y) } :- X = 1..300, Y = 1..300, X < Y. :- f(A,B), f(B,C), f(A,C)."
    result = run(*GROUND_SOLVE, "-q", "--explain", stdin=triangles + LARGE)
    assert result.returncode == 10
    assert "choice: lazy" in result.stderr
    assert "hand-over: clauses" in result.stderr


@pytest.mark.parametrize("shown", ["", "#show n/1. #show far/1. #show (X,heavy) : e(X,4), heavy."])
def test_the_command_names_only_what_is_shown(tmp_path, shown):
    def lines(output):
        rest = iter(output.splitlines())
        return sorted(sorted(next(rest).split()) for line in rest if line.startswith("Answer"))

    (program := tmp_path / "mixed.lp").write_text(MIXED + '-s("x",(1,)).' + shown)
    ours, theirs = [*GROUND_SOLVE, program, "0", "--handover=clauses"], [*CLINGO, program, "0"]
    for options in ([], ["--out-atomf=%s."], ["--project"], ["--show-preds=n/1,heavy/0"]):
        assert lines(run(*ours, *options).stdout) == lines(run(*theirs, *options).stdout) != []
    assert calls(run(*ours, "--outf=2").stdout) == calls(run(*theirs, "--outf=2").stdout)


def test_consequences_under_a_projection_do_not_depend_on_the_way(tmp_path):
    (program := tmp_path / "p.lp").write_text("{f;g}. h :- f. #project f.")
    arguments = [program, "0", "--enum-mode=brave", "--outf=2", "--quiet=1"]
    ours = run(*GROUND_SOLVE, *arguments, "--handover=clauses")
    assert calls(ours.stdout) == calls(run(*CLINGO, *arguments).stdout)


@pytest.mark.parametrize("value", ["false", "true", "free"])
def test_the_command_keeps_the_value_of_a_hidden_external(tmp_path, value):
    (program := tmp_path / "e.lp").write_text(
        f"#external e. [{value}] {{b}}. a :- e, b. #show a/0. #show b/0."
    )
    ours = run(*GROUND_SOLVE, program, "0", "--outf=2", "--handover=clauses")
    assert calls(ours.stdout) == calls(run(*CLINGO, program, "0", "--outf=2").stdout)


def in_steps(control, first, *later):
    found = [answers(grounded(control, first))]
    for number, text in enumerate(later):
        control.add(f"step{number}", [], text)
        control.ground([(f"step{number}", [])])
        found.append(answers(control))
    return found


@pytest.mark.parametrize(
    "steps",
    [
        ["#external e. [free] {a;b}. p :- 1 #sum { 1,x:a; 1,y:not a; 1,z:b }.", "e :- not p."],
        ["{a}. p :- a. p :- not a.", "#external e. [free] e :- not p."],
        ["#external e. [true] {a}. p :- a. q :- a.", "e :- p, not q."],
        ["#external e. {x}. a :- e.", "e :- a. e :- x."],
        ["#external e. {x}. a :- e.", "{y}. b :- a.", "e :- b. e :- x."],
        ["#external e. [true] {x}. p :- e.", "e :- not p."],
        ["#external e. [true] {x}. :- e.", "{c}. e :- c."],
        ["#external e. [true] {a}. :- not a. :- e, a.", "{c}. e :- c."],
    ],
    ids=" ".join,
)
def test_a_later_step_defines_an_external(steps):
    control = asp_ground.Control(["0"], handover="clauses")
    assert in_steps(control, *steps) == in_steps(clingo.Control(["0"]), *steps)
    assert routes(control)[0] == "clauses"


@pytest.mark.parametrize("forced", [":- not a. :- not b.", ":- not a.", ""])
def test_edges_bar_clauses_once_they_have_been_solved(forced):
    steps = (
        f"{{ a; b }}. #edge (1,2) : a. #edge (2,1) : b. {forced}",
        "{ c }. :- not c. :- c, not a. :- c, not b.",
    )
    control = asp_ground.Control(["0"], handover="clauses")
    assert in_steps(control, *steps) == in_steps(clingo.Control(["0"]), *steps)
    assert routes(control)[0] == "clauses" and "clauses" not in routes(control)[1:]


@pytest.mark.parametrize(
    "steps",
    [
        ["{a;b;c;d}. e;f. #edge (1,0) : not b. #edge (2,1) : not b.", "#edge (0,1) : b, c. #edge (2,1) : b."],
        [
            "{a;b;c;d;e;f}. :- f, not e. #edge (2,1) : e. #edge (0,1; 2,1) : c. #edge (1,2) : b.",
            "#edge (0,1) : e. #edge (1,2) : not d. #edge (1,0) : b.",
        ],
    ],
)
@pytest.mark.parametrize(
    ("handover", "option"), [("rules", "--dom-mod=5"), ("rules", "-t1"), ("clauses", "-t1")]
)
def test_edges_with_one_condition_survive_a_later_step(steps, handover, option):
    control = asp_ground.Control(["0", "--heuristic=Domain", option], handover=handover)
    found = in_steps(control, *steps)[-1]
    assert found == answers(grounded(clingo.Control(["0"]), " ".join(steps)))


def test_only_what_depends_on_an_open_external_keeps_its_rules():
    control = grounded(asp_ground.Control(strategy="standard"), LARGE + "#external e. :- e, not q(1,1).")
    control.add("tied", ["k"], "{ r(k,1..350000) } :- e, p(1).")
    for step in range(2):
        control.solve()
        if step == 1:
            control.release_external(Function("e"))
        control.ground([("tied", [Number(step)])])
    control.solve()
    assert routes(control) == ["clauses", "rules", "clauses"]


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("{-a}. a. #external e. [true] e :- -a.", "--project=no"),
        ("{b}. :- b. #external e. [free] e :- b.", "--project=no"),
        ("{b}. #external e. [true] e :- e, b.", "--project=no"),
        ("q. a;q. #project a. {c}. #show q/0.", "--project"),
        ("q(1). a(X);q(X) :- X = 1. b :- a(1). #project b/0. {c}. #show q/1.", "--project"),
        ("q. q;a. #project a. {c}.", "--project"),
        ("{q}. -a. a;u. #heuristic u. [1,true]", "--enum-mode=domRec"),
    ],
)
@pytest.mark.parametrize("handover", ["rules", "clauses"])
def test_what_depends_on_the_solvers_preprocessing(tmp_path, text, option, handover):
    (program := tmp_path / "p.lp").write_text(text)
    arguments = [program, "0", "--outf=2", "--heuristic=Domain", option]
    ours = run(*GROUND_SOLVE, *arguments, f"--handover={handover}")
    assert calls(ours.stdout) == calls(run(*CLINGO, *arguments).stdout)
    controls = both({"handover": handover}, "--heuristic=Domain", option, text=text)
    assert answers(controls[0]) == answers(controls[1])


def test_consequences_under_a_projection_may_be_asked_for_later():
    def brave(control):
        control.solve()
        control.configuration.solve.enum_mode = "brave"
        return max(answers(control), key=len)

    ours, theirs = both({"handover": "clauses"}, text="{f;g}. h :- f. #project f.")
    assert brave(ours) == brave(theirs)


@pytest.mark.parametrize("handover", ["rules", "clauses"])
def test_a_shown_term_stays_a_consequence_once_its_condition_is_decided(handover):
    text = """{a;b}. #show. #show t : a, b. #show t : not a. #show t : not b.
        {c}. :- not c. #show u : c, b. #show u : not b."""
    control = grounded(asp_ground.Control(["0", "--enum-mode=cautious"], handover=handover), text)
    for _ in range(2):
        assert min(answers(control), key=len) == ["t", "u"]
        control.ground([])


def test_a_propagator_sees_which_atoms_are_equal_or_fixed():
    class Literals:
        def init(self, init):
            self.count = len({abs(init.solver_literal(atom.literal)) for atom in init.symbolic_atoms})

    text = "{ go; x }. :- not go. p(1..9) :- go. q(1..9) :- x. r(1..9) :- not x."
    control, literals = grounded(asp_ground.Control(handover="clauses"), text), Literals()
    control.register_propagator(literals)
    control.solve()
    assert (literals.count, routes(control)) == (2, ["clauses"])


@pytest.mark.parametrize("strategy", ["lazy", "decouple", "decompose"])
@pytest.mark.parametrize("is_violated", [False, True])
def test_facts_that_violate_a_rewritten_constraint_are_a_conflict_at_once(strategy, is_violated):
    text = "f(1,2; 2,3). { f(3,4; 4,1) }. :- f(A,B), f(B,C), f(C,D)." + "f(3,1)." * is_violated
    control = grounded(asp_ground.Control(strategy=strategy, explain=True), text)
    assert control.is_conflicting == is_violated and f"choice: {strategy}" in control.explain()


WIDE = "{ a }. big(2**40) :- a. -huge(f(2**40)). b :- big(X), -huge(f(X)). #show a/0. #show b/0."


@pytest.mark.parametrize("handover", ["rules", "clauses"])
def test_a_hidden_atom_past_32_bits_needs_no_name(handover):
    text = WIDE + "#external e(2**40). [true] :- not e(2**40). #show c : big(2**40)."
    control = grounded(asp_ground.Control(["0"], handover=handover), text)
    assert answers(control) == [[], ["a", "b", "c"]]
    assert [str(atom.symbol) for atom in control.symbolic_atoms.by_signature("b", 0)] == ["b"]


def test_a_hidden_atom_past_32_bits_is_never_left_out():
    def atoms(control, truth):
        with control.solve([(Function("a"), truth)], yield_=True) as handle:
            return [names(model.symbols(atoms=True)) for model in handle]

    control = grounded(asp_ground.Control(["0"]), "{ a }. big(2**40) :- a. #show a/0.")
    assert atoms(control, False) == [[]]
    for ask in (
        lambda: atoms(control, True),
        lambda: control.solve([(Function("a"), True)], on_model=lambda model: model.symbols(atoms=True)),
        lambda: list(control.symbolic_atoms),
        lambda: control.symbolic_atoms.by_signature("big", 1),
        lambda: control.add("#show big/1.") or control.solve(),
    ):
        with pytest.raises(RuntimeError, match=r"`big/1` cannot be given out: .* 32 bits"):
            ask()


@pytest.mark.parametrize("handover", ["rules", "clauses"])
def test_externals_and_shown_terms_of_every_form(handover):
    def results(control):
        control.add("step", ["k"], text)
        for step in range(3):
            control.ground([("step", [Number(step)])])
        shown = sorted(sorted(set(answer)) for answer in answers(control))
        return shown, names(atom.symbol for atom in control.symbolic_atoms if atom.is_external)

    text = """#external off. #external -on. [true] #external e(k,f(k)). [free]
        { -p(k); q }. :- -p(k), e(k,f(k)). #show. #show always(k). #show (k,) : -p(k).
        #show "q" : q. #show 1 : not q. #show both : q, e(k,_). #show on : -on."""
    messages = []
    ours = asp_ground.Control(["0"], lambda _, text: messages.append(text), handover=handover)
    found, expected = results(ours), results(clingo.Control(["0"]))
    assert found == expected and not messages


THEORY = "#theory t { e { }; &a/0 : e, head }. &a { 1 } :- e(1,2)."


@pytest.mark.parametrize(
    ("text", "arguments", "reason"),
    [
        (THEORY, [], "theory atoms"),
        ("s :- 2 { s; e(1,2); e(1,3) }.", [], "through a sum"),
        ("", ["--supp-models"], "--supp-models"),
        ("", ["--no-ufs-check"], "--no-ufs-check"),
        ("", ["--opt-strategy=usc,k,4", "-t2"], "--opt-strategy=usc,k"),
        ("", ["--trans-ext=all"], "--trans-ext=all"),
        ("", ["--heuristic=Domain", "--dom-mod=5"], "--dom-mod=level,neg"),
    ],
)
def test_forcing_does_not_override_the_allow_list(text, arguments, reason):
    settings = {"handover": "clauses", "strategy": "lazy", "explain": True}
    control = grounded(asp_ground.Control(arguments, **settings), MIXED + text)
    control.solve()
    assert routes(control) == ["rules"] and reason in control.explain()
    assert ("choice: lazy" in control.explain()) == (not arguments)


@pytest.mark.parametrize("settings", WAYS, ids=str)
def test_an_option_that_comes_after_grounding_still_counts(settings):
    controls = both(settings, text=MIXED + ":- e(A,B), e(B,C), not e(A,C), not e(1,4), A + C < 6.")
    for control in controls:
        control.configuration.asp.trans_ext = "all"
    assert answers(controls[0]) == answers(controls[1]) != []
    assert routes(controls[0]) == ["rules"]


def test_an_option_that_would_enumerate_earlier_clauses_is_refused():
    control = both(WAYS[0], "--heuristic=Domain")[0]
    expected = answers(control)
    control.configuration.solver.dom_mod, control.configuration.solve.enum_mode = "5", "domRec"
    with pytest.raises(RuntimeError, match="set it before"):
        control.solve()
    control.configuration.solve.enum_mode = "auto"
    assert answers(control) == expected


@pytest.mark.parametrize("option", ["--lookahead=atom", "--heuristic=unit"])
def test_cores_with_lookahead_are_refused(option):
    control = grounded(asp_ground.Control(["--opt-strategy=usc", option]), "{ a }. :~ a. [-1]")
    with pytest.raises(RuntimeError, match="drop one of the two"):
        control.solve()
    control.configuration.solver.opt_strategy = "bb"
    assert ["a"] in answers(control)


def test_the_text_of_a_theory_atom_names_its_conditions():
    class Lister:
        def init(self, init):
            self.texts = [[str(atom), *map(str, atom.elements)] for atom in init.theory_atoms]

    def texts(control):
        before, lister = list(map(str, control.theory_atoms)), Lister()
        control.register_propagator(lister)
        control.solve()
        return before, lister.texts

    ours, theirs = both(
        {}, text="""#theory t { e { }; &a/0 : e, head }. { p(1); -q }. &a { "#aux(1)" : p(1), not -q }."""
    )
    assert texts(ours) == texts(theirs)


def test_a_thread_that_is_added_later_obeys_lazy_constraints():
    ours, theirs = both({"strategy": "lazy"})
    ours.solve()
    ours.configuration.solve.parallel_mode = "4,split"
    assert answers(ours) == answers(theirs)


def test_a_sum_whose_result_the_solver_takes_for_one_of_its_inputs():
    text = """{ x; y }. on :- #sum { 1,a : not off; 2,b : x } >= 2. off :- not on. off :- idle. idle :- off.
        calm :- #sum { 3,a : not x; 4,b : not y; 1,c : not on } >= 7.
        alarm :- #sum { 4,a : y; 3,b : not on; 2,c : not calm } >= 6."""
    ours, theirs = both({"handover": "clauses"}, text=text)
    assert answers(ours) == answers(theirs) and routes(ours) == ["clauses"]


def test_auto_repeats_no_answer_set_where_lazy_constraints_are_ruled_out():
    text = """v(1..22). { e(X,Y) } :- v(X), v(Y), X != Y. :- v(X), v(Y), X != Y, not e(X,Y). { start }.
        r(1) :- start. r(A) :- e(A,B), e(B,C), e(C,D), e(A,C), e(B,D), e(A,D), r(D), A < 4. #show start/0."""
    control = asp_ground.Control(["3", "--trans-ext=all"])
    assert answers(grounded(control, text)) == [[], ["start"]]


TOOLS = Path(__file__).parents[2] / "tools"


def compare(options):
    return run(sys.executable, "-m", "random_programs.sessions", *options.split(), cwd=TOOLS)


def test_every_option_of_the_solver_is_compared_or_restricted(monkeypatch):
    monkeypatch.syspath_prepend(TOOLS)
    from random_programs.sessions import options

    def keys(group, prefix):
        for name in set(group.keys) - {"tester"}:
            value = getattr(group, name)
            yield from keys(value, f"{name}.") if isinstance(value, clingo.Configuration) else [prefix + name]

    control = clingo.Control()
    # The tester is a solver of its own, which sees neither our clauses nor our propagator.
    known = {*options.varied_keys(), *options.WITHOUT_BEARING, *asp_ground._native.RESTRICTED_OPTIONS}
    assert set(keys(control.configuration, "")) == known


@pytest.mark.parametrize(("rule", "position"), [("x :- z.", 1), ("y :- z.", None)])
def test_the_referee_tells_when_clasp_loses_the_rule_of_an_external(monkeypatch, rule, position):
    monkeypatch.syspath_prepend(TOOLS)
    from random_programs.sessions import options, replay, script

    text = f"#external x. f :- not x. #program more. q :- not f. {{z}}. {rule}"
    steps = [action for part in ("base", "more") for action in (script.Ground(((part, ()),)), script.Solve())]
    calls = script.Script(options.Options(options.Question.ALL, ()), (script.Add(text), *steps))
    verdict = replay.first_lost_rule(calls, lambda asked: asp_ground.Control(asked.options.arguments()))
    assert (verdict and verdict[0]) == position


@pytest.mark.parametrize(
    "options",
    [
        "--count 400 --strategy auto,lazy,decompose,decouple,count --handover rules,clauses",
        "--profile core --count 300 --handover clauses --require clauses",
        "--profile aggregates --count 150 --handover clauses --require clauses",
        "--profile hidden --command --count 150 --strategy auto,eager --handover clauses --require clauses",
        "--profile language --command --count 300 --handover clauses --require clauses",
        "--profile dense --count 300 --strategy lazy --handover auto,clauses --solver-threads 1,2"
        " --require lazy",
    ],
)
def test_random_sequences(options):
    result = compare(options)
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize(
    "fault",
    [
        "drops-constraints",
        "repeats-answers",
        "forgets-externals",
        "hides-conflicts",
        "hides-backend-atoms",
        "grounds-when-refused",
    ],
)
def test_the_comparison_finds_a_planted_fault(fault):
    result = compare(f"--plant {fault} --count 3000 --max-failures 1")
    assert result.returncode == 1 and "FAILED on" in result.stdout, result.stderr
