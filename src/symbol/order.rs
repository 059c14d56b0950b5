//! The total order on ground terms, and the comparisons that use it.

use std::cmp::Ordering;

use super::{Symbol, Symbols, View};

/// A comparison operator. Each is the set of orderings for which it holds, one bit apiece.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Relation {
    Less = 0b001,
    Equal = 0b010,
    LessOrEqual = 0b011,
    Greater = 0b100,
    NotEqual = 0b101,
    GreaterOrEqual = 0b110,
}

impl Relation {
    #[inline]
    pub fn admits(self, ordering: Ordering) -> bool {
        self as u8 >> (ordering as i8 + 1) & 1 == 1
    }

    /// The relation that holds exactly when this one does not.
    pub fn negated(self) -> Relation {
        match self {
            Relation::Less => Relation::GreaterOrEqual,
            Relation::Equal => Relation::NotEqual,
            Relation::LessOrEqual => Relation::Greater,
            Relation::Greater => Relation::LessOrEqual,
            Relation::NotEqual => Relation::Equal,
            Relation::GreaterOrEqual => Relation::Less,
        }
    }

    /// The same comparison with its sides swapped.
    pub fn flipped(self) -> Relation {
        match self {
            Relation::Less => Relation::Greater,
            Relation::LessOrEqual => Relation::GreaterOrEqual,
            Relation::Greater => Relation::Less,
            Relation::GreaterOrEqual => Relation::LessOrEqual,
            symmetric => symmetric,
        }
    }

    pub fn text(self) -> &'static str {
        match self {
            Relation::Less => "<",
            Relation::Equal => "=",
            Relation::LessOrEqual => "<=",
            Relation::Greater => ">",
            Relation::NotEqual => "!=",
            Relation::GreaterOrEqual => ">=",
        }
    }
}

fn kind_rank(view: &View<'_>) -> u8 {
    match view {
        View::Infimum => 0,
        View::Number(_) => 1,
        View::Function(signature, _) if signature.arity == 0 => 2,
        View::String(_) => 3,
        View::Function(..) => 4,
        View::Supremum => 5,
    }
}

impl Symbols {
    #[inline]
    pub fn satisfies(&self, left: Symbol, relation: Relation, right: Symbol) -> bool {
        if Symbol::are_small(left, right) {
            return relation.admits((left.0 as i32).cmp(&(right.0 as i32)));
        }
        match relation {
            Relation::Equal => left == right,
            Relation::NotEqual => left != right,
            _ => relation.admits(self.compare_stored(left, right)),
        }
    }

    #[inline]
    pub fn compare(&self, left: Symbol, right: Symbol) -> Ordering {
        if Symbol::are_small(left, right) {
            return (left.0 as i32).cmp(&(right.0 as i32));
        }
        self.compare_stored(left, right)
    }

    /// The number need not have a symbol.
    #[inline]
    pub fn compare_to_number(&self, term: Symbol, number: i128) -> Ordering {
        // All numbers compare alike with a term that is none.
        self.as_number(term)
            .map_or_else(|| self.compare(term, Symbol::ZERO), |own| i128::from(own).cmp(&number))
    }

    /// The first pair of different arguments decides, so a loop reaches any depth.
    fn compare_stored(&self, mut left: Symbol, mut right: Symbol) -> Ordering {
        while left != right {
            if let Some([a, b]) = Symbol::names_of_one_kind(left, right) {
                return self.text(a).cmp(self.text(b));
            }
            match (self.view(left), self.view(right)) {
                (View::Number(a), View::Number(b)) => return a.cmp(&b),
                (View::Function(a, a_arguments), View::Function(b, b_arguments)) => {
                    if a != b {
                        let key = |s: super::Signature| (s.arity > 0, s.negative, s.arity, self.text(s.name));
                        return key(a).cmp(&key(b));
                    }
                    let mut pairs = a_arguments.iter().zip(b_arguments.iter());
                    (left, right) = pairs.find(|(a, b)| a != b).expect("equal terms are one symbol");
                }
                (a, b) => return kind_rank(&a).cmp(&kind_rank(&b)),
            }
        }
        Ordering::Equal
    }
}
