//! The messages for text that breaks the grammar.

use super::{Parser, Result};
use crate::diagnostic::{Headline, Report};
use crate::syntax::ast::{Term, TermKind};
use crate::syntax::lexer::Mode;
use crate::syntax::limits::MAX_TERM_DEPTH;
use crate::syntax::token::Directive::{Edge, External, Heuristic, Project, Show};
use crate::syntax::token::{Bracket, Kind, Token};

/// Characters of the user's text that a message repeats.
const MAX_QUOTED: usize = 40;

pub(super) fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(MAX_QUOTED).take_while(|character| !character.is_control()).collect();
    format!("`{shown}{}`", if shown.len() < text.len() { "..." } else { "" })
}

impl Parser<'_> {
    /// Gives a report clingo's headline for the next token, past which no statement can go on.
    #[cold]
    pub(super) fn stuck(&self, report: Report) -> Report {
        let Token { kind, start, end } = self.token;
        let name = match kind {
            Kind::End => {
                let end = self.span(self.content.len(), self.content.len());
                return report.headline(Headline::new("syntax error, unexpected EOF").at_end(end));
            }
            Kind::Invalid(_) => {
                let sign = self.content[start..].chars().next().unwrap_or_default();
                let headline = Headline::new(format!("lexer error, unexpected {sign}"));
                return report.headline(headline.at(self.span(start, end.min(start + sign.len_utf8()))));
            }
            Kind::Name => "<IDENTIFIER>",
            Kind::Variable => "<VARIABLE>",
            Kind::Anonymous => "<ANONYMOUS>",
            Kind::Number => "<NUMBER>",
            Kind::String => "<STRING>",
            Kind::TheoryOperator => "<THEORYOP>",
            Kind::Comma => "\",\"",
            _ => self.text_of(self.token),
        };
        report.headline(Headline::new(format!("syntax error, unexpected {name}")).at(self.span(start, end)))
    }

    /// The error for the next token, which is not what was `expected`.
    #[cold]
    pub(super) fn unexpected(&self, expected: &str) -> Report {
        let report = self.slip().unwrap_or_else(|| {
            let (span, found) = match self.token.kind {
                Kind::End => (self.span(self.position(), self.position()), "end of input".to_owned()),
                _ => (self.span_of(self.token), quoted(self.text_of(self.token))),
            };
            let report = Report::error(span, format!("unexpected {found}, expected {expected}"));
            match self.advice() {
                Some(help) => report.help(help),
                None => report,
            }
        });
        self.stuck(report)
    }

    /// A way out, for mistakes that the tokens around the error give away.
    fn advice(&self) -> Option<&'static str> {
        Some(match (self.previous.kind, self.token.kind) {
            (Kind::Dot, _) if self.first.kind == Kind::WeakIf => {
                "a weak constraint ends in its cost: `:~ body. [weight@priority, terms]`"
            }
            (Kind::Dot, _) if self.first.kind == Kind::Directive(Heuristic) => {
                "write `#heuristic atom : body. [weight@priority, modifier]`"
            }
            (Kind::Comma | Kind::Semicolon, Kind::Dot | Kind::Close(_)) => "remove the separator before it",
            (Kind::Not, Kind::Not) => "`not not not` is the same as `not`",
            (_, Kind::If)
                if matches!(
                    self.first.kind,
                    Kind::Directive(Show | External | Project | Heuristic | Edge)
                ) =>
            {
                "a directive's body follows a `:`"
            }
            (_, Kind::Comma) if self.first.kind == Kind::Directive(Show) => {
                "write one `#show` for each signature or term"
            }
            (Kind::Open(_) | Kind::Comma | Kind::Relation(_), Kind::Open(Bracket::Square)) => {
                "there are no lists; use a tuple such as `(a,b)`"
            }
            (_, Kind::Anonymous) if self.mode == Mode::Theory => "a theory term needs a named variable",
            (Kind::Name | Kind::Variable, _) if self.text_of(self.previous).starts_with('\'') => {
                "write strings with double quotes"
            }
            (Kind::Variable, Kind::Name) if self.text_of(self.token) == "is" => "assign with `=`",
            (_, Kind::Name) if self.text_of(self.token) == "v" => "a disjunction is written with `|`",
            (_, Kind::Name) if self.text_of(self.token) == "mod" => "the remainder is written `\\`",
            _ => return None,
        })
    }

    /// The dot that ends a statement, in a place where `expected` may stand.
    pub(super) fn dot(&mut self, expected: &str) -> Result<()> {
        if self.eat(Kind::Dot) { Ok(()) } else { Err(self.stuck(self.missing_dot(expected))) }
    }

    #[cold]
    fn missing_dot(&self, expected: &str) -> Report {
        if let Some(slip) = self.slip() {
            return slip;
        }
        if let Kind::Close(bracket) = self.token.kind {
            return Report::error(self.span_of(self.token), format!("unmatched {}", bracket.closing()))
                .label(format!("no {} is open here", bracket.opening()));
        }
        if !self.at_line_start() && !matches!(self.token.kind, Kind::End | Kind::Directive(_)) {
            return self.unexpected(expected);
        }
        let may_go_on = expected.starts_with("`,`") && !self.at(Kind::End);
        Report::error(self.span(self.position(), self.position()), "missing `.` at the end of the statement")
            .label("expected a `.` here")
            .help(if may_go_on {
                "add a `.`, or a `,` if the body goes on"
            } else {
                "end each statement with a `.`"
            })
    }

    /// The error for a missing closing bracket.
    #[cold]
    pub(super) fn unclosed(&self, opening: Token, bracket: Bracket) -> Report {
        let closing = bracket.closing();
        let found = match self.token.kind {
            Kind::End => "the end of the input".to_owned(),
            Kind::Dot | Kind::If | Kind::Close(_) => format!("the next {}", quoted(self.text_of(self.token))),
            Kind::Comma if bracket == Bracket::Curly => {
                return self.unexpected("`;` or `}`").help("elements are separated by `;`");
            }
            _ if bracket == Bracket::Curly => return self.unexpected("`;` or `}`"),
            _ => return self.unexpected(&format!("`,` or {closing}")),
        };
        self.slip().unwrap_or_else(|| {
            Report::error(self.span_of(opening), format!("unclosed {}", bracket.opening()))
                .label(format!("this is still open at {found}"))
                .help(format!("add the missing {closing}"))
        })
    }

    /// The error for a term, which starts at `first`, in the place of a literal.
    #[cold]
    pub(super) fn not_a_literal(&self, first: Token, term: &Term) -> Report {
        if let Some(slip) = self.slip() {
            return slip;
        }
        if self.advice().is_some() {
            return self.unexpected("a comparison");
        }
        if first.kind == Kind::Variable && matches!(term.kind, TermKind::Variable(_)) {
            return self.capitalised(first, "a predicate");
        }
        let written = quoted(&self.content[first.start..self.position()]);
        let help = match (first.kind, &term.kind) {
            (Kind::Tilde, _) => "negation is written `not`",
            (Kind::Open(_), _) => "literals take no parentheses around them",
            (Kind::Name, TermKind::Binary(..)) => {
                "a name cannot contain operators, and literals are joined by `,`"
            }
            _ => "a literal is an atom such as `p(X)`, or a comparison such as `X < 3`",
        };
        Report::error(self.span_from(first), format!("expected a literal, found the term {written}"))
            .help(help)
    }

    /// The error for a variable where the name of `what` belongs.
    #[cold]
    pub(super) fn capitalised(&self, variable: Token, what: &str) -> Report {
        let written = self.text_of(variable);
        let (initial, rest) = written.split_at(written.find(char::is_lowercase).unwrap_or(written.len()));
        Report::error(self.span_of(variable), format!("{} cannot be the name of {what}", quoted(written)))
            .label("a word that starts with a capital is a variable")
            .help(format!("write {}", quoted(&(initial.to_lowercase() + rest))))
    }

    #[cold]
    pub(super) fn malformed_number(&self, number: Token) -> Report {
        let written = self.text_of(number);
        let help = if written.bytes().all(|byte| byte.is_ascii_digit()) {
            "remove the leading zeros, or write a string"
        } else {
            "integers look like `42` or `0x2A`; a product needs `*`, and a name starts with a letter"
        };
        Report::error(self.span_of(number), format!("{} is not a number", quoted(written))).help(help)
    }

    #[cold]
    pub(super) fn unknown_escape(&self, backslash: usize) -> Report {
        let end = backslash + self.content[backslash..].chars().take(2).map(char::len_utf8).sum::<usize>();
        let escape = quoted(&self.content[backslash..end]);
        Report::error(self.span(backslash, end), format!("unknown escape {escape} in a string"))
            .label(r#"the escapes are `\"`, `\\` and `\n`"#)
            .help(r"write `\\` for a backslash")
    }

    #[cold]
    pub(super) fn undecodable(&self, at: usize) -> Report {
        let span = self.span(at, at + char::REPLACEMENT_CHARACTER.len_utf8());
        Report::error(span, format!("these bytes are not valid {}", self.text.encoding))
            .label("the file is damaged or has another encoding, such as Latin-1")
            .help("save the file as UTF-8")
    }

    #[cold]
    pub(super) fn too_deep(&self) -> Report {
        Report::error(
            self.span_of(self.previous),
            format!("term is nested more than {MAX_TERM_DEPTH} levels deep"),
        )
        .label("each function, parenthesis and operator in a chain is a level")
        .help("build it in several steps, or add up many values with `#sum`")
    }
}
