//! Gives each `#const` and `-c` definition its value, and puts values in the place of constants.

use std::sync::{Mutex, PoisonError};

use hashbrown::HashMap;

use crate::diagnostic::{Headline, Report, Span};
use crate::symbol::{ArithmeticFault, Callee, Functions, Name, Signature, Symbol, Symbols, UnaryOp, View};
use crate::syntax::FactTable;
use crate::syntax::ast::{Definition, Term, TermKind};

#[derive(Clone, Default)]
pub(crate) struct Constants {
    /// `None` for a constant whose value is undefined, like `1/0`.
    values: HashMap<Name, Option<Symbol>>,
}

/// What the calls in definitions have given. Each new definition has all resolved again, and a function may not
/// give the same again.
#[derive(Default)]
pub(super) struct KnownCalls(Mutex<HashMap<(Span, Vec<Symbol>), Symbol>>);

struct Resolver<'a> {
    definitions: HashMap<Name, (&'a Definition, Span)>,
    in_progress: hashbrown::HashSet<Name>,
    /// The constant being evaluated, and whether its definition has named it.
    innermost: Option<(Name, bool)>,
    constants: Constants,
    symbols: &'a Symbols,
    functions: &'a Functions,
    known_calls: &'a KnownCalls,
    reports: &'a mut Vec<Report>,
}

impl Constants {
    pub(super) fn resolve<'a>(
        in_program: impl Iterator<Item = (&'a Definition, Span)>,
        from_outside: &'a [Definition],
        symbols: &'a Symbols,
        functions: &'a Functions,
        known_calls: &'a KnownCalls,
        reports: &'a mut Vec<Report>,
    ) -> Constants {
        let mut definitions: HashMap<Name, (&Definition, Span)> = HashMap::new();
        let mut order = Vec::new();
        for (definition, span) in from_outside.iter().map(|given| (given, given.value.span)).chain(in_program)
        {
            match definitions.get(&definition.name) {
                Some((earlier, _)) if earlier.overrides == definition.overrides => {
                    let name = symbols.text(definition.name);
                    reports.push(
                        Report::error(span, format!("constant `{name}` is defined twice"))
                            .headline(Headline::quoting("redefinition of constant"))
                            .label("this is the second definition")
                            .help("remove one; `-c` and `[override]` may replace a plain `#const`"),
                    );
                }
                Some((earlier, _)) if earlier.overrides => {}
                _ => {
                    definitions.insert(definition.name, (definition, span));
                    order.push(definition.name);
                }
            }
        }
        let (constants, in_progress) = Default::default();
        let mut resolver = Resolver {
            definitions,
            in_progress,
            innermost: None,
            constants,
            symbols,
            functions,
            known_calls,
            reports,
        };
        order.into_iter().for_each(|name| _ = resolver.value(name));
        resolver.constants
    }

    pub fn get(&self, name: Name) -> Option<Symbol> {
        *self.values.get(&name)?
    }

    pub fn iter(&self) -> impl Iterator<Item = (Name, Symbol)> {
        self.values.iter().filter_map(|(&name, &value)| Some((name, value?)))
    }

    /// Facts are read before all definitions are known. One with an undefined constant is dropped.
    pub fn replace_in_facts(&self, tables: &mut [FactTable], symbols: &Symbols) {
        for table in tables.iter_mut().filter(|table| !self.values.is_empty() && table.signature.arity > 0) {
            let arity = table.signature.arity as usize;
            let mut kept = 0;
            for row in 0..table.rows {
                let is_defined = (0..arity).all(|column| {
                    let replaced = self.replace(table.cells[row * arity + column], symbols);
                    replaced.map(|value| table.cells[kept * arity + column] = value).is_some()
                });
                kept += usize::from(is_defined);
            }
            table.rows = kept;
        }
    }

    /// The value of a term without arguments. `None` if that is undefined.
    fn replace_leaf(&self, leaf: Symbol, symbols: &Symbols) -> Option<Symbol> {
        let View::Function(Signature { name, arity: 0, negative }, _) = symbols.view(leaf) else {
            return Some(leaf);
        };
        match self.values.get(&name) {
            None => Some(leaf),
            Some(&value) if negative => UnaryOp::Minus.apply(value?, symbols).ok(),
            Some(&value) => value,
        }
    }

