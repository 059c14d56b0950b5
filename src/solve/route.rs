//! The choice between rules and clauses: its margins, and the reasons against clauses.

use std::fmt;

use crate::tuning::or_tiny;

/// Clauses save about 0.3 µs for each word that is completed, so this many save 0.3 s. The search often loses more
/// than that, since the solver's own preprocessing is the more thorough one. The unit is that of `RuleSet::size`.
const LEAST_COMPLETED_SIZE: usize = or_tiny(1_000_000, 50);

/// With less of a step completed, little time is left to gain. And each atom between the two parts
/// costs a choice, and hides an equivalence from the solver.
const LEAST_COMPLETED_SHARE: f64 = 0.5;

/// How the solver gets the ground program. The answer sets are the same either way.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[non_exhaustive]
pub enum Handover {
    /// As clauses where that saves time.
    #[default]
    Auto,
    /// As rules, which the solver simplifies and turns into clauses itself.
    Rules,
    /// As clauses, wherever that is known to be right.
    Clauses,
}

impl Handover {
    /// Every setting.
    pub const ALL: &[Handover] = &[Handover::Auto, Handover::Rules, Handover::Clauses];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Handover::Auto => "auto",
            Handover::Rules => "rules",
            Handover::Clauses => "clauses",
        }
    }

    pub(super) fn is_too_small(self, size: usize) -> bool {
        self == Handover::Auto && size < LEAST_COMPLETED_SIZE
    }

    pub(super) fn is_too_little(self, completed_share: f64) -> bool {
        self == Handover::Auto && completed_share < LEAST_COMPLETED_SHARE
    }
}

/// How a step, or a part of one, has reached the solver.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Route {
    /// Either rules or clauses.
    pub handover: Handover,
    /// Why, in words.
    pub reason: String,
}

impl Route {
    pub(super) fn clauses(completed_share: f64) -> Route {
        let reason = format!("{:.0}% of the step can be completed", 100.0 * completed_share);
        Route { handover: Handover::Clauses, reason }
    }

    pub(super) fn rules(obstacle: &Obstacle) -> Route {
        Route { handover: Handover::Rules, reason: obstacle.to_string() }
    }
}

/// Why rules go as they are. Forcing clauses overrides only `Small` and `MostlyKept`.
pub(super) enum Obstacle {
    Asked,
    Small,
    MostlyKept,
    Observed,
    Inspected,
    Backend,
    /// An atom can only be completed when all its rules are at hand.
    KnownHead,
    UnseenInput,
    /// From its second search on, clasp's check of acyclicity forgets the edges that clauses make true beforehand.
    Edges,
    /// clasp withholds a theory atom from theory solvers if it finds that no rule for it can apply.
    TheoryAtoms,
    /// clasp's preprocessing can crash on such rules when the atoms around them are free choices.
    RecursiveSum,
    /// Beside the projected atoms, clasp reports those that its preprocessing finds true, or equal to one.
    ProjectedConsequences,
    /// clasp gives up `--enum-mode=domRec` if its preprocessing has decided all atoms that have a heuristic.
    MinimalAnswers,
    Option(String),
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Obstacle::Asked => "rules were asked for",
            Obstacle::Small => "clauses would save little time",
            Obstacle::MostlyKept => {
                "most of the step is on cycles or in disjunctions, or depends on externals"
            }
            Obstacle::Observed => "an observer or a printer must see them",
            Obstacle::Inspected => "the solver was asked about them before the search",
            Obstacle::Backend => "the backend may give the same atoms further rules",
            Obstacle::KnownHead => "an external, or an atom that the solver already has, gets rules",
            Obstacle::UnseenInput => "clingo has read a ground program itself",
            Obstacle::Edges => "a step with `#edge` statements has been solved",
            Obstacle::TheoryAtoms => "the step has theory atoms",
            Obstacle::RecursiveSum => "a positive cycle runs through a sum or a count",
            Obstacle::ProjectedConsequences => "consequences are sought under `#project`, or may be later",
            Obstacle::MinimalAnswers => "`--enum-mode=domRec` is set",
            Obstacle::Option(option) => {
                return write!(f, "`{option}` allows neither clauses nor lazy constraints");
            }
        })
    }
}
