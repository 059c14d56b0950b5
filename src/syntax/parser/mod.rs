//! A recursive-descent parser for one statement. This file holds its cursor and list helpers.
//!
//! A literal and a guard both start like a term, so a term is read first and turned into an atom
//! afterwards. The parser goes back only for `#show p/1.` and `atom?`, and never twice over one text.

mod aggregate;
mod directive;
mod errors;
mod pragmas;
mod rule;
pub(super) mod script;
mod slips;
mod term;
mod theory;
mod value;

use std::mem;

use super::ast::{Block, BodyItem, Head, Rule, Script, Statement, StatementKind};
use super::decode::Text;
use super::lexer::{self, Mode};
use super::limits::MAX_TERM_DEPTH;
use super::permit::{BYTES_PER_CHECK, COPIES_OF_A_TOKEN, Permit};
use super::pragmas::PragmaComment;
use super::token::{Bracket, Directive, Kind, Token};
use crate::diagnostic::{Report, SourceId, Span};
use crate::symbol::{Name, Symbols};

type Result<T> = std::result::Result<T, Report>;

/// The stack is looked at once in this many levels of a term, and must then have room for as many more.
const LEVELS_PER_CHECK: usize = 16;
const STACK_BYTES_PER_CHECK: usize = 256 << 10;

/// What one statement of the text amounts to.
pub(super) enum Parsed {
    Statement(Statement),
    /// The elements of `#minimize` or `#maximize`.
    Statements(Vec<Statement>),
    /// A `#program` line, as an empty block.
    Program(Block),
    Include(String, Span),
    /// `#include <incmode>.`
    IncrementalMode(Span),
    Script(Script),
    End,
}

pub(super) struct Parser<'a> {
    source: SourceId,
    text: &'a Text,
    content: &'a str,
    symbols: &'a mut Symbols,
    permit: &'a Permit,
    mode: Mode,
    /// The next token to be consumed.
    token: Token,
    previous: Token,
    /// The first token of the statement.
    first: Token,
    /// Those before the statement and within it.
    pragmas: Vec<PragmaComment>,
    /// The level of the term being read, and the lowest level that it reaches so far.
    depth: usize,
    pub deepest: usize,
    /// The names of the `@` terms so far.
    pub called_functions: Vec<Name>,
}

