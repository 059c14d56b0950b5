//! The tables of a finished grounding.

use std::fmt;
use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;

use super::Statistics;
use crate::diagnostic::Diagnostic;
use crate::store::{FACT, PredicateId, Store};
use crate::symbol::{Signature, Symbol, Symbols, Term};

/// What is known after grounding. Dropping it frees all memory that the grounding took.
///
/// A program without guesses leaves only facts, so this also serves as a Datalog engine:
///
/// ```
/// use asp_ground::{Options, Program};
///
/// let mut program = Program::new();
/// program.add_source("paths.lp", "edge(1,2). edge(2,3). path(X,Y) :- edge(X,Y). path(X,Z) :- path(X,Y), edge(Y,Z).")?;
/// let grounding = program.evaluate(&Options::new())?;
/// let paths: Vec<String> = grounding.facts("path", 2).map(|fact| fact.to_string()).collect();
/// assert_eq!(paths, ["path(1,2)", "path(2,3)", "path(1,3)"]);
/// # Ok::<(), asp_ground::Error>(())
/// ```
pub struct Grounding {
    pub(super) symbols: Arc<Symbols>,
    pub(super) store: Store,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) statistics: Statistics,
    pub(super) names: OnceLock<HashMap<i32, (Signature, Vec<Symbol>)>>,
}

impl Grounding {
    /// The warnings and infos that [`Program::prepare`](crate::Program::prepare) has not already returned.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// What the grounding has cost.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// The atoms of a predicate that grounding has shown to be true, in the order of their
    /// derivation. Write `-p` for the classical negation of `p`.
    pub fn facts(&self, name: &str, arity: usize) -> impl Iterator<Item = Term<'_>> + use<'_> {
        self.predicate(name, arity).into_iter().flat_map(move |(predicate, signature)| {
            let table = &self.store[predicate];
            let facts = (0..table.len()).filter(|&row| table.literal(row) == FACT);
            facts.map(move |row| Term::row(&self.symbols, signature, table.row(row)))
        })
    }

    /// The name and arity of each predicate of the program, as [`Grounding::facts`] takes them.
    pub fn predicates(&self) -> impl Iterator<Item = (String, usize)> {
        self.store.named().map(|(_, signature)| {
            let sign = if signature.negative { "-" } else { "" };
            (format!("{sign}{}", self.symbols.text(signature.name)), signature.arity as usize)
        })
    }

    /// The atom that has this number in the ground program. `None` for a helper atom.
    pub fn atom(&self, number: i32) -> Option<Term<'_>> {
        let names = self.names.get_or_init(|| {
            let of_table = |(predicate, signature): (PredicateId, _)| {
                self.store[predicate].numbered().map(move |(atom, tuple)| (atom, (signature, tuple.to_vec())))
            };
            self.store.named().flat_map(of_table).collect()
        });
        names.get(&number).map(|(signature, arguments)| Term::row(&self.symbols, *signature, arguments))
    }

    fn predicate(&self, name: &str, arity: usize) -> Option<(PredicateId, Signature)> {
        let positive = name.strip_prefix('-');
        let wanted =
            Signature::new(self.symbols.find_name(positive.unwrap_or(name))?, arity, positive.is_some());
        self.store.named().find(|(_, signature)| *signature == wanted)
    }
}

impl fmt::Debug for Grounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grounding").field("statistics", &self.statistics).finish_non_exhaustive()
    }
}
