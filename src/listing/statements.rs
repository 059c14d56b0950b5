//! Rules, their heads and their literals.

use super::Listing;
use super::terms::Scope;
use crate::ir::{
    Aggregate, AggregateKind, Atom, AtomLiteral, Directive, Head, Literal, PredicateId, Rule, Sign, Term,
    Var, VarSet, bind_all, variables_of,
};
use crate::symbol::{Callee, Name, Relation};

impl<'a> Listing<'a> {
    pub(super) fn statement(&mut self, rule: &Rule) -> String {
        let literals = self.visible_body(rule);
        let scope = Scope::new(&variables_of(&rule.body), self.glossary.symbols);
        let head = self.head(&rule.head, &scope);
        // A comma would extend the condition of a conditional literal.
        let is_conditional = |aggregate: &Aggregate| aggregate.kind == AggregateKind::Conjunction;
        let has_condition =
            literals.iter().filter_map(|literal| self.aggregate_of(literal)).any(is_conditional);
        let body = self.literals(&literals, &scope).join(if has_condition { "; " } else { ", " });
        match &rule.head {
            Head::Directive(directive, terms) => directive_text(*directive, terms, &head, &body, &scope),
            _ if head.is_empty() => format!(":- {body}."),
            _ if body.is_empty() => format!("{head}."),
            _ => format!("{head} :- {body}."),
        }
    }

    /// For a directive, the atom that it is about.
    fn head(&mut self, head: &Head, scope: &Scope<'_>) -> String {
        let (predicate, arguments) = match head {
            Head::Choice(atom) => {
                return format!("{{ {} }}", self.atom(atom.predicate, &atom.arguments, scope));
            }
            Head::Directive(Directive::External(subject, _), terms) => (*subject, &terms[1..]),
            Head::Directive(Directive::Project(subject), terms) => (*subject, &terms[..]),
            Head::Directive(Directive::Heuristic(subject), terms) => (*subject, &terms[3..]),
            _ => {
                let atoms = head.atoms().iter().map(|atom| self.atom(atom.predicate, &atom.arguments, scope));
                return atoms.collect::<Vec<_>>().join(" | ");
            }
        };
        self.atom(predicate, arguments, scope)
    }

    /// The body without the guards that it can spare, and with a source for each variable that only aggregates have.
    fn visible_body(&self, rule: &Rule) -> Vec<Literal> {
        let selects =
            matches!(rule.head, Head::Directive(Directive::External(..) | Directive::Project(_), _));
        let has_guards = !selects && !rule.head.is_silent();
        let mut body = rule.body.clone();
        body.retain(|literal| !is_tautology(literal));
        for position in (0..body.len()).rev() {
            if has_guards && self.is_guard(&body[position]) {
                let guard = body.remove(position);
                if !guard.variables().is_subset(&self.bound_by(&body)) {
                    body.insert(position, guard);
                }
            }
        }
        for literal in &rule.body {
            if let Some(aggregate) = self.aggregate_of(literal) {
                let instance = &literal.terms()[..aggregate.instance_columns()];
                let unbound = VarSet::of_terms(instance).difference(&self.bound_by(&body));
                if !unbound.is_empty() {
                    body.insert(0, self.source_of(&unbound, aggregate, instance));
                }
            }
        }
        body
    }

    /// Whether the literal only spares the rule some instances that nothing would read.
    fn is_guard(&self, literal: &Literal) -> bool {
        let Some(AtomLiteral { sign, atom, silent, .. }) = literal.as_atom() else { return false };
        let lists_values = self.glossary.store[atom.predicate].signature.is_none()
            && self.aggregate_of(literal).is_none()
            && self
                .glossary
                .definitions(atom.predicate)
                .iter()
                .all(|rule| matches!(rule.head, Head::Domain(_)));
        *silent || *sign == Sign::Positive && lists_values && !self.needed.contains(&atom.predicate)
    }

    /// As a reader sees it: an aggregate binds nothing but its value.
    fn bound_by(&self, body: &[Literal]) -> VarSet {
        let assignments =
            body.iter().filter(|literal| self.aggregate_of(literal).is_some_and(|own| own.assigns));
        let mut bound = VarSet::of_terms(assignments.filter_map(|literal| literal.terms().last()));
        bind_all(body.iter().filter(|literal| self.aggregate_of(literal).is_none()), &mut bound);
        bound
    }

