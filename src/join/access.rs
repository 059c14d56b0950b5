//! What an index could do for an atom, given the registers that are bound when it is read.

use super::Register;
use super::goals::{Goal, Goals};
use crate::store::{Path, Selector, Spread, Table};
use crate::symbol::{Symbol, Symbols};

/// Deeper parts of a term are matched row by row.
const MAX_KEY_DEPTH: usize = 4;

#[derive(Default)]
pub(super) struct Access {
    /// Places whose value is known beforehand.
    pub keys: Vec<(Path, Register)>,
    /// Places that give a register its value.
    pub free: Vec<(Path, Register)>,
    /// Places that only exist in rows of the right shape.
    required: Vec<Path>,
    constants: Vec<(Path, Symbol)>,
}

impl Access {
    pub fn new(goals: &Goals, atom: &Goal, bound: &[bool]) -> Access {
        let mut access = Access::default();
        for (column, &register) in atom.registers.iter().enumerate() {
            access.visit(Path::column(column), register, 0, goals, bound);
        }
        access
    }

    fn visit(&mut self, path: Path, register: Register, depth: usize, goals: &Goals, bound: &[bool]) {
        if bound[register as usize] {
            self.constants.extend(goals.info(register).constant.map(|value| (path.clone(), value)));
            return self.keys.push((path, register));
        }
        if let Some((signature, parts)) = goals.structure(register).filter(|_| depth < MAX_KEY_DEPTH) {
            self.required.push(path.argument(signature, 0));
            for (position, &part) in parts.iter().enumerate() {
                self.visit(path.argument(signature, position), part, depth + 1, goals, bound);
            }
        }
        self.free.push((path, register));
    }

    pub fn selector(&self) -> Selector {
        Selector {
            keys: self.keys.iter().map(|(path, _)| path.clone()).collect(),
            required: self.required.clone(),
        }
    }

    /// How the rows that fit the atom's constants and shape spread over the values at `paths`.
    pub fn spread<'p>(
        &self,
        paths: impl IntoIterator<Item = &'p Path>,
        table: &mut Table,
        symbols: &Symbols,
    ) -> Spread {
        let selector =
            Selector { keys: paths.into_iter().cloned().collect(), required: self.required.clone() };
        table.spread(selector, self.constants.clone(), symbols)
    }
}
