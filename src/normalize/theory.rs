//! Checks theory atoms against their `#theory` definitions and lowers them.
//!
//! A theory term becomes an ordinary term: an operation is a function named after its operator,
//! and sets and lists are functions named `{}` and `[]`. Solvers tell `f()` from `f`, so it is a
//! constant named `f()`.

use super::body::Group;
use super::lowering::Lowering;
use super::theories::Operators;
use super::theory_text::definition_text;
use crate::diagnostic::{Headline, Report, Span};
use crate::ir::{AggregateKind, Clause, Element, Literal, Sign, Term, TheoryRole};
use crate::symbol::{Name, Relation, Signature};
use crate::syntax::ast::{self, Fixity, Placement, TheoryTerm, TheoryTermKind};

/// An operator that waits for its last operand.
struct Pending {
    operator: Name,
    priority: i64,
    arity: usize,
}

impl Lowering<'_> {
    pub(super) fn define_theory(&mut self, theory: &ast::TheoryDefinition, span: Span) {
        if self.theories.names.contains(&theory.name) {
            return self.redefinition("theory", theory.name, span);
        }
        self.theories.names.push(theory.name);
        let text = definition_text(theory, self.symbols);
        self.program.theories.push(self.symbols.name(&text));
        for term in &theory.terms {
            let mut operators = Operators::new();
            for definition in &term.operators {
                let key = (definition.operator, definition.fixity == Fixity::Unary);
                if operators.insert(key, (definition.priority, definition.fixity)).is_some() {
                    self.redefinition("operator", definition.operator, definition.span);
                }
            }
            if self.theories.terms.insert((theory.name, term.name), operators).is_some() {
                self.redefinition("theory term", term.name, term.span);
            }
        }
        for atom in &theory.atoms {
            if self.theories.atoms.insert(atom.signature, (theory.name, atom.clone())).is_some() {
                self.redefinition("theory atom", atom.signature.name, atom.span);
            }
        }
    }

    fn redefinition(&mut self, what: &str, name: Name, span: Span) {
        let name = self.symbols.text(name);
        let headline = Headline::about(&format!("redefinition of {what}"), name);
        self.report(Report::error(span, format!("{what} `{name}` is defined twice")).headline(headline));
    }

    /// `body_sign` is `None` in a head. The result is `None` after an error.
    pub(super) fn theory_atom(
        &mut self,
        atom: &ast::TheoryAtom,
        body_sign: Option<Sign>,
        is_bodiless: bool,
        body: &mut Vec<Literal>,
    ) -> Option<Group> {
        let arguments = self.pools.pick(&atom.name.alternatives);
        let signature = Signature::new(atom.name.name, arguments.len(), false);
        let (theory, definition, role) = (self.theories.atoms.get(&signature).cloned())
            .ok_or(("has no definition in a `#theory`", "no definition found for theory atom"))
            .and_then(|(theory, definition)| {
                let role = role(atom, &definition, body_sign.is_some(), is_bodiless)?;
                Ok((theory, definition, role))
            })
            .map_err(|(problem, headline)| {
                let name = self.symbols.show_signature(signature);
                let report = Report::error(atom.span, format!("theory atom `&{name}` {problem}"));
                self.refuse(report.headline(Headline::about(headline, &name)));
            })
            .ok()?;

        let arguments = self.terms(arguments, body);
        let mut guards = vec![(Relation::Equal, self.function(signature, arguments))];
        if let (Some((_, term)), Some((_, grammar))) = (&atom.guard, &definition.guard) {
            guards.push((Relation::Equal, self.theory_term(term, (theory, *grammar), body)?));
        }
        let mut elements = Vec::new();
        for element in &atom.elements {
            self.for_each_element_copy(|lowering| {
                let mut condition = Vec::new();
                let tuple =
                    lowering.theory_terms(&element.terms, (theory, definition.elements), &mut condition);
                lowering.literals(&element.condition, &mut condition);
                elements.extend(tuple.map(|tuple| Element {
                    clause: Clause::Condition,
                    tuple,
                    condition,
                    span: atom.span,
                }));
            });
        }
        let kind = AggregateKind::Theory(role, atom.guard.as_ref().map(|(operator, _)| *operator));
        Some(Group { kind, sign: body_sign.unwrap_or(Sign::Positive), guards, elements, span: atom.span })
    }

    fn theory_terms(
        &mut self,
        terms: &[TheoryTerm],
        grammar: (Name, Name),
        out: &mut Vec<Literal>,
    ) -> Option<Vec<Term>> {
        terms.iter().map(|term| self.theory_term(term, grammar, out)).collect()
    }

    fn theory_term(
        &mut self,
        term: &TheoryTerm,
        grammar: (Name, Name),
        out: &mut Vec<Literal>,
    ) -> Option<Term> {
        if !self.theories.terms.contains_key(&grammar) {
            let message = format!("theory term `{}` has no definition", self.symbols.text(grammar.1));
            self.refuse(Report::error(term.span, message));
            return None;
        }
        let (name, items) = match &term.kind {
            TheoryTermKind::Plain(term) => return Some(self.term(term, out)),
            TheoryTermKind::Operators(operands) => return self.operations(operands, grammar, term.span, out),
            TheoryTermKind::Function(name, items) if items.is_empty() && *name != Name::EMPTY => {
                let text = format!("{}()", self.symbols.text(*name));
                (self.symbols.name(&text), items)
            }
            TheoryTermKind::Function(name, items) => (*name, items),
            TheoryTermKind::Set(items) => (self.symbols.name("{}"), items),
            TheoryTermKind::List(items) => (self.symbols.name("[]"), items),
        };
        let items = self.theory_terms(items, grammar, out)?;
        Some(self.function(Signature::new(name, items.len(), false), items))
    }

    /// Builds the tree of a run of operators by their priorities.
    fn operations(
        &mut self,
        run: &[(Vec<Name>, TheoryTerm)],
        grammar: (Name, Name),
        span: Span,
        out: &mut Vec<Literal>,
    ) -> Option<Term> {
        let (mut operands, mut pending) = (Vec::new(), Vec::<Pending>::new());
        for (operators, operand) in run {
            for (position, &operator) in operators.iter().enumerate() {
                let is_unary = position > 0 || operands.is_empty();
                let Some(&(priority, fixity)) = self.theories.terms[&grammar].get(&(operator, is_unary))
                else {
                    let (kind, text) =
                        (if is_unary { "unary" } else { "binary" }, self.symbols.text(operator));
                    let report =
                        Report::error(span, format!("the theory defines no {kind} operator `{text}` here"));
                    self.refuse(report.headline(Headline::about("missing definition for operator", text)));
                    return None;
                };
                let binds_first = |earlier: &mut Pending| {
                    !is_unary
                        && (earlier.priority > priority
                            || earlier.priority == priority && fixity == Fixity::Left)
                };
                while let Some(earlier) = pending.pop_if(binds_first) {
                    self.reduce(&earlier, &mut operands);
                }
                pending.push(Pending { operator, priority, arity: if is_unary { 1 } else { 2 } });
            }
            operands.push(self.theory_term(operand, grammar, out)?);
        }
        pending.iter().rev().for_each(|operation| self.reduce(operation, &mut operands));
        operands.pop()
    }

    fn reduce(&self, operation: &Pending, operands: &mut Vec<Term>) {
        let arguments = operands.split_off(operands.len() - operation.arity);
        operands.push(self.function(Signature::new(operation.operator, operation.arity, false), arguments));
    }
}

/// What the atom is at this place, or what is wrong with it in our words and in clingo's.
fn role(
    atom: &ast::TheoryAtom,
    definition: &ast::TheoryAtomDefinition,
    is_in_body: bool,
    is_bodiless: bool,
) -> Result<TheoryRole, (&'static str, &'static str)> {
    const ALONE: &str = "is a directive, and must stand alone";
    if let Some((operator, _)) = &atom.guard
        && !definition.guard.as_ref().is_some_and(|(operators, _)| operators.contains(operator))
    {
        return Err(("is not defined with this guard", "unexpected guard"));
    }
    match (definition.placement, is_in_body) {
        (Placement::Any | Placement::Body, true) => Ok(TheoryRole::Body),
        (Placement::Any | Placement::Head, false) => Ok(TheoryRole::Head),
        (Placement::Directive, false) if is_bodiless => Ok(TheoryRole::Directive),
        (Placement::Directive, true) => Err((ALONE, "theory directive used in body")),
        (Placement::Directive, false) => Err((ALONE, "theory directive used with body")),
        (Placement::Head, true) => Err(("may only stand in a head", "theory body atom used in head")),
        (Placement::Body, false) => Err(("may only stand in a body", "theory head atom used in body")),
    }
}
