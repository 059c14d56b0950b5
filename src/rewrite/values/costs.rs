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

use hashbrown::{HashMap, HashSet};

use super::draft::{Draft, Obstacle};
use super::parts::{self, Algebra, Weighted};
use crate::analysis::{Pattern, lone_patterns, pattern};
use crate::ir::{Directive, Head, Literal, Node, Program, Rule, Term, VarSet};
use crate::rewrite::Workbench;
use crate::symbol::{Symbol, Symbols, UnaryOp};

/// A head, and what it adds to the body of the draft.
pub(super) type Statement = (Head, Vec<Literal>);

/// The terms of a cost after its weight: how many, and their pattern.
type Label = (usize, Pattern);

#[derive(Default)]
pub(super) struct Costs {
    /// Those that no other statement can have. `None` until a rule asks.
    own_labels: Option<HashSet<Label>>,
    tags: usize,
}

fn label_of(rule: &Rule) -> Option<Label> {
    let Head::Directive(Directive::Minimize, terms) = &rule.head else { return None };
    Some((terms.len() - 1, pattern(&terms[1..])))
}

fn own_labels(program: &Program, symbols: &Symbols) -> HashSet<Label> {
    let mut by_length: HashMap<usize, Vec<Pattern>> = HashMap::new();
    for node in &program.nodes {
        if let Node::Rule(rule) = node
            && let Some((length, pattern)) = label_of(rule)
        {
            by_length.entry(length).or_default().push(pattern);
        }
    }
    let lone = |(length, patterns)| lone_patterns(patterns, symbols).map(move |pattern| (length, pattern));
    by_length.into_iter().flat_map(lone).collect()
}

impl Costs {
    /// Whether no other statement of the program can have a tuple of this one.
    pub fn has_own_tuples(&mut self, rule: &Rule, program: &Program, symbols: &Symbols) -> bool {
        let own = self.own_labels.get_or_insert_with(|| own_labels(program, symbols));
        label_of(rule).is_some_and(|label| own.contains(&label))
    }

    /// The costs that take the place of the draft's, which has this weight.
    pub fn statements(
        &mut self,
        weight: &Weighted<'_>,
        algebra: Algebra<'_>,
        bench: &mut Workbench<'_>,
    ) -> Result<Vec<Statement>, Obstacle> {
        let draft = algebra.draft;
        let terms = draft.cost().expect("it has a weight");
        let mut label = terms[1..].to_vec();
        let mut needed = parts::globals(&weight.parts).union(&weight.rest.variables());
        needed.extend(VarSet::of_terms(draft.values_in(&label).flat_map(|value| &value.arguments)).iter());
        let mut told = VarSet::default();
        label.iter().for_each(|term| add_plain_variables(term, &mut told));
        if !needed.is_subset(&told) {
            return Err(draft.obstacle_in(terms));
        }

        // The rest of the label decides the values, so they add nothing to it.
        label.iter_mut().for_each(|term| algebra.zero_values(term));
        let rest = algebra.numbers.spell(&weight.rest);
        let is_defined = Vec::from_iter(rest.has_arithmetic().then(|| Literal::defined(rest.clone())));
        self.tags += 1;
        let tag = [Term::Value(Symbol::constant(bench.symbols.name_shared(&format!("#sum{}", self.tags))))];
        let mut statements = Vec::new();
        for element in algebra.elements(&weight.parts) {
            let terms = [&element.tuple[..1], &label[..1], &tag, &label[1..], &element.tuple[1..]].concat();
            let condition = [&is_defined[..], &element.condition].concat();
            statements.push((Head::Directive(Directive::MinimizeElement, terms), condition));
        }
        // Even where it is zero, this keeps the level among the costs.
        let terms = [rest].into_iter().chain(label).collect();
        statements.push((Head::Directive(Directive::MinimizeElement, terms), Vec::new()));
        fit_the_solver(&statements, draft, bench)
            .then_some(statements)
            .ok_or_else(|| draft.obstacle_in(draft.head.terms()))
    }
}

/// Whether each weight has 32 bits, and no term overflows.
fn fit_the_solver(statements: &[Statement], draft: &Draft<'_>, bench: &mut Workbench<'_>) -> bool {
    let overflows = bench.overflows.count();
    statements.iter().all(|(head, condition)| {
        let body: Vec<Literal> = draft.body.iter().chain(condition).map(Literal::silenced).collect();
        let weight: Vec<Term> = head.terms().take(1).cloned().collect();
        let (weights, outcome) = bench.values(&body, &weight, u64::MAX);
        let mut numbers = (0..weights.len()).filter_map(|row| bench.symbols.as_number(weights.row(row)[0]));
        !outcome.was_aborted && numbers.all(|number| i32::try_from(number.unsigned_abs()).is_ok())
    }) && bench.overflows.count() == overflows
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
