//! What each source rule has cost, and how it was grounded.

use std::time::Duration;

use crate::demand::Demand;
use crate::diagnostic::Span;
use crate::hybrid::Decision;
use crate::ir::{Literal, Origin};
use crate::join::Plan;

#[derive(Default)]
pub(crate) struct Ledger {
    pub matches: u64,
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

    /// Of the copies that pools make of a rule, the last has the word.
    pub(super) fn book_demand(&mut self, origin: Origin, demand: Demand) {
        if let Some(account) = self.account(origin) {
            account.demand = Some(demand);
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
