//! From syntax trees to the core language. Nothing here looks at data.

mod aggregates;
mod body;
mod bounds;
mod calls;
mod constants;
mod directives;
mod externals;
mod flatten;
mod heads;
mod literals;
mod lowering;
mod normalizer;
mod pools;
mod projection;
mod safety;
mod scope;
mod selection;
mod shapes;
mod statements;
mod terms;
mod theories;
mod theory;
mod theory_text;
mod usage;

pub(crate) use constants::Constants;
pub(crate) use normalizer::{Normalized, Normalizer};
pub(crate) use selection::{PartInstance, Selection};
pub(crate) use usage::Usage;
