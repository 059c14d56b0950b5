//! Grounds and solves in one process: finds the shortest horizon for a delivery, and its cheapest route.
//!
//!     cargo run --features solve --example control
//!
//! It needs `libclingo` 5.8, such as that of `conda install -c conda-forge clingo`.

use std::process::ExitCode;

use asp_ground::solve::{Clingo, Control, Error};
use asp_ground::{ExternalValue, Options, Program, Value};

const ENCODING: &str = "
    road(depot,mill,4; depot,ford,1; mill,town,4; ford,hill,1; hill,town,1; ford,town,9).
    at(depot,0).
    #show drive/2.

    #program step(t).
    1 { drive(Y,t) : road(X,Y,_), at(X,t-1) } 1.
    at(Y,t) :- drive(Y,t).
    :~ drive(Y,t), at(X,t-1), road(X,Y,Toll). [Toll,t]
    #external last(t).
    :- last(t), not at(town,t).
";

fn plan() -> Result<(), Error> {
    let mut program = Program::new();
    program.add_source("delivery.lp", ENCODING)?;
    let mut control = Control::new(Clingo::find()?, program, &[], Options::new())?;
    control.ground(&[("base", &[])])?;
    for time in 1..=5 {
        control.ground(&[("step", &[time.into()])])?;
        let last = Value::function("last", [time.into()]);
        control.assign_external(&last, ExternalValue::True)?;
        // Each answer costs less than the one before.
        if let Some(best) = control.solve(&[])?.last().transpose()? {
            let mut route: Vec<_> = best.shown().map(|drive| Vec::from_iter(drive.arguments())).collect();
            route.sort_by_key(|drive| drive[1].as_number());
            let places: Vec<String> = route.iter().map(|drive| drive[0].to_string()).collect();
            println!("{time} steps, toll {}: {}", best.costs()[0], places.join(", "));
            return Ok(());
        }
        control.assign_external(&last, ExternalValue::Release)?;
    }
    println!("there is no route");
    Ok(())
}

fn main() -> ExitCode {
    plan().inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
