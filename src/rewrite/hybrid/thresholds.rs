//! Every margin of the default strategy, with its reason. Costs are in ground rules.

use crate::tuning::or_tiny;

/// Below this many join steps, as the planner guesses them, a rule is not even sampled. Sampling
/// takes about a tenth of a millisecond, which must not add up over 100,000 small rules.
pub const WORTH_SAMPLING: f64 = or_tiny(30_000.0, 0.0);

/// Cheaper rules are left alone. They take a few milliseconds to write, the solver does not notice
/// them, and an encoding that was tuned by hand keeps its shape.
pub const WORTH_REWRITING: f64 = or_tiny(50_000.0, 3.0);

/// A rewrite adds helper atoms, which change the search in ways that no estimate shows. So it must
/// divide the cost by this much.
pub const REWRITE_GAIN: f64 = or_tiny(3.0, 0.6);

/// From this cost on, size alone decides whether the solver gets to search at all. A small gain is
/// then enough, and often opens the way to the next.
pub const HUGE: f64 = or_tiny(3_000_000.0, 6.0);
pub const HUGE_REWRITE_GAIN: f64 = or_tiny(1.4, 0.7);

/// Decoupling hands the join to the solver, which then propagates far less. It is the last resort:
/// for rules so large that clasp needs about 20 seconds just to read them, and only if it divides
/// the size by enough. A decoupled rule costs clasp some 12 µs, an instance of a constraint 3, and
/// one with a head 7.
pub const DECOUPLING_A_CONSTRAINT: Margin = Margin { size: or_tiny(5e6, 0.0), gain: or_tiny(4.0, 0.0) };
pub const DECOUPLING_A_RULE: Margin = Margin { size: or_tiny(3e6, 0.0), gain: or_tiny(2.0, 0.0) };

/// If no other rule forces the atoms true, the solver satisfies a decoupled rule by leaving most of them
/// false, with next to no search. Then decoupling wins as soon as reading the instances takes a second.
pub const DECOUPLING_UNFORCED: f64 = or_tiny(3e5, 0.0);

/// A lazy rule propagates as its instances would, but the solver's heuristic does not see them. So it is
/// taken once they would cost about half a second, and if its tables are much smaller.
pub const LAZY_CONSTRAINT: Margin = Margin { size: or_tiny(5e5, 0.0), gain: or_tiny(6.0, 0.0) };
pub const LAZY_RULE: Margin = Margin { size: or_tiny(5e5, 0.0), gain: or_tiny(4.0, 0.0) };

pub struct Margin {
    pub size: f64,
    pub gain: f64,
}

/// Before the tables of a long body are read, its join is tried for one step in this many rows. Fewer
/// rows than the second number are read in under a millisecond, and get no trial.
pub const ROWS_PER_TRIAL_STEP: u64 = or_tiny(2, 8);
pub const WORTH_A_TRIAL: u64 = or_tiny(10_000, 16);

/// Decomposing a long body in one go adds many helper predicates, so it must gain more than one step.
pub const WHOLE_DECOMPOSITION_GAIN: f64 = or_tiny(10.0, 0.3);

/// Counting along a tree may take this many steps however small the join looks: under a millisecond.
pub const FREE_COUNTING_WORK: f64 = 50_000.0;
/// The literals outside the tree are tried on this many of its matches.
pub const TREE_DRAWS: u32 = 200;

/// A join that has cost this many times its estimate stops, and its rule is decided again. Samples are
/// seldom off by as much unless they missed something.
pub const OVERRUN: f64 = or_tiny(4.0, 1.1);
/// Such a join is taken to be at least this many times as large as what it has done.
pub const REST_OF_AN_OVERRUN: f64 = 2.0;

/// Bags with this many combinations of values are quick to join, as their tables fill few of them.
pub const SMALL_BAGS: f64 = 20_000_000.0;

/// Writing a ground rule takes as long as about this many steps of a join.
pub const STEPS_PER_RULE: f64 = 8.0;

/// A match that only makes a fact is never written or solved, but still costs a table lookup.
pub const COST_OF_A_FACT: f64 = 0.4;

/// A chain has two rules for each value, besides those for the values themselves.
pub const CHAIN_RULES_PER_VALUE: f64 = or_tiny(3.0, 0.8);

/// Counts and chains join the rest of the body twice: to list the demand, and to write the rule.
pub const DEMAND_FACTOR: f64 = or_tiny(1.5, 0.8);

/// At most this many ways to split a rule are sampled, the narrowest first.
pub const MAX_CANDIDATES: usize = 8;

/// A sample has this many matches, unless this many walks do not find them.
pub const SAMPLE: (u32, u32) = (96, 4_000);
/// Its estimate may be off by this factor.
pub const SAMPLING_ERROR: f64 = 2.0;

/// A wrong choice about decoupling costs minutes, so it rests on a sample that is off by a few percent.
pub const LARGE_SAMPLE: (u32, u32) = or_tiny((4_000, 100_000), SAMPLE);

/// The extensions of a sampled match are counted up to this many steps, and sampled beyond.
pub const MAX_COUNTING_WORK: u64 = or_tiny(256, 4);

/// clasp searches far better if a decoupled literal lists its absent tuples one by one. That is too
/// large if fewer than this share of the tuples are there. Past this many values for a variable it
/// is too slow: clasp's preprocessing of those rules takes cubic time.
pub const SPARSE_TABLE: f64 = or_tiny(0.15, 0.5);
pub const MAX_LISTED_DOMAIN: f64 = or_tiny(500.0, 4.0);

/// One rule costs the solver about as much as this many literals in the body of a long one.
pub const LITERALS_PER_RULE: usize = 16;

/// From this many tuples on, a row of a decoupled literal gets a shortcut for when all are false.
pub const WORTH_SUMMARY: usize = or_tiny(8, 2);
