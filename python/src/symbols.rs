//! Our ground terms as clingo's symbols, and back.

use asp_ground::{Term, Value};

use crate::clingo::{Error, Result, Symbol, SymbolView};

/// Terms may be deeper than any stack. A new one is started when less than the first is left.
const SPARE_STACK_BYTES: usize = 64 << 10;
const NEW_STACK_BYTES: usize = 8 << 20;

/// Makes symbols, with one buffer for all their arguments.
#[derive(Default)]
pub struct Converter {
    arguments: Vec<Symbol>,
}

impl Converter {
    pub fn symbol(&mut self, term: Term<'_>) -> Result<Symbol> {
        if let Some(number) = term.as_number() {
            let too_wide = |_| Error(format!("{number} does not fit the 32 bits of clingo's numbers"));
            return i32::try_from(number).map(Symbol::number).map_err(too_wide);
        }
        let Some(name) = term.name() else {
            return match term.as_string() {
                Some(content) => Symbol::string(content),
                None => Ok(Symbol::extreme(term.to_value() == Value::Supremum)),
            };
        };
        let first = self.arguments.len();
        stacker::maybe_grow(SPARE_STACK_BYTES, NEW_STACK_BYTES, || {
            term.arguments().try_for_each(|argument| {
                let symbol = self.symbol(argument)?;
                self.arguments.push(symbol);
                Ok(())
            })
        })?;
        let symbol = Symbol::function(name, &self.arguments[first..], term.is_negative());
        self.arguments.truncate(first);
        symbol
    }
}

pub fn value(symbol: Symbol) -> Result<Value> {
    Ok(match symbol.view()? {
        SymbolView::Infimum => Value::Infimum,
        SymbolView::Number(number) => number.into(),
        SymbolView::String(content) => content.into(),
        SymbolView::Supremum => Value::Supremum,
        SymbolView::Function { name, arguments, negative } => {
            let arguments = stacker::maybe_grow(SPARE_STACK_BYTES, NEW_STACK_BYTES, || values(arguments))?;
            let function = Value::function(name, arguments);
            if negative { function.negated().expect("it is a function") } else { function }
        }
    })
}

pub fn values(symbols: &[Symbol]) -> Result<Vec<Value>> {
    symbols.iter().copied().map(value).collect()
}
