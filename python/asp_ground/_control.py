"""A `clingo.Control` whose programs our engine grounds."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from operator import index
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, TypedDict

import clingo
from clingo import Symbol, ast

from . import _reports, _scripts, _shown_terms
from ._arguments import grounder_options, prints_plain_text
from ._backend import Backend
from ._clingo import PlainControl, address, decides, give_to_clingo, lend_members, take_callback_exception
from ._interception import intercept
from ._messages import Log
from ._native import Engine, ProgramError
from ._progress import ProgressLine
from ._reports import Decision, Handover, RuleReport
from ._spelling import SYMBOL_FUNCTION
from ._trees import Trees

if TYPE_CHECKING:
    from typing_extensions import Unpack

Parts = Sequence[tuple[str, Sequence[Symbol]]]

_ASPIF_START = b"asp 1 "


class Settings(TypedDict, total=False):
    """How to ground. The limits hold for each call of `ground`."""

    strategy: str
    """As `ground --strategy`."""
    handover: str
    """How the solver gets the ground program: "auto", "rules" or "clauses"."""
    threads: int
    """For grounding. Zero means one for each core."""
    time_limit: float | None
    """In seconds."""
    memory_limit: int | None
    """In bytes of the grounder's tables and terms."""
    max_rules: int | None
    explain: bool
    """Fills `rule_reports`, with the decisions about each rule."""
    profile: bool
    """Fills `rule_reports`, with costs alone."""


class Invocation(NamedTuple):
    """What `clingo_main` was given. It makes a control from a pointer alone."""

    arguments: Sequence[str]
    logger: clingo.Logger | None
    message_limit: int


