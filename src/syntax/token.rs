//! The words and signs of the language.

use super::ast::AggregateFunction;
use crate::symbol::Relation;

/// A token's value is read from its text, once the parser wants it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Kind {
    Name,
    Variable,
    Anonymous,
    /// Any word that starts with a digit.
    Number,
    String,
    Not,
    Infimum,
    Supremum,
    Boolean(bool),
    Aggregate(AggregateFunction),
    Directive(Directive),
    Relation(Relation),
    /// A run of signs inside a theory atom.
    TheoryOperator,
    Dot,
    DotDot,
    Comma,
    Semicolon,
    Colon,
    /// `:-`
    If,
    /// `:~`
    WeakIf,
    Bar,
    At,
    Plus,
    Minus,
    Star,
    StarStar,
    Slash,
    Backslash,
    Ampersand,
    Question,
    Caret,
    Tilde,
    Open(Bracket),
    Close(Bracket),
    End,
    /// Not a token. It only becomes an error when the parser reaches it, so looking ahead is safe.
    Invalid(Flaw),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
}

impl Bracket {
    pub fn opening(self) -> &'static str {
        match self {
            Bracket::Round => "`(`",
            Bracket::Square => "`[`",
            Bracket::Curly => "`{`",
        }
    }

    pub fn closing(self) -> &'static str {
        match self {
            Bracket::Round => "`)`",
            Bracket::Square => "`]`",
            Bracket::Curly => "`}`",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Directive {
    Const,
    Defined,
    Edge,
    External,
    Heuristic,
    Include,
    Maximize,
    Minimize,
    Program,
    Project,
    Script,
    Show,
    Theory,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Flaw {
    Character,
    Keyword,
    UnterminatedString,
    UnterminatedComment,
}

pub(super) const KEYWORDS: &[(&str, Kind)] = &[
    ("#count", Kind::Aggregate(AggregateFunction::Count)),
    ("#sum", Kind::Aggregate(AggregateFunction::Sum)),
    ("#min", Kind::Aggregate(AggregateFunction::Min)),
    ("#max", Kind::Aggregate(AggregateFunction::Max)),
    ("#true", Kind::Boolean(true)),
    ("#false", Kind::Boolean(false)),
    ("#inf", Kind::Infimum),
    ("#infimum", Kind::Infimum),
    ("#sup", Kind::Supremum),
    ("#supremum", Kind::Supremum),
    ("#const", Kind::Directive(Directive::Const)),
    ("#defined", Kind::Directive(Directive::Defined)),
    ("#edge", Kind::Directive(Directive::Edge)),
    ("#external", Kind::Directive(Directive::External)),
    ("#heuristic", Kind::Directive(Directive::Heuristic)),
    ("#include", Kind::Directive(Directive::Include)),
    ("#maximize", Kind::Directive(Directive::Maximize)),
    ("#maximise", Kind::Directive(Directive::Maximize)),
    ("#minimize", Kind::Directive(Directive::Minimize)),
    ("#minimise", Kind::Directive(Directive::Minimize)),
    ("#program", Kind::Directive(Directive::Program)),
    ("#project", Kind::Directive(Directive::Project)),
    ("#script", Kind::Directive(Directive::Script)),
    ("#show", Kind::Directive(Directive::Show)),
    ("#theory", Kind::Directive(Directive::Theory)),
];

impl Kind {
    pub fn starts_term(self) -> bool {
        use Kind::*;
        matches!(self, Name | Variable | Anonymous | Number | String | Infimum | Supremum)
            || matches!(self, Minus | Tilde | Bar | At | Open(Bracket::Round))
    }

    pub fn starts_aggregate(self) -> bool {
        matches!(self, Kind::Aggregate(_) | Kind::Open(Bracket::Curly))
    }

    pub fn is_theory_operator(self) -> bool {
        matches!(self, Kind::TheoryOperator | Kind::Not)
    }
}
