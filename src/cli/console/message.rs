//! A message of the library or of the command itself, and its JSON form.

use std::fmt;

use asp_ground::{Category, Diagnostic, Location, Severity};
use serde::{Serialize, Serializer};

use crate::arguments::Switch;

#[derive(Clone, Debug, Serialize)]
pub struct Message {
    #[serde(serialize_with = "as_text")]
    pub severity: Severity,
    #[serde(serialize_with = "as_switch")]
    pub category: Category,
    #[serde(rename = "message")]
    pub text: String,
    #[serde(serialize_with = "as_place")]
    pub location: Option<Location>,
    pub label: Option<String>,
    pub help: Option<String>,
}

impl Message {
    pub fn error(text: String) -> Message {
        let (severity, category) = (Severity::Error, Category::Other);
        Message { severity, category, text, location: None, label: None, help: None }
    }

    /// Whether it says that answer sets may repeat. Whoever misses that miscounts them.
    pub fn concerns_answers(&self) -> bool {
        self.severity == Severity::Info && self.category == Category::Other && self.text.contains("--project")
    }
}

impl From<&Diagnostic> for Message {
    fn from(diagnostic: &Diagnostic) -> Message {
        let Diagnostic { severity, category, message, location, label, help, .. } = diagnostic.clone();
        Message { severity, category, text: message, location, label, help }
    }
}

/// The first line alone.
impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        write!(f, "{}: {}", self.severity, self.text)
    }
}

/// The JSON form of a [`Location`].
#[derive(Serialize)]
pub struct Place<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

impl<'a> From<&'a Location> for Place<'a> {
    fn from(location: &'a Location) -> Place<'a> {
        let Location { ref file, line, column, end_line, end_column, .. } = *location;
        Place { file, line, column, end_line, end_column }
    }
}

fn as_text<S: Serializer>(severity: &Severity, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(severity)
}

fn as_switch<S: Serializer>(category: &Category, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(Switch::name_of(*category))
}

fn as_place<S: Serializer>(location: &Option<Location>, serializer: S) -> Result<S::Ok, S::Error> {
    location.as_ref().map(Place::from).serialize(serializer)
}
