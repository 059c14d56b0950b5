//! Converts the statements of a `ProgramBuilder` from clingo's syntax trees to ours.
//!
//! No text stands between them, since a tree that was built by hand may hold what no text can: a variable
//! `x`, a constant `Big`, or a theory operator that is already a node.
//!
//! The conversion recurses, and so does dropping its result. It goes only as deep as the stack allows, and
//! starts again on a large one if that is not enough. Plain facts need no tree, and may be deeper.

mod facts;
mod literals;
mod statements;
mod terms;
mod theory;

use super::call::Pace;
use super::clingo::{Attribute, LatestFile, Node, Place};
use super::terms::Terms;
use super::{Error, Result};
use crate::diagnostic::{Mark, Report, SourceId, Span};
use crate::symbol::{Name, Symbols};
use crate::syntax::Input;
use crate::syntax::limits::MAX_TERM_DEPTH;
use crate::workers::with_large_stack;

/// For converting, printing or dropping one level of a term, even in an unoptimised build.
const STACK_BYTES_PER_LEVEL: usize = 8 << 10;
/// For the frames around those of a term.
const SPARE_LEVELS: usize = 16;
const BYTES_PER_CHILD: usize = 512;

/// What a statement has added to the program.
#[derive(Default)]
pub(super) struct Added {
    pub warnings: Vec<Report>,
    /// Of the trees that were kept.
    pub nodes: usize,
}

/// Adds any statement but a script. After an error, it has added nothing.
pub(super) fn add(node: &Node, input: &mut Input, terms: &mut Terms, pace: &mut Pace<'_>) -> Result<Added> {
    if facts::add(node, input, terms, pace)? {
        return Ok(Added::default());
    }
    match add_within_stack(node, false, input, terms, pace) {
        Err(Failure::TooDeep(..) | Failure::MixedPool) => {}
        outcome => return Ok(outcome?),
    }
    with_large_stack(|| match add_within_stack(node, false, input, terms, pace) {
        Err(Failure::MixedPool) => Ok(add_within_stack(node, true, input, terms, pace)?),
        outcome => Ok(outcome?),
    })
}

fn add_within_stack(
    node: &Node,
    unpools: bool,
    input: &mut Input,
    terms: &mut Terms,
    pace: &mut Pace<'_>,
) -> Converted<Added> {
    let levels = stacker::remaining_stack().unwrap_or(0) / STACK_BYTES_PER_LEVEL;
    let mut converter = Converter {
        source: input.sources.next_id(),
        parameters: input.open_part().1.to_vec(),
        symbols: &mut input.symbols,
        terms,
        pace,
        marks: Vec::new(),
        latest_file: LatestFile::default(),
        called_functions: Vec::new(),
        depth: 0,
        deepest: 0,
        most_depth: levels.saturating_sub(SPARE_LEVELS).min(MAX_TERM_DEPTH),
        is_in_definition: false,
        has_mixed_pool: false,
    };
    let statements = if unpools {
        node.unpool()?.iter().map(|node| converter.statement(node)).collect::<Converted<_>>()?
    } else {
        vec![converter.statement(node)?]
    };
    let Converter { marks, called_functions, deepest, has_mixed_pool: false, .. } = converter else {
        return Err(Failure::MixedPool);
    };
    input.called_functions.extend(called_functions);
    input.deepest_term = input.deepest_term.max(deepest);
    Ok(Added { nodes: marks.len() / 2, warnings: input.add_built(statements, marks) })
}

enum Failure {
    /// With the start of the statement, and the most levels that were possible.
    TooDeep(Mark, usize),
    /// An atom is a pool that does not have exactly one name and sign, as ours do.
    MixedPool,
    Error(Error),
}

type Converted<T> = std::result::Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Error(error)
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Error {
        match failure {
            Failure::TooDeep(Mark { file, line, column, .. }, levels) => Error::Refused(format!(
                "{file}:{line}:{column}: error: term is nested more than {levels} levels deep"
            )),
            Failure::MixedPool => invalid("atom expected").into(),
            Failure::Error(error) => error,
        }
    }
}

