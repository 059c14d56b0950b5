//! A packed program as the public statements, which spell out their terms.

use std::io;
use std::slice::from_ref;

use super::{Backend, Statement};
use crate::packed::{GroundProgram, Record, Rule};
use crate::symbol::{Symbols, Term};

pub(super) fn send(program: &GroundProgram, symbols: &Symbols, backend: &mut dyn Backend) -> io::Result<()> {
    let mut arguments = Vec::new();
    let wants_names = backend.wants_names();
    for record in program.records() {
        backend.statement(match record {
            Record::Constraint(body) => Statement::Rule { head: &[], body },
            Record::Rule(Rule::Normal { ref head, body }) => Statement::Rule { head: from_ref(head), body },
            Record::Rule(Rule::Choice { ref head, body }) => Statement::Choice { head: from_ref(head), body },
            Record::Rule(Rule::Disjunction { heads, body }) => Statement::Rule { head: heads, body },
            Record::Rule(Rule::Weight { head, bound, body }) => Statement::WeightRule { head, bound, body },
            Record::Minimize { priority, literals } => Statement::Minimize { priority, literals },
            Record::Project(atoms) => Statement::Project { atoms },
            Record::ProjectFact(_) => Statement::Project { atoms: &[] },
            Record::External { atom, value } => Statement::External { atom, value },
            Record::Heuristic { atom, modifier, bias, priority, condition } => {
                Statement::Heuristic { atom, modifier, bias, priority, condition }
            }
            Record::Edge { from, to, condition } => Statement::Edge { from, to, condition },
            Record::ShowTerm { term, condition } => {
                Statement::ShowTerm { term: Term::new(symbols, term), condition }
            }
            Record::ShowAtom(row) => {
                let term = Term::row(symbols, row.read(&mut arguments), &arguments);
                Statement::ShowAtom { term, condition: row.condition() }
            }
            Record::Name(_) if !wants_names => continue,
            Record::Name(row) => {
                let term = Term::row(symbols, row.read(&mut arguments), &arguments);
                row.condition()
                    .first()
                    .map_or(Statement::Fact { term }, |&atom| Statement::Name { atom, term })
            }
            Record::TheoryDefinition(text) => Statement::TheoryDefinition { text: symbols.text(text) },
            Record::TheoryNumber { id, value } => Statement::TheoryNumber { id, value },
            Record::TheorySymbol { id, text } => Statement::TheorySymbol { id, text: symbols.text(text) },
            Record::TheoryCompound { id, functor, arguments } => {
                Statement::TheoryCompound { id, functor, arguments }
            }
            Record::TheoryElement { id, terms, condition } => {
                Statement::TheoryElement { id, terms, condition }
            }
            Record::TheoryAtom { atom, name, elements, guard } => {
                Statement::TheoryAtom { atom, name, elements, guard }
            }
        })?;
    }
    Ok(())
}
