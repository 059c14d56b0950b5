//! Tabulates arithmetic that cannot be undone, so that its result can be an index key.
//!
//! With `W` bound, `day(D), W = D/7` has to try every day. A silent atom over the pairs of `D` and
//! `D/7` lets the planner go from the week straight to its days.

use super::Query;
use crate::diagnostic::Span;
use crate::ir::{Atom, Literal, Term, Var, VarSet, variables_of};
use crate::store::{Store, Table, TupleSet};
use crate::symbol::{Relation, Symbol, Symbols};
use crate::tuning::or_tiny;

/// Smaller tables are scanned as they are.
const MIN_ROWS: u32 = or_tiny(256, 1);
/// Tabulating and indexing a row takes as long as about this many steps of a join.
const STEPS_PER_ROW: f64 = or_tiny(12.0, 0.0);

/// The body with such atoms added, if there is one that costs less than `work` to make.
pub(super) fn add(
    query: &Query<'_>,
    work: f64,
    store: &mut Store,
    symbols: &Symbols,
) -> Option<Vec<Literal>> {
    if work < STEPS_PER_ROW * f64::from(MIN_ROWS) {
        return None;
    }
    let mut tabulator = Tabulator { query, work, store, symbols };
    let mut next_variable = None;
    let mut fresh = || {
        let taken = || variables_of(query.body).union(&query.given).iter().next_back();
        let variable = next_variable.get_or_insert_with(|| taken().unwrap_or(Var(0)));
        variable.0 += 1;
        Term::from(*variable)
    };
    let (mut replaced, mut added) = (Vec::new(), Vec::new());
    for (position, literal) in query.body.iter().enumerate() {
        if let Literal::Compare(Relation::Equal, [left, right]) = literal {
            for (term, result) in [(left, right), (right, left)] {
                if result.as_value().is_none() && !result.variables().intersects(&term.variables()) {
                    added.extend(tabulator.pairs(term, position, || result.clone()));
                }
            }
        } else if literal.as_positive().is_some() {
            for (column, term) in literal.terms().iter().enumerate() {
                if let Some(pairs) = tabulator.pairs(term, position, &mut fresh) {
                    let result = pairs.terms()[0].clone();
                    replaced.push((position, column, result.clone()));
                    added.extend([pairs, Literal::Compare(Relation::Equal, [result, term.clone()])]);
                }
            }
        }
    }
    (!added.is_empty()).then(|| {
        let mut body = [query.body, &added].concat();
        for (position, column, result) in replaced {
            if let Literal::Atom(literal) = &mut body[position] {
                literal.atom.arguments[column] = result;
            }
        }
        body
    })
}

struct Tabulator<'a> {
    query: &'a Query<'a>,
    work: f64,
    store: &'a mut Store,
    symbols: &'a Symbols,
}

impl Tabulator<'_> {
    /// An atom over the result and the variables of a term of the literal at `position`. The values
    /// come from another atom that holds all those variables.
    fn pairs(&mut self, term: &Term, position: usize, result: impl FnOnce() -> Term) -> Option<Literal> {
        let (variables, mut solvable) = (term.variables(), VarSet::default());
        term.each_matched_variable(&mut |variable| _ = solvable.insert(variable));
        if variables.is_subset(&solvable) || variables.intersects(&self.query.given) {
            return None;
        }
        let others = self.query.body.iter().enumerate().filter(|&(other, _)| other != position);
        let mut closed =
            others.filter_map(|(_, literal)| literal.as_positive().filter(|literal| !literal.open));
        let (table, columns) = closed.find_map(|literal| {
            let Atom { predicate, arguments, .. } = &literal.atom;
            let table = &self.store[*predicate];
            let pays = table.len() >= MIN_ROWS && STEPS_PER_ROW * f64::from(table.len()) <= self.work;
            let column = |v| Some((v, arguments.iter().position(|term| term.as_variable() == Some(v))?));
            Some((table, variables.iter().map(column).collect::<Option<Vec<_>>>().filter(|_| pays)?))
        })?;
        let predicate = self.store.add_facts(tabulate(term, table, &columns, self.symbols)?);
        let arguments = [vec![result()], variables.terms()].concat();
        Some(Literal::positive(Atom { predicate, arguments, span: Span::default() }))
    }
}

/// `None` if some row makes the term fail, since the join must then report that.
fn tabulate(term: &Term, table: &Table, columns: &[(Var, usize)], symbols: &Symbols) -> Option<TupleSet> {
    let (mut pairs, mut tuple) = (TupleSet::new(1 + columns.len()), Vec::new());
    for row in (0..table.len()).map(|row| table.row(row)) {
        let value_of = |variable| Some(row[columns.iter().find(|(own, _)| *own == variable)?.1]);
        tuple.clear();
        tuple.push(evaluate(term, &value_of, symbols)?);
        tuple.extend(columns.iter().map(|&(_, column)| row[column]));
        pairs.insert(&tuple);
    }
    Some(pairs)
}

fn evaluate(term: &Term, value_of: &impl Fn(Var) -> Option<Symbol>, symbols: &Symbols) -> Option<Symbol> {
    let operand = |term| evaluate(term, value_of, symbols);
    match term {
        Term::Value(value) => Some(*value),
        Term::Variable(variable) => value_of(*variable),
        Term::Unary(op, only, _) => op.apply(operand(only)?, symbols).ok(),
        Term::Binary(op, both, _) => op.apply(operand(&both[0])?, operand(&both[1])?, symbols).ok(),
        Term::Function(signature, arguments) => {
            Some(symbols.function(*signature, &arguments.iter().map(operand).collect::<Option<Vec<_>>>()?))
        }
    }
}
