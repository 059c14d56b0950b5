//! The atoms derived so far: one flat table per predicate, with indexes and statistics.
//!
//! Within a step rows are only appended, so a range of row numbers is a generation of a fixpoint.

mod archive;
mod extents;
mod formula;
mod grid;
mod index;
mod predicate;
mod row_hash;
mod selector;
mod statistics;
mod table;
mod tables;
mod tuples;
mod views;

pub(crate) use archive::{Archive, Growth};
pub(crate) use formula::Formula;
pub(crate) use index::IndexId;
pub(crate) use predicate::PredicateId;
pub(crate) use selector::{Path, Selector};
pub(crate) use statistics::Spread;
pub(crate) use table::{FACT, Lit, Table};
pub(crate) use tables::Store;
pub(crate) use tuples::TupleSet;
