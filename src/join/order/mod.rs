//! Chooses the order of the goals from the live statistics.
//!
//! Whatever has at most one solution runs as soon as it can. Among the rest, the goal with the
//! least estimated fan-out goes next. Where the result looks costly, other first goals are tried.

mod intervals;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::access::Access;
use super::goals::{AtomGoal, Goal, Goals, Kind, Mode};
use super::{Query, Register};
use crate::ir::Sign;
use crate::store::Store;
use crate::symbol::{BinaryOp, Relation, Symbols};
use crate::tuning::or_tiny;

/// Below this many steps, looking for a better order costs more than it can save.
const WORTH_A_SEARCH: f64 = or_tiny(20_000.0, 0.0);
const MAX_FIRST_GOALS: usize = 12;
/// Building an index, in steps per row.
const INDEX_COST: f64 = 3.0;
/// An atom with fewer rows for its keys goes before a function of the user's, which it may spare an instance.
const ROWS_BEFORE_A_CALL: f64 = 16.0;
const UNKNOWN_DOMAIN_SIZE: f64 = 16.0;

pub(super) struct Order {
    pub turns: Vec<Turn>,
    pub work: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub goal: usize,
    /// How often the goal is expected to be reached, and how many solutions it has each time.
    pub visits: f64,
    pub fanout: f64,
}

/// About how many steps the query takes, from statistics alone.
pub(crate) fn estimated_work(query: &Query<'_>, store: &mut Store, symbols: &Symbols) -> f64 {
    let goals = Goals::new(query, query.body.len());
    Search::new(&goals, query, store, symbols).finish(0).0.work
}

pub(super) fn choose(goals: &Goals, query: &Query<'_>, store: &mut Store, symbols: &Symbols) -> Order {
    let (mut best, alternatives) = Search::new(goals, query, store, symbols).finish(0);
    for rank in 1..alternatives.min(MAX_FIRST_GOALS) {
        if best.work < WORTH_A_SEARCH {
            break;
        }
        let (order, _) = Search::new(goals, query, store, symbols).finish(rank);
        // Estimates are rough, so a near tie stays with the greedy choice.
        if order.work < 0.9 * best.work {
            best = order;
        }
    }
    best
}

/// The goals that could go next, each after its number of solutions.
type Options = SmallVec<[(f64, usize); 8]>;

fn nth_best(mut options: Options, rank: usize) -> Option<usize> {
    if options.is_empty() {
        return None;
    }
    let (_, &mut (_, goal), _) =
        options.select_nth_unstable_by(rank, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    Some(goal)
}

/// What is known about the values of a bound register.
#[derive(Clone, Copy)]
struct Domain {
    size: f64,
    source: Option<Source>,
}

/// The goal that enumerates the values of a register, and how many rows it has in all.
#[derive(Clone, Copy)]
struct Source {
    goal: usize,
    rows: f64,
}

struct Search<'a> {
    goals: &'a Goals,
    query: &'a Query<'a>,
    store: &'a mut Store,
    symbols: &'a Symbols,
    bound: Vec<bool>,
    domains: Vec<Domain>,
    is_placed: Vec<bool>,
    fanouts: Vec<Option<f64>>,
    ready: BinaryHeap<Reverse<(u8, usize)>>,
    matches: f64,
    order: Order,
}

impl<'a> Search<'a> {
    fn new(goals: &'a Goals, query: &'a Query<'a>, store: &'a mut Store, symbols: &'a Symbols) -> Search<'a> {
        let runs = f64::from(query.runs.max(1));
        let given = Domain { size: runs, source: Some(Source { goal: usize::MAX, rows: runs }) };
        let domain = |info: &super::goals::RegisterInfo| {
            if info.is_given { given } else { Domain { size: 1.0, source: None } }
        };
        Search {
            goals,
            query,
            store,
            symbols,
            bound: goals.initially_bound(),
            domains: goals.registers.iter().map(domain).collect(),
            is_placed: vec![false; goals.body_len],
            fanouts: vec![None; goals.body_len],
            ready: BinaryHeap::new(),
            matches: runs,
            order: Order { turns: Vec::with_capacity(goals.goals.len()), work: 0.0 },
        }
    }

    /// Takes the `rank`th best goal at the first free choice. Also returns how many there were.
    fn finish(mut self, rank: usize) -> (Order, usize) {
        (0..self.goals.body_len).for_each(|goal| self.reconsider(goal));
        self.place_ready();
        if let Some(recent) =
            (0..self.goals.body_len).find(|&goal| !self.is_placed[goal] && self.recent_rows(goal).is_some())
        {
            self.place(recent);
            self.place_ready();
        }
        let first_options = self.options();
        let alternatives = first_options.len();
        let mut next = nth_best(first_options, rank);
        while let Some(goal) = next {
            self.place(goal);
            self.place_ready();
            next = nth_best(self.options(), 0);
        }
        debug_assert!(self.is_placed.iter().all(|&placed| placed), "the body is safe");
        (self.order, alternatives)
    }

    fn options(&mut self) -> Options {
        let mut options = Options::new();
        for goal in 0..self.goals.body_len {
            if !self.is_placed[goal]
                && (self.fanouts[goal].is_some() || self.mode(goal).is_some())
                && !self.is_left_to_an_atom(self.goal(goal))
            {
                let is_call = matches!(self.goal(goal).kind, Kind::Call(..));
                options.push((if is_call { ROWS_BEFORE_A_CALL } else { self.solutions(goal) }, goal));
            }
        }
        options
    }

    fn goal(&self, goal: usize) -> &'a Goal {
        &self.goals.goals[goal]
    }

