//! The plan language: a flat list of steps over a file of registers.
//!
//! Each [`Loop`] repeats all steps after it. Loops are numbered by a bit each, and every step knows
//! the loops that its inputs come from. When the rest of the plan fails or succeeds for reasons
//! that do not include a loop, that loop's other candidates are skipped. This one mechanism gives
//! backjumping out of dead ends and stops tests for existence at their first match.

use smallvec::SmallVec;

use crate::diagnostic::Span;
use crate::ir::{PredicateId, Sign};
use crate::store::{IndexId, Lit, Store};
use crate::symbol::{BinaryOp, Callee, Relation, Signature, Symbol, Symbols, UnaryOp};

pub(crate) type Register = u32;
pub(super) type Registers = SmallVec<[Register; 4]>;

/// A set of loops. From the 64th on they share one bit, and are never skipped.
pub(super) type Loops = u64;
pub(super) const DEEP_LOOP: Loops = 1 << 63;

/// In a slot: the atom has not been derived, but may still be, and has no number yet.
pub(crate) const UNNUMBERED: Lit = Lit::MIN;

pub(crate) struct Plan {
    pub(super) steps: Vec<Step>,
    /// Holds the constants.
    pub(super) registers: Vec<Symbol>,
    /// The loops that decide what a match yields.
    pub(super) relevant: Loops,
    pub(super) given: Registers,
    /// Predicates that had only facts, and whose literals therefore have no slot.
    pub(super) assumed_facts: Vec<PredicateId>,
    pub(super) indexes: Vec<(PredicateId, IndexId)>,
    /// The positions in the body of the atoms, in the order in which they are read.
    pub atom_order: Vec<usize>,
    /// One for each output of the query.
    pub outputs: Vec<Register>,
    pub slots: Vec<Slot>,
}

/// A register that receives the atom of a body literal, or `FACT` where the literal is true for sure.
pub(crate) struct Slot {
    pub register: Register,
    pub sign: Sign,
    pub predicate: PredicateId,
    pub arguments: Registers,
    /// The position of the literal in the body.
    pub position: usize,
}

impl Slot {
    #[inline]
    pub fn atom(&self, registers: &[Symbol]) -> Lit {
        registers[self.register as usize].bits() as Lit
    }
}

pub(super) struct Step {
    pub action: Action,
    pub depends: Loops,
}

/// With a tag of its own, a step is dispatched by one load.
#[repr(u8)]
pub(super) enum Action {
    Loop(Box<Loop>),
    Match,
    Test(Relation, [Register; 2]),
    /// Value, low, high.
    Within([Register; 3], Span),
    Probe(Probe),
    UnlessFact(PredicateId, Registers),
    Copy {
        target: Register,
        source: Register,
    },
    /// Makes a symbol of a loose number.
    Intern(Register),
    Unary {
        op: UnaryOp,
        target: Target,
        operand: Register,
        span: Span,
    },
    Binary {
        op: BinaryOp,
        target: Target,
        operands: [Register; 2],
        span: Span,
    },
    /// Undoes an operation. Having no solution is no fault of the user's, so it has no span.
    Solve {
        op: Inverse,
        target: Target,
        operands: [Register; 2],
    },
    Build {
        signature: Signature,
        target: Register,
        parts: Registers,
        only_probes: bool,
    },
    Unpack {
        signature: Signature,
        whole: Register,
        pattern: Pattern,
    },
}

/// Where a computed number goes.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub register: Register,
    pub form: Form,
}

impl From<Register> for Target {
    fn from(register: Register) -> Target {
        Target { register, form: Form::Loose }
    }
}

/// What becomes of a computed integer that is not small.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Form {
    /// It gets no symbol, and only arithmetic and comparisons read it.
    Loose,
    /// It stays loose unless it has a symbol already. If not, it is in no table either.
    Found,
    Interned,
}

#[derive(Clone, Copy)]
pub(super) enum Inverse {
    Add,
    Subtract,
    DivideExactly,
    Negate,
}

/// Pairs of a column and a register: first those that are bound, then those that are compared.
#[derive(Default)]
pub(super) struct Pattern {
    pub binds: Vec<(u32, Register)>,
    pub checks: Vec<(u32, Register)>,
}

