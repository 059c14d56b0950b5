//! The functions that `@name(...)` terms call.

use std::sync::Arc;

use hashbrown::HashMap;

use super::{Name, Symbol, Symbols, Term, Value};
use crate::diagnostic::{Report, Span};

type Function = dyn Fn(&[Term<'_>]) -> Result<Vec<Value>, String> + Send + Sync;
type Fallback = dyn Fn(&str, &[Term<'_>]) -> Result<Vec<Value>, String> + Send + Sync;

/// The function of one `@name(...)` term.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Callee {
    pub name: Name,
    /// Whether joins may ask for the same arguments again. A function with effects must not notice that.
    pub is_remembered: bool,
}

/// A function that interns its own results. Given the place of its call, it must remember them for that place.
pub(crate) type RawFunction =
    dyn Fn(&[Symbol], Option<Span>, &Symbols) -> Result<Vec<Symbol>, String> + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct Functions {
    by_name: HashMap<Name, Arc<Function>>,
    /// Those of another language, which beat the others.
    pub lent: HashMap<Name, Arc<RawFunction>>,
    /// Answers for all other names.
    pub fallback: Option<Arc<Fallback>>,
    /// Whether values from outside may have names that no source could spell.
    pub accepts_any_name: bool,
}

impl Functions {
    pub fn insert(&mut self, name: Name, function: Arc<Function>) {
        self.by_name.insert(name, function);
    }

    pub fn contains(&self, name: Name) -> bool {
        self.by_name.contains_key(&name) || self.lent.contains_key(&name) || self.fallback.is_some()
    }

    pub fn refused_name<'a>(&self, value: &'a Value) -> Option<&'a str> {
        if self.accepts_any_name { None } else { value.invalid_name() }
    }

    /// An unknown function has no values.
    pub fn call(
        &self,
        Callee { name, is_remembered }: Callee,
        arguments: &[Symbol],
        span: Span,
        symbols: &Symbols,
    ) -> Result<Vec<Symbol>, Report> {
        let results = match self.lent.get(&name) {
            Some(function) => function(arguments, is_remembered.then_some(span), symbols),
            None => self.call_with_terms(name, arguments, symbols),
        };
        results.map_err(|problem| {
            Report::error(span, format!("function `@{}` failed: {problem}", symbols.text(name)))
        })
    }

    fn call_with_terms(
        &self,
        name: Name,
        arguments: &[Symbol],
        symbols: &Symbols,
    ) -> Result<Vec<Symbol>, String> {
        let arguments: Vec<Term<'_>> =
            arguments.iter().map(|&argument| Term::new(symbols, argument)).collect();
        let values = match (self.by_name.get(&name), &self.fallback) {
            (Some(function), _) => function(&arguments),
            (None, Some(fallback)) => fallback(symbols.text(name), &arguments),
            (None, None) => Ok(Vec::new()),
        };
        values.and_then(|values| match values.iter().find_map(|value| self.refused_name(value)) {
            Some(invalid) => Err(format!("`{invalid}` is not a valid name")),
            None => Ok(values.iter().map(|value| value.intern(symbols)).collect()),
        })
    }
}
