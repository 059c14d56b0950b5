//! What a rule costs with its values and without them. Prices are in literals of the ground program.

use hashbrown::HashMap;

use super::draft::{Draft, Obstacle};
use super::groups::{self, Size};
use super::guards::Case;
use super::parts::{Algebra, Part, Weighted};
use crate::ir::{Literal, PredicateId};
use crate::rewrite::{Method, Workbench};
use crate::symbol::Relation;
use crate::tuning::or_tiny;

/// A short rule costs about as much as this many literals in a weight rule.
const RULE: f64 = 4.0;
/// The price as written must be this many times that of the rewrite. Guards propagate at least as well as
/// values do, so a tie goes to them.
const GAIN: f64 = or_tiny(1.0, 0.1);
/// A sample has this many matches, unless this many walks do not find them.
pub(super) const SAMPLE: (u32, u32) = (48, 1_000);
/// Finding the sums that a group can have may take this many steps, and some for each literal written.
const FREE_CHECKING: f64 = or_tiny(1e6, 30.0);
const CHECKING_PER_LITERAL: f64 = or_tiny(8.0, 0.0);

pub(super) struct Price {
    /// For each value of the draft, what listing it would add.
    listing: Vec<f64>,
    /// The rule's own instances, once the values are listed.
    reading: f64,
    rewritten: f64,
    /// The steps that it takes to tell whether some sum lies between two bounds.
    checking: f64,
}

/// What rewritten rules have spent so far to avoid listing each aggregate. Many readers that each gain
/// a little would together lose, so once this reaches the price of the list, the list counts as free.
#[derive(Default)]
pub(super) struct Savings(HashMap<PredicateId, f64>);

impl Savings {
    pub fn book(&mut self, price: &Price, draft: &Draft<'_>) {
        let share = (price.rewritten - price.reading).max(0.0) / draft.values.len() as f64;
        draft.values.iter().for_each(|value| *self.0.entry(value.result()).or_default() += share);
    }
}

impl Price {
    pub fn new(
        algebra: Algebra<'_>,
        cases: &[Case<'_>],
        weight: Option<&Weighted<'_>>,
        savings: &Savings,
        is_postponed: &dyn Fn(PredicateId) -> bool,
        bench: &mut Workbench<'_>,
    ) -> Price {
        let Algebra { draft, sizes, .. } = algebra;
        let instances = groups::instances(draft, bench).max(1.0);
        let listing = draft.values.iter().zip(sizes).enumerate().map(|(position, (value, size))| {
            let is_repeated = draft.values[..position].iter().any(|other| other.result() == value.result());
            let spent = savings.0.get(&value.result()).unwrap_or(&0.0);
            let is_due = is_postponed(value.result()) && !is_repeated;
            if is_due { (of_elements(size) + size.values * per_value(size) - spent).max(0.0) } else { 0.0 }
        });
        let reading = RULE * instances * matching_values(draft, sizes);
        let mut price = Price { listing: listing.collect(), reading, rewritten: 0.0, checking: 0.0 };

        let per_instance = RULE + weight.map_or(0.0, |weight| elements_per_instance(&weight.parts));
        for case in cases {
            price.rewritten += instances * per_instance;
            case.aggregates.iter().for_each(|guarded| price.add_aggregate(&guarded.parts, instances));
        }
        price
    }

    fn add_aggregate(&mut self, parts: &[Part<'_>], instances: f64) {
        let groups = match parts {
            // Instances with the same group and bound share a weight rule.
            [Part { size, factor, .. }] if factor.as_value().is_some() => {
                self.rewritten += of_elements(size) + instances.min(size.values) * per_value(size);
                size.groups
            }
            _ => {
                self.rewritten += instances * (RULE + elements_per_instance(parts));
                instances
            }
        };
        let sums: f64 = parts.iter().map(|part| part.size.values / part.size.groups).product();
        let words = parts.iter().map(|part| part.heaviest).sum::<f64>() / f64::from(u64::BITS);
        self.checking += groups * elements_per_instance(parts) * sums.min(1.0 + words);
    }

    fn as_written(&self) -> f64 {
        self.listing.iter().sum::<f64>() + self.reading
    }

    pub fn favours_rewriting(&self) -> bool {
        self.rewritten * GAIN <= self.as_written()
    }

    pub fn affords_checking_values(&self) -> bool {
        self.checking <= FREE_CHECKING + CHECKING_PER_LITERAL * self.rewritten
    }

    /// With this value listed, doing without the others may still pay.
    pub fn cheapest_to_keep(&self, draft: &Draft<'_>) -> Obstacle {
        let cheapest = draft.values.iter().zip(&self.listing).min_by(|a, b| a.1.total_cmp(b.1));
        cheapest.expect("a draft has a value").0.obstacle()
    }

    /// In ground rules.
    pub fn estimates(&self, method: Method) -> Vec<(Method, f64)> {
        vec![(Method::Standard, self.as_written() / RULE), (method, self.rewritten / RULE)]
    }
}

/// The price of the rule for one value, or one bound.
fn per_value(size: &Size) -> f64 {
    RULE + size.listed_literals / size.values
}

fn of_elements(size: &Size) -> f64 {
    size.matches + RULE * size.definitions
}

fn elements_per_instance(parts: &[Part<'_>]) -> f64 {
    parts.iter().map(|part| of_elements(&part.size) / part.size.groups).sum()
}

/// About how many combinations of values pass the comparisons of one instance.
fn matching_values(draft: &Draft<'_>, sizes: &[Size]) -> f64 {
    let per_group = || sizes.iter().map(|size| size.values / size.groups);
    // The values of two groups may lie anywhere up to their weights, and then seldom coincide.
    let span = sizes.iter().map(|size| size.weight as f64).chain(per_group()).fold(1.0, f64::max);
    let share = |comparison: &Literal| match comparison {
        // The join may start from the value and look up the rest, and then never sees most instances.
        Literal::Compare(Relation::Equal, sides) if sides.iter().any(|side| !draft.has_values([side])) => 0.0,
        Literal::Compare(Relation::Equal, _) => 1.0 / span,
        Literal::Compare(Relation::NotEqual, _) => 1.0,
        _ => 0.5,
    };
    draft.comparisons.iter().map(share).chain(per_group()).product()
}
