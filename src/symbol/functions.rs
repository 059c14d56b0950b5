//! The functions that `@name(...)` terms call.

use std::sync::Arc;

use hashbrown::HashMap;

use super::{Name, Symbol, Symbols, Term, Value};
use crate::diagnostic::{Report, Span};

type Function = dyn Fn(&[Term<'_>]) -> Result<Vec<Value>, String> + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct Functions(HashMap<Name, Arc<Function>>);

impl Functions {
    pub fn insert(&mut self, name: Name, function: Arc<Function>) {
        self.0.insert(name, function);
    }

    pub fn contains(&self, name: Name) -> bool {
        self.0.contains_key(&name)
    }

    /// An unknown function has no values.
    pub fn call(
        &self,
        name: Name,
        arguments: &[Symbol],
        span: Span,
        symbols: &Symbols,
    ) -> Result<Vec<Symbol>, Report> {
        let Some(function) = self.0.get(&name) else { return Ok(Vec::new()) };
        let arguments: Vec<Term<'_>> =
            arguments.iter().map(|&argument| Term::new(symbols, argument)).collect();
        let results =
            function(&arguments).and_then(|values| match values.iter().find_map(Value::invalid_name) {
                Some(invalid) => Err(format!("`{invalid}` is not a valid name")),
                None => Ok(values.iter().map(|value| value.intern(symbols)).collect()),
            });
        results.map_err(|problem| {
            Report::error(span, format!("function `@{}` failed: {problem}", symbols.text(name)))
        })
    }
}
