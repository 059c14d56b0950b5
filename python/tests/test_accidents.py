"""Refused and interrupted calls, a lack of memory or threads, and terms that no stack could hold."""

import os
import signal
import subprocess
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import clingo
import pytest
from clingo import Function, Number

from asp_ground import Control
from support import GROUND_SOLVE, PYTHON, answers, run

# With `all`, the last rule would take a join of hours to find that there are no six such vertices.
LONG_JOIN = """v(1..300). { all }. { r(X,Y) } :- v(X), v(Y), X < Y, not all.
    r(X,Y) :- all, v(X), v(Y), X < Y, X\\5 != Y\\5.
    :- r(A,B), r(A,C), r(A,D), r(A,E), r(A,F), r(B,C), r(B,D), r(B,E), r(B,F), r(C,D), r(C,E), r(C,F),
       r(D,E), r(D,F), r(E,F). #show."""
ALL = [(Function("all"), True)]


def grounded(text, *arguments, **settings):
    control = Control(["0", *arguments], **settings)
    control.add(text)
    control.ground()
    return control


@contextmanager
def ctrl_c_after(seconds) -> Iterator[None]:
    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)


def test_every_member_of_clingos_control_goes_through_the_link_or_needs_none():
    inherited = {name for name, member in vars(clingo.Control).items() if vars(Control).get(name) is member}
    through_others = {"add", "add_project", "remove_project", "replace_project"}
    settings = {"configuration", "enable_cleanup", "enable_enumeration_assumption"}
    assert {name for name in inherited if not name.startswith("_")} == through_others | settings


@pytest.mark.parametrize("handover", ["rules", "clauses"])
def test_calls_during_a_search_are_refused_and_change_nothing(handover):
    control = grounded("{ a; b }. #external e. #program more. c :- a.", handover=handover)
    calls = [
        lambda: control.ground([("more", [])]),
        lambda: control.backend().__enter__(),
        lambda: control.release_external(Function("e")),
        control.cleanup,
        control.remove_minimize,
        control.solve,
    ]
    with control.solve(yield_=True) as handle:
        for _ in handle:
            for call in calls:
                with pytest.raises(RuntimeError, match="busy solving"):
                    call()
        # The search has ended, though its handle is still open.
        control.ground([("more", [])])
    control.assign_external(Function("e"), True)
    assert answers(control) == [["a", "b", "c", "e"], ["a", "c", "e"], ["b", "e"], ["e"]]


def test_nested_backend_blocks():
    control = Control()
    with control.backend() as outer:
        with control.backend() as inner:
            inner.add_rule([inner.add_atom(Function("a"))])
        outer.add_rule([outer.add_atom(Function("b"))])
    assert answers(control) == [["a", "b"]]


def test_a_completed_step_whose_search_never_began_takes_no_more_rules():
    class FailsOnce:
        has_failed = False

        def init(self, _):
            if not self.has_failed:
                self.has_failed = True
                raise KeyError

    control = grounded("{ a }. b :- a.", handover="clauses")
    control.register_propagator(FailsOnce())
    with pytest.raises(KeyError):
        control.solve()
    with pytest.raises(RuntimeError, match="cut short"), control.backend():
        pass
    assert answers(control) == [[], ["a", "b"]]


@pytest.mark.parametrize("seconds", [0.001, 0.05, 0.15, 0.3, 0.6])
def test_an_interrupted_grounding_leaves_all_or_nothing_or_a_refusal(seconds):
    control = grounded("old. #show. #show old/0. #program new. n(1..150000). #show last : n(150000).")
    with suppress(KeyboardInterrupt), ctrl_c_after(seconds):
        control.ground([("new", [])])
    with suppress(RuntimeError):
        assert (len(control.symbolic_atoms), answers(control)) in [
            (1, [["old"]]),
            (150001, [["last", "old"]]),
        ]


@pytest.mark.parametrize("threads", ["-t1", "-t2"])
def test_cancel_stops_a_lazy_join(threads):
    control = grounded(LONG_JOIN, threads)
    with control.solve(ALL, async_=True) as handle:
        assert not handle.wait(0.3)
        handle.cancel()
        assert handle.get().unknown
    control.configuration.solve.models = "1"
    assert control.solve([(Function("all"), False)]).satisfiable


@pytest.mark.parametrize("forced", ["", ":- not all."], ids=["in the search", "before it"])
def test_ctrl_c_and_interrupt_stop_a_lazy_join(forced):
    control = grounded(LONG_JOIN + forced)
    with pytest.raises(KeyboardInterrupt), ctrl_c_after(0.5):
        control.solve(ALL)
    timer = threading.Timer(0.5, control.interrupt)
    timer.start()
    assert control.solve(ALL).interrupted


