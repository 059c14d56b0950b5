//! One run of the engine. A program in one shot is a single run, and the last.

use std::time::{Duration, Instant};

use super::prepared::Prepared;
use super::{Error, Options, Program, RuleReport, Statistics};
use crate::diagnostic::Diagnostic;
use crate::instantiate::{self, History, Intent, Ledger, Settings, Work};
use crate::ir::{Directive, Head, Node, Rule};
use crate::join::Overflows;
use crate::output::{Ending, Output};
use crate::rewrite::Strategy;
use crate::watch::Watch;
use crate::workers::Workers;

/// What a [`Grounder`](crate::Grounder) has to say about one call.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Grounded {
    /// The warnings and infos. Each place in the program is reported on once.
    pub diagnostics: Vec<Diagnostic>,
    /// What the call has cost. The atoms and the memory are those of all calls so far.
    pub statistics: Statistics,
}

pub(super) struct Run<'a> {
    pub prepared: &'a Prepared,
    pub options: &'a Options,
    pub watch: &'a Watch<'a>,
    pub workers: &'a Workers,
    pub ending: Ending,
}

fn is_projection(node: &Node) -> bool {
    matches!(node, Node::Rule(Rule { head: Head::Directive(Directive::Project(_), _), .. }))
}

impl Run<'_> {
    /// The infos are left in the program's `pending`.
    pub fn execute(
        self,
        program: &mut Program,
        history: &mut History,
        output: &mut Output<'_, '_>,
    ) -> Result<Statistics, Error> {
        let Run { prepared, options, watch, workers, ending } = self;
        let started = Instant::now();
        let work = Work {
            components: &prepared.components,
            facts: program.take_facts(prepared),
            ground_programs: std::mem::take(&mut program.input.ground_programs),
        };
        // Whoever asks for facts in bodies wants the rules as they were written.
        let keeps_rules = program.preserved.in_bodies() && options.strategy == Strategy::Auto;
        let (symbols, sources) = (program.input.symbols.lend(), &program.input.sources);
        let strategy = if keeps_rules { Strategy::Standard } else { options.strategy };
        let intent = Intent {
            only_needed: options.only_needed,
            completes_step: options.completes_step,
            has_supported_models: options.has_supported_models,
            may_repeat_answer_sets: !options.lists_answer_sets_once,
        };
        let should_stop = || {
            // A join that finds nothing reaches no checkpoint, however long it takes.
            if watch.is_behind() {
                watch.publish(&prepared.program.source_rules, sources);
            }
            watch.check_time().is_err() || watch.check_memory(symbols.bytes()).is_err()
        };
        let settings = Settings {
            program: &prepared.program,
            symbols: &symbols,
            sources,
            functions: &program.functions,
            workers,
            watch,
            should_stop: &should_stop,
            overflows: &Overflows::default(),
            strategy,
            intent,
            explains: options.explains,
            has_narrow_terms: options.has_narrow_terms,
            spares_hidden_atoms: options.spares_hidden_atoms,
            has_projection: prepared.program.nodes.iter().any(is_projection),
            stays_normal: output.stays_normal(),
            ending,
        };
        output.avoid_names(&symbols);
        let mut ledger = Ledger::default();
        if options.profiles || options.explains {
            ledger.open_accounts(prepared.program.source_rules.len());
        }
        let mut summary = instantiate::run(settings, work, history, output.target(), ledger);

        let accounts = prepared.program.source_rules.iter().zip(summary.ledger.accounts);
        let statistics = Statistics {
            parse_time: std::mem::replace(&mut program.parse_time, Duration::ZERO),
            analysis_time: prepared.time,
            grounding_time: started.elapsed(),
            ground_rules: summary.ground_rules,
            facts: summary.facts,
            atoms: summary.atoms,
            matches: summary.ledger.matches,
            join_steps: summary.ledger.join_steps,
            memory_bytes: summary.memory_bytes,
            rules: accounts.map(|(rule, account)| RuleReport::new(rule, account, sources)).collect(),
        };
        program.pending.append(&mut summary.infos);
        match summary.result {
            Ok(()) => Ok(statistics),
            Err(halt) => {
                let rule = summary.failed_rule;
                Err(Error::of_halt(halt, rule, std::mem::take(&mut program.pending), statistics, sources))
            }
        }
    }
}
