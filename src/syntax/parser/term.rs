//! Terms, by precedence climbing.

use smallvec::SmallVec;

use super::{Parser, Result};
use crate::symbol::{BinaryOp, Name, Symbol, UnaryOp};
use crate::syntax::ast::{Term, TermKind};
use crate::syntax::limits::MAX_TERM_DEPTH;
use crate::syntax::token::{Bracket, Kind, Token};

/// The precedence of `?`.
pub(super) const BIT_OR: u8 = 2;

/// An infix operator and its precedence. The interval is no arithmetic, and has no `BinaryOp`.
fn infix(kind: Kind) -> Option<(Option<BinaryOp>, u8)> {
    let (operator, precedence) = match kind {
        Kind::DotDot => return Some((None, 0)),
        Kind::Caret => (BinaryOp::Xor, 1),
        Kind::Question => (BinaryOp::Or, BIT_OR),
        Kind::Ampersand => (BinaryOp::And, 3),
        Kind::Plus => (BinaryOp::Add, 4),
        Kind::Minus => (BinaryOp::Subtract, 4),
        Kind::Star => (BinaryOp::Multiply, 5),
        Kind::Slash => (BinaryOp::Divide, 5),
        Kind::Backslash => (BinaryOp::Remainder, 5),
        Kind::StarStar => (BinaryOp::Power, 6),
        _ => return None,
    };
    Some((Some(operator), precedence))
}

fn function(name: Name, arguments: Vec<Term>) -> TermKind {
    if arguments.is_empty() {
        TermKind::Value(Symbol::constant(name))
    } else {
        TermKind::Function(name, arguments)
    }
}