    fn mode(&self, goal: usize) -> Option<Mode> {
        self.goals.mode(self.goal(goal), &self.bound)
    }

    fn recent_rows(&self, goal: usize) -> Option<f64> {
        let (Kind::Atom(atom), Some(recent)) = (self.goal(goal).kind, self.query.recent) else {
            return None;
        };
        (atom.position == recent.position).then_some(recent.rows.into())
    }

    /// Cheap filters come first, and operations that could overflow last.
    fn reconsider(&mut self, goal: usize) {
        self.fanouts[goal] = None;
        if !self.is_placed[goal] && self.mode(goal).is_some_and(|mode| mode != Mode::Enumerate) {
            let urgency = match self.goal(goal).kind {
                Kind::Compare(_) | Kind::Range(_) => 0,
                Kind::Compound { .. } if self.bound[self.goal(goal).registers[0] as usize] => 0,
                Kind::Binary(BinaryOp::Add | BinaryOp::Subtract, _) | Kind::Unary(..) => 1,
                Kind::Atom(atom) if atom.sign == Sign::Positive => 2,
                Kind::Atom(_) => 3,
                Kind::Compound { .. } | Kind::Binary(..) | Kind::Call(..) => 4,
            };
            self.ready.push(Reverse((urgency, goal)));
        }
    }

    fn place_ready(&mut self) {
        while let Some(Reverse((_, goal))) = self.ready.pop() {
            if !self.is_placed[goal] {
                self.place(goal);
            }
        }
    }

    fn place(&mut self, index: usize) {
        let (goal, fanout, visits) = (self.goal(index), self.fanout(index), self.matches);
        self.order.turns.push(Turn { goal: index, visits, fanout });
        let solutions = self.solutions(index);
        self.is_placed[index] = true;
        // The floor keeps later choices meaningful after a filter that looks hopeless.
        self.matches = (visits * solutions).clamp(1e-3, 1e100);
        self.order.work +=
            if self.mode(index) == Some(Mode::Enumerate) { visits + self.matches } else { visits / 2.0 };

        let unbound: SmallVec<[Register; 4]> =
            goal.registers.iter().copied().filter(|&r| !self.bound[r as usize]).collect();
        match goal.kind {
            _ if unbound.is_empty() => {}
            Kind::Atom(atom) => self.learn_from_atom(index, atom),
            Kind::Range(_) => {
                self.domains[unbound[0] as usize] =
                    Domain { size: fanout, source: Some(Source { goal: index, rows: fanout }) }
            }
            _ => self.derive_domains(goal, &unbound),
        }
        unbound.iter().for_each(|&register| self.bound[register as usize] = true);
        unbound.iter().for_each(|&register| self.notify_users(register));
    }

    fn notify_users(&mut self, register: Register) {
        for &user in &self.goals.info(register).users {
            self.reconsider(user as usize);
            // A part of a term can be an index key for an atom that holds the whole.
            if let Goal { kind: Kind::Compound { .. }, registers } = self.goal(user as usize)
                && !self.bound[registers[0] as usize]
            {
                self.goals
                    .info(registers[0])
                    .users
                    .iter()
                    .for_each(|&atom| self.fanouts[atom as usize] = None);
            }
        }
    }

    fn learn_from_atom(&mut self, index: usize, atom: AtomGoal) {
        if self.order.turns.len() == self.goals.body_len {
            return;
        }
        let access = Access::new(self.goals, self.goal(index), &self.bound);
        let table = &mut self.store[atom.predicate];
        let is_repeated = self.order.turns[self.order.turns.len() - 1].visits > 1.0;
        if is_repeated && !access.keys.is_empty() && !table.has_index(&access.selector()) {
            self.order.work += INDEX_COST * f64::from(table.len()) / self.query.rounds();
        }
        for (path, register) in
            access.free.iter().filter(|(_, register)| self.goals.info(*register).users.len() > 1)
        {
            let spread = access.spread([path], table, self.symbols);
            self.domains[*register as usize] =
                Domain { size: spread.distinct(), source: Some(Source { goal: index, rows: spread.rows }) };
        }
    }