/// As clingo words it.
fn invalid(problem: &str) -> Failure {
    Error::Solver(format!("invalid ast: {problem}")).into()
}

/// The choice that an attribute has the number of.
fn one_of<T: Copy>(node: &Node, attribute: Attribute, choices: &[T], what: &str) -> Converted<T> {
    let choice = usize::try_from(node.number(attribute)?).ok().and_then(|number| choices.get(number));
    choice.copied().ok_or_else(|| invalid(&format!("invalid {what}")))
}

struct Converter<'a, 'p> {
    source: SourceId,
    /// Those of the part that the statement is in.
    parameters: Vec<Name>,
    symbols: &'a mut Symbols,
    terms: &'a mut Terms,
    pace: &'a mut Pace<'p>,
    marks: Vec<Mark>,
    latest_file: LatestFile,
    called_functions: Vec<Name>,
    depth: usize,
    deepest: usize,
    most_depth: usize,
    is_in_definition: bool,
    /// The conversion goes on after one, so that clingo never has to unpool a tree that is too deep.
    has_mixed_pool: bool,
}

impl Converter<'_, '_> {
    /// Gives what `convert` makes a span of its own, at the place of the node.
    fn spanned<T>(
        &mut self,
        node: &Node,
        convert: impl FnOnce(&mut Self) -> Converted<T>,
    ) -> Converted<(T, Span)> {
        self.spanned_at(&node.place()?, convert)
    }

    fn spanned_at<T>(
        &mut self,
        place: &Place,
        convert: impl FnOnce(&mut Self) -> Converted<T>,
    ) -> Converted<(T, Span)> {
        self.pace.step()?;
        let file = self.latest_file.of(place);
        let mark = |end: usize| Mark::new(file, place.lines[end], place.columns[end]);
        let start = self.marks.len() as u32;
        self.marks.push(mark(0));
        let value = convert(self)?;
        self.marks.push(mark(1));
        Ok((value, Span { source: self.source, start, end: self.marks.len() as u32 - 1 }))
    }

    /// For a node that has no place. It reaches over its children, or is at `outer` if it has none.
    fn spanned_by_children<T>(
        &mut self,
        outer: &Place,
        convert: impl FnOnce(&mut Self) -> Converted<T>,
    ) -> Converted<(T, Span)> {
        let (value, span) = self.spanned_at(outer, convert)?;
        if let [start, first, .., last, end] = &mut self.marks[span.start as usize..] {
            (*start, *end) = (*first, *last);
        }
        Ok((value, span))
    }

    /// Converts a term that is this many levels further down.
    fn nested<T>(&mut self, levels: usize, convert: impl FnOnce(&mut Self) -> Converted<T>) -> Converted<T> {
        self.depth += levels;
        self.check_depth(0)?;
        let value = convert(self)?;
        self.depth -= levels;
        Ok(value)
    }

    fn check_depth(&mut self, further_levels: usize) -> Converted<()> {
        self.deepest = self.deepest.max(self.depth + further_levels);
        let fits = self.depth + further_levels <= self.most_depth;
        if fits { Ok(()) } else { Err(Failure::TooDeep(self.marks[0], self.most_depth)) }
    }

    fn list<T>(
        &mut self,
        node: &Node,
        attribute: Attribute,
        mut convert: impl FnMut(&mut Self, &Node) -> Converted<T>,
    ) -> Converted<Vec<T>> {
        let children = node.children(attribute)?;
        // Besides its place in the list, each has a tree and marks, whose list doubles.
        self.pace.reserve(children.len() * (size_of::<T>() + BYTES_PER_CHILD))?;
        let mut items = Vec::with_capacity(children.len());
        for child in children {
            items.push(convert(self, &child?)?);
        }
        Ok(items)
    }

    fn name(&mut self, node: &Node, attribute: Attribute) -> Converted<Name> {
        Ok(self.symbols.name(node.text(attribute)?))
    }
}
