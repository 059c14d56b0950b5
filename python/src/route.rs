//! The choice between rules and clauses, with its margins.

/// A smaller step takes the solver some 30 ms as rules. Its own preprocessing is the more thorough
/// one, and its statistics and options then work as users know them. The unit is [`Program::size`].
///
/// [`Program::size`]: crate::rules::Program::size
const LEAST_SIZE: usize = 50_000;

/// With less of a step completed, little time is left to gain. And each atom between the two parts
/// costs a choice, and hides an equivalence from the solver.
const LEAST_COMPLETED_SHARE: f64 = 0.3;

/// What the user has asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wish {
    Auto,
    Rules,
    Clauses,
}

impl Wish {
    pub const NAMES: [(&str, Wish); 3] =
        [("auto", Wish::Auto), ("rules", Wish::Rules), ("clauses", Wish::Clauses)];

    /// Whether a step of this size may go as clauses.
    pub fn admits(self, size: usize) -> bool {
        match self {
            Wish::Auto => size >= LEAST_SIZE,
            Wish::Rules => false,
            Wish::Clauses => size > 0,
        }
    }

    /// The route for a step that can go either way.
    pub fn route(self, size: usize, kept_size: usize) -> Route {
        let share = 1.0 - kept_size as f64 / size.max(1) as f64;
        if self == Wish::Auto && share < LEAST_COMPLETED_SHARE {
            Route::Rules(Reason::Cyclic)
        } else {
            Route::Clauses { share }
        }
    }
}

#[derive(Clone, Copy)]
pub enum Route {
    Rules(Reason),
    Clauses { share: f64 },
}

#[derive(Clone, Copy)]
pub enum Reason {
    Asked,
    Small,
    Cyclic,
    Observed,
    Backend,
    KnownHead,
}

impl Route {
    /// Its name, and the reason for it.
    pub fn describe(self) -> (&'static str, String) {
        let reason = match self {
            Route::Clauses { share } => {
                return (
                    "clauses",
                    format!("{:.0}% of the step is on no cycle and in no disjunction", 100.0 * share),
                );
            }
            Route::Rules(Reason::Asked) => "rules were asked for",
            Route::Rules(Reason::Small) => "the step is small",
            Route::Rules(Reason::Cyclic) => "most of the step is on cycles or in disjunctions",
            Route::Rules(Reason::Observed) => "an observer or a printer must see them",
            Route::Rules(Reason::Backend) => "the backend may give the same atoms further rules",
            Route::Rules(Reason::KnownHead) => {
                "an external, or an atom that the solver already has, gets rules"
            }
        };
        ("rules", reason.into())
    }
}
