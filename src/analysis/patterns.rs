//! The shape of an atom, and which shapes may stand for the same ground atom.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::ir::{Atom, Term};
use crate::symbol::{Signature, Symbol, Symbols, View};

/// A term in prefix order, without its variables and arithmetic.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Piece {
    Any,
    Value(Symbol),
    Function(Signature),
}

pub(super) type Pattern = SmallVec<[Piece; 4]>;

/// Patterns by the value of one argument, so that they need not all be compared.
#[derive(Default)]
pub(super) struct ByArgument {
    column: usize,
    with_value: HashMap<Symbol, Vec<usize>>,
    without_value: Vec<usize>,
    all: Vec<usize>,
}

impl ByArgument {
    pub fn new<'a>(column: usize, patterns: impl Iterator<Item = &'a Pattern>) -> ByArgument {
        let mut index = ByArgument { column, ..ByArgument::default() };
        for (number, pattern) in patterns.enumerate() {
            match arguments(pattern).nth(column) {
                Some(Piece::Value(value)) => index.with_value.entry(value).or_default().push(number),
                _ => index.without_value.push(number),
            }
            index.all.push(number);
        }
        index
    }

    /// The numbers of the patterns that this argument does not rule out, in two lists.
    pub fn candidates(&self, pattern: &Pattern) -> [&[usize]; 2] {
        match arguments(pattern).nth(self.column) {
            Some(Piece::Value(value)) => {
                [self.with_value.get(&value).map_or(&[], Vec::as_slice), &self.without_value]
            }
            _ => [&self.all, &[]],
        }
    }
}

/// The first piece of each argument.
pub(super) fn arguments(pattern: &Pattern) -> impl Iterator<Item = Piece> {
    let mut stack: Pattern = pattern.iter().rev().copied().collect();
    std::iter::from_fn(move || stack.pop().inspect(|&piece| _ = skip_arguments(piece, &mut stack)))
}

pub(super) fn pattern(atom: &Atom) -> Pattern {
    fn add(terms: &[Term], pattern: &mut Pattern) {
        for term in terms {
            match term {
                Term::Value(value) => pattern.push(Piece::Value(*value)),
                Term::Function(signature, arguments) => {
                    pattern.push(Piece::Function(*signature));
                    add(arguments, pattern);
                }
                Term::Variable(_) | Term::Unary(..) | Term::Binary(..) => pattern.push(Piece::Any),
            }
        }
    }
    let mut pattern = Pattern::new();
    add(&atom.arguments, &mut pattern);
    pattern
}

pub(super) fn may_match(left: &Pattern, right: &Pattern, symbols: &Symbols) -> bool {
    let stack = |pattern: &Pattern| pattern.iter().rev().copied().collect::<Pattern>();
    let (mut left, mut right) = (stack(left), stack(right));
    while let (Some(a), Some(b)) = (left.pop(), right.pop()) {
        let agree = match (a, b) {
            (Piece::Any, other) => skip_arguments(other, &mut right),
            (other, Piece::Any) => skip_arguments(other, &mut left),
            (Piece::Value(value), Piece::Function(signature)) => unfold(value, signature, &mut left, symbols),
            (Piece::Function(signature), Piece::Value(value)) => {
                unfold(value, signature, &mut right, symbols)
            }
            _ => a == b,
        };
        if !agree {
            return false;
        }
    }
    true
}

fn skip_arguments(piece: Piece, stack: &mut Pattern) -> bool {
    let arity = |piece| if let Piece::Function(signature) = piece { signature.arity } else { 0 };
    let mut remaining = arity(piece);
    while remaining > 0 {
        remaining = remaining - 1 + stack.pop().map_or(0, arity);
    }
    true
}

fn unfold(value: Symbol, signature: Signature, stack: &mut Pattern, symbols: &Symbols) -> bool {
    let View::Function(own, arguments) = symbols.view(value) else { return false };
    stack.extend(arguments.iter().rev().map(Piece::Value));
    own == signature
}
