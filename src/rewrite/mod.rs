//! The one layer that may ground a rule otherwise than it is written.
//!
//! Three questions are kept apart:
//!
//! - **May it be done?** [`Permissions`](crate::analysis::Permissions) says beforehand what each rule needs
//!   to keep, and `passes` lists what each rewrite keeps. No pass has an opinion of its own on that.
//! - **Can it fail?** A pass that makes new terms or weights first bounds them by the tables (`terms`).
//!   Where a pass only changes the order of evaluation, an overflow counts once the rule as written
//!   confirms it.
//! - **Does it pay?** Each pass decides just before the rule's turn, from the tables as they stand, and
//!   spends less on that than grounding would cost.
//!
//! The [`Agenda`] hands out the components. On the way `demand` drops and restricts hidden definitions,
//! and `values` does without the values of aggregates. Then [`decide`] asks `hybrid` about each rule.

mod agenda;
mod decision;
mod demand;
mod hybrid;
mod passes;
mod shape;
mod terms;
mod values;
mod workbench;

pub(crate) use agenda::{Agenda, Note, Turn};
pub use decision::{Decision, Method, RuleKind, Strategy, Subject};
pub use demand::{Demand, DemandEffect};
pub(crate) use hybrid::{Choice, Closure, Decoupled, Patience, Piece, Situation, Stage, Written, decide};
pub(crate) use shape::is_stratified;
pub(crate) use workbench::Workbench;
