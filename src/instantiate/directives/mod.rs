//! Collects the instances of `#minimize`, `#show` and the like, and writes them at the end. They
//! wait because equal tuples count once, whichever statements they come from.

mod costs;
mod instances;
mod tuples;

use hashbrown::{HashMap, HashSet};

use super::atoms::Atoms;
use super::elements::Elements;
use super::narrow;
use super::settings::Settings;
use super::supervisor::Supervisor;
use crate::diagnostic::{Category, Headline, Report};
use crate::ir::{Clause, Directive, Origin, PredicateId};
use crate::output::{ExternalValue, HeuristicModifier, Stream};
use crate::store::{FACT, Lit};
use crate::symbol::{Symbol, View};
use crate::watch::Halt;
use costs::Costs;
pub(super) use instances::Instances;
use instances::{Collected, Group, symbols};
use tuples::CountedTuples;

fn as_body(literal: &Lit) -> &[Lit] {
    if *literal == FACT { &[] } else { std::slice::from_ref(literal) }
}

/// What the directives of one run leave to those of the next.
#[derive(Default)]
pub(super) struct Counted {
    costs: CountedTuples,
    shown_terms: CountedTuples,
    pub vertices: Vertices,
}

impl Counted {
    pub fn forget_costs(&mut self) {
        self.costs = CountedTuples::default();
    }
}

#[derive(Default)]
pub(super) struct Vertices(HashMap<Symbol, i32>);

impl Vertices {
    /// The number of a vertex of `#edge`.
    pub fn number(&mut self, term: Symbol) -> i32 {
        let next = self.0.len() as i32;
        *self.0.entry(term).or_insert(next)
    }
}

pub(super) struct DirectiveWriter<'e, 'a> {
    pub settings: &'e Settings<'a>,
    pub atoms: &'e mut Atoms<'a>,
    pub supervisor: &'e mut Supervisor<'a>,
    pub counted: &'e mut Counted,
}

impl DirectiveWriter<'_, '_> {
    pub fn write(&mut self, mut instances: Instances) -> Result<(), Halt> {
        self.supervisor.buffered_bytes = 0;
        let (externals, mut costs) = (instances.take_externals(), Costs::default());
        for group in instances.into_groups() {
            self.write_group(&group, &mut costs)?;
        }
        costs.write(&mut self.atoms.stream.batch);
        let declarations = self.declarations(externals)?;
        write_externals(declarations, &mut self.atoms.stream)
    }

    fn write_group(&mut self, group: &Group, costs: &mut Costs) -> Result<(), Halt> {
        let (elements, mut next) = (&group.elements, 0);
        while next < elements.len() {
            let origin = elements.element(next);
            self.supervisor.enter_rule(Origin(origin as u32), self.atoms);
            while next < elements.len() && elements.element(next) == origin {
                self.write_directive(group.directive, elements, next, costs)?;
                self.atoms.stream.flush_if_full()?;
                next += 1;
            }
            self.supervisor.leave_rule(self.atoms);
        }
        Ok(())
    }

    fn declarations(&mut self, externals: Vec<Collected>) -> Result<Vec<(Lit, ExternalValue)>, Halt> {
        let (mut declarations, mut tuple) = (Vec::new(), Vec::new());
        // Nearly all instances have the same value, whose name need not be read again.
        let mut latest_value: Option<(Symbol, ExternalValue)> = None;
        let mut declared = HashSet::new();
        for collected in externals {
            let (predicate, precedence) = collected.external();
            self.supervisor.enter_rule(collected.origin, self.atoms);
            for (terms, _) in collected.instances() {
                tuple.clear();
                tuple.extend(symbols(terms));
                if latest_value.is_none_or(|(term, _)| term != tuple[0]) {
                    latest_value =
                        self.keyword(tuple[0], &ExternalValue::ALL)?.map(|value| (tuple[0], value));
                }
                if let (Some(atom), Some((_, value))) =
                    (self.undecided_atom(predicate, &tuple[1..]), latest_value)
                    && (!precedence.takes_first_value
                        || declared.insert((collected.origin, precedence, atom)))
                {
                    declarations.push((atom, value));
                }
            }
            self.supervisor.leave_rule(self.atoms);
        }
        Ok(declarations)
    }

