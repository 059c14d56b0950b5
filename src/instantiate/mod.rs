//! Walks the components in order and grounds each to its fixpoint.
//!
//! Workers only read the tables. What they find comes back as drafts, which the calling thread
//! commits in a fixed order. That is where rows are added and atoms get their numbers.
//!
//! The `engine` owns the state of one run, and lends each part what it needs: the [`Settings`] to
//! read, the `atoms` to add to, and the `supervisor` to report to. What the next run needs stays in
//! the [`History`].

mod aggregate;
mod atoms;
mod directives;
mod elements;
mod engine;
mod fixpoint;
mod growth;
mod history;
mod import;
mod ledger;
mod narrow;
mod overflow;
mod premises;
mod preserve;
mod question;
mod rule;
mod semi_naive;
mod settings;
mod settle;
mod supervisor;
mod theory;
mod turn;

pub(crate) use engine::{Work, run};
pub(crate) use history::History;
pub(crate) use ledger::{Ledger, RuleAccount};
pub(crate) use premises::Intent;
pub use preserve::PreserveFacts;
pub(crate) use settings::Settings;
