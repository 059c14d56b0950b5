//! clingo's backend, which takes ground statements.

use std::ffi::c_int;
use std::ptr;

use super::{Clingo, Control, Handle, Literal, Symbol, Weighted, with_text};
use crate::solve::Result;
use crate::{ExternalValue, HeuristicModifier};

/// clingo's number of a theory term, of a theory element or of an option.
pub(in crate::solve) type Id = u32;

#[derive(Clone, Copy)]
pub(in crate::solve) enum Sequence {
    Tuple = 0,
    Set = 1,
    List = 2,
}

/// Asks for a new atom, where a theory atom could also be given one.
const NEW_ATOM: u32 = u32::MAX;

/// It refuses statements unless it is open.
pub(in crate::solve) struct Backend {
    clingo: Clingo,
    handle: Handle,
}

impl Control {
    pub fn backend(self) -> Result<Backend> {
        Ok(Backend { clingo: self.clingo, handle: get!(self.clingo, control_backend(self.handle()))? })
    }

    /// Opens the backend for `work`, and closes it whatever the outcome. It must not be open already.
    pub fn with_backend<T>(self, work: impl FnOnce(&Backend) -> Result<T>) -> Result<T> {
        let backend = self.backend()?;
        backend.open()?;
        let result = work(&backend);
        let closed = backend.close();
        result.and_then(|value| closed.map(|()| value))
    }
}

impl Backend {
    pub fn open(&self) -> Result<()> {
        call!(self.clingo, backend_begin(self.handle))
    }

    /// Only now are the new atoms shown, and known for facts. clingo crashes if it is not open.
    pub fn close(&self) -> Result<()> {
        call!(self.clingo, backend_end(self.handle))
    }

    /// The atom of the symbol, which is new unless clingo knows the symbol.
    #[inline]
    pub fn atom(&self, symbol: Option<Symbol>) -> Result<Literal> {
        get!(self.clingo, backend_add_atom(self.handle, symbol.as_ref().map_or(ptr::null(), ptr::from_ref)))
    }

    #[inline]
    pub fn rule(&self, head: &[Literal], body: &[Literal]) -> Result<()> {
        call!(
            self.clingo,
            backend_rule(self.handle, false, head.as_ptr(), head.len(), body.as_ptr(), body.len())
        )
    }

    #[inline]
    pub fn choice(&self, head: &[Literal], body: &[Literal]) -> Result<()> {
        call!(
            self.clingo,
            backend_rule(self.handle, true, head.as_ptr(), head.len(), body.as_ptr(), body.len())
        )
    }

    pub fn weight_rule(&self, head: Literal, bound: i32, body: &[Weighted<Literal>]) -> Result<()> {
        call!(
            self.clingo,
            backend_weight_rule(self.handle, false, &head, 1, bound, body.as_ptr(), body.len())
        )
    }

    pub fn minimize(&self, priority: i32, literals: &[Weighted<Literal>]) -> Result<()> {
        call!(self.clingo, backend_minimize(self.handle, priority, literals.as_ptr(), literals.len()))
    }

    pub fn project(&self, atoms: &[Literal]) -> Result<()> {
        call!(self.clingo, backend_project(self.handle, atoms.as_ptr(), atoms.len()))
    }

    pub fn external(&self, atom: Literal, value: ExternalValue) -> Result<()> {
        call!(self.clingo, backend_external(self.handle, atom, value as c_int))
    }

    pub fn heuristic(
        &self,
        atom: Literal,
        modifier: HeuristicModifier,
        bias: i32,
        priority: u32,
        condition: &[Literal],
    ) -> Result<()> {
        let (start, size) = (condition.as_ptr(), condition.len());
        call!(
            self.clingo,
            backend_heuristic(self.handle, atom, modifier as c_int, bias, priority, start, size)
        )
    }

    pub fn edge(&self, from: i32, to: i32, condition: &[Literal]) -> Result<()> {
        call!(self.clingo, backend_acyc_edge(self.handle, from, to, condition.as_ptr(), condition.len()))
    }

    pub fn theory_number(&self, number: i32) -> Result<Id> {
        get!(self.clingo, backend_theory_term_number(self.handle, number))
    }

    pub fn theory_symbol(&self, text: &str) -> Result<Id> {
        with_text(text, |text| get!(self.clingo, backend_theory_term_string(self.handle, text)))
    }

    pub fn theory_sequence(&self, kind: Sequence, terms: &[Id]) -> Result<Id> {
        get!(
            self.clingo,
            backend_theory_term_sequence(self.handle, kind as c_int, terms.as_ptr(), terms.len())
        )
    }

    pub fn theory_function(&self, name: &str, terms: &[Id]) -> Result<Id> {
        with_text(name, |name| {
            get!(self.clingo, backend_theory_term_function(self.handle, name, terms.as_ptr(), terms.len()))
        })
    }

    pub fn theory_element(&self, terms: &[Id], condition: &[Literal]) -> Result<Id> {
        let (start, size) = (condition.as_ptr(), condition.len());
        get!(self.clingo, backend_theory_element(self.handle, terms.as_ptr(), terms.len(), start, size))
    }

    /// Returns the atom, of which a directive has none.
    pub fn theory_atom(
        &self,
        is_directive: bool,
        name: Id,
        elements: &[Id],
        guard: Option<(&str, Id)>,
    ) -> Result<Literal> {
        let (atom, start, size) =
            (if is_directive { 0 } else { NEW_ATOM }, elements.as_ptr(), elements.len());
        let Some((operator, term)) = guard else {
            return get!(self.clingo, backend_theory_atom(self.handle, atom, name, start, size));
        };
        with_text(operator, |operator| {
            get!(
                self.clingo,
                backend_theory_atom_with_guard(self.handle, atom, name, start, size, operator, term)
            )
        })
    }
}
