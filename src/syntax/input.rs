//! A program's sources, read into facts and blocks of statements.

use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_128;

use super::ast::{Block, Definition, Pragma, Script, StatementKind};
use super::decode::Text;
use super::fact_reader::FactReader;
use super::limits::{
    DROP_STACK_BYTES_PER_LEVEL, MAX_ERRORS, MAX_INCLUDE_DEPTH, MAX_SOURCE_BYTES, MAX_TERM_DEPTH,
};
use super::parser::{Parsed, Parser, script};
use super::{Facts, Permit, aspif, files};
use crate::diagnostic::{Category, Headline, Report, SourceId, Sources, Span};
use crate::symbol::{Name, SharedSymbols};

/// Everything read so far.
#[derive(Clone)]
pub(crate) struct Input {
    pub symbols: SharedSymbols,
    pub sources: Sources,
    /// Those of the `base` part.
    pub facts: Facts,
    /// Those of the other parts that have no parameters.
    pub facts_of_parts: HashMap<Name, Facts>,
    /// The place of `#include <incmode>.`
    pub incremental_mode: Option<Span>,
    /// Those that nobody has taken yet, or `None` if scripts are refused.
    pub scripts: Option<Vec<Script>>,
    /// The names of all `@` terms.
    pub called_functions: HashSet<Name>,
    pub blocks: Vec<Arc<Block>>,
    /// The sources in aspif that no step has taken yet.
    pub ground_programs: Vec<Arc<aspif::AspifProgram>>,
    ground_programs_read: usize,
    /// Whether the caller has named predicates to show.
    pub hides_atoms: bool,
    /// Of all sources so far, if it is kept.
    pub digest: Option<u128>,
    /// The most levels that a term in a syntax tree has.
    pub deepest_term: usize,
    pub permit: Permit,
    files_read: HashSet<PathBuf>,
    /// The part in which the latest source has ended, and its parameters. Built statements go on there.
    pub(super) open_part: (Name, Vec<Name>),
    /// What a built comment has asked for the next built statement.
    #[cfg_attr(not(feature = "solve"), allow(dead_code))]
    pub(super) waiting_pragma: Option<Pragma>,
}

impl Input {
    pub fn new() -> Input {
        let mut symbols = SharedSymbols::new();
        Input {
            open_part: (symbols.name("base"), Vec::new()),
            waiting_pragma: None,
            symbols,
            sources: Sources::default(),
            facts: Facts::default(),
            facts_of_parts: HashMap::new(),
            incremental_mode: None,
            scripts: None,
            called_functions: HashSet::new(),
            blocks: Vec::new(),
            ground_programs: Vec::new(),
            ground_programs_read: 0,
            hides_atoms: false,
            digest: None,
            deepest_term: 0,
            permit: Permit::default(),
            files_read: HashSet::new(),
        }
    }

    /// Reads a file and those it includes, and returns the errors and warnings.
    pub fn read_file(&mut self, path: &Path) -> Vec<Report> {
        let mut reader = Reader::new(self);
        match reader.open(path, None) {
            Ok((id, text)) => reader.read(id, text, Some(path), reader.base_block()),
            Err(report) => reader.report(report),
        }
        reader.reports
    }

    /// Like [`Input::read_file`], for standard input or a string. Messages call the source `name`.
    pub fn read_bytes(&mut self, name: &str, bytes: Vec<u8>) -> Vec<Report> {
        let base = self.symbols.name("base");
        self.read_into_part(base, Vec::new(), name, bytes)
    }

    /// Like [`Input::read_bytes`], as if the source started with a `#program` line.
    pub fn read_into_part(
        &mut self,
        part: Name,
        parameters: Vec<Name>,
        name: &str,
        bytes: Vec<u8>,
    ) -> Vec<Report> {
        let source = self.add_source(name, bytes, None);
        let mut reader = Reader::new(self);
        match source {
            Ok((id, text)) => reader.read(id, text, None, Block::new(part, parameters, None)),
            Err(report) => reader.report(report),
        }
        reader.reports
    }

    /// The plain facts of a part that has no parameters.
    pub fn facts_of(&self, part: Name) -> Option<&Facts> {
        if self.symbols.text(part) == "base" { Some(&self.facts) } else { self.facts_of_parts.get(&part) }
    }

