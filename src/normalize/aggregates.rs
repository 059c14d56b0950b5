//! Lowers aggregates and conditional literals to groups of elements.

use super::body::Group;
use super::literals::opposite;
use super::lowering::Lowering;
use super::scope::{Scope, Spelling};
use crate::diagnostic::{Category, Headline, Report, Span};
use crate::ir::{AggregateKind, Atom, Clause, Element, Literal, Sign, Term, VarSet, bind_all, variables_of};
use crate::symbol::{BinaryOp, Relation, Symbol, UnaryOp};
use crate::syntax::ast::{self, LiteralKind};

impl Lowering<'_> {
    /// Calls `lower` for each copy of an element, in a scope of its own.
    pub(super) fn for_each_element_copy(&mut self, mut lower: impl FnMut(&mut Self)) {
        self.for_each_pick(|lowering| {
            lowering.scope.enter_element();
            lower(lowering);
            lowering.scope.leave_element();
        });
    }

    pub(super) fn guards(
        &mut self,
        aggregate: &ast::Aggregate,
        body: &mut Vec<Literal>,
    ) -> Vec<(Relation, Term)> {
        aggregate.guards.iter().map(|guard| (guard.relation, self.term(&guard.term, body))).collect()
    }

    pub(super) fn body_aggregate(
        &mut self,
        sign: Sign,
        aggregate: &ast::Aggregate,
        body: &mut Vec<Literal>,
    ) -> Group {
        let guards = self.guards(aggregate, body);
        let mut elements = Vec::new();
        for (number, element) in aggregate.elements.iter().enumerate() {
            self.for_each_element_copy(|lowering| elements.push(lowering.element(element, number, false).0));
        }
        Group {
            kind: AggregateKind::Function(aggregate.function),
            sign,
            guards,
            elements,
            span: aggregate.span,
        }
    }

    /// In a head, also returns the atom that the element chooses, which ends its condition.
    pub(super) fn element(
        &mut self,
        element: &ast::Element,
        number: usize,
        in_head: bool,
    ) -> (Element, Option<Atom>) {
        let mut condition = Vec::new();
        let mut tuple = element.tuple.as_ref().map(|terms| self.terms(terms, &mut condition));
        if let Some(tuple) = &tuple {
            self.note_global_variables(tuple, element.span);
        }
        self.literals(&element.condition, &mut condition);
        let mut chosen = None;
        match &element.literal {
            Some(ast::Literal { sign, kind: LiteralKind::Atom(atom), .. }) => {
                let is_chosen = in_head && *sign == Sign::Positive;
                let atom = if is_chosen {
                    self.head_atom(atom, &mut condition)
                } else {
                    self.signed_atom(atom, *sign, &mut condition)
                };
                // A literal is its own tuple; a tag for its sign and predicate spares building the term.
                let tag = self.number(atom.predicate.index() * 4 + *sign as usize);
                tuple
                    .get_or_insert_with(|| [tag].into_iter().chain(atom.arguments.iter().cloned()).collect());
                chosen = is_chosen.then(|| atom.clone());
                condition.push(Literal::signed(*sign, atom));
            }
            Some(literal) => {
                let variables = if let LiteralKind::Comparison(first, links) = &literal.kind {
                    self.chain(first, links, literal.sign == Sign::Not, &mut condition)
                } else {
                    self.literal(literal, &mut condition);
                    VarSet::default()
                };
                tuple.get_or_insert_with(|| self.element_key(number * 4 + 3, &variables));
            }
            None => {}
        }
        // Literals are large, and a pool may make millions of elements.
        condition.shrink_to_fit();
        (
            Element {
                clause: Clause::Condition,
                tuple: tuple.unwrap_or_default(),
                condition,
                span: element.span,
            },
            chosen,
        )
    }

    /// Tells the current copy of an element apart by its tag, its pools and the variables.
    pub(super) fn element_key(&self, tag: usize, variables: &VarSet) -> Vec<Term> {
        let numbers = [tag].into_iter().chain(self.pools.alternatives()).map(|number| self.number(number));
        numbers.chain(variables.terms()).collect()
    }

    fn note_global_variables(&mut self, tuple: &[Term], span: Span) {
        for variable in VarSet::of_terms(tuple).iter() {
            let info = self.scope.get(variable);
            if let (Spelling::Named(name), true) = (info.spelling, info.is_global) {
                let message =
                    format!("global variable `{}` in the tuple of an aggregate", self.symbols.text(name));
                let help =
                    "it has one value in the whole aggregate; rename it if it should range over the elements";
                let headline =
                    Headline::about("global variable in tuple of aggregate element", self.symbols.text(name));
                self.report(
                    Report::info(Category::GlobalVariable, span, message).help(help).headline(headline),
                );
            }
        }
    }

    /// A condition, with a tuple that tells its instances apart from all others in the group.
    pub(super) fn keyed_condition(&mut self, conditional: &ast::Conditional, number: usize) -> Element {
        let mut condition = Vec::new();
        self.literals(&conditional.condition, &mut condition);
        let shared = variables_of(&condition);
        let locals = shared.iter().filter(|&variable| {
            let info = self.scope.get(variable);
            !info.is_global && matches!(info.spelling, Spelling::Named(_))
        });
        let tuple = [self.number(number)].into_iter().chain(locals.map(Term::from)).collect();
        Element { clause: Clause::Condition, tuple, condition, span: conditional.literal.span }
    }

    /// `literal : condition` holds if, for each instance of the condition, some instance of the literal does.
    pub(super) fn conjunction(&mut self, conditional: &ast::Conditional) -> Group {
        let mut elements = Vec::new();
        self.for_each_element_copy(|lowering| {
            let mut antecedent = lowering.keyed_condition(conditional, elements.len());
            let mut consequences = Vec::new();
            lowering.for_each_pick(|lowering| {
                consequences.push(Vec::new());
                lowering.gringo_view.iter_mut().for_each(|view| view.mark_consequence(true));
                lowering.literal(&conditional.literal, consequences.last_mut().expect("just pushed"));
                lowering.gringo_view.iter_mut().for_each(|view| view.mark_consequence(false));
            });
            if let [only] = &consequences[..]
                && let Some(refutations) = refutations(only, &antecedent.condition, lowering)
            {
                antecedent.tuple.truncate(1);
                for refutation in refutations {
                    let condition = antecedent.condition.iter().cloned().chain([refutation]).collect();
                    elements.push(Element { condition, ..antecedent.clone() });
                }
                return;
            }
            // Instances of the condition that agree on the literal's variables ask for the same thing.
            let asked = variables_of(consequences.iter().flatten());
            antecedent.tuple.retain(|term| term.is_bound_by(&asked));
            for consequence in consequences {
                let condition =
                    antecedent.condition.iter().map(Literal::silenced).chain(consequence).collect();
                elements.push(Element { clause: Clause::Consequence, condition, ..antecedent.clone() });
            }
            elements.push(antecedent);
        });
        let span =
            conditional.literal.span.to(conditional.condition.last().unwrap_or(&conditional.literal).span);
        Group { kind: AggregateKind::Conjunction, sign: Sign::Positive, guards: Vec::new(), elements, span }
    }

    /// `not a : c` in a head derives nothing. The rule applies unless some instance holds.
    pub(super) fn refuted_head_element(&mut self, conditional: &ast::Conditional) -> Group {
        let literal =
            ast::Literal { sign: opposite(conditional.literal.sign), ..conditional.literal.clone() };
        let refuted = ast::Conditional { literal, condition: conditional.condition.clone() };
        Group { sign: Sign::NotNot, ..self.conjunction(&refuted) }
    }
}

