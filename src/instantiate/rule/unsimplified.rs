//! Writes the instances of a rule with the facts in their bodies, where those are to be preserved.

use std::ops::Range;

use super::grounder::RuleGrounder;
use crate::ir::{Atom, AtomLiteral, Head, Literal, Rule, Sign};
use crate::join::{Context, Plan, Query, Recent};
use crate::store::{FACT, Lit};
use crate::symbol::Symbol;
use crate::watch::Halt;

/// A body as it is written.
#[derive(Default)]
struct GroundBody {
    literals: Vec<Lit>,
    is_uncertain: bool,
}

fn written_literals(rule: &Rule) -> impl Iterator<Item = &AtomLiteral> {
    rule.body.iter().filter_map(Literal::as_atom).filter(|literal| !literal.silent)
}

fn next_tuple<'t>(atom: &Atom, cells: &mut &'t [Symbol]) -> &'t [Symbol] {
    cells.split_off(..atom.arguments.len()).expect("a tuple for each atom")
}

impl RuleGrounder<'_, '_> {
    #[inline]
    pub(super) fn keeps_facts_in(&self, rule: &Rule) -> bool {
        self.atoms.kept_facts().places.in_bodies()
            && matches!(rule.head, Head::Disjunction(_) | Head::Choice(_))
    }

    /// Takes the place of the usual join. It runs on one thread, and looks each atom up again.
    pub(super) fn join_keeping_facts(
        &mut self,
        rule: &Rule,
        windows: &[Range<u32>],
        recent: Option<Recent>,
    ) -> Result<(), Halt> {
        let atoms = rule.head.atoms().iter().chain(written_literals(rule).map(|literal| &literal.atom));
        let query = Query {
            body: &rule.body,
            outputs: atoms.flat_map(|atom| &atom.arguments).collect(),
            recent,
            ..Query::default()
        };
        let plan = Plan::new(&query, &mut self.atoms.store, self.settings.symbols);
        let (mut cells, watch) = (Vec::new(), self.settings.watch);
        let mut gather = |registers: &[Symbol]| {
            cells.extend(plan.outputs.iter().map(|&output| registers[output as usize]));
            watch.check_memory(size_of_val(&cells[..])).is_ok()
        };
        let outcome = plan.run(
            Context { windows, ..self.settings.context(&self.atoms.store) },
            &[],
            u64::MAX,
            &mut Vec::new(),
            &mut gather,
        );
        watch.check_memory(size_of_val(&cells[..]))?;
        self.supervisor.take_reports(outcome.reports)?;
        self.supervisor.ledger.book_matches(rule.origin, outcome.matches);
        self.supervisor.ledger.join_steps += outcome.work;
        let width = plan.outputs.len();
        for number in 0..outcome.matches as usize {
            self.write_instance(rule, &cells[number * width..][..width]);
            self.supervisor.checkpoint(self.atoms)?;
        }
        self.supervisor.checkpoint(self.atoms)
    }

    /// `cells` has the arguments of the head's atoms, and then those of the body's.
    fn write_instance(&mut self, rule: &Rule, mut cells: &[Symbol]) {
        let heads: Vec<_> =
            rule.head.atoms().iter().map(|atom| (atom.predicate, next_tuple(atom, &mut cells))).collect();
        if heads.iter().any(|&(predicate, tuple)| self.atoms.store[predicate].literal_of(tuple) == Some(FACT))
        {
            return;
        }
        let Some(body) = self.ground_body(rule, cells) else { return };
        let is_choice = matches!(rule.head, Head::Choice(_));
        let derives_fact = !is_choice && heads.len() == 1 && !body.is_uncertain;
        if derives_fact && (body.literals.is_empty() || self.atoms.store[heads[0].0].signature.is_none()) {
            return self.atoms.add_fact(heads[0].0, heads[0].1);
        }
        let atoms: Vec<Lit> =
            heads.iter().map(|&(predicate, tuple)| self.atoms.add_atom(predicate, tuple)).collect();
        match atoms[..] {
            [] => self.atoms.stream.batch.constraint(&body.literals),
            [atom] if is_choice => self.atoms.stream.batch.choice(atom, &body.literals),
            [atom] => self.atoms.stream.batch.rule(atom, &body.literals),
            _ => self.atoms.stream.batch.disjunction(&atoms, &body.literals),
        }
        if derives_fact {
            let (table, tuple) = (&mut self.atoms.store[heads[0].0], heads[0].1);
            table.set_literal(table.find(tuple).expect("it was just added"), FACT);
            table.promise(tuple, atoms[0]);
            self.atoms.keep_fact(heads[0].0, tuple, atoms[0]);
        }
    }

    /// `None` if it cannot hold.
    fn ground_body(&mut self, rule: &Rule, mut cells: &[Symbol]) -> Option<GroundBody> {
        let mut body = GroundBody::default();
        for AtomLiteral { sign, atom, open, .. } in written_literals(rule) {
            let tuple = next_tuple(atom, &mut cells);
            let table = &self.atoms.store[atom.predicate];
            let number = match (sign, table.literal_of(tuple)) {
                (Sign::Not, Some(FACT)) => return None,
                (_, Some(FACT)) => table.signature.and_then(|own| self.atoms.kept_facts().number(own, tuple)),
                (Sign::Not, None) if !open => None,
                _ => {
                    body.is_uncertain = true;
                    Some(self.atoms.number_atom(atom.predicate, tuple))
                }
            };
            body.literals.extend(number.map(|number| match sign {
                Sign::Positive => number,
                Sign::Not => -number,
                Sign::NotNot => self.atoms.double_negation(number),
            }));
        }
        Some(body)
    }
}