    fn write_directive(
        &mut self,
        directive: Directive,
        elements: &Elements,
        entry: usize,
        costs: &mut Costs,
    ) -> Result<(), Halt> {
        let (tuple, is_last) = (elements.tuple(entry), self.settings.is_last());
        match directive {
            Directive::Show => {
                if self.settings.has_narrow_terms {
                    narrow::check_term(tuple[0], self.supervisor.place(), self.settings.symbols)?;
                }
                let keeps_facts = self.atoms.kept_facts().places.in_outputs();
                let condition = self.condition(elements, entry);
                let batch = &mut self.atoms.stream.batch;
                if let Some(literal) = self.counted.shown_terms.count(tuple, condition, is_last, batch) {
                    let literal = if literal == FACT && keeps_facts { batch.define(&[]) } else { literal };
                    batch.show_term(tuple[0], as_body(&literal));
                }
            }
            Directive::Minimize | Directive::MinimizeElement => {
                let (Some(weight), Some(priority)) =
                    (self.weight(tuple[0], "weight")?, self.integer(tuple[1], "priority")?)
                else {
                    return Ok(());
                };
                let condition = self.condition(elements, entry);
                let batch = &mut self.atoms.stream.batch;
                if let Some(literal) = self.counted.costs.count(tuple, condition, is_last, batch) {
                    let literal = if literal == FACT { batch.define(&[]) } else { literal };
                    costs.add(priority, literal, weight, directive == Directive::MinimizeElement);
                }
            }
            Directive::Edge => {
                let [from, to] = [tuple[0], tuple[1]].map(|vertex| self.counted.vertices.number(vertex));
                let literal = self.condition(elements, entry);
                self.atoms.stream.batch.edge(from, to, as_body(&literal));
            }
            Directive::External(..) => unreachable!("these need no grouping"),
            Directive::Project(predicate) => {
                let (table, batch) = (&self.atoms.store[predicate], &mut self.atoms.stream.batch);
                match (table.literal_of(tuple), table.signature) {
                    (Some(FACT), Some(signature)) => batch.project_fact(signature, tuple),
                    (atom, _) => batch.project(atom.filter(|&atom| atom != FACT).as_slice()),
                }
            }
            Directive::Heuristic(predicate) => {
                let (bias, priority) = (self.weight(tuple[0], "bias")?, self.integer(tuple[1], "priority")?);
                if priority.is_some_and(i32::is_negative) {
                    return self.ignore(tuple[1], "a priority must not be negative");
                }
                let modifier = self.keyword(tuple[2], &HeuristicModifier::ALL)?;
                let atom = self.undecided_atom(predicate, &tuple[3..]);
                if let (Some(bias), Some(priority), Some(modifier), Some(atom)) =
                    (bias, priority, modifier, atom)
                {
                    let literal = self.condition(elements, entry);
                    self.atoms.stream.batch.heuristic(atom, modifier, bias, priority, as_body(&literal));
                }
            }
        }
        Ok(())
    }

    /// A literal that holds if one of the tuple's conditions does, or `FACT`.
    fn condition(&mut self, elements: &Elements, entry: usize) -> Lit {
        let literal = elements.literal(entry, Clause::Condition, &mut self.atoms.stream.batch);
        let audit = self.atoms.stream.audit();
        elements.conditions(entry, Clause::Condition).flatten().for_each(|&literal| audit.note_use(literal));
        literal
    }

    fn undecided_atom(&self, predicate: PredicateId, tuple: &[Symbol]) -> Option<Lit> {
        self.atoms.store[predicate].literal_of(tuple).filter(|&atom| atom != FACT)
    }

    fn integer(&mut self, term: Symbol, what: &str) -> Result<Option<i32>, Halt> {
        let Some(number) = self.settings.symbols.as_number(term) else {
            return self.ignore(term, &format!("a {what} must be an integer")).map(|()| None);
        };
        i32::try_from(number).map(Some).map_err(|_| self.too_wide(number, what))
    }

    /// The solver negates weights, so the least 32-bit integer is out as well.
    fn weight(&mut self, term: Symbol, what: &str) -> Result<Option<i32>, Halt> {
        match self.integer(term, what)? {
            Some(i32::MIN) => Err(self.too_wide(i32::MIN.into(), what)),
            weight => Ok(weight),
        }
    }

    fn too_wide(&self, number: i64, what: &str) -> Halt {
        let span = self.supervisor.place();
        let report = Report::error(span, format!("{what} {number} does not fit the solver's 32 bits"));
        report.help("scale the numbers down, or split them over several priorities").into()
    }

    fn keyword<T: Copy>(&mut self, term: Symbol, keywords: &[(T, &str)]) -> Result<Option<T>, Halt> {
        if let View::Function(signature, _) = self.settings.symbols.view(term)
            && term == Symbol::constant(signature.name)
            && let Some((value, _)) =
                keywords.iter().find(|(_, word)| *word == self.settings.symbols.text(signature.name))
        {
            return Ok(Some(*value));
        }
        let words: Vec<&str> = keywords.iter().map(|(_, word)| *word).collect();
        self.ignore(term, &format!("expected one of {}", words.join(", "))).map(|()| None)
    }

    fn ignore(&mut self, term: Symbol, why: &str) -> Result<(), Halt> {
        let span = self.supervisor.place();
        let term = self.settings.symbols.show_briefly(term);
        let report = Report::info(
            Category::OperationUndefined,
            span,
            format!("the instance with `{term}` is ignored"),
        );
        self.supervisor
            .take_reports(vec![report.label(why).headline(Headline::about("tuple ignored", &term))])
    }
}

/// Writes one declaration for each atom: its last, unless one releases it.
pub(super) fn write_externals(
    mut declarations: Vec<(Lit, ExternalValue)>,
    stream: &mut Stream<'_>,
) -> Result<(), Halt> {
    declarations.sort_by_key(|&(atom, value)| (atom, value == ExternalValue::Release));
    for &(atom, value) in declarations.chunk_by(|a, b| a.0 == b.0).filter_map(<[_]>::last) {
        // It is for the solver to say if rules of this step count: it drops those like `a :- a, b.`
        let definitions = stream.audit().definitions.as_mut();
        if let Some(definitions) = definitions.filter(|known| !known.has_new_rules(atom)) {
            if !definitions.make_external(atom) {
                continue;
            }
            if value == ExternalValue::Release {
                definitions.release(atom);
            }
        }
        stream.batch.external(atom, value);
        stream.flush_if_full()?;
    }
    Ok(())
}