    pub fn facts_of_mut(&mut self, part: Name) -> &mut Facts {
        if self.symbols.text(part) == "base" {
            &mut self.facts
        } else {
            self.facts_of_parts.entry(part).or_default()
        }
    }

    /// Reads the `name=term` of a `-c` option.
    pub fn read_definition(&mut self, text: &str) -> Result<Definition, Report> {
        let (id, text) = self.add_source("<cmdline>", text.into(), None)?;
        let mut parser = Parser::new(id, &text, 0, &mut self.symbols, &self.permit);
        let definition = parser.lone_definition();
        self.deepest_term = self.deepest_term.max(parser.deepest);
        definition
    }

    fn add_source(&mut self, name: &str, bytes: Vec<u8>, place: Option<Span>) -> Result<Source, Report> {
        if let Some(digest) = &mut self.digest {
            *digest = xxh3_128([*digest, xxh3_128(&bytes)].map(u128::to_le_bytes).as_flattened());
        }
        if self.permit.is_needed() && !self.permit.allows(Text::bytes_for_decoding(&bytes)) {
            return Err(Permit::refusal());
        }
        let text = Text::decode(bytes);
        if text.content.len() > MAX_SOURCE_BYTES {
            return Err(files::too_large(name, place));
        }
        Ok((self.sources.add(name.to_owned(), Arc::clone(&text.content)), text))
    }
}

type Source = (SourceId, Text);

/// Reads one source with all that it includes.
struct Reader<'a> {
    input: &'a mut Input,
    base: Name,
    /// The identities of the files being read, outermost first.
    open_files: Vec<PathBuf>,
    reports: Vec<Report>,
    errors: usize,
}

