//! Cuts a part out of a body. Decomposition, counts and chains all start here.
//!
//! The part shares only its keys with the rest. To stand alone it gets guards: silent literals that
//! bind keys which it merely tests, and that keep it from ranging over keys which the rest rules out.

use hashbrown::HashMap;

use super::Workbench;
use super::piece::{Piece, Stage};
use crate::diagnostic::Span;
use crate::ir::{
    Aggregate, AggregateKind, AtomLiteral, Clause, Element, Head, Literal, Node, Rule, Sign, Term, Var,
    VarSet, bind_all, is_safe, variables_of,
};
use crate::rewrite::workbench::helper_literal;
use crate::symbol::Relation;

/// Literals are given by their positions in the body.
#[derive(Clone, PartialEq)]
pub(super) struct Partition {
    pub inside: Vec<usize>,
    /// Literals that the rewrite accounts for by other means.
    pub dropped: Vec<usize>,
    pub keys: VarSet,
}

pub(super) struct Split {
    pub part: Vec<Literal>,
    pub guards: Vec<Literal>,
    pub rest: Vec<Literal>,
    pub keys: VarSet,
    /// Keep the guards over growing tables up to date.
    pub guard_rules: Vec<Piece>,
}

/// What stands in for the part: an aggregate over it, with one instance for each value of the keys.
pub(super) struct Summary {
    pub kind: AggregateKind,
    pub tuple: Vec<Term>,
    pub guards: Vec<(Relation, Term)>,
}

impl Partition {
    /// The literals around the seeds, which lose every variable that nothing else needs.
    /// `None` if that leaves no variable outside.
    pub fn around(
        cliques: &[VarSet],
        mut seeds: VarSet,
        needed: &VarSet,
        dropped: Vec<usize>,
    ) -> Option<Partition> {
        let kept = || (0..cliques.len()).filter(|position| !dropped.contains(position));
        let touched = |seeds: &VarSet| {
            kept().filter(|&position| cliques[position].intersects(seeds)).collect::<Vec<_>>()
        };
        let bag: VarSet = touched(&seeds).into_iter().flat_map(|position| cliques[position].iter()).collect();
        let reaching_out = kept().filter(|&position| !cliques[position].is_subset(&bag));
        let outside: VarSet =
            reaching_out.flat_map(|position| cliques[position].iter()).chain(needed.iter()).collect();
        seeds.extend(bag.difference(&outside).iter());
        let inside = touched(&seeds);
        (!inside.is_empty() && !outside.is_subset(&bag)).then(|| Partition {
            inside,
            keys: bag.difference(&seeds),
            dropped,
        })
    }

    fn is_outside(&self, position: usize) -> bool {
        !self.inside.contains(&position) && !self.dropped.contains(&position)
    }
}

/// Makes guards for the splits of one rule, each only once.
pub(super) struct Splitter<'r> {
    rule: &'r Rule,
    tables: HashMap<(Vec<usize>, VarSet), Option<crate::ir::Atom>>,
}

