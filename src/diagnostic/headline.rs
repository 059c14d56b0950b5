//! How clingo begins its message about the same fault. Its clients match those words, so they come first
//! wherever we stand in for it.

use super::{Location, Sources, Span};

#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Headline {
    /// What follows `error: `, with the line of its subject.
    pub text: String,
    /// What clingo says at the message's own place, if the headline is at another.
    pub note: Option<String>,
    /// Only known once the report is resolved.
    pub location: Option<Location>,
    place: Place,
    /// The marks around the source's text at the place, if that is the subject.
    quotes: Option<[&'static str; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Place {
    OfMessage,
    At(Span),
    /// For clingo, a source ends at the start of a line.
    EndOfSource(Span),
}

impl Headline {
    pub fn new(text: impl Into<String>) -> Headline {
        Headline { text: text.into(), note: None, location: None, place: Place::OfMessage, quotes: None }
    }

    pub fn about(problem: &str, subject: &str) -> Headline {
        Headline::new(format!("{problem}:\n  {subject}"))
    }

    /// The subject is what stands at the place.
    pub fn quoting(problem: &str) -> Headline {
        Headline { quotes: Some([""; 2]), ..Headline::about(problem, "") }
    }

    pub fn quoting_in_parentheses(problem: &str) -> Headline {
        Headline { quotes: Some(["(", ")"]), ..Headline::about(problem, "") }
    }

    pub fn at(self, span: Span) -> Headline {
        Headline { place: Place::At(span), ..self }
    }

    pub fn at_end(self, end: Span) -> Headline {
        Headline { place: Place::EndOfSource(end), ..self }
    }

    pub fn note(self, note: String) -> Headline {
        Headline { note: Some(note), ..self }
    }

    pub(super) fn resolve(&mut self, of_message: Option<Span>, sources: &Sources) {
        let span = match self.place {
            Place::OfMessage => of_message,
            Place::At(span) | Place::EndOfSource(span) => Some(span),
        };
        self.location = span.map(|span| sources.locate(span));
        if let (Place::EndOfSource(_), Some(end)) = (self.place, &mut self.location) {
            end.line += usize::from(end.column > 1);
            (end.column, end.end_line, end.end_column) = (1, end.line, 2);
        }
        if let Some(([opening, closing], span)) = self.quotes.zip(span) {
            self.text += &[opening, &compact(sources.snippet(span)), closing].concat();
        }
    }
}

/// As clingo prints it: on one line, with blanks only in strings and between words.
fn compact(source: &str) -> String {
    let is_in_word = |character: char| character.is_alphanumeric() || "_'".contains(character);
    let (mut text, mut has_gap) = (String::new(), false);
    let (mut is_in_string, mut is_escaped, mut is_in_comment) = (false, false, false);
    for character in source.chars() {
        is_in_comment = is_in_comment && character != '\n' || !is_in_string && character == '%';
        if is_in_comment || !is_in_string && character.is_whitespace() {
            has_gap = true;
            continue;
        }
        let parts_words = text.ends_with(is_in_word) && is_in_word(character) || text.ends_with("not");
        text.extend((std::mem::take(&mut has_gap) && parts_words).then_some(' '));
        text.push(character);
        is_in_string ^= character == '"' && !is_escaped;
        is_escaped = is_in_string && character == '\\' && !is_escaped;
    }
    text
}
