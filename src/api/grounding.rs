//! The tables of a finished grounding.

use std::fmt;
use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;

use super::Statistics;
use crate::diagnostic::Diagnostic;
use crate::store::{Archive, FACT, Table};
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
    symbols: Arc<Symbols>,
    archive: Archive,
    pub(super) diagnostics: Vec<Diagnostic>,
    statistics: Statistics,
    names: OnceLock<HashMap<i32, (Signature, Vec<Symbol>)>>,
}

impl Grounding {
    pub(super) fn new(
        symbols: Arc<Symbols>,
        archive: Archive,
        diagnostics: Vec<Diagnostic>,
        statistics: Statistics,
    ) -> Grounding {
        Grounding { symbols, archive, diagnostics, statistics, names: OnceLock::new() }
    }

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
        find_table(name, arity, &self.archive, &self.symbols).into_iter().flat_map(
            move |(signature, table)| {
                let facts = (0..table.len()).filter(|&row| table.literal(row) == FACT);
                facts.map(move |row| Term::row(&self.symbols, signature, table.row(row)))
            },
        )
    }

    /// The name and arity of each predicate of the program, as [`Grounding::facts`] takes them.
    pub fn predicates(&self) -> impl Iterator<Item = (String, usize)> {
        self.archive.iter().map(|(signature, _)| spell_predicate(signature, &self.symbols))
    }

    /// The atom that has this number in the ground program. `None` for a helper atom.
    pub fn atom(&self, number: i32) -> Option<Term<'_>> {
        let names = self.names.get_or_init(|| {
            let atoms = self.archive.iter().flat_map(|(signature, table)| {
                table.numbered().map(move |(atom, tuple)| (atom, (signature, tuple.to_vec())))
            });
            atoms.collect()
        });
        names.get(&number).map(|(signature, arguments)| Term::row(&self.symbols, *signature, arguments))
    }
}

pub(super) fn find_table<'a>(
    name: &str,
    arity: usize,
    archive: &'a Archive,
    symbols: &Symbols,
) -> Option<(Signature, &'a Table)> {
    let positive = name.strip_prefix('-');
    let signature = Signature::new(symbols.find_name(positive.unwrap_or(name))?, arity, positive.is_some());
    Some((signature, archive.get(signature)?))
}

pub(super) fn spell_predicate(signature: Signature, symbols: &Symbols) -> (String, usize) {
    let sign = if signature.negative { "-" } else { "" };
    (format!("{sign}{}", symbols.text(signature.name)), signature.arity as usize)
}

impl fmt::Debug for Grounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grounding").field("statistics", &self.statistics).finish_non_exhaustive()
    }
}
