//! Recognises the usual slips once the parser is stuck: stray characters and other languages' syntax.

use super::Parser;
use super::errors::quoted;
use crate::diagnostic::{Category, Report};
use crate::syntax::ast::{Literal, LiteralKind};
use crate::syntax::token::{Flaw, KEYWORDS, Kind};

const ARROW_HELP: &str = "write `:-` between head and body";
const COMMENT_HELP: &str = "a comment is `% ...` or `%* ... *%`";

/// Signs of other languages, and what to write in their place.
const FOREIGN_SIGNS: &[(&str, &str)] = &[
    ("\\+", "negation is written `not`"),
    ("\\=", "write `!=`"),
    ("=\\=", "write `!=`"),
    ("/=", "write `!=`"),
    ("=:=", "write `=`"),
    (":=", "write `=`, or `:-` between head and body"),
    ("=<", "write `<=`"),
    ("=>", "write `>=`"),
    ("<-", ARROW_HELP),
    ("->", "a rule is written `head :- body.`"),
    ("?-", "a query is written `atom?`"),
    ("&&", "literals are joined by `,`"),
    ("//", COMMENT_HELP),
    ("/*", COMMENT_HELP),
];

/// Directives of older versions of the language.
const RETIRED_KEYWORDS: &[(&str, &str)] = &[
    ("#hide", "`#show.` hides all atoms, and `#show p/1.` all but those it names"),
    ("#domain", "put the domain predicate in the body of each rule"),
    ("#base", "write `#program base.`"),
    ("#cumulative", "write `#program step(t).`"),
    ("#volatile", "write `#program check(t).`"),
    ("#abs", "write `|X|`"),
    ("#mod", "write `X \\ Y`"),
    ("#div", "write `X / Y`"),
    ("#pow", "write `X ** Y`"),
];

