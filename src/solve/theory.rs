//! Theory atoms, with their terms and elements under clingo's numbers.

use hashbrown::HashMap;

use super::Result;
use super::clingo::{Id, Sequence};
use super::sender::Sender;
use crate::TheoryFunctor;
use crate::packed::Record;
use crate::symbol::{Name, Symbols};

/// The grounder numbers afresh in each step, and defines a number before it uses it. So a stale
/// entry is replaced before anything reads it.
#[derive(Default)]
pub(super) struct TheoryMap {
    terms: HashMap<i32, Id>,
    /// clingo takes function names and operators as text.
    texts: HashMap<i32, Name>,
    elements: HashMap<i32, Id>,
}

fn look_up(map: &HashMap<i32, Id>, ours: &[i32]) -> Vec<Id> {
    ours.iter().map(|id| map[id]).collect()
}

impl TheoryMap {
    /// Sends the record if it is about a theory. These come before the rules, which use the atoms that
    /// clingo makes here.
    pub fn send(&mut self, record: Record<'_>, symbols: &Symbols, sender: &mut Sender<'_>) -> Result<()> {
        let Sender { atoms, backend, .. } = sender;
        let text_of = |id: i32| symbols.text(self.texts[&id]);
        match record {
            Record::TheoryNumber { id, value } => _ = self.terms.insert(id, backend.theory_number(value)?),
            Record::TheorySymbol { id, text } => {
                self.terms.insert(id, backend.theory_symbol(symbols.text(text))?);
                self.texts.insert(id, text);
            }
            Record::TheoryCompound { id, functor, arguments } => {
                let arguments = look_up(&self.terms, arguments);
                let term = match functor {
                    TheoryFunctor::Term(name) => backend.theory_function(text_of(name), &arguments),
                    TheoryFunctor::Set => backend.theory_sequence(Sequence::Set, &arguments),
                    TheoryFunctor::List => backend.theory_sequence(Sequence::List, &arguments),
                    TheoryFunctor::Tuple => backend.theory_sequence(Sequence::Tuple, &arguments),
                };
                self.terms.insert(id, term?);
            }
            Record::TheoryElement { id, terms, condition } => {
                let condition = atoms.literals(condition, backend)?;
                self.elements.insert(id, backend.theory_element(&look_up(&self.terms, terms), &condition)?);
            }
            Record::TheoryAtom { atom, name, elements, guard } => {
                let guard = guard.map(|(operator, term)| (text_of(operator), self.terms[&term]));
                let elements = look_up(&self.elements, elements);
                let theirs = backend.theory_atom(atom == 0, self.terms[&name], &elements, guard)?;
                if atom != 0 {
                    atoms.set(atom, theirs);
                }
            }
            _ => {}
        }
        Ok(())
    }
}
