//! The statements of a ground program, as they were read.

use crate::symbol::{Name, Signature, Symbol, Symbols, View};

/// Its atoms are numbered from one without gaps, whichever numbers the text gave them.
#[derive(Default)]
pub(crate) struct GroundProgram {
    pub atoms: usize,
    /// As in clingo, only a `#show` that is read before it can hide its atoms.
    pub shows_all: bool,
    pub outputs: Vec<Output>,
    pub theory_atoms: Vec<TheoryAtom>,
    pub statements: Vec<Statement>,
}

pub(crate) type Literals = Box<[i32]>;
pub(crate) type WeightedLiterals = Box<[[i32; 2]]>;

pub(crate) struct Output {
    pub term: Symbol,
    pub condition: Literals,
}

pub(crate) enum Statement {
    Rule {
        is_choice: bool,
        head: Literals,
        body: Body,
    },
    Minimize {
        priority: i32,
        literals: WeightedLiterals,
    },
    Project(Literals),
    External {
        atom: i32,
        value: usize,
    },
    Assume(Literals),
    Heuristic {
        modifier: i32,
        atom: i32,
        bias: i32,
        priority: i32,
        condition: Literals,
    },
    /// The vertices are terms that no other source has.
    Edge {
        vertices: [Symbol; 2],
        condition: Literals,
    },
}

pub(crate) enum Body {
    Conjunction(Literals),
    /// The bound and the weights are positive.
    Sum {
        bound: i32,
        literals: WeightedLiterals,
    },
}

pub(crate) struct TheoryAtom {
    /// Zero for a directive.
    pub atom: i32,
    pub name: Symbol,
    pub elements: Vec<TheoryElement>,
    pub guard: Option<(Name, Symbol)>,
}

#[derive(Clone)]
pub(crate) struct TheoryElement {
    pub terms: Vec<Symbol>,
    pub condition: Literals,
}

impl Output {
    /// The predicate and the arguments, unless the term is a number, a string or a tuple.
    pub fn as_atom(&self, symbols: &Symbols) -> Option<(Signature, Vec<Symbol>)> {
        match symbols.view(self.term) {
            View::Function(signature, arguments) if signature.name != Name::EMPTY => {
                Some((signature, arguments.iter().collect()))
            }
            _ => None,
        }
    }
}

impl GroundProgram {
    /// The predicate of each atom that has a name.
    pub fn predicates(&self, symbols: &Symbols) -> impl Iterator<Item = Signature> {
        self.outputs.iter().filter_map(|output| Some(output.as_atom(symbols)?.0))
    }
}