/// The ways for a consequence to fail, if it is a comparison. Joined with the condition, each finds
/// counterexamples, of which the first that is certain ends the search and the others can be chained.
fn refutations(
    consequence: &[Literal],
    condition: &[Literal],
    lowering: &Lowering<'_>,
) -> Option<Vec<Literal>> {
    let [comparison @ Literal::Compare(relation, sides)] = consequence else { return None };
    let known = variables_of(condition);
    let is_known = |variable| known.contains(variable) || lowering.scope.get(variable).is_global;
    if !comparison.variables().iter().all(is_known) || !is_safe_alone(condition, &lowering.scope) {
        return None;
    }
    let mut operands = VarSet::default();
    sides.iter().try_for_each(|side| integer_operands(side, false, &mut operands))?;
    let mut ways = vec![Literal::Compare(relation.negated(), sides.clone())];
    // It also fails where it is undefined. All terms but integers lie beyond these two.
    for operand in operands.iter() {
        for (relation, limit) in [(Relation::Less, i64::MIN), (Relation::Greater, i64::MAX)] {
            ways.push(Literal::Compare(
                relation,
                [operand.into(), Term::Value(lowering.symbols.number(limit))],
            ));
        }
    }
    Some(ways)
}

/// Adds the variables that must be integers for the term to have a value. `None` if that is not all it takes.
fn integer_operands(term: &Term, is_operand: bool, found: &mut VarSet) -> Option<()> {
    let is_divisor =
        |term: &Term| term.as_value().and_then(Symbol::as_small).is_some_and(|number| number != 0);
    let takes_integers = match term {
        Term::Value(value) => return (!is_operand || value.as_small().is_some()).then_some(()),
        Term::Variable(variable) => {
            found.extend(is_operand.then_some(*variable));
            return Some(());
        }
        Term::Function(..) if !is_operand => false,
        // Outside arithmetic, a minus also negates a function.
        Term::Unary(op, ..) if is_operand || *op != UnaryOp::Minus => true,
        Term::Binary(BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply, ..) => true,
        Term::Binary(BinaryOp::Divide | BinaryOp::Remainder, operands, _) if is_divisor(&operands[1]) => true,
        _ => return None,
    };
    term.children().iter().try_for_each(|child| integer_operands(child, takes_integers, found))
}

fn is_safe_alone(condition: &[Literal], scope: &Scope) -> bool {
    let needed = variables_of(condition);
    let mut bound = needed.iter().filter(|&variable| scope.get(variable).is_global).collect();
    bind_all(condition, &mut bound);
    needed.is_subset(&bound)
}
