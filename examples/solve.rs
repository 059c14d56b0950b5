//! Grounds the queens puzzle into clasp's input, and reads the answer back.
//!
//!     cargo run --example solve [SOLVER [ARGUMENT]...]

use std::error::Error;
use std::process::{Command, Stdio};

use asp_ground::{Format, Options, Program};

const SIZE: i64 = 8;
const QUEENS: &str = "
    1 { queen(R,1..n) } 1 :- R = 1..n.
    :- queen(R,C), queen(S,C), R < S.
    :- queen(R,C), queen(S,D), R < S, S-R = |C-D|.
    #show queen/2.";

fn main() -> Result<(), Box<dyn Error>> {
    let mut program = Program::new();
    program.add_source("queens.lp", QUEENS)?;
    program.set_constant("n", &SIZE.into())?;

    let mut arguments = std::env::args().skip(1);
    let solver = arguments.next().unwrap_or_else(|| "clasp".into());
    let mut child = Command::new(&solver)
        .args(arguments)
        .arg("--verbose=0")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .map_err(|error| format!("cannot start {solver}: {error}"))?;

    // The solver reads while we ground, and starts to search when its input is closed.
    let mut input = child.stdin.take().ok_or("the solver has no input")?;
    let grounded = program.write(Format::Aspif, &mut input, &Options::new());
    drop(input);
    let output = String::from_utf8(child.wait_with_output()?.stdout)?;
    grounded?;

    let [answer, "SATISFIABLE"] = output.lines().collect::<Vec<_>>()[..] else {
        return Err(format!("the solver found no answer: {output}").into());
    };
    let has_queen = |row, column| answer.split(' ').any(|atom| atom == format!("queen({row},{column})"));
    for row in 1..=SIZE {
        let squares: Vec<&str> =
            (1..=SIZE).map(|column| if has_queen(row, column) { "Q" } else { "." }).collect();
        println!("{}", squares.join(" "));
    }
    Ok(())
}
