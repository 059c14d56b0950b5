//! Finds the matches of a body in the live tables.
//!
//! A [`Query`] is flattened into goals over registers (`goals`), the goals are ordered by their
//! estimated fan-out (`order`), with implied atoms where those help (`shortcuts`), and the order
//! is compiled to a [`Plan`] of steps (`compile`). A plan
//! runs on frozen tables (`run`), in slices that an [`Agenda`] cuts by the work they take, or is
//! sampled for an estimate (`sample`).

mod access;
mod agenda;
mod arithmetic;
mod compile;
mod goals;
mod order;
mod overflows;
mod plan;
mod query;
mod run;
mod sample;
mod shortcuts;
mod sieve;
mod step;
#[cfg(test)]
mod tests;

pub(crate) use agenda::{Agenda, SLICES_PER_WAVE};
pub(crate) use order::estimated_work;
pub(crate) use overflows::Overflows;
pub(crate) use plan::{Plan, Register, Slot, UNNUMBERED};
pub(crate) use query::{Context, Query, Recent};
pub(crate) use run::{Outcome, SLICE_WORK, Sink, Slice};
pub(crate) use sample::{Estimate, Sampler};
