//! Appends statements to a run of integers: each record is a header and its payload.

use super::{ExternalValue, HeuristicModifier, Record, Rule, TheoryFunctor, WeightedLiteral};
use crate::symbol::{Name, Signature, Symbol};

/// Defines the enum, and `TAGS`, which gives each variant by its number.
macro_rules! tags {
    ($($tag:ident,)*) => {
        /// The kind of a record. The appender of each says what its payload is.
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        pub(crate) enum Tag { $($tag,)* }

        const TAGS: &[Tag] = &[$(Tag::$tag),*];
    };
}

tags! {
    Void, Constraint, Normal, Choice, Disjunction, Weight,
    Minimize, Project, ProjectFact, External, Heuristic, Edge,
    ShowTerm, ShowAtom, Name,
    TheoryDefinition, TheoryNumber, TheorySymbol, TheoryCompound, TheoryElement, TheoryAtom,
}

const TAG_BITS: u32 = 5;

/// Atoms are positive numbers. A literal is an atom, or its negative for `not`.
#[derive(Clone, Default)]
pub(crate) struct GroundProgram {
    words: Vec<i32>,
    rules: u64,
}

impl GroundProgram {
    pub fn with_capacity(words: usize) -> GroundProgram {
        GroundProgram { words: Vec::with_capacity(words), rules: 0 }
    }

    /// In words, of which a rule takes about two more than it has literals in its body. It is also
    /// the position of the next record.
    #[inline]
    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The number of rules and constraints.
    #[inline]
    pub fn rule_count(&self) -> u64 {
        self.rules
    }

    pub fn append(&mut self, other: &GroundProgram) {
        self.words.extend_from_slice(&other.words);
        self.rules += other.rules;
    }

    /// Copies a statement that is no rule, from between two of its [positions](Records::position).
    #[inline]
    #[cfg(feature = "solve")]
    pub fn append_statement(&mut self, other: &GroundProgram, positions: std::ops::Range<usize>) {
        self.words.extend_from_slice(&other.words[positions]);
    }

    #[inline]
    pub fn records(&self) -> Records<'_> {
        self.records_from(0)
    }

    #[inline]
    pub fn records_from(&self, position: usize) -> Records<'_> {
        Records { words: &self.words, position }
    }

    /// Replaces each literal of a program that has only rules and constraints.
    pub fn map_literals(&mut self, map: impl Fn(i32) -> i32) {
        let mut rest = &mut self.words[..];
        while let Some((&mut header, tail)) = rest.split_first_mut() {
            let (tag, len) = split_header(header);
            let payload;
            (payload, rest) = tail.split_at_mut(len);
            let literals = payload.iter_mut().skip(usize::from(tag == Tag::Disjunction));
            literals.step_by(if tag == Tag::Weight { 2 } else { 1 }).for_each(|word| *word = map(*word));
        }
    }

    #[inline]
    fn record(&mut self, tag: Tag, parts: &[&[i32]]) {
        let start = self.open();
        parts.iter().for_each(|part| self.words.extend_from_slice(part));
        assert!(self.len() - start < 1 << (32 - TAG_BITS), "a statement is too long for its header");
        self.close(start, tag);
    }
}

/// Rules that are written word by word, before all their atoms have numbers.
impl GroundProgram {
    /// Starts a rule, to be filled with [`GroundProgram::push`] and ended with [`GroundProgram::close`].
    #[inline]
    pub fn open(&mut self) -> usize {
        self.words.push(0);
        self.words.len() - 1
    }

    #[inline]
    pub fn push(&mut self, word: i32) {
        self.words.push(word);
    }

    #[inline]
    pub fn close(&mut self, start: usize, tag: Tag) {
        let len = (self.words.len() - start - 1) as u32;
        self.words[start] = (len << TAG_BITS | tag as u32) as i32;
        self.rules += u64::from(tag as u32 <= Tag::Weight as u32);
    }

    #[inline]
    pub fn patch(&mut self, position: usize, word: i32) {
        self.words[position] = word;
    }

    /// Withdraws the closed rule at `start`.
    pub fn void(&mut self, start: usize) {
        self.rules -= u64::from(!self.is_void(start));
        self.words[start] &= -1 << TAG_BITS;
    }

    #[inline]
    pub fn is_void(&self, start: usize) -> bool {
        split_header(self.words[start]).0 == Tag::Void
    }
}

/// The appenders. [`Record`] says what each statement means.
impl GroundProgram {
    #[inline]
    pub fn constraint(&mut self, body: &[i32]) {
        self.record(Tag::Constraint, &[body]);
    }

    #[inline]
    pub fn rule(&mut self, head: i32, body: &[i32]) {
        self.record(Tag::Normal, &[&[head], body]);
    }

    #[inline]
    pub fn choice(&mut self, head: i32, body: &[i32]) {
        self.record(Tag::Choice, &[&[head], body]);
    }

