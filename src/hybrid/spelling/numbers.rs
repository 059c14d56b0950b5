//! What the tables tell about the variables that a rule compares.

use std::collections::BTreeMap;

use crate::hybrid::Workbench;
use crate::hybrid::shape::computes;
use crate::ir::{Literal, Rule, Term, Var, VarSet, variables_of};
use crate::store::{Path, Table};
use crate::symbol::{Symbols, UnaryOp};

pub(in crate::hybrid) struct Numbers<'a> {
    pub(super) symbols: &'a Symbols,
    /// These are integers in every match of the body.
    integers: VarSet,
    /// The largest absolute value of each variable in the tables, as they stand.
    magnitudes: BTreeMap<Var, u64>,
}

impl<'a> Numbers<'a> {
    pub fn measure(rule: &Rule, bench: &Workbench<'a>) -> Numbers<'a> {
        let mut numbers =
            Numbers { symbols: bench.symbols, integers: VarSet::default(), magnitudes: BTreeMap::new() };
        if !computes(&rule.body) {
            return numbers;
        }
        let compared = variables_of(rule.body.iter().filter(|literal| literal.as_atom().is_none()));
        for literal in rule.body.iter().filter_map(Literal::as_positive) {
            for (column, argument) in literal.atom.arguments.iter().enumerate() {
                each_place(argument, Path::column(column), &mut |variable, path| {
                    if compared.contains(variable) {
                        numbers.scan(variable, &path, &bench.store[literal.atom.predicate], literal.open);
                    }
                });
            }
        }
        for literal in &rule.body {
            if let Literal::Range(terms, _) = literal
                && terms[1..].iter().all(|limit| numbers.is_integer(limit))
            {
                numbers.integers.extend(terms[0].as_variable());
            }
        }
        numbers
    }

    fn scan(&mut self, variable: Var, path: &Path, table: &Table, may_grow: bool) {
        let (magnitude, mut has_only_integers) = (self.magnitudes.entry(variable).or_default(), !may_grow);
        for value in (0..table.len()).filter_map(|row| path.get(table.row(row), self.symbols)) {
            match self.symbols.as_number(value) {
                Some(number) => *magnitude = number.unsigned_abs().max(*magnitude),
                None => has_only_integers = false,
            }
        }
        self.integers.extend(has_only_integers.then_some(variable));
    }

    /// Whether the term is an integer wherever it is defined.
    pub(super) fn is_integer(&self, term: &Term) -> bool {
        match term {
            Term::Value(value) => self.symbols.as_number(*value).is_some(),
            Term::Variable(variable) => self.integers.contains(*variable),
            Term::Function(..) => false,
            // `-a` is a term too.
            Term::Unary(UnaryOp::Minus, operand, _) => self.is_integer(operand),
            Term::Unary(..) | Term::Binary(..) => true,
        }
    }

    /// That of the term's largest variable.
    pub(super) fn magnitude(&self, term: &Term) -> u64 {
        term.variables()
            .iter()
            .filter_map(|variable| self.magnitudes.get(&variable).copied())
            .max()
            .unwrap_or(0)
    }
}

/// Visits the variables that stand for a part of the row, outside all arithmetic.
fn each_place(term: &Term, path: Path, visit: &mut impl FnMut(Var, Path)) {
    match term {
        Term::Variable(variable) => visit(*variable, path),
        Term::Function(signature, arguments) => {
            for (position, argument) in arguments.iter().enumerate() {
                each_place(argument, path.argument(*signature, position), visit);
            }
        }
        Term::Value(_) | Term::Unary(..) | Term::Binary(..) => {}
    }
}
