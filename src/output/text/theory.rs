//! Theory atoms as text. Every operation gets parentheses, so priorities play no part in reading it.

use hashbrown::HashMap;

use super::atoms::Atoms;
use crate::output::TheoryFunctor;
use crate::output::lines::{Joined, Part, to_bytes};

#[derive(Default)]
pub(super) struct Theory {
    terms: HashMap<i32, Node>,
    elements: HashMap<i32, Vec<u8>>,
}

enum Node {
    Leaf(Vec<u8>),
    Compound(TheoryFunctor, Vec<i32>),
}

impl Theory {
    pub fn add_leaf(&mut self, id: i32, text: impl Part) {
        self.terms.insert(id, Node::Leaf(to_bytes(text)));
    }

    pub fn add_compound(&mut self, id: i32, functor: TheoryFunctor, arguments: &[i32]) {
        self.terms.insert(id, Node::Compound(functor, arguments.to_vec()));
    }

    pub fn add_element(&mut self, id: i32, terms: &[i32], condition: &[i32], atoms: &Atoms) {
        let is_empty = terms.is_empty() && condition.is_empty();
        let text = to_bytes((self.list(terms), is_empty.then_some(":"), atoms.conjunction(": ", condition)));
        self.elements.insert(id, text);
    }

    pub fn atom(&self, name: i32, elements: &[i32], guard: Option<(i32, i32)>) -> Vec<u8> {
        let elements = Joined(elements.iter().map(|id| &self.elements[id][..]), "; ");
        let guard = guard.map(|(operator, term)| (" ", self.term(operator), " ", self.term(term)));
        to_bytes(("&", self.term(name), "{", elements, "}", guard))
    }

    fn term(&self, id: i32) -> TheoryTerm<'_> {
        TheoryTerm { theory: self, id }
    }

    fn list(&self, ids: &[i32]) -> impl Part {
        Joined(ids.iter().map(|&id| self.term(id)), ",")
    }

    fn operator(&self, id: i32) -> Option<&[u8]> {
        let Node::Leaf(text) = &self.terms[&id] else { return None };
        (text == b"not" || !text.iter().any(u8::is_ascii_alphabetic)).then_some(text)
    }

    fn append_compound(&self, functor: TheoryFunctor, arguments: &[i32], line: &mut Vec<u8>) {
        let list = self.list(arguments);
        match functor {
            TheoryFunctor::Set => ("{", list, "}").append_to(line),
            TheoryFunctor::List => ("[", list, "]").append_to(line),
            TheoryFunctor::Tuple => ("(", list, (arguments.len() == 1).then_some(","), ")").append_to(line),
            TheoryFunctor::Term(name) => match (self.operator(name), arguments) {
                (Some(b"not"), &[operand]) => ("(not ", self.term(operand), ")").append_to(line),
                (Some(operator), &[operand]) => ("(", operator, self.term(operand), ")").append_to(line),
                (Some(operator), &[left, right]) => {
                    ("(", self.term(left), " ", operator, " ", self.term(right), ")").append_to(line)
                }
                _ => (self.term(name), "(", list, ")").append_to(line),
            },
        }
    }
}

struct TheoryTerm<'a> {
    theory: &'a Theory,
    id: i32,
}

impl Part for TheoryTerm<'_> {
    fn append_to(self, line: &mut Vec<u8>) {
        match &self.theory.terms[&self.id] {
            Node::Leaf(text) => line.extend_from_slice(text),
            // A variable can bring in a derived term of any depth.
            Node::Compound(functor, arguments) => stacker::maybe_grow(64 << 10, 8 << 20, || {
                self.theory.append_compound(*functor, arguments, line)
            }),
        }
    }
}
