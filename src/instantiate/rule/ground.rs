//! Writes a rule without variables by looking up its atoms. Generated programs have very many such
//! rules, and planning a join would take most of their time.

use smallvec::SmallVec;

use super::grounder::RuleGrounder;
use crate::ir::{Atom, AtomLiteral, Head, Literal, Rule, Sign, Term};
use crate::output::Batch;
use crate::rewrite::Strategy;
use crate::store::{FACT, Lit};
use crate::symbol::Symbol;
use crate::watch::Halt;

type Lits = SmallVec<[Lit; 8]>;

fn tuple(atom: &Atom) -> SmallVec<[Symbol; 8]> {
    atom.as_ground().expect("the rule is ground")
}

impl RuleGrounder<'_, '_> {
    /// Whether the rule can be written at once, with nothing to wait for and nothing to decide.
    pub(in crate::instantiate) fn needs_no_task(&self, rule: &Rule) -> bool {
        let has_pragma =
            || self.settings.source_rule(rule.origin).is_some_and(|source| source.pragma.is_some());
        let is_decided = matches!(self.settings.strategy, Strategy::Auto | Strategy::Standard);
        let is_plain = rule.is_ground() && !rule.is_recursive() && !self.keeps_facts_in(rule);
        is_decided && !self.settings.explains && is_plain && !has_pragma()
    }

    pub(in crate::instantiate) fn write_ground_rule(&mut self, rule: &Rule) -> Result<(), Halt> {
        let literals = || rule.body.iter().filter_map(Literal::as_atom);
        if !literals().all(|literal| self.may_hold(literal)) {
            return Ok(());
        }
        self.supervisor.ledger.book_matches(rule.origin, 1);
        if rule.head.atoms().iter().any(|atom| self.literal_of(atom) == Some(FACT)) {
            return Ok(());
        }
        let body: Lits = literals().filter_map(|literal| self.undecided_literal(literal)).collect();
        match (&rule.head, rule.head.atoms()) {
            (Head::Directive(directive, terms), _) => {
                let terms: Lits = terms.iter().filter_map(Term::as_value).map(|t| t.bits() as i32).collect();
                let mut batch = Batch::default();
                batch.constraint(&[&terms[..], &body].concat());
                self.directives.add(*directive, terms.len(), rule.origin, batch, self.supervisor);
            }
            (_, []) => self.atoms.stream.batch.constraint(&body),
            (Head::Candidate(_), [atom, ..]) => _ = self.atoms.add_atom(atom.predicate, &tuple(atom)),
            (Head::Choice(_), [atom, ..]) => {
                let head = self.atoms.add_atom(atom.predicate, &tuple(atom));
                self.atoms.stream.batch.choice(head, &body);
            }
            (_, [atom, ..]) if body.is_empty() => self.atoms.add_fact(atom.predicate, &tuple(atom)),
            (_, [atom, ..]) => {
                let head = self.atoms.add_atom(atom.predicate, &tuple(atom));
                self.atoms.stream.batch.rule(head, &body);
            }
        }
        self.supervisor.checkpoint(self.atoms)
    }

    fn literal_of(&self, atom: &Atom) -> Option<Lit> {
        self.atoms.store[atom.predicate].literal_of(&tuple(atom))
    }

    fn may_hold(&self, literal: &AtomLiteral) -> bool {
        match (literal.sign, self.literal_of(&literal.atom)) {
            (Sign::Not, known) => known != Some(FACT),
            (_, Some(_)) => true,
            (Sign::NotNot, None) => literal.open,
            (Sign::Positive, None) => false,
        }
    }

    /// What a literal that may hold adds to the ground body.
    fn undecided_literal(&mut self, literal: &AtomLiteral) -> Option<Lit> {
        let atom = match self.literal_of(&literal.atom) {
            _ if literal.silent => return None,
            None if literal.open => self.atoms.number_atom(literal.atom.predicate, &tuple(&literal.atom)),
            None | Some(FACT) => return None,
            Some(atom) => atom,
        };
        Some(match literal.sign {
            Sign::Positive => atom,
            Sign::Not => -atom,
            Sign::NotNot => self.atoms.double_negation(atom),
        })
    }
}
