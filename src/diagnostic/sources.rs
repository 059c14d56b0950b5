//! The texts that a program was read from.

use std::fmt;
use std::ops::{Deref, Range};
use std::sync::{Arc, OnceLock};

/// A generated program may be one line, so columns are counted from the nearest multiple of this.
const STRIDE: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub(crate) struct SourceId(u32);

/// A range of bytes in a source, or the numbers of two [`Mark`]s in a source that has those.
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

/// The start or the end of a node in a tree that a caller has built. Its place is whatever the caller says,
/// so any number of nodes may share one. A node's marks enclose those of its children.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "solve"), allow(dead_code))]
pub(crate) struct Mark {
    pub file: &'static str,
    pub line: u32,
    pub column: u32,
    /// In the text that was written for the tree.
    pub offset: u32,
}

#[cfg(feature = "solve")]
impl Mark {
    pub fn new(file: &'static str, line: usize, column: usize) -> Mark {
        let [line, column] = [line, column].map(|number| u32::try_from(number).unwrap_or(u32::MAX));
        Mark { file, line, column, offset: 0 }
    }
}

struct Source {
    name: String,
    text: Arc<String>,
    /// Empty for a source that was read as text.
    marks: Vec<Mark>,
    line_starts: OnceLock<Vec<u32>>,
    /// How many characters start before each multiple of [`STRIDE`].
    character_counts: OnceLock<Vec<u32>>,
}

#[derive(Clone, Default)]
pub(crate) struct Sources(Vec<Arc<Source>>);

impl Sources {
    /// The text must be shorter than 4 GiB, and its lines must end in `\n`.
    pub fn add(&mut self, name: String, text: Arc<String>) -> SourceId {
        self.0.push(Arc::new(Source::new(name, text)));
        SourceId(self.0.len() as u32 - 1)
    }

    /// The one that the next source gets.
    #[cfg(feature = "solve")]
    pub fn next_id(&self) -> SourceId {
        SourceId(self.0.len() as u32)
    }

    /// Adds a source whose spans count these marks.
    #[cfg(feature = "solve")]
    pub fn add_marked(&mut self, text: String, marks: Vec<Mark>) {
        self.0.push(Arc::new(Source { marks, ..Source::new(String::new(), Arc::new(text)) }));
    }

    /// Frees the text of a source that no span points into, such as a large file of facts.
    pub fn release(&mut self, id: SourceId) {
        let name = self.0[id.0 as usize].name.clone();
        self.0[id.0 as usize] = Arc::new(Source::new(name, Arc::default()));
    }

    pub fn snippet(&self, span: Span) -> &str {
        let Source { text, marks, .. } = &*self.0[span.source.0 as usize];
        let offset = |at: u32| marks.get(at as usize).map_or(at, |mark| mark.offset) as usize;
        &text[offset(span.start)..offset(span.end)]
    }

    pub fn locate(&self, span: Span) -> Location {
        self.pin(span).locate()
    }

    pub fn pin(&self, span: Span) -> PinnedSpan {
        PinnedSpan(Arc::clone(&self.0[span.source.0 as usize]), span)
    }
}

/// A span that keeps its source alive, to be looked up later.
#[derive(Clone)]
pub(crate) struct PinnedSpan(Arc<Source>, Span);

impl PinnedSpan {
    pub fn locate(&self) -> Location {
        let PinnedSpan(source, span) = self;
        if let Some([start, .., end]) = source.marks.get(span.start as usize..=span.end as usize) {
            let [line, column, end_line, end_column] =
                [start.line, start.column, end.line, end.column].map(|number| number as usize);
            let source_line = Excerpt { text: Arc::clone(&source.text), range: 0..source.text.len() };
            return Location { file: start.file.into(), line, column, end_line, end_column, source_line };
        }
        let (line, column, range) = source.position(span.start);
        let (end_line, end_column, _) = source.position(span.end);
        let source_line = Excerpt { text: Arc::clone(&source.text), range };
        Location { file: source.name.clone(), line, column, end_line, end_column, source_line }
    }
}

impl Source {
    fn new(name: String, text: Arc<String>) -> Source {
        Source {
            name,
            text,
            marks: Vec::new(),
            line_starts: OnceLock::new(),
            character_counts: OnceLock::new(),
        }
    }

    /// The line and column of a byte, counted from one, and the bytes of that line.
    fn position(&self, offset: u32) -> (usize, usize, Range<usize>) {
        let starts = self.line_starts.get_or_init(|| {
            let later = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(later).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        let start = starts[line - 1] as usize;
        let end = starts.get(line).map_or(self.text.len(), |&next| next as usize - 1);
        (line, self.characters_before(offset as usize) - self.characters_before(start) + 1, start..end)
    }

    fn characters_before(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let count = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        let counts = self.character_counts.get_or_init(|| {
            let later = bytes.chunks_exact(STRIDE).scan(0, |total, chunk| {
                *total += count(chunk) as u32;
                Some(*total)
            });
            std::iter::once(0).chain(later).collect()
        });
        counts[offset / STRIDE] as usize + count(&bytes[offset - offset % STRIDE..offset])
    }
}

/// Part of a source's text, shared rather than copied.
#[derive(Clone, Eq)]
pub(super) struct Excerpt {
    text: Arc<String>,
    range: Range<usize>,
}

impl Deref for Excerpt {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text[self.range.clone()]
    }
}

impl PartialEq for Excerpt {
    fn eq(&self, other: &Excerpt) -> bool {
        **self == **other
    }
}

impl fmt::Debug for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

/// A place in a source text. Lines and columns count from one; columns count characters.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Location {
    /// The path or name that the source was added under.
    pub file: String,
    /// The first line.
    pub line: usize,
    /// The first column.
    pub column: usize,
    /// The last line.
    pub end_line: usize,
    /// The column just after the end.
    pub end_column: usize,
    source_line: Excerpt,
}

impl Location {
    /// The text of the first line.
    pub fn source_line(&self) -> &str {
        &self.source_line
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}