impl Reader<'_> {
    fn new(input: &mut Input) -> Reader<'_> {
        let base = input.symbols.name("base");
        Reader { input, base, open_files: Vec::new(), reports: Vec::new(), errors: 0 }
    }

    fn report(&mut self, report: Report) {
        self.errors += usize::from(report.is_error());
        self.reports.push(report);
    }

    /// Loads a file unless it was read before. `place` is the `#include` that asks for it.
    fn open(&mut self, path: &Path, place: Option<Span>) -> Result<Source, Report> {
        let (name, identity) = (path.display().to_string(), files::identity(path));
        let skipped = |message| {
            Report::warning(Category::FileIncluded, place, message)
                .headline(Headline::about("already included file", &name))
        };
        if self.open_files.contains(&identity) {
            return Err(skipped(format!("`{name}` is part of an include cycle and is read only once"))
                .label("this leads back to a file that is still being read")
                .help("remove this `#include`"));
        }
        if self.input.files_read.contains(&identity) {
            return Err(skipped(format!("`{name}` was already included and is read only once")));
        }
        if self.open_files.len() >= MAX_INCLUDE_DEPTH {
            let message = format!("includes are nested more than {MAX_INCLUDE_DEPTH} deep");
            return Err(Report::error(place, message).help("include the files side by side from one file"));
        }
        let bytes = files::read(path, place, &self.input.permit)?;
        let source = self.input.add_source(&name, bytes, place)?;
        self.input.files_read.insert(identity.clone());
        self.open_files.push(identity);
        Ok(source)
    }

    /// Reads a source whose first statements belong to `block`.
    fn read(&mut self, id: SourceId, text: Text, path: Option<&Path>, mut block: Block) {
        let kept_before = (self.input.blocks.len(), self.reports.len());
        let permit = self.input.permit.clone();
        let mut facts = FactReader::new(&text, &permit);
        let mut at = match self.read_ground_program(id, &text) {
            Ok(end) => end,
            Err(report) => return self.report(report),
        };
        while self.errors < MAX_ERRORS {
            if block.parameters.is_empty() {
                let Input { symbols, facts: of_base, facts_of_parts, .. } = self.input;
                let tables = if block.part == self.base {
                    of_base
                } else {
                    facts_of_parts.entry(block.part).or_default()
                };
                at = facts.read_run(at, symbols, tables);
            }
            let mut parser = Parser::new(id, &text, at, &mut self.input.symbols, &permit);
            let parsed = parser.statement(&mut self.reports);
            at = parser.position();
            self.input.deepest_term = self.input.deepest_term.max(parser.deepest);
            self.input.called_functions.extend(parser.called_functions);
            match parsed {
                _ if permit.is_withdrawn() => return self.report(Permit::refusal()),
                Ok(Parsed::Statement(statement)) => block.statements.push(statement),
                Ok(Parsed::Statements(statements)) => block.statements.extend(statements),
                Ok(Parsed::Program(next)) => self.finish(mem::replace(&mut block, next), id),
                Ok(Parsed::Include(name, place)) => {
                    self.include(&name, place, path, &mut block).unwrap_or_else(|report| self.report(report));
                }
                Ok(Parsed::IncrementalMode(place)) => _ = self.input.incremental_mode.get_or_insert(place),
                Ok(Parsed::Script(found)) => match &mut self.input.scripts {
                    Some(scripts) => scripts.push(found),
                    None => self.report(script::refusal(found.span)),
                },
                Ok(Parsed::End) => break,
                Err(report) => self.report(report),
            }
        }
        self.input.open_part = (block.part, block.parameters.clone());
        self.finish(block, id);
        let names_mode = self.input.incremental_mode.is_some_and(|place| place.source == id);
        let has_script = self.input.scripts.iter().flatten().any(|script| script.span.source == id);
        if kept_before == (self.input.blocks.len(), self.reports.len()) && !names_mode && !has_script {
            self.input.sources.release(id);
        }
    }

    /// Reads the aspif that a source starts with, if any, and returns where it ends.
    fn read_ground_program(&mut self, id: SourceId, text: &Text) -> Result<usize, Report> {
        if !aspif::starts_program(text) {
            return Ok(0);
        }
        let mut statements = self.input.blocks.iter().flat_map(|block| &block.statements);
        let shows_all = !self.input.hides_atoms
            && !statements.any(|statement| matches!(statement.kind, StatementKind::ShowSignature(_)));
        let Input { symbols, ground_programs, ground_programs_read, permit, .. } = self.input;
        let (program, end) = aspif::read(id, text, *ground_programs_read, symbols, permit)?;
        ground_programs.push(Arc::new(aspif::AspifProgram { shows_all, ..program }));
        *ground_programs_read += 1;
        Ok(end)
    }

    /// As in gringo, the file starts in the includer's part, and the includer goes on in `base`.
    fn include(
        &mut self,
        name: &str,
        place: Span,
        from: Option<&Path>,
        block: &mut Block,
    ) -> Result<(), Report> {
        let path = files::find_included(name, from, place)?;
        let (id, text) = self.open(&path, Some(place))?;
        let inherited = Block::new(block.part, block.parameters.clone(), block.span);
        self.finish(mem::replace(block, self.base_block()), place.source);
        self.read(id, text, Some(&path), inherited);
        self.open_files.pop();
        Ok(())
    }

    /// Keeps a block of `source` if it has statements or declares a part.
    fn finish(&mut self, block: Block, source: SourceId) {
        let declares_part = !self.is_base(&block) && block.span.is_some_and(|span| span.source == source);
        if declares_part || !block.statements.is_empty() {
            self.input.blocks.push(Arc::new(block));
        }
    }

    fn base_block(&self) -> Block {
        Block::new(self.base, Vec::new(), None)
    }

    fn is_base(&self, block: &Block) -> bool {
        block.part == self.base && block.parameters.is_empty()
    }
}

impl Block {
    pub(super) fn new(part: Name, parameters: Vec<Name>, span: Option<Span>) -> Block {
        Block { part, parameters, span, statements: Vec::new() }
    }
}

/// For the frames around those of a term.
const SPARE_LEVELS: usize = 32;

/// Dropping a tree recurses, and may happen on a thread with a small stack.
impl Drop for Block {
    fn drop(&mut self) {
        // A level takes at least a byte of text, so short statements are spared the cost of a new stack.
        let lengths = self.statements.iter().map(|statement| statement.span.end - statement.span.start);
        if let Some(longest) = lengths.max() {
            let bytes = MAX_TERM_DEPTH.min(longest as usize + SPARE_LEVELS) * DROP_STACK_BYTES_PER_LEVEL;
            stacker::maybe_grow(bytes, bytes, || self.statements.clear());
        }
    }
}
