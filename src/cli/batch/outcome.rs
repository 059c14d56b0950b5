//! What became of an instance: its line of JSON on standard output.

use std::path::Path;
use std::time::Duration;

use asp_ground::Severity;
use serde::Serialize;

use super::record::Sizes;
use crate::console::{Console, MAX_MESSAGES, Message};

pub struct Success {
    pub was_skipped: bool,
    pub sizes: Sizes,
    pub messages: Vec<Message>,
}

pub struct Failure {
    pub cause: Cause,
    pub messages: Vec<Message>,
}

impl Failure {
    pub fn new(cause: Cause, text: String) -> Failure {
        Failure { cause, messages: vec![Message::error(text)] }
    }
}

#[derive(Serialize, Clone, Copy)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    Input,
    Output,
    TimeLimit,
    MemoryLimit,
    RuleLimit,
    Cancelled,
    Bug,
}

#[derive(Serialize, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
enum Status {
    Ok,
    Skipped,
    Failed,
}

#[derive(Serialize)]
pub struct Outcome {
    instance: String,
    status: Status,
    output: Option<String>,
    seconds: f64,
    #[serde(flatten)]
    sizes: Option<Sizes>,
    cause: Option<Cause>,
    error: Option<String>,
    messages: Vec<Message>,
}

impl Outcome {
    pub fn new(instance: &Path, output: &Path, time: Duration, result: Result<Success, Failure>) -> Outcome {
        let (status, sizes, cause, messages) = match result {
            Ok(Success { was_skipped, sizes, messages }) => {
                (if was_skipped { Status::Skipped } else { Status::Ok }, Some(sizes), None, messages)
            }
            Err(Failure { cause, messages }) => (Status::Failed, None, Some(cause), messages),
        };
        Outcome {
            instance: instance.display().to_string(),
            status,
            output: sizes.map(|_| output.display().to_string()),
            seconds: time.as_micros() as f64 / 1e6,
            sizes,
            cause,
            error: messages.iter().find(|message| is_error(message)).map(Message::to_string),
            messages,
        }
    }

    pub fn has_failed(&self) -> bool {
        self.status == Status::Failed
    }

    /// Keeps what a single run would have printed.
    pub fn limit_messages(&mut self, console: &Console) {
        let mut room = 0..MAX_MESSAGES;
        self.messages.retain(|message| {
            console.allows(message)
                && (is_error(message) || message.concerns_answers() || room.next().is_some())
        });
    }

    /// Each names the instance, since its place may be in the encoding.
    pub fn errors(&self) -> impl Iterator<Item = Message> {
        self.messages.iter().filter(|message| is_error(message)).cloned().map(|mut message| {
            if message.location.as_ref().is_some_and(|location| location.file != self.instance) {
                message.text += &format!(", with the instance `{}`", self.instance);
            }
            message
        })
    }
}

fn is_error(message: &Message) -> bool {
    message.severity == Severity::Error
}
