//! Standard error: messages, reports, and the progress line that must make way for them.

mod message;
mod render;

use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anstream::{AutoStream, ColorChoice};
use asp_ground::{Diagnostic, Severity};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

pub use message::{Message, Place};

use crate::arguments::{Form, MessageArguments, Switch};

/// Errors are counted apart from the rest, so that infos never hide why a run failed.
pub const MAX_MESSAGES: usize = 20;

/// A failure whose errors have been printed.
pub struct Reported;

pub struct Console {
    pub form: Form,
    /// Whether a person is reading along.
    pub is_watched: bool,
    switches: Vec<Switch>,
    errors: AtomicUsize,
    others: AtomicUsize,
    progress: OnceLock<ProgressBar>,
}

impl Console {
    pub fn new(arguments: &MessageArguments) -> Console {
        Console {
            form: arguments.message_format,
            is_watched: arguments.message_format == Form::Text && io::stderr().is_terminal(),
            switches: arguments.warn.clone(),
            errors: AtomicUsize::new(0),
            others: AtomicUsize::new(0),
            progress: OnceLock::new(),
        }
    }

    pub fn allows(&self, message: &Message) -> bool {
        message.severity == Severity::Error || Switch::allow(&self.switches, message.category)
    }

    pub fn diagnostics(&self, diagnostics: &[Diagnostic]) {
        self.messages(diagnostics.iter().map(Message::from));
    }

    /// Prints those that the `-W` switches and the cap let through.
    pub fn messages(&self, messages: impl IntoIterator<Item = Message>) {
        for message in messages.into_iter().filter(|message| self.allows(message)) {
            let (count, kind) = match message.severity {
                Severity::Error => (&self.errors, "errors"),
                _ => (&self.others, "warnings and infos"),
            };
            let earlier = if message.concerns_answers() { 0 } else { count.fetch_add(1, Relaxed) };
            match (earlier, self.form) {
                (..MAX_MESSAGES, _) => self.print(&self.render(&message)),
                (MAX_MESSAGES, Form::Text) => self.print(&format!("note: further {kind} are not shown\n\n")),
                _ => {}
            }
        }
    }

    pub fn render(&self, message: &Message) -> String {
        match self.form {
            Form::Json => json_line(message),
            Form::Text => render::message(message, has_colour()),
        }
    }

    pub fn fail(&self, text: impl Into<String>) -> Reported {
        self.messages([Message::error(text.into())]);
        Reported
    }

    /// One write, so that the lines of parallel runs do not mix. A failure has nowhere to be reported.
    pub fn print(&self, text: &str) {
        _ = self.without_progress(|| io::stderr().write_all(text.as_bytes()));
    }

    pub fn print_json(&self, value: &impl Serialize) {
        self.print(&json_line(value));
    }

    /// The progress line, which appears on first use with this indicatif template. `None` if nobody watches.
    pub fn progress(&self, template: &str) -> Option<&ProgressBar> {
        let style = || ProgressStyle::with_template(template).expect("the template is valid");
        self.is_watched.then(|| self.progress.get_or_init(|| ProgressBar::no_length().with_style(style())))
    }

    pub fn clear_progress(&self) {
        if let Some(progress) = self.progress.get() {
            progress.finish_and_clear();
        }
    }

    pub fn without_progress<R>(&self, write: impl FnOnce() -> R) -> R {
        match self.progress.get() {
            Some(progress) => progress.suspend(write),
            None => write(),
        }
    }
}

pub fn json_line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings") + "\n"
}

fn has_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}
