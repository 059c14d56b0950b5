//! Follows the demand from the statements that must stay, down through the definitions.
//!
//! First the rules tell which arguments of each predicate are asked for, and by which joins. Then
//! the joins run. Where nothing is known of an atom, or a join takes too long, that predicate asks
//! for less, and in the end is derived whole.

use std::borrow::Cow;
use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use super::Sweeps;
use super::binding::{Binding, Columns, Known, project};
use super::closure::Closure;
use super::cost::{self, Allowance};
use crate::ir::{Atom, Literal, Node, PredicateId, Term};
use crate::join::Plan;
use crate::rewrite::Workbench;
use crate::store::{Store, TupleSet};
use crate::symbol::Symbol;

/// Each way to ask for a predicate copies its rules.
const MAX_REQUESTS_PER_PREDICATE: usize = 4;
/// Each attempt reads all rules again. One is lost for each layer of definitions that turns out to be needed whole.
const MAX_ATTEMPTS: usize = 32;

/// The values that some arguments of a predicate are needed for.
pub(super) struct Request {
    pub predicate: PredicateId,
    pub columns: Columns,
    pub values: TupleSet,
}

/// A join that adds to a request.
struct Passage {
    /// The request for whose values it runs. Without one it runs once.
    from: Option<usize>,
    to: usize,
    binding: Binding,
    arguments: Vec<Term>,
}

/// The predicates that may be restricted, and how.
pub(super) struct Region<'n> {
    /// In the order found, so that the output does not depend on hashing.
    pub members: Vec<PredicateId>,
    pub whole: HashSet<PredicateId>,
    pub closures: HashMap<PredicateId, Closure<'n>>,
    /// Those whose values are not looked up in tables, since that took too long.
    pub direct: HashSet<PredicateId>,
}

impl<'n> Region<'n> {
    /// What a node is for the sake of one request: itself, or the linear rules of its closure.
    pub fn variants(
        &self,
        index: u32,
        node: &'n Node,
        predicate: PredicateId,
        columns: &[usize],
    ) -> Cow<'n, [Node]> {
        let closure = self.closures.get(&predicate).filter(|closure| closure.recursion == index);
        match closure.and_then(|closure| closure.rules_from(columns)) {
            Some(rules) => rules.into_iter().map(Node::Rule).collect(),
            None => Cow::Borrowed(std::slice::from_ref(node)),
        }
    }
}

/// The requests for all members of the region that are not needed whole. `None` if none could be found.
pub(super) fn trace<'n>(
    sweeps: &Sweeps<'n>,
    region: &mut Region<'n>,
    allowance: &mut Allowance,
    bench: &mut Workbench<'_>,
) -> Option<Vec<Request>> {
    for _ in 0..MAX_ATTEMPTS {
        let open = region.members.iter().copied().filter(|member| !region.whole.contains(member)).collect();
        let (requests, numbers, passages, unbound) = Default::default();
        let mut flow = Flow { sweeps, region, open, requests, numbers, passages, unbound, visits: 0 };
        allowance.has_visits().then_some(())?;
        flow.follow_rules(bench.store);
        allowance.spend_visits(flow.visits);
        if !flow.unbound.is_empty() {
            let unbound = flow.unbound;
            region.whole.extend(unbound);
            continue;
        }
        let mut budget = allowance.steps_for_attempt();
        let result = flow.run_joins(&mut budget, bench);
        allowance.spend_steps(allowance.steps_for_attempt() - budget);
        match result {
            Ok(()) => return Some(flow.requests),
            Err(predicate) if region.direct.insert(predicate) => {}
            Err(predicate) => _ = region.whole.insert(predicate),
        }
    }
    None
}

/// One attempt.
struct Flow<'f, 'n> {
    sweeps: &'f Sweeps<'n>,
    region: &'f Region<'n>,
    /// The members of the region that are not known to be needed whole.
    open: HashSet<PredicateId>,
    requests: Vec<Request>,
    /// The positions of the requests for each predicate.
    numbers: HashMap<PredicateId, Vec<usize>>,
    passages: Vec<Passage>,
    /// Predicates that turn out to be needed whole.
    unbound: Vec<PredicateId>,
    /// How many nodes have been followed.
    visits: usize,
}

impl Flow<'_, '_> {
    fn follow_rules(&mut self, store: &Store) {
        let sweeps = self.sweeps;
        let mut readers: Vec<u32> =
            self.open.iter().flat_map(|&member| sweeps.uses.readers(member)).copied().collect();
        // A linear rule reads more than the rule that it has replaced.
        readers.extend(sweeps.replacements.keys());
        readers.sort_unstable();
        readers.dedup();
        for index in readers.into_iter().filter(|&index| !sweeps.is_grounded[index as usize]) {
            let node = &sweeps.nodes[index as usize];
            if sweeps.definitions.merely_defines(node).is_none_or(|predicate| !self.open.contains(&predicate))
            {
                let current =
                    sweeps.replacements.get(&index).map_or(std::slice::from_ref(node), Vec::as_slice);
                current.iter().for_each(|node| self.follow_node(node, None, store));
            }
        }
        let mut next = 0;
        while let Some(Request { predicate, columns, .. }) = self.requests.get(next) {
            let (predicate, columns) = (*predicate, columns.clone());
            for (index, node) in sweeps.waiting_writers(predicate) {
                let variants = self.region.variants(index, node, predicate, &columns);
                variants.iter().for_each(|variant| self.follow_node(variant, Some(next), store));
            }
            next += 1;
        }
    }

