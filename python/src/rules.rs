//! Ground rules in our atom numbers, packed while they wait for the solver.

use asp_ground::WeightedLiteral;

/// Lists are kept in chunks of about this many numbers, which are freed as the solver takes them.
const CHUNK_LENGTH: usize = 1 << 18;

/// Lists of literals, each after its length.
#[derive(Default)]
pub struct Lists {
    chunks: Vec<Chunk>,
}

pub struct Chunk(Vec<i32>);

impl Lists {
    #[inline]
    pub fn push(&mut self, list: &[i32]) {
        if self.chunks.last().is_none_or(|chunk| chunk.0.len() + 1 + list.len() > CHUNK_LENGTH) {
            let capacity = if self.chunks.is_empty() { 0 } else { CHUNK_LENGTH };
            self.chunks.push(Chunk(Vec::with_capacity(capacity)));
        }
        let Chunk(numbers) = self.chunks.last_mut().expect("there is one");
        numbers.push(list.len() as i32);
        numbers.extend_from_slice(list);
    }

    pub fn append(&mut self, mut other: Lists) {
        self.chunks.append(&mut other.chunks);
    }

    pub fn size(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.0.len()).sum()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut [i32]> {
        self.chunks.iter_mut().flat_map(Chunk::lists)
    }

    pub fn into_chunks(self) -> impl Iterator<Item = Chunk> {
        self.chunks.into_iter()
    }
}

impl Chunk {
    pub fn lists(&mut self) -> impl Iterator<Item = &mut [i32]> {
        let mut rest = &mut self.0[..];
        std::iter::from_fn(move || {
            let length = *rest.split_off_first_mut()?;
            rest.split_off_mut(..length as usize)
        })
    }
}

/// A rule that has a head.
#[derive(Clone, Copy)]
pub enum Rule<'a> {
    Normal {
        head: i32,
        body: &'a [i32],
    },
    Choice {
        head: i32,
        body: &'a [i32],
    },
    Weight {
        head: i32,
        bound: i32,
        body: &'a [WeightedLiteral],
    },
    /// Of two atoms or more.
    Disjunction {
        heads: &'a [i32],
        body: &'a [i32],
    },
}

impl<'a> Rule<'a> {
    #[inline]
    pub fn heads(&self) -> &[i32] {
        match self {
            Rule::Normal { head, .. } | Rule::Choice { head, .. } | Rule::Weight { head, .. } => {
                std::slice::from_ref(head)
            }
            Rule::Disjunction { heads, .. } => heads,
        }
    }

    #[inline]
    pub fn literals(self) -> impl Iterator<Item = i32> + use<'a> {
        let (numbers, stride) = match self {
            Rule::Normal { body, .. } | Rule::Choice { body, .. } | Rule::Disjunction { body, .. } => {
                (body, 1)
            }
            Rule::Weight { body, .. } => (body.as_flattened(), 2),
        };
        numbers.iter().step_by(stride).copied()
    }
}

/// Each rule is its kind and its body's length in one number, then its head, and then its body.
#[derive(Default)]
pub struct Rules(Vec<i32>);

/// Where a rule starts.
pub type Place = usize;

const NORMAL: i32 = 0;
const CHOICE: i32 = 1;
const WEIGHT: i32 = 2;
const DISJUNCTION: i32 = 3;
const KIND_BITS: u32 = 2;

impl Rules {
    #[inline]
    pub fn push(&mut self, rule: Rule<'_>) {
        let first = |kind: i32, body: &[i32]| (body.len() as i32) << KIND_BITS | kind;
        let body = match rule {
            Rule::Normal { head, body } => {
                self.0.extend([first(NORMAL, body), head]);
                body
            }
            Rule::Choice { head, body } => {
                self.0.extend([first(CHOICE, body), head]);
                body
            }
            Rule::Weight { head, bound, body } => {
                self.0.extend([first(WEIGHT, body.as_flattened()), head, bound]);
                body.as_flattened()
            }
            Rule::Disjunction { heads, body } => {
                self.0.extend([first(DISJUNCTION, body), heads.len() as i32]);
                self.0.extend_from_slice(heads);
                body
            }
        };
        self.0.extend_from_slice(body);
    }

    pub fn append(&mut self, other: Rules) {
        if self.0.is_empty() { *self = other } else { self.0.extend(other.0) }
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn at(&self, place: Place) -> Rule<'_> {
        self.read(place).0
    }

    pub fn iter(&self) -> impl Iterator<Item = (Place, Rule<'_>)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let (rule, end) = (next < self.0.len()).then(|| self.read(next))?;
            Some((std::mem::replace(&mut next, end), rule))
        })
    }

    /// The rule, and where the next one starts.
    #[inline]
    fn read(&self, place: Place) -> (Rule<'_>, Place) {
        let (first, head) = (self.0[place], self.0[place + 1]);
        let kind = first & ((1 << KIND_BITS) - 1);
        let start = place
            + 2
            + match kind {
                WEIGHT => 1,
                DISJUNCTION => head as usize,
                _ => 0,
            };
        let body = &self.0[start..][..(first as u32 >> KIND_BITS) as usize];
        let rule = match kind {
            NORMAL => Rule::Normal { head, body },
            CHOICE => Rule::Choice { head, body },
            WEIGHT => Rule::Weight { head, bound: self.0[place + 2], body: body.as_chunks().0 },
            _ => Rule::Disjunction { heads: &self.0[place + 2..start], body },
        };
        (rule, start + body.len())
    }
}

/// The rules and constraints of one call of the engine, or of several.
#[derive(Default)]
pub struct Program {
    pub rules: Rules,
    /// The bodies of the constraints, but for those of one literal.
    pub constraints: Lists,
    /// The literals that a constraint forbids by themselves.
    pub forbidden: Vec<i32>,
}

impl Program {
    #[inline]
    pub fn push_disjunction(&mut self, heads: &[i32], body: &[i32]) {
        match (heads, body) {
            ([], &[literal]) => self.forbidden.push(literal),
            ([], _) => self.constraints.push(body),
            (&[head], _) => self.rules.push(Rule::Normal { head, body }),
            _ => self.rules.push(Rule::Disjunction { heads, body }),
        }
    }

    pub fn append(&mut self, other: Program) {
        self.rules.append(other.rules);
        self.constraints.append(other.constraints);
        self.forbidden.extend(other.forbidden);
    }

    /// In numbers, of which a rule takes about two more than it has literals in its body.
    pub fn size(&self) -> usize {
        self.rules.size() + self.constraints.size() + 2 * self.forbidden.len()
    }
}
