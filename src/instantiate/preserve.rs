//! Keeps facts in the ground program, for tools that read it and would miss them.
//!
//! ```text
//! a.  b :- a.  { c } :- b.
//! ```
//!
//! is written as it stands, and not as `{ c }.` The tables still know `a` and `b` for facts. Each
//! has a number besides, which the first rule that derives it makes true.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::store::Lit;
use crate::symbol::{Signature, Symbol};

/// Where the ground program keeps the facts that it would otherwise simplify away, as gringo's
/// `--preserve-facts` says. With any but the default, each fact gets a number and a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[non_exhaustive]
pub enum PreserveFacts {
    /// Nowhere.
    #[default]
    None,
    /// In the bodies of rules. `--keep-facts` means this.
    Body,
    /// In the conditions of shown atoms, as `clasp --pre=smodels` needs.
    Symtab,
    /// In both.
    All,
}

impl PreserveFacts {
    /// Every setting.
    pub const ALL: &[PreserveFacts] = &[Self::None, Self::Body, Self::Symtab, Self::All];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            PreserveFacts::None => "none",
            PreserveFacts::Body => "body",
            PreserveFacts::Symtab => "symtab",
            PreserveFacts::All => "all",
        }
    }

    /// The setting that has this name on the command line.
    pub fn from_name(name: &str) -> Option<PreserveFacts> {
        PreserveFacts::ALL.iter().copied().find(|setting| setting.name() == name)
    }

    pub(crate) fn in_bodies(self) -> bool {
        matches!(self, PreserveFacts::Body | PreserveFacts::All)
    }

    pub(crate) fn in_outputs(self) -> bool {
        matches!(self, PreserveFacts::Symtab | PreserveFacts::All)
    }
}

/// The numbers of the user's facts, unless they are preserved nowhere.
pub(super) struct KeptFacts {
    pub places: PreserveFacts,
    numbers: HashMap<(Signature, SmallVec<[Symbol; 4]>), Lit>,
}

impl KeptFacts {
    pub fn new(places: PreserveFacts) -> KeptFacts {
        KeptFacts { places, numbers: HashMap::new() }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.places != PreserveFacts::None
    }

    pub fn insert(&mut self, signature: Signature, tuple: &[Symbol], atom: Lit) {
        self.numbers.insert((signature, tuple.into()), atom);
    }

    /// `None` for a fact that the caller has declared.
    pub fn number(&self, signature: Signature, tuple: &[Symbol]) -> Option<Lit> {
        self.numbers.get(&(signature, SmallVec::from_slice(tuple))).copied()
    }
}
