//! What one call of the engine has written, in our atom numbers.
//!
//! It is held until the call ends. clingo takes an atom's name only with the atom's creation, and
//! until then it is not known which atoms are possible, or shown. A failed call so leaves the solver
//! as it was.

use std::io;

use asp_ground::{Backend, ExternalValue, HeuristicModifier, Statement, Term, WeightedLiteral};

use crate::clingo::Symbol;
use crate::symbols::Converter;
use crate::theory::TheoryStatement;

/// Rules are kept in chunks of about this many numbers, which are freed as the solver takes them.
const CHUNK_LENGTH: usize = 1 << 18;

#[derive(Default)]
pub struct Recording {
    pub rules: Rules,
    pub directives: Vec<Directive>,
    pub externals: Vec<(i32, ExternalValue)>,
    pub theory: Vec<TheoryStatement>,
    /// With their numbers, which facts lack. Only kept if nothing else will be named.
    pub shown_atoms: Vec<(Symbol, Option<i32>)>,
    pub shown_terms: Vec<(Symbol, Vec<i32>)>,
    keeps_shown_atoms: bool,
    converter: Converter,
}

pub enum Directive {
    Minimize { priority: i32, literals: Vec<WeightedLiteral> },
    Project { atoms: Vec<i32> },
    Heuristic { atom: i32, modifier: HeuristicModifier, bias: i32, priority: i32, condition: Vec<i32> },
    Edge { from: i32, to: i32, condition: Vec<i32> },
}

/// A rule in its chunk, where its literals can be translated in place.
pub enum Rule<'a> {
    Plain { head: &'a mut [i32], body: &'a mut [i32] },
    Choice { head: &'a mut [i32], body: &'a mut [i32] },
    Weight { head: i32, bound: i32, body: &'a mut [WeightedLiteral] },
}

/// Each rule is its head's length and its kind in one number, its body's length, and then both.
#[derive(Default)]
pub struct Rules {
    pub chunks: Vec<Chunk>,
}

#[derive(Default)]
pub struct Chunk(Vec<i32>);

const PLAIN: i32 = 0;
const CHOICE: i32 = 1;
const WEIGHT: i32 = 2;
const KIND_BITS: u32 = 2;

impl Rules {
    #[inline]
    fn push(&mut self, kind: i32, head: &[i32], body: &[i32]) {
        if self.chunks.last().is_none_or(|chunk| chunk.0.len() + 2 + head.len() + body.len() > CHUNK_LENGTH) {
            let capacity = if self.chunks.is_empty() { 0 } else { CHUNK_LENGTH };
            self.chunks.push(Chunk(Vec::with_capacity(capacity)));
        }
        let Chunk(numbers) = self.chunks.last_mut().expect("there is one");
        numbers.extend([(head.len() as i32) << KIND_BITS | kind, body.len() as i32]);
        numbers.extend_from_slice(head);
        numbers.extend_from_slice(body);
    }
}

impl Chunk {
    pub fn rules(&mut self) -> impl Iterator<Item = Rule<'_>> {
        let mut rest = &mut self.0[..];
        std::iter::from_fn(move || {
            let &mut [first, body_length] = rest.split_off_mut(..2)? else { return None };
            let head = rest.split_off_mut(..(first >> KIND_BITS) as usize)?;
            let body = rest.split_off_mut(..body_length as usize)?;
            Some(match first & ((1 << KIND_BITS) - 1) {
                PLAIN => Rule::Plain { head, body },
                CHOICE => Rule::Choice { head, body },
                _ => Rule::Weight { head: head[0], bound: head[1], body: body.as_chunks_mut().0 },
            })
        })
    }
}

impl Recording {
    pub fn with_shown_atoms() -> Recording {
        Recording { keeps_shown_atoms: true, ..Recording::default() }
    }

    fn symbol(&mut self, term: Term<'_>) -> io::Result<Symbol> {
        self.converter.symbol(term).map_err(|error| io::Error::other(error.0))
    }
}

impl Backend for Recording {
    fn statement(&mut self, statement: Statement<'_>) -> io::Result<()> {
        match statement {
            Statement::Rule { head, body, .. } => self.rules.push(PLAIN, head, body),
            Statement::Choice { head, body, .. } => self.rules.push(CHOICE, head, body),
            Statement::WeightRule { head, bound, body, .. } => {
                self.rules.push(WEIGHT, &[head, bound], body.as_flattened());
            }
            Statement::ShowAtom { term, condition, .. } if self.keeps_shown_atoms => {
                let symbol = self.symbol(term)?;
                self.shown_atoms.push((symbol, condition.first().copied()));
            }
            Statement::ShowAtom { .. } | Statement::TheoryDefinition { .. } => {}
            Statement::ShowTerm { term, condition, .. } => {
                let symbol = self.symbol(term)?;
                self.shown_terms.push((symbol, condition.into()));
            }
            Statement::External { atom, value, .. } => self.externals.push((atom, value)),
            Statement::Minimize { priority, literals, .. } => {
                self.directives.push(Directive::Minimize { priority, literals: literals.into() });
            }
            Statement::Project { atoms, .. } => {
                self.directives.push(Directive::Project { atoms: atoms.into() })
            }
            Statement::Heuristic { atom, modifier, bias, priority, condition, .. } => {
                let condition = condition.into();
                self.directives.push(Directive::Heuristic { atom, modifier, bias, priority, condition });
            }
            Statement::Edge { from, to, condition, .. } => {
                self.directives.push(Directive::Edge { from, to, condition: condition.into() });
            }
            other => {
                let unknown = || io::Error::other(format!("clingo cannot be given {other:?}"));
                self.theory.push(TheoryStatement::of(other).ok_or_else(unknown)?);
            }
        }
        Ok(())
    }
}
