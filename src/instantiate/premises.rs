//! What the run knows beyond its rules, for the permissions of the rewrites.

use hashbrown::HashSet;

use super::atoms::Atoms;
use super::settings::Settings;
use crate::analysis::{Aspects, Past, Premises};
use crate::ir::{Directive, Head, Node, Predicate, PredicateId, Rule};
use crate::rewrite::Strategy;
use crate::store::Lit;
use crate::symbol::Signature;

/// What the caller has said about the use of the ground program.
#[derive(Clone, Copy)]
pub(crate) struct Intent {
    /// It has no use for hidden atoms.
    pub only_needed: bool,
    /// It adds no more rules before the step ends.
    pub completes_step: bool,
    pub has_supported_models: bool,
    pub may_repeat_answer_sets: bool,
}

/// What earlier runs have left that bears on rewrites.
#[derive(Default)]
pub(super) struct Precedents {
    pub has_run: bool,
    /// The atoms below this one are those of earlier steps.
    pub first_atom_of_step: Lit,
    /// The predicates that may have externals.
    pub externals: HashSet<Signature>,
}

impl Precedents {
    /// For a run whose facts and ground programs are in the tables, and whose rules have derived nothing yet.
    pub fn premises(&self, settings: &Settings<'_>, atoms: &Atoms<'_>) -> Premises {
        let Intent { only_needed, completes_step, has_supported_models, may_repeat_answer_sets } =
            settings.intent;
        let mut everywhere = Aspects::empty();
        everywhere.set(Aspects::WORDING, settings.strategy == Strategy::Standard);
        everywhere.set(Aspects::SUPPORTED_MODELS, has_supported_models);
        everywhere.set(Aspects::ANSWER_COUNT, !may_repeat_answer_sets);
        let past = |(index, predicate): (usize, &Predicate)| {
            let Predicate::User(signature) = *predicate else { return Past::default() };
            let latest_atom = atoms.store[PredicateId::new(index)].latest_atom();
            let has_externals = self.externals.contains(&signature);
            Past {
                has_undecided_atoms: latest_atom.is_some(),
                // An external of an earlier step can still get rules.
                has_unseen_rules: latest_atom
                    .is_some_and(|atom| has_externals || atom >= self.first_atom_of_step),
                has_externals,
                has_opposite: atoms.archive().get(signature.negated()).is_some(),
            }
        };
        Premises {
            everywhere,
            may_omit_atoms: only_needed && !atoms.kept_facts().is_on(),
            has_earlier_runs: self.has_run,
            has_later_runs: !settings.is_last(),
            leaves_step_open: !settings.is_last() && !completes_step,
            pasts: settings.program.predicates.iter().enumerate().map(past).collect(),
        }
    }

    /// For the runs after this one.
    pub fn note_run(&mut self, settings: &Settings<'_>) {
        self.has_run = true;
        for node in &settings.program.nodes {
            if let Node::Rule(Rule { head: Head::Directive(Directive::External(subject, _), _), .. }) = node
                && let Predicate::User(signature) = settings.program.predicates[subject.index()]
            {
                self.externals.insert(signature);
            }
        }
    }
}
