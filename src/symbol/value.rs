//! Ground terms as the library's users see them: owned [`Value`]s go in, borrowed [`Term`]s come out.

use std::fmt;

use super::{Signature, Symbol, Symbols, View};

/// A ground term that owns its content: a fact to add, a constant, or a function's result.
///
/// ```
/// use asp_ground::Value;
///
/// let edge = Value::function("edge", [Value::from(1), Value::constant("a"), Value::from("text")]);
/// assert_eq!(edge.to_string(), r#"edge(1,a,"text")"#);
/// ```
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Value {
    /// `#inf`, the least term.
    Infimum,
    /// An integer.
    Number(i64),
    /// A string, without its quotes and escapes.
    String(String),
    /// A function term, a constant (no arguments) or a tuple (no name).
    #[non_exhaustive]
    Function {
        /// Empty for a tuple.
        name: String,
        /// Empty for a constant.
        arguments: Vec<Value>,
        /// Whether a `-` precedes the term.
        negative: bool,
    },
    /// `#sup`, the greatest term.
    Supremum,
}

impl Value {
    /// The constant `name`.
    pub fn constant(name: impl Into<String>) -> Value {
        Value::function(name, [])
    }

    /// The term `name(arguments)`.
    pub fn function(name: impl Into<String>, arguments: impl IntoIterator<Item = Value>) -> Value {
        Value::Function { name: name.into(), arguments: arguments.into_iter().collect(), negative: false }
    }

    /// The tuple of `items`.
    pub fn tuple(items: impl IntoIterator<Item = Value>) -> Value {
        Value::function("", items)
    }

    /// The classical negation of a function term, or `None` for any other value.
    pub fn negated(self) -> Option<Value> {
        match self {
            Value::Function { name, arguments, negative } => {
                Some(Value::Function { name, arguments, negative: !negative })
            }
            _ => None,
        }
    }

    pub(crate) fn is_tuple(&self) -> bool {
        matches!(self, Value::Function { name, .. } if name.is_empty())
    }

    /// The first function name in this value that the parser would not read as a name.
    pub(crate) fn invalid_name(&self) -> Option<&str> {
        let Value::Function { name, arguments, .. } = self else { return None };
        let is_name = name.trim_start_matches(['_', '\'']).starts_with(|c: char| c.is_ascii_lowercase())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '\'')
            && name != "not";
        if is_name || name.is_empty() { arguments.iter().find_map(Value::invalid_name) } else { Some(name) }
    }

    /// The symbol, if the table has it.
    pub(crate) fn find(&self, symbols: &Symbols) -> Option<Symbol> {
        match self {
            Value::String(text) => symbols.find_name(text).map(Symbol::string),
            Value::Function { .. } => {
                let (signature, arguments) = self.find_parts(symbols)?;
                symbols.find_function(signature, &arguments)
            }
            Value::Infimum | Value::Number(_) | Value::Supremum => Some(self.intern(symbols)),
        }
    }

    /// The signature and the arguments of a function term, if the table has them.
    pub(crate) fn find_parts(&self, symbols: &Symbols) -> Option<(Signature, Vec<Symbol>)> {
        let Value::Function { name, arguments, negative } = self else { return None };
        let signature = Signature::new(symbols.find_name(name)?, arguments.len(), *negative);
        Some((signature, arguments.iter().map(|value| value.find(symbols)).collect::<Option<_>>()?))
    }

    pub(crate) fn intern(&self, symbols: &Symbols) -> Symbol {
        match self {
            Value::Infimum => Symbol::INFIMUM,
            Value::Supremum => Symbol::SUPREMUM,
            Value::Number(number) => symbols.number(*number),
            Value::String(text) => Symbol::string(symbols.name_shared(text)),
            Value::Function { name, arguments, negative } => {
                let arguments: Vec<Symbol> = arguments.iter().map(|value| value.intern(symbols)).collect();
                let signature = Signature::new(symbols.name_shared(name), arguments.len(), *negative);
                symbols.function(signature, &arguments)
            }
        }
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Value {
        Value::Number(number)
    }
}

