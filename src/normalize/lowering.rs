//! The state that all rewrites share.

use hashbrown::{HashMap, HashSet};

use super::externals::{Declaration, GringoView};
use super::pools::Odometer;
use super::scope::Scope;
use super::shapes::Projections;
use super::theories::Theories;
use super::{Constants, Usage};
use crate::diagnostic::{Report, Sources, Span};
use crate::ir::{self, Atom, Head, Literal, Node, Origin, Predicate, PredicateId, Rule, Term};
use crate::symbol::{Name, Signature, Symbol, Symbols};
use crate::syntax::Permit;

/// How many copies the pools of one statement may expand to, elements included.
const MAX_POOL_EXPANSION: usize = 2_000_000;
/// They take well under a millisecond.
const PICKS_PER_CHECK: usize = 64;

pub(super) struct Lowering<'a> {
    pub symbols: &'a mut Symbols,
    pub sources: &'a Sources,
    pub constants: &'a Constants,
    pub program: ir::Program,
    pub usage: Usage,
    pub projections: Projections,
    pub declarations: Vec<Declaration>,
    pub theories: &'a mut Theories,
    pub has_query: bool,
    /// The predicate that costs become, if they are rewritten.
    pub criteria: Option<Signature>,
    predicates: HashMap<Signature, PredicateId>,
    reports: Vec<Report>,
    /// Pools would repeat a report once per copy.
    reported: HashSet<Span>,
    pub permit: Permit,
    picks: usize,

    /// The parameters of the current program part.
    pub parameters: HashMap<Name, Symbol>,
    /// Only while externals are ranked.
    pub gringo_view: Option<GringoView>,

    // The current statement.
    pub span: Span,
    pub origin: Origin,
    pub scope: Scope,
    pub pools: Odometer,
    pub copies: usize,
    pub is_refused: bool,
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
            declarations: Vec::new(),
            theories,
            has_query: false,
            criteria: None,
            predicates: HashMap::new(),
            reports,
            reported: HashSet::new(),
            permit: Permit::default(),
            picks: 0,
            parameters: HashMap::new(),
            gringo_view: None,
            span: Span::default(),
            origin: Origin(0),
            scope: Scope::default(),
            pools: Odometer::default(),
            copies: 0,
            is_refused: false,
        }
    }

    pub fn finish(mut self) -> (ir::Program, Usage, Vec<Report>) {
        self.reports.extend(self.permit.is_withdrawn().then(Permit::refusal));
        (self.program, self.usage, self.reports)
    }

    /// Calls `lower` once for each combination of the pools that it meets.
    pub fn for_each_pick(&mut self, mut lower: impl FnMut(&mut Self)) {
        let outer = std::mem::take(&mut self.pools);
        while !self.is_refused {
            lower(self);
            self.picks += 1;
            self.is_refused |= self.picks.is_multiple_of(PICKS_PER_CHECK) && !self.permit.allows(0);
            if self.copies.max(self.pools.combinations()) > MAX_POOL_EXPANSION {
                self.refuse(
                    Report::error(
                        self.span,
                        format!("pools expand to more than {MAX_POOL_EXPANSION} copies"),
                    )
                    .help("list the alternatives as facts, and let variables range over those"),
                );
            }
            if !self.pools.advance() {
                break;
            }
            self.copies += 1;
        }
        self.pools = outer;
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