    pub fn disjunction(&mut self, heads: &[i32], body: &[i32]) {
        self.record(Tag::Disjunction, &[&[heads.len() as i32], heads, body]);
    }

    pub fn weight_rule(&mut self, head: i32, bound: i32, body: &[WeightedLiteral]) {
        self.record(Tag::Weight, &[&[head, bound], body.as_flattened()]);
    }

    /// A disjunction of fewer than two atoms becomes a normal rule or a constraint.
    #[inline]
    pub fn add_rule(&mut self, rule: Rule<'_>) {
        match rule {
            Rule::Disjunction { heads: [], body } => self.constraint(body),
            Rule::Normal { head, body } | Rule::Disjunction { heads: &[head], body } => self.rule(head, body),
            Rule::Choice { head, body } => self.choice(head, body),
            Rule::Disjunction { heads, body } => self.disjunction(heads, body),
            Rule::Weight { head, bound, body } => self.weight_rule(head, bound, body),
        }
    }

    pub fn minimize(&mut self, priority: i32, literals: &[WeightedLiteral]) {
        self.record(Tag::Minimize, &[&[priority], literals.as_flattened()]);
    }

    pub fn project(&mut self, atoms: &[i32]) {
        self.record(Tag::Project, &[atoms]);
    }

    pub fn project_fact(&mut self, signature: Signature, arguments: &[Symbol]) {
        self.row(Tag::ProjectFact, 0, signature, arguments);
    }

    pub fn external(&mut self, atom: i32, value: ExternalValue) {
        self.record(Tag::External, &[&[atom, value as i32]]);
    }

    pub fn heuristic(
        &mut self,
        atom: i32,
        modifier: HeuristicModifier,
        bias: i32,
        priority: i32,
        condition: &[i32],
    ) {
        self.record(Tag::Heuristic, &[&[atom, modifier as i32, bias, priority], condition]);
    }

    pub fn edge(&mut self, from: i32, to: i32, condition: &[i32]) {
        self.record(Tag::Edge, &[&[from, to], condition]);
    }

    pub fn show_term(&mut self, term: Symbol, condition: &[i32]) {
        self.record(Tag::ShowTerm, &[&[term.bits() as i32], condition]);
    }

    /// A fact has zero for its number.
    #[inline]
    pub fn show_atom(&mut self, number: i32, signature: Signature, arguments: &[Symbol]) {
        self.row(Tag::ShowAtom, number, signature, arguments);
    }

    /// A fact has zero for its number.
    #[inline]
    pub fn name_atom(&mut self, number: i32, signature: Signature, arguments: &[Symbol]) {
        self.row(Tag::Name, number, signature, arguments);
    }

    #[inline]
    fn row(&mut self, tag: Tag, number: i32, signature: Signature, arguments: &[Symbol]) {
        let start = self.open();
        self.words.extend([number, signature.name.index() as i32, signature.negative.into()]);
        self.words.extend(arguments.iter().map(|argument| argument.bits() as i32));
        self.close(start, tag);
    }

    pub fn theory_definition(&mut self, text: Name) {
        self.record(Tag::TheoryDefinition, &[&[text.index() as i32]]);
    }

    pub fn theory_number(&mut self, id: i32, value: i32) {
        self.record(Tag::TheoryNumber, &[&[id, value]]);
    }

    pub fn theory_symbol(&mut self, id: i32, text: Name) {
        self.record(Tag::TheorySymbol, &[&[id, text.index() as i32]]);
    }

    pub fn theory_compound(&mut self, id: i32, functor: TheoryFunctor, arguments: &[i32]) {
        self.record(Tag::TheoryCompound, &[&[id, functor.code()], arguments]);
    }

    pub fn theory_element(&mut self, id: i32, terms: &[i32], condition: &[i32]) {
        self.record(Tag::TheoryElement, &[&[id, terms.len() as i32], terms, condition]);
    }

    pub fn theory_atom(&mut self, atom: i32, name: i32, elements: &[i32], guard: Option<(i32, i32)>) {
        let guard = guard.map(<[i32; 2]>::from);
        let start = [atom, name, elements.len() as i32];
        self.record(Tag::TheoryAtom, &[&start, elements, guard.as_slice().as_flattened()]);
    }
}

#[inline]
fn split_header(header: i32) -> (Tag, usize) {
    (TAGS[header as usize & ((1 << TAG_BITS) - 1)], (header as u32 >> TAG_BITS) as usize)
}

/// The statements in order, without those that were withdrawn.
#[derive(Clone)]
pub(crate) struct Records<'a> {
    words: &'a [i32],
    position: usize,
}

#[cfg(feature = "solve")]
impl Records<'_> {
    /// From where [`GroundProgram::records_from`] gives the same records as this.
    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Record<'a>> {
        loop {
            let (tag, len) = split_header(*self.words.get(self.position)?);
            let payload = &self.words[self.position + 1..][..len];
            self.position += 1 + len;
            if let Some(record) = Record::read(tag, payload) {
                return Some(record);
            }
        }
    }
}