def test_a_join_before_the_search_keeps_nobody_from_stopping_it():
    control = grounded(LONG_JOIN + ":- not all.")
    control.interrupt()
    assert control.solve().interrupted
    with (control := grounded(LONG_JOIN + ":- not all.")).solve(async_=True) as handle:
        handle.cancel()
        assert handle.get().unknown


def test_ctrl_c_stops_a_lazy_join_between_two_models():
    control = grounded(LONG_JOIN)
    with control.solve(ALL, yield_=True) as handle, pytest.raises(KeyboardInterrupt), ctrl_c_after(1):
        list(handle)


@pytest.mark.parametrize("options", [[], ["-t2"]])
def test_the_time_limit_stops_a_lazy_join(options):
    result = run(*GROUND_SOLVE, "--time-limit=2", "-q", *options, stdin=LONG_JOIN + "#maximize { 1 : all }.")
    assert result.returncode in (1, 11) and "TIME LIMIT" in result.stdout


def test_joins_that_let_the_solver_look_for_a_stop_repeat_no_answer():
    text = LONG_JOIN.replace("1..300", "1..50") + ":- not all, r(X,Y). { extra }. #show all/0. #show extra/0."
    control = grounded(text, strategy="lazy")
    assert answers(control) == answers(control) == [[], ["all"], ["all", "extra"], ["extra"]]


def test_a_thread_that_has_lost_the_lazy_constraints_never_runs_again():
    def fail(_):
        raise KeyError

    control = grounded(
        "n(1..9). { e(X,Y) } :- n(X), n(Y). :- e(X,Y), e(Y,Z), e(Z,X).", "-t2", strategy="lazy"
    )
    with pytest.raises((KeyError, RuntimeError)):
        control.solve(on_model=fail)
    with pytest.raises(RuntimeError, match="only a part"):
        control.solve()
    assert control.statistics["summary"]["concurrency"] == 2


TRIANGLES = "n(1..4). { e(X,Y) } :- n(X), n(Y), X < Y. :- e(X,Y), e(Y,Z), e(X,Z). #show e/2."


def fail_in_search(control, *, interrupts=False):
    def fail(_model):
        if interrupts:
            control.interrupt()
        raise KeyError

    with pytest.raises((KeyError, RuntimeError)):
        control.solve(on_model=fail)


def test_an_interruption_does_not_hide_that_a_thread_has_failed():
    control = grounded(TRIANGLES, "-t2", strategy="lazy")
    fail_in_search(control, interrupts=True)
    with pytest.raises(RuntimeError, match="only a part"):
        control.solve()


@pytest.mark.parametrize("handover", ["rules", "clauses"])
def test_no_search_follows_one_that_has_failed_on_several_threads(handover):
    control = grounded(TRIANGLES, "-t2", strategy="standard", handover=handover)
    fail_in_search(control)
    control.configuration.solve.parallel_mode = "1"
    with pytest.raises(RuntimeError, match="stopped halfway"):
        control.solve()


@pytest.mark.parametrize("handover", ["rules", "clauses"])
@pytest.mark.parametrize(
    "between", [Control.cleanup, lambda control: control.assign_external(Function("x"), False), id]
)
def test_the_assignment_of_a_failed_search_makes_no_facts(handover, between):
    control = grounded(TRIANGLES + "#external x. #program more. { z }. #show z/0.", handover=handover)
    fail_in_search(control)
    between(control)
    control.ground([("more", [])])
    assert len(set(map(tuple, answers(control)))) == 2 * 41 and control.enable_cleanup


def test_the_interpreter_may_end_during_a_lazy_join():
    script = f"""
import asp_ground, clingo
def start():
    global control, handle
    control = asp_ground.Control()
    control.add({LONG_JOIN!r})
    control.ground()
    handle = control.solve([(clingo.Function("all"), True)], async_=True)
    handle.wait(0.3)
start()
"""
    assert run(PYTHON, "-c", script).returncode == 0


@pytest.mark.parametrize("text", ["foo bar.", "b. #script (nothing) #end. c(@f())."])
def test_a_source_that_fails_ends_grounding_but_not_the_backend(text):
    control = grounded("a.", logger=lambda *_: None)
    control.solve()
    with pytest.raises(RuntimeError):
        control.add(text)
    with control.backend() as backend:
        backend.add_rule([backend.add_atom(Function("d"))])
    with pytest.raises(RuntimeError):
        control.ground()
    assert answers(control) == [["a", "d"]]


