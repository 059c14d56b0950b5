//! Theory atoms, with their terms and elements under clingo's numbers.

use asp_ground::{Statement, TheoryFunctor};
use hashbrown::HashMap;

use crate::atoms::AtomMap;
use crate::clingo::{Backend, Id, Result, Sequence};

/// The statements of these names, owned.
pub enum TheoryStatement {
    Number { id: i32, value: i32 },
    Symbol { id: i32, text: String },
    Compound { id: i32, functor: TheoryFunctor, arguments: Vec<i32> },
    Element { id: i32, terms: Vec<i32>, condition: Vec<i32> },
    Atom { atom: i32, name: i32, elements: Vec<i32>, guard: Option<(i32, i32)> },
}

impl TheoryStatement {
    pub fn of(statement: Statement<'_>) -> Option<TheoryStatement> {
        Some(match statement {
            Statement::TheoryNumber { id, value, .. } => Self::Number { id, value },
            Statement::TheorySymbol { id, text, .. } => Self::Symbol { id, text: text.into() },
            Statement::TheoryCompound { id, functor, arguments, .. } => {
                Self::Compound { id, functor, arguments: arguments.into() }
            }
            Statement::TheoryElement { id, terms, condition, .. } => {
                Self::Element { id, terms: terms.into(), condition: condition.into() }
            }
            Statement::TheoryAtom { atom, name, elements, guard, .. } => {
                Self::Atom { atom, name, elements: elements.into(), guard }
            }
            _ => return None,
        })
    }

    pub fn atom(&self) -> Option<i32> {
        if let Self::Atom { atom: atom @ 1.., .. } = *self { Some(atom) } else { None }
    }
}

/// The engine numbers afresh in each step, and defines a number before it uses it. So a stale
/// entry is replaced before anything reads it.
#[derive(Default)]
pub struct TheoryMap {
    terms: HashMap<i32, Id>,
    /// clingo takes function names and operators as text.
    texts: HashMap<i32, String>,
    elements: HashMap<i32, Id>,
}

fn look_up(map: &HashMap<i32, Id>, ours: &[i32]) -> Vec<Id> {
    ours.iter().map(|id| map[id]).collect()
}

impl TheoryMap {
    /// Comes before the rules, which use the atoms that clingo makes here.
    pub fn send(&mut self, statement: TheoryStatement, atoms: &mut AtomMap, backend: &Backend) -> Result<()> {
        match statement {
            TheoryStatement::Number { id, value } => _ = self.terms.insert(id, backend.theory_number(value)?),
            TheoryStatement::Symbol { id, text } => {
                self.terms.insert(id, backend.theory_symbol(&text)?);
                self.texts.insert(id, text);
            }
            TheoryStatement::Compound { id, functor, arguments } => {
                let arguments = look_up(&self.terms, &arguments);
                let term = match functor {
                    TheoryFunctor::Term(name) => backend.theory_function(&self.texts[&name], &arguments),
                    TheoryFunctor::Set => backend.theory_sequence(Sequence::Set, &arguments),
                    TheoryFunctor::List => backend.theory_sequence(Sequence::List, &arguments),
                    _ => backend.theory_sequence(Sequence::Tuple, &arguments),
                };
                self.terms.insert(id, term?);
            }
            TheoryStatement::Element { id, terms, mut condition } => {
                atoms.translate(&mut condition, backend)?;
                self.elements.insert(id, backend.theory_element(&look_up(&self.terms, &terms), &condition)?);
            }
            TheoryStatement::Atom { atom, name, elements, guard } => {
                let guard = guard.map(|(operator, term)| (self.texts[&operator].as_str(), self.terms[&term]));
                let elements = look_up(&self.elements, &elements);
                let theirs = backend.theory_atom(atom == 0, self.terms[&name], &elements, guard)?;
                if atom != 0 {
                    atoms.set(atom, theirs);
                }
            }
        }
        Ok(())
    }
}
