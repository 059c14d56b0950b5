//! Rules and queries: heads, bodies, literals and atoms.

use super::term::BIT_OR;
use super::{Parser, Result};
use crate::diagnostic::Report;
use crate::symbol::{Name, Relation, UnaryOp, View};
use crate::syntax::ast::{
    Aggregate, Atom, BodyItem, Conditional, Guard, Head, Literal, LiteralKind, Sign, StatementKind, Term,
    TermKind,
};
use crate::syntax::token::{Bracket, Kind, Token};

/// Where an aggregate stands, which decides the form of its elements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Head,
    Body,
}

/// The two cannot be told apart before the end of their first term.
enum Formula {
    Literal(Literal),
    Aggregate(Aggregate),
}

impl Parser<'_> {
    pub(super) fn rule(&mut self, warnings: &mut Vec<Report>) -> Result<StatementKind> {
        if self.eat(Kind::WeakIf) {
            let body = self.body()?;
            let head = self.enclosed(Bracket::Square, |parser| parser.cost(false))?;
            return Ok(self.make_rule(head, body));
        }
        let head = match self.token.kind {
            Kind::If => Head::Disjunction(Vec::new()),
            Kind::Ampersand => Head::Theory(self.theory_atom()?),
            _ => match self.head_formula()? {
                Formula::Aggregate(aggregate) => Head::Aggregate(aggregate),
                Formula::Literal(Literal { sign: Sign::Positive, kind: LiteralKind::Atom(atom), .. })
                    if self.eat(Kind::Question) =>
                {
                    self.eat(Kind::Dot);
                    return Ok(StatementKind::Query(atom));
                }
                Formula::Literal(literal) => {
                    warnings.extend(self.arrow_warning(&literal));
                    Head::Disjunction(self.disjunction(literal)?)
                }
            },
        };
        let body =
            if self.eat(Kind::If) { self.body()? } else { self.dot("`:-` or `.`").map(|()| Vec::new())? };
        Ok(self.make_rule(head, body))
    }

    /// Whether a `?` is next and makes a query of `left`, which starts at `first`.
    ///
    /// It is a bit-or if the statement goes on as a comparison or a guard, as in `a ? b < 3.` At the
    /// end of a line, that is only believed of a constant: `p(X)` could never be a number.
    pub(super) fn at_query_mark(&mut self, first: Token, left: &Term) -> bool {
        if !self.at(Kind::Question) || first != self.first || !self.is_atom(first, left) {
            return false;
        }
        let has_arguments = self.previous.kind != Kind::Name;
        self.peek_with(|parser| {
            parser.bump();
            if has_arguments && parser.at_line_start() || parser.term_from(BIT_OR + 1).is_err() {
                return true;
            }
            let next = parser.token.kind;
            !(next.starts_aggregate()
                || matches!(next, Kind::Relation(_) | Kind::Question | Kind::Caret | Kind::DotDot))
        })
    }

    fn head_formula(&mut self) -> Result<Formula> {
        match self.token.kind {
            Kind::Not => self.literal().map(Formula::Literal),
            _ => self.formula(self.token, Sign::Positive, Some(Side::Head)),
        }
    }

    fn disjunction(&mut self, first: Literal) -> Result<Vec<Conditional>> {
        let mut elements = vec![Conditional { literal: first, condition: self.condition()? }];
        while self.eat(Kind::Semicolon) || self.eat(Kind::Bar) || self.eat(Kind::Comma) {
            elements.push(Conditional { literal: self.literal()?, condition: self.condition()? });
        }
        Ok(elements)
    }

    /// A body, which may be empty, and its dot.
    pub(super) fn body(&mut self) -> Result<Vec<BodyItem>> {
        let mut items = Vec::new();
        if !self.at(Kind::Dot) {
            items = vec![self.body_item()?];
            while self.eat(Kind::Comma) || self.eat(Kind::Semicolon) {
                items.push(self.body_item()?);
            }
        }
        self.dot("`,` or `.`")?;
        // Body items are large, and a program may have millions of rules.
        items.shrink_to_fit();
        Ok(items)
    }

    fn body_item(&mut self) -> Result<BodyItem> {
        let first = self.token;
        let sign = self.sign();
        if self.at(Kind::Ampersand) {
            return Ok(BodyItem::Theory(sign, self.theory_atom()?));
        }
        Ok(match self.formula(first, sign, Some(Side::Body))? {
            Formula::Aggregate(aggregate) => BodyItem::Aggregate(sign, aggregate),
            Formula::Literal(literal) if self.at(Kind::Colon) => {
                BodyItem::Conditional(Conditional { literal, condition: self.condition()? })
            }
            Formula::Literal(literal) => BodyItem::Literal(literal),
        })
    }

    /// `: literal, ...`, where the literals or the whole may be missing.
    pub(super) fn condition(&mut self) -> Result<Vec<Literal>> {
        if self.eat(Kind::Colon) { self.literals() } else { Ok(Vec::new()) }
    }

    pub(super) fn literals(&mut self) -> Result<Vec<Literal>> {
        let is_empty = matches!(self.token.kind, Kind::Semicolon | Kind::Dot | Kind::If | Kind::Close(_));
        if is_empty { Ok(Vec::new()) } else { self.separated(Kind::Comma, Self::literal) }
    }

    pub(super) fn literal(&mut self) -> Result<Literal> {
        let first = self.token;
        let sign = self.sign();
        match self.formula(first, sign, None)? {
            Formula::Literal(literal) => Ok(literal),
            Formula::Aggregate(_) => unreachable!("an aggregate needs a side"),
        }
    }

    fn sign(&mut self) -> Sign {
        match (self.eat(Kind::Not), self.eat(Kind::Not)) {
            (false, _) => Sign::Positive,
            (true, false) => Sign::Not,
            (true, true) => Sign::NotNot,
        }
    }

    /// What follows the `sign` that starts at `first`. An aggregate is allowed only with a `side`.
    fn formula(&mut self, first: Token, sign: Sign, side: Option<Side>) -> Result<Formula> {
        let start = self.token;
        let kind = match start.kind {
            Kind::Boolean(value) => {
                self.bump();
                LiteralKind::Boolean(value)
            }
            kind if kind.starts_aggregate() => {
                return self.aggregate(start, None, side).map(Formula::Aggregate);
            }
            kind if kind.starts_term() => {
                let term = self.term()?;
                let relation = self.relation();
                if self.token.kind.starts_aggregate() {
                    let guard = Guard { relation: relation.unwrap_or(Relation::LessOrEqual).flipped(), term };
                    return self.aggregate(start, Some(guard), side).map(Formula::Aggregate);
                }
                match relation {
                    Some(relation) => LiteralKind::Comparison(term, self.links(relation)?),
                    None => LiteralKind::Atom(self.term_to_atom(start, term)?),
                }
            }
            _ if start == self.first => return Err(self.unexpected("a rule or a directive")),
            _ => return Err(self.unexpected("a literal")),
        };
        Ok(Formula::Literal(Literal { sign, kind, span: self.span_from(first) }))
    }

    pub(super) fn relation(&mut self) -> Option<Relation> {
        let Kind::Relation(relation) = self.token.kind else { return None };
        self.bump();
        Some(relation)
    }

    /// The rest of a comparison chain, after its first relation.
    fn links(&mut self, first: Relation) -> Result<Vec<(Relation, Term)>> {
        let mut links = vec![(first, self.term()?)];
        while let Some(relation) = self.relation() {
            links.push((relation, self.term()?));
        }
        Ok(links)
    }

    /// An atom where nothing else may stand.
    pub(super) fn atom(&mut self) -> Result<Atom> {
        let first = self.token;
        let negative = self.eat(Kind::Minus);
        let name = self.name("a predicate")?;
        Ok(Atom { name, negative, alternatives: self.argument_lists()?, span: self.span_from(first) })
    }

    /// Whether the term that starts at `first` is written like an atom. `(p)` and `-(p)` are not.
    pub(super) fn is_atom(&self, first: Token, term: &Term) -> bool {
        match &term.kind {
            TermKind::Unary(UnaryOp::Minus, _) => {
                first.kind == Kind::Minus && self.after(first).kind == Kind::Name
            }
            TermKind::Value(_) | TermKind::Function(..) | TermKind::Pool(_) => first.kind == Kind::Name,
            _ => false,
        }
    }

    fn term_to_atom(&self, first: Token, term: Term) -> Result<Atom> {
        if !self.is_atom(first, &term) {
            return Err(self.stuck(self.not_a_literal(first, &term)));
        }
        let (negative, kind) = match term.kind {
            TermKind::Unary(_, operand) => (true, operand.kind),
            kind => (false, kind),
        };
        let mut name = Name::EMPTY;
        let mut arguments_of = |kind| {
            let arguments;
            (name, arguments) = self.function_parts(kind);
            arguments
        };
        let alternatives = match kind {
            TermKind::Pool(terms) => terms.into_iter().map(|term| arguments_of(term.kind)).collect(),
            kind => vec![arguments_of(kind)],
        };
        Ok(Atom { name, negative, alternatives, span: term.span })
    }

    fn function_parts(&self, kind: TermKind) -> (Name, Vec<Term>) {
        if let TermKind::Value(symbol) = kind
            && let View::Function(signature, _) = self.symbols.view(symbol)
        {
            return (signature.name, Vec::new());
        }
        let TermKind::Function(name, arguments) = kind else {
            unreachable!("`is_atom` admits only functions")
        };
        (name, arguments)
    }
}
