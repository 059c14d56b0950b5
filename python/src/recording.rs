//! What one call of the engine has written, in our atom numbers.
//!
//! It is held until the call ends. clingo takes an atom's name only with the atom's creation, and
//! until then it is not known which atoms are possible, or shown. A failed call so leaves the solver
//! as it was.

use std::fmt::Write;
use std::io;

use asp_ground::lazy::Constraint;
use asp_ground::{Backend, ExternalValue, HeuristicModifier, Statement, Term, WeightedLiteral};

use crate::clingo::{self, Symbol};
use crate::rules::{Program, Rule};
use crate::symbols::Converter;
use crate::theory::TheoryStatement;

#[derive(Default)]
pub struct Recording {
    pub program: Program,
    pub lazy: Vec<Constraint>,
    pub directives: Vec<Directive>,
    pub externals: Vec<(i32, ExternalValue)>,
    pub theory: Vec<TheoryStatement>,
    /// With their numbers, which facts lack. Only kept if nothing else will be named.
    shown_atoms: Vec<(Symbol, Option<i32>)>,
    /// The shown facts, if they go as one text, each with a space after it.
    shown_facts: String,
    pub shown_terms: Vec<(Symbol, Vec<i32>)>,
    audience: Audience,
    takes_lazy: bool,
    converter: Converter,
}

/// Who looks at the atoms.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Audience {
    /// A user of the API, or a later step. All atoms are named from the engine's tables.
    #[default]
    Anyone,
    /// clasp's output, which needs the shown atoms.
    Output,
    /// The same as plain text. It prints a name as it is, so one name can hold all facts, and spare a
    /// symbol and an atom for each.
    Text,
}

pub enum Directive {
    Minimize { priority: i32, literals: Vec<WeightedLiteral> },
    Project { atoms: Vec<i32> },
    Heuristic { atom: i32, modifier: HeuristicModifier, bias: i32, priority: i32, condition: Vec<i32> },
    Edge { from: i32, to: i32, condition: Vec<i32> },
}

impl Recording {
    pub fn new(takes_lazy: bool) -> Recording {
        Recording { takes_lazy, ..Recording::default() }
    }

    pub fn for_audience(self, audience: Audience) -> Recording {
        Recording { audience, ..self }
    }

    pub fn take_shown_atoms(&mut self) -> clingo::Result<Vec<(Symbol, Option<i32>)>> {
        let mut atoms = std::mem::take(&mut self.shown_atoms);
        if let Some(text) = std::mem::take(&mut self.shown_facts).strip_suffix(' ') {
            atoms.insert(0, (Symbol::function(text, &[], false)?, None));
        }
        Ok(atoms)
    }

    fn symbol(&mut self, term: Term<'_>) -> io::Result<Symbol> {
        self.converter.symbol(term).map_err(|error| io::Error::other(error.0))
    }
}

impl Backend for Recording {
    fn statement(&mut self, statement: Statement<'_>) -> io::Result<()> {
        match statement {
            Statement::Rule { head, body, .. } => self.program.push_disjunction(head, body),
            Statement::Choice { head, body, .. } => {
                head.iter().for_each(|&head| self.program.rules.push(Rule::Choice { head, body }));
            }
            Statement::WeightRule { head, bound, body, .. } => {
                self.program.rules.push(Rule::Weight { head, bound, body })
            }
            Statement::ShowAtom { term, condition: [], .. } if self.audience == Audience::Text => {
                _ = write!(self.shown_facts, "{term} ");
            }
            Statement::ShowAtom { term, condition, .. } if self.audience != Audience::Anyone => {
                let symbol = self.symbol(term)?;
                self.shown_atoms.push((symbol, condition.first().copied()));
            }
            Statement::ShowAtom { .. } | Statement::TheoryDefinition { .. } => {}
            Statement::ShowTerm { term, condition, .. } => {
                let symbol = self.symbol(term)?;
                self.shown_terms.push((symbol, condition.into()));
            }
            Statement::External { atom, value, .. } => self.externals.push((atom, value)),
            Statement::Minimize { priority, literals, .. } => {
                self.directives.push(Directive::Minimize { priority, literals: literals.into() });
            }
            Statement::Project { atoms, .. } => {
                self.directives.push(Directive::Project { atoms: atoms.into() })
            }
            Statement::Heuristic { atom, modifier, bias, priority, condition, .. } => {
                let condition = condition.into();
                self.directives.push(Directive::Heuristic { atom, modifier, bias, priority, condition });
            }
            Statement::Edge { from, to, condition, .. } => {
                self.directives.push(Directive::Edge { from, to, condition: condition.into() });
            }
            other => {
                let unknown = || io::Error::other(format!("clingo cannot be given {other:?}"));
                self.theory.push(TheoryStatement::of(other).ok_or_else(unknown)?);
            }
        }
        Ok(())
    }

    fn takes_lazy_constraints(&self) -> bool {
        self.takes_lazy
    }

    fn lazy_constraint(&mut self, constraint: Constraint) -> io::Result<()> {
        self.lazy.push(constraint);
        Ok(())
    }
}
