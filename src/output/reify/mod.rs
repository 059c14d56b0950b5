//! The ground program as facts, with the predicates that gringo's meta-encodings expect.

mod cycles;
mod facts;

use std::io::{self, Write};

use self::cycles::Dependencies;
use self::facts::Facts;
use super::lines::{Joined, Lines, Part};
use super::{Backend, ExternalValue, HeuristicModifier, Statement, TheoryFunctor, WeightedLiteral};
use crate::symbol::Value;

pub(super) struct Reify<'a> {
    facts: Facts<'a>,
    /// Only kept if the components are asked for.
    dependencies: Option<Dependencies>,
    /// How many components earlier steps have had.
    components: usize,
}

fn arguments<const N: usize>(numbers: [i32; N]) -> impl Part {
    Joined(numbers, ",")
}

impl<'a> Reify<'a> {
    pub fn new(out: &'a mut dyn Write, sccs: bool, numbers_steps: bool, has_steps: bool) -> Reify<'a> {
        let facts = Facts::new(out, numbers_steps, has_steps);
        Reify { facts, dependencies: sccs.then(Dependencies::default), components: 0 }
    }

    pub fn lines(&mut self) -> &mut Lines<'a> {
        self.facts.lines()
    }

    fn write_components(&mut self) -> io::Result<()> {
        let first = self.components;
        let dependencies = self.dependencies.as_mut().map(std::mem::take);
        for (component, atom) in dependencies.map_or_else(Vec::new, Dependencies::on_cycles) {
            self.facts.write("scc", (first + component, ",", atom))?;
            self.components = first + component + 1;
        }
        Ok(())
    }

    fn depend(&mut self, head: &[i32], body: impl Iterator<Item = i32>) {
        if let Some(dependencies) = &mut self.dependencies {
            dependencies.add(head, body);
        }
    }

    fn rule(&mut self, kind: &str, head: &[i32], body: &[i32]) -> io::Result<()> {
        self.depend(head, body.iter().copied());
        let (head, body) = (self.facts.atom_tuple(head)?, self.facts.literal_tuple(body)?);
        self.facts.write("rule", (kind, "(", head, "),normal(", body, ")"))
    }

    fn weight_rule(&mut self, head: i32, bound: i32, body: &[WeightedLiteral]) -> io::Result<()> {
        self.depend(&[head], body.iter().map(|&[literal, _]| literal));
        let (head, body) = (self.facts.atom_tuple(&[head])?, self.facts.weighted_literal_tuple(body)?);
        self.facts.write("rule", ("disjunction(", head, "),sum(", body, ",", bound, ")"))
    }

    /// A fact whose last argument is a condition.
    fn conditional(&mut self, predicate: &str, first: impl Part, condition: &[i32]) -> io::Result<()> {
        let condition = self.facts.literal_tuple(condition)?;
        self.facts.write(predicate, (first, ",", condition))
    }

    fn theory_compound(&mut self, id: i32, functor: TheoryFunctor, terms: &[i32]) -> io::Result<()> {
        let terms = self.facts.theory_tuple(terms)?;
        let kind = match functor {
            TheoryFunctor::Term(name) => {
                return self.facts.write("theory_function", arguments([id, name, terms]));
            }
            TheoryFunctor::Tuple => "tuple",
            TheoryFunctor::Set => "set",
            TheoryFunctor::List => "list",
        };
        self.facts.write("theory_sequence", (id, ",", kind, ",", terms))
    }
}

impl Backend for Reify<'_> {
    fn statement(&mut self, statement: Statement<'_>) -> io::Result<()> {
        let facts = &mut self.facts;
        match statement {
            Statement::Rule { head, body } => self.rule("disjunction", head, body),
            Statement::Choice { head, body } => self.rule("choice", head, body),
            Statement::WeightRule { head, bound, body } => self.weight_rule(head, bound, body),
            Statement::Minimize { priority, literals } => {
                let literals = facts.weighted_literal_tuple(literals)?;
                facts.write("minimize", arguments([priority, literals]))
            }
            Statement::Project { atoms } => atoms.iter().try_for_each(|&atom| facts.write("project", atom)),
            Statement::ShowAtom { term, condition } | Statement::ShowTerm { term, condition } => {
                self.conditional("output", term, condition)
            }
            Statement::External { atom, value } => {
                facts.write("external", (atom, ",", ExternalValue::ALL[value as usize].1))
            }
            Statement::Heuristic { atom, modifier, bias, priority, condition } => {
                let word = HeuristicModifier::ALL[modifier as usize].1;
                self.conditional("heuristic", (atom, ",", word, ",", bias, ",", priority), condition)
            }
            Statement::Edge { from, to, condition } => {
                self.conditional("edge", arguments([from, to]), condition)
            }
            Statement::TheoryNumber { id, value } => facts.write("theory_number", arguments([id, value])),
            Statement::TheorySymbol { id, text } => {
                facts.write("theory_string", (id, ",", Value::from(text).to_string().as_str()))
            }
            Statement::TheoryCompound { id, functor, arguments } => {
                self.theory_compound(id, functor, arguments)
            }
            Statement::TheoryElement { id, terms, condition } => {
                let terms = facts.theory_tuple(terms)?;
                self.conditional("theory_element", arguments([id, terms]), condition)
            }
            Statement::TheoryAtom { atom, name, elements, guard } => {
                let elements = facts.theory_element_tuple(elements)?;
                let guard = guard.map(|(operator, term)| (",", operator, ",", term));
                facts.write("theory_atom", (arguments([atom, name, elements]), guard))
            }
            Statement::TheoryDefinition { .. } | Statement::Name { .. } | Statement::Fact { .. } => Ok(()),
        }
    }

    fn end_step(&mut self) -> io::Result<()> {
        self.write_components()?;
        self.facts.end_step();
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        self.write_components()?;
        self.facts.finish()
    }
}
