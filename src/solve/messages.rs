//! Our messages as clingo's logger gets them. Each begins as clingo's does, and has our words below.

use std::fmt::Write;

use crate::{Category, Diagnostic, Location, Severity};

/// The name of a `clingo.MessageCode`, and the text.
pub type Message = (&'static str, String);

/// As in clingo, the unsafe variables of one statement are one message.
pub fn messages(diagnostics: &[Diagnostic]) -> Vec<Message> {
    let are_notes_of_one = |first: &Diagnostic, next: &Diagnostic| {
        let (Some(first), Some(next)) = (&first.headline, &next.headline) else { return false };
        first.note.is_some() && (&first.text, &first.location) == (&next.text, &next.location)
    };
    diagnostics.chunk_by(are_notes_of_one).map(|group| (code(&group[0]), text(group))).collect()
}

fn code(diagnostic: &Diagnostic) -> &'static str {
    match diagnostic.category {
        _ if diagnostic.severity == Severity::Error => "RuntimeError",
        Category::AtomUndefined => "AtomUndefined",
        Category::FileIncluded => "FileIncluded",
        Category::OperationUndefined => "OperationUndefined",
        Category::GlobalVariable => "GlobalVariable",
        Category::Other => "Other",
    }
}

fn text(group: &[Diagnostic]) -> String {
    let first = &group[0];
    let (place, start) = match &first.headline {
        Some(headline) => (&headline.location, &headline.text),
        None => (&first.location, &first.message),
    };
    let mut text = format!("{}: {}: {start}\n", range(place), first.severity);
    for diagnostic in group {
        if let Some(note) = diagnostic.headline.as_ref().and_then(|headline| headline.note.as_ref()) {
            _ = writeln!(text, "{}: note: {note}", range(&diagnostic.location));
        }
    }
    for Diagnostic { headline, message, location, label, help, .. } in group {
        // These lines must not look like the start of a message.
        match (headline, location) {
            (Some(headline), _) if headline.note.is_some() || headline.text.ends_with(message) => {}
            (Some(_), Some(own)) if location != place => {
                _ = writeln!(text, "  {message} (line {}, column {})", own.line, own.column);
            }
            (Some(_), _) => _ = writeln!(text, "  {message}"),
            (None, _) => {}
        }
        text.extend(label.iter().map(|label| format!("  {label}\n")));
        text.extend(help.iter().map(|help| format!("  help: {help}\n")));
    }
    text
}

fn range(location: &Option<Location>) -> String {
    let Some(Location { file, line, column, end_line, end_column, .. }) = location else {
        return "<cmd>".into();
    };
    match (line == end_line, column == end_column) {
        (true, true) => format!("{file}:{line}:{column}"),
        (true, false) => format!("{file}:{line}:{column}-{end_column}"),
        (false, _) => format!("{file}:{line}:{column}-{end_line}:{end_column}"),
    }
}
