//! Ground statements as a flat run of integers: each record is a header and its payload.

use crate::store::Lit;
use crate::symbol::{Name, Signature, Symbol};

/// Defines the enum, and `TAGS`, which gives each variant by its number.
macro_rules! tags {
    ($($(#[$doc:meta])* $tag:ident,)*) => {
        /// The kind of a record. The comments give the payload.
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        pub(crate) enum Tag { $($(#[$doc])* $tag,)* }

        const TAGS: &[Tag] = &[$(Tag::$tag),*];
    };
}

tags! {
    /// A record that was withdrawn.
    Void,
    /// Body.
    Constraint,
    /// Head, body.
    Normal,
    /// Head, body.
    Choice,
    /// Number of heads, heads, body.
    Disjunction,
    /// Head, bound, pairs of literal and weight.
    Weight,
    /// The numbers of an aspif line that is none of the others.
    Line,
    /// Symbol, condition.
    ShowTerm,
    /// Literal, name, sign, arguments.
    ShowAtom,
    /// As for `ShowAtom`.
    Name,
    /// Term number, name that holds the text.
    TheorySymbol,
    /// Name that holds the text.
    TheoryDefinition,
}

const TAG_BITS: u32 = 4;

/// Workers number their helper atoms from here, until [`Batch::renumber`] gives them real numbers.
const FIRST_LOCAL_ATOM: Lit = 1 << 30;

#[derive(Clone)]
pub(crate) struct Batch {
    pub(super) words: Vec<i32>,
    pub(super) next_atom: Lit,
    pub(super) rules: u64,
}

impl Default for Batch {
    fn default() -> Batch {
        Batch { words: Vec::new(), next_atom: FIRST_LOCAL_ATOM, rules: 0 }
    }
}

impl Batch {
    /// The first batch of a program, whose atoms have their final numbers.
    pub fn first() -> Batch {
        Batch { next_atom: 1, ..Batch::default() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.words.len()
    }

    #[inline]
    pub fn new_atom(&mut self) -> Lit {
        self.next_atom += 1;
        self.next_atom - 1
    }

    /// The number that [`Batch::new_atom`] returns next.
    pub fn peek_atom(&self) -> Lit {
        self.next_atom
    }

    /// Starts a record, to be filled with [`Batch::push`] and ended with [`Batch::close`].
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

    /// Withdraws the closed rule at `start`.
    pub fn void(&mut self, start: usize) {
        self.rules -= u64::from(!self.is_void(start));
        self.words[start] &= -1 << TAG_BITS;
    }

    #[inline]
    pub fn is_void(&self, start: usize) -> bool {
        split_header(self.words[start]).0 == Tag::Void
    }

    #[inline]
    pub fn patch(&mut self, position: usize, word: i32) {
        self.words[position] = word;
    }

    pub fn record(&mut self, tag: Tag, parts: &[&[i32]]) {
        let start = self.open();
        parts.iter().for_each(|part| self.words.extend_from_slice(part));
        self.close(start, tag);
    }

    #[inline]
    pub fn rule(&mut self, head: Lit, body: &[Lit]) {
        self.record(Tag::Normal, &[&[head], body]);
    }

    pub fn constraint(&mut self, body: &[Lit]) {
        self.record(Tag::Constraint, &[body]);
    }

    pub fn choice(&mut self, head: Lit, body: &[Lit]) {
        self.record(Tag::Choice, &[&[head], body]);
    }

    pub fn disjunction(&mut self, heads: &[Lit], body: &[Lit]) {
        self.record(Tag::Disjunction, &[&[heads.len() as i32], heads, body]);
    }

    pub fn weight_rule(&mut self, head: Lit, bound: i32, body: &[[i32; 2]]) {
        self.record(Tag::Weight, &[&[head, bound], body.as_flattened()]);
    }

    /// A new atom that holds exactly if the body does.
    pub fn define(&mut self, body: &[Lit]) -> Lit {
        let atom = self.new_atom();
        self.rule(atom, body);
        atom
    }

    /// A record that holds a row of a table: `Tag::ShowAtom` or `Tag::Name`.
    #[inline]
    pub fn atom(&mut self, tag: Tag, literal: Lit, signature: Signature, arguments: &[Symbol]) {
        let start = self.open();
        self.words.extend([literal, signature.name.index() as i32, signature.negative.into()]);
        self.words.extend(arguments.iter().map(|argument| argument.bits() as i32));
        self.close(start, tag);
    }

    pub fn records(&self) -> Records<'_> {
        self.records_from(0)
    }

    pub(super) fn records_from(&self, start: usize) -> Records<'_> {
        Records(&self.words[start..])
    }

    /// Moves the local atoms to the numbers from `first` on, and returns the function that does so.
    pub(super) fn renumber(&mut self, first: Lit) -> impl Fn(Lit) -> Lit + use<> {
        let renumbered = move |literal: Lit| match literal.abs() - FIRST_LOCAL_ATOM {
            ..0 => literal,
            local => literal.signum() * (first + local),
        };
        let mut rest = if self.local_atoms() > 0 { &mut self.words[..] } else { &mut [] };
        while let Some((&mut header, tail)) = rest.split_first_mut() {
            let (tag, len) = split_header(header);
            let payload;
            (payload, rest) = tail.split_at_mut(len);
            let stride = if tag == Tag::Weight { 2 } else { 1 };
            payload.iter_mut().step_by(stride).for_each(|literal| *literal = renumbered(*literal));
        }
        renumbered
    }

    pub(super) fn local_atoms(&self) -> Lit {
        self.next_atom - FIRST_LOCAL_ATOM
    }
}

#[inline]
fn split_header(header: i32) -> (Tag, usize) {
    (TAGS[header as usize & ((1 << TAG_BITS) - 1)], (header as u32 >> TAG_BITS) as usize)
}

#[derive(Clone)]
pub(crate) struct Records<'a>(&'a [i32]);

impl<'a> Iterator for Records<'a> {
    type Item = (Tag, &'a [i32]);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (&header, tail) = self.0.split_first()?;
        let (tag, len) = split_header(header);
        let payload;
        (payload, self.0) = tail.split_at(len);
        Some((tag, payload))
    }
}

/// Reads what [`Batch::atom`] wrote, with the arguments going to `arguments`.
#[inline]
pub(super) fn read_atom(payload: &[i32], arguments: &mut Vec<Symbol>) -> Signature {
    arguments.clear();
    arguments.extend(payload[3..].iter().map(|&word| Symbol::from_bits(word as u32)));
    Signature::new(Name::from_index(payload[1] as u32), arguments.len(), payload[2] == 1)
}
