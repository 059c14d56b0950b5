//! A message as people read it.
//!
//! ```text
//! plan.lp:7:6: error: variable `T` is unsafe
//!   |
//! 7 | busy(T) :- not idle(T).
//!   |      ^ no positive literal gives `T` a value
//!   = help: add one to the body, such as `time(T)`
//! ```

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstyle::{AnsiColor, Style};
use asp_ground::{Location, Severity};

use super::Message;

/// A line of more characters is cut down to a window of this many.
const WINDOW: usize = 120;
/// How much of the window comes before the place.
const LEAD: usize = 40;
const CUT: &str = "...";

pub fn message(message: &Message, has_colour: bool) -> String {
    let (level, colour) = match message.severity {
        Severity::Error => (Level::ERROR, AnsiColor::BrightRed),
        Severity::Warning => (Level::WARNING, AnsiColor::Yellow),
        _ => (Level::INFO, AnsiColor::BrightBlue),
    };
    let styled = |style: Style| if has_colour { style.bold() } else { Style::new() };
    let (bold, accent) = (styled(Style::new()), styled(colour.on_default()));
    let margin = styled(AnsiColor::BrightBlue.on_default());

    let place = message.location.as_ref().map(|location| format!("{location}: ")).unwrap_or_default();
    let Message { severity, text, .. } = message;
    let mut lines = vec![format!("{bold}{place}{bold:#}{accent}{severity}:{accent:#} {bold}{text}{bold:#}")];
    let mut indent = 1;
    if let Some(location) = &message.location {
        lines.push(snippet(location, message.label.as_deref(), level, has_colour));
        indent = location.line.to_string().len();
    }
    if let Some(help) = &message.help {
        lines.push(format!("{:indent$} {margin}={margin:#} {bold}help{bold:#}: {help}", ""));
    }
    lines.join("\n") + "\n\n"
}

fn snippet(location: &Location, label: Option<&str>, level: Level<'_>, has_colour: bool) -> String {
    let end = if location.end_line == location.line { location.end_column - 1 } else { usize::MAX };
    let (line, span) = window(location.source_line(), location.column - 1..end);
    let annotation = AnnotationKind::Primary.span(span).label(label);
    let source = Snippet::source(&line).line_start(location.line).annotation(annotation);
    let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
    // The line is short enough already, and a long label must not cost it more.
    renderer.term_width(usize::from(u16::MAX)).render(&[Group::with_level(level).element(source)])
}

/// The part of a line around a range of characters, and the bytes of that range in it.
fn window(line: &str, characters: Range<usize>) -> (String, Range<usize>) {
    let length = line.chars().count();
    let first = characters.start.saturating_sub(LEAD).min(length.saturating_sub(WINDOW));
    let part: String = line.chars().skip(first).take(WINDOW).collect();
    let before = if first > 0 { CUT } else { "" };
    let after = if first + WINDOW < length { CUT } else { "" };
    let offset = |character: usize| {
        before.len() + part.char_indices().nth(character - first).map_or(part.len(), |(offset, _)| offset)
    };
    (format!("{before}{part}{after}"), offset(characters.start)..offset(characters.end))
}
