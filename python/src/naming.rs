//! Fills clingo's table of symbolic atoms, from which it answers for models, propagators and its output.
//!
//! The backend can name an atom, but has no statement that shows anything, and its externals do not
//! count as such in the table. So three kinds of directive go to clingo as text, with no rule among them:
//!
//! ```text
//! #show p/1.                                     which atoms are shown
//! #external q(X0) : (X0,V) = @values(). [V]      once for each predicate that has externals
//! #show T : #shown(k,T).                         the terms of call k; clingo hides names with `#`
//! ```

use std::fmt::Write;

use asp_ground::{ExternalValue, Grounder};
use hashbrown::{HashMap, HashSet};

use crate::atoms::AtomMap;
use crate::clingo::{Backend, Control, Result, Status, Symbol, SymbolView};

/// The name of the atoms that stand for shown terms. No text can hold it, so Python builds their directive.
pub const SHOWN_TERM: &str = "#shown";

/// A name, with `-` if it is negated, and an arity.
type Predicate = (String, usize);

#[derive(Default)]
pub struct Names {
    /// Our named atoms that clingo has not yet found to be true or false for good.
    undecided: Vec<(i32, Symbol)>,
    /// The predicates that clingo has been told to show. `None` while it shows all.
    shown: Option<HashSet<Predicate>>,
    mentioned: HashSet<Predicate>,
    /// The part that declares the externals of each predicate.
    external_parts: HashMap<Predicate, String>,
    /// The number of calls that have shown terms.
    pub term_batches: i32,
}

impl Names {
    /// Names atoms that have these numbers, and makes facts of those that have none.
    pub fn name(
        &mut self,
        named: &[(Symbol, Option<i32>)],
        atoms: &mut AtomMap,
        backend: &Backend,
    ) -> Result<()> {
        for &(symbol, number) in named {
            let theirs = backend.atom(Some(symbol))?;
            match number {
                Some(number) => atoms.name(number, theirs, backend)?,
                None => backend.rule(false, &[theirs], &[])?,
            }
        }
        Ok(())
    }

    /// Has [`Names::take_decided`] look after these atoms.
    pub fn follow(&mut self, named: &[(Symbol, Option<i32>)]) {
        self.undecided.extend(named.iter().filter_map(|&(symbol, number)| Some((number?, symbol))));
    }

    /// The literals that clingo's clean-up has made facts of, or dropped, since the last call.
    pub fn take_decided(&mut self, control: Control) -> Result<Vec<i32>> {
        let (mut decided, mut kept) = (Vec::new(), 0);
        for position in 0..self.undecided.len() {
            let (atom, symbol) = self.undecided[position];
            match control.status(symbol)? {
                Status::Fact => decided.push(atom),
                Status::Absent => decided.push(-atom),
                Status::Atom(_) => {
                    self.undecided[kept] = (atom, symbol);
                    kept += 1;
                }
            }
        }
        self.undecided.truncate(kept);
        Ok(decided)
    }

    /// Tells clingo which predicates are shown, and of those that have no atom to introduce them.
    pub fn declare_predicates(&mut self, grounder: &Grounder, control: Control) -> Result<()> {
        let mut text = String::new();
        for (name, arity) in grounder.predicates() {
            let is_new = self.mentioned.insert((name.clone(), arity));
            if is_new && can_be_spelt(&name) && grounder.atoms(&name, arity).next().is_none() {
                _ = write!(text, "#defined {name}/{arity}.");
            }
        }
        if let Some(predicates) = grounder.shown_predicates() {
            let shown = self.shown.get_or_insert_with(|| {
                text.push_str("#show.");
                HashSet::new()
            });
            for (name, arity) in predicates.into_iter().filter(|predicate| shown.insert(predicate.clone())) {
                _ = write!(text, "#show {name}/{arity}. #defined {name}/{arity}.");
            }
        }
        if text.is_empty() { Ok(()) } else { control.add("_asp_ground_predicates", &text) }
    }

    /// Declares named atoms external. The backend must be closed.
    pub fn declare_externals(
        &mut self,
        externals: &[(Symbol, ExternalValue)],
        control: Control,
    ) -> Result<()> {
        let mut groups: Vec<(Predicate, Vec<Symbol>)> = Vec::new();
        for &(symbol, value) in externals {
            let SymbolView::Function { name, arguments, negative } = symbol.view()? else { continue };
            let predicate = (if negative { format!("-{name}") } else { name }, arguments.len());
            let value = Symbol::function(keyword(value), &[], false)?;
            let tuple = Symbol::function("", &[arguments, &[value]].concat(), false)?;
            match groups.iter_mut().rev().find(|(known, _)| *known == predicate) {
                Some((_, tuples)) => tuples.push(tuple),
                None => groups.push((predicate, vec![tuple])),
            }
        }
        for (predicate, tuples) in groups {
            control.instantiate(self.external_part(predicate, control)?, &tuples)?;
        }
        Ok(())
    }

    fn external_part(&mut self, predicate: Predicate, control: Control) -> Result<&str> {
        if !self.external_parts.contains_key(&predicate) {
            let (name, arity) = &predicate;
            let part = format!("_asp_ground_externals_{}", self.external_parts.len());
            let variables: Vec<String> = (0..*arity).map(|column| format!("X{column}")).collect();
            let (arguments, comma) = (variables.join(","), if *arity == 0 { "V," } else { ",V" });
            control.add(
                &part,
                &format!("#external {name}({arguments}) : ({arguments}{comma}) = @values(). [V]"),
            )?;
            self.external_parts.insert(predicate.clone(), part);
        }
        Ok(&self.external_parts[&predicate])
    }

    /// Derives an atom for each shown term from its condition.
    pub fn name_terms(
        &mut self,
        terms: Vec<(Symbol, Vec<i32>)>,
        atoms: &mut AtomMap,
        backend: &Backend,
    ) -> Result<()> {
        self.term_batches += i32::from(!terms.is_empty());
        for (term, mut condition) in terms {
            let symbol = Symbol::function(SHOWN_TERM, &[Symbol::number(self.term_batches), term], false)?;
            atoms.translate(&mut condition, backend)?;
            backend.rule(false, &[backend.atom(Some(symbol))?], &condition)?;
        }
        Ok(())
    }
}

/// The backend's atoms may have any name.
fn can_be_spelt(predicate: &str) -> bool {
    let name = predicate.strip_prefix('-').unwrap_or(predicate).trim_start_matches(['_', '\'']);
    name.starts_with(|letter: char| letter.is_ascii_lowercase())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_'".contains(letter))
        && name != "not"
}

fn keyword(value: ExternalValue) -> &'static str {
    match value {
        ExternalValue::Free => "free",
        ExternalValue::True => "true",
        ExternalValue::Release => "release",
        _ => "false",
    }
}
