//! A rule with its values taken out: what is left of the body, and the comparisons that read them.

use super::carriers::Unfolded;
use super::survey::{Survey, has_plain_value};
use crate::ir::{
    Aggregate, AggregateFunction, AggregateKind, Directive, Element, Head, Literal, Origin, PredicateId,
    Rule, Term, Var, VarSet, bind_all, first_unused, safe_part, variables_of,
};
use crate::rewrite::terms::definitions;
use crate::symbol::Relation;

/// Each definition that is put in place can double a term.
const MAX_DEFINITIONS: usize = 12;

/// The position of a literal in the source rule, whose value has to stay.
pub(super) struct Obstacle(pub usize);

pub(super) struct Value<'a> {
    pub variable: Var,
    pub aggregate: &'a Aggregate,
    /// What the rule has for the aggregate's globals.
    pub arguments: Vec<Term>,
    source: usize,
}

pub(super) struct Draft<'a> {
    pub head: Head,
    /// It is safe, and has no values.
    pub body: Vec<Literal>,
    pub comparisons: Vec<Literal>,
    pub values: Vec<Value<'a>>,
    /// Those whose bodies it has taken.
    pub carriers: Vec<PredicateId>,
    pub origin: Origin,
    /// No variable has this number or a greater one.
    unused: u32,
}

impl Value<'_> {
    pub fn obstacle(&self) -> Obstacle {
        Obstacle(self.source)
    }

    pub fn function(&self) -> AggregateFunction {
        let AggregateKind::Function(function) = self.aggregate.kind else {
            unreachable!("only functions assign")
        };
        function
    }

    /// Whether it is an integer that its elements add up to.
    pub fn is_sum(&self) -> bool {
        !matches!(self.function(), AggregateFunction::Min | AggregateFunction::Max)
    }

    /// Whether the rule as written tells the sums that can come out from those between them. A mere guard does not.
    pub fn is_listed_as_written(&self) -> bool {
        self.aggregate.assigns || self.aggregate.checks_values
    }

    pub fn result(&self) -> PredicateId {
        self.aggregate.result.expect("it stands in a body")
    }
}