impl<'r> Splitter<'r> {
    pub fn new(rule: &'r Rule) -> Splitter<'r> {
        Splitter { rule, tables: HashMap::new() }
    }

    /// `None` if the rest cannot give the part the values that it needs.
    pub fn split(&mut self, partition: &Partition, bench: &mut Workbench<'_>) -> Option<Split> {
        let (body, keys) = (&self.rule.body, &partition.keys);
        let outside: Vec<usize> =
            (0..body.len()).filter(|&position| partition.is_outside(position)).collect();
        let pick = |positions: &[usize]| positions.iter().map(|&position| body[position].clone()).collect();
        let (part, rest) = (pick(&partition.inside), pick(&outside));
        let mut split = Split { part, guards: Vec::new(), rest, keys: keys.clone(), guard_rules: Vec::new() };

        for &position in &outside {
            let (literal, variables) = (&body[position], body[position].variables());
            let stays_closed = !literal.is_recursive() || split.part.iter().any(Literal::is_recursive);
            if !variables.intersects(keys) || !stays_closed {
                continue;
            } else if variables.is_subset(keys) {
                split.guards.push(literal.silenced());
            } else if literal.as_positive().is_some_and(|literal| !literal.open) && is_safe([literal]) {
                self.add_guard(vec![position], &mut split, bench);
            }
        }
        loop {
            let mut bound = VarSet::default();
            bind_all(split.part.iter().chain(&split.guards), &mut bound);
            let Some(missing) = keys.difference(&bound).iter().next() else {
                return variables_of(&split.part).is_subset(&bound).then_some(split);
            };
            self.add_guard(self.support(missing, &outside)?, &mut split, bench)?;
        }
    }

    fn add_guard(&mut self, sources: Vec<usize>, split: &mut Split, bench: &mut Workbench<'_>) -> Option<()> {
        let body: Vec<Literal> = sources.iter().map(|&position| self.rule.body[position].clone()).collect();
        let variables = variables_of(&body).intersection(&split.keys);
        let budget = bench.side_budget(&self.rule.body);
        let tabulate = |(_, variables): &(_, VarSet)| bench.tabulate(&body, variables, budget);
        let atom = self.tables.entry((sources, variables)).or_insert_with_key(tabulate).clone()?;
        split.guards.push(helper_literal(atom.clone(), body.iter()));
        // The helper of an earlier bag gets its rows only when the pieces run.
        let is_unfilled = |literal: &AtomLiteral| bench.store[literal.atom.predicate].len() == 0;
        if body.iter().filter_map(Literal::as_positive).any(|literal| literal.open || is_unfilled(literal)) {
            split.guard_rules.push(Piece::Node(
                Node::Rule(Rule::new(Head::Domain(atom), body, self.rule.origin)),
                Stage::Settled,
            ));
        }
        Some(())
    }

    /// A few of the literals that are safe together and bind the variable.
    fn support(&self, variable: Var, among: &[usize]) -> Option<Vec<usize>> {
        let body = &self.rule.body;
        let suffices = |positions: &[usize]| {
            let literals: Vec<&Literal> = positions.iter().map(|&position| &body[position]).collect();
            variables_of(literals.iter().copied()).contains(variable) && is_safe(literals)
        };
        if let Some(&only) =
            among.iter().filter(|&&position| suffices(&[position])).min_by_key(|&&p| body[p].is_recursive())
        {
            return Some(vec![only]);
        }
        let mut bound = VarSet::default();
        bind_all(among.iter().map(|&position| &body[position]), &mut bound);
        let mut support: Vec<usize> =
            among.iter().copied().filter(|&position| body[position].variables().is_subset(&bound)).collect();
        // Tests go first, then the equations that lead elsewhere, and last the atoms.
        support.sort_by_key(|&position| body[position].as_positive().is_some());
        loop {
            let without = |index: usize| [&support[..index], &support[index + 1..]].concat();
            match (0..support.len()).map(without).find(|smaller| suffices(smaller)) {
                Some(smaller) => support = smaller,
                None => return suffices(&support).then_some(support),
            }
        }
    }
}

impl Split {
    pub fn guarded_part(&self) -> Vec<Literal> {
        self.part.iter().chain(&self.guards).cloned().collect()
    }

    /// Replaces the part by an aggregate, and returns the pieces before the rule and the rule.
    pub fn summarize(
        self,
        summary: Summary,
        rule: &Rule,
        stage: Stage,
        bench: &mut Workbench<'_>,
    ) -> (Vec<Piece>, Rule) {
        let (origin, guarded_part) = (rule.origin, self.guarded_part());
        let Split { part, mut rest, keys, .. } = self;
        let domain = |atom, body| Piece::Node(Node::Rule(Rule::new(Head::Domain(atom), body, origin)), stage);
        let (relations, bounds): (Vec<Relation>, Vec<Term>) = summary.guards.into_iter().unzip();
        let columns = [keys.terms(), bounds].concat();

        let (mut pieces, mut demanding, mut bound) = (Vec::new(), rest.clone(), VarSet::default());
        bind_all(&rest, &mut bound);
        if !variables_of(&rest).union(&VarSet::of_terms(&columns)).is_subset(&bound) {
            let known_keys = bench.new_atom(keys.terms());
            demanding.push(helper_literal(known_keys.clone(), guarded_part.iter()));
            pieces = self.guard_rules;
            pieces.push(domain(known_keys, guarded_part));
        }
        let (demand, result) = (bench.new_atom(columns.clone()), bench.new_atom(columns));
        let open = demanding.iter().any(Literal::is_recursive);
        rest.push(helper_literal(result.clone(), demanding.iter().chain(&part)));
        pieces.push(domain(demand.clone(), demanding));

        let aggregate = Aggregate {
            kind: summary.kind,
            sign: Sign::Positive,
            globals: keys,
            guards: relations,
            elements: vec![Element {
                clause: Clause::Condition,
                tuple: summary.tuple,
                condition: part,
                span: Span::default(),
            }],
            demand: AtomLiteral { sign: Sign::Positive, atom: demand, silent: true, open },
            result: Some(result.predicate),
            assigns: false,
            checks_values: false,
            span: Span::default(),
            origin,
        };
        pieces.push(Piece::Node(Node::Aggregate(Box::new(aggregate)), stage));
        (pieces, Rule::new(rule.head.clone(), rest, origin))
    }
}
