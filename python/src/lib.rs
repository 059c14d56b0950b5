//! The module `asp_ground._native`. Its stub, `_native.pyi`, says what each member does.
//!
//! It converts arguments, results and exceptions for `asp_ground::solve`, which decides everything.

mod command;
mod failure;
mod host;
mod link;
mod reports;

use asp_ground::Strategy;
use asp_ground::solve::{Handover, binding};
use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<link::Link>()?;
    module.add_function(wrap_pyfunction!(link::load_clingo, module)?)?;
    module.add_function(wrap_pyfunction!(command::grounder_options, module)?)?;
    module.add_function(wrap_pyfunction!(command::arguments_for_clingo, module)?)?;
    module.add_function(wrap_pyfunction!(command::flush_c_streams, module)?)?;
    module.add_function(wrap_pyfunction!(command::exit_process, module)?)?;
    module.add_class::<command::ReadProgram>()?;
    module.add("ProgramError", module.py().get_type::<failure::ProgramError>())?;
    module.add("STRATEGIES", Vec::from_iter(Strategy::ALL.iter().map(|strategy| strategy.name())))?;
    module.add("HANDOVERS", Vec::from_iter(Handover::ALL.iter().map(|handover| handover.name())))?;
    module.add("RESTRICTED_OPTIONS", binding::restricted_options())?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))
}