/// Looks up an atom whose arguments are all known.
pub(super) struct Probe {
    pub predicate: PredicateId,
    pub position: usize,
    pub arguments: Registers,
    pub sign: Sign,
    pub open: bool,
    pub slot: Option<Register>,
}

pub(super) struct Loop {
    pub source: Source,
    pub bit: Loops,
    /// All loops that this step, a later one or a match may blame.
    pub blamable: Loops,
    /// False if it and all later loops only look for one witness, which is no work to share out.
    pub can_suspend: bool,
    pub sieve: Option<Sieve>,
}

/// Each operation but a test fills the next lane. Operands are the numbers of earlier lanes.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    /// A register that the loop does not change.
    Repeat(Register),
    Column(u32),
    /// The value of an interval.
    Number,
    Unary(UnaryOp, usize),
    Binary(BinaryOp, [usize; 2]),
    Test(Relation, [usize; 2], Loops),
}

/// The arithmetic and the comparisons after a loop, to be run for a block of candidates at a time.
pub(super) struct Sieve(pub Vec<Operation>);

pub(super) enum Source {
    Table(Scan),
    /// Intersects atoms that bind the same registers: reads the one that has the fewest rows for the
    /// current keys. Later steps probe them all.
    Shortest(Vec<Scan>),
    Range {
        target: Target,
        limits: [Register; 2],
        span: Span,
    },
    /// The numbers that have this absolute value.
    Signs {
        target: Target,
        magnitude: Register,
    },
    Call {
        callee: Callee,
        target: Register,
        arguments: Registers,
        span: Span,
    },
}

impl Source {
    pub fn scans(&self) -> &[Scan] {
        match self {
            Source::Table(scan) => std::slice::from_ref(scan),
            Source::Shortest(scans) => scans,
            Source::Range { .. } | Source::Signs { .. } | Source::Call { .. } => &[],
        }
    }
}

pub(super) struct Scan {
    pub predicate: PredicateId,
    pub position: usize,
    /// Whether rows that it matches may still arrive.
    pub open: bool,
    pub index: Option<(IndexId, Registers)>,
    /// The index is sorted by this column, which must be within these limits.
    pub sorted: Option<(u32, Vec<Limit>)>,
    pub pattern: Pattern,
    pub slot: Option<Register>,
}

impl Scan {
    /// The registers that select its rows.
    pub fn inputs(&self) -> impl Iterator<Item = Register> {
        let limits = self.sorted.iter().flat_map(|(_, limits)| limits);
        let addends = limits.flat_map(|limit| limit.plus.iter().chain(&limit.minus));
        self.index.iter().flat_map(|(_, keys)| keys).chain(addends).copied()
    }
}

/// Compares a value with the sum of some registers, less that of others.
#[derive(Clone)]
pub(super) struct Limit {
    pub relation: Relation,
    pub plus: Registers,
    pub minus: Registers,
}

impl Limit {
    pub fn is_upper(&self) -> bool {
        matches!(self.relation, Relation::Less | Relation::LessOrEqual)
    }
}

impl Plan {
    /// Whether the plan is still right for the tables. If not, it must be made anew.
    #[inline]
    pub fn is_valid(&self, store: &Store) -> bool {
        self.assumed_facts.iter().all(|&predicate| store[predicate].has_only_facts())
    }

    /// Brings the plan's indexes up to date. Call it before running on tables that have grown.
    #[inline]
    pub fn refresh(&self, store: &mut Store, symbols: &Symbols) {
        self.indexes.iter().for_each(|&(predicate, index)| store[predicate].refresh_index(index, symbols));
    }

    /// Two words for each register up to `last`, counted from the end of the file.
    pub(super) fn make_room_for_loose_numbers(&mut self, last: Register) {
        self.registers.resize(self.registers.len() + 2 * (last as usize + 1), Symbol::ZERO);
    }

    /// Fills a register file for a run with these values of the given variables.
    #[inline]
    pub(super) fn load(&self, given: &[Symbol], registers: &mut Vec<Symbol>) {
        registers.clone_from(&self.registers);
        self.given.iter().zip(given).for_each(|(&register, &value)| registers[register as usize] = value);
    }
}