def test_shared_terms_are_converted_once():
    control = grounded("t(0,a). t(N+1,(T,T)) :- t(N,T), N < 200. p(T+1) :- t(200,T). #show.", "-Wnone")
    assert len(control.symbolic_atoms) == 201


def test_a_term_that_is_200000_deep_goes_both_ways():
    script = """
import asp_ground, clingo
deep = clingo.Function("z")
for _ in range(200000):
    deep = clingo.Function("f", [deep])
class Context:
    def same(self, term): return term
control = asp_ground.Control()
control.add("part", ["t"], "p(@same(t)). q(X) :- p(f(X)). #external e(t). #show q/1. #show g(X) : p(X).")
with control.backend() as backend:
    backend.add_rule([backend.add_atom(clingo.Function("q", [deep]))])
control.ground([("part", [deep])], Context())
atom = clingo.Function("p", [deep])
control.solve(on_model=lambda model: print(len(model.symbols(shown=True)), model.contains(atom)))
"""
    assert run(PYTHON, "-c", script).stdout == "3 True\n"


GROWING = {
    "terms": "word(a). word((W,a); (W,b)) :- word(W).",
    "facts": "voxel(1..900,1..900,1..900).",
    "rules": "{ p(1..9000) }. :- p(X), p(Y), X < Y, X * Y > 5.",
    "names": "{ p(1..1500000) }.",
    "elements": "#theory t { u { }; &a/0 : u, any }. n(1..3000). &a { X,Y : n(X), n(Y) }.",
    "text": "a(X) :- b(X), c(X).",
}


@pytest.mark.parametrize("limit", ["RLIMIT_DATA", "RLIMIT_AS"])
@pytest.mark.parametrize("kind", GROWING)
def test_running_out_of_memory_raises_and_the_process_goes_on(kind, limit):
    script = f"""
import resource, asp_ground
resource.setrlimit(resource.{limit}, (200_000_000, 200_000_000))
control = asp_ground.Control(strategy="standard")
try:
    control.add({GROWING[kind]!r} * {200_000 if kind == "text" else 1})
    control.ground()
    control.solve()
except MemoryError:
    del control
    print("caught")
"""
    result = run(PYTHON, "-c", script)
    assert (result.stdout, result.stderr) == ("caught\n", "")


def test_a_search_that_runs_out_of_memory_breaks_the_control():
    def exhaust(_model):
        raise MemoryError

    control = grounded("{ a }.")
    with pytest.raises(MemoryError):
        control.solve(on_model=exhaust)
    with pytest.raises(RuntimeError, match="stopped halfway"):
        control.solve()


def with_memory_left(megabytes, before, after):
    """Runs Python, and lowers the limit between the two parts. Returns what it prints."""
    script = f"""
import pytest, re, resource, asp_ground, clingo
control = asp_ground.Control(["0"], logger=lambda *_: None)
{before}
used = int(re.search(r"VmData:\\s*(\\d+)", open("/proc/self/status").read())[1]) << 10
resource.setrlimit(resource.RLIMIT_DATA, (used + ({megabytes} << 20), -1))
{after}
"""
    result = run(PYTHON, "-c", script)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


LARGE_SOURCES = {
    "rules": '"a(X) :- b(X), c(X)." * 300_000',
    "intervals": '"p(1..2)." * 1_000_000',
    "operators": '("a :- b(" + "1+" * 2000 + "1).") * 900',
    "a body": '"a :- b(1..2)" + ",q" * 2_000_000 + "."',
    "facts": '"".join(f"p(f(g({n})),h({n}))." for n in range(900_000))',
    "a fact": '"p(" + "f(" * 3_000_000 + "a" + ")" * 3_000_001 + "."',
    "a string": """'p("' + "x" * 25_000_000 + '").'""",
    "damage": '"%" + "\\xff" * 9_000_000',
    "aspif": '"asp 1 0 0\\n" + "".join(f"1 1 1 {n + 1} 0 0\\n" for n in range(1_500_000)) + "0\\n"',
}


@pytest.mark.parametrize("kind", LARGE_SOURCES)
def test_an_included_source_that_is_too_large_ends_grounding(tmp_path, kind):
    path = tmp_path / "large.lp"
    with_memory_left(
        60,
        f"open('{path}', 'w', encoding='latin-1').write({LARGE_SOURCES[kind]})",
        f"""pytest.raises(MemoryError, control.add, '#include "{path}".')
pytest.raises(RuntimeError, control.ground)""",
    )


