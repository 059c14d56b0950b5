//! Black-box tests of the `ground` command. They share one binary, since each costs a link step.
//!
//! Run them with `tools/test`, which installs the solvers.

mod aggregates;
mod batch;
mod cases;
mod command;
mod demand;
mod explain;
mod externals;
mod faults;
mod formats;
mod hybrid;
mod lazy;
mod library;
mod limits;
mod manual;
mod messages;
mod permissions;
mod pipelines;
mod promises;
mod random;
mod scale;
mod solvers;
mod suite;
mod support;
mod theory;
mod values;