impl<'a> Parser<'a> {
    pub fn new(
        source: SourceId,
        text: &'a Text,
        at: usize,
        symbols: &'a mut Symbols,
        permit: &'a Permit,
    ) -> Parser<'a> {
        let (content, mode) = (text.content.as_str(), Mode::Normal);
        let token = lexer::next_token(content, at, mode);
        let previous = Token { kind: Kind::Dot, start: at, end: at };
        let mut parser = Parser {
            source,
            text,
            content,
            symbols,
            permit,
            mode,
            token,
            previous,
            first: token,
            pragmas: Vec::new(),
            depth: 0,
            deepest: 0,
            called_functions: Vec::new(),
        };
        if token.end - token.start > BYTES_PER_CHECK {
            parser.ask_permit();
        }
        parser
    }

    /// Reads one statement. After an error, it skips to where the next one should start.
    pub fn statement(&mut self, warnings: &mut Vec<Report>) -> Result<Parsed> {
        let parsed = match self.token.kind {
            Kind::End => {
                self.collect_pragmas();
                Ok(Parsed::End)
            }
            Kind::Directive(directive) => self.directive(directive),
            _ => self.rule(warnings).map(|kind| self.finish(kind)),
        };
        let parsed = parsed.map_err(|report| report.or_headline("syntax error, "));
        parsed.inspect(|parsed| self.warn_of_pragmas(parsed, warnings)).inspect_err(|_| self.recover())
    }

    /// The end of what has been consumed.
    pub fn position(&self) -> usize {
        self.previous.end
    }

    fn recover(&mut self) {
        if self.first.kind == Kind::Directive(Directive::Script) {
            let rest = &self.content[self.first.end..];
            let end = rest.find("#end").map_or(self.content.len(), |length| self.first.end + length);
            self.token.start = end;
        }
        self.switch_to(Mode::Normal);
        loop {
            let token = self.bump();
            if token.kind == Kind::End || token.kind == Kind::Dot && !self.is_decimal_point(token.start) {
                break;
            }
        }
        if self.at(Kind::Open(Bracket::Square)) {
            while !matches!(self.bump().kind, Kind::Close(Bracket::Square) | Kind::Dot | Kind::End) {}
        }
    }

    fn finish(&self, kind: StatementKind) -> Parsed {
        Parsed::Statement(Statement { kind, span: self.span_from(self.first) })
    }

    fn make_rule(&self, head: Head, body: Vec<BodyItem>) -> StatementKind {
        StatementKind::Rule(Rule { head, body, pragma: self.leading_pragma().map(|(pragma, _)| pragma) })
    }

    fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    /// Whether a line ends before the next token.
    fn at_line_start(&self) -> bool {
        self.content[self.position()..self.token.start].contains('\n')
    }

    fn after(&self, token: Token) -> Token {
        lexer::next_token(self.content, token.end, self.mode)
    }

    fn bump(&mut self) -> Token {
        // Most tokens are a blank apart at most.
        if self.token.start > self.previous.end + 1 {
            self.collect_pragmas();
        }
        self.previous = self.token;
        self.token = self.after(self.token);
        if self.token.end / BYTES_PER_CHECK != self.previous.end / BYTES_PER_CHECK {
            self.ask_permit();
        }
        self.previous
    }

    /// Without it, the text seems to end here.
    #[cold]
    fn ask_permit(&mut self) {
        if !self.permit.allows(COPIES_OF_A_TOKEN * (self.token.end - self.token.start)) {
            self.token = Token { kind: Kind::End, start: self.content.len(), end: self.content.len() };
        }
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn expect(&mut self, kind: Kind, expected: &str) -> Result<Token> {
        if self.at(kind) { Ok(self.bump()) } else { Err(self.unexpected(expected)) }
    }

    /// Reads the next token again, and all later ones, in `mode`.
    fn switch_to(&mut self, mode: Mode) {
        self.mode = mode;
        self.token = lexer::next_token(self.content, self.token.start, mode);
    }

    /// Looks ahead with `probe`, and then goes back.
    fn peek_with<T>(&mut self, probe: impl FnOnce(&mut Self) -> T) -> T {
        let saved = (self.token, self.previous, self.depth, self.deepest);
        let outcome = probe(self);
        (self.token, self.previous, self.depth, self.deepest) = saved;
        outcome
    }

    fn text_of(&self, token: Token) -> &'a str {
        &self.content[token.start..token.end]
    }

    fn intern(&mut self, token: Token) -> Name {
        self.symbols.name(self.text_of(token))
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span { source: self.source, start: start as u32, end: end as u32 }
    }

    fn span_of(&self, token: Token) -> Span {
        self.span(token.start, token.end)
    }

    /// From `first` to the last token consumed.
    fn span_from(&self, first: Token) -> Span {
        self.span(first.start, self.previous.end.max(first.start))
    }

    /// A lower-case name. `what` says what it names.
    fn name(&mut self, what: &str) -> Result<Name> {
        if self.at(Kind::Variable) {
            return Err(self.stuck(self.capitalised(self.token, what)));
        }
        if !self.eat(Kind::Name) {
            return Err(self.unexpected(&format!("the name of {what}")));
        }
        Ok(self.intern(self.previous))
    }

    /// The value that `choices` gives to the next word.
    fn one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Result<T> {
        let Some(&(_, value)) = choices.iter().find(|(word, _)| *word == self.text_of(self.token)) else {
            let words: Vec<String> = choices.iter().map(|(word, _)| format!("`{word}`")).collect();
            return Err(self.unexpected(&words.join(" or ")));
        };
        self.bump();
        Ok(value)
    }

    /// One item or more.
    fn separated<T>(
        &mut self,
        separator: Kind,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let first = item(self)?;
        if !self.at(separator) {
            return Ok(vec![first]);
        }
        let mut items = Vec::with_capacity(2);
        items.push(first);
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn enclosed<T>(&mut self, bracket: Bracket, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let opening = self.expect(Kind::Open(bracket), bracket.opening())?;
        let value = inside(self)?;
        if self.eat(Kind::Close(bracket)) {
            Ok(value)
        } else {
            Err(self.stuck(self.unclosed(opening, bracket)))
        }
    }

    /// Any number of items in brackets.
    fn list<T>(
        &mut self,
        bracket: Bracket,
        separator: Kind,
        item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.enclosed(bracket, |parser| {
            if parser.at(Kind::Close(bracket)) { Ok(Vec::new()) } else { parser.separated(separator, item) }
        })
    }

    /// Reads a term one level further down.
    fn nested<T>(&mut self, term: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outside = mem::replace(&mut self.deepest, self.depth);
        self.depth += 1;
        self.deepen(1)?;
        // Only under a limit on memory is the stack too small for the deepest term.
        if self.depth.is_multiple_of(LEVELS_PER_CHECK)
            && stacker::remaining_stack().is_some_and(|bytes| bytes < STACK_BYTES_PER_CHECK)
        {
            self.permit.note_exhaustion();
            let place = self.span_of(self.previous);
            return Err(Report::error(place, "term is nested too deeply for the memory that is left"));
        }
        let term = term(self)?;
        self.depth -= 1;
        self.deepest = self.deepest.max(outside);
        Ok(term)
    }

    /// Accounts for new `levels` above what has been read of the current term.
    fn deepen(&mut self, levels: usize) -> Result<()> {
        self.deepest += levels;
        if self.deepest > MAX_TERM_DEPTH { Err(self.too_deep()) } else { Ok(()) }
    }
}
