//! Settings that change how a program is grounded, but not what it means.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::rewrite::Strategy;
use crate::watch::{Limits, Monitor};

/// How to ground. By default: [`Strategy::Auto`], all cores, and no limits.
///
/// ```
/// use std::time::Duration;
/// use asp_ground::{Options, Strategy};
///
/// let options = Options::new().strategy(Strategy::Standard).threads(1).time_limit(Duration::from_secs(60));
/// ```
#[derive(Clone, Default, Debug)]
#[must_use]
pub struct Options {
    pub(super) strategy: Strategy,
    pub(super) threads: Option<NonZeroUsize>,
    pub(super) limits: Limits,
    pub(super) profiles: bool,
    pub(super) explains: bool,
    pub(super) only_needed: bool,
    pub(super) completes_step: bool,
    pub(super) has_supported_models: bool,
    pub(super) lists_answer_sets_once: bool,
    pub(super) has_narrow_terms: bool,
    pub(super) spares_hidden_atoms: bool,
}

impl Options {
    /// The defaults.
    pub fn new() -> Options {
        Options::default()
    }

    /// How each rule's method is chosen. A `%@ method` comment before a rule overrides it.
    pub fn strategy(mut self, strategy: Strategy) -> Options {
        self.strategy = strategy;
        self
    }

    /// Derives a hidden atom only if a constraint, a directive or a shown atom may depend on it. The
    /// answer sets show the same, but [`Grounding::facts`](crate::Grounding::facts) and the names that
    /// a backend gets may miss atoms of hidden predicates. Off by default.
    ///
    /// It has no effect in a step that another may follow, with [`Strategy::Standard`], or if
    /// [facts are preserved](crate::Program::preserve_facts).
    ///
    /// ```
    /// use asp_ground::{Options, Program};
    ///
    /// let mut program = Program::new();
    /// program.add_source("paths.lp", "edge(X,X+1) :- X = 1..1000.
    ///     path(X,Y) :- edge(X,Y). path(X,Z) :- path(X,Y), path(Y,Z). path(990,Y)?")?;
    /// let grounding = program.evaluate(&Options::new().only_needed(true))?;
    /// assert!(grounding.facts("path", 2).count() < 1100);
    /// # Ok::<(), asp_ground::Error>(())
    /// ```
    pub fn only_needed(mut self, only_needed: bool) -> Options {
        self.only_needed = only_needed;
        self
    }

    /// Promises that a call of [`Grounder::ground`](crate::Grounder::ground) is the last to add rules to its
    /// step, and that the caller adds none to the output itself. Off by default.
    ///
    /// Later rules could put any rule with a head on a positive cycle. So without this promise such a rule is
    /// never lazy or decoupled, and keeps the values of its aggregates. A program's last call needs no promise.
    pub fn completes_step(mut self, completes_step: bool) -> Options {
        self.completes_step = completes_step;
        self
    }

    /// Says that the solver will compute supported models, as with clasp's `--supp-models`. That rules out the
    /// rewrites which only keep the stable ones. Off by default.
    pub fn supported_models(mut self, supported_models: bool) -> Options {
        self.has_supported_models = supported_models;
        self
    }

    /// Whether a recursive rule may be decoupled, so that a solver can list an answer set more than once.
    /// On by default. Where the backend takes lazy constraints, [`Strategy::Auto`] never does that.
    pub fn repeat_answer_sets(mut self, may_repeat: bool) -> Options {
        self.lists_answer_sets_once = !may_repeat;
        self
    }

    /// Makes it an error if an atom or a shown term holds a number past 32 bits, as clingo's symbols
    /// cannot. Hidden atoms are exempt in a program's last call.
    pub fn narrow_terms(mut self, narrow_terms: bool) -> Options {
        self.has_narrow_terms = narrow_terms;
        self
    }

    /// How many threads may work, the calling one included. Zero means one for each core.
    /// The output is the same for any number.
    pub fn threads(mut self, threads: usize) -> Options {
        self.threads = NonZeroUsize::new(threads);
        self
    }

    /// Fails once grounding has taken this long.
    pub fn time_limit(mut self, limit: Duration) -> Options {
        self.limits.time = Some(limit);
        self
    }

    /// Fails once this grounding's tables and terms take more bytes than this.
    pub fn memory_limit(mut self, bytes: usize) -> Options {
        self.limits.memory = Some(bytes);
        self
    }

    /// Fails once there are more ground rules and facts than this.
    pub fn max_rules(mut self, rules: u64) -> Options {
        self.limits.rules = Some(rules);
        self
    }

    /// Reports progress to the monitor, and stops when it is cancelled.
    pub fn monitor(mut self, monitor: Monitor) -> Options {
        self.limits.monitor = Some(monitor);
        self
    }

    /// Fills [`Statistics::rules`](crate::Statistics::rules) with the cost of each source rule.
    /// This does not change the output.
    pub fn profile(mut self, profiles: bool) -> Options {
        self.profiles = profiles;
        self
    }

    /// As [`Options::profile`], with the decisions about each rule too. Their estimates take time.
    pub fn explain(mut self, explains: bool) -> Options {
        self.explains = explains;
        self
    }

    pub(super) fn thread_count(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}
