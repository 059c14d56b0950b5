//! Sorts the literals of a lazy body into those that get a table and those that are checked.
//!
//! ```text
//! :- e(X,Y), e(Y,X*Y), Z = X+1, not p(Z), X < Y.
//! ```
//!
//! has tables for `e(X,Y)`, `e(Y,V)`, `Z = X+1` and `p(Z)`, and checks `V = X*Y` and `X < Y`.

use crate::ir::{Literal, Sign, Term, Var, VarSet, bind_all, variables_of};
use crate::symbol::Relation;

/// A literal that gets a table over its own variables.
pub(super) struct Tabled {
    /// An atom is positive here.
    pub literal: Literal,
    pub is_negated: bool,
    /// The variables whose values it takes from earlier tables.
    pub inputs: VarSet,
}

#[derive(Default)]
pub(super) struct Layout {
    pub tables: Vec<Tabled>,
    pub checks: Vec<Literal>,
    /// No literal has this variable, or a later one.
    pub first_free: u32,
}

fn is_bound_with(literal: &Literal, inputs: &VarSet) -> bool {
    let mut bound = inputs.clone();
    bind_all([literal], &mut bound);
    literal.variables().is_subset(&bound)
}

impl Layout {
    /// `None` if equations only bind their variables together.
    pub fn new(body: &[Literal]) -> Option<Layout> {
        let first_free = variables_of(body).iter().next_back().map_or(0, |last| last.number + 1);
        let mut layout = Layout { first_free, ..Layout::default() };
        let (mut waiting, mut negated) = (Vec::new(), Vec::new());
        for mut literal in body.iter().cloned() {
            let Literal::Atom(atom) = &mut literal else {
                waiting.push(literal);
                continue;
            };
            atom.open = false;
            if std::mem::replace(&mut atom.sign, Sign::Positive) == Sign::Not {
                let fallible = atom.atom.arguments.iter().filter(|argument| argument.has_arithmetic());
                waiting.extend(fallible.cloned().map(Literal::defined));
                negated.push(literal);
            } else {
                layout.add_positive(literal, &mut waiting);
            }
        }
        let mut known = variables_of(layout.tables.iter().map(|table| &table.literal));
        while !waiting.is_empty() {
            let is_check = |literal: &Literal| !literal.is_call() && literal.variables().is_subset(&known);
            layout.checks.extend(waiting.extract_if(.., |literal| is_check(literal)));
            if !waiting.is_empty() {
                let literal =
                    waiting.remove(waiting.iter().position(|literal| is_bound_with(literal, &known))?);
                let variables = literal.variables();
                layout.add_table(literal, false, &known);
                known.extend(variables.iter());
            }
        }
        negated.into_iter().for_each(|literal| layout.add_table(literal, true, &known));
        Some(layout)
    }

    fn add_positive(&mut self, mut literal: Literal, equations: &mut Vec<Literal>) {
        let binds_itself = is_bound_with(&literal, &VarSet::default());
        if let (Literal::Atom(atom), false) = (&mut literal, binds_itself) {
            atom.atom.arguments.iter_mut().for_each(|argument| self.name_arithmetic(argument, equations));
        }
        self.add_table(literal, false, &VarSet::default());
    }

    /// Puts a new variable in the place of each operation that matching cannot undo.
    fn name_arithmetic(&mut self, term: &mut Term, equations: &mut Vec<Literal>) {
        let mut matched = VarSet::default();
        term.each_matched_variable(&mut |variable| _ = matched.insert(variable));
        match term {
            _ if term.is_bound_by(&matched) => {}
            Term::Function(_, arguments) => {
                arguments.iter_mut().for_each(|part| self.name_arithmetic(part, equations))
            }
            _ => {
                let name = Term::from(Var::new(self.first_free));
                self.first_free += 1;
                equations
                    .push(Literal::Compare(Relation::Equal, [name.clone(), std::mem::replace(term, name)]));
            }
        }
    }

    fn add_table(&mut self, literal: Literal, is_negated: bool, known: &VarSet) {
        let mut inputs = literal.variables().intersection(known);
        for variable in inputs.clone().iter() {
            let fewer = inputs.difference(&VarSet::from_iter([variable]));
            if is_bound_with(&literal, &fewer) {
                inputs = fewer;
            }
        }
        self.tables.push(Tabled { literal, is_negated, inputs });
    }
}
