//! Follows the demand from the statements that must stay, down through the definitions.
//!
//! First the rules tell which arguments of each predicate are asked for, and by which joins. Then
//! the joins run. Where nothing is known of an atom, or a join takes too long, that predicate asks
//! for less, and in the end is derived whole.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::Agenda;
use super::binding::{Binding, Columns, Known, project};
use super::closure::Closure;
use super::cost;
use super::shape::Shape;
use crate::hybrid::Workbench;
use crate::ir::{Atom, Literal, Node, PredicateId, Term};
use crate::join::Plan;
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
    agenda: &Agenda<'n>,
    region: &mut Region<'n>,
    allowance: &mut u64,
    bench: &mut Workbench<'_>,
) -> Option<Vec<Request>> {
    for _ in 0..MAX_ATTEMPTS {
        let open = region.members.iter().copied().filter(|member| !region.whole.contains(member)).collect();
        let mut flow =
            Flow { agenda, region, open, requests: Vec::new(), passages: Vec::new(), unbound: Vec::new() };
        flow.follow_rules(bench.store);
        if !flow.unbound.is_empty() {
            let unbound = flow.unbound;
            region.whole.extend(unbound);
            continue;
        }
        let mut budget = cost::attempt_budget(*allowance);
        let result = flow.run_joins(&mut budget, bench);
        *allowance = allowance.saturating_sub(cost::attempt_budget(*allowance) - budget);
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
    agenda: &'f Agenda<'n>,
    region: &'f Region<'n>,
    /// The members of the region that are not known to be needed whole.
    open: HashSet<PredicateId>,
    requests: Vec<Request>,
    passages: Vec<Passage>,
    /// Predicates that turn out to be needed whole.
    unbound: Vec<PredicateId>,
}

impl Flow<'_, '_> {
    fn follow_rules(&mut self, store: &Store) {
        let agenda = self.agenda;
        let mut readers: Vec<u32> = self
            .open
            .iter()
            .flat_map(|member| &agenda.definitions.readers[member.index()])
            .copied()
            .collect();
        // A linear rule reads more than the rule that it has replaced.
        readers.extend(agenda.replacements.keys());
        readers.sort_unstable();
        readers.dedup();
        for index in readers.into_iter().filter(|&index| !agenda.is_grounded[index as usize]) {
            let node = &agenda.nodes[index as usize];
            if agenda.definitions.merely_defines(node).is_none_or(|predicate| !self.open.contains(&predicate))
            {
                let current =
                    agenda.replacements.get(&index).map_or(std::slice::from_ref(node), Vec::as_slice);
                current.iter().for_each(|node| self.follow_node(node, None, store));
            }
        }
        let mut next = 0;
        while let Some(Request { predicate, columns, .. }) = self.requests.get(next) {
            let (predicate, columns) = (*predicate, columns.clone());
            for (index, node) in agenda.waiting_writers(predicate) {
                let variants = self.region.variants(index, node, predicate, &columns);
                variants.iter().for_each(|variant| self.follow_node(variant, Some(next), store));
            }
            next += 1;
        }
    }

    fn follow_node(&mut self, node: &Node, request: Option<usize>, store: &Store) {
        let Shape { head, bodies } = Shape::of(node);
        for body in bodies {
            let guarded =
                head.as_ref().zip(request).map(|(head, from)| project(head, &self.requests[from].columns));
            let known = Known::new(&body, guarded.unwrap_or_default(), |predicate| {
                self.agenda.is_complete(predicate)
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
        let earlier =
            || self.requests.iter().enumerate().filter(|(_, request)| request.predicate == predicate);
        if let Some((same, _)) = earlier().find(|(_, request)| request.columns == columns) {
            return Some(same);
        }
        if columns.is_empty() || earlier().count() == MAX_REQUESTS_PER_PREDICATE {
            return None;
        }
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
        loop {
            let mut has_run = false;
            for (passage, join) in self.passages.iter().zip(&mut joins) {
                while join.runs < passage.from.map_or(1, |from| self.requests[from].values.len()) {
                    let given = passage.from.map(|from| self.requests[from].values.row(join.runs).to_vec());
                    let target = &mut self.requests[passage.to];
                    join.run(&given.unwrap_or_default(), &mut target.values, budget, bench)
                        .ok_or(target.predicate)?;
                    has_run = true;
                }
            }
            if !has_run {
                return Ok(());
            }
        }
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

    /// Its infos are dropped, and an error only fails the attempt: both may come from instances that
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
        let budget = self.budget.min(*shared_budget);
        let outcome = self.plan.run(bench.context(), given, budget, &mut self.registers, &mut keep);
        self.runs += 1;
        let spent = budget.min(outcome.work + 1);
        (self.budget, *shared_budget) = (self.budget - spent, *shared_budget - spent);
        (!outcome.was_aborted && outcome.work < budget).then_some(())
    }
}
