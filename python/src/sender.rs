//! Sends rules and directives through clingo's backend.

use crate::atoms::AtomMap;
use crate::clingo::{self, Backend};
use crate::failure::Result;
use crate::pulse::Pulse;
use crate::recording::Directive;
use crate::rules::{Program, Rule};

/// Signals are looked at after this many rules, which take about a twentieth of a second.
const RULES_PER_CHECK: usize = 1 << 14;

pub struct Sender<'a> {
    atoms: &'a mut AtomMap,
    backend: &'a Backend,
    pulse: &'a Pulse,
    sent: usize,
    /// The head and the body of one rule, in clingo's numbers.
    literals: Vec<i32>,
}

impl<'a> Sender<'a> {
    pub fn new(atoms: &'a mut AtomMap, backend: &'a Backend, pulse: &'a Pulse) -> Sender<'a> {
        Sender { atoms, backend, pulse, sent: 0, literals: Vec::new() }
    }

    pub fn program(&mut self, program: Program) -> Result<()> {
        let Program { rules, constraints, forbidden } = program;
        rules.iter().try_for_each(|(_, rule)| self.rule(rule))?;
        drop(rules);
        forbidden.into_iter().try_for_each(|literal| self.plain(false, &[], &[literal]))?;
        for mut chunk in constraints.into_chunks() {
            chunk.lists().try_for_each(|body| self.plain(false, &[], body))?;
        }
        Ok(())
    }

    pub fn rule(&mut self, rule: Rule<'_>) -> Result<()> {
        match rule {
            Rule::Normal { body, .. } | Rule::Disjunction { body, .. } => {
                self.plain(false, rule.heads(), body)
            }
            Rule::Choice { head, body } => self.plain(true, &[head], body),
            Rule::Weight { head, bound, body } => {
                let (head, mut body) = (self.atoms.literal(head, self.backend)?, body.to_vec());
                self.atoms.translate_weighted(&mut body, self.backend)?;
                self.backend.weight_rule(&[head], bound, &body)?;
                self.count()
            }
        }
    }

    fn plain(&mut self, is_choice: bool, heads: &[i32], body: &[i32]) -> Result<()> {
        self.literals.clear();
        self.literals.extend(heads.iter().chain(body));
        self.atoms.translate(&mut self.literals, self.backend)?;
        let (heads, body) = self.literals.split_at(heads.len());
        self.backend.rule(is_choice, heads, body)?;
        self.count()
    }

    fn count(&mut self) -> Result<()> {
        self.sent += 1;
        if self.sent.is_multiple_of(RULES_PER_CHECK) {
            self.pulse.check()?;
        }
        Ok(())
    }
}

pub fn send_directive(directive: Directive, atoms: &mut AtomMap, backend: &Backend) -> clingo::Result<()> {
    match directive {
        Directive::Minimize { priority, mut literals } => {
            atoms.translate_weighted(&mut literals, backend)?;
            backend.minimize(priority, &literals)
        }
        Directive::Project { atoms: mut projected } => {
            atoms.translate(&mut projected, backend)?;
            backend.project(&projected)
        }
        Directive::Heuristic { atom, modifier, bias, priority, mut condition } => {
            atoms.translate(&mut condition, backend)?;
            let atom = atoms.literal(atom, backend)?;
            backend.heuristic(atom, modifier as i32, bias, priority.unsigned_abs(), &condition)
        }
        Directive::Edge { from, to, mut condition } => {
            atoms.translate(&mut condition, backend)?;
            backend.edge(from, to, &condition)
        }
    }
}
