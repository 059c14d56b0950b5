//! Which predicates and functions a program uses and defines, for the messages about those that
//! are used alone. The facts may still change, so the check is separate from lowering.

use hashbrown::HashSet;

use crate::diagnostic::{Category, Headline, Report, Span};
use crate::symbol::{Name, Signature, Symbols};
use crate::syntax::Facts;

/// More would bury each other, and each costs a search for the nearest name.
const MAX_REPORTS: usize = 20;

#[derive(Clone, Default)]
pub(crate) struct Usage {
    pub(super) defined: HashSet<Signature>,
    pub(super) shown: Vec<(Signature, Span)>,
    pub(super) calls: Vec<(Name, Span)>,
    first_uses: Vec<(Signature, Span)>,
    used: HashSet<Signature>,
}

impl Usage {
    pub(super) fn note_use(&mut self, signature: Signature, span: Span) {
        if self.used.insert(signature) {
            self.first_uses.push((signature, span));
        }
    }

    /// The atoms of a shown predicate may be yet to come.
    pub fn excuse_shown(&mut self) {
        self.shown.clear();
    }

    /// `is_known` tells the predicates that earlier steps have mentioned.
    pub fn check(
        &self,
        facts: &[&Facts],
        is_known: impl Fn(Signature) -> bool,
        is_function: impl Fn(Name) -> bool,
        symbols: &Symbols,
    ) -> Vec<Report> {
        let is_defined = |signature| {
            self.defined.contains(&signature)
                || facts.iter().any(|facts| facts.defines(signature))
                || is_known(signature)
        };
        let undefined = self.first_uses.iter().filter(|(signature, _)| !is_defined(*signature));
        let report = |&(signature, span): &(Signature, Span), problem, label, headline| {
            let message = format!("predicate `{}` {problem}", symbols.show_signature(signature));
            Report::info(Category::AtomUndefined, span, message)
                .headline(headline)
                .label(label)
                .help(self.advice(signature, facts, symbols))
        };
        let undefined = undefined.map(|used| {
            let headline = Headline::quoting("atom does not occur in any rule head");
            report(used, "occurs in no rule head", "so this atom is always false", headline)
        });
        let absent = self.shown.iter().filter(|(s, _)| !is_defined(*s) && !self.used.contains(s));
        let absent = absent.map(|shown| {
            let headline =
                Headline::about("no atoms over signature occur in program", &symbols.show_signature(shown.0));
            report(shown, "is shown but occurs nowhere", "so this shows nothing", headline)
        });
        let mut seen = HashSet::new();
        let unknown = self.calls.iter().filter(|(name, _)| !is_function(*name) && seen.insert(*name));
        let functions = unknown.map(|&(name, span)| {
            let message = format!("function `@{}` is not defined", symbols.text(name));
            let missing = format!("function '{}' not found", symbols.text(name));
            Report::info(Category::OperationUndefined, span, message)
                .headline(Headline::about("operation undefined", &missing))
                .label("so whatever holds this call is dropped")
                .help("functions are registered through the library, with `Program::register_function`")
        });
        undefined.chain(absent).chain(functions).take(MAX_REPORTS).collect()
    }

    fn advice(&self, missing: Signature, facts: &[&Facts], symbols: &Symbols) -> String {
        let name = symbols.text(missing.name);
        let given = facts.iter().flat_map(|facts| &facts.tables).map(|table| table.signature);
        let known = self.defined.iter().copied().chain(given);
        let nearest = known
            .filter(|other| symbols.text(other.name).len().abs_diff(name.len()) <= 2)
            .map(|other| (strsim::osa_distance(name, symbols.text(other.name)), other))
            .filter(|(distance, _)| *distance <= (name.len() / 3).min(2))
            .map(|(distance, other)| {
                (distance, other.arity.abs_diff(missing.arity), symbols.show_signature(other))
            })
            .min();
        match nearest {
            Some((0, 1.., other)) => format!("`{other}` exists, with a different number of arguments"),
            Some((_, _, other)) => format!("did you mean `{other}`?"),
            None => {
                format!("if it may be empty, say so with `#defined {}.`", symbols.show_signature(missing))
            }
        }
    }
}
