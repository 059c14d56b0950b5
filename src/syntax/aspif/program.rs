//! A source in aspif, as it was read.

use crate::packed::GroundProgram;
use crate::symbol::{Name, Signature, Symbol, Symbols, View};

/// Its atoms are numbered from one without gaps, whichever numbers the text gave them.
#[derive(Default)]
pub(crate) struct AspifProgram {
    pub atoms: usize,
    /// As in clingo, only a `#show` that is read before it can hide its atoms.
    pub shows_all: bool,
    pub outputs: Vec<Output>,
    pub theory_atoms: Vec<TheoryAtom>,
    /// The rules, and the directives that hold no term.
    pub statements: GroundProgram,
    pub assumptions: Vec<Literals>,
    /// By the numbers in its edges. They are terms that no other source has.
    pub vertices: Vec<Symbol>,
}

pub(crate) type Literals = Box<[i32]>;
pub(crate) type WeightedLiterals = Box<[[i32; 2]]>;

pub(crate) struct Output {
    pub term: Symbol,
    pub condition: Literals,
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

impl AspifProgram {
    /// The predicate of each atom that has a name.
    pub fn predicates(&self, symbols: &Symbols) -> impl Iterator<Item = Signature> {
        self.outputs.iter().filter_map(|output| Some(output.as_atom(symbols)?.0))
    }
}
