//! Checks that every variable gets its values from somewhere, and explains it when one does not.

use super::body::Body;
use super::bounds::Bounds;
use super::lowering::Lowering;
use super::scope::Spelling;
use crate::diagnostic::{Headline, Report};
use crate::ir::{Element, Literal, Sign, Term, Var, VarSet, bind_all, variables_of};
use crate::symbol::{ArithmeticFault, Relation};

impl Lowering<'_> {
    /// Makes sure that the body binds its global variables and those in `needed`.
    pub(super) fn secure_body(&mut self, body: &mut Body, needed: VarSet) -> bool {
        let mut needed = needed.union(&variables_of(&body.literals));
        body.groups.iter().for_each(|group| needed.extend(group.outer_variables(&self.scope).iter()));
        let groups = &body.groups;
        let bind = |lowering: &Self, literals: &[Literal]| {
            let mut bound = VarSet::default();
            loop {
                bind_all(literals, &mut bound);
                let before = bound.len();
                groups.iter().for_each(|group| group.bind_assigned(&lowering.scope, &mut bound));
                if bound.len() == before {
                    return bound;
                }
            }
        };
        let in_elements = |variable| groups.iter().any(|group| group.globals(&self.scope).contains(variable));
        let inside: VarSet = needed.iter().filter(|&variable| in_elements(variable)).collect();
        self.secure(&mut body.literals, &[], &needed, &inside, bind)
    }

    /// Makes sure that the element binds its local variables.
    pub(super) fn secure_element(&mut self, element: &mut Element, body: &[Literal]) -> bool {
        let needed = VarSet::of_terms(&element.tuple).union(&variables_of(&element.condition));
        let globals: VarSet = needed.iter().filter(|&variable| self.scope.get(variable).is_global).collect();
        self.secure(&mut element.condition, body, &needed, &VarSet::default(), |_, literals| {
            let mut bound = globals.clone();
            bind_all(literals, &mut bound);
            bound
        })
    }

    /// Adds ranges for variables that only comparisons confine, and reports those still unbound.
    fn secure(
        &mut self,
        literals: &mut Vec<Literal>,
        context: &[Literal],
        needed: &VarSet,
        in_elements: &VarSet,
        bind: impl Fn(&Self, &[Literal]) -> VarSet,
    ) -> bool {
        let mut unbound = needed.difference(&bind(self, literals));
        if unbound.is_empty() {
            return true;
        }
        // With `0 < X < n+1` and no value for `n` there is no instance, so nothing is unsafe.
        let mut terms = literals.iter().chain(context).flat_map(Literal::terms);
        if let Some(span) = terms.find_map(|term| self.sure_failure(term)) {
            let nothing = |variable: Var| [variable.into(), self.number(1), self.number(0)];
            literals.extend(unbound.iter().map(|variable| Literal::Range(Box::new(nothing(variable)), span)));
            self.report(
                ArithmeticFault::Undefined.report(span, &format!("`{}`", self.sources.snippet(span))),
            );
            return true;
        }
        let bounds = Bounds::infer(literals.iter().chain(context), self.symbols);
        for variable in unbound.clone().iter() {
            if let Some(range) = bounds.range(variable).filter(|_| unbound.contains(variable)) {
                let [low, high] = range.map(|limit| Term::Value(self.symbols.number(limit)));
                literals.push(Literal::Range(
                    Box::new([variable.into(), low, high]),
                    self.scope.get(variable).span,
                ));
                unbound = needed.difference(&bind(self, literals));
            }
        }
        let mut culprits: Vec<Var> =
            unbound.iter().filter(|&v| self.scope.get(v).spelling != Spelling::Invented).collect();
        culprits.sort_by_key(|&variable| self.scope.get(variable).span);
        for variable in culprits {
            self.refuse(self.unsafe_variable(variable, literals, in_elements.contains(variable)));
        }
        unbound.is_empty()
    }

    fn unsafe_variable(&self, variable: Var, literals: &[Literal], is_in_element: bool) -> Report {
        let info = self.scope.get(variable);
        let name = if let Spelling::Named(name) = info.spelling { self.symbols.text(name) } else { "_" };
        let holders = || literals.iter().filter(|literal| literal.variables().contains(variable));
        let place = if info.is_global { "body" } else { "condition" };
        let add_literal = format!("add a positive literal to the {place}, such as `dom({name})`");
        let (label, help) = if holders().any(|literal| literal.as_positive().is_some()) {
            let label = format!("`{name}` only stands inside arithmetic that cannot be solved for it");
            (label, format!("{add_literal}; only terms like `2*{name}+1` bind their variable"))
        } else if is_in_element {
            let label = format!("`{name}` is global, so a condition or an aggregate cannot give it a value");
            (
                label,
                format!(
                    "{add_literal}; if a condition swallowed that literal, end the condition with `;`, not `,`"
                ),
            )
        } else if holders()
            .any(|literal| matches!(literal, Literal::Compare(Relation::Equal, _) | Literal::Range(..)))
        {
            (format!("no equation can be solved for `{name}` from variables that have a value"), add_literal)
        } else if holders().any(|literal| literal.as_atom().is_some_and(|atom| atom.sign != Sign::Positive)) {
            (format!("no positive literal gives `{name}` a value, and `not` only tests one"), add_literal)
        } else if holders().next().is_some() {
            (
                format!("no positive literal gives `{name}` a value, and a comparison only tests one"),
                add_literal,
            )
        } else if info.spelling == Spelling::Anonymous {
            (
                "each `_` is a new variable, and nothing gives this one a value".into(),
                "name the variable".into(),
            )
        } else {
            let constant = name.to_lowercase();
            let help = format!("{add_literal}; if you meant a constant, write `{constant}` or `\"{name}\"`");
            (format!("no positive literal gives `{name}` a value"), help)
        };
        let headline =
            Headline::quoting("unsafe variables in").at(self.span).note(format!("'{name}' is unsafe"));
        Report::error(info.span, format!("variable `{name}` is unsafe"))
            .label(label)
            .help(help)
            .headline(headline)
    }
}
