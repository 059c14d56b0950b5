"""The options of the solver that the comparison covers, by their keys in clingo's configuration.

Clauses and lazy constraints are allowed under whatever is varied here. The library's `coverage.rs`
lists the rest, and a test fails for a key that is in neither.
"""

from dataclasses import dataclass
from enum import Enum
from random import Random

from ..solving import MAX_ANSWERS

Setting = tuple[str, str]

_ON, _OFF = ("true",), ("false",)
_SWITCH = ("0", "1")
_SCHEDULES = ("no", "l,1", "x,2,1.5", "+,2,1")

# These may change the search, but none may change its results. Each can be set at any time.
TUNING: dict[str, tuple[str, ...]] = {
    "configuration": ("frumpy", "jumpy", "tweety", "handy", "crafty", "trendy", "many"),
    "share": ("no", "all", "problem", "learnt"),
    "learn_explicit": _ON,
    "sat_prepro": ("1", "2", "3"),
    "stats": ("1", "2"),
    "asp.trans_ext": ("no", "all", "choice", "card", "weight", "scc", "integ"),
    "asp.eq": ("0", "1", "5"),
    "asp.backprop": _ON,
    "asp.no_gamma": _ON,
    "asp.eq_dfs": _ON,
    "asp.dlp_old_map": _ON,
    "solve.parallel_mode": ("1", "2", "2,split", "3"),
    "solve.global_restarts": ("2,l,1",),
    "solve.distribute": ("no", "all,local,2", "short"),
    "solve.integrate": ("all", "unsat,2", "active"),
    "solver.opt_strategy": (
        "bb,hier",
        "bb,inc",
        "bb,dec",
        "usc",
        "usc,oll,7",
        "usc,k,2",
        "usc,pmres",
        "usc,one",
    ),
    "solver.opt_usc_shrink": ("lin", "min", "bin"),
    "solver.opt_heuristic": ("sign", "model"),
    "solver.restart_on_model": _ON,
    "solver.lookahead": ("atom", "body", "hybrid"),
    "solver.heuristic": ("berkmin", "vmtf", "vsids", "domain", "unit", "none"),
    "solver.init_moms": _OFF,
    "solver.score_res": ("min", "set", "multiset"),
    "solver.score_other": ("no", "loop"),
    "solver.sign_def": ("pos", "neg", "rnd"),
    "solver.sign_fix": _ON,
    "solver.berk_huang": _ON,
    "solver.vsids_acids": _ON,
    "solver.vsids_progress": ("80,1,2",),
    "solver.nant": _ON,
    "solver.save_progress": _SWITCH,
    "solver.init_watches": ("rnd", "first"),
    "solver.update_mode": ("conflict",),
    "solver.acyc_prop": _SWITCH,
    "solver.seed": ("2", "3"),
    "solver.no_lookback": _ON,
    "solver.forget_on_step": ("varScores", "signs", "lemmas"),
    "solver.strengthen": ("no", "local,short"),
    "solver.otfs": _SWITCH,
    "solver.update_lbd": ("no", "glucose", "pseudo"),
    "solver.update_act": _ON,
    "solver.reverse_arcs": ("1", "3"),
    "solver.contraction": ("2", "2,allUIP"),
    "solver.loops": ("common", "distinct", "no"),
    "solver.partial_check": ("50",),
    "solver.sign_def_disj": ("pos", "rnd"),
    "solver.rand_freq": ("0.5",),
    "solver.rand_prob": ("2,2",),
    "solver.restarts": (*_SCHEDULES, "d,2,0.7"),
    "solver.reset_restarts": ("repeat", "disable"),
    "solver.local_restarts": _OFF,
    "solver.counter_restarts": ("1,2",),
    "solver.block_restarts": ("2",),
    "solver.shuffle": ("1,1",),
    "solver.deletion": ("no", "sort,90,lbd", "ipHeap,50,mixed"),
    "solver.del_grow": ("1.1,2",),
    "solver.del_cfl": _SCHEDULES,
    "solver.del_init": ("3,1,5",),
    "solver.del_estimate": ("0", "2"),
    "solver.del_max": ("20",),
    "solver.del_glue": ("0,0", "5,1"),
    "solver.del_on_restart": ("50",),
}

# These get more turns, since they meet our clauses and our propagator most directly.
_FAVOURED = (
    "configuration",
    "sat_prepro",
    "asp.eq",
    "asp.trans_ext",
    "solve.parallel_mode",
    "solver.heuristic",
    "solver.opt_strategy",
)

