//! `ground` in gringo's place: called by other tools, with gringo's options, under a cluster's limits.

mod aspif_input;
mod callers;
mod facts;
mod memory;
