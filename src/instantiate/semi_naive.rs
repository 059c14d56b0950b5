//! Semi-naive evaluation of a body whose tables grow, be it a rule's or the condition of an element.
//!
//! The first round joins all rows. Each later one has a variant for each recursive literal, which joins
//! the new rows of that literal with the old rows of those before it and all rows of those after it.
//! So each combination is met exactly once.

use std::ops::Range;

use super::growth::Magnitude;
use crate::ir::{Atom, Literal};
use crate::join::{Plan, Query, Recent};
use crate::store::Store;
use crate::symbol::Symbols;
use crate::tuning::or_tiny;

/// With more literals that have new rows, one join of all rows beats a plan and a join for each.
/// It repeats earlier matches, which is harmless.
const MAX_VARIANTS: usize = 64;
/// A variant is planned again after this many rounds, and whenever they have grown fourfold. By then an
/// index may pay that one round would not repay.
const FIRST_REPLANNING: u32 = or_tiny(16, 1);

/// What the rounds so far have read. All methods must be given the same body.
pub(super) struct SemiNaive {
    variants: Vec<Variant>,
    /// The rows that each literal may match. Empty before the first round.
    windows: Vec<Range<u32>>,
}

struct Variant {
    /// Of the recursive literal in the body.
    position: usize,
    seen_rows: u32,
    rounds: u32,
    planned: Option<Box<Planned>>,
}

struct Planned {
    plan: Plan,
    /// The size of the tables when the plan was made.
    magnitude: Magnitude,
    last_round: u32,
}

/// The joins that yield the matches since the round before.
pub(super) enum Round<'s> {
    /// One join within these windows.
    AllRows(&'s [Range<u32>]),
    NewRows(Variants<'s>),
}

/// The variants that are left of a round.
pub(super) struct Variants<'s> {
    body: &'s [Literal],
    rest: std::slice::IterMut<'s, Variant>,
    windows: &'s mut [Range<u32>],
    magnitude: Magnitude,
    /// The position of the variant before, whose window still holds its new rows.
    previous: Option<usize>,
}

/// The join that starts from one literal's new rows.
pub(super) struct VariantJoin<'s> {
    pub windows: &'s [Range<u32>],
    pub recent: Recent,
    planned: &'s mut Option<Box<Planned>>,
    magnitude: Magnitude,
}

impl SemiNaive {
    pub fn new(body: &[Literal]) -> SemiNaive {
        let positions = (0..body.len()).filter(|&position| body[position].is_recursive());
        let variants = positions.map(|position| Variant { position, seen_rows: 0, rounds: 0, planned: None });
        SemiNaive { variants: variants.collect(), windows: Vec::new() }
    }

    pub fn recursive_atoms<'b>(&self, body: &'b [Literal]) -> impl Iterator<Item = &'b Atom> {
        self.variants.iter().map(|variant| variant.atom(body))
    }

    /// Fixes the rows that the round reads, whatever it adds itself. `None` while a recursive table is empty.
    #[inline]
    pub fn next_round<'s>(&'s mut self, body: &'s [Literal], store: &Store) -> Option<Round<'s>> {
        let is_first = self.windows.is_empty();
        if is_first {
            self.recursive_atoms(body).all(|atom| store[atom.predicate].len() > 0).then_some(())?;
            self.windows.resize(body.len(), 0..u32::MAX);
        }
        for variant in &self.variants {
            self.windows[variant.position] = 0..store[variant.atom(body).predicate].len();
        }
        if is_first || self.has_too_many_variants(body, store) {
            self.variants
                .iter_mut()
                .for_each(|variant| variant.seen_rows = self.windows[variant.position].end);
            return Some(Round::AllRows(&self.windows));
        }
        let magnitude = Magnitude::of(self.recursive_atoms(body), store);
        let (rest, windows) = (self.variants.iter_mut(), &mut self.windows[..]);
        Some(Round::NewRows(Variants { body, rest, windows, magnitude, previous: None }))
    }

    #[inline]
    fn has_too_many_variants(&self, body: &[Literal], store: &Store) -> bool {
        let is_due =
            |variant: &&Variant| may_match(variant.atom(body), &variant.new_rows(&self.windows), store);
        self.variants.len() > MAX_VARIANTS && self.variants.iter().filter(is_due).count() > MAX_VARIANTS
    }
}

impl Variant {
    #[inline]
    fn atom<'b>(&self, body: &'b [Literal]) -> &'b Atom {
        &body[self.position].as_atom().expect("recursive literals are atoms").atom
    }

    #[inline]
    fn new_rows(&self, windows: &[Range<u32>]) -> Range<u32> {
        self.seen_rows..windows[self.position].end
    }
}

impl Variants<'_> {
    /// The next variant whose literal has new rows.
    #[inline]
    pub fn next_join(&mut self, store: &Store) -> Option<VariantJoin<'_>> {
        loop {
            let variant = self.rest.next()?;
            let (position, new_rows) = (variant.position, variant.new_rows(self.windows));
            if let Some(previous) = self.previous.replace(position) {
                self.windows[previous] = 0..self.windows[previous].start;
            }
            (variant.seen_rows, self.windows[position]) = (new_rows.end, new_rows.clone());
            if may_match(variant.atom(self.body), &new_rows, store) {
                variant.rounds += 1;
                let recent = Recent { position, rows: new_rows.len() as u32, round: variant.rounds };
                let (planned, magnitude) = (&mut variant.planned, self.magnitude);
                return Some(VariantJoin { windows: self.windows, recent, planned, magnitude });
            }
        }
    }
}

impl<'s> VariantJoin<'s> {
    /// A plan that is ready to run. That of an earlier round serves while the tables are much the same.
    #[inline]
    pub fn plan<'q>(
        self,
        query: impl FnOnce() -> Query<'q>,
        store: &mut Store,
        symbols: &Symbols,
    ) -> &'s Plan {
        let VariantJoin { recent, planned, magnitude, .. } = self;
        planned.take_if(|old| {
            old.magnitude != magnitude || old.last_round < recent.round || !old.plan.is_valid(store)
        });
        let Planned { plan, .. } = &**planned.get_or_insert_with(|| {
            let plan = Plan::new(&Query { recent: Some(recent), ..query() }, store, symbols);
            let last_round = recent.round.saturating_mul(4).max(FIRST_REPLANNING);
            Box::new(Planned { plan, magnitude, last_round })
        });
        plan.refresh(store, symbols);
        plan
    }
}

/// False if a quick look shows that none of the rows matches.
#[inline]
pub(super) fn may_match(atom: &Atom, rows: &Range<u32>, store: &Store) -> bool {
    let table = &store[atom.predicate];
    rows.start < rows.end.min(table.len())
        && atom.as_ground().is_none_or(|tuple| table.find(&tuple).is_some_and(|row| rows.contains(&row)))
}
