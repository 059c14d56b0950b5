//! The fields of aspif's lines: numbers, literals, lists and strings.

use std::ops::{Range, RangeInclusive};

use hashbrown::HashMap;

use super::program::{Literals, WeightedLiterals};
use crate::diagnostic::{Report, SourceId, Span};
use crate::syntax::permit::{BYTES_PER_CHECK, COPIES_OF_A_TOKEN, Permit};

pub(super) type Result<T> = std::result::Result<T, Report>;

/// The solver negates literals and weights, so the least 32-bit integer is out.
pub(super) const SIGNED: RangeInclusive<i32> = -i32::MAX..=i32::MAX;
pub(super) const UNSIGNED: RangeInclusive<i32> = 0..=i32::MAX;

pub(super) struct Fields<'a> {
    source: SourceId,
    content: &'a str,
    /// The field that was read last.
    latest: Range<usize>,
    /// For each atom of the text, its number without gaps.
    atoms: HashMap<i32, i32>,
    permit: &'a Permit,
    /// Where it next asks whether to go on.
    next_check: usize,
}

impl<'a> Fields<'a> {
    pub fn new(source: SourceId, content: &'a str, permit: &'a Permit) -> Fields<'a> {
        Fields { source, content, latest: 0..0, atoms: HashMap::new(), permit, next_check: BYTES_PER_CHECK }
    }

    pub fn position(&self) -> usize {
        self.latest.end
    }

    pub fn rest(&self) -> &'a str {
        &self.content[self.latest.end..]
    }

    pub fn atom_count(&self) -> usize {
        self.atoms.len()
    }

    /// An error at the latest field.
    pub fn error(&self, message: impl Into<String>) -> Report {
        let span = Span { source: self.source, start: self.latest.start as u32, end: self.latest.end as u32 };
        Report::error(span, message.into()).label("this source starts with `asp`, and is read as aspif")
    }

    /// Empty at the end of the line.
    pub fn word(&mut self) -> &'a str {
        let rest = self.rest().trim_start_matches([' ', '\t']);
        let start = self.content.len() - rest.len();
        let length = rest.bytes().position(|byte| matches!(byte, b' ' | b'\t' | b'\n')).unwrap_or(rest.len());
        self.latest = start..start + length;
        &rest[..length]
    }

    pub fn end_line(&mut self) -> Result<()> {
        if !self.word().is_empty() {
            return Err(self.error("expected the end of the line"));
        }
        self.skip_line();
        Ok(())
    }

    pub fn skip_line(&mut self) {
        let next = self.rest().find('\n').map_or(self.content.len(), |offset| self.position() + offset + 1);
        self.latest = next..next;
    }

    fn ask_permit(&mut self) -> Result<()> {
        if self.position() < self.next_check {
            return Ok(());
        }
        self.next_check = self.position() + BYTES_PER_CHECK;
        if self.permit.allows(COPIES_OF_A_TOKEN * self.latest.len()) {
            Ok(())
        } else {
            Err(Permit::refusal())
        }
    }

    pub fn number(&mut self, what: &str, range: RangeInclusive<i32>) -> Result<i32> {
        self.ask_permit()?;
        let number = self.word().parse().ok().filter(|number| range.contains(number));
        number
            .ok_or_else(|| self.error(format!("expected {what}, from {} to {}", range.start(), range.end())))
    }

    /// Where a string stands that follows its length in bytes. It may hold spaces.
    pub fn string(&mut self) -> Result<Range<usize>> {
        let length = self.number("the length of a string", UNSIGNED)? as usize;
        let range = self.position() + 1..self.position() + 1 + length;
        if self.content.get(range.clone()).is_none_or(|text| text.contains('\n')) {
            return Err(self.error("the string on this line does not have this length"));
        }
        self.latest = range.clone();
        self.ask_permit().map(|()| range)
    }

    pub fn text(&mut self) -> Result<&'a str> {
        self.string().map(|range| &self.content[range])
    }

    /// Items that follow their count. The count is not trusted with memory.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Box<[T]>> {
        let count = self.number("the length of a list", UNSIGNED)?;
        (0..count).map(|_| item(self)).collect()
    }

    pub fn atom(&mut self) -> Result<i32> {
        self.number("an atom", 1..=i32::MAX).map(|atom| self.renumbered(atom))
    }

    pub fn atom_or_zero(&mut self) -> Result<i32> {
        self.number("an atom or zero", UNSIGNED).map(|atom| if atom == 0 { 0 } else { self.renumbered(atom) })
    }

    pub fn literal(&mut self) -> Result<i32> {
        match self.number("a literal", SIGNED)? {
            0 => Err(self.error("a literal cannot be zero")),
            literal => Ok(literal.signum() * self.renumbered(literal.abs())),
        }
    }

    pub fn literals(&mut self) -> Result<Literals> {
        self.list(Self::literal)
    }

    pub fn weighted_literals(&mut self, weights: RangeInclusive<i32>) -> Result<WeightedLiterals> {
        self.list(|fields| Ok([fields.literal()?, fields.number("a weight", weights.clone())?]))
    }

    /// An atom that the text does not have.
    pub fn helper_atom(&mut self) -> i32 {
        self.renumbered(-(self.atoms.len() as i32))
    }

    fn renumbered(&mut self, atom: i32) -> i32 {
        let next = self.atoms.len() as i32 + 1;
        *self.atoms.entry(atom).or_insert(next)
    }
}