class Control(PlainControl):
    """Stands in for `clingo.Control`, and takes `Settings` as further keywords."""

    rule_reports: list[RuleReport]
    """One for each source rule of each call of `ground`, under the setting `explain` or `profile`."""

    handovers: list[Handover]
    """How each step has reached the solver."""

    _defaults: ClassVar[Settings] = {
        "strategy": "auto",
        "handover": "auto",
        "threads": 0,
        "time_limit": None,
        "memory_limit": None,
        "max_rules": None,
        "explain": False,
        "profile": False,
    }
    _invocation: ClassVar[Invocation] = Invocation((), None, 20)

    # For `ground-solve`.
    _refuses_scripts = False
    _progress: ProgressLine | None = None
    _after_grounding: Callable[[list[RuleReport]], None] | None = None
    _after_handover: Callable[[list[Handover]], None] | None = None

    def __init__(
        self,
        arguments: Sequence[str] = (),
        logger: clingo.Logger | None = None,
        message_limit: int = 20,
        **settings: Unpack[Settings],
    ) -> None:
        super().__init__(arguments, logger, message_limit)
        intercept(address(self), self)
        if not self._free:
            arguments, logger, message_limit = Control._invocation
        self.rule_reports = []
        self.handovers = []
        self._ground_log = Log(logger, message_limit)
        self._ground_trees = Trees()
        self._constants_for_functions: dict[str, int] | None = None
        self._is_untouched = True
        self._propagator_decides = False

        options = list(grounder_options(arguments))
        settings = {**Control._defaults, **settings}
        try:
            self._engine = Engine(address(self), options, **settings)
        except ProgramError as error:
            raise self._ground_log.failure(error, "parsing failed") from None
        for name, value in options:
            if name == "warn":
                self._ground_log.switch(value)
            elif name == "show-preds":
                shown = "".join(f"#show {predicate}." for predicate in value.split(","))
                self._read_text("base", [], "<cmd>", shown.encode())

    def explain(self) -> str:
        """How each rule was grounded, and why. It needs the setting `explain`."""
        return _reports.explanation(self.rule_reports) + _reports.handovers(self.handovers)

    # Reading

    def _add2(self, name: str, parameters: Sequence[str], program: str) -> None:
        """Both forms of `add` end here."""
        self._read_text(name, list(parameters), "<block>", program.encode())

    def load(self, path: str) -> None:
        path = os.fspath(path)
        if path == "-":
            self._read_text("base", [], path, sys.stdin.buffer.read())
        elif self._is_untouched and _is_one_aspif_step(path):
            # As in clingo, it can then be solved without a call of `ground`.
            self.load_aspif([path])
        else:
            self._read(self._engine.load, path)

    def load_aspif(self, files: Sequence[str]) -> None:
        self._engine.before_backend()
        super().load_aspif(files)
        self._adopt_atoms()

    def _notice_aspif(self) -> None:
        """`ast.parse_files` gives aspif to a control past its methods, but only before all else."""
        if self._is_untouched and len(self.symbolic_atoms):
            self._engine.before_backend()
            self._adopt_atoms()
        self._is_untouched = False

    def _adopt_atoms(self) -> None:
        self._is_untouched = False
        atoms = list(self.symbolic_atoms)
        externals = [atom.symbol._rep for atom in atoms if atom.is_external]
        self._engine.after_backend([atom.symbol._rep for atom in atoms], externals)

    def _read_text(self, part: str, parameters: list[str], name: str, text: bytes) -> None:
        self._read(self._engine.add, part, parameters, name, text)

    def _read(self, reader: Callable[..., None], *arguments: object) -> None:
        try:
            reader(*arguments)
        except ProgramError as error:
            raise self._ground_log.failure(error, "parsing failed") from None
        for place, language, code in self._engine.take_scripts():
            if self._refuses_scripts:
                raise RuntimeError("{}:{}:{}: error: scripts are refused".format(*place))
            _scripts.run(self, place, language, code)

    def _take_tree(self, statement: ast.AST) -> None:
        if statement.ast_type == ast.ASTType.Script:
            give_to_clingo(self, statement)
        else:
            self._ground_trees.add(statement, self._read_text)

    def _read_trees(self) -> None:
        self._ground_trees.flush(self._read_text)

    def _take_theory(self, definition: bytes) -> None:
        self._read_text("base", [], "<theory>", definition)

    # Grounding

    def get_const(self, name: str) -> Symbol | None:
        if self._constants_for_functions is not None:
            value = self._constants_for_functions.get(name)
        else:
            self._read_trees()
            functions = _scripts.find_functions(self._engine.called_functions(), None)
            value = self._engine.constant(name, functions)
        return None if value is None else Symbol(value)

    def ground(self, parts: Parts = (("base", ()),), context: object = None) -> None:
        self._ground(parts, context, is_only=False)

    def _ground(self, parts: Parts, context: object, *, is_only: bool) -> None:
        self._read_trees()
        self._ground_trees.return_to_base()
        self._notice_aspif()
        engine = self._engine
        instances = [(name, [value._rep for value in values]) for name, values in parts]
        functions = _scripts.find_functions(engine.called_functions(), context)
        if SYMBOL_FUNCTION in engine.called_functions():
            functions[SYMBOL_FUNCTION] = self._ground_trees.speller.look_up
        term_batches = engine.term_batches()
        self._error.clear()
        # A function may ask for a constant, when the engine is too busy to answer.
        self._constants_for_functions = dict(engine.constants(functions)) if functions else None
        try:
            with self._progress or nullcontext() as show_progress:
                reports = engine.ground(instances, functions, self._audience(is_only), show_progress)
        except BaseException as error:
            raise self._conclude_failure(error) from error.__cause__
        finally:
            self._constants_for_functions = None
        self._ground_log.write(engine.take_messages())
        rules = [RuleReport(*rule[:-1], list(map(Decision._make, rule[-1]))) for rule in reports]
        self.rule_reports += rules
        if self._after_grounding:
            self._after_grounding(rules)
        if engine.term_batches() > term_batches:
            _shown_terms.show_batch(self, term_batches + 1)

    def _audience(self, is_only: bool) -> Literal["anyone", "output", "text"]:
        if not is_only:
            return "anyone"
        solving: Any = self.configuration.solve
        # The other modes count the shown atoms.
        lists_answers = solving.enum_mode in ("auto", "bt", "record")
        return "text" if lists_answers and prints_plain_text(Control._invocation.arguments) else "output"

    def _conclude_failure(self, error: BaseException) -> BaseException:
        error = take_callback_exception(self) or error
        # This starts a step, so that `clingo_main` does not add the last one's result to its exit code.
        with suppress(RuntimeError), PlainControl.backend(self):
            pass
        if isinstance(error, ProgramError):
            return self._ground_log.failure(error, "grounding stopped because of errors")
        if isinstance(error, RuntimeError) and str(error) == "backend not available":
            return RuntimeError("clingo takes no ground program under `--text`: use `ground --text`")
        return error

    # What the engine must hear of

    def backend(self) -> clingo.Backend:
        self._notice_aspif()
        return Backend(super().backend(), self._engine)

    def cleanup(self) -> None:
        super().cleanup()
        self._engine.after_cleanup()

    def remove_minimize(self) -> None:
        super().remove_minimize()
        self._engine.after_remove_minimize()

    def release_external(self, external: Symbol | int) -> None:
        literal = self._program_atom(external)
        super().release_external(literal)
        self._engine.after_release(abs(literal))

    def register_observer(self, observer: clingo.Observer, replace: bool = False) -> None:
        self._engine.before_observer()
        super().register_observer(observer, replace)

    def register_backend(
        self,
        type: clingo.BackendType,
        file: str,
        replace: bool = False,
        reify_sccs: bool = False,
        reify_steps: bool = False,
    ) -> None:
        self._engine.before_observer()
        super().register_backend(type, file, replace, reify_sccs, reify_steps)

    def register_propagator(self, propagator: clingo.Propagator) -> None:
        self._propagator_decides |= decides(propagator)
        super().register_propagator(propagator)

    def _is_steered(self) -> bool:
        """Whether the user has a say in the solver's decisions. Some modes rely on that."""
        solvers: Any = self.configuration.solver
        heuristics = (str(solvers[number].heuristic).lower() for number in range(len(solvers)))
        return self._propagator_decides or any(name.startswith("domain") for name in heuristics)

    def _end_step(self) -> None:
        handovers = list(map(Handover._make, self._engine.before_solve()))
        self.handovers += handovers
        if self._engine.has_propagator():
            self._engine.allow_advice(not self._is_steered())
        if self._after_handover:
            self._after_handover(handovers)

    # Type checkers keep clingo's overloads.
    if not TYPE_CHECKING:

        def solve(self, assumptions: Any = (), *arguments: Any, **keywords: Any) -> Any:  # noqa: ANN401
            # A call that is refused must not end the step.
            literals = [pair if isinstance(pair, tuple | list) else index(pair) for pair in assumptions]
            self._end_step()
            return super().solve(literals, *arguments, **keywords)

        solve.__wrapped__ = PlainControl.solve


lend_members(Control)


def _is_one_aspif_step(path: str) -> bool:
    """clingo's `load_aspif` ignores whatever follows the first step."""
    # Looking into a pipe would use up its start.
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False
    with open(path, "rb") as file:
        return file.read(len(_ASPIF_START)) == _ASPIF_START and not file.read().partition(b"\n0\n")[2].strip()
