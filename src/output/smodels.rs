//! The numeric format of lparse and smodels, with clasp's extensions for externals, heuristics and edges.

use std::collections::BTreeMap;
use std::io::{self, Write};

use hashbrown::HashMap;

use super::lines::{Joined, Lines, Part, to_bytes};
use super::{Backend, ExternalValue, HeuristicModifier, Statement, WeightedLiteral};

/// The head of every constraint. Our atoms move up by one to make room for it.
const FALSE_ATOM: i32 = 1;

pub(super) struct Smodels<'a> {
    lines: Lines<'a>,
    last_atom: i32,
    /// The rest waits for the end, when the free atom numbers are known.
    costs: BTreeMap<i32, Vec<WeightedLiteral>>,
    shown_atoms: Vec<(i32, Vec<u8>)>,
    /// Names that each need an atom of their own, and their conditions.
    shown_terms: Vec<(Vec<u8>, Vec<i32>)>,
    /// The atom, the arguments after its name, and the condition.
    heuristics: Vec<(i32, Vec<u8>, Vec<i32>)>,
}

fn numbers(numbers: impl IntoIterator<Item = i32>) -> impl Part {
    Joined(numbers.into_iter().map(|number| (" ", number)), "")
}

fn atoms(literals: impl IntoIterator<Item = i32>) -> impl Part {
    numbers(literals.into_iter().map(|literal| literal.abs() + FALSE_ATOM))
}

fn negatives_first<T: Copy>(items: &[T], literal: fn(T) -> i32) -> impl Iterator<Item = T> + Clone {
    let items = items.iter().copied();
    items.clone().filter(move |&item| literal(item) < 0).chain(items.filter(move |&item| literal(item) > 0))
}

/// The number of literals, and of negative ones.
fn counts(literals: impl ExactSizeIterator<Item = i32>) -> impl Part {
    (" ", literals.len(), " ", literals.filter(|&literal| literal < 0).count())
}

fn body(literals: &[i32]) -> impl Part {
    (counts(literals.iter().copied()), atoms(negatives_first(literals, |literal| literal)))
}

/// The counts, the atoms and the weights, which the kinds of rule arrange differently.
fn weighted_body(pairs: &[WeightedLiteral]) -> (impl Part, impl Part, impl Part) {
    let ordered = negatives_first(pairs, |[literal, _]| literal);
    (
        counts(pairs.iter().map(|&[literal, _]| literal)),
        atoms(ordered.clone().map(|[literal, _]| literal)),
        numbers(ordered.map(|[_, weight]| weight)),
    )
}

fn unsupported(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, format!("the smodels format cannot express {what}; aspif can"))
}

impl<'a> Smodels<'a> {
    pub fn new(out: &'a mut dyn Write) -> Smodels<'a> {
        Smodels {
            lines: Lines::new(out),
            last_atom: 0,
            costs: BTreeMap::new(),
            shown_atoms: Vec::new(),
            shown_terms: Vec::new(),
            heuristics: Vec::new(),
        }
    }

    pub fn lines(&mut self) -> &mut Lines<'a> {
        &mut self.lines
    }

