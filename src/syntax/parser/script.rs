//! `#script (language) code #end.` The code is of another language, so it is not split into tokens.

use super::{Parser, Result};
use crate::diagnostic::{Report, Span};
use crate::syntax::ast::Script;
use crate::syntax::lexer::{self, Mode};
use crate::syntax::token::{Bracket, Kind, Token};

impl Parser<'_> {
    pub(super) fn script(&mut self) -> Result<Script> {
        self.expect(Kind::Open(Bracket::Round), "`(` and a language")?;
        let language = self.expect(Kind::Name, "a language")?;
        let start = self.expect(Kind::Close(Bracket::Round), "`)`")?.end;
        let rest = &self.content[start..];
        let ending = rest.match_indices("#end").find_map(|(length, word)| {
            let after_dot = rest[length + word.len()..].trim_start().strip_prefix('.')?;
            Some((length, self.content.len() - after_dot.len()))
        });
        let Some((length, end)) = ending else {
            return Err(Report::error(self.span_of(self.first), "this `#script` has no `#end.`"));
        };
        self.previous = Token { kind: Kind::Dot, start: end - 1, end };
        self.token = lexer::next_token(self.content, end, Mode::Normal);
        let (language, code) = (self.text_of(language).into(), rest[..length].into());
        Ok(Script { language, code, span: self.span_from(self.first) })
    }
}

pub(in crate::syntax) fn refusal(span: Span) -> Report {
    Report::error(span, "`#script` is not supported").label("only `ground-solve` runs embedded Python").help(
        "use that in place of clingo, or give each `@f` to the library as a closure with \
         `Program::register_function`",
    )
}
