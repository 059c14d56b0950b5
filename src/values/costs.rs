//! Turns a cost that is linear in the values of sums into a cost for each of their elements.
//!
//! ```text
//! :~ bin(B), S = #sum { W,I : in(I,B), weight(I,W) }. [2*S+1@3,B]
//! ```
//!
//! becomes, with a tag that no program can spell,
//!
//! ```text
//! :~ bin(B). [1@3,B]
//! :~ bin(B), in(I,B), weight(I,W). [2*W@3,tag,B,W,I]
//! ```
//!
//! Equal tuples count once, so `[S]` without the `B` would count two bins of the same weight as one.
//! The rewrite therefore needs a tuple that tells which sum it is about, and that no other statement
//! of any step can have.

use super::draft::{Draft, Obstacle};
use super::linear::Algebra;
use super::survey::Premises;
use crate::ir::{Directive, Head, Literal, Node, Program, Rule, Term, VarSet};
use crate::symbol::{Symbol, Symbols, UnaryOp};

pub(super) struct Costs<'a> {
    /// Each statement's node and its terms after the weight. `None` if no cost may be rewritten.
    statements: Option<Vec<(usize, &'a [Term])>>,
    symbols: &'a Symbols,
}

impl<'a> Costs<'a> {
    pub fn new(program: &'a Program, premises: &Premises<'_>, symbols: &'a Symbols) -> Costs<'a> {
        let statements = program.nodes.iter().enumerate().filter_map(|(index, node)| match node {
            Node::Rule(Rule { head: Head::Directive(Directive::Minimize, terms), .. }) => {
                Some((index, &terms[1..]))
            }
            _ => None,
        });
        Costs { statements: premises.is_whole.then(|| statements.collect()), symbols }
    }

    /// The statements that take the place of the node at `index`, which has these terms.
    pub fn rules(
        &self,
        draft: &Draft<'_>,
        terms: &[Term],
        mut body: Vec<Literal>,
        index: usize,
    ) -> Result<Vec<Rule>, Obstacle> {
        let algebra = Algebra { draft, symbols: self.symbols };
        let (weight, label) = terms.split_first().expect("a cost has a weight");
        draft.forbid_values(label[..1].iter().chain(label.iter().filter(|term| term.has_arithmetic())))?;
        let weight = algebra.linear(weight)?;

        let mut needed = weight.globals().union(&weight.rest.variables());
        needed.extend(VarSet::of_terms(draft.values_in(label).flat_map(|value| &value.arguments)).iter());
        let mut told = VarSet::default();
        label.iter().for_each(|term| add_plain_variables(term, &mut told));
        if !needed.is_subset(&told) || !self.is_unique(label, index) {
            return Err(draft.values_in(terms).next().expect("the cost has a value").obstacle());
        }

        // The rest of the label decides the values, so they add nothing to it.
        let mut label = label.to_vec();
        label
            .iter_mut()
            .for_each(|term| term.substitute(&|variable| draft.value(variable).map(|_| algebra.number(0))));
        body.extend(weight.rest.has_arithmetic().then(|| Literal::defined(weight.rest.clone())));
        let tag = [Term::Value(Symbol::constant(self.symbols.name_shared(&format!("#sum{index}"))))];
        let statement =
            |terms, body| Rule::new(Head::Directive(Directive::Minimize, terms), body, draft.origin);
        let mut rules = Vec::new();
        for element in algebra.elements(&weight) {
            let terms = [&element.tuple[..1], &label[..1], &tag, &label[1..], &element.tuple[1..]].concat();
            rules.push(statement(terms, [&body[..], &element.condition].concat()));
        }
        // Even where it is zero, this keeps the level among the costs.
        rules.push(statement([weight.rest].into_iter().chain(label).collect(), body));
        Ok(rules)
    }

    fn is_unique(&self, label: &[Term], index: usize) -> bool {
        let is_apart =
            |&(other, terms): &(usize, &[Term])| other == index || !self.may_be_equal(label, terms);
        self.statements.as_ref().is_some_and(|statements| statements.iter().all(is_apart))
    }

    fn may_be_equal(&self, left: &[Term], right: &[Term]) -> bool {
        let may_be_equal = |pair: (&Term, &Term)| match pair {
            (Term::Value(a), Term::Value(b)) => a == b,
            (Term::Function(a, left), Term::Function(b, right)) => a == b && self.may_be_equal(left, right),
            (Term::Function(signature, terms), Term::Value(value))
            | (Term::Value(value), Term::Function(signature, terms)) => {
                let arguments = self.symbols.unpack(*value, *signature);
                arguments.is_some_and(|found| {
                    self.may_be_equal(terms, &found.iter().map(Term::Value).collect::<Vec<_>>())
                })
            }
            _ => true,
        };
        left.len() == right.len() && left.iter().zip(right).all(may_be_equal)
    }
}

/// Adds the variables whose values can be read off the term.
fn add_plain_variables(term: &Term, variables: &mut VarSet) {
    match term {
        Term::Variable(variable) => _ = variables.insert(*variable),
        Term::Function(..) | Term::Unary(UnaryOp::Minus, ..) => {
            term.children().iter().for_each(|child| add_plain_variables(child, variables));
        }
        Term::Value(_) | Term::Unary(..) | Term::Binary(..) => {}
    }
}