    fn reserve<'b>(&mut self, literals: impl IntoIterator<Item = &'b i32>) {
        self.last_atom = literals.into_iter().fold(self.last_atom, |last, literal| last.max(literal.abs()));
    }

    fn rule(&mut self, is_choice: bool, head: &[i32], literals: &[i32]) -> io::Result<()> {
        self.reserve(head.iter().chain(literals));
        let (heads, body) = (atoms(head.iter().copied()), body(literals));
        match (is_choice, head.len()) {
            (true, count) => self.lines.write(("3 ", count, heads, body)),
            (false, 0) => self.lines.write(("1 ", FALSE_ATOM, body)),
            (false, 1) => self.lines.write(("1", heads, body)),
            (false, count) => self.lines.write(("8 ", count, heads, body)),
        }
    }

    fn weight_rule(&mut self, head: i32, bound: i32, pairs: &[WeightedLiteral]) -> io::Result<()> {
        self.reserve(pairs.iter().map(|[literal, _]| literal).chain([&head]));
        let (head, bound, (counts, atoms, weights)) = (atoms([head]), bound.max(0), weighted_body(pairs));
        if pairs.iter().all(|&[_, weight]| weight == 1) {
            self.lines.write(("2", head, counts, " ", bound, atoms))
        } else {
            self.lines.write(("5", head, " ", bound, counts, atoms, weights))
        }
    }

    /// The format has no negative weights. Negating the literal instead shifts all costs alike.
    fn minimize(&mut self, priority: i32, pairs: &[WeightedLiteral]) {
        self.reserve(pairs.iter().map(|[literal, _]| literal));
        let positive = pairs.iter().map(|&pair| if pair[1] < 0 { pair.map(|number| -number) } else { pair });
        self.costs.entry(priority).or_default().extend(positive);
    }

    fn external(&mut self, atom: i32, value: ExternalValue) -> io::Result<()> {
        self.reserve([&atom]);
        let (kind, value) = match value {
            ExternalValue::False => ("91", " 0"),
            ExternalValue::True => ("91", " 1"),
            ExternalValue::Free => ("91", " 2"),
            ExternalValue::Release => ("92", ""),
        };
        self.lines.write((kind, atoms([atom]), value))
    }

    fn show(&mut self, name: impl Part, condition: &[i32]) {
        self.reserve(condition);
        self.shown_terms.push((to_bytes(name), condition.to_vec()));
    }

    /// A heuristic refers to its atom by name, so a hidden atom gets one.
    fn show_heuristics(&mut self) {
        if self.heuristics.is_empty() {
            return;
        }
        let mut positions: HashMap<i32, usize> =
            self.shown_atoms.iter().enumerate().map(|(position, (atom, _))| (*atom, position)).collect();
        for (atom, advice, condition) in std::mem::take(&mut self.heuristics) {
            let position = *positions.entry(atom).or_insert_with(|| {
                self.shown_atoms.push((atom, to_bytes(("_atom(", atom + FALSE_ATOM, ")"))));
                self.shown_atoms.len() - 1
            });
            let name = to_bytes(("_heuristic(", &self.shown_atoms[position].1[..], &advice[..], ")"));
            self.shown_terms.push((name, condition));
        }
    }
}

impl Backend for Smodels<'_> {
    fn statement(&mut self, statement: Statement<'_>) -> io::Result<()> {
        match statement {
            Statement::Rule { head, body } => self.rule(false, head, body)?,
            Statement::Choice { head, body } => self.rule(true, head, body)?,
            Statement::WeightRule { head, bound, body } => self.weight_rule(head, bound, body)?,
            Statement::Minimize { priority, literals } => self.minimize(priority, literals),
            Statement::External { atom, value } => self.external(atom, value)?,
            Statement::ShowAtom { term, condition: &[atom] } => {
                self.reserve([&atom]);
                self.shown_atoms.push((atom, to_bytes(term)));
            }
            Statement::ShowAtom { term, condition } | Statement::ShowTerm { term, condition } => {
                self.show(term, condition)
            }
            Statement::Edge { from, to, condition } => self.show(("_edge(", from, ",", to, ")"), condition),
            Statement::Heuristic { atom, modifier, bias, priority, condition } => {
                self.reserve(condition.iter().chain([&atom]));
                let advice = (",", HeuristicModifier::ALL[modifier as usize].1, ",", bias, ",", priority);
                self.heuristics.push((atom, to_bytes(advice), condition.to_vec()));
            }
            Statement::Project { .. } => return Err(unsupported("`#project`")),
            Statement::TheoryNumber { .. }
            | Statement::TheorySymbol { .. }
            | Statement::TheoryCompound { .. }
            | Statement::TheoryElement { .. }
            | Statement::TheoryAtom { .. } => return Err(unsupported("theory atoms")),
            Statement::TheoryDefinition { .. } | Statement::Name { .. } | Statement::Fact { .. } => {}
        }
        Ok(())
    }

    fn end_step(&mut self) -> io::Result<()> {
        Err(unsupported("a program of several steps"))
    }

    fn finish(&mut self) -> io::Result<()> {
        self.show_heuristics();
        for (name, condition) in std::mem::take(&mut self.shown_terms) {
            let atom = self.last_atom + 1;
            self.rule(false, &[atom], &condition)?;
            self.shown_atoms.push((atom, name));
        }
        // A later statement has the higher priority.
        self.costs.values().try_for_each(|pairs| self.lines.write(("6 0", weighted_body(pairs))))?;
        self.lines.write("0")?;
        for (atom, name) in &self.shown_atoms {
            self.lines.write((atom + FALSE_ATOM, " ", &name[..]))?;
        }
        // No atom must be true, one must be false, and one model is asked for.
        self.lines.write(("0\nB+\n0\nB-\n", FALSE_ATOM, "\n0\n1"))?;
        self.lines.finish()
    }
}
