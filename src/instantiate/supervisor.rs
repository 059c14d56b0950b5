//! Watches over a run: enforces its limits, books costs to source rules, and keeps its infos.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use hashbrown::HashSet;

use super::atoms::Atoms;
use super::ledger::Ledger;
use super::settings::Settings;
use crate::diagnostic::{Category, Report, Sources, Span};
use crate::ir::{Origin, SourceRule};
use crate::output::Redefinition;
use crate::symbol::Symbols;
use crate::watch::{Halt, Watch};

/// Adding up the memory of all tables is too slow to do after every small job.
const MEASURING_INTERVAL: Duration = Duration::from_millis(10);
/// Even reading the clock is too slow after each tiny job, so this many jobs or results pass first.
const CLOCK_STRIDE: u64 = 32;
const MAX_INFOS: usize = 100;

pub(super) struct Supervisor<'a> {
    watch: &'a Watch<'a>,
    source_rules: &'a [SourceRule],
    sources: &'a Sources,
    symbols: &'a Symbols,

    pub ledger: Ledger,
    /// What waits to be written at the end. It counts towards the memory limit.
    pub buffered_bytes: usize,
    /// The place of the source rule at work. It stays set when that rule fails.
    place: Option<Span>,
    /// Only if that rule has an account.
    charge: Option<Charge>,

    infos: Vec<Report>,
    reported: HashSet<Span>,

    next_measurement: Instant,
    /// The matches and rules at which to read the clock next. Each checkpoint brings it closer.
    next_reading: u64,
}

/// Where the counters stood when a rule began its work.
struct Charge {
    origin: Origin,
    started: Instant,
    rules: u64,
    facts: u64,
}

impl<'a> Supervisor<'a> {
    pub fn new(settings: &Settings<'a>, ledger: Ledger) -> Supervisor<'a> {
        Supervisor {
            watch: settings.watch,
            source_rules: &settings.program.source_rules,
            sources: settings.sources,
            symbols: settings.symbols,
            ledger,
            buffered_bytes: 0,
            place: None,
            charge: None,
            infos: Vec::new(),
            reported: HashSet::new(),
            next_measurement: settings.watch.started,
            next_reading: 0,
        }
    }

    pub fn into_records(self) -> (Ledger, Vec<Report>) {
        (self.ledger, self.infos)
    }

    pub fn place(&self) -> Option<Span> {
        self.place
    }

    /// From now on, time and output are booked to this source rule.
    #[inline]
    pub fn enter_rule(&mut self, origin: Origin, atoms: &mut Atoms<'_>) {
        self.place = self.source_rules.get(origin.0 as usize).map(|rule| rule.span);
        atoms.stream.set_place(self.place);
        self.watch.state.rule.store(origin.0, Relaxed);
        if self.ledger.account(origin).is_some() {
            let (rules, facts) = (atoms.stream.rules(), atoms.facts());
            self.charge = Some(Charge { origin, started: Instant::now(), rules, facts });
        }
    }

    #[inline]
    pub fn leave_rule(&mut self, atoms: &mut Atoms<'_>) {
        self.book_charge(atoms);
        self.enter_rule(Origin::IMPLICIT, atoms);
    }

    /// Books what the rule at work has cost. A rule that fails is never left, and still has a cost.
    #[inline]
    pub fn book_charge(&mut self, atoms: &Atoms<'_>) {
        if let Some(charge) = self.charge.take()
            && let Some(account) = self.ledger.account(charge.origin)
        {
            account.time += charge.started.elapsed();
            account.rules += atoms.stream.rules() - charge.rules;
            account.facts += atoms.facts() - charge.facts;
        }
    }

    /// Keeps the first info for each place, and stops at an error.
    pub fn take_reports(&mut self, reports: Vec<Report>) -> Result<(), Halt> {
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
    pub fn checkpoint(&mut self, atoms: &mut Atoms<'_>) -> Result<(), Halt> {
        atoms.stream.flush_if_full()?;
        if let Some(redefinition) =
            atoms.stream.audit().definitions.as_ref().and_then(|known| known.redefinition)
        {
            return Err(self.redefinition_error(redefinition, atoms).into());
        }
        let ground_rules = atoms.stream.rules() + atoms.facts();
        self.watch.state.ground_rules.store(ground_rules, Relaxed);
        self.watch.check_size(ground_rules, atoms.stream.atoms())?;
        self.watch.check_time()?;
        self.watch.check_memory(self.symbols.bytes())?;
        if self.symbols.is_full() {
            return Err(Halt::Capacity("the program has more terms than 32-bit symbols can tell apart"));
        }
        let wants_memory = self.watch.limits.memory.is_some() || self.watch.limits.monitor.is_some();
        if wants_memory && self.is_time_to_read_the_clock(ground_rules + self.ledger.matches) {
            self.measure_memory_if_due(atoms)?;
        }
        Ok(())
    }

    fn is_time_to_read_the_clock(&mut self, progress: u64) -> bool {
        let is_due = progress >= self.next_reading;
        self.next_reading = if is_due { progress + CLOCK_STRIDE } else { self.next_reading - 1 };
        is_due
    }

    fn measure_memory_if_due(&mut self, atoms: &Atoms<'_>) -> Result<(), Halt> {
        let now = Instant::now();
        if now > self.next_measurement {
            let memory_bytes = atoms.bytes() + self.symbols.bytes() + self.buffered_bytes;
            self.watch.check_memory(memory_bytes)?;
            self.watch.state.memory_bytes.store(memory_bytes, Relaxed);
            self.watch.publish(self.source_rules, self.sources);
            self.next_measurement = now + MEASURING_INTERVAL.max(100 * now.elapsed());
        }
        Ok(())
    }

    #[cold]
    fn redefinition_error(&self, redefinition: Redefinition, atoms: &Atoms<'_>) -> Report {
        let Redefinition { atom, first_rule, second_rule } = redefinition;
        let name = match atoms.term_of(atom, self.symbols) {
            Some(term) => format!("`{term}`"),
            None => format!("number {atom}"),
        };
        let earlier = match first_rule {
            Some(span) => format!("has a rule from an earlier step, at {}", self.sources.locate(span)),
            None => "was declared in an earlier step".into(),
        };
        Report::error(second_rule, format!("redefinition of atom {name}, which {earlier}"))
            .label("this rule derives it again")
            .help("give the atom the step as an argument, or declare it `#external` until the step that has all its rules")
    }
}