    fn follow_node(&mut self, node: &Node, request: Option<usize>, store: &Store) {
        self.visits += 1;
        let head = node.defined_atom();
        for body in node.joins().into_iter().map(|join| join.body) {
            let guarded =
                head.as_ref().zip(request).map(|(head, from)| project(head, &self.requests[from].columns));
            let known = Known::new(&body, guarded.unwrap_or_default(), |predicate| {
                self.sweeps.is_complete(predicate)
            });
            for literal in body.iter().filter_map(Literal::as_atom) {
                if self.open.contains(&literal.atom.predicate) {
                    self.follow_atom(&literal.atom, &known, request, store);
                }
            }
        }
    }

    fn follow_atom(&mut self, atom: &Atom, known: &Known, from: Option<usize>, store: &Store) {
        let direct = known.bind_directly(atom);
        // A recursion that hands its needed values on unchanged needs no more than it was asked for.
        let own = from.map(|from| &self.requests[from]).filter(|request| request.predicate == atom.predicate);
        let own_columns = own.map(|request| request.columns.clone());
        let covers_own = |binding: &Binding| {
            own_columns.as_ref().is_some_and(|own| own.iter().all(|column| binding.columns.contains(column)))
        };
        let direct_columns = direct.columns.clone();
        let mut binding = if covers_own(&direct) || self.region.direct.contains(&atom.predicate) {
            direct
        } else {
            known.bind(atom, store)
        };
        if covers_own(&binding) {
            binding.columns = own_columns.unwrap_or_default();
        }
        // A closure is walked from one end, best from one that needs no table.
        if let Some(&Closure { ends: [first, second], .. }) = self.region.closures.get(&atom.predicate)
            && binding.columns.contains(&first)
            && binding.columns.contains(&second)
        {
            let prefers_second = direct_columns.contains(&second) && !direct_columns.contains(&first);
            binding.columns.retain(|&column| column != if prefers_second { first } else { second });
        }
        match self.request(atom.predicate, &binding.columns) {
            Some(to) => {
                let (from, arguments) =
                    (from.filter(|_| !binding.given.is_empty()), project(atom, &binding.columns));
                self.passages.push(Passage { from, to, binding, arguments });
            }
            None => self.unbound.push(atom.predicate),
        }
    }

    /// `None` if the predicate is to be derived whole.
    fn request(&mut self, predicate: PredicateId, columns: &[usize]) -> Option<usize> {
        let earlier = self.numbers.entry(predicate).or_default();
        if let Some(&same) = earlier.iter().find(|&&number| self.requests[number].columns == columns) {
            return Some(same);
        }
        if columns.is_empty() || earlier.len() == MAX_REQUESTS_PER_PREDICATE {
            return None;
        }
        earlier.push(self.requests.len());
        self.requests.push(Request {
            predicate,
            columns: columns.to_vec(),
            values: TupleSet::new(columns.len()),
        });
        Some(self.requests.len() - 1)
    }

    /// Fails with the predicate whose values could not be listed. That also ends a demand that
    /// would grow for ever, as that for `p(5)` does with `p(X+1) :- p(X).`
    fn run_joins(&mut self, budget: &mut u64, bench: &mut Workbench<'_>) -> Result<(), PredicateId> {
        let mut joins: Vec<Join> = self.passages.iter().map(|passage| Join::new(passage, bench)).collect();
        let mut leaving = vec![Vec::new(); self.requests.len()];
        for (number, passage) in self.passages.iter().enumerate() {
            passage.from.into_iter().for_each(|from| leaving[from].push(number));
        }
        let mut due: BTreeSet<usize> = (0..joins.len()).collect();
        while let Some(number) = due.pop_first() {
            let (Passage { from, to, .. }, join) = (&self.passages[number], &mut joins[number]);
            let known = self.requests[*to].values.len();
            while join.runs < from.map_or(1, |from| self.requests[from].values.len()) {
                let given = from.map(|from| self.requests[from].values.row(join.runs).to_vec());
                let target = &mut self.requests[*to];
                join.run(&given.unwrap_or_default(), &mut target.values, budget, bench)
                    .ok_or(target.predicate)?;
            }
            if self.requests[*to].values.len() > known {
                due.extend(&leaving[*to]);
            }
        }
        Ok(())
    }
}

struct Join {
    plan: Plan,
    runs: u32,
    /// The steps that it may still take.
    budget: u64,
    registers: Vec<Symbol>,
}

impl Join {
    fn new(Passage { binding, arguments, .. }: &Passage, bench: &mut Workbench<'_>) -> Join {
        let plan = bench.plan(&binding.body, arguments, &binding.given);
        Join {
            plan,
            runs: 0,
            budget: cost::tracing_budget(&binding.body, bench.store),
            registers: Vec::new(),
        }
    }

    /// Its infos are dropped, and an overflow only fails the attempt: both may come from instances that
    /// the rest of the body rules out.
    fn run(
        &mut self,
        given: &[Symbol],
        values: &mut TupleSet,
        shared_budget: &mut u64,
        bench: &Workbench<'_>,
    ) -> Option<()> {
        let mut tuple = Vec::new();
        let mut keep = |registers: &[Symbol]| {
            tuple.clear();
            tuple.extend(self.plan.outputs.iter().map(|&output| registers[output as usize]));
            values.insert(&tuple);
            true
        };
        let (budget, overflows) = (self.budget.min(*shared_budget), bench.overflows.count());
        let outcome = self.plan.run(bench.context(), given, budget, &mut self.registers, &mut keep);
        self.runs += 1;
        let spent = budget.min(outcome.work + 1);
        (self.budget, *shared_budget) = (self.budget - spent, *shared_budget - spent);
        (!outcome.was_aborted && outcome.work < budget && bench.overflows.count() == overflows).then_some(())
    }
}
