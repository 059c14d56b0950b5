//! A backend that draws which ground atom depends on which, for a program that calls a Rust function.
//!
//!     cargo run --example backend | dot -Tsvg > atoms.svg

use std::collections::HashMap;
use std::io::{self, Write};

use asp_ground::{Backend, Options, Program, Statement, Value};

const LAMPS: &str = "
    lamp(1..6).
    { lit(1); broken(L) : lamp(L) }.
    lit(L) :- lamp(L), lit(@divisors(L)), not broken(L).";

/// Writes Graphviz's language.
struct Graph<W> {
    out: W,
    names: HashMap<i32, String>,
}

impl<W: Write> Graph<W> {
    fn draw(&mut self, head: &[i32], body: &[i32]) -> io::Result<()> {
        let name = |atom: i32| self.names.get(&atom).cloned().unwrap_or_else(|| format!("helper {atom}"));
        for &atom in head {
            for &literal in body {
                let style = if literal < 0 { " [style=dashed]" } else { "" };
                writeln!(self.out, "  {:?} -> {:?}{style};", name(literal.abs()), name(atom))?;
            }
        }
        Ok(())
    }
}

impl<W: Write> Backend for Graph<W> {
    fn statement(&mut self, statement: Statement<'_>) -> io::Result<()> {
        match statement {
            Statement::Name { atom, term, .. } => _ = self.names.insert(atom, term.to_string()),
            Statement::Rule { head, body, .. } | Statement::Choice { head, body, .. } => {
                self.draw(head, body)?
            }
            Statement::WeightRule { head, body, .. } => {
                self.draw(&[head], &body.iter().map(|&[literal, _]| literal).collect::<Vec<_>>())?
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        writeln!(self.out, "}}")
    }

    fn wants_names(&self) -> bool {
        true
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut program = Program::new();
    program.add_source("lamps.lp", LAMPS)?;
    program.register_function("divisors", |arguments| {
        let number = arguments.first().and_then(|term| term.as_number()).ok_or("expected a number")?;
        Ok((1..number).filter(|divisor| number % divisor == 0).map(Value::from).collect())
    });

    let mut graph = Graph { out: io::stdout().lock(), names: HashMap::new() };
    writeln!(graph.out, "digraph {{")?;
    program.ground(&mut graph, &Options::new())?;
    Ok(())
}
