//! The texts that a program was read from.

use std::sync::{Arc, OnceLock};

use super::Location;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub(crate) struct SourceId(u32);

/// A range of bytes in a source.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub(crate) struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

struct Source {
    name: String,
    text: Arc<String>,
    line_starts: OnceLock<Vec<u32>>,
}

#[derive(Clone, Default)]
pub(crate) struct Sources(Vec<Arc<Source>>);

impl Sources {
    /// The text must be shorter than 4 GiB, and its lines must end in `\n`.
    pub fn add(&mut self, name: String, text: Arc<String>) -> SourceId {
        self.0.push(Arc::new(Source { name, text, line_starts: OnceLock::new() }));
        SourceId(self.0.len() as u32 - 1)
    }

    /// Frees the text of a source that no span points into, such as a large file of facts.
    pub fn release(&mut self, id: SourceId) {
        let name = self.0[id.0 as usize].name.clone();
        self.0[id.0 as usize] = Arc::new(Source { name, text: Arc::default(), line_starts: OnceLock::new() });
    }

    pub fn snippet(&self, span: Span) -> &str {
        &self.0[span.source.0 as usize].text[span.start as usize..span.end as usize]
    }

    pub fn locate(&self, span: Span) -> Location {
        let source = &self.0[span.source.0 as usize];
        let (line, column, source_line) = source.position(span.start);
        let (end_line, end_column, _) = source.position(span.end);
        let (file, source_line) = (source.name.clone(), source_line.to_owned());
        Location { file, line, column, end_line, end_column, source_line }
    }
}

impl Source {
    /// The line and column of a byte, counted from one, and the text of that line.
    fn position(&self, offset: u32) -> (usize, usize, &str) {
        let starts = self.line_starts.get_or_init(|| {
            let later = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(later).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        let start = starts[line - 1] as usize;
        let end = starts.get(line).map_or(self.text.len(), |&next| next as usize - 1);
        (line, self.text[start..offset as usize].chars().count() + 1, &self.text[start..end])
    }
}
