//! Lowers the statements that are not rules to rules with a [`Directive`] for a head.

use super::body::Body;
use super::lowering::Lowering;
use crate::ir::{Atom, Directive, Head, Literal, Sign, Term, Var};
use crate::symbol::{Signature, Symbol};
use crate::syntax::ast;

impl Lowering<'_> {
    pub(super) fn directive(&mut self, head: &ast::Head, mut body: Body) {
        let literals = &mut body.literals;
        let (directive, terms) = match head {
            ast::Head::Minimize { weight, priority, tuple } => {
                let mut terms = Vec::with_capacity(2 + tuple.len());
                terms.extend([self.term(weight, literals), self.priority(priority.as_ref(), literals)]);
                terms.extend(tuple.iter().map(|term| self.term(term, literals)));
                if let Some(criteria) = self.criteria {
                    return self.cost_as_atom(criteria, terms, body);
                }
                (Directive::Minimize, terms)
            }
            ast::Head::Show(term) => (Directive::Show, vec![self.term(term, literals)]),
            ast::Head::Edge(edges) => {
                let (from, to) = self.pools.pick(edges);
                (Directive::Edge, vec![self.term(from, literals), self.term(to, literals)])
            }
            ast::Head::Project(atom) => {
                let atom = self.subject(atom, literals);
                literals.iter_mut().for_each(|literal| *literal = literal.silenced());
                (Directive::Project(atom.predicate), atom.arguments)
            }
            ast::Head::Heuristic { atom, bias, priority, modifier } => {
                let atom = self.subject(atom, literals);
                let (bias, priority) =
                    (self.term(bias, literals), self.priority(priority.as_ref(), literals));
                let settings = [bias, priority, self.term(modifier, literals)];
                (Directive::Heuristic(atom.predicate), settings.into_iter().chain(atom.arguments).collect())
            }
            ast::Head::External { atom, value } => return self.external(atom, value.as_ref(), body),
            ast::Head::Disjunction(_) | ast::Head::Aggregate(_) | ast::Head::Theory(_) => {
                unreachable!("rules are lowered by `head`")
            }
        };
        self.finish_rule(Head::Directive(directive, terms), body);
    }

    /// `:~ b. [w@p,t]` becomes `_criteria(p,w,(t,)) :- b.`
    fn cost_as_atom(&mut self, criteria: Signature, mut terms: Vec<Term>, body: Body) {
        let tuple = terms.split_off(2);
        terms.swap(0, 1);
        terms.push(self.function(Signature::tuple(tuple.len()), tuple));
        self.usage.defined.insert(criteria);
        let atom = Atom { predicate: self.predicate(criteria), arguments: terms, span: self.span };
        self.finish_rule(Head::normal(atom), body);
    }

    fn priority(&mut self, priority: Option<&ast::Term>, literals: &mut Vec<Literal>) -> Term {
        priority.map_or(Term::Value(Symbol::ZERO), |priority| self.term(priority, literals))
    }

    /// The atom that a directive is about. It binds its variables without being a condition.
    fn subject(&mut self, atom: &ast::Atom, literals: &mut Vec<Literal>) -> Atom {
        let atom = self.signed_atom(atom, Sign::Positive, literals);
        literals.push(Literal::positive(atom.clone()).silenced());
        atom
    }

    pub(super) fn project_signature(&mut self, signature: Signature) {
        let predicate = self.predicate(signature);
        self.usage.note_use(signature, self.span);
        let arguments: Vec<Term> = (0..signature.arity).map(|column| Var::new(column).into()).collect();
        let all = Literal::positive(Atom { predicate, arguments: arguments.clone(), span: self.span });
        self.add_rule(Head::Directive(Directive::Project(predicate), arguments), vec![all.silenced()]);
    }

    /// `p(X)?` is `#show. #show p(X) : p(X).`
    pub(super) fn query(&mut self, atom: &ast::Atom) {
        self.program.shown = Some(Vec::new());
        let mut body = Body::default();
        let (signature, atom) = self.atom(atom, &mut body.literals);
        self.usage.note_use(signature, atom.span);
        let shown = self.function(signature, atom.arguments.clone());
        let head = Head::Directive(Directive::Show, vec![shown]);
        body.literals.push(Literal::positive(atom));
        if self.secure_body(&mut body, head.variables()) {
            self.add_rule(head, body.literals);
        }
    }
}
