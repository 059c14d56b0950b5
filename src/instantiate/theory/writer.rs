//! Writes each theory term, element and atom once.

use smallvec::{SmallVec, smallvec};

use super::collect::Element;
use super::ids::{LineIds, TermIds};
use crate::diagnostic::{Report, Span};
use crate::ir::TheoryRole;
use crate::output::{Batch, TheoryFunctor};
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
    /// Writes an atom that has its number from elsewhere, and lets rules share it. Zero is a directive.
    pub fn write_given_atom(&mut self, content: &[i32], atom: Lit, batch: &mut Batch) {
        append_atom(content, atom, batch);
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
                terms.batch.theory_element(id, &line[1..=tuple.len()], condition);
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
    pub fn write_atom(&mut self, content: &[i32], role: TheoryRole, batch: &mut Batch) -> Lit {
        let is_directive = role == TheoryRole::Directive;
        self.atom(content, is_directive, || {
            let atom = if is_directive { 0 } else { batch.new_atom() };
            append_atom(content, atom, batch);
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

fn append_atom(content: &[i32], atom: Lit, batch: &mut Batch) {
    let (elements, guard) = content[2..].split_at(content[1] as usize);
    batch.theory_atom(atom, content[0], elements, guard.first_chunk().map(|&pair| pair.into()));
}

/// A term whose parts have their ids.
enum Shape {
    Number(i32),
    Symbol,
    Compound(TheoryFunctor, Line),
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
        let shape = match symbols.view(term) {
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
                    Shape::Number(magnitude)
                }
            }
            View::Function(signature, _) if signature.negative => {
                self.minus(symbols.flip_sign(term).expect("it is a function"))?
            }
            View::Function(signature, arguments) => match self.functor(signature)? {
                None => Shape::Symbol,
                Some(functor) => {
                    let ids = arguments.iter().map(|argument| self.id(argument));
                    Shape::Compound(functor, ids.collect::<Result<_, _>>()?)
                }
            },
            _ => Shape::Symbol,
        };
        let id = self.ids.add(term);
        match shape {
            Shape::Number(value) => self.batch.theory_number(id, value),
            Shape::Symbol => self.batch.theory_symbol(id, symbols.name_shared(&symbols.show(term))),
            Shape::Compound(functor, arguments) => self.batch.theory_compound(id, functor, &arguments),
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
    fn minus(&mut self, operand: Symbol) -> Result<Shape, Report> {
        let operator = self.id(Symbol::constant(self.symbols.name_shared("-")))?;
        Ok(Shape::Compound(TheoryFunctor::Term(operator), smallvec![self.id(operand)?]))
    }
}
