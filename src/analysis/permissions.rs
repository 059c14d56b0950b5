//! What a rewrite must keep of each source rule and each predicate. It is worked out once for a run,
//! in time linear in the rules, and only if some rewrite asks.

use std::cell::OnceCell;

use hashbrown::HashSet;

use super::aspects::Aspects;
use super::uses::{UseLists, Uses};
use crate::ir::{
    AggregateKind, Directive, Head, Literal, Node, Origin, Pragma, Predicate, PredicateId, Program, Rule,
    Sign, Term, TheoryRole,
};

/// What the rules alone do not tell.
#[derive(Default)]
pub(crate) struct Premises {
    /// What the user asks of every rule. A pragma that names a method lifts the wording.
    pub everywhere: Aspects,
    /// The caller has no use for the atoms that are not shown.
    pub may_omit_atoms: bool,
    pub has_earlier_runs: bool,
    pub has_later_runs: bool,
    /// More rules may be added before the solver gets these.
    pub leaves_step_open: bool,
    /// For each predicate of the program.
    pub pasts: Vec<Past>,
}

/// What is known of a predicate before any rule of the run is grounded.
#[derive(Clone, Copy, Default)]
pub(crate) struct Past {
    /// Some of its atoms are no facts.
    pub has_undecided_atoms: bool,
    /// Some of those may have rules in this step, or stand in their bodies.
    pub has_unseen_rules: bool,
    pub has_externals: bool,
    /// The same name exists with the other classical sign.
    pub has_opposite: bool,
}

pub(crate) struct Permissions<'a> {
    program: &'a Program,
    premises: Premises,
    uses: OnceCell<UseLists>,
    needs: OnceCell<Needs>,
}

impl<'a> Permissions<'a> {
    pub fn new(program: &'a Program, premises: Premises) -> Permissions<'a> {
        Permissions { program, premises, uses: OnceCell::new(), needs: OnceCell::new() }
    }

    pub fn program(&self) -> &'a Program {
        self.program
    }

    /// Whether any predicate of the user's can be hidden.
    pub fn may_omit_atoms(&self) -> bool {
        self.premises.may_omit_atoms && !self.premises.has_later_runs && self.program.shown.is_some()
    }

    pub fn uses(&self) -> Uses<'_> {
        let Program { nodes, predicates, .. } = self.program;
        Uses { nodes, lists: self.uses.get_or_init(|| UseLists::new(nodes, predicates.len())) }
    }

    /// What a rewrite of any node of this source rule must keep.
    pub fn needs_of_rule(&self, origin: Origin) -> Aspects {
        self.needs().of_rules.get(origin.0 as usize).copied().unwrap_or(Aspects::all())
    }

    /// What a rewrite of all rules for this predicate must keep.
    pub fn needs_of_predicate(&self, predicate: PredicateId) -> Aspects {
        self.needs().of_predicates.get(predicate.index()).copied().unwrap_or(Aspects::all())
    }

    fn needs(&self) -> &Needs {
        self.needs.get_or_init(|| {
            let Permissions { program, premises, .. } = self;
            let mut survey = Survey { program, premises, uses: self.uses(), needs: Needs::default() };
            survey.start();
            survey.statements();
            survey.heads_over_theory_atoms();
            survey.heads_that_are_free_without_rules();
            survey.readers_of_possible_atoms();
            survey.unseen_cycles();
            survey.predicates();
            survey.needs
        })
    }
}

#[derive(Default)]
struct Needs {
    /// By origin.
    of_rules: Vec<Aspects>,
    of_predicates: Vec<Aspects>,
}

impl Needs {
    fn of(&self, node: &Node) -> Aspects {
        self.of_rules.get(node.origin().0 as usize).copied().unwrap_or_default()
    }

    fn add(&mut self, node: &Node, aspects: Aspects) {
        if let Some(needs) = self.of_rules.get_mut(node.origin().0 as usize) {
            *needs |= aspects;
        }
    }
}