impl<'a> Draft<'a> {
    /// `None` if all values come from the literals at the `kept` positions.
    pub fn new(
        Unfolded { mut rule, sources, carriers }: Unfolded,
        kept: &[usize],
        survey: &Survey<'a>,
    ) -> Result<Option<Draft<'a>>, Obstacle> {
        let (mut values, mut unused) = (Vec::new(), first_unused(&rule.body));
        let mut tests = Vec::new();
        for (literal, source) in
            rule.body.iter_mut().zip(sources).filter(|(_, source)| !kept.contains(source))
        {
            if let Some(aggregate) = survey.assignment(literal) {
                let (assigned, arguments) = literal.terms().split_last().expect("the value comes last");
                values.push(Value {
                    variable: Var::new(unused),
                    aggregate,
                    arguments: arguments.to_vec(),
                    source,
                });
                *literal = Literal::Compare(Relation::Equal, [assigned.clone(), Var::new(unused).into()]);
                unused += 1;
            } else if let Some(aggregate) = survey.aggregate(literal).filter(|aggregate| !aggregate.assigns) {
                tests.extend(
                    aggregate.result.filter(|_| has_plain_value(aggregate)).map(|result| (result, source)),
                );
            }
        }
        if values.is_empty() {
            return Ok(None);
        }
        let Rule { head, body, origin } = without_definitions(rule, &mut values, survey);
        let mut draft =
            Draft { head, body: Vec::new(), comparisons: Vec::new(), values, carriers, origin, unused };
        for literal in body {
            match literal {
                Literal::Compare(..) if draft.has_values(literal.terms()) => draft.comparisons.push(literal),
                literal if draft.has_values(literal.terms()) => {
                    let result = literal.as_positive().map(|literal| literal.atom.predicate);
                    match tests.iter().find(|(test, _)| Some(*test) == result).zip(survey.aggregate(&literal))
                    {
                        Some((&(_, source), aggregate)) => draft.add_test(aggregate, literal.terms(), source),
                        None => draft.forbid_values(literal.terms())?,
                    }
                }
                literal => draft.body.push(literal),
            }
        }
        draft.forbid_values(draft.values.iter().flat_map(|value| &value.arguments))?;
        draft.check_safety()?;
        draft.check_head()?;
        Ok(Some(draft))
    }

    /// In `A = #sum {..}, #sum {..} > A`, the second aggregate has a value too, which is compared with `A`.
    fn add_test(&mut self, aggregate: &'a Aggregate, columns: &[Term], source: usize) {
        let (arguments, bounds) = columns.split_at(aggregate.globals.len());
        let variable = Var::new(self.unused);
        self.unused += 1;
        self.values.push(Value { variable, aggregate, arguments: arguments.to_vec(), source });
        let guards = aggregate.guards.iter().zip(bounds);
        self.comparisons.extend(
            guards.map(|(&relation, bound)| Literal::Compare(relation, [variable.into(), bound.clone()])),
        );
    }

    pub fn value(&self, variable: Var) -> Option<&Value<'a>> {
        self.values.iter().find(|value| value.variable == variable)
    }

    pub fn values_in<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
    ) -> impl Iterator<Item = &Value<'a>> {
        let variables = VarSet::of_terms(terms);
        self.values.iter().filter(move |value| variables.contains(value.variable))
    }

    pub fn has_values<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> bool {
        self.values_in(terms).next().is_some()
    }

    pub fn forbid_values<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Result<(), Obstacle> {
        self.values_in(terms).next().map_or(Ok(()), |value| Err(value.obstacle()))
    }

    /// The value to blame for these terms. A minimum or a maximum has the fewest to list.
    pub fn obstacle_in<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Obstacle {
        self.values_in(terms).min_by_key(|value| value.is_sum()).map_or(self.any_obstacle(), Value::obstacle)
    }

    /// For where no one value is to blame.
    pub fn any_obstacle(&self) -> Obstacle {
        self.values[0].obstacle()
    }

    /// The aggregate's elements in the variables of the rule, with their own ones apart from those.
    pub fn elements(&self, value: &Value<'_>) -> Vec<Element> {
        let globals = &value.aggregate.globals;
        let image = |variable: Var| match globals.iter().position(|global| global == variable) {
            Some(column) => Some(value.arguments[column].clone()),
            None => Some(variable.shifted(self.unused).into()),
        };
        let mut elements = value.aggregate.elements.clone();
        elements.iter_mut().for_each(|element| element.substitute(&image));
        elements
    }

    /// The terms of a cost that has values: weight, priority, and the rest of the tuple.
    pub fn cost(&self) -> Option<&[Term]> {
        match &self.head {
            Head::Directive(Directive::Minimize, terms) if self.has_values(terms) => Some(terms),
            _ => None,
        }
    }

    /// What the body and the elements read.
    pub fn read_predicates(&self) -> impl Iterator<Item = PredicateId> {
        let literals =
            self.body.iter().chain(self.values.iter().flat_map(|value| value.aggregate.literals()));
        literals.filter_map(Literal::as_atom).map(|literal| literal.atom.predicate)
    }

    /// The part of the body that can be joined before a recursion has run.
    pub fn finished_body(&self) -> Vec<Literal> {
        let finished = self.body.iter().filter(|literal| !literal.is_recursive());
        safe_part(finished.cloned().collect(), &VarSet::default()).0
    }

    /// Only a cost can have values: in its weight, or as they are in the rest of its tuple.
    fn check_head(&self) -> Result<(), Obstacle> {
        match self.cost() {
            Some([_, priority, others @ ..]) => {
                self.forbid_values(others.iter().filter(|term| term.has_arithmetic()).chain([priority]))
            }
            _ => self.forbid_values(self.head.terms()),
        }
    }

    fn check_safety(&self) -> Result<(), Obstacle> {
        let mut bound: VarSet = self.values.iter().map(|value| value.variable).collect();
        bind_all(&self.body, &mut bound);
        let compared = self.comparisons.iter().flat_map(Literal::terms);
        let arguments = self.values.iter().flat_map(|value| &value.arguments);
        let elsewhere = VarSet::of_terms(self.head.terms().chain(compared).chain(arguments));
        if elsewhere.union(&variables_of(&self.body)).is_subset(&bound) {
            Ok(())
        } else {
            Err(self.any_obstacle())
        }
    }
}

/// With `D = A-B, D > 3`, puts `A-B` in the place of `D`, unless something else gives `D` its values.
fn without_definitions(mut rule: Rule, values: &mut [Value<'_>], survey: &Survey<'_>) -> Rule {
    let value_variables: VarSet = values.iter().map(|value| value.variable).collect();
    let known = known_variables(&rule, &value_variables, survey);
    let may_go = |_: &Rule, _: &[Literal], variable, term: &Term| {
        !known.contains(variable) && term.is_bound_by(&known)
    };
    for (variable, definition) in definitions::inline(&mut rule, MAX_DEFINITIONS, may_go) {
        let image = |other: Var| (other == variable).then(|| definition.clone());
        values.iter_mut().flat_map(|value| &mut value.arguments).for_each(|term| term.substitute(&image));
    }
    rule
}

/// The values, and the variables that the body binds without them.
fn known_variables(rule: &Rule, values: &VarSet, survey: &Survey<'_>) -> VarSet {
    let (mut bound, mut sources) = (VarSet::default(), Vec::new());
    for literal in &rule.body {
        match (survey.aggregate(literal), literal.terms()) {
            (Some(aggregate), [.., value]) if aggregate.assigns => {
                value.each_matched_variable(&mut |variable| _ = bound.insert(variable));
            }
            // The other columns of a result only repeat what the rest of the body has asked.
            (Some(_), _) => {}
            (None, _) => {
                sources.extend(Some(literal).filter(|literal| !literal.variables().intersects(values)))
            }
        }
    }
    bind_all(sources, &mut bound);
    bound.union(values)
}
