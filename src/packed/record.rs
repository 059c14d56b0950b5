//! A record of a packed program, as a typed statement that borrows from it.

use super::{ExternalValue, HeuristicModifier, Tag, TheoryFunctor, WeightedLiteral};
use crate::symbol::{Name, Signature, Symbol};

/// The fields are those of the public [`Statement`](crate::Statement) of the same name.
#[derive(Clone, Copy)]
pub(crate) enum Record<'a> {
    Constraint(&'a [i32]),
    Rule(Rule<'a>),
    Minimize {
        priority: i32,
        literals: &'a [WeightedLiteral],
    },
    Project(&'a [i32]),
    /// A fact has no number to project on. A solver that gives it one needs to know.
    #[cfg_attr(not(feature = "solve"), allow(dead_code))]
    ProjectFact(AtomRow<'a>),
    External {
        atom: i32,
        value: ExternalValue,
    },
    Heuristic {
        atom: i32,
        modifier: HeuristicModifier,
        bias: i32,
        priority: i32,
        condition: &'a [i32],
    },
    Edge {
        from: i32,
        to: i32,
        condition: &'a [i32],
    },
    ShowTerm {
        term: Symbol,
        condition: &'a [i32],
    },
    ShowAtom(AtomRow<'a>),
    Name(AtomRow<'a>),
    TheoryDefinition(Name),
    TheoryNumber {
        id: i32,
        value: i32,
    },
    TheorySymbol {
        id: i32,
        text: Name,
    },
    TheoryCompound {
        id: i32,
        functor: TheoryFunctor,
        arguments: &'a [i32],
    },
    TheoryElement {
        id: i32,
        terms: &'a [i32],
        condition: &'a [i32],
    },
    TheoryAtom {
        atom: i32,
        name: i32,
        elements: &'a [i32],
        guard: Option<(i32, i32)>,
    },
}

/// A rule that has a head.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rule<'a> {
    Normal { head: i32, body: &'a [i32] },
    Choice { head: i32, body: &'a [i32] },
    Disjunction { heads: &'a [i32], body: &'a [i32] },
    Weight { head: i32, bound: i32, body: &'a [WeightedLiteral] },
}

impl<'a> Rule<'a> {
    #[inline]
    pub fn heads(&self) -> &[i32] {
        match self {
            Rule::Normal { head, .. } | Rule::Choice { head, .. } | Rule::Weight { head, .. } => {
                std::slice::from_ref(head)
            }
            Rule::Disjunction { heads, .. } => heads,
        }
    }

    /// Those of the body.
    #[inline]
    pub fn literals(self) -> impl Iterator<Item = i32> + use<'a> {
        let (words, stride) = match self {
            Rule::Normal { body, .. } | Rule::Choice { body, .. } | Rule::Disjunction { body, .. } => {
                (body, 1)
            }
            Rule::Weight { body, .. } => (body.as_flattened(), 2),
        };
        words.iter().step_by(stride).copied()
    }
}

/// An atom as written, with its number.
#[derive(Clone, Copy)]
pub(crate) struct AtomRow<'a>(&'a [i32]);

impl<'a> AtomRow<'a> {
    /// What must hold for it to be true: its number, or nothing for a fact.
    #[inline]
    pub fn condition(self) -> &'a [i32] {
        &self.0[..usize::from(self.0[0] != 0)]
    }

    #[inline]
    pub fn arguments(self) -> impl Iterator<Item = Symbol> + use<'a> {
        self.0[3..].iter().map(|&word| Symbol::from_bits(word as u32))
    }

    /// Its signature. The arguments go to `arguments`.
    #[inline]
    pub fn read(self, arguments: &mut Vec<Symbol>) -> Signature {
        arguments.clear();
        arguments.extend(self.arguments());
        Signature::new(Name::from_index(self.0[1] as u32), arguments.len(), self.0[2] == 1)
    }
}

/// A list that starts with its length, and what follows it.
#[inline]
fn split_list(words: &[i32]) -> (&[i32], &[i32]) {
    words[1..].split_at(words[0] as usize)
}

impl<'a> Record<'a> {
    /// `None` for a rule that was withdrawn.
    #[inline(always)]
    pub(super) fn read(tag: Tag, words: &'a [i32]) -> Option<Record<'a>> {
        let name = |position: usize| Name::from_index(words[position] as u32);
        Some(match tag {
            Tag::Void => return None,
            Tag::Constraint => Record::Constraint(words),
            Tag::Normal => Record::Rule(Rule::Normal { head: words[0], body: &words[1..] }),
            Tag::Choice => Record::Rule(Rule::Choice { head: words[0], body: &words[1..] }),
            Tag::Disjunction => {
                let (heads, body) = split_list(words);
                Record::Rule(Rule::Disjunction { heads, body })
            }
            Tag::Weight => {
                Record::Rule(Rule::Weight { head: words[0], bound: words[1], body: words[2..].as_chunks().0 })
            }
            Tag::Minimize => Record::Minimize { priority: words[0], literals: words[1..].as_chunks().0 },
            Tag::Project => Record::Project(words),
            Tag::ProjectFact => Record::ProjectFact(AtomRow(words)),
            Tag::External => {
                Record::External { atom: words[0], value: ExternalValue::ALL[words[1] as usize].0 }
            }
            Tag::Heuristic => Record::Heuristic {
                atom: words[0],
                modifier: HeuristicModifier::ALL[words[1] as usize].0,
                bias: words[2],
                priority: words[3],
                condition: &words[4..],
            },
            Tag::Edge => Record::Edge { from: words[0], to: words[1], condition: &words[2..] },
            Tag::ShowTerm => {
                Record::ShowTerm { term: Symbol::from_bits(words[0] as u32), condition: &words[1..] }
            }
            Tag::ShowAtom => Record::ShowAtom(AtomRow(words)),
            Tag::Name => Record::Name(AtomRow(words)),
            Tag::TheoryDefinition => Record::TheoryDefinition(name(0)),
            Tag::TheoryNumber => Record::TheoryNumber { id: words[0], value: words[1] },
            Tag::TheorySymbol => Record::TheorySymbol { id: words[0], text: name(1) },
            Tag::TheoryCompound => Record::TheoryCompound {
                id: words[0],
                functor: TheoryFunctor::from_code(words[1]),
                arguments: &words[2..],
            },
            Tag::TheoryElement => {
                let (terms, condition) = split_list(&words[1..]);
                Record::TheoryElement { id: words[0], terms, condition }
            }
            Tag::TheoryAtom => {
                let (elements, guard) = split_list(&words[2..]);
                let guard = guard.first_chunk().map(|&pair| pair.into());
                Record::TheoryAtom { atom: words[0], name: words[1], elements, guard }
            }
        })
    }
}