def test_comments_take_no_memory_and_pools_do():
    before = 'text = "% see: a, b\\n" * 400_000 + "{ p(" + ",".join(["(1;2)"] * 20) + ") } :- q(X)."'
    with_memory_left(60, before, "control.add(text); pytest.raises(MemoryError, control.ground)")


LARGE_CALLS = {
    "a tree": (
        'from clingo import ast; trees = []; ast.parse_string("a :- " + "q," * 150_000 + "q.", trees.append)',
        "ast.ProgramBuilder(control).__enter__().add(trees[1])",
    ),
    "parts": (
        'control.add("p", ["k"], "a(k)."); parts = [("p", [clingo.Number(n)]) for n in range(60_000)]',
        "control.ground(parts)",
    ),
    "wide rows": ('control.add("{ p(1..9000" + ",1" * 900 + ") }.")', "control.ground()"),
}


@pytest.mark.parametrize("kind", LARGE_CALLS)
def test_one_large_call_with_hardly_any_memory(kind):
    before, call = LARGE_CALLS[kind]
    with_memory_left(14, before, f"with pytest.raises(MemoryError): {call}")


def test_no_free_descriptor_hides_the_limit_on_memory():
    before = 'control.add("{ p(1..100000000) }.")'
    after = "resource.setrlimit(resource.RLIMIT_NOFILE, (3, 3)); pytest.raises(MemoryError, control.ground)"
    with_memory_left(120, before, after)


def test_a_very_long_body_is_not_planned_in_the_solver():
    body = ", ".join(f"e(X{n}), X{n} = X{n + 1}" for n in range(400))
    control = grounded(f"{{ e(1..2) }}. :- {body}.", strategy="lazy", explain=True)
    assert answers(control) == [[]] and "choice: lazy" not in control.explain()


def test_ctrl_c_stops_reading():
    control, text = Control(), "a(X) :- b(X), c(X)." * 1_000_000
    with pytest.raises(KeyboardInterrupt), ctrl_c_after(0.05):
        control.add(text)
    with pytest.raises(RuntimeError):
        control.ground()


@pytest.mark.parametrize("megabytes", [20, 60, 200])
@pytest.mark.parametrize("is_read_first", [False, True])
def test_a_deep_rule_is_grounded_or_runs_out_of_memory(megabytes, is_read_first):
    text = """deep = lambda leaf: "f(" * 9000 + leaf + ")" * 9000
text = f"#const k={deep('z')}. q(1). p({deep('X')}) :- q(X). r({'X+' * 9000}1) :- q(X)."
"""
    read = "control.add(text); "
    after = f"""try:
    {read * (not is_read_first)}control.get_const("k"); control.ground(); print(control.solve())
except MemoryError: print("caught")"""
    printed = with_memory_left(megabytes, text + read * is_read_first, after)
    assert printed == "SAT\n" or (printed == "caught\n" and megabytes < 200)


def test_solver_threads_without_room_for_their_stacks_are_not_started():
    before = 'control.configuration.solve.parallel_mode = "16"; control.add("{ a }."); control.ground()'
    after = """pytest.raises(MemoryError, control.solve)
control.configuration.solve.parallel_mode = "1"
print(control.solve())"""
    assert with_memory_left(12, before, after) == "SAT\n"


def test_the_first_exception_of_the_solver_may_be_for_a_lack_of_memory():
    before = 'control.add("{ a }."); control.ground()'
    with_memory_left(20, before, "pytest.raises(MemoryError, control.assign_external, 10**7, True)")


@pytest.mark.parametrize("shown", ["", "#show. #show T : t(40,T)."])
def test_a_shown_term_that_could_never_be_printed_leaves_the_old_program(shown):
    control = grounded("old. #program new. t(0,a). t(N+1,(T,T)) :- t(N,T), N < 40.")
    control.add("new", [], shown and "#show old/0." + shown)
    with pytest.raises(MemoryError):
        control.ground([("new", [])])
    assert answers(control) == [["old"]]


def test_aspif_that_fails_halfway_is_never_solved(tmp_path):
    (path := tmp_path / "bad.aspif").write_text("asp 1 0 0\n1 1 1 1 0 0\n1 0 0 0 1 zz\n0\n")
    control = Control(logger=lambda *_: None)
    with pytest.raises(RuntimeError):
        control.load_aspif([str(path)])
    with pytest.raises(RuntimeError, match="only a part"):
        control.solve()


