//! The ground program as rules that can be read, and grounded again.

mod atoms;
mod theory;

use std::io::{self, Write};

use hashbrown::HashSet;

use self::atoms::Atoms;
use self::theory::Theory;
use super::lines::{Joined, Lines, Part};
use super::{Backend, ExternalValue, HeuristicModifier, Statement, WeightedLiteral};
use crate::symbol::Symbols;

/// No atom of the ground program has this number, so the text may use it as a helper of its own.
const SPARE_ATOM: i32 = 0;

pub(super) struct Text<'a> {
    lines: Lines<'a>,
    written: Written,
}

/// What later statements must know of the earlier ones.
#[derive(Default)]
struct Written {
    atoms: Atoms,
    theory: Theory,
    /// Numbers the tuples of weak constraints, since equal ones would count once.
    costs: usize,
    /// Set by any `#project`, to whether one has named an atom.
    projects_atoms: Option<bool>,
    /// Text can declare an external, but not assign it another value later.
    externals: HashSet<i32>,
}

impl<'a> Text<'a> {
    pub fn new(out: &'a mut dyn Write) -> Text<'a> {
        Text { lines: Lines::new(out), written: Written::default() }
    }

    #[cfg(feature = "solve")]
    pub fn make_compact(&mut self) {
        self.written.atoms.is_compact = true;
    }

    pub fn avoid_names(&mut self, symbols: &Symbols) {
        self.written.atoms.avoid_names(symbols);
    }

    pub fn lines(&mut self) -> &mut Lines<'a> {
        &mut self.lines
    }

    fn rule(&mut self, head: &[i32], body: &[i32]) -> io::Result<()> {
        let atoms = self.written.atoms.derive(head);
        if head.is_empty() {
            return self.lines.write((":-", atoms.conjunction(" ", body), "."));
        }
        self.lines.write((atoms.alternatives(head), atoms.conjunction(" :- ", body), "."))
    }

    fn choice(&mut self, head: &[i32], body: &[i32]) -> io::Result<()> {
        let atoms = self.written.atoms.derive(head);
        self.lines.write(("{", atoms.alternatives(head), "}", atoms.conjunction(" :- ", body), "."))
    }

    fn weight_rule(&mut self, head: i32, bound: i32, body: &[WeightedLiteral]) -> io::Result<()> {
        let atoms = self.written.atoms.derive(&[head]);
        // The index keeps equal weights apart.
        let element = |(&[literal, weight], index): (&WeightedLiteral, usize)| {
            (weight, ",", index, atoms.sign(": "), atoms.literal(literal))
        };
        let elements = Joined(body.iter().zip(0..).map(element), atoms.sign("; "));
        let sum = (bound, atoms.sign(" <= "), "#sum{");
        self.lines.write((atoms.literal(head), atoms.sign(" :- "), sum, elements, "}."))
    }

    fn minimize(&mut self, priority: i32, literals: &[WeightedLiteral]) -> io::Result<()> {
        literals.iter().try_for_each(|&[literal, weight]| {
            self.written.costs += 1;
            let tuple = (weight, "@", priority, ",", self.written.costs);
            let atoms = &self.written.atoms;
            self.lines.write((atoms.sign(":~ "), atoms.literal(literal), ".", atoms.sign(" ["), tuple, "]"))
        })
    }

    fn project(&mut self, atoms: &[i32]) -> io::Result<()> {
        *self.written.projects_atoms.get_or_insert(false) |= !atoms.is_empty();
        atoms
            .iter()
            .try_for_each(|&atom| self.lines.write(("#project ", self.written.atoms.literal(atom), ".")))
    }

    /// A `#project` of nothing would vanish, so it gets an atom that is always false.
    fn project_nothing(&mut self) -> io::Result<()> {
        self.choice(&[SPARE_ATOM], &[])?;
        self.rule(&[], &[SPARE_ATOM])?;
        self.project(&[SPARE_ATOM])
    }

    fn theory_atom(&mut self, atom: i32, text: &[u8]) -> io::Result<()> {
        if atom == 0 {
            return self.lines.write((text, "."));
        }
        self.written.atoms.name_theory_atom(atom, text);
        Ok(())
    }
}

/// Writes a program whose end is not known: the text is whole after each piece.
#[cfg(feature = "solve")]
#[derive(Default)]
pub(crate) struct TextInPieces(Written);

#[cfg(feature = "solve")]
impl TextInPieces {
    pub fn render(&mut self, piece: &crate::packed::GroundProgram, symbols: &Symbols) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut text = Text { lines: Lines::new(&mut bytes), written: std::mem::take(&mut self.0) };
        text.make_compact();
        text.avoid_names(symbols);
        super::decode::send(piece, symbols, &mut text).and_then(|()| text.finish()).expect("it is in memory");
        self.0 = text.written;
        bytes
    }
}

fn directive(atoms: &Atoms, keyword: &str, subject: impl Part, condition: &[i32]) -> impl Part {
    (keyword, subject, atoms.conjunction(" : ", condition), ".")
}

impl Backend for Text<'_> {
    fn statement(&mut self, statement: Statement<'_>) -> io::Result<()> {
        let Text { lines, written: Written { atoms, theory, .. } } = self;
        match statement {
            Statement::Rule { head, body } => self.rule(head, body)?,
            Statement::Choice { head, body } => self.choice(head, body)?,
            Statement::WeightRule { head, bound, body } => self.weight_rule(head, bound, body)?,
            Statement::Minimize { priority, literals } => self.minimize(priority, literals)?,
            Statement::Project { atoms } => self.project(atoms)?,
            Statement::Name { atom, term } => atoms.name(atom, term),
            Statement::Fact { term } => {
                atoms.derive_fact(term);
                lines.write((term, "."))?;
            }
            Statement::ShowAtom { term, .. } => atoms.show(term),
            Statement::ShowTerm { term, condition } => {
                lines.write(directive(atoms, "#show ", term, condition))?
            }
            Statement::External { atom, .. } if !self.written.externals.insert(atom) => {}
            Statement::External { atom, value } => {
                let word = ExternalValue::ALL[value as usize].1;
                let value = (value != ExternalValue::False).then_some((atoms.sign(" ["), word, "]"));
                lines.write(("#external ", atoms.derive(&[atom]).literal(atom), ".", value))?;
            }
            Statement::Heuristic { atom, modifier, bias, priority, condition } => {
                let word = HeuristicModifier::ALL[modifier as usize].1;
                let advice = (atoms.sign(" ["), bias, "@", priority, ",", word, "]");
                lines.write((directive(atoms, "#heuristic ", atoms.literal(atom), condition), advice))?;
            }
            Statement::Edge { from, to, condition } => {
                lines.write(directive(atoms, "#edge ", ("(", from, ",", to, ")"), condition))?
            }
            Statement::TheoryDefinition { text } => lines.write(text)?,
            Statement::TheoryNumber { id, value } => theory.add_leaf(id, value),
            Statement::TheorySymbol { id, text } => theory.add_leaf(id, text),
            Statement::TheoryCompound { id, functor, arguments } => {
                theory.add_compound(id, functor, arguments)
            }
            Statement::TheoryElement { id, terms, condition } => {
                theory.add_element(id, terms, condition, atoms)
            }
            Statement::TheoryAtom { atom, name, elements, guard } => {
                let text = theory.atom(name, elements, guard);
                self.theory_atom(atom, &text)?;
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        if self.written.projects_atoms == Some(false) {
            self.project_nothing()?;
        }
        self.written.atoms.write_shows(&mut self.lines)?;
        self.lines.finish()
    }

    fn wants_names(&self) -> bool {
        true
    }
}
