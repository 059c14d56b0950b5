//! aspif's theory statements. Terms become the symbols that the same theory terms in a rule become.

use hashbrown::HashMap;

use super::fields::{Fields, Result, SIGNED, UNSIGNED};
use super::program::{TheoryAtom, TheoryElement};
use crate::symbol::{Name, Signature, Symbol, Symbols, View};

/// What has been defined so far, by its number.
#[derive(Default)]
pub(super) struct Theory {
    terms: HashMap<i32, Symbol>,
    elements: HashMap<i32, TheoryElement>,
}

impl Theory {
    pub fn statement(
        &mut self,
        fields: &mut Fields<'_>,
        symbols: &mut Symbols,
    ) -> Result<Option<TheoryAtom>> {
        let kind = fields.number("the kind of a theory statement", 0..=6)?;
        match kind {
            0..=2 => {
                let id = fields.number("the number of a term", UNSIGNED)?;
                let term = match kind {
                    0 => symbols.number(fields.number("a number", SIGNED)?.into()),
                    1 => Symbol::constant(symbols.name(fields.text()?)),
                    _ => self.compound(fields, symbols)?,
                };
                self.terms.insert(id, term);
            }
            3 => return Err(fields.error("there is no theory statement of this kind")),
            4 => {
                let id = fields.number("the number of an element", UNSIGNED)?;
                let terms = fields.list(|fields| self.term(fields))?.into();
                self.elements.insert(id, TheoryElement { terms, condition: fields.literals()? });
            }
            _ => return self.atom(kind == 6, fields, symbols).map(Some),
        }
        Ok(None)
    }

    fn compound(&self, fields: &mut Fields<'_>, symbols: &mut Symbols) -> Result<Symbol> {
        let functor = fields.number("a functor", -3..=i32::MAX)?;
        let mut name = match functor {
            -1 => Name::EMPTY,
            -2 => symbols.name("{}"),
            -3 => symbols.name("[]"),
            _ => as_name(self.defined(functor, fields)?, fields, symbols)?,
        };
        let arguments = fields.list(|fields| self.term(fields))?;
        if functor >= 0 && arguments.is_empty() {
            name = symbols.name(&format!("{}()", symbols.text(name)));
        }
        Ok(symbols.function(Signature::new(name, arguments.len(), false), &arguments))
    }

    fn atom(&self, has_guard: bool, fields: &mut Fields<'_>, symbols: &Symbols) -> Result<TheoryAtom> {
        let (atom, name) = (fields.atom_or_zero()?, self.term(fields)?);
        let elements = fields.list(|fields| {
            let element = self.elements.get(&fields.number("the number of an element", UNSIGNED)?);
            element.cloned().ok_or_else(|| fields.error("no earlier line defines this element"))
        })?;
        let mut guard = None;
        if has_guard {
            let operator = as_name(self.term(fields)?, fields, symbols)?;
            guard = Some((operator, self.term(fields)?));
        }
        Ok(TheoryAtom { atom, name, elements: elements.into(), guard })
    }

    fn term(&self, fields: &mut Fields<'_>) -> Result<Symbol> {
        self.defined(fields.number("the number of a term", UNSIGNED)?, fields)
    }

    fn defined(&self, id: i32, fields: &Fields<'_>) -> Result<Symbol> {
        self.terms.get(&id).copied().ok_or_else(|| fields.error("no earlier line defines this term"))
    }
}

fn as_name(term: Symbol, fields: &Fields<'_>, symbols: &Symbols) -> Result<Name> {
    match symbols.view(term) {
        View::Function(signature, _) if signature.arity == 0 => Ok(signature.name),
        _ => Err(fields.error("this term must be a name or an operator")),
    }
}
