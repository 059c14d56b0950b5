//! What `--explain`, `--profile` and `--stats` print.

mod explain;
mod profile;
mod rule;
mod totals;
pub mod units;

pub use explain::explain;
pub use profile::profile;
pub use rule::first_line;
pub use totals::totals;
