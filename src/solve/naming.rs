//! Keeps clingo's table of symbolic atoms, from which it answers for models, propagators and its output.
//!
//! The backend names the atoms. `#show p/1.` and `#defined p/1.` go to clingo's parser.

use std::fmt::Write;
use std::sync::{Arc, Mutex};

use hashbrown::HashSet;

use super::clingo::{Control, Literal, Symbol, TableEntry};
use super::{Error, Result, lock};
use crate::symbol::{Signature, Symbols};
use crate::{Grounder, Value};

const PREDICATES_PART: &str = "_asp_ground_predicates";

/// Its name, its arity, and whether it has no classical negation.
pub type Predicate = (String, usize, bool);

/// Hidden atoms that clingo's symbols cannot hold, such as those with a number past 32 bits. They take part in the
/// program without a name, and only a call that would give one out must fail.
pub struct UnnamedAtoms {
    /// That of them all.
    pub predicate: Predicate,
    /// In clingo's numbers.
    pub atoms: Vec<Literal>,
    /// The message for such a call.
    pub refusal: String,
}

pub(super) struct Names {
    control: Control,
    /// Our named atoms that clingo has not yet found to be true or false for good.
    undecided: Vec<(i32, TableEntry)>,
    /// What clingo has been told to show. `None` stands for `#show.`
    shown: HashSet<Option<Signature>>,
    /// How far the program's text has been searched for `#show`.
    show_cursor: usize,
    /// How many of the grounder's predicates clingo knows.
    mentioned: usize,
    /// The caller asks for them while the session is busy.
    pub unnamed: Arc<Mutex<Vec<UnnamedAtoms>>>,
}

/// The backend's atoms may have any name.
pub(super) fn has_text(predicate: Signature, symbols: &Symbols) -> bool {
    Value::constant(symbols.text(predicate.name)).invalid_name().is_none()
}

impl Names {
    pub fn new(control: Control) -> Names {
        let (undecided, shown, unnamed) = Default::default();
        Names { control, undecided, shown, show_cursor: 0, mentioned: 0, unnamed }
    }

    pub fn is_hidden(&self, predicate: Signature) -> bool {
        !self.shown.is_empty() && !self.shown.contains(&Some(predicate))
    }

    pub fn leave_unnamed(&self, signature: Signature, problem: &str, atom: Literal, symbols: &Symbols) {
        let predicate = (symbols.text(signature.name).into(), signature.arity as usize, !signature.negative);
        let groups = &mut *lock(&self.unnamed);
        // Atoms come in runs of one predicate.
        if let Some(group) = groups.iter_mut().rev().find(|group| group.predicate == predicate) {
            return group.atoms.push(atom);
        }
        let refusal =
            format!("an atom of `{}` cannot be given out: {problem}", symbols.show_signature(signature));
        groups.push(UnnamedAtoms { predicate, atoms: vec![atom], refusal });
    }

    /// Fails if a later `#show` asks for atoms that have no name.
    pub fn check_shown(&self, symbols: &Symbols) -> Result<()> {
        let is_shown = |UnnamedAtoms { predicate: (name, arity, is_positive), .. }: &&UnnamedAtoms| {
            !self.is_hidden(Signature::new(symbols.name_shared(name), *arity, !is_positive))
        };
        lock(&self.unnamed)
            .iter()
            .find(is_shown)
            .map_or(Ok(()), |group| Err(Error::Refused(group.refusal.clone())))
    }

    /// The memory that following this many more atoms may need at once.
    pub fn bytes_for(&self, atoms: usize) -> usize {
        2 * (self.undecided.len() + atoms) * size_of::<(i32, TableEntry)>()
    }

    /// Has [`Names::take_decided`] look after this atom.
    pub fn follow(&mut self, atom: i32, symbol: Symbol) {
        self.undecided.push((atom, TableEntry::new(symbol)));
    }

    /// The literals that clingo's clean-up has made facts of, or dropped, since the last call.
    pub fn take_decided(&mut self) -> Result<Vec<i32>> {
        let mut decided = Vec::new();
        self.control.retain_open(&mut self.undecided, |&atom, truth| {
            decided.push(if truth { atom } else { -atom })
        })?;
        Ok(decided)
    }

    /// Tells clingo of the `#show` statements that have been read. They hold for the atoms that it gets next.
    pub fn declare_shown(&mut self, grounder: &Grounder) -> Result<()> {
        let statements = grounder.new_show_statements(&mut self.show_cursor);
        self.declare(statements, String::new(), grounder.symbols())
    }

    /// After a grounding. Tells clingo what else is shown, and of the predicates that have no atom to introduce them.
    pub fn declare_predicates(&mut self, grounder: &Grounder) -> Result<()> {
        let (symbols, mut text) = (grounder.symbols(), String::new());
        for (signature, has_atoms) in grounder.signatures().skip(self.mentioned) {
            self.mentioned += 1;
            if !has_atoms && has_text(signature, symbols) {
                _ = write!(text, "#defined {}.", symbols.show_signature(signature));
            }
        }
        let shown = grounder.shown_signatures().into_iter();
        self.declare(shown.flat_map(|shown| shown.into_iter().map(Some).chain([None])), text, symbols)
    }

    fn declare(
        &mut self,
        shown: impl IntoIterator<Item = Option<Signature>>,
        mut text: String,
        symbols: &Symbols,
    ) -> Result<()> {
        for statement in shown.into_iter().filter(|&statement| self.shown.insert(statement)) {
            match statement.map(|signature| symbols.show_signature(signature)) {
                Some(predicate) => _ = write!(text, "#show {predicate}. #defined {predicate}."),
                None => text.push_str("#show."),
            }
        }
        if text.is_empty() { Ok(()) } else { self.control.add(PREDICATES_PART, &text) }
    }
}
