//! Aggregates and optimisation statements.

use super::rule::Side;
use super::{Parser, Result};
use crate::diagnostic::Report;
use crate::symbol::{Relation, UnaryOp};
use crate::syntax::ast::{
    Aggregate, AggregateFunction, BodyItem, Element, Guard, Head, Statement, Term, TermKind,
};
use crate::syntax::token::{Bracket, Kind, Token};

impl Parser<'_> {
    /// The aggregate that starts at `first`, after its `left` guard. Without a `side`, it is misplaced.
    pub(super) fn aggregate(
        &mut self,
        first: Token,
        left: Option<Guard>,
        side: Option<Side>,
    ) -> Result<Aggregate> {
        let Some(side) = side else {
            let report = Report::error(self.span_of(self.token), "an aggregate cannot stand here")
                .label("conditions, disjunctions and negated heads take only plain literals")
                .help("define a new predicate by the aggregate, or end a condition before it with `;`");
            return Err(self.stuck(report));
        };
        let (function, elements) = if let Kind::Aggregate(function) = self.token.kind {
            self.bump();
            (function, self.list(Bracket::Curly, Kind::Semicolon, |parser| parser.tuple_element(side))?)
        } else {
            (AggregateFunction::Count, self.list(Bracket::Curly, Kind::Semicolon, Self::set_element)?)
        };
        let guards = left.into_iter().chain(self.right_guard()?).collect();
        Ok(Aggregate { function, guards, elements, span: self.span_from(first) })
    }

    fn right_guard(&mut self) -> Result<Option<Guard>> {
        let relation = self.relation().or(self.token.kind.starts_term().then_some(Relation::LessOrEqual));
        relation.map(|relation| Ok(Guard { relation, term: self.term()? })).transpose()
    }

    fn set_element(&mut self) -> Result<Element> {
        let first = self.token;
        let (literal, condition) = (Some(self.literal()?), self.condition()?);
        Ok(Element { tuple: None, literal, condition, span: self.span_from(first) })
    }

    fn tuple_element(&mut self, side: Side) -> Result<Element> {
        let first = self.token;
        let tuple = if self.at(Kind::Colon) { Vec::new() } else { self.separated(Kind::Comma, Self::term)? };
        let mut literal = None;
        if side == Side::Head {
            self.expect(Kind::Colon, "`:` and the literal to derive")?;
            literal = Some(self.literal()?);
        }
        Ok(Element { tuple: Some(tuple), literal, condition: self.condition()?, span: self.span_from(first) })
    }

    /// The rest of `#minimize` or `#maximize`, as one weak constraint per element.
    pub(super) fn optimisation(&mut self, maximize: bool) -> Result<Vec<Statement>> {
        let statements = self.list(Bracket::Curly, Kind::Semicolon, |parser| {
            let first = parser.token;
            let head = parser.cost(maximize)?;
            let body = parser.condition()?.into_iter().map(BodyItem::Literal).collect();
            Ok(Statement { kind: parser.make_rule(head, body), span: parser.span_from(first) })
        })?;
        self.dot("`.`")?;
        Ok(statements)
    }

    /// `weight@priority, terms`
    pub(super) fn cost(&mut self, negate: bool) -> Result<Head> {
        let weight = if negate {
            let weight = self.nested(Self::term)?;
            Term { span: weight.span, kind: TermKind::Unary(UnaryOp::Minus, Box::new(weight)) }
        } else {
            self.term()?
        };
        let priority = self.priority()?;
        let tuple = if self.eat(Kind::Comma) { self.separated(Kind::Comma, Self::term)? } else { Vec::new() };
        Ok(Head::Minimize { weight, priority, tuple })
    }

    pub(super) fn priority(&mut self) -> Result<Option<Term>> {
        self.eat(Kind::At).then(|| self.term()).transpose()
    }
}
