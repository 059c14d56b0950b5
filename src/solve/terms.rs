//! Our ground terms as clingo's symbols, and back. Each is converted once, however often it is shared.

use hashbrown::HashMap;

use super::call::Pace;
use super::clingo::{self, Clingo, SymbolView};
use super::{Error, Result};
use crate::Value;
use crate::symbol::{Signature, Symbol, Symbols, View};

/// Terms may be deeper than any stack. A new one is started when less than the first is left.
const SPARE_STACK_BYTES: usize = 64 << 10;
const NEW_STACK_BYTES: usize = 1 << 20;
/// A conversion looks for an interruption after this many terms, which take about a millisecond.
pub(super) const TERMS_PER_CHECK: u32 = 1 << 10;

pub(super) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(SPARE_STACK_BYTES, NEW_STACK_BYTES, work)
}

/// It belongs to one table of symbols.
pub(super) struct Terms {
    clingo: Clingo,
    /// By [`Symbol::place`]. The default is no compound term, and so marks those that clingo has not got.
    compounds: Vec<clingo::Symbol>,
    /// Constants and strings.
    leaves: HashMap<Symbol, clingo::Symbol>,
    imported: HashMap<clingo::Symbol, Symbol>,
    /// The compound terms that clingo cannot hold, and why.
    unfit: HashMap<Symbol, String>,
    /// Those of all terms that are being built.
    arguments: Vec<clingo::Symbol>,
}

impl Terms {
    pub fn new(clingo: Clingo) -> Terms {
        let (compounds, leaves, imported, unfit, arguments) = Default::default();
        Terms { clingo, compounds, leaves, imported, unfit, arguments }
    }

    #[inline]
    pub fn export(&mut self, term: Symbol, symbols: &Symbols, pace: &mut Pace<'_>) -> Result<clingo::Symbol> {
        if let Some(number) = term.as_small() {
            return Ok(self.clingo.number(number as i32));
        }
        let known = match term.place() {
            Some(place) => self.compounds.get(place).filter(|&&known| known != clingo::Symbol::default()),
            None => self.leaves.get(&term),
        };
        known.copied().map_or_else(|| self.export_new(term, symbols, pace), Ok)
    }

    fn export_new(&mut self, term: Symbol, symbols: &Symbols, pace: &mut Pace<'_>) -> Result<clingo::Symbol> {
        let symbol = match symbols.view(term) {
            View::Infimum => self.clingo.infimum(),
            View::Supremum => self.clingo.supremum(),
            View::Number(number) => export_number(number, self.clingo)?,
            View::String(text) => self.clingo.string(symbols.text(text))?,
            View::Function(signature, arguments) => {
                if let Some(problem) = self.unfit.get(&term) {
                    return Err(Error::Solver(problem.clone()));
                }
                let exported = deeper(|| self.export_function(signature, arguments.iter(), symbols, pace));
                if let Err(Error::Solver(problem)) = &exported {
                    self.unfit.insert(term, problem.clone());
                }
                exported?
            }
        };
        match term.place() {
            Some(place) => {
                self.compounds.resize(self.compounds.len().max(place + 1), clingo::Symbol::default());
                self.compounds[place] = symbol;
            }
            None => _ = self.leaves.insert(term, symbol),
        }
        Ok(symbol)
    }

    pub fn export_all(
        &mut self,
        terms: &[Symbol],
        symbols: &Symbols,
        pace: &mut Pace<'_>,
    ) -> Result<Vec<clingo::Symbol>> {
        pace.step()?;
        terms.iter().map(|&term| self.export(term, symbols, pace)).collect()
    }

    /// Also for an atom, which has no symbol of ours.
    pub fn export_function(
        &mut self,
        signature: Signature,
        mut arguments: impl Iterator<Item = Symbol>,
        symbols: &Symbols,
        pace: &mut Pace<'_>,
    ) -> Result<clingo::Symbol> {
        let first = self.arguments.len();
        let converted = arguments.try_for_each(|argument| {
            let symbol = self.export(argument, symbols, pace)?;
            self.arguments.push(symbol);
            Ok(())
        });
        let symbol = converted.and_then(|()| pace.step()).and_then(|()| {
            self.clingo.function(symbols.text(signature.name), &self.arguments[first..], signature.negative)
        });
        self.arguments.truncate(first);
        symbol
    }

    pub fn import(
        &mut self,
        symbol: clingo::Symbol,
        symbols: &Symbols,
        pace: &mut Pace<'_>,
    ) -> Result<Symbol> {
        if let Some(&known) = self.imported.get(&symbol) {
            return Ok(known);
        }
        let term = match self.clingo.view(symbol)? {
            SymbolView::Infimum => return Ok(Symbol::INFIMUM),
            SymbolView::Supremum => return Ok(Symbol::SUPREMUM),
            SymbolView::Number(number) => return Ok(symbols.number(number.into())),
            SymbolView::String(text) => Symbol::string(symbols.name_shared(&text)),
            SymbolView::Function { name, arguments, negative } => {
                let signature = Signature::new(symbols.name_shared(&name), arguments.len(), negative);
                symbols.function(signature, &deeper(|| self.import_all(arguments, symbols, pace))?)
            }
        };
        self.imported.insert(symbol, term);
        Ok(term)
    }

    pub fn import_all(
        &mut self,
        list: &[clingo::Symbol],
        symbols: &Symbols,
        pace: &mut Pace<'_>,
    ) -> Result<Vec<Symbol>> {
        pace.step()?;
        list.iter().map(|&symbol| self.import(symbol, symbols, pace)).collect()
    }

    /// `None` for a number, a string or a tuple, which no rule could match.
    pub fn import_atom(
        &mut self,
        symbol: clingo::Symbol,
        symbols: &Symbols,
        pace: &mut Pace<'_>,
    ) -> Result<Option<(Signature, Vec<Symbol>)>> {
        match self.clingo.view(symbol)? {
            SymbolView::Function { name, arguments, negative } if !name.is_empty() => {
                let signature = Signature::new(symbols.name_shared(&name), arguments.len(), negative);
                Ok(Some((signature, self.import_all(arguments, symbols, pace)?)))
            }
            _ => Ok(None),
        }
    }
}

fn export_number(number: i64, clingo: Clingo) -> Result<clingo::Symbol> {
    let too_wide = |_| Error::Solver(format!("{number} does not fit the 32 bits of clingo's numbers"));
    i32::try_from(number).map(|number| clingo.number(number)).map_err(too_wide)
}

pub(super) fn export_value(value: &Value, clingo: Clingo) -> Result<clingo::Symbol> {
    match value {
        Value::Infimum => Ok(clingo.infimum()),
        Value::Supremum => Ok(clingo.supremum()),
        Value::Number(number) => export_number(*number, clingo),
        Value::String(text) => clingo.string(text),
        Value::Function { name, arguments, negative } => {
            clingo.function(name, &deeper(|| export_values(arguments, clingo))?, *negative)
        }
    }
}

pub(super) fn export_values(values: &[Value], clingo: Clingo) -> Result<Vec<clingo::Symbol>> {
    values.iter().map(|value| export_value(value, clingo)).collect()
}