impl Parser<'_> {
    pub(super) fn term(&mut self) -> Result<Term> {
        match self.lone_number() {
            Some(number) => Ok(number),
            None => self.term_from(0),
        }
    }

    /// Most terms of a large ground text are plain numbers, which need not climb any precedence.
    #[inline]
    fn lone_number(&mut self) -> Option<Term> {
        let token = self.token;
        let is_last =
            |end: usize| matches!(self.content.as_bytes().get(end), Some(b',' | b')' | b']' | b'@'));
        if token.kind != Kind::Number || !is_last(token.end) || self.depth >= MAX_TERM_DEPTH {
            return None;
        }
        let written = Some(self.text_of(token)).filter(|text| *text == "0" || !text.starts_with('0'))?;
        let value = self.symbols.number(written.parse().ok()?);
        self.deepest = self.deepest.max(self.depth + 1);
        self.bump();
        Some(Term { kind: TermKind::Value(value), span: self.span_of(token) })
    }

    /// Any number of terms, with commas between them.
    pub(super) fn terms(&mut self) -> Result<Vec<Term>> {
        let is_empty = matches!(self.token.kind, Kind::Close(_) | Kind::Semicolon | Kind::Colon);
        if is_empty { Ok(Vec::new()) } else { self.separated(Kind::Comma, Self::term) }
    }

    /// A term whose operators have at least the precedence `loosest`.
    pub(super) fn term_from(&mut self, loosest: u8) -> Result<Term> {
        self.nested(|parser| {
            let first = parser.token;
            let mut left = parser.prefixed()?;
            while let Some((operator, precedence)) = infix(parser.token.kind) {
                if precedence < loosest || parser.at_query_mark(first, &left) {
                    break;
                }
                parser.deepen(1)?;
                parser.bump();
                let groups_left = operator != Some(BinaryOp::Power);
                let right = Box::new(parser.term_from(precedence + u8::from(groups_left))?);
                let kind = match operator {
                    Some(operator) => TermKind::Binary(operator, Box::new(left), right),
                    None => TermKind::Interval(Box::new(left), right),
                };
                left = parser.term_since(first, kind);
            }
            Ok(left)
        })
    }

    /// A minus before a number is part of it, which makes the least integer writable.
    fn prefixed(&mut self) -> Result<Term> {
        let first = self.token;
        let operator = match first.kind {
            Kind::Minus => UnaryOp::Minus,
            Kind::Tilde => UnaryOp::Complement,
            _ => return self.primary(),
        };
        self.bump();
        let kind = if operator == UnaryOp::Minus && self.at(Kind::Number) {
            let number = self.number(true)?;
            TermKind::Value(self.symbols.number(number))
        } else {
            TermKind::Unary(operator, Box::new(self.nested(Self::prefixed)?))
        };
        Ok(self.term_since(first, kind))
    }

    fn primary(&mut self) -> Result<Term> {
        let first = self.token;
        match first.kind {
            Kind::Name => {
                let name = self.name("a function")?;
                self.application(first, |arguments| function(name, arguments))
            }
            Kind::At => {
                self.bump();
                let name = self.name("an external function")?;
                self.called_functions.push(name);
                self.application(first, |arguments| TermKind::Call(name, arguments))
            }
            Kind::Open(Bracket::Round) => {
                let alternatives = self.alternatives(|parser| parser.tuple(first))?;
                self.pool(first, alternatives.into_vec())
            }
            Kind::Bar => self.absolute(),
            Kind::Anonymous => {
                self.bump();
                Ok(self.term_since(first, TermKind::Anonymous))
            }
            _ => self.leaf(),
        }
    }

    /// A number, string, variable, `#inf` or `#sup`.
    pub(super) fn leaf(&mut self) -> Result<Term> {
        let first = self.token;
        let kind = match first.kind {
            Kind::Number => {
                let number = self.number(false)?;
                TermKind::Value(self.symbols.number(number))
            }
            Kind::String => {
                let content = self.string()?;
                TermKind::Value(Symbol::string(self.symbols.name(&content)))
            }
            _ if self.eat(Kind::Variable) => {
                if self.at(Kind::Open(Bracket::Round)) && self.token.start == first.end {
                    return Err(self.stuck(self.capitalised(first, "a predicate or function")));
                }
                TermKind::Variable(self.intern(first))
            }
            _ if self.eat(Kind::Infimum) => TermKind::Value(Symbol::INFIMUM),
            _ if self.eat(Kind::Supremum) => TermKind::Value(Symbol::SUPREMUM),
            _ => return Err(self.unexpected("a term")),
        };
        Ok(self.term_since(first, kind))
    }

    /// The argument lists after a name: one, or several for a pool. Without parentheses, an empty one.
    pub(super) fn argument_lists(&mut self) -> Result<Vec<Vec<Term>>> {
        if self.at(Kind::Open(Bracket::Round)) {
            self.alternatives(Self::terms).map(SmallVec::into_vec)
        } else {
            Ok(vec![Vec::new()])
        }
    }

    /// Nearly always there is just one, which then needs no allocation.
    fn alternatives<T>(
        &mut self,
        mut alternative: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<SmallVec<[T; 1]>> {
        self.enclosed(Bracket::Round, |parser| {
            let mut alternatives = SmallVec::from_buf([alternative(parser)?]);
            while parser.eat(Kind::Semicolon) {
                alternatives.push(alternative(parser)?);
            }
            Ok(alternatives)
        })
    }

    fn application(&mut self, first: Token, apply: impl Fn(Vec<Term>) -> TermKind) -> Result<Term> {
        if !self.at(Kind::Open(Bracket::Round)) {
            return Ok(self.term_since(first, apply(Vec::new())));
        }
        let mut lists = self.alternatives(Self::terms)?;
        if lists.len() == 1 {
            return Ok(self.term_since(first, apply(lists.remove(0))));
        }
        let alternatives = lists.into_iter().map(|arguments| self.term_since(first, apply(arguments)));
        self.pool(first, alternatives.collect())
    }

    /// One alternative inside the parentheses at `opening`: a tuple, or one term without a comma.
    fn tuple(&mut self, opening: Token) -> Result<Term> {
        let is_over = |parser: &Self| matches!(parser.token.kind, Kind::Close(_) | Kind::Semicolon);
        let first = self.token;
        let mut items = Vec::new();
        if !self.eat(Kind::Comma) {
            while !is_over(self) {
                let item = self.term()?;
                let comma = self.eat(Kind::Comma);
                if !comma && items.is_empty() {
                    return Ok(item);
                }
                items.push(item);
                if !comma {
                    break;
                }
            }
        }
        let is_alone = self.after(opening) == first && self.at(Kind::Close(Bracket::Round));
        let span = if is_alone { self.span(opening.start, self.token.end) } else { self.span_from(first) };
        Ok(Term { kind: function(Name::EMPTY, items), span })
    }

    fn absolute(&mut self) -> Result<Term> {
        let first = self.bump();
        let inside = self.token;
        let alternatives = self.separated(Kind::Semicolon, Self::term)?;
        let operand = self.pool(inside, alternatives)?;
        self.expect(Kind::Bar, "`|` to close the absolute value")?;
        Ok(self.term_since(first, TermKind::Unary(UnaryOp::Absolute, Box::new(operand))))
    }

    fn pool(&mut self, first: Token, alternatives: Vec<Term>) -> Result<Term> {
        match <[Term; 1]>::try_from(alternatives) {
            Ok([only]) => Ok(only),
            Err(alternatives) => {
                self.deepen(1)?;
                Ok(self.term_since(first, TermKind::Pool(alternatives)))
            }
        }
    }

    pub(super) fn term_since(&self, first: Token, kind: TermKind) -> Term {
        Term { kind, span: self.span_from(first) }
    }
}
