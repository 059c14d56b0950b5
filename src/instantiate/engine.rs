//! The state of one grounding.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use hashbrown::{HashMap, HashSet};

use super::directives::Collected;
use super::theory::TheoryWriter;
use super::{Deferred, Ledger};
use crate::diagnostic::{Category, Report, Sources, Span};
use crate::hybrid::{Strategy, Workbench};
use crate::ir::{self, Origin};
use crate::join::Context;
use crate::output::{Stream, Target};
use crate::store::{Lit, Store};
use crate::symbol::{Functions, Symbols};
use crate::watch::{Halt, Watch};
use crate::workers::Workers;

/// Adding up the memory of all tables is too slow to do after every small job.
const MEASURING_INTERVAL: Duration = Duration::from_millis(10);
const MAX_INFOS: usize = 100;

/// What a grounding is given, and does not change.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub program: &'a ir::Program,
    pub symbols: &'a Arc<Symbols>,
    pub sources: &'a Sources,
    pub functions: &'a Functions,
    pub workers: &'a Workers,
    pub watch: &'a Watch<'a>,
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
    pub strategy: Strategy,
    pub explains: bool,
}

pub(crate) struct Engine<'a> {
    pub(super) settings: Settings<'a>,

    pub store: Store,
    pub stream: Stream<'a>,
    pub ledger: Ledger,
    pub infos: Vec<Report>,
    /// The source rule at work. It stays set when that rule fails.
    pub current: Origin,
    reported: HashSet<Span>,
    next_measurement: Instant,

    /// For an atom, the atom that holds exactly if it does not.
    pub(super) complements: HashMap<Lit, Lit>,
    pub(super) deferred: Vec<Deferred>,
    pub(super) directives: Vec<Collected>,
    pub(super) theory: TheoryWriter,
}

impl<'a> Engine<'a> {
    pub fn new(settings: Settings<'a>, target: Target<'a>) -> Engine<'a> {
        Engine {
            settings,
            store: Store::default(),
            stream: Stream::new(target, Arc::clone(settings.symbols), settings.workers),
            ledger: Ledger::default(),
            infos: Vec::new(),
            current: Origin::IMPLICIT,
            reported: HashSet::new(),
            next_measurement: settings.watch.started,
            complements: HashMap::new(),
            deferred: Vec::new(),
            directives: Vec::new(),
            theory: TheoryWriter::default(),
        }
    }

    pub(super) fn context(&self) -> Context<'_> {
        let Settings { symbols, functions, should_stop, .. } = self.settings;
        Context { store: &self.store, symbols, functions, windows: &[], should_stop }
    }

    pub(super) fn workbench(&mut self) -> Workbench<'_> {
        self.workbench_and_stream().0
    }

    pub(super) fn workbench_and_stream(&mut self) -> (Workbench<'_>, &mut Stream<'a>) {
        let Settings { symbols, functions, watch, should_stop, .. } = self.settings;
        (Workbench { store: &mut self.store, symbols, functions, watch, should_stop }, &mut self.stream)
    }

    pub fn source_rule(&self, origin: Origin) -> Option<&'a ir::SourceRule> {
        self.settings.program.source_rules.get(origin.0 as usize)
    }

    pub fn memory_bytes(&self) -> usize {
        self.store.bytes()
            + self.settings.symbols.bytes()
            + self.directives.iter().map(Collected::bytes).sum::<usize>()
    }

    /// Does some work, and books its time and output to a source rule.
    pub(super) fn charged(
        &mut self,
        origin: Origin,
        work: impl FnOnce(&mut Self) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        self.set_current(origin);
        let is_booked = !self.ledger.accounts.is_empty();
        let before = is_booked.then(|| (Instant::now(), self.stream.rules(), self.ledger.facts));
        let result = work(self);
        let (rules, facts) = (self.stream.rules(), self.ledger.facts);
        if let Some(((started, rules_before, facts_before), account)) =
            before.zip(self.ledger.account(origin))
        {
            account.time += started.elapsed();
            account.rules += rules - rules_before;
            account.facts += facts - facts_before;
        }
        result.inspect(|()| self.set_current(Origin::IMPLICIT))
    }

    fn set_current(&mut self, origin: Origin) {
        self.current = origin;
        self.settings.watch.state.rule.store(origin.0, Relaxed);
    }

    /// Keeps the first info for each place, and stops at an error.
    pub(super) fn take_reports(&mut self, reports: Vec<Report>) -> Result<(), Halt> {
        for report in reports {
            if report.is_error() {
                return Err(report.into());
            }
            // Those of no special class can be about the answer sets, and must not be crowded out.
            let has_room = self.infos.len() < MAX_INFOS || report.category() == Category::Other;
            if has_room && report.span.is_none_or(|span| self.reported.insert(span)) {
                self.infos.push(report);
            }
        }
        Ok(())
    }

    /// Enforces the limits. Whatever made `should_stop` true makes this fail.
    pub(super) fn checkpoint(&mut self) -> Result<(), Halt> {
        self.stream.flush_if_full()?;
        let ground_rules = self.stream.rules() + self.ledger.facts;
        self.settings.watch.state.ground_rules.store(ground_rules, Relaxed);
        self.settings.watch.check_size(ground_rules, self.stream.atoms())?;
        self.settings.watch.check_time()?;
        self.settings.watch.check_memory(self.settings.symbols.bytes())?;
        if self.settings.symbols.is_full() {
            return Err(Halt::Capacity("the program has more terms than 32-bit symbols can tell apart"));
        }
        let limits = self.settings.watch.limits;
        if (limits.memory.is_some() || limits.monitor.is_some())
            && let now = Instant::now()
            && now > self.next_measurement
        {
            let memory_bytes = self.memory_bytes();
            self.settings.watch.check_memory(memory_bytes)?;
            self.settings.watch.state.memory_bytes.store(memory_bytes, Relaxed);
            self.settings.watch.publish(&self.settings.program.source_rules, self.settings.sources);
            self.next_measurement = now + MEASURING_INTERVAL.max(100 * now.elapsed());
        }
        Ok(())
    }
}
