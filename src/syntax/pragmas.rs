//! Reads `%@ method` comments, and tells a mistyped one from a comment that only starts like it.

use std::ops::Range;

use super::ast::Pragma;
use crate::diagnostic::{Category, Report, Span};

const METHODS: [(&str, Pragma); 6] = [
    ("standard", Pragma::Standard),
    ("decompose", Pragma::Decompose),
    ("decouple", Pragma::Decouple),
    ("count", Pragma::Count),
    ("chain", Pragma::Chain),
    ("lazy", Pragma::Lazy),
];

/// A word may differ from a method by one edit, and by one more for each this many letters.
const LETTERS_PER_EDIT: usize = 8;

/// A line comment that is a pragma, or was meant as one.
pub(super) struct PragmaComment {
    /// From the `%` to the end of the first word.
    pub place: Range<usize>,
    pub meaning: Meaning,
}

pub(super) enum Meaning {
    Valid(Pragma),
    /// With the method that it resembles.
    Mistyped(&'static str),
    Unknown,
}

impl Meaning {
    /// The warning for a comment that starts as `written`, unless it is a pragma.
    pub fn complaint(&self, written: &str, span: Span) -> Option<Report> {
        let help = match self {
            Meaning::Valid(_) => return None,
            Meaning::Mistyped(method) => format!("did you mean `%@ {method}`?"),
            Meaning::Unknown => {
                format!("the methods are {}", METHODS.map(|(name, _)| format!("`{name}`")).join(", "))
            }
        };
        let warning = Report::warning(Category::Other, span, format!("unknown pragma `{written}`"));
        Some(warning.label("this is only a comment").help(help))
    }
}

impl PragmaComment {
    /// `None` for an ordinary comment, such as `%@param n`, `%@ see below` or `%@@@@`.
    #[inline]
    pub fn read(bytes: &[u8], line: Range<usize>) -> Option<PragmaComment> {
        let after_percent = bytes[line.clone()].strip_prefix(b"%")?;
        let after_at = after_percent.trim_ascii_start().strip_prefix(b"@")?;
        let text = after_at.trim_ascii_start();
        let word = text.split(u8::is_ascii_whitespace).next()?;
        let is_alone = text.trim_ascii_end().len() == word.len();
        let place = line.start..line.end - text.len() + word.len();

        let word = str::from_utf8(word).ok()?;
        let exact = METHODS.iter().find(|(name, _)| *name == word);
        let meaning = if !after_percent.starts_with(b"@") {
            Meaning::Mistyped(exact.filter(|_| is_alone)?.0)
        } else if let Some(&(_, pragma)) = exact {
            Meaning::Valid(pragma)
        } else if let Some(name) = similar_method(word) {
            Meaning::Mistyped(name)
        } else {
            let is_word = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_lowercase());
            (is_word && is_alone && text.len() < after_at.len()).then_some(Meaning::Unknown)?
        };
        Some(PragmaComment { place, meaning })
    }
}

fn similar_method(word: &str) -> Option<&'static str> {
    let word = word.trim_end_matches(['.', ',', ':', ';']).to_ascii_lowercase();
    let scored = METHODS.iter().map(|&(name, _)| (strsim::osa_distance(name, &word), name));
    scored.min().filter(|(edits, name)| *edits <= 1 + name.len() / LETTERS_PER_EDIT).map(|(_, name)| name)
}
