//! What each kind of shortcut starts from: the body's large tables, and views of them.

use crate::diagnostic::Span;
use crate::ir::{Atom, Literal, Term, Var};
use crate::join::Query;
use crate::store::{Formula, Store};
use crate::symbol::Symbols;
use crate::tuning::or_tiny;

/// Smaller tables are scanned as they are.
pub(super) const MIN_ROWS: u32 = or_tiny(256, 1);

pub(super) struct Finder<'a> {
    pub query: &'a Query<'a>,
    /// The query's body, and after its `written` literals the shortcuts so far.
    pub body: &'a [Literal],
    pub written: usize,
    /// What the join takes without another shortcut.
    pub work: f64,
    pub store: &'a mut Store,
    pub symbols: &'a Symbols,
}

impl<'a> Finder<'a> {
    pub fn written(&self) -> &'a [Literal] {
        &self.body[..self.written]
    }

    /// The positive atoms that have all their rows, with their positions.
    pub fn sources(&self) -> Vec<(usize, &'a Atom)> {
        let positive =
            self.written().iter().enumerate().filter_map(|(at, literal)| Some((at, literal.as_positive()?)));
        let large = positive
            .filter(|(_, literal)| !literal.open && self.store[literal.atom.predicate].len() >= MIN_ROWS);
        large.map(|(position, literal)| (position, &literal.atom)).collect()
    }

    /// An atom over a view of `source`, unless that takes longer to make than the join itself.
    pub fn view(
        &mut self,
        source: &Atom,
        columns: Vec<Formula>,
        arguments: Vec<Term>,
        steps_per_row: f64,
    ) -> Option<Literal> {
        let missing = self.store[source.predicate].rows_missing_from_view(&columns);
        (steps_per_row * f64::from(missing) <= self.work).then_some(())?;
        let predicate = self.store.view(source.predicate, columns, self.symbols)?;
        Some(Literal::positive(Atom { predicate, arguments, span: Span::default() }))
    }
}

pub(super) fn column_of(variable: Var, atom: &Atom) -> Option<usize> {
    atom.arguments.iter().position(|term| term.as_variable() == Some(variable))
}
