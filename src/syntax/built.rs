//! Takes statements that a caller has built as trees, with no text. Each is a source of its own.

use std::sync::Arc;

use super::Input;
use super::ast::{Block, Statement, StatementKind};
use super::pragmas::{Meaning, PragmaComment};
use super::transcript::Transcript;
use crate::diagnostic::{Mark, Report, Span};
use crate::symbol::{Name, Signature, Symbol};

pub(crate) enum Built {
    Statement(StatementKind),
    /// A `#program` line, with its parameters.
    Part(Name, Vec<Name>),
    /// With its `%`.
    Comment(&'static str),
}

impl Input {
    /// The part that a built statement goes to, and its parameters.
    pub fn open_part(&self) -> (Name, &[Name]) {
        (self.open_part.0, &self.open_part.1)
    }

    /// The open part must have no parameters.
    pub fn add_built_fact(&mut self, signature: Signature, arguments: &[Symbol]) {
        self.waiting_pragma = None;
        self.facts_of_mut(self.open_part.0).push(signature, arguments);
    }

    /// The spans are of the next source, and count these marks. Returns the warnings.
    pub fn add_built(&mut self, built: Vec<(Built, Span)>, marks: Vec<Mark>) -> Vec<Report> {
        let mut transcript = Transcript::new(&self.symbols, marks);
        let (mut statements, mut warnings, mut header) = (Vec::new(), Vec::new(), None);
        let pragma = self.waiting_pragma.take();
        for (item, span) in built {
            match item {
                Built::Statement(mut kind) => {
                    if let StatementKind::Rule(rule) = &mut kind {
                        rule.pragma = pragma;
                    }
                    let statement = Statement { kind, span };
                    transcript.statement(&statement);
                    statements.push(statement);
                }
                Built::Part(part, parameters) => {
                    let is_base = self.symbols.text(part) == "base" && parameters.is_empty();
                    (self.open_part, header) = ((part, parameters), Some(span).filter(|_| !is_base));
                }
                Built::Comment(text) => {
                    self.waiting_pragma = pragma;
                    let Some(comment) = PragmaComment::read(text.as_bytes(), 0..text.len()) else { continue };
                    warnings.extend(comment.meaning.complaint(&text[comment.place], span));
                    if let Meaning::Valid(pragma) = comment.meaning {
                        self.waiting_pragma = Some(pragma);
                    }
                }
            }
        }
        let has_block = !statements.is_empty() || header.is_some();
        if has_block || !warnings.is_empty() {
            let (text, marks) = transcript.finish();
            self.sources.add_marked(text, marks);
        }
        if has_block {
            let (part, parameters) = self.open_part.clone();
            self.blocks.push(Arc::new(Block { part, parameters, span: header, statements }));
        }
        warnings
    }
}
