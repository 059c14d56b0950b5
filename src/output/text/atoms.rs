//! What the atoms are called in text, and which of them must be hidden.

use std::io;
use std::ops::Range;

use hashbrown::HashMap;

use crate::output::lines::{Joined, Lines, Part};
use crate::symbol::{Signature, Symbols, Term};

pub(super) struct Atoms {
    /// All names, one after the other.
    text: Vec<u8>,
    /// By atom number. The others are written as `helper(number)`.
    names: Vec<Option<Name>>,
    helper: String,
    predicates: Vec<Predicate>,
    positions: HashMap<Signature, u32>,
    has_helpers: bool,
    /// Whether any `#show` has been written.
    hides: bool,
    /// Whether to write no blanks around signs, as gringo does.
    pub is_compact: bool,
}

#[derive(Clone)]
struct Name {
    text: Range<usize>,
    /// `None` for a theory atom.
    predicate: Option<u32>,
}

struct Predicate {
    /// As in `-p/2`.
    text: String,
    /// Whether any of its atoms can be true.
    is_derived: bool,
    is_shown: bool,
    has_show_line: bool,
}

impl Default for Atoms {
    fn default() -> Atoms {
        Atoms {
            text: Vec::new(),
            names: Vec::new(),
            helper: "_aux".into(),
            predicates: Vec::new(),
            positions: HashMap::new(),
            has_helpers: false,
            hides: false,
            is_compact: false,
        }
    }
}

impl Atoms {
    /// Once a helper has been written, its name must stay.
    pub fn avoid_names(&mut self, symbols: &Symbols) {
        while !self.has_helpers && symbols.find_name(&self.helper).is_some() {
            self.helper.insert(0, '_');
        }
    }

    pub fn name(&mut self, atom: i32, term: Term<'_>) {
        let start = self.text.len();
        term.write(&mut self.text);
        let text = start..self.text.len();
        let predicate = Some(self.position(term) as u32);
        self.insert(atom, Name { text, predicate });
    }

    pub fn name_theory_atom(&mut self, atom: i32, text: &[u8]) {
        let start = self.text.len();
        self.text.extend_from_slice(text);
        self.insert(atom, Name { text: start..self.text.len(), predicate: None });
    }

    fn insert(&mut self, atom: i32, name: Name) {
        self.names.resize(self.names.len().max(atom as usize + 1), None);
        self.names[atom as usize] = Some(name);
    }

    fn get(&self, atom: i32) -> Option<&Name> {
        self.names.get(atom as usize)?.as_ref()
    }

    fn position(&mut self, atom: Term<'_>) -> usize {
        let signature = atom.signature().expect("an atom has a predicate");
        *self.positions.entry(signature).or_insert_with(|| {
            let sign = if signature.negative { "-" } else { "" };
            let text = format!("{sign}{}/{}", atom.name().unwrap_or_default(), signature.arity);
            self.predicates.push(Predicate {
                text,
                is_derived: false,
                is_shown: false,
                has_show_line: false,
            });
            self.predicates.len() as u32 - 1
        }) as usize
    }

    /// Notes that these atoms can be true.
    pub fn derive(&mut self, head: &[i32]) -> &Self {
        for &atom in head {
            match self.get(atom).map(|name| name.predicate) {
                None => self.has_helpers = true,
                Some(Some(predicate)) => self.predicates[predicate as usize].is_derived = true,
                Some(None) => {}
            }
        }
        self
    }

    pub fn derive_fact(&mut self, atom: Term<'_>) {
        let position = self.position(atom);
        self.predicates[position].is_derived = true;
    }

    /// Atoms are shown by whole predicates.
    pub fn show(&mut self, atom: Term<'_>) {
        let position = self.position(atom);
        self.predicates[position].is_shown = true;
    }

    /// Writes nothing if there is nothing to hide, and no line twice.
    pub fn write_shows(&mut self, lines: &mut Lines<'_>) -> io::Result<()> {
        let is_hidden = |predicate: &Predicate| predicate.is_derived && !predicate.is_shown;
        if !self.has_helpers && !self.predicates.iter().any(is_hidden) {
            return Ok(());
        }
        for predicate in
            self.predicates.iter_mut().filter(|predicate| predicate.is_shown && !predicate.has_show_line)
        {
            (predicate.has_show_line, self.hides) = (true, true);
            lines.write(("#show ", predicate.text.as_str(), "."))?;
        }
        if std::mem::replace(&mut self.hides, true) { Ok(()) } else { lines.write("#show.") }
    }

    pub fn literal(&self, literal: i32) -> impl Part {
        let name = self.get(literal.abs()).map(|name| &self.text[name.text.clone()]);
        let helper = name.is_none().then_some((self.helper.as_str(), "(", literal.abs(), ")"));
        ((literal < 0).then_some("not "), name, helper)
    }

    pub fn sign(&self, spaced: &'static str) -> &'static str {
        if self.is_compact { spaced.trim_ascii() } else { spaced }
    }

    pub fn alternatives(&self, head: &[i32]) -> impl Part {
        Joined(head.iter().map(|&atom| self.literal(atom)), self.sign("; "))
    }

    /// The literals after `opening`, or nothing if there are none.
    pub fn conjunction(&self, opening: &'static str, literals: &[i32]) -> impl Part {
        let list = Joined(literals.iter().map(|&literal| self.literal(literal)), self.sign(", "));
        (!literals.is_empty()).then_some((self.sign(opening), list))
    }
}
