//! Keeps facts in the ground program, for tools that read it and would miss them.
//!
//! ```text
//! a.  b :- a.  { c } :- b.
//! ```
//!
//! is written as it stands, and not as `{ c }.` The tables still know `a` and `b` for facts. Each
//! has a number besides, which the first rule that derives it makes true.

use std::ops::Range;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::Engine;
use crate::ir::{Atom, AtomLiteral, Head, Literal, PredicateId, Rule, Sign};
use crate::join::{Context, Plan, Query};
use crate::store::{FACT, Lit};
use crate::symbol::{Signature, Symbol};
use crate::watch::Halt;

/// Where the ground program keeps the facts that it would otherwise simplify away, as gringo's
/// `--preserve-facts` says. With any but the default, each fact gets a number and a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[non_exhaustive]
pub enum PreserveFacts {
    /// Nowhere.
    #[default]
    None,
    /// In the bodies of rules. `--keep-facts` means this.
    Body,
    /// In the conditions of shown atoms, as `clasp --pre=smodels` needs.
    Symtab,
    /// In both.
    All,
}

impl PreserveFacts {
    /// Every setting.
    pub const ALL: &[PreserveFacts] = &[Self::None, Self::Body, Self::Symtab, Self::All];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            PreserveFacts::None => "none",
            PreserveFacts::Body => "body",
            PreserveFacts::Symtab => "symtab",
            PreserveFacts::All => "all",
        }
    }

    /// The setting that has this name on the command line.
    pub fn from_name(name: &str) -> Option<PreserveFacts> {
        PreserveFacts::ALL.iter().copied().find(|setting| setting.name() == name)
    }

    pub(crate) fn in_bodies(self) -> bool {
        matches!(self, PreserveFacts::Body | PreserveFacts::All)
    }

    pub(crate) fn in_outputs(self) -> bool {
        matches!(self, PreserveFacts::Symtab | PreserveFacts::All)
    }
}

/// The numbers of the user's facts, unless they are preserved nowhere.
pub(super) struct KeptFacts {
    pub places: PreserveFacts,
    numbers: HashMap<(Signature, SmallVec<[Symbol; 4]>), Lit>,
}

impl KeptFacts {
    pub fn new(places: PreserveFacts) -> KeptFacts {
        KeptFacts { places, numbers: HashMap::new() }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.places != PreserveFacts::None
    }

    /// `None` for a fact that the caller has declared.
    pub fn number(&self, signature: Signature, tuple: &[Symbol]) -> Option<Lit> {
        self.numbers.get(&(signature, SmallVec::from_slice(tuple))).copied()
    }
}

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

impl Engine<'_> {
    /// Notes the number of an atom that is a fact.
    pub(super) fn keep_fact(&mut self, predicate: PredicateId, tuple: &[Symbol], atom: Lit) {
        if let Some(signature) = self.store[predicate].signature.filter(|_| self.history.kept_facts.is_on()) {
            self.history.kept_facts.numbers.insert((signature, tuple.into()), atom);
        }
    }

    #[inline]
    pub(super) fn keeps_facts_in(&self, rule: &Rule) -> bool {
        self.history.kept_facts.places.in_bodies()
            && matches!(rule.head, Head::Disjunction(_) | Head::Choice(_))
    }

    /// Takes the place of the usual join. It runs on one thread, and looks each atom up again.
    pub(super) fn join_keeping_facts(
        &mut self,
        rule: &Rule,
        windows: &[Range<u32>],
        recent: Option<(usize, u32)>,
    ) -> Result<(), Halt> {
        let atoms = rule.head.atoms().iter().chain(written_literals(rule).map(|literal| &literal.atom));
        let query = Query {
            body: &rule.body,
            outputs: atoms.flat_map(|atom| &atom.arguments).collect(),
            recent,
            ..Query::default()
        };
        let plan = Plan::new(&query, &mut self.store, self.settings.symbols);
        let (mut cells, watch) = (Vec::new(), self.settings.watch);
        let mut gather = |registers: &[Symbol]| {
            cells.extend(plan.outputs.iter().map(|&output| registers[output as usize]));
            watch.check_memory(size_of_val(&cells[..])).is_ok()
        };
        let outcome =
            plan.run(Context { windows, ..self.context() }, &[], u64::MAX, &mut Vec::new(), &mut gather);
        watch.check_memory(size_of_val(&cells[..]))?;
        self.take_reports(outcome.reports)?;
        self.ledger.book_matches(rule.origin, outcome.matches);
        let width = plan.outputs.len();
        for number in 0..outcome.matches as usize {
            self.write_instance(rule, &cells[number * width..][..width]);
            self.checkpoint()?;
        }
        self.checkpoint()
    }

    /// `cells` has the arguments of the head's atoms, and then those of the body's.
    fn write_instance(&mut self, rule: &Rule, mut cells: &[Symbol]) {
        let heads: Vec<_> =
            rule.head.atoms().iter().map(|atom| (atom.predicate, next_tuple(atom, &mut cells))).collect();
        if heads.iter().any(|&(predicate, tuple)| self.store[predicate].literal_of(tuple) == Some(FACT)) {
            return;
        }
        let Some(body) = self.ground_body(rule, cells) else { return };
        let is_choice = matches!(rule.head, Head::Choice(_));
        let derives_fact = !is_choice && heads.len() == 1 && !body.is_uncertain;
        if derives_fact && (body.literals.is_empty() || self.store[heads[0].0].signature.is_none()) {
            return self.add_fact(heads[0].0, heads[0].1);
        }
        let atoms: Vec<Lit> =
            heads.iter().map(|&(predicate, tuple)| self.add_atom(predicate, tuple)).collect();
        match atoms[..] {
            [] => self.stream.batch.constraint(&body.literals),
            [atom] if is_choice => self.stream.batch.choice(atom, &body.literals),
            [atom] => self.stream.batch.rule(atom, &body.literals),
            _ => self.stream.batch.disjunction(&atoms, &body.literals),
        }
        if derives_fact {
            let (table, tuple) = (&mut self.store[heads[0].0], heads[0].1);
            table.set_literal(table.find(tuple).expect("it was just added"), FACT);
            table.promise(tuple, atoms[0]);
            self.keep_fact(heads[0].0, tuple, atoms[0]);
        }
    }

    /// `None` if it cannot hold.
    fn ground_body(&mut self, rule: &Rule, mut cells: &[Symbol]) -> Option<GroundBody> {
        let mut body = GroundBody::default();
        for AtomLiteral { sign, atom, open, .. } in written_literals(rule) {
            let tuple = next_tuple(atom, &mut cells);
            let table = &self.store[atom.predicate];
            let number = match (sign, table.literal_of(tuple)) {
                (Sign::Not, Some(FACT)) => return None,
                (_, Some(FACT)) => table.signature.and_then(|own| self.history.kept_facts.number(own, tuple)),
                (Sign::Not, None) if !open => None,
                _ => {
                    body.is_uncertain = true;
                    Some(self.number_atom(atom.predicate, tuple))
                }
            };
            body.literals.extend(number.map(|number| match sign {
                Sign::Positive => number,
                Sign::Not => -number,
                Sign::NotNot => self.double_negation(number),
            }));
        }
        Some(body)
    }
}
