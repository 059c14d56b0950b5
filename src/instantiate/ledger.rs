//! What each source rule has cost, and how it was grounded.

use std::mem::take;
use std::time::Duration;

use super::settings::Settings;
use crate::diagnostic::Span;
use crate::ir::{Literal, Origin};
use crate::join::Plan;
use crate::listing::{Glossary, Listing, Rewrite};
use crate::rewrite::{Decision, Demand, Note};
use crate::store::Store;

#[derive(Default)]
pub(crate) struct Ledger {
    pub matches: u64,
    pub join_steps: u64,
    /// Empty unless a profile was asked for.
    pub accounts: Vec<RuleAccount>,
}

#[derive(Clone, Default)]
pub(crate) struct RuleAccount {
    pub time: Duration,
    pub matches: u64,
    pub rules: u64,
    pub facts: u64,
    pub decisions: Vec<Decision>,
    pub demand: Option<Demand>,
    /// The atoms of the rule's costliest join, in the order read. `None` for a helper atom.
    pub join_order: Vec<Option<Span>>,
    costliest_join: u64,
    /// What each decision has made.
    rewrites: Vec<Rewrite>,
    /// What the demand has made.
    restriction: Rewrite,
}

impl Ledger {
    pub fn open_accounts(&mut self, rules: usize) {
        self.accounts = vec![RuleAccount::default(); rules];
    }

    pub(super) fn account(&mut self, origin: Origin) -> Option<&mut RuleAccount> {
        self.accounts.get_mut(origin.0 as usize)
    }

    pub(super) fn book_matches(&mut self, origin: Origin, matches: u64) {
        self.matches += matches;
        if let Some(account) = self.account(origin) {
            account.matches += matches;
        }
    }

    pub(super) fn book_decision(&mut self, origin: Origin, decision: Decision, rewrite: Rewrite) {
        if let Some(account) = self.account(origin) {
            account.decisions.push(decision);
            account.rewrites.push(rewrite);
        }
    }

    /// These decisions were made before all others on their rules. Of the copies that pools make of a rule,
    /// the last has the word on its demand.
    pub(super) fn book_notes(&mut self, notes: Vec<(Origin, Note, Rewrite)>) {
        for (origin, note, rewrite) in notes.into_iter().rev() {
            let Some(account) = self.account(origin) else { continue };
            match note {
                Note::Decision(decision) => {
                    account.decisions.insert(0, decision);
                    account.rewrites.insert(0, rewrite);
                }
                Note::Demand(demand) if account.demand.is_none() => {
                    (account.demand, account.restriction) = (Some(demand), rewrite);
                }
                Note::Demand(_) => {}
            }
        }
    }

    /// Fills in the rules of each decision and demand. Only now is it known what all helpers stand for.
    pub(super) fn list_rewrites(&mut self, settings: &Settings<'_>, store: &Store) {
        let made: Vec<(Rewrite, Vec<Rewrite>)> = self
            .accounts
            .iter_mut()
            .map(|account| (take(&mut account.restriction), take(&mut account.rewrites)))
            .collect();
        let by_decisions = made.iter().flat_map(|(_, rewrites)| rewrites).flat_map(|rewrite| &rewrite.nodes);
        let nodes = settings.program.nodes.iter().chain(by_decisions);
        let glossary = Glossary::new(nodes, store, settings.symbols, settings.sources);
        for (account, (restriction, rewrites)) in self.accounts.iter_mut().zip(&made) {
            let mut listing = Listing::new(&glossary);
            if let Some(demand) = &mut account.demand {
                demand.rules = listing.lines(restriction);
            }
            for (decision, rewrite) in account.decisions.iter_mut().zip(rewrites) {
                decision.rules = listing.lines(rewrite);
            }
        }
    }

    pub(super) fn book_join(&mut self, origin: Origin, work: u64, plan: &Plan, body: &[Literal]) {
        if let Some(account) = self.account(origin).filter(|account| work >= account.costliest_join) {
            account.costliest_join = work;
            let atoms = plan.atom_order.iter().filter_map(|&position| body.get(position)?.as_atom());
            account.join_order =
                atoms.map(|literal| Some(literal.atom.span).filter(|span| span.end > 0)).collect();
        }
    }
}