    fn derive_domains(&mut self, goal: &Goal, unbound: &[Register]) {
        let inputs =
            goal.registers.iter().filter(|&&r| self.bound[r as usize]).map(|&r| self.domains[r as usize]);
        let widest = inputs.max_by(|a, b| a.size.total_cmp(&b.size));
        for &register in unbound {
            let domain = &mut self.domains[register as usize];
            // An atom has already told the domains of the parts of its arguments.
            if domain.source.is_none() {
                *domain = widest.unwrap_or(Domain { size: UNKNOWN_DOMAIN_SIZE, source: None });
            }
        }
    }

    /// The fan-out, less the rows that a range scan skips.
    fn solutions(&mut self, index: usize) -> f64 {
        let share =
            if self.goals.has_intervals { self.share_within_intervals(self.goal(index)) } else { 1.0 };
        self.fanout(index) * share
    }

    fn fanout(&mut self, index: usize) -> f64 {
        if let Some(known) = self.fanouts[index] {
            return known;
        }
        let goal = self.goal(index);
        let fanout = match (goal.kind, self.mode(index).expect("the goal can run")) {
            (Kind::Atom(atom), Mode::Test) if atom.is_implied => 1.0,
            (Kind::Atom(atom), _) if atom.sign == Sign::Positive => self.atom_fanout(index, atom),
            (Kind::Atom(atom), _) if !atom.open && self.store[atom.predicate].has_only_facts() => 0.7,
            (Kind::Atom(_) | Kind::Compare(Relation::NotEqual) | Kind::Call(..), _) => 1.0,
            (Kind::Unary(..), Mode::Enumerate) => 2.0,
            (Kind::Range(_), Mode::Enumerate) => self.interval_length(goal),
            (Kind::Range(_), _) | (Kind::Compare(_), Mode::Test)
                if !matches!(goal.kind, Kind::Compare(Relation::Equal)) =>
            {
                0.5
            }
            (_, Mode::Test) => {
                1.0 / goal.registers.iter().map(|&r| self.domains[r as usize].size).fold(1.0, f64::max)
            }
            _ => 1.0,
        };
        self.fanouts[index] = Some(fanout);
        fanout
    }

    /// The size of a group, times the chance that the key has one.
    fn atom_fanout(&mut self, index: usize, atom: AtomGoal) -> f64 {
        let goal = self.goal(index);
        let len = f64::from(self.store[atom.predicate].len());
        let share = self.recent_rows(index).map_or(1.0, |rows| rows / len.max(1.0));
        if self.goals.body_len == 1 || goal.registers.iter().all(|&r| self.goals.info(r).constant.is_some()) {
            return if self.mode(index) == Some(Mode::Test) { 1.0 } else { len * share };
        }
        let access = Access::new(self.goals, goal, &self.bound);
        let combinations = self.combinations(access.keys.iter().map(|(_, register)| *register));
        let table = &mut self.store[atom.predicate];
        let varying =
            access.keys.iter().filter(|(_, register)| self.goals.info(*register).constant.is_none());
        let spread = access.spread(varying.map(|(path, _)| path), table, self.symbols);
        let fanout = spread.group_size.min(spread.rows) * (spread.distinct() / combinations).min(1.0) * share;

        let is_dead_end = |(_, register): &(_, Register)| {
            let info = self.goals.info(*register);
            info.users.len() == 1 && !info.is_wanted
        };
        let only_tests = (atom.silent || table.has_only_facts()) && access.free.iter().all(is_dead_end);
        if only_tests { fanout.min(1.0) } else { fanout }
    }

    /// How many different values the registers take together. Those of one source go together.
    fn combinations(&self, registers: impl Iterator<Item = Register>) -> f64 {
        let mut by_source: SmallVec<[Domain; 4]> = SmallVec::new();
        // Nothing is known of given values, and they may well be those with the largest groups.
        let found = registers.filter(|&register| !self.goals.info(register).is_given);
        for domain in found.map(|register| self.domains[register as usize]) {
            match by_source
                .iter_mut()
                .find(|other| other.source.map(|s| s.goal) == domain.source.map(|s| s.goal))
            {
                Some(other) => other.size *= domain.size,
                None => by_source.push(domain),
            }
        }
        let capped = |domain: &Domain| {
            domain.source.map_or(domain.size, |source| domain.size.min(source.rows)).max(1.0)
        };
        by_source.iter().map(capped).product()
    }
}