impl Parser<'_> {
    /// A better message than "unexpected token", if the text at the error is a known slip.
    pub(super) fn slip(&self) -> Option<Report> {
        match self.token.kind {
            Kind::Invalid(flaw) => Some(self.flaw(flaw)),
            _ => self.decimal_number().or_else(|| self.foreign_sign()),
        }
    }

    pub(super) fn is_decimal_point(&self, at: usize) -> bool {
        at > 0 && matches!(self.content.as_bytes()[at - 1..], [b'0'..=b'9', b'.', b'0'..=b'9', ..])
    }

    /// The point is either the next token, or it has ended the statement before this one.
    fn decimal_number(&self) -> Option<Report> {
        let candidates = [self.token.start, self.first.start.saturating_sub(1)];
        let point = candidates.into_iter().find(|&at| self.is_decimal_point(at))?;
        let is_digit = |character: char| character.is_ascii_digit();
        let start = self.content[..point].trim_end_matches(is_digit).len();
        let end = self.content.len() - self.content[point + 1..].trim_start_matches(is_digit).len();
        let message = format!("{} is not an integer", quoted(&self.content[start..end]));
        let report = Report::error(self.span(start, end), message).label("there are no decimal numbers");
        Some(report.help("scale the values to integers, or write a string if they are never computed with"))
    }

    /// The sign may start at the next token, or its first part may have passed as valid.
    fn foreign_sign(&self) -> Option<Report> {
        let starts = [self.previous.start, self.token.start, self.position().saturating_sub(2)];
        starts.into_iter().find_map(|start| {
            let &(sign, help) = FOREIGN_SIGNS.iter().find(|(sign, _)| {
                self.content.as_bytes()[start..].starts_with(sign.as_bytes())
                    && start >= self.first.start
                    && start + sign.len() >= self.position()
            })?;
            let message = format!("`{sign}` is not part of this language");
            Some(Report::error(self.span(start, start + sign.len()), message).help(help))
        })
    }

    /// `a <- b.` is valid, as the comparison `a < -b`, and never what was meant.
    pub(super) fn arrow_warning(&self, head: &Literal) -> Option<Report> {
        let LiteralKind::Comparison(left, links) = &head.kind else { return None };
        let minus = links[0].1.span.start as usize;
        let is_arrow =
            self.content.as_bytes()[minus - 1..].starts_with(b"<-") && self.is_atom(self.first, left);
        (is_arrow && !self.at(Kind::If)).then(|| {
            Report::warning(
                Category::Other,
                self.span(minus - 1, minus + 1),
                "`<-` is read as `<` and a minus",
            )
            .label("this makes the head a comparison")
            .help(ARROW_HELP)
        })
    }

    fn flaw(&self, flaw: Flaw) -> Report {
        let start = self.token.start;
        match flaw {
            Flaw::Character if self.text.damage_in(start..self.token.end).is_some() => {
                self.undecodable(start)
            }
            Flaw::Character => self.stray_character(),
            Flaw::Keyword => self.unknown_keyword(),
            Flaw::UnterminatedString => Report::error(self.span_of(self.token), "unterminated string")
                .label("its line ends before a closing `\"`")
                .help(r#"close it with a straight `"`; a line break inside it is written `\n`"#),
            Flaw::UnterminatedComment => {
                Report::error(self.span(start, start + 2), "unterminated block comment")
                    .label("no `*%` closes this")
                    .help("block comments nest, and a `%` inside one hides a `*%` on the same line")
            }
        }
    }

    fn unknown_keyword(&self) -> Report {
        const MIN_SIMILARITY: f64 = 0.6;
        let written = self.text_of(self.token);
        let report =
            Report::error(self.span_of(self.token), format!("unknown directive {}", quoted(written)));
        if written == "#" {
            return report.help(format!("no space may follow a `#`, and {COMMENT_HELP}"));
        }
        if let Some((_, help)) = RETIRED_KEYWORDS.iter().find(|(keyword, _)| *keyword == written) {
            return report.label("this belongs to gringo 3").help(*help);
        }
        let lower_case = written.to_ascii_lowercase();
        let similarity = |keyword: &str| strsim::normalized_damerau_levenshtein(keyword, &lower_case);
        // Reversed, because the last of equals wins and the usual spellings come first.
        let scored = KEYWORDS.iter().rev().map(|&(keyword, _)| (keyword, similarity(keyword)));
        match scored.max_by(|left, right| left.1.total_cmp(&right.1)) {
            Some((keyword, score)) if score >= MIN_SIMILARITY => {
                report.help(format!("did you mean `{keyword}`?"))
            }
            _ => report,
        }
    }

    fn stray_character(&self) -> Report {
        let character = self.text_of(self.token).chars().next().unwrap_or_default();
        let code = format!("U+{:04X}", u32::from(character));
        let (what, help) = match character {
            '“' | '”' | '„' | '‘' | '’' | '‚' | '«' | '»' => (
                format!("typographic quote `{character}`"),
                "write strings with straight double quotes: `\"text\"`",
            ),
            '\'' | '`' => ("single quote".to_owned(), "write strings with double quotes: `\"text\"`"),
            '‐'..='―' | '−' => (format!("typographic dash `{character}`"), "write a plain `-`"),
            '\u{A0}' | '\u{2007}' | '\u{202F}' => {
                (format!("non-breaking space ({code})"), "write a plain space")
            }
            '\u{200B}'..='\u{200D}' | '\u{2060}' => (format!("zero-width space ({code})"), "delete it"),
            '\u{FEFF}' => (format!("byte-order mark ({code})"), "delete it; it may only start a file"),
            '\0' => ("zero byte".to_owned(), "if this is a text file, save it as UTF-8"),
            '!' | '¬' => {
                (format!("character `{character}`"), "negation is written `not`, and inequality `!=`")
            }
            '←' => (format!("character `{character}`"), ARROW_HELP),
            _ if character.is_control() => (format!("control character ({code})"), "delete it"),
            _ if character.is_whitespace() => (format!("Unicode space ({code})"), "write a plain space"),
            _ if character.is_alphabetic() => {
                (format!("letter `{character}`"), "names are ASCII; other text goes in double quotes")
            }
            _ => (format!("character `{character}` ({code})"), "it may only stand in a string or a comment"),
        };
        Report::error(self.span_of(self.token), format!("unexpected {what}")).help(help)
    }
}
