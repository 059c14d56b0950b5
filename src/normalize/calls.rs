//! Splits the calls of `@` functions off a body, or off the condition of a plain choice.
//!
//! A function may have effects, fail on other arguments, or answer otherwise the next time. So its calls do not
//! take part in joins, which stop early, run in any order and are sampled:
//!
//! ```text
//! gets(T,@share(T)) :- team(T), not idle(T).
//! ```
//!
//! becomes
//!
//! ```text
//! asked(T) :- team(T), not idle(T).             % a domain: writes nothing
//! answer(T,V) :- asked(T), V = @share(T).       % a domain too, and the only call
//! gets(T,V) :- team(T), not idle(T), answer(T,V).
//! ```
//!
//! The elements of an aggregate keep their calls: such tables would grow with a recursive body, and make the
//! aggregate itself seem recursive. Those calls are [remembered](Callee::is_remembered) instead.

use super::flatten::evaluable_part;
use super::lowering::Lowering;
use crate::ir::{Head, Literal, Var, VarSet, bind_all};
use crate::symbol::{Callee, Relation};

/// The calls of a body that have not been split off yet.
#[derive(Default)]
pub(super) struct PendingCalls(Vec<Literal>);

fn result_of(call: &Literal) -> Var {
    call.terms()[0].as_variable().expect("a call has a variable for its result")
}

fn inputs_of(call: &Literal) -> VarSet {
    VarSet::of_terms(&call.terms()[1..])
}

impl PendingCalls {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The variables that have their values without waiting for a call. In `a(X), Y = @f(X), b(Y)`, `b` could
    /// bind `Y`, but to all its values for each `X`.
    pub fn settled<'l>(&self, literals: impl Iterator<Item = &'l Literal> + Clone) -> VarSet {
        settled_without(self.0.iter(), literals)
    }

    /// One whose arguments need no other call, if there is any.
    pub fn take_next<'l>(
        &mut self,
        literals: impl Iterator<Item = &'l Literal> + Clone,
        bound: &VarSet,
    ) -> Option<Literal> {
        let is_independent = |call: &Literal| {
            let others = self.0.iter().filter(|other| result_of(other) != result_of(call));
            inputs_of(call).is_subset(&settled_without(others, literals.clone()))
        };
        let independent = self.0.iter().position(is_independent);
        let position =
            independent.or_else(|| self.0.iter().position(|call| inputs_of(call).is_subset(bound)))?;
        Some(self.0.remove(position))
    }
}

fn settled_without<'c, 'l>(
    calls: impl Iterator<Item = &'c Literal>,
    literals: impl Iterator<Item = &'l Literal> + Clone,
) -> VarSet {
    let mut computed: VarSet = calls.map(result_of).collect();
    for equation in literals.clone().filter(|literal| matches!(literal, Literal::Compare(Relation::Equal, _)))
    {
        if equation.variables().intersects(&computed) {
            computed.extend(equation.variables().iter());
        }
    }
    let mut settled = VarSet::default();
    bind_all(literals.filter(|literal| !literal.variables().intersects(&computed)), &mut settled);
    settled
}

impl Lowering<'_> {
    pub(super) fn take_calls(&self, literals: &mut Vec<Literal>) -> PendingCalls {
        if self.gringo_view.is_some() {
            return PendingCalls::default();
        }
        PendingCalls(literals.extract_if(.., |literal| literal.is_call()).collect())
    }

    /// Adds the rules that make the call, and its answer to the `literals`. Those and the `context` select its
    /// instances, as far as they make sense with the `bound` variables.
    pub(super) fn split_off_call(
        &mut self,
        call: Literal,
        literals: &mut Vec<Literal>,
        context: &[Literal],
        bound: &VarSet,
    ) {
        let (result, mut columns) = (result_of(&call), instance_of(&call, literals, bound).terms());
        let Literal::Call(callee, terms, span) = call else { unreachable!("only calls are pending") };
        let call = Literal::Call(Callee { is_remembered: false, ..callee }, terms, span);
        let asked = self.hidden_atom(columns.clone(), span);
        columns.push(result.into());
        let answer = self.hidden_atom(columns, span);
        self.add_rule(Head::Domain(asked.clone()), evaluable_part(&[context, literals].concat(), bound));
        self.add_rule(Head::Domain(answer.clone()), vec![Literal::positive(asked), call]);
        literals.push(Literal::positive(answer).silenced());
    }

    /// For the condition of a choice, in a rule with this flat body.
    pub(super) fn split_off_calls(&mut self, condition: &mut Vec<Literal>, body: &[Literal]) {
        let mut calls = self.take_calls(condition);
        while !calls.is_empty() {
            let mut bound = VarSet::default();
            bind_all(body.iter().chain(&*condition), &mut bound);
            let call = calls.take_next(body.iter().chain(&*condition), &bound).expect("the element is safe");
            self.split_off_call(call, condition, body, &bound);
        }
    }
}

/// The variables that tell one call from another: those of the narrowest atoms that give it its arguments. So
/// `price(I,P), _ = @keep(P)` keeps each price of each item.
fn instance_of(call: &Literal, literals: &[Literal], bound: &VarSet) -> VarSet {
    let mut instance = VarSet::default();
    for input in inputs_of(call).iter() {
        if !instance.contains(input) {
            let atoms = literals
                .iter()
                .filter(|literal| literal.as_positive().is_some_and(|atom| !atom.silent))
                .map(Literal::variables);
            let sources = atoms
                .filter(|own| own.contains(input) && own.is_subset(bound) && !own.contains(result_of(call)));
            instance.extend(sources.min_by_key(VarSet::len).unwrap_or_default().iter().chain([input]));
        }
    }
    instance
}
