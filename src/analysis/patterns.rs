//! The shape of an atom, and an index from ground atoms to the shapes that they have.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::ir::{Term, Var};
use crate::symbol::{Signature, Symbol, Symbols, View};

/// A term in prefix order, without the names of its variables and the details of its arithmetic.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Piece {
    Any,
    /// The variable that first stood at this position of the pattern.
    Repeated(u32),
    /// The result of arithmetic.
    Integer,
    Value(Symbol),
    Function(Signature),
}

impl Piece {
    /// How many of the terms after it are its arguments.
    pub(super) fn arity(self) -> u32 {
        if let Piece::Function(signature) = self { signature.arity } else { 0 }
    }

    /// Without what only unification can use.
    pub(super) fn loosened(self) -> Piece {
        if matches!(self, Piece::Repeated(_) | Piece::Integer) { Piece::Any } else { self }
    }
}

pub(crate) type Pattern = SmallVec<[Piece; 4]>;

pub(crate) fn pattern(terms: &[Term]) -> Pattern {
    fn add(terms: &[Term], pattern: &mut Pattern, first_positions: &mut HashMap<Var, u32>) {
        for term in terms {
            let position = pattern.len() as u32;
            pattern.push(match term {
                Term::Value(value) => Piece::Value(*value),
                Term::Function(signature, _) => Piece::Function(*signature),
                Term::Variable(variable) => match *first_positions.entry(*variable).or_insert(position) {
                    first if first < position => Piece::Repeated(first),
                    _ => Piece::Any,
                },
                // A minus also negates a function.
                Term::Unary(..) => Piece::Any,
                Term::Binary(..) => Piece::Integer,
            });
            if let Term::Function(_, arguments) = term {
                add(arguments, pattern, first_positions);
            }
        }
    }
    let mut pattern = Pattern::new();
    add(terms, &mut pattern, &mut HashMap::new());
    pattern
}

/// A trie of the patterns of one predicate.
#[derive(Default)]
pub(crate) struct PatternIndex {
    /// From a node and a piece to the next node. The root is node 0.
    edges: HashMap<(usize, Piece), usize>,
    /// For each node, the patterns that have nothing but variables after it.
    ends: Vec<Vec<usize>>,
}

/// A node of the trie, and the terms that are left to read from there, the next one last.
type Branch = (usize, SmallVec<[Symbol; 8]>);

impl PatternIndex {
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn add(&mut self, pattern: &[Piece], id: usize) {
        let telling =
            pattern.iter().rposition(|piece| piece.loosened() != Piece::Any).map_or(0, |last| last + 1);
        let mut node = 0;
        for piece in pattern[..telling].iter().map(|piece| piece.loosened()) {
            let unused = self.edges.len() + 1;
            node = *self.edges.entry((node, piece)).or_insert(unused);
        }
        self.ends.resize_with(self.edges.len() + 1, Vec::new);
        self.ends[node].push(id);
    }

    /// Visits the patterns that the row matches piece by piece.
    pub fn each_match(&self, row: &[Symbol], symbols: &Symbols, visit: &mut impl FnMut(usize)) {
        let mut pending: SmallVec<[Branch; 4]> = SmallVec::new();
        pending.push((0, row.iter().rev().copied().collect()));
        while let Some((node, mut terms)) = pending.pop() {
            self.ends.get(node).into_iter().flatten().for_each(|&id| visit(id));
            let Some(term) = terms.pop() else { continue };
            if let View::Function(signature, arguments) = symbols.view(term)
                && let Some(&next) = self.edges.get(&(node, Piece::Function(signature)))
            {
                pending.push((next, terms.iter().copied().chain(arguments.iter().rev()).collect()));
            }
            for piece in [Piece::Value(term), Piece::Any] {
                pending.extend(self.edges.get(&(node, piece)).map(|&next| (next, terms.clone())));
            }
        }
    }
}
