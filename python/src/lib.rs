//! The native part of the Python package: grounds with our engine, and hands the result to clingo.
//!
//! ```text
//! bindings → session → recording      what the engine writes, held until a call of `ground` ends
//!               ↓
//!            handover → sender, naming, theory → atoms → clingo
//! ```
//!
//! Only `clingo` makes foreign calls. Nothing below `bindings` needs Python's lock, except to call a
//! user's function.

mod atoms;
mod bindings;
mod clingo;
mod failure;
mod functions;
mod handover;
mod naming;
mod pulse;
mod recording;
mod sender;
mod session;
mod symbols;
mod theory;
