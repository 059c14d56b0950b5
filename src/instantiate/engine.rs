//! The state of one run.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use hashbrown::HashSet;

use super::directives::Collected;
use super::{Deferred, History, Ledger};
use crate::diagnostic::{Category, Report, Sources, Span};
use crate::hybrid::{Strategy, Workbench};
use crate::ir::{self, Origin};
use crate::join::Context;
use crate::output::{Audit, Ending, Redefinition, Stream, Target};
use crate::store::Store;
use crate::symbol::{Functions, Symbols, Term};
use crate::watch::{Halt, Watch};
use crate::workers::Workers;

/// Adding up the memory of all tables is too slow to do after every small job.
const MEASURING_INTERVAL: Duration = Duration::from_millis(10);
/// Even reading the clock is too slow after each tiny job, so this many jobs or results pass first.
const CLOCK_STRIDE: u64 = 32;
const MAX_INFOS: usize = 100;

/// What a run is given, and does not change.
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
    pub has_narrow_terms: bool,
    pub ending: Ending,
}

impl Settings<'_> {
    pub(super) fn context<'s>(&'s self, store: &'s Store) -> Context<'s> {
        let Settings { symbols, functions, should_stop, .. } = *self;
        Context { store, symbols, functions, windows: &[], should_stop }
    }

    /// Whether no later run, and no caller between runs, can ask about the atoms.
    pub fn is_last(&self) -> bool {
        self.ending == Ending::Program
    }
}

pub(crate) struct Engine<'a> {
    pub(super) settings: Settings<'a>,

    pub(super) history: &'a mut History,
    pub store: Store,
    pub stream: Stream<'a>,
    pub ledger: Ledger,
    pub infos: Vec<Report>,
    /// The source rule at work. It stays set when that rule fails.
    pub current: Origin,
    reported: HashSet<Span>,
    next_measurement: Instant,
    /// The matches and rules at which to read the clock next. Each checkpoint brings it closer.
    next_reading: u64,

    pub(super) deferred: Vec<Deferred>,
    pub(super) directives: Vec<Collected>,
}

impl<'a> Engine<'a> {
    pub fn new(settings: Settings<'a>, history: &'a mut History, target: Target<'a>) -> Engine<'a> {
        let definitions = history.definitions.take().or_else(|| (!settings.is_last()).then(Default::default));
        let (batch, audit) = (std::mem::take(&mut history.pending), Audit::new(definitions));
        Engine {
            settings,
            history,
            store: Store::default(),
            stream: Stream::new(target, batch, audit, Arc::clone(settings.symbols), settings.workers),
            ledger: Ledger::default(),
            infos: Vec::new(),
            current: Origin::IMPLICIT,
            reported: HashSet::new(),
            next_measurement: settings.watch.started,
            next_reading: 0,
            deferred: Vec::new(),
            directives: Vec::new(),
        }
    }

    pub(super) fn context(&self) -> Context<'_> {
        self.settings.context(&self.store)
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
            + self.history.archive.bytes()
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
        self.stream.set_place(self.source_rule(origin).map(|rule| rule.span));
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

    #[cold]
    fn redefinition_error(&self, Redefinition { atom, first_rule, second_rule }: Redefinition) -> Report {
        let name = self.history.archive.locate(atom).and_then(|(signature, row)| {
            let borrowed = self.store.named().find(|&(_, other)| other == signature);
            let table = borrowed.map(|(id, _)| &self.store[id]).or(self.history.archive.get(signature))?;
            Some(format!("`{}`", Term::row(self.settings.symbols, signature, table.row(row))))
        });
        let name = name.unwrap_or_else(|| format!("number {atom}"));
        let earlier = match first_rule {
            Some(span) => {
                format!("has a rule from an earlier step, at {}", self.settings.sources.locate(span))
            }
            None => "was declared in an earlier step".into(),
        };
        Report::error(second_rule, format!("redefinition of atom {name}, which {earlier}"))
            .label("this rule derives it again")
            .help("give the atom the step as an argument, or declare it `#external` until the step that has all its rules")
    }

    /// Enforces the limits. Whatever made `should_stop` true makes this fail.
    pub(super) fn checkpoint(&mut self) -> Result<(), Halt> {
        self.stream.flush_if_full()?;
        if let Some(redefinition) =
            self.stream.audit().definitions.as_ref().and_then(|known| known.redefinition)
        {
            return Err(self.redefinition_error(redefinition).into());
        }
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
            && self.is_time_to_read_the_clock(ground_rules + self.ledger.matches)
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

    fn is_time_to_read_the_clock(&mut self, progress: u64) -> bool {
        let is_due = progress >= self.next_reading;
        self.next_reading = if is_due { progress + CLOCK_STRIDE } else { self.next_reading - 1 };
        is_due
    }
}
