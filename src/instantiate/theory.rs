//! Writes theory atoms, with each term, element and atom written once.

use hashbrown::HashMap;

use super::Engine;
use super::elements::Elements;
use crate::diagnostic::{Report, Span};
use crate::ir::{Aggregate, Clause, PredicateId, Sign, TheoryRole};
use crate::output::{Batch, Tag, TheoryFunctor};
use crate::store::{FACT, Lit};
use crate::symbol::{Name, Signature, Symbol, Symbols, View};
use crate::watch::Halt;

#[derive(Default)]
pub(super) struct TheoryWriter {
    terms: HashMap<Symbol, i32>,
    /// These two are keyed by the numbers of their aspif lines.
    elements: HashMap<Vec<i32>, i32>,
    atoms: HashMap<(Vec<i32>, bool), Lit>,
}

impl TheoryWriter {
    /// Lets rules share an atom that has been written from elsewhere. Zero is a directive.
    pub fn remember(&mut self, content: Vec<i32>, atom: Lit) {
        self.atoms.entry((content, atom == 0)).or_insert(atom);
    }
}

struct Terms<'a> {
    ids: &'a mut HashMap<Symbol, i32>,
    symbols: &'a Symbols,
    batch: &'a mut Batch,
    span: Span,
}

impl Terms<'_> {
    fn id(&mut self, term: Symbol) -> Result<i32, Report> {
        if let Some(&known) = self.ids.get(&term) {
            return Ok(known);
        }
        let symbols = self.symbols;
        let line = match symbols.view(term) {
            View::Number(number) => {
                let magnitude = i32::try_from(number.unsigned_abs()).map_err(|_| {
                    Report::error(
                        self.span,
                        format!("{number} in a theory atom does not fit the solver's 32 bits"),
                    )
                })?;
                if number < 0 { self.minus(symbols.number(magnitude.into()))? } else { vec![0, magnitude] }
            }
            View::Function(signature, _) if signature.negative => {
                self.minus(symbols.flip_sign(term).expect("it is a function"))?
            }
            View::Function(signature, arguments) => match self.functor(signature)? {
                None => Vec::new(),
                Some(functor) => {
                    let mut line = vec![2, functor.code(), signature.arity as i32];
                    for argument in arguments.iter() {
                        line.push(stacker::maybe_grow(64 << 10, 8 << 20, || self.id(argument))?);
                    }
                    line
                }
            },
            _ => Vec::new(),
        };
        let id = self.ids.len() as i32;
        self.ids.insert(term, id);
        match line.split_first() {
            Some((&kind, rest)) => self.batch.record(Tag::Line, &[&[9, kind, id], rest]),
            None => self
                .batch
                .record(Tag::TheorySymbol, &[&[id, symbols.name_shared(&symbols.show(term)).index() as i32]]),
        }
        Ok(id)
    }

    /// `None` for a constant.
    fn functor(&mut self, signature: Signature) -> Result<Option<TheoryFunctor>, Report> {
        let name = match self.symbols.text(signature.name) {
            "" => return Ok(Some(TheoryFunctor::Tuple)),
            "{}" => return Ok(Some(TheoryFunctor::Set)),
            "[]" => return Ok(Some(TheoryFunctor::List)),
            _ if signature.arity > 0 => Some(signature.name),
            text => text.strip_suffix("()").map(|name| self.symbols.name_shared(name)),
        };
        name.map(|name| self.id(Symbol::constant(name)).map(TheoryFunctor::Term)).transpose()
    }

    /// Solvers expect a sign as an operator.
    fn minus(&mut self, operand: Symbol) -> Result<Vec<i32>, Report> {
        Ok(vec![2, self.id(Symbol::constant(self.symbols.name_shared("-")))?, 1, self.id(operand)?])
    }
}

impl Engine<'_> {
    /// Writes an atom for each row of `predicate`, whose elements `collect` finds from its globals.
    pub(super) fn write_theory_atoms(
        &mut self,
        aggregate: &Aggregate,
        role: TheoryRole,
        operator: Option<Name>,
        predicate: PredicateId,
        mut collect: impl FnMut(&mut Self, &[Symbol], &mut Elements) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let mut elements = Elements::default();
        for row in 0..self.store[predicate].len() {
            let (tuple, own) = (self.store[predicate].row(row).to_vec(), self.store[predicate].literal(row));
            // The solver would leave the atom of a dropped instance free, and repeat each answer set.
            if role == TheoryRole::Body && !self.stream.audit().is_used(own) {
                continue;
            }
            let (globals, bounds) = tuple.split_at(aggregate.globals.len());
            collect(self, globals, &mut elements)?;
            let content = self.theory_content(&elements, bounds, operator, aggregate.span)?;

            let is_directive = role == TheoryRole::Directive;
            let batch = &mut self.stream.batch;
            let atom = *self.history.theory.atoms.entry((content, is_directive)).or_insert_with_key(
                |(content, _)| {
                    let atom = if is_directive { 0 } else { batch.new_atom() };
                    batch.record(Tag::Line, &[&[9, 5 + i32::from(operator.is_some()), atom], content]);
                    atom
                },
            );
            match (role, aggregate.sign) {
                (TheoryRole::Directive, _) => {}
                (TheoryRole::Head, _) => batch.rule(atom, &[own][..usize::from(own != FACT)]),
                (TheoryRole::Body, Sign::Positive) => batch.rule(own, &[atom]),
                (TheoryRole::Body, Sign::Not) => batch.rule(own, &[-atom]),
                (TheoryRole::Body, Sign::NotNot) => {
                    let literal = self.double_negation(atom);
                    self.stream.batch.rule(own, &[literal]);
                }
            }
            self.checkpoint()?;
        }
        Ok(())
    }

    /// The name, the elements and the guard, as they end an atom's aspif line.
    pub(super) fn theory_content(
        &mut self,
        elements: &Elements,
        bounds: &[Symbol],
        operator: Option<Name>,
        span: Span,
    ) -> Result<Vec<i32>, Report> {
        let mut terms = Terms {
            ids: &mut self.history.theory.terms,
            symbols: self.settings.symbols,
            batch: &mut self.stream.batch,
            span,
        };
        let mut content = vec![terms.id(bounds[0])?, 0];
        for entry in 0..elements.len() {
            let tuple: Vec<i32> =
                elements.tuple(entry).iter().map(|&term| terms.id(term)).collect::<Result<_, _>>()?;
            let always = elements.is_certain(entry, Clause::Condition).then_some(&[][..]);
            for condition in elements.conditions(entry, Clause::Condition).chain(always) {
                let line = [&[tuple.len() as i32], &tuple[..], &[condition.len() as i32], condition].concat();
                let next = self.history.theory.elements.len() as i32;
                content.push(*self.history.theory.elements.entry(line).or_insert_with_key(|line| {
                    terms.batch.record(Tag::Line, &[&[9, 4, next], line]);
                    next
                }));
            }
        }
        let mut ids = content.split_off(2);
        ids.sort_unstable();
        ids.dedup();
        content[1] = ids.len() as i32;
        content.extend(ids);
        if let Some(operator) = operator {
            content.extend([terms.id(Symbol::constant(operator))?, terms.id(bounds[1])?]);
        }
        Ok(content)
    }
}
