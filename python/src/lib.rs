//! The native part of the Python package: grounds with our engine, and hands the result to clingo.
//!
//! ```text
//! bindings → session → recording      what the engine writes, held until a call of `ground` ends
//!               ↓
//!            handover → naming, theory, sender → atoms → clingo
//!               ↓
//!            dispatch → plan → route  rules, held until the step is solved; as rules or as clauses?
//!               ↓
//!            extension → clauses      our propagator, which adds clauses and runs lazy constraints
//! ```
//!
//! Only `clingo` makes foreign calls. Nothing below `bindings` needs Python's lock, except to call a
//! user's function.

mod atoms;
mod bindings;
mod clauses;
mod clingo;
mod dispatch;
mod extension;
mod failure;
mod functions;
mod handover;
mod naming;
mod plan;
mod pulse;
mod recording;
mod route;
mod rules;
mod sender;
mod session;
mod symbols;
mod theory;