    /// Replaces constants at any depth of a ground term.
    pub fn replace(&self, term: Symbol, symbols: &Symbols) -> Option<Symbol> {
        match symbols.view(term) {
            View::Function(signature, arguments) if signature.arity > 0 => {
                stacker::maybe_grow(64 << 10, 8 << 20, || {
                    let replaced = arguments.iter().map(|argument| self.replace(argument, symbols));
                    let replaced: smallvec::SmallVec<[Symbol; 8]> = replaced.collect::<Option<_>>()?;
                    let is_same = arguments.iter().eq(replaced.iter().copied());
                    Some(if is_same { term } else { symbols.function(signature, &replaced) })
                })
            }
            _ => self.replace_leaf(term, symbols),
        }
    }
}

impl Resolver<'_> {
    fn value(&mut self, name: Name) -> Option<Symbol> {
        if let Some(&known) = self.constants.values.get(&name) {
            return known;
        }
        let (definition, span) = self.definitions[&name];
        // In its own definition a name stands for itself, as in `#const mode = mode.`
        if let Some((_, names_itself)) = self.innermost.as_mut().filter(|(innermost, _)| *innermost == name) {
            *names_itself = true;
            return Some(Symbol::constant(name));
        }
        if !self.in_progress.insert(name) {
            let text = self.symbols.text(name);
            let report = Report::error(span, format!("constant `{text}` is defined in terms of itself"));
            self.reports.push(report.headline(Headline::quoting("cyclic constant definition")));
            return None;
        }
        let outer = self.innermost.replace((name, false));
        let mut value = stacker::maybe_grow(64 << 10, 8 << 20, || self.evaluate(&definition.value));
        if let Some((_, true)) = std::mem::replace(&mut self.innermost, outer) {
            // gringo puts such a definition into itself once: `#const a = f(a).` makes `a` `f(f(a))`.
            self.constants.values.insert(name, value);
            value = self.evaluate(&definition.value);
        }
        self.constants.values.insert(name, value);
        value
    }

    fn call(&mut self, name: Name, arguments: &[Term], span: Span) -> Option<Symbol> {
        let arguments: Vec<Symbol> = arguments.iter().map(|t| self.evaluate(t)).collect::<Option<_>>()?;
        let known = || self.known_calls.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (span, arguments);
        if let Some(&value) = known().get(&key) {
            return Some(value);
        }
        self.reports.push(
            match self
                .functions
                .call(Callee { name, is_remembered: false }, &key.1, span, self.symbols)
                .as_deref()
            {
                Ok(&[value]) => return Some(*known().entry(key).or_insert(value)),
                Ok([]) => ArithmeticFault::Undefined.report(span, "the value of this constant"),
                Ok(_) => Report::error(span, "a constant's value must be a single ground term"),
                Err(error) => error.clone(),
            },
        );
        None
    }

    fn evaluate(&mut self, term: &Term) -> Option<Symbol> {
        let result = match &term.kind {
            TermKind::Value(value) => match self.symbols.view(*value) {
                View::Function(signature, _) if self.definitions.contains_key(&signature.name) => {
                    self.value(signature.name)?;
                    return self.constants.replace(*value, self.symbols);
                }
                _ => Ok(*value),
            },
            TermKind::Function(name, arguments) => {
                let arguments: Vec<Symbol> =
                    arguments.iter().map(|t| self.evaluate(t)).collect::<Option<_>>()?;
                Ok(self.symbols.function(Signature::new(*name, arguments.len(), false), &arguments))
            }
            TermKind::Call(name, arguments) => return self.call(*name, arguments, term.span),
            TermKind::Unary(op, operand) => op.apply(self.evaluate(operand)?, self.symbols),
            TermKind::Binary(op, left, right) => {
                op.apply(self.evaluate(left)?, self.evaluate(right)?, self.symbols)
            }
            _ => {
                self.reports
                    .push(Report::error(term.span, "a constant's value must be a single ground term"));
                return None;
            }
        };
        if let Err(fault) = result {
            self.reports.push(fault.report(term.span, "the value of this constant"));
        }
        result.ok()
    }
}
