//! Has clingo's grounder pass on the externals and shown terms of a call, all in one instantiation.
//!
//! The backend has no statement that shows anything, and its externals do not count as such in the table of atoms.
//! So clingo gets directives, with no rule among them, whose instances we supply:
//!
//! ```text
//! #show T : (N,T) = @values(0), not #unshown(N).     the terms with any condition; clingo hides names with `#`
//! #show T : (X0,T) = @values(1), p(X0).              those whose condition is a named atom
//! #show T : T = @values(2).                          those without one
//! #external q(X0) : (X0,V) = @values(3). [V]         for each predicate that has externals
//! ```
//!
//! The first has a negation, since clingo drops a term from the consequences once its one positive atom is a fact.

use std::ffi::{CStr, CString};
use std::fmt::Write;

use hashbrown::HashMap;

use super::Result;
use super::call::Call;
use super::clingo::{Control, Symbol};
use crate::ExternalValue;
use crate::symbol::{Signature, Symbols};
use crate::tuning::or_tiny;

const TERMS_PART: &CStr = c"_asp_ground_terms";
const UNSHOWN: &CStr = c"#unshown";
/// clingo cannot be interrupted while it instantiates. This many take it a twentieth of a second.
const INSTANCES_AT_ONCE: usize = or_tiny(1 << 15, 8);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Directive {
    /// One that has no arguments and is false. Its text needs no values, which would take most of clingo's time.
    Switch(Signature),
    External(Signature),
    /// With the predicate of its condition.
    Show(Option<Signature>),
}

impl Directive {
    fn write(self, number: usize, symbols: &Symbols, text: &mut String) {
        let spell = |predicate: Signature| {
            let variables: String = (0..predicate.arity).map(|column| format!("X{column},")).collect();
            let (sign, name) = (if predicate.negative { "-" } else { "" }, symbols.text(predicate.name));
            (format!("{sign}{name}({})", variables.trim_end_matches(',')), variables)
        };
        _ = match self {
            Directive::Switch(predicate) => write!(text, "#external {}.", spell(predicate).0),
            Directive::External(predicate) => {
                let (atom, variables) = spell(predicate);
                write!(text, "#external {atom} : ({variables}V,) = @values({number}). [V]")
            }
            Directive::Show(Some(predicate)) => {
                let (atom, variables) = spell(predicate);
                let predicate = symbols.show_signature(predicate);
                write!(text, "#show T : ({variables}T,) = @values({number}), {atom}. #defined {predicate}.")
            }
            Directive::Show(None) => write!(text, "#show T : T = @values({number})."),
        };
    }
}

pub(super) struct Directives {
    control: Control,
    /// Those of this call, each with its values.
    waiting: Vec<(Directive, Vec<Symbol>)>,
    positions: HashMap<Directive, usize>,
    /// The part for each list of directives. Steps repeat theirs.
    parts: HashMap<Vec<Directive>, CString>,
    /// This call's values for the first directive, and how many all calls have had.
    numbered_terms: Vec<Symbol>,
    term_count: i32,
}

impl Directives {
    pub fn new(control: Control) -> Directives {
        let (waiting, positions, parts, numbered_terms) = Default::default();
        Directives { control, waiting, positions, parts, numbered_terms, term_count: 0 }
    }

    fn values_of(&mut self, directive: Directive) -> &mut Vec<Symbol> {
        let position = *self.positions.entry(directive).or_insert_with(|| {
            self.waiting.push((directive, Vec::new()));
            self.waiting.len() - 1
        });
        &mut self.waiting[position].1
    }

    fn add_tuple(&mut self, directive: Directive, mut arguments: Vec<Symbol>, last: Symbol) -> Result<()> {
        arguments.push(last);
        let tuple = self.control.clingo.function("", &arguments, false)?;
        self.values_of(directive).push(tuple);
        Ok(())
    }

    /// The predicate must have a name that a text can hold. So must that of a condition.
    pub fn add_external(
        &mut self,
        predicate: Signature,
        arguments: Vec<Symbol>,
        value: ExternalValue,
    ) -> Result<()> {
        if arguments.is_empty() && value == ExternalValue::False {
            self.values_of(Directive::Switch(predicate));
            return Ok(());
        }
        let value = self.control.clingo.function(ExternalValue::ALL[value as usize].1, &[], false)?;
        self.add_tuple(Directive::External(predicate), arguments, value)
    }

    pub fn show(&mut self, term: Symbol) {
        self.values_of(Directive::Show(None)).push(term);
    }

    pub fn show_if(&mut self, term: Symbol, predicate: Signature, arguments: Vec<Symbol>) -> Result<()> {
        self.add_tuple(Directive::Show(Some(predicate)), arguments, term)
    }

    /// Returns the name of a new atom.
    pub fn show_unless(&mut self, term: Symbol) -> Result<Symbol> {
        let clingo = self.control.clingo;
        let number = clingo.number(self.term_count);
        self.term_count += 1;
        self.numbered_terms.push(clingo.function("", &[number, term], false)?);
        clingo.function(&UNSHOWN.to_string_lossy(), &[number], false)
    }

    /// The backend must be closed, and have given all atoms their names.
    pub fn send(&mut self, symbols: &Symbols, call: &Call) -> Result<()> {
        let (terms, mut parts) = (std::mem::take(&mut self.numbered_terms), Vec::new());
        if !terms.is_empty() {
            if terms.len() == self.term_count as usize {
                self.control.add_show_term(TERMS_PART, UNSHOWN)?;
            }
            parts.push(TERMS_PART);
        }
        self.positions.clear();
        let (directives, values): (Vec<_>, Vec<_>) = self.waiting.drain(..).unzip();
        if !directives.is_empty() && !self.parts.contains_key(&directives) {
            let (part, mut text) = (format!("_asp_ground_directives_{}", self.parts.len()), String::new());
            (1..)
                .zip(&directives)
                .for_each(|(number, directive)| directive.write(number, symbols, &mut text));
            self.control.add(&part, &text)?;
            self.parts.insert(directives.clone(), CString::new(part).expect("it has no null character"));
        }
        parts.extend(self.parts.get(&directives).map(CString::as_c_str));
        let mut rests: Vec<&[Symbol]> = [&terms].into_iter().chain(&values).map(Vec::as_slice).collect();
        let mut is_done = parts.is_empty();
        while !is_done {
            call.check()?;
            let (mut room, mut some) = (INSTANCES_AT_ONCE, Vec::with_capacity(rests.len()));
            for rest in &mut rests {
                let now;
                (now, *rest) = rest.split_at(room.min(rest.len()));
                room -= now.len();
                some.push(now);
            }
            self.control.instantiate(&parts, &some)?;
            is_done = rests.iter().all(|rest| rest.is_empty());
        }
        Ok(())
    }
}
