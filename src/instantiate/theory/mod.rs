//! Writes theory atoms, with each term, element and atom written once.

mod collect;
mod ids;

use smallvec::{SmallVec, smallvec};

use super::Engine;
use crate::diagnostic::{Report, Span};
use crate::ir::{Aggregate, PredicateId, Sign, TheoryRole};
use crate::output::{Batch, Tag, TheoryFunctor};
use crate::store::{FACT, Lit};
use crate::symbol::{Name, Signature, Symbol, Symbols, View};
use crate::watch::Halt;
use collect::{Atoms, Collect, Waves};
pub(super) use collect::{Element, Workspace};
use ids::{LineIds, TermIds};

#[derive(Default)]
pub(super) struct TheoryWriter {
    terms: TermIds,
    elements: LineIds,
    /// Their ids are those of the solver's atoms.
    atoms: LineIds,
    directives: LineIds,
}

impl TheoryWriter {
    /// Lets rules share an atom that has been written from elsewhere. Zero is a directive.
    pub fn remember(&mut self, content: &[i32], atom: Lit) {
        self.atom(content, atom == 0, || atom);
    }

    /// The atom with this name, these elements and this guard. `add` makes it if there is none.
    fn atom(&mut self, content: &[i32], is_directive: bool, add: impl FnOnce() -> Lit) -> Lit {
        let known = if is_directive { &mut self.directives } else { &mut self.atoms };
        let last_element = content[2..][..content[1] as usize].last();
        known.get_or_add(content, last_element.copied().unwrap_or(0), |_| add())
    }
}

/// The numbers of an aspif line.
type Line = SmallVec<[i32; 8]>;

struct Terms<'a> {
    ids: &'a mut TermIds,
    symbols: &'a Symbols,
    batch: &'a mut Batch,
    span: Span,
}

impl Terms<'_> {
    #[inline]
    fn id(&mut self, term: Symbol) -> Result<i32, Report> {
        match self.ids.get(term) {
            Some(known) => Ok(known),
            None => stacker::maybe_grow(64 << 10, 8 << 20, || self.write(term)),
        }
    }

    fn write(&mut self, term: Symbol) -> Result<i32, Report> {
        let symbols = self.symbols;
        let line = match symbols.view(term) {
            View::Number(number) => {
                let magnitude = i32::try_from(number.unsigned_abs()).map_err(|_| {
                    Report::error(
                        self.span,
                        format!("{number} in a theory atom does not fit the solver's 32 bits"),
                    )
                })?;
                if number < 0 {
                    self.minus(symbols.number(magnitude.into()))?
                } else {
                    smallvec![0, magnitude]
                }
            }
            View::Function(signature, _) if signature.negative => {
                self.minus(symbols.flip_sign(term).expect("it is a function"))?
            }
            View::Function(signature, arguments) => match self.functor(signature)? {
                None => Line::new(),
                Some(functor) => {
                    let mut line = smallvec![2, functor.code(), signature.arity as i32];
                    for argument in arguments.iter() {
                        line.push(self.id(argument)?);
                    }
                    line
                }
            },
            _ => Line::new(),
        };
        let id = self.ids.add(term);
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
    fn minus(&mut self, operand: Symbol) -> Result<Line, Report> {
        Ok(smallvec![2, self.id(Symbol::constant(self.symbols.name_shared("-")))?, 1, self.id(operand)?])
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
        collect: &Collect<'_>,
    ) -> Result<(), Halt> {
        let (table, audit) = (&self.store[predicate], self.stream.audit());
        // The solver would leave the atom of a dropped instance free, and repeat each answer set.
        let is_due = |&row: &u32| role != TheoryRole::Body || audit.is_used(table.literal(row));
        let due: Vec<u32> = (0..table.len()).filter(is_due).collect();
        let (mut waves, mut bounds) = (Waves::new(&due), Vec::new());
        while let Some(jobs) = waves.next() {
            let (context, globals) = (self.context(), aggregate.globals.len());
            let run =
                |rows: &&[u32]| Atoms::collect(rows, &context.store[predicate], globals, context, collect);
            let results = self.settings.workers.map(&jobs, run, || self.stream.help());
            waves.learn(&jobs, &results);
            for (rows, mut atoms) in jobs.into_iter().zip(results) {
                self.take_reports(std::mem::take(&mut atoms.reports))?;
                atoms.number_helpers(&mut self.stream)?;
                for (&row, elements) in rows.iter().zip(atoms.iter()) {
                    self.store[predicate].row(row)[globals..].clone_into(&mut bounds);
                    let content = self.theory_content(elements, &bounds, operator, aggregate.span)?;
                    let atom = self.theory_atom(&content, role, operator);
                    self.tie_theory_atom(atom, self.store[predicate].literal(row), role, aggregate.sign);
                    self.stream.flush_if_full()?;
                }
                self.checkpoint()?;
            }
        }
        Ok(())
    }

    fn theory_atom(&mut self, content: &[i32], role: TheoryRole, operator: Option<Name>) -> Lit {
        let (batch, is_directive) = (&mut self.stream.batch, role == TheoryRole::Directive);
        self.history.theory.atom(content, is_directive, || {
            let atom = if is_directive { 0 } else { batch.new_atom() };
            batch.record(Tag::Line, &[&[9, 5 + i32::from(operator.is_some()), atom], content]);
            atom
        })
    }

    /// `own` stands for the atom in its rule: it is the body of a head, or the literal in a body.
    fn tie_theory_atom(&mut self, atom: Lit, own: Lit, role: TheoryRole, sign: Sign) {
        let batch = &mut self.stream.batch;
        match (role, sign) {
            (TheoryRole::Directive, _) => {}
            (TheoryRole::Head, _) => batch.rule(atom, &[own][..usize::from(own != FACT)]),
            (TheoryRole::Body, Sign::Positive) => batch.rule(own, &[atom]),
            (TheoryRole::Body, Sign::Not) => batch.rule(own, &[-atom]),
            (TheoryRole::Body, Sign::NotNot) => {
                let literal = self.double_negation(atom);
                self.stream.batch.rule(own, &[literal]);
            }
        }
    }

    /// The name, the elements and the guard, as they end an atom's aspif line.
    pub(super) fn theory_content<'e>(
        &mut self,
        elements: impl Iterator<Item = Element<'e>>,
        bounds: &[Symbol],
        operator: Option<Name>,
        span: Span,
    ) -> Result<Line, Report> {
        let mut terms = Terms {
            ids: &mut self.history.theory.terms,
            symbols: self.settings.symbols,
            batch: &mut self.stream.batch,
            span,
        };
        let (name, mut ids, mut line) = (terms.id(bounds[0])?, Line::new(), Line::new());
        for Element { tuple, condition } in elements {
            line.clear();
            line.push(tuple.len() as i32);
            for &term in tuple {
                line.push(terms.id(term)?);
            }
            let newest_term = line[1..].iter().copied().max().unwrap_or(0);
            line.push(condition.len() as i32);
            line.extend(condition.iter().copied());
            ids.push(self.history.theory.elements.get_or_add(&line, newest_term, |id| {
                terms.batch.record(Tag::Line, &[&[9, 4, id], &line]);
                id
            }));
        }
        ids.sort_unstable();
        ids.dedup();
        let mut content: Line = smallvec![name, ids.len() as i32];
        content.extend(ids);
        if let Some(operator) = operator {
            content.extend([terms.id(Symbol::constant(operator))?, terms.id(bounds[1])?]);
        }
        Ok(content)
    }
}
