//! Keeps clingo's table of symbolic atoms, from which it answers for models, propagators and its output.
//!
//! The backend can name an atom, but has no statement that shows anything, and its externals do not
//! count as such in the table. So three kinds of directive go to clingo's grounder, with no rule among them:
//!
//! ```text
//! #show p/1.                                     which atoms are shown
//! #external q(X0) : (X0,V) = @values(). [V]      once for each predicate that has externals
//! #show T : #shown(k,T).                         the terms of call k; clingo hides names with `#`
//! ```

use std::fmt::Write;

use hashbrown::{HashMap, HashSet};

use super::Result;
use super::clingo::{Backend, Control, Literal, Symbol};
use crate::symbol::{Signature, Symbols};
use crate::{ExternalValue, Grounder, Value};

const PREDICATES_PART: &str = "_asp_ground_predicates";
const TERMS_PART: &str = "_asp_ground_terms";
const SHOWN_TERM: &str = "#shown";

pub(super) struct Names {
    control: Control,
    /// Our named atoms that clingo has not yet found to be true or false for good.
    undecided: Vec<(i32, Symbol)>,
    /// What clingo has been told to show. `None` stands for `#show.`
    shown: HashSet<Option<Signature>>,
    /// How far the program's text has been searched for `#show`.
    show_cursor: usize,
    /// How many of the grounder's predicates clingo knows.
    mentioned: usize,
    /// The part that declares the externals of each predicate.
    external_parts: HashMap<Signature, String>,
    /// The number of calls that have shown terms.
    term_batches: i32,
}

impl Names {
    pub fn new(control: Control) -> Names {
        let (undecided, shown, external_parts) = Default::default();
        Names { control, undecided, shown, show_cursor: 0, mentioned: 0, external_parts, term_batches: 0 }
    }

    /// The memory that following this many more atoms may need at once.
    pub fn bytes_for(&self, atoms: usize) -> usize {
        2 * (self.undecided.len() + atoms) * size_of::<(i32, Symbol)>()
    }

    /// Has [`Names::take_decided`] look after this atom.
    pub fn follow(&mut self, atom: i32, symbol: Symbol) {
        self.undecided.push((atom, symbol));
    }

    /// The literals that clingo's clean-up has made facts of, or dropped, since the last call.
    pub fn take_decided(&mut self) -> Result<Vec<i32>> {
        let (mut decided, mut kept) = (Vec::new(), 0);
        for position in 0..self.undecided.len() {
            let (atom, symbol) = self.undecided[position];
            match self.control.find(symbol)? {
                None => decided.push(-atom),
                Some(found) if found.is_fact => decided.push(atom),
                Some(_) => {
                    self.undecided[kept] = (atom, symbol);
                    kept += 1;
                }
            }
        }
        self.undecided.truncate(kept);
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
            // The backend's atoms may have any name.
            if !has_atoms && Value::constant(symbols.text(signature.name)).invalid_name().is_none() {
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

    /// The tuple by which [`Names::declare_externals`] takes an atom with these arguments.
    pub fn external_tuple(&self, mut arguments: Vec<Symbol>, value: ExternalValue) -> Result<Symbol> {
        let clingo = self.control.clingo;
        arguments.push(clingo.function(ExternalValue::ALL[value as usize].1, &[], false)?);
        clingo.function("", &arguments, false)
    }

    /// Declares named atoms of one predicate external. The backend must be closed.
    pub fn declare_externals(
        &mut self,
        predicate: Signature,
        tuples: &[Symbol],
        symbols: &Symbols,
    ) -> Result<()> {
        if !self.external_parts.contains_key(&predicate) {
            let part = format!("_asp_ground_externals_{}", self.external_parts.len());
            let variables: Vec<String> = (0..predicate.arity).map(|column| format!("X{column}")).collect();
            let (arguments, comma) = (variables.join(","), if variables.is_empty() { "V," } else { ",V" });
            let (sign, name) = (if predicate.negative { "-" } else { "" }, symbols.text(predicate.name));
            let text = format!("#external {sign}{name}({arguments}) : ({arguments}{comma}) = @values(). [V]");
            self.control.add(&part, &text)?;
            self.external_parts.insert(predicate, part);
        }
        self.control.instantiate(&self.external_parts[&predicate], &[], tuples)
    }

    /// Derives an atom for a shown term from its condition.
    pub fn name_term(&self, term: Symbol, condition: &[Literal], backend: &Backend) -> Result<()> {
        let clingo = self.control.clingo;
        let symbol = clingo.function(SHOWN_TERM, &[clingo.number(self.term_batches), term], false)?;
        backend.rule(&[backend.atom(Some(symbol))?], condition)
    }

    /// Shows the terms that have been named since the last call. The backend must be closed.
    pub fn show_terms(&mut self) -> Result<()> {
        if self.term_batches == 0 {
            self.control.add_show_term(TERMS_PART, SHOWN_TERM)?;
        }
        self.term_batches += 1;
        self.control.instantiate(TERMS_PART, &[self.control.clingo.number(self.term_batches - 1)], &[])
    }
}
