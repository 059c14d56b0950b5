//! Writes each theory term, element and atom once.

use smallvec::{SmallVec, smallvec};

use super::collect::Element;
use super::ids::{LineIds, TermIds};
use crate::diagnostic::{Report, Span};
use crate::ir::TheoryRole;
use crate::output::{Batch, Tag, TheoryFunctor};
use crate::store::Lit;
use crate::symbol::{Name, Signature, Symbol, Symbols, View};

#[derive(Default)]
pub(in crate::instantiate) struct TheoryWriter {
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

    /// The name, the elements and the guard, as they end an atom's aspif line.
    pub fn content<'e>(
        &mut self,
        elements: impl Iterator<Item = Element<'e>>,
        bounds: &[Symbol],
        operator: Option<Name>,
        span: Span,
        symbols: &Symbols,
        batch: &mut Batch,
    ) -> Result<Line, Report> {
        let mut terms = Terms { ids: &mut self.terms, symbols, batch, span };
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
            ids.push(self.elements.get_or_add(&line, newest_term, |id| {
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

    /// Writes the atom with this content, unless it has been written. Zero is a directive.
    pub fn write_atom(
        &mut self,
        content: &[i32],
        role: TheoryRole,
        operator: Option<Name>,
        batch: &mut Batch,
    ) -> Lit {
        let is_directive = role == TheoryRole::Directive;
        self.atom(content, is_directive, || {
            let atom = if is_directive { 0 } else { batch.new_atom() };
            batch.record(Tag::Line, &[&[9, 5 + i32::from(operator.is_some()), atom], content]);
            atom
        })
    }

    /// The atom with this name, these elements and this guard. `add` makes it if there is none.
    fn atom(&mut self, content: &[i32], is_directive: bool, add: impl FnOnce() -> Lit) -> Lit {
        let known = if is_directive { &mut self.directives } else { &mut self.atoms };
        let last_element = content[2..][..content[1] as usize].last();
        known.get_or_add(content, last_element.copied().unwrap_or(0), |_| add())
    }
}

/// The numbers of an aspif line.
pub(in crate::instantiate) type Line = SmallVec<[i32; 8]>;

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