    /// An atom that lists these variables of an instance: one from the body of its demand, or else the demand.
    fn source_of(&self, variables: &VarSet, aggregate: &Aggregate, instance: &[Term]) -> Literal {
        let demand = &aggregate.demand.atom;
        let lists_them = |literal: &&Literal| {
            let is_plain = literal.as_positive().is_some() && self.aggregate_of(literal).is_none();
            is_plain && literal.variables() == *variables && !literal.terms().iter().any(Term::has_arithmetic)
        };
        if let [rule] = self.glossary.definitions(demand.predicate)
            && rule.head.terms().zip(instance).all(|(own, other)| own.corresponds(other, &mut |a, b| a == b))
            && let Some(literal) = rule.body.iter().find(lists_them)
        {
            return literal.clone();
        }
        let anonymous = std::iter::repeat(Var::new(u32::MAX).into());
        let arguments = instance.iter().cloned().chain(anonymous).take(demand.arguments.len()).collect();
        Literal::positive(Atom { arguments, ..*demand })
    }

    fn aggregate_of(&self, literal: &Literal) -> Option<&'a Aggregate> {
        self.glossary.aggregates.get(&literal.as_atom()?.atom.predicate).copied()
    }

    pub(super) fn literals(&mut self, literals: &[Literal], scope: &Scope<'_>) -> Vec<String> {
        literals.iter().map(|literal| self.literal(literal, scope)).collect()
    }

    fn literal(&mut self, literal: &Literal, scope: &Scope<'_>) -> String {
        if let Some(aggregate) = self.aggregate_of(literal) {
            return self.aggregate(aggregate, literal.terms(), scope);
        }
        let term = |position: usize| scope.term(&literal.terms()[position]);
        match literal {
            Literal::Atom(own) => format!("{}{}", own.sign.text(), self.body_atom(&own.atom, scope)),
            Literal::Compare(relation, _) => format!("{} {} {}", term(0), relation.text(), term(1)),
            Literal::Range(..) => format!("{} = {}..{}", term(0), term(1), term(2)),
            Literal::Call(Callee { name, .. }, terms, _) => {
                format!("{} = @{}({})", term(0), self.glossary.symbols.text(*name), scope.terms(&terms[1..]))
            }
        }
    }

    /// A projection is spelt with `_` again.
    fn body_atom(&mut self, atom: &Atom, scope: &Scope<'_>) -> String {
        if let [Rule { head: Head::Disjunction(head), body, .. }] = self.glossary.definitions(atom.predicate)
            && let ([head], [Literal::Atom(pattern)]) = (&head[..], &body[..])
            && head.span == pattern.atom.span
            && head.span.end > 0
            && variables_of(body).iter().all(|variable| variable.name == Name::EMPTY)
        {
            let scope = scope.inner(head.arguments.iter().filter_map(Term::as_variable), &atom.arguments);
            return self.atom(pattern.atom.predicate, &pattern.atom.arguments, &scope);
        }
        self.atom(atom.predicate, &atom.arguments, scope)
    }

    fn atom(&mut self, predicate: PredicateId, arguments: &[Term], scope: &Scope<'_>) -> String {
        let name = self.predicate(predicate);
        if arguments.is_empty() { name } else { format!("{name}({})", scope.terms(arguments)) }
    }
}

/// As the refutation of `#false` is.
fn is_tautology(literal: &Literal) -> bool {
    matches!(literal, Literal::Compare(Relation::Equal, [Term::Value(left), Term::Value(right)]) if left == right)
}

fn directive_text(directive: Directive, terms: &[Term], atom: &str, body: &str, scope: &Scope<'_>) -> String {
    let term = |position: usize| scope.term(&terms[position]);
    let condition = if body.is_empty() { String::new() } else { format!(" : {body}") };
    match directive {
        Directive::Minimize | Directive::MinimizeElement => {
            format!(":~ {body}. [{}@{}]", term(0), scope.terms(&terms[1..]))
        }
        Directive::Show => format!("#show {}{condition}.", term(0)),
        Directive::Edge => format!("#edge ({}){condition}.", scope.terms(terms)),
        Directive::External(..) => format!("#external {atom}{condition}. [{}]", term(0)),
        Directive::Project(_) => format!("#project {atom}{condition}."),
        Directive::Heuristic(_) => {
            format!("#heuristic {atom}{condition}. [{}@{},{}]", term(0), term(1), term(2))
        }
    }
}
