//! The state that all rewrites share, and the way of one statement through them.

use hashbrown::{HashMap, HashSet};

use super::aggregates::Group;
use super::pools::Odometer;
use super::projection::Projections;
use super::scope::Scope;
use super::theory::Theories;
use super::{Constants, Usage};
use crate::diagnostic::{Report, Sources, Span};
use crate::ir::{self, Atom, Head, Literal, Node, Origin, Pragma, Predicate, PredicateId, Rule, Term};
use crate::symbol::{Name, Signature, Symbol, Symbols};
use crate::syntax::ast::{self, BodyItem, Statement, StatementKind};

pub(super) struct Lowering<'a> {
    pub symbols: &'a mut Symbols,
    pub sources: &'a Sources,
    pub constants: &'a Constants,
    pub program: ir::Program,
    pub usage: Usage,
    pub projections: Projections,
    pub theories: &'a mut Theories,
    pub has_query: bool,
    /// The predicate that costs become, if they are rewritten.
    pub criteria: Option<Signature>,
    predicates: HashMap<Signature, PredicateId>,
    reports: Vec<Report>,
    /// Pools would repeat a report once per copy.
    reported: HashSet<Span>,

    /// The parameters of the current program part.
    pub parameters: HashMap<Name, Symbol>,

    // The current statement.
    pub span: Span,
    pub origin: Origin,
    pub scope: Scope,
    pub pools: Odometer,
    pub copies: usize,
    pub is_refused: bool,
}

/// A lowered body whose aggregates are not yet split off.
#[derive(Default)]
pub(super) struct Body {
    pub literals: Vec<Literal>,
    pub groups: Vec<Group>,
}

/// A theory atom in a body exists only if an instance uses it, and a head may drop the instance.
/// A helper rule would use it all the same, so such a rule is not rewritten.
fn required_method(rule: &ast::Rule) -> Option<Pragma> {
    let is_constraint = matches!(&rule.head, ast::Head::Disjunction(elements) if elements.is_empty());
    let has_theory_atom = rule.body.iter().any(|item| matches!(item, BodyItem::Theory(..)));
    (has_theory_atom && !is_constraint).then_some(Pragma::Standard)
}

impl<'a> Lowering<'a> {
    pub fn new(
        symbols: &'a mut Symbols,
        sources: &'a Sources,
        constants: &'a Constants,
        theories: &'a mut Theories,
        reports: Vec<Report>,
    ) -> Self {
        Lowering {
            symbols,
            sources,
            constants,
            program: ir::Program::default(),
            usage: Usage::default(),
            projections: Projections::default(),
            theories,
            has_query: false,
            criteria: None,
            predicates: HashMap::new(),
            reports,
            reported: HashSet::new(),
            parameters: HashMap::new(),
            span: Span::default(),
            origin: Origin(0),
            scope: Scope::default(),
            pools: Odometer::default(),
            copies: 0,
            is_refused: false,
        }
    }

    pub fn finish(self) -> (ir::Program, Usage, Vec<Report>) {
        (self.program, self.usage, self.reports)
    }

    /// Takes note of a statement that holds for the whole program, whichever part it is in.
    pub fn declare(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::ShowSignature(signature) => {
                self.program.shown.get_or_insert_default().extend(*signature);
                self.usage.shown.extend(signature.map(|signature| (signature, statement.span)));
            }
            StatementKind::Defined(signature) => _ = self.usage.defined.insert(*signature),
            StatementKind::Theory(definition) => self.define_theory(definition, statement.span),
            StatementKind::Query(_) => self.has_query = true,
            StatementKind::Rule(_) | StatementKind::ProjectSignature(_) | StatementKind::Const(_) => {}
        }
    }

    pub fn statement(&mut self, statement: &Statement, part_pragma: Option<Pragma>) {
        match &statement.kind {
            // A query decides alone what is shown.
            StatementKind::Rule(ast::Rule { head: ast::Head::Show(_), .. }) if self.has_query => {}
            StatementKind::Rule(rule) => {
                self.begin(statement.span, required_method(rule).or(rule.pragma).or(part_pragma));
                self.scope.enter_rule(rule);
                self.for_each_copy(|lowering| lowering.rule(rule));
            }
            StatementKind::Query(atom) => {
                self.begin(statement.span, None);
                self.for_each_copy(|lowering| lowering.query(atom));
            }
            StatementKind::ProjectSignature(signature) => {
                self.begin(statement.span, None);
                self.project_signature(*signature);
            }
            StatementKind::ShowSignature(_)
            | StatementKind::Defined(_)
            | StatementKind::Const(_)
            | StatementKind::Theory(_) => {}
        }
    }

    fn begin(&mut self, span: Span, pragma: Option<Pragma>) {
        self.origin = Origin(self.program.source_rules.len() as u32);
        self.program.source_rules.push(ir::SourceRule { span, pragma });
        (self.span, self.copies, self.is_refused) = (span, 0, false);
    }

    fn for_each_copy(&mut self, mut lower: impl FnMut(&mut Self)) {
        self.for_each_pick(|lowering| {
            lowering.scope.restart();
            lower(lowering);
        });
    }

    fn rule(&mut self, rule: &ast::Rule) {
        let mut body = Body::default();
        for item in &rule.body {
            match item {
                BodyItem::Literal(literal) => self.literal(literal, &mut body.literals),
                BodyItem::Conditional(conditional) => body.groups.push(self.conjunction(conditional)),
                BodyItem::Aggregate(sign, aggregate) => {
                    body.groups.push(self.body_aggregate(*sign, aggregate, &mut body.literals));
                }
                BodyItem::Theory(sign, atom) => {
                    body.groups.extend(self.theory_atom(atom, Some(*sign), false, &mut body.literals));
                }
            }
        }
        self.head(&rule.head, body, rule.body.is_empty());
    }

    pub fn report(&mut self, report: Report) {
        if report.span.is_none_or(|span| self.reported.insert(span) || report.is_error() && !self.is_refused)
        {
            self.reports.push(report);
        }
    }

    /// Reports an error and gives up on further copies of the statement.
    pub fn refuse(&mut self, report: Report) {
        self.report(report);
        self.is_refused = true;
    }

    pub fn predicate(&mut self, signature: Signature) -> PredicateId {
        *self.predicates.entry(signature).or_insert_with(|| {
            self.program.predicates.push(Predicate::User(signature));
            PredicateId::new(self.program.predicates.len() - 1)
        })
    }

    /// An atom of a new hidden predicate.
    pub fn hidden_atom(&mut self, arguments: Vec<Term>, span: Span) -> Atom {
        self.program.predicates.push(Predicate::Hidden(arguments.len()));
        Atom { predicate: PredicateId::new(self.program.predicates.len() - 1), arguments, span }
    }

    pub fn add_rule(&mut self, head: Head, body: Vec<Literal>) {
        self.program.nodes.push(Node::Rule(Rule::new(head, body, self.origin)));
    }
}