struct Survey<'s> {
    program: &'s Program,
    premises: &'s Premises,
    uses: Uses<'s>,
    needs: Needs,
}

impl Survey<'_> {
    fn start(&mut self) {
        let Premises { mut everywhere, has_earlier_runs, has_later_runs, .. } = *self.premises;
        everywhere.set(Aspects::COST_TUPLES, has_earlier_runs || has_later_runs);
        let of_pragma = |pragma| match pragma {
            Some(Pragma::Standard) => everywhere | Aspects::WORDING,
            Some(_) => everywhere - Aspects::WORDING,
            None => everywhere,
        };
        self.needs.of_rules = self.program.source_rules.iter().map(|rule| of_pragma(rule.pragma)).collect();
        self.needs.of_predicates = vec![Aspects::empty(); self.program.predicates.len()];
    }

    /// What each node asks for by itself.
    fn statements(&mut self) {
        for node in &self.program.nodes {
            if node.literals().any(Literal::is_call) {
                self.needs.add(node, Aspects::CALLS);
            }
            match node {
                Node::Aggregate(aggregate) => match aggregate.kind {
                    AggregateKind::Theory(TheoryRole::Body, _) => self.needs.add(node, Aspects::THEORY_ATOMS),
                    AggregateKind::Theory(..) => self.needs.add(node, Aspects::HEAD_RULES),
                    _ => {}
                },
                Node::Rule(rule) => match &rule.head {
                    Head::Disjunction(atoms) if atoms.len() == 1 => {}
                    Head::Domain(_) | Head::Directive(Directive::Show | Directive::Edge, _) => {}
                    Head::Directive(Directive::Minimize | Directive::MinimizeElement, _) => {
                        self.needs.add(node, Aspects::POSSIBLE_ATOMS)
                    }
                    Head::Directive(
                        Directive::External(subject, _)
                        | Directive::Project(subject)
                        | Directive::Heuristic(subject),
                        _,
                    ) => self.needs.of_predicates[subject.index()] |= Aspects::ATOMS,
                    // Each guess makes answer sets of its own.
                    Head::Disjunction(_) | Head::Choice(_) | Head::Candidate(_) => {
                        node.written()
                            .for_each(|head| self.needs.of_predicates[head.index()] |= Aspects::ATOMS);
                    }
                },
            }
        }
    }

    fn heads_over_theory_atoms(&mut self) {
        for node in &self.program.nodes {
            let has_head = matches!(node, Node::Rule(rule) if !rule.head.is_constraint() && !matches!(rule.head, Head::Domain(_)));
            if has_head && self.needs.of(node).contains(Aspects::THEORY_ATOMS) {
                self.needs.add(node, Aspects::UNUSED_THEORY_ATOMS);
            }
        }
    }

    fn heads_that_are_free_without_rules(&mut self) {
        let (mut externals, mut declarations) = (self.with_past(|past| past.has_externals), HashSet::new());
        for node in &self.program.nodes {
            if let Node::Rule(Rule {
                head: Head::Directive(Directive::External(subject, _), _),
                origin,
                ..
            }) = node
            {
                externals.insert(*subject);
                declarations.insert(*origin);
            }
        }
        for &writer in externals.iter().flat_map(|&external| self.uses.writers(external)) {
            let node = &self.program.nodes[writer as usize];
            if !declarations.contains(&node.origin()) {
                self.needs.add(node, Aspects::HEAD_RULES);
            }
        }
    }

    /// An atom that is possible and cannot hold does no harm to a plain rule. Anything else may tell: by a
    /// declaration or a level of costs, by a number that overflows, or by a recursion that does not end.
    fn readers_of_possible_atoms(&mut self) {
        let can_tell = |node: &&Node| {
            let Node::Rule(rule) = node else { return true };
            let is_plain_head = match rule.head {
                Head::Directive(directive, _) => directive == Directive::Show,
                _ => !self.needs.of(node).intersects(Aspects::HEAD_RULES | Aspects::CALLS),
            };
            let computes = |literal: &Literal| {
                matches!(literal, Literal::Range(..)) || literal.terms().iter().any(Term::has_arithmetic)
            };
            !is_plain_head
                || rule.is_recursive()
                || rule.body.iter().any(computes)
                || rule.head.terms().any(Term::has_arithmetic)
        };
        let is_told =
            self.uses.upstream(self.program.nodes.iter().filter(can_tell).flat_map(Node::read_predicates));
        // A demand is read by its aggregate, and says nothing about the head of its rule.
        for node in self.program.nodes.iter().filter(|node| derives_atoms(node)) {
            if self.premises.has_later_runs || node.written().any(|head| is_told[head.index()]) {
                self.needs.add(node, Aspects::POSSIBLE_ATOMS);
            }
        }
    }

    /// Such a cycle leaves the rules of this run at one predicate with unseen rules, and returns at another.
    fn unseen_cycles(&mut self) {
        let shared = self.with_past(|past| past.has_unseen_rules);
        if shared.is_empty() && !self.premises.leaves_step_open {
            return;
        }
        let leads_out = self.uses.upstream(shared.iter().copied());
        let leads_in = self.uses.downstream(shared, |_, _| true);
        for node in self.program.nodes.iter().filter(|node| derives_atoms(node)) {
            let is_between = node.written().any(|head| leads_out[head.index()])
                && node.read_predicates().any(|read| leads_in[read.index()]);
            if is_between || self.premises.leaves_step_open {
                self.needs.add(node, Aspects::UNSEEN_CYCLES);
            }
        }
    }

    /// A predicate needs what its rules need, and what any other on its cycle does.
    fn predicates(&mut self) {
        let cycles = self.uses.cycles();
        let mut of_cycles = vec![Aspects::empty(); cycles.count];
        let shown: Option<HashSet<_>> = self.program.shown.as_ref().map(|shown| shown.iter().collect());
        let may_omit = self.premises.may_omit_atoms && !self.premises.has_later_runs;
        for (index, (predicate, past)) in self.program.predicates.iter().zip(&self.premises.pasts).enumerate()
        {
            let is_private = match predicate {
                Predicate::User(signature) => {
                    may_omit && shown.as_ref().is_some_and(|shown| !shown.contains(signature))
                }
                Predicate::Hidden(_) => true,
            };
            let needs = &mut of_cycles[cycles.of_predicate[index] as usize];
            *needs |= self.needs.of_predicates[index];
            if !is_private || past.has_undecided_atoms || past.has_opposite {
                *needs |= Aspects::ATOMS;
            }
        }
        for (node, &cycle) in self.program.nodes.iter().zip(&cycles.of_node) {
            let of_rule = self.needs.of(node);
            node.written().for_each(|head| of_cycles[cycles.of_predicate[head.index()] as usize] |= of_rule);
            for literal in
                node.read().filter(|read| cycles.of_predicate[read.atom.predicate.index()] == cycle)
            {
                of_cycles[cycle as usize] |= Aspects::RECURSION;
                // Only a cycle of positive literals in plain rules has exactly one solution.
                if literal.sign != Sign::Positive || matches!(node, Node::Aggregate(_)) {
                    of_cycles[cycle as usize] |= Aspects::ATOMS;
                }
            }
        }
        self.needs.of_predicates =
            cycles.of_predicate.iter().map(|&cycle| of_cycles[cycle as usize]).collect();
    }

    fn with_past(&self, has: impl Fn(&Past) -> bool) -> HashSet<PredicateId> {
        let numbered = self.premises.pasts.iter().enumerate();
        numbered.filter(|(_, past)| has(past)).map(|(index, _)| PredicateId::new(index)).collect()
    }
}

/// Whether it is a rule that can make an atom true.
fn derives_atoms(node: &Node) -> bool {
    matches!(node, Node::Rule(rule) if !rule.head.atoms().is_empty() && !matches!(rule.head, Head::Domain(_)))
}
