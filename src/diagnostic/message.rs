//! Errors, warnings and infos as values.

use std::fmt;

use super::{Headline, Location, Sources, Span};

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Severity {
    /// The program cannot be grounded.
    Error,
    /// The input is probably not what was meant.
    Warning,
    /// The program is valid, but part of it has no effect or a surprising one.
    Info,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "info",
        })
    }
}

/// What a [`Diagnostic`] is about. These are the classes of gringo's `-W` switch.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Category {
    /// A predicate is used but never defined.
    AtomUndefined,
    /// A file was given or included twice.
    FileIncluded,
    /// An operation has no value, or a tuple is ignored.
    OperationUndefined,
    /// A global variable stands in the tuple of an aggregate.
    GlobalVariable,
    /// Everything else, including all errors.
    Other,
}

/// A message about the program. It displays as one `file:line:column: error: text` line.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// What it is about.
    pub category: Category,
    /// What is wrong.
    pub message: String,
    /// Where it is wrong, unless no place in the input is to blame.
    pub location: Option<Location>,
    /// The cause, to be shown under the place.
    pub label: Option<String>,
    /// A way out.
    pub help: Option<String>,
    pub(crate) headline: Option<Box<Headline>>,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        write!(f, "{}: {}", self.severity, self.message)
    }
}

/// A [`Diagnostic`] whose place has not been looked up yet. Boxed, so that a `Result` stays small.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Report {
    pub span: Option<Span>,
    diagnostic: Box<Diagnostic>,
}

impl Report {
    fn new(severity: Severity, category: Category, span: Option<Span>, message: String) -> Report {
        let (location, label, help, headline) = Default::default();
        let diagnostic = Diagnostic { severity, category, message, location, label, help, headline };
        Report { span, diagnostic: Box::new(diagnostic) }
    }

    pub fn error(span: impl Into<Option<Span>>, message: impl Into<String>) -> Report {
        Report::new(Severity::Error, Category::Other, span.into(), message.into())
    }

    pub fn warning(category: Category, span: impl Into<Option<Span>>, message: impl Into<String>) -> Report {
        Report::new(Severity::Warning, category, span.into(), message.into())
    }

    pub fn info(category: Category, span: impl Into<Option<Span>>, message: impl Into<String>) -> Report {
        Report::new(Severity::Info, category, span.into(), message.into())
    }

    pub fn label(mut self, label: impl Into<String>) -> Report {
        self.diagnostic.label = Some(label.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Report {
        self.diagnostic.help = Some(help.into());
        self
    }

    pub fn headline(mut self, headline: Headline) -> Report {
        self.diagnostic.headline = Some(headline.into());
        self
    }

    /// Unless it has a headline, that becomes its message after these words.
    pub fn or_headline(mut self, start: &str) -> Report {
        let Diagnostic { headline, message, .. } = &mut *self.diagnostic;
        headline.get_or_insert_with(|| Headline::new(format!("{start}{message}")).into());
        self
    }

    pub fn category(&self) -> Category {
        self.diagnostic.category
    }

    pub fn is_error(&self) -> bool {
        self.diagnostic.severity == Severity::Error
    }

    pub fn resolve(mut self, sources: &Sources) -> Diagnostic {
        self.diagnostic.headline.iter_mut().for_each(|headline| headline.resolve(self.span, sources));
        Diagnostic { location: self.span.map(|span| sources.locate(span)), ..*self.diagnostic }
    }
}
