//! What the tables tell about the variables that a rule computes with: which are integers, and how large.

use std::collections::BTreeMap;

use crate::ir::{AtomLiteral, Linear, Literal, Rule, Term, Var, VarSet, variables_of};
use crate::rewrite::Workbench;
use crate::store::Path;
use crate::symbol::{BinaryOp, Relation, Symbols, UnaryOp};

pub(in crate::rewrite) struct Numbers<'a> {
    pub symbols: &'a Symbols,
    /// These are integers in every match of the body.
    integers: VarSet,
    /// No integer that the variable stands for has a larger absolute value. A table that may still grow
    /// sets no such bound.
    magnitudes: BTreeMap<Var, u64>,
}

/// A term that is matched against a part of the rows of a table.
type Place<'b> = (&'b Term, &'b AtomLiteral, Path);

impl<'a> Numbers<'a> {
    pub fn of_rule(rule: &Rule, bench: &mut Workbench<'a>) -> Numbers<'a> {
        Numbers::measure(&rule.body, rule.head.terms().filter(|term| term.has_arithmetic()), bench)
    }

    /// Looks at the variables that the body compares or computes with, and at those of the `others`.
    pub fn measure<'t>(
        body: &[Literal],
        others: impl Iterator<Item = &'t Term>,
        bench: &mut Workbench<'a>,
    ) -> Numbers<'a> {
        let mut numbers =
            Numbers { symbols: bench.symbols, integers: VarSet::default(), magnitudes: BTreeMap::new() };
        let computed = body.iter().flat_map(Literal::terms).filter(|term| term.has_arithmetic());
        let mut wanted = VarSet::of_terms(computed).union(&VarSet::of_terms(others));
        if wanted.is_empty() && !body.iter().any(|literal| matches!(literal, Literal::Range(..))) {
            return numbers;
        }
        wanted.extend(variables_of(body.iter().filter(|literal| literal.as_atom().is_none())).iter());
        for (term, literal, path) in places(body) {
            if term.variables().intersects(&wanted) {
                let extent = bench.store[literal.atom.predicate].extent(&path, bench.symbols);
                numbers.learn(term, Some(extent.magnitude), extent.has_only_integers);
            }
        }
        numbers.follow_equations(body);
        numbers
    }

    /// Takes note of what a term is matched against.
    pub fn learn(&mut self, pattern: &Term, magnitude: Option<u64>, is_integer: bool) {
        self.integers.extend(pattern.as_variable().filter(|_| is_integer));
        let Some((sum, magnitude)) = Linear::of(pattern, self.symbols).zip(magnitude) else { return };
        if let [only] = &sum.summands[..]
            && let Some(variable) = only.term.as_variable().filter(|_| only.factor != 0)
        {
            let offset = u64::try_from(sum.constant.unsigned_abs()).unwrap_or(u64::MAX);
            // The largest of all, since a lazy rule computes before all tables have agreed on a value.
            let known = self.magnitudes.entry(variable).or_default();
            *known = magnitude.saturating_add(offset).max(*known);
        }
    }

    fn follow_equations(&mut self, body: &[Literal]) {
        let mut open: Vec<(&Term, &[Term])> = Vec::new();
        for literal in body {
            match (literal, literal.terms()) {
                (Literal::Compare(Relation::Equal, _), sides) => {
                    open.extend([(&sides[0], &sides[1..]), (&sides[1], &sides[..1])]);
                }
                (Literal::Range(..), [value, limits @ ..]) => open.push((value, limits)),
                _ => {}
            }
        }
        loop {
            let before = open.len();
            open.retain(|&(pattern, sources)| {
                let magnitude =
                    sources.iter().try_fold(0, |most, term| Some(self.magnitude(term)?.max(most)));
                self.learn(pattern, magnitude, sources.iter().all(|term| self.is_integer(term)));
                magnitude.is_none()
            });
            if open.len() == before {
                return;
            }
        }
    }

    /// Whether the term is an integer wherever it is defined.
    pub fn is_integer(&self, term: &Term) -> bool {
        match term {
            Term::Value(value) => self.symbols.as_number(*value).is_some(),
            Term::Variable(variable) => self.integers.contains(*variable),
            Term::Function(..) => false,
            // `-a` is a term too.
            Term::Unary(UnaryOp::Minus, operand, _) => self.is_integer(operand),
            Term::Unary(..) | Term::Binary(..) => true,
        }
    }

    /// A bound on the absolute value of the term. `None` if that, or one on the way, might pass 64 bits.
    pub fn magnitude(&self, term: &Term) -> Option<u64> {
        let magnitude = match term {
            Term::Value(value) => self.symbols.as_number(*value).map_or(0, i64::unsigned_abs),
            Term::Variable(variable) => *self.magnitudes.get(variable)?,
            Term::Function(..) => self.cannot_overflow(term).then_some(0)?,
            Term::Unary(op, operand, _) => self.magnitude(operand)? + u64::from(*op == UnaryOp::Complement),
            Term::Binary(op, operands, _) => {
                let (left, right) = (self.magnitude(&operands[0])?, self.magnitude(&operands[1])?);
                match op {
                    BinaryOp::Add | BinaryOp::Subtract => left + right,
                    BinaryOp::WrappingAdd | BinaryOp::WrappingSubtract => left + right,
                    BinaryOp::Multiply => left.checked_mul(right)?,
                    BinaryOp::Divide => left,
                    BinaryOp::Remainder => left.min(right),
                    BinaryOp::Power if left <= 1 => 1,
                    BinaryOp::Power => left.checked_pow(right.try_into().ok()?)?,
                    BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => {
                        (left.max(right) + 1).checked_next_power_of_two()?
                    }
                }
            }
        };
        i64::try_from(magnitude).is_ok().then_some(magnitude)
    }

    pub fn cannot_overflow(&self, term: &Term) -> bool {
        match term {
            Term::Unary(..) | Term::Binary(..) => self.magnitude(term).is_some(),
            _ => term.children().iter().all(|child| self.cannot_overflow(child)),
        }
    }

    pub fn cannot_overflow_in(&self, body: &[Literal]) -> bool {
        body.iter().flat_map(Literal::terms).all(|term| self.cannot_overflow(term))
    }
}

/// The variables and the arithmetic in the atoms that are complete, and in what equations unpack from those.
fn places(body: &[Literal]) -> Vec<Place<'_>> {
    fn add<'b>((term, literal, path): Place<'b>, places: &mut Vec<Place<'b>>) {
        match term {
            Term::Value(_) => {}
            Term::Function(signature, arguments) => {
                for (position, argument) in arguments.iter().enumerate() {
                    add((argument, literal, path.argument(*signature, position)), places);
                }
            }
            _ => places.push((term, literal, path)),
        }
    }
    let mut places = Vec::new();
    for literal in body.iter().filter_map(Literal::as_positive).filter(|literal| !literal.open) {
        for (column, argument) in literal.atom.arguments.iter().enumerate() {
            add((argument, literal, Path::column(column)), &mut places);
        }
    }
    for literal in body {
        if let Literal::Compare(Relation::Equal, sides) = literal
            && let [Term::Variable(whole), parts @ Term::Function(..)]
            | [parts @ Term::Function(..), Term::Variable(whole)] = sides
            && let Some((_, literal, path)) =
                places.iter().find(|place| place.0.as_variable() == Some(*whole))
        {
            add((parts, literal, path.clone()), &mut places);
        }
    }
    places
}
