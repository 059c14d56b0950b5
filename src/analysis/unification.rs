//! Whether two patterns have a common instance, given that a repeated variable has one value and that
//! arithmetic yields an integer. `p(X,X)` and `p(0,f(Y))` overlap piece by piece, but have none.

use smallvec::{SmallVec, smallvec};

use super::patterns::Piece;
use crate::symbol::{Signature, Symbol, Symbols, View};

/// Unifying can take time exponential in the number of pieces, so longer pairs are taken to match.
const MAX_PIECES: usize = 48;

/// A term of either pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// The one that starts at this piece.
    At(usize),
    Value(Symbol),
}

type Parts = SmallVec<[Part; 4]>;

struct Unifier<'a> {
    /// Of both patterns, one after the other.
    pieces: SmallVec<[Piece; 16]>,
    /// For each piece that is a variable, the term that it equals.
    bindings: SmallVec<[Option<Part>; 16]>,
    symbols: &'a Symbols,
}

/// Both patterns must have the same number of terms, and share no variable.
pub(super) fn may_unify(left: &[Piece], right: &[Piece], symbols: &Symbols) -> bool {
    if left.len() + right.len() > MAX_PIECES {
        return true;
    }
    let pieces = left.iter().chain(right).copied().collect();
    let mut unifier = Unifier { pieces, bindings: smallvec![None; left.len() + right.len()], symbols };
    for (start, pattern) in [(0, left), (left.len(), right)] {
        for (position, piece) in pattern.iter().enumerate() {
            if let Piece::Repeated(first) = *piece {
                unifier.bindings[start + position] = Some(Part::At(start + first as usize));
            }
        }
    }
    let mut at = [0, left.len()];
    while at[0] < left.len() {
        if !unifier.unify(Part::At(at[0]), Part::At(at[1])) {
            return false;
        }
        at = at.map(|start| unifier.end_of_term(start));
    }
    true
}

impl Unifier<'_> {
    fn unify(&mut self, left: Part, right: Part) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left == right {
            return true;
        }
        for (part, other) in [(left, right), (right, left)] {
            if let Some(variable) = self.position_if(Piece::Any, part) {
                let is_finite = !self.occurs(part, other);
                self.bindings[variable] = is_finite.then_some(other);
                return is_finite;
            }
        }
        if let (Part::Value(_), Part::Value(_)) = (left, right) {
            return false;
        }
        match (self.function(left), self.function(right)) {
            (Some((signature, own)), Some((other_signature, others))) => {
                signature == other_signature && own.into_iter().zip(others).all(|(a, b)| self.unify(a, b))
            }
            _ => self.is_integer(left) && self.is_integer(right),
        }
    }

    fn resolve(&self, part: Part) -> Part {
        let Part::At(position) = part else { return part };
        match (self.bindings[position], self.pieces[position]) {
            (Some(bound), _) => self.resolve(bound),
            (None, Piece::Value(value)) => Part::Value(value),
            (None, _) => part,
        }
    }

    fn position_if(&self, piece: Piece, part: Part) -> Option<usize> {
        let Part::At(position) = part else { return None };
        (self.pieces[position] == piece).then_some(position)
    }

    fn occurs(&self, variable: Part, term: Part) -> bool {
        match self.resolve(term) {
            Part::Value(_) => false,
            term => {
                let mut arguments = self.function(term).into_iter().flat_map(|(_, arguments)| arguments);
                term == variable || arguments.any(|argument| self.occurs(variable, argument))
            }
        }
    }

    fn is_integer(&self, part: Part) -> bool {
        match part {
            Part::At(position) => self.pieces[position] == Piece::Integer,
            Part::Value(value) => self.symbols.as_number(value).is_some(),
        }
    }

    fn function(&self, part: Part) -> Option<(Signature, Parts)> {
        match part {
            Part::At(position) => {
                let Piece::Function(signature) = self.pieces[position] else { return None };
                let starts = std::iter::successors(Some(position + 1), |&start| {
                    (start < self.pieces.len()).then(|| self.end_of_term(start))
                });
                Some((signature, starts.take(signature.arity as usize).map(Part::At).collect()))
            }
            Part::Value(value) => {
                let View::Function(signature, arguments) = self.symbols.view(value) else { return None };
                Some((signature, arguments.iter().map(Part::Value).collect()))
            }
        }
    }

    fn end_of_term(&self, start: usize) -> usize {
        (0..self.pieces[start].arity()).fold(start + 1, |argument, _| self.end_of_term(argument))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeated_variables_and_arithmetic_rule_out_instances() {
        use Piece::{Any, Integer, Repeated};
        let symbols = Symbols::new();
        let [zero, one] = [0, 1].map(|number| Piece::Value(symbols.number(number)));
        let single = Piece::Function(Signature::tuple(1));
        let single_zero = Piece::Value(symbols.function(Signature::tuple(1), &[symbols.number(0)]));
        let twice = [Any, Repeated(0)];
        for (left, right, unifies) in [
            (&twice[..], &[zero, zero][..], true),
            (&twice, &[zero, one], false),
            (&twice, &[zero, Integer], true),
            (&twice, &[single_zero, Integer], false),
            (&twice, &[zero, single, Any], false),
            (&twice, &[single_zero, single, Any], true),
            (&twice, &[single_zero, single, one], false),
            (&twice, &[Any, single, Any], true),
            (&twice, &[Any, single, Repeated(0)], false),
            (&[single, Any, Repeated(1)], &[single_zero, one], false),
            (&[single, Any, Repeated(1)], &[single_zero, zero], true),
            (&[Integer], &[Integer], true),
            (&[Integer], &[single, Any], false),
        ] {
            assert_eq!([may_unify(left, right, &symbols), may_unify(right, left, &symbols)], [unifies; 2]);
        }
    }
}