impl From<i32> for Value {
    fn from(number: i32) -> Value {
        Value::Number(number.into())
    }
}

impl From<Term<'_>> for Value {
    fn from(term: Term<'_>) -> Value {
        term.to_value()
    }
}

impl From<String> for Value {
    /// A string. For a constant use [`Value::constant`].
    fn from(text: String) -> Value {
        Value::String(text)
    }
}

impl From<&str> for Value {
    /// A string. For a constant use [`Value::constant`].
    fn from(text: &str) -> Value {
        Value::String(text.to_owned())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbols = Symbols::new();
        f.write_str(&symbols.show(self.intern(&symbols)))
    }
}

/// A ground term or atom, borrowed from the grounder's tables.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    symbols: &'a Symbols,
    form: Form<'a>,
}

#[derive(Clone, Copy)]
enum Form<'a> {
    Interned(Symbol),
    /// Atoms are rows of a table and have no symbol of their own.
    Row(Signature, &'a [Symbol]),
}

impl<'a> Term<'a> {
    pub(crate) fn new(symbols: &'a Symbols, symbol: Symbol) -> Term<'a> {
        Term { symbols, form: Form::Interned(symbol) }
    }

    pub(crate) fn row(symbols: &'a Symbols, signature: Signature, arguments: &'a [Symbol]) -> Term<'a> {
        Term { symbols, form: Form::Row(signature, arguments) }
    }

    fn view(&self) -> Option<View<'a>> {
        match self.form {
            Form::Interned(symbol) => Some(self.symbols.view(symbol)),
            Form::Row(..) => None,
        }
    }

    pub(crate) fn signature(&self) -> Option<Signature> {
        match (self.form, self.view()) {
            (Form::Row(signature, _), _) | (_, Some(View::Function(signature, _))) => Some(signature),
            _ => None,
        }
    }

    /// The value of an integer.
    pub fn as_number(&self) -> Option<i64> {
        if let Some(View::Number(number)) = self.view() { Some(number) } else { None }
    }

    /// The content of a string.
    pub fn as_string(&self) -> Option<&'a str> {
        if let Some(View::String(text)) = self.view() { Some(self.symbols.text(text)) } else { None }
    }

    /// The name of an atom, function term or constant. A tuple's name is empty.
    pub fn name(&self) -> Option<&'a str> {
        self.signature().map(|signature| self.symbols.text(signature.name))
    }

    /// Whether this is a classically negated atom or function term.
    pub fn is_negative(&self) -> bool {
        self.signature().is_some_and(|signature| signature.negative)
    }

    /// The arguments of an atom, function term or tuple; none for other terms.
    pub fn arguments(&self) -> impl ExactSizeIterator<Item = Term<'a>> + use<'a> {
        let term = *self;
        (0..self.signature().map_or(0, |signature| signature.arity as usize)).map(move |index| {
            let argument = match (term.form, term.view()) {
                (Form::Row(_, arguments), _) => arguments[index],
                (_, Some(View::Function(_, arguments))) => arguments.get(index),
                _ => unreachable!("only functions have a signature"),
            };
            Term::new(term.symbols, argument)
        })
    }

    /// An owned copy. Like any tree of boxes, it needs stack in proportion to its depth.
    pub fn to_value(self) -> Value {
        match self.view() {
            Some(View::Infimum) => Value::Infimum,
            Some(View::Supremum) => Value::Supremum,
            Some(View::Number(number)) => Value::Number(number),
            Some(View::String(text)) => Value::from(self.symbols.text(text)),
            Some(View::Function(..)) | None => Value::Function {
                name: self.name().unwrap_or_default().to_owned(),
                arguments: self.arguments().map(Term::to_value).collect(),
                negative: self.is_negative(),
            },
        }
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        match self.form {
            Form::Interned(symbol) => self.symbols.write(symbol, out),
            Form::Row(signature, arguments) => self.symbols.write_function(signature, arguments, out),
        }
    }
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write(&mut text);
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