@pytest.mark.parametrize("manner", ["yield_", "async_"])
def test_ctrl_c_while_the_solver_prepares_leaves_no_search_behind(manner):
    control = grounded("{ p(1..100000) }. q(X) :- p(X), p(X+1). #show.", handover="rules")
    control.configuration.solve.models = "1"
    with pytest.raises(KeyboardInterrupt), ctrl_c_after(0.01), control.solve(**{manner: True}):
        signal.pause()
    assert control.solve().satisfiable


@pytest.mark.parametrize("handover", ["rules", "clauses"])
def test_a_propagator_cannot_ground_but_the_last_callback_can(handover):
    class Intruder:
        def init(self, _init):
            with pytest.raises(RuntimeError, match="busy solving"):
                control.ground([("more", [])])

    control = grounded("{ a }. #program more. b.", handover=handover)
    control.register_propagator(Intruder())
    assert answers(control, on_last=lambda _: control.ground([("more", [])])) == [[], ["a"]]
    assert answers(control) == [["a", "b"], ["b"]]


def test_only_the_grounding_thread_may_look():
    class Context:
        def look(self):
            with ThreadPoolExecutor() as pool:
                for name in ("symbolic_atoms", "theory_atoms", "statistics", "is_conflicting"):
                    assert "another thread" in str(pool.submit(getattr, control, name).exception())
            return Number(len(control.symbolic_atoms))

    control = grounded("a. #program more. atoms(@look()).")
    control.ground([("more", [])], Context())
    assert answers(control) == [["a", "atoms(1)"]]


def test_an_assumption_out_of_range_changes_nothing():
    control = grounded("{ a }. b :- a.", handover="clauses")
    with pytest.raises(OverflowError):
        control.solve([(1 << 28) + 5])
    assert answers(control) == [[], ["a", "b"]]


def test_another_thread_is_refused_while_the_solver_prepares():
    class Intruder:
        def init(self, _init):
            with ThreadPoolExecutor() as pool:
                refusals.append(str(pool.submit(control.ground).exception()))

    refusals: list[str] = []
    control = grounded("{ a }.")
    control.register_propagator(Intruder())
    assert answers(control) == [[], ["a"]] and "busy solving" in refusals[0]


@pytest.mark.parametrize("is_piped", [False, True])
def test_the_command_sums_up_and_exits_with_33(tmp_path, is_piped):
    (file := tmp_path / "voxels.lp").write_text(GROWING["facts"])
    command = ["prlimit", "--data=200000000", *GROUND_SOLVE, *([] if is_piped else [file])]
    result = run(*command, stdin=GROWING["facts"])
    assert result.returncode == 33 and result.stdout.count("UNKNOWN") == result.stdout.count("Reading") == 1


@pytest.mark.parametrize("source", ["/dev/stdin", "including.lp"])
def test_the_command_exits_with_33_on_a_source_of_unknown_size(tmp_path, source):
    (tmp_path / "including.lp").write_text('#include "/dev/stdin".')
    command = ["prlimit", "--data=200000000", *GROUND_SOLVE, source]
    assert run(*command, stdin=GROWING["text"] * 600_000, cwd=tmp_path).returncode == 33


def test_the_command_needs_no_further_thread(tmp_path):
    (file := tmp_path / "wide.lp").write_text("{ p(1..520) }. q(X,Y) :- p(X), p(Y). :- q(X,X+1). #show p/1.")
    # No system grants a stack of this size.
    environment = {**os.environ, "RUST_MIN_STACK": str(1 << 60)}
    command = [*GROUND_SOLVE, str(file), "--explain", "--strategy=standard"]
    result = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert result.returncode == 10 and "hand-over: clauses" in result.stderr


def test_idle_controls_hold_no_threads():
    def threads():
        return len(os.listdir("/proc/self/task"))

    before = threads()
    controls = [grounded("n(1..400). e(X,Y) :- n(X), n(Y), (X*Y)\\97 = 1.", threads=4) for _ in range(8)]
    # The system may list a thread for a moment after it has been joined.
    assert threads() < before + len(controls)
    assert all(control.symbolic_atoms[Function("e", [Number(1), Number(1)])] for control in controls)


def test_a_full_error_stream_changes_no_exit_code():
    with open("/dev/full", "w") as full:
        result = subprocess.run(
            [*GROUND_SOLVE, "0", "--explain"], input=b"a :- b.", stderr=full, stdout=subprocess.PIPE
        )
    assert result.returncode == 30
