//! Answers `@` terms with the host's functions.

use std::sync::{Arc, Mutex};

use hashbrown::HashMap;

use super::call::Call;
use super::terms::{TERMS_PER_CHECK, Terms};
use super::{Error, Result, lock};
use crate::Grounder;
use crate::diagnostic::Span;
use crate::symbol::{Symbol, Symbols};

struct Function {
    name: String,
    call: Call,
    terms: Arc<Mutex<Terms>>,
    remembered: Mutex<HashMap<Question, Vec<Symbol>>>,
}

/// The place of a call, and its arguments.
type Question = (Span, Vec<Symbol>);

impl Function {
    fn answer(&self, arguments: &[Symbol], place: Option<Span>, symbols: &Symbols) -> Result<Vec<Symbol>> {
        let Some(place) = place else { return self.evaluate(arguments, symbols) };
        let question = (place, arguments.to_vec());
        if let Some(known) = lock(&self.remembered).get(&question) {
            return Ok(known.clone());
        }
        let values = self.evaluate(arguments, symbols)?;
        lock(&self.remembered).insert(question, values.clone());
        Ok(values)
    }

    fn evaluate(&self, arguments: &[Symbol], symbols: &Symbols) -> Result<Vec<Symbol>> {
        let (terms, pace) = (&mut *lock(&self.terms), &mut self.call.pace(TERMS_PER_CHECK));
        let given: Vec<_> =
            arguments.iter().map(|&term| terms.export(term, symbols, pace)).collect::<Result<_>>()?;
        terms.import_all(&self.call.host().call(&self.name, &given)?, symbols, pace)
    }
}

/// Lets the grounder call the host's functions during `work`, which is told whether there are any.
/// None outlasts that, since the host's collector cannot see references from here.
pub(super) fn lend<T>(
    grounder: &mut Grounder,
    terms: &Arc<Mutex<Terms>>,
    call: &Call,
    work: impl FnOnce(&mut Grounder, bool) -> Result<T>,
) -> Result<T> {
    let called: Vec<&str> = grounder.called_functions().collect();
    let names = if called.is_empty() { Vec::new() } else { call.host().functions(&called)? };
    let has_functions = !names.is_empty();
    for name in names {
        let key = grounder.symbols().name_shared(&name);
        let function =
            Function { name, call: call.clone(), terms: Arc::clone(terms), remembered: Mutex::default() };
        let answer = move |arguments: &[Symbol], place: Option<Span>, symbols: &Symbols| {
            function.answer(arguments, place, symbols).map_err(|error| match error {
                // The grounder's message gives it a place in the program.
                Error::Solver(problem) => problem,
                other => {
                    function.call.keep(other);
                    "it has raised an exception".into()
                }
            })
        };
        grounder.functions_mut().lent.insert(key, Arc::new(answer));
    }
    let result = work(grounder, has_functions);
    grounder.functions_mut().lent.clear();
    call.conclude(result)
}