# These only end a search early, or concern input that the solver reads itself.
WITHOUT_BEARING = ("solve.solve_limit", "solve.opt_stop", "parse_ext", "parse_maxsat")


class Question(Enum):
    """What a search is asked for, and so what the two sides must agree on."""

    ALL = "all answer sets"
    OPTIMAL = "the optimal answer sets"
    SHOWN = "the different sets of shown atoms"
    PROJECTIONS = "the number of projections"
    CONSEQUENCES = "the consequences"
    MINIMAL = "the least sets of shown atoms"
    SUPPORTED = "all supported models"


_DOMAIN = ("solver.heuristic", "domain")
_IGNORE_COSTS = ("solve.opt_mode", "ignore")

# Each with its weight, and the settings of which it takes one list.
QUESTIONS: dict[Question, tuple[float, list[list[Setting]]]] = {
    Question.ALL: (
        8,
        [
            *[[]] * 4,
            [("solve.enum_mode", "bt")],
            [("solve.enum_mode", "record")],
            *([_DOMAIN, ("solver.dom_mod", mode)] for mode in ("5", "3,16", "false,opt")),
        ],
    ),
    Question.OPTIMAL: (
        3,
        [[("solve.opt_mode", "optN"), ("solver.opt_strategy", name)] for name in ("bb", "usc", "usc,k,4")],
    ),
    Question.SHOWN: (1, [[_IGNORE_COSTS, ("solve.project", mode)] for mode in ("show", "show,0")]),
    Question.PROJECTIONS: (1, [[_IGNORE_COSTS, ("solve.project", "project")]]),
    Question.CONSEQUENCES: (
        2,
        [[_IGNORE_COSTS, ("solve.enum_mode", mode)] for mode in ("brave", "cautious", "query")],
    ),
    Question.MINIMAL: (
        1,
        [
            [_IGNORE_COSTS, _DOMAIN, ("solver.dom_mod", mode), ("solve.enum_mode", "domRec")]
            for mode in ("5,16", "3,16")
        ],
    ),
    Question.SUPPORTED: (0.7, [[("asp.supp_models", "true")]]),
}

_ALWAYS = [("solve.models", str(MAX_ANSWERS + 1)), ("solve.opt_mode", "enum")]

# clasp ignores these modes, or gives them up, under such settings.
_NEEDS_OWN_SEARCH = ("configuration", "solver.heuristic", "solver.lookahead", "solver.no_lookback")
_DISTURBS = {
    Question.MINIMAL: (*_NEEDS_OWN_SEARCH, "solve.parallel_mode", "solver.rand_freq", "solver.rand_prob"),
}


def varied_keys() -> set[str]:
    asked = (key for _, choices in QUESTIONS.values() for settings in choices for key, _ in settings)
    return {*TUNING, *asked, *(key for key, _ in _ALWAYS)}


@dataclass(frozen=True)
class Options:
    question: Question
    settings: tuple[Setting, ...]

    def without_tuning(self) -> "Options":
        needed = {key for settings in QUESTIONS[self.question][1] for key, _ in settings} - {
            "solver.opt_strategy"
        }
        kept = ((key, value) for key, value in self.settings if key not in TUNING or key in needed)
        return Options(self.question, tuple(kept))

    def arguments(self) -> list[str]:
        """As for the command."""
        named = ((key.rpartition(".")[2].replace("_", "-"), value) for key, value in self.settings)
        return [
            {"true": f"--{name}", "false": f"--no-{name}"}.get(value, f"--{name}={value}")
            for name, value in named
        ]


def draw_tuning(random: Random, question: Question) -> Setting:
    keys = [
        key
        for key in (_FAVOURED if random.random() < 0.6 else TUNING)
        if key not in _DISTURBS.get(question, ())
    ]
    key = random.choice(keys)
    value = random.choice(TUNING[key])
    # That is refused together with `usc`.
    looks_ahead = key == "solver.lookahead" or value == "unit"
    return draw_tuning(random, question) if looks_ahead and question is Question.OPTIMAL else (key, value)


def draw_options(random: Random, questions: list[Question]) -> Options:
    [question] = random.choices(questions, [QUESTIONS[question][0] for question in questions])
    tuning = [draw_tuning(random, question) for _ in range(random.choice((0, 0, 1, 2, 4)))]
    settings = dict([*_ALWAYS, *tuning, *random.choice(QUESTIONS[question][1])])
    return Options(question, tuple(settings.items()))
