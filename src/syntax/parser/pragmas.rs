//! Warns of pragmas that have no effect.

use super::{Parsed, Parser};
use crate::diagnostic::{Category, Report};
use crate::syntax::ast::{Pragma, Statement, StatementKind};
use crate::syntax::pragmas::{Meaning, PragmaComment};
use crate::syntax::trivia;

impl Parser<'_> {
    /// Takes note of those between the last token and the next.
    pub(super) fn collect_pragmas(&mut self) {
        trivia::skip_comments(self.content.as_bytes(), self.previous.end, |comment| {
            // Looking ahead passes a place twice.
            if self.pragmas.last().is_none_or(|last| last.place.start < comment.place.start) {
                self.pragmas.push(comment);
            }
        });
    }

    /// The last valid pragma before the statement, and where it starts.
    pub(super) fn leading_pragma(&self) -> Option<(Pragma, usize)> {
        self.pragmas.iter().rev().find_map(|comment| match comment.meaning {
            Meaning::Valid(pragma) if comment.place.start < self.first.start => {
                Some((pragma, comment.place.start))
            }
            _ => None,
        })
    }

    pub(super) fn warn_of_pragmas(&self, parsed: &Parsed, warnings: &mut Vec<Report>) {
        let is_rule = matches!(
            parsed,
            Parsed::Statement(Statement { kind: StatementKind::Rule(_), .. }) | Parsed::Statements(_)
        );
        let leading = self.leading_pragma().map(|(_, start)| start);
        for PragmaComment { place, meaning } in &self.pragmas {
            let (written, span) = (&self.content[place.clone()], self.span(place.start, place.end));
            let misplaced = |why| {
                let warning =
                    Report::warning(Category::Other, span, format!("pragma `{written}` has no effect"));
                Some(warning.label(why).help("put one pragma just before its rule"))
            };
            warnings.extend(match meaning {
                Meaning::Valid(_) if place.start > self.first.start => misplaced("it is inside a statement"),
                Meaning::Valid(_) if !is_rule => misplaced("no rule comes next"),
                Meaning::Valid(_) if leading != Some(place.start) => misplaced("a later pragma replaces it"),
                _ => meaning.complaint(written, span),
            });
        }
    }
}
