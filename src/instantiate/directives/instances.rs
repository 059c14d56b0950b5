//! The instances of directives, as the rules have yielded them.

use std::cmp::Reverse;

use hashbrown::HashMap;

use crate::instantiate::elements::Elements;
use crate::instantiate::supervisor::Supervisor;
use crate::ir::{Clause, Directive, Origin, Precedence, PredicateId};
use crate::output::Batch;
use crate::packed::Record;
use crate::store::Lit;
use crate::symbol::Symbol;

#[derive(Default)]
pub(in crate::instantiate) struct Instances {
    externals: Vec<Collected>,
    others: Vec<Collected>,
}

pub(super) struct Collected {
    directive: Directive,
    pub origin: Origin,
    /// Each record is this many terms and then a body.
    terms: usize,
    batch: Batch,
}

impl Collected {
    /// The predicate and the precedence of an `#external`.
    pub fn external(&self) -> (PredicateId, Precedence) {
        let Directive::External(predicate, precedence) = self.directive else {
            unreachable!("externals have a list of their own")
        };
        (predicate, precedence)
    }

    /// The terms and the body of each instance.
    pub fn instances(&self) -> impl Iterator<Item = (&[i32], &[Lit])> {
        self.batch.records().filter_map(|record| match record {
            Record::Constraint(words) => Some(words.split_at(self.terms)),
            _ => None,
        })
    }
}

impl Instances {
    /// Each record of the batch is this many terms and then a body.
    pub fn add(
        &mut self,
        directive: Directive,
        terms: usize,
        origin: Origin,
        batch: Batch,
        supervisor: &mut Supervisor<'_>,
    ) {
        supervisor.buffered_bytes += batch.len() * size_of::<Lit>();
        let list =
            if let Directive::External(..) = directive { &mut self.externals } else { &mut self.others };
        list.push(Collected { directive, origin, terms, batch });
    }

    /// Those of `#external`, with the one that counts last.
    pub(super) fn take_externals(&mut self) -> Vec<Collected> {
        self.externals.sort_by_key(|collected| (collected.external().1.rank, collected.origin.0));
        std::mem::take(&mut self.externals)
    }

    /// Those of each other directive, in the order in which they are to be written.
    pub(super) fn into_groups(self) -> Vec<Group> {
        let (mut groups, mut positions) = (Vec::new(), HashMap::new());
        for collected in self.others {
            let Collected { directive, origin, .. } = collected;
            let statement = first_counts(directive).then_some(origin);
            let position = *positions.entry((directive, statement)).or_insert_with(|| {
                groups.push(Group { directive, statement, elements: Elements::default() });
                groups.len() - 1
            });
            let elements = &mut groups[position].elements;
            for (terms, body) in collected.instances() {
                elements.add(origin.0 as usize, Clause::Condition, symbols(terms), body.iter().copied());
            }
        }
        groups.sort_by_key(|group| group.statement.map(|origin| Reverse(origin.0)));
        groups
    }
}

/// Instances among which equal tuples count once.
pub(super) struct Group {
    pub directive: Directive,
    /// `None` for those of all statements.
    statement: Option<Origin>,
    pub elements: Elements,
}

/// Of statements that contradict each other, the solver follows the last that it reads, and gringo
/// writes them backwards. So these are kept apart by statement, and the first is written last.
fn first_counts(directive: Directive) -> bool {
    matches!(directive, Directive::Heuristic(_))
}

pub(super) fn symbols(words: &[i32]) -> impl Iterator<Item = Symbol> {
    words.iter().map(|&word| Symbol::from_bits(word as u32))
}
