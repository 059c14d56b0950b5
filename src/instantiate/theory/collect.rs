//! Lets the workers find the elements of theory atoms, and so build their terms.

use crate::diagnostic::Report;
use crate::instantiate::atoms::Atoms;
use crate::instantiate::elements::Elements;
use crate::ir::Clause;
use crate::join::{Context, SLICE_WORK, SLICES_PER_WAVE};
use crate::store::{Lit, Table};
use crate::symbol::Symbol;

/// Rows may differ much in their work, so jobs grow by at most this factor from wave to wave.
const MAX_GROWTH: usize = 32;

/// Finds the elements for these values of the globals. Returns its work and what it has to report.
pub(super) type Collect<'a> =
    dyn Fn(Context<'_>, &[Symbol], &mut Workspace) -> (u64, Vec<Report>) + Sync + 'a;

#[derive(Default)]
pub(in crate::instantiate) struct Workspace {
    pub elements: Elements,
    pub double_negations: DoubleNegations,
    pub registers: Vec<Symbol>,
}

/// The atoms under `not not` in conditions. Equal conditions must get equal literals to be one element,
/// and only the calling thread can give those. Until then each has a placeholder below all literals.
#[derive(Default)]
pub(in crate::instantiate) struct DoubleNegations(Vec<Lit>);

impl DoubleNegations {
    pub fn placeholder(&mut self, atom: Lit) -> Lit {
        self.0.push(atom);
        Lit::MIN + (self.0.len() - 1) as Lit
    }

    fn atom_behind(&self, literal: Lit) -> Option<Lit> {
        self.0.get(literal.abs_diff(Lit::MIN) as usize).copied()
    }
}

/// The elements of some atoms, side by side.
#[derive(Default)]
pub(super) struct Contents {
    /// For each atom, where its elements end in `ends`.
    atom_ends: Vec<usize>,
    /// Where the first element starts in `terms` and `literals`, and where each ends.
    ends: Vec<[usize; 2]>,
    terms: Vec<Symbol>,
    literals: Vec<Lit>,
    double_negations: DoubleNegations,
    pub work: u64,
    pub reports: Vec<Report>,
}

pub(in crate::instantiate) struct Element<'a> {
    pub tuple: &'a [Symbol],
    pub condition: &'a [Lit],
}

impl Contents {
    /// The first `globals` columns of each row hold the values of the globals.
    pub fn collect(
        rows: &[u32],
        table: &Table,
        globals: usize,
        context: Context<'_>,
        collect: &Collect<'_>,
    ) -> Contents {
        let (mut atoms, mut workspace) =
            (Contents { ends: vec![[0, 0]], ..Contents::default() }, Workspace::default());
        for &row in rows {
            let (work, reports) = collect(context, &table.row(row)[..globals], &mut workspace);
            atoms.work += work + 1;
            atoms.reports.extend(reports);
            atoms.add(&workspace.elements);
        }
        Contents { double_negations: workspace.double_negations, ..atoms }
    }

    fn add(&mut self, elements: &Elements) {
        for entry in 0..elements.len() {
            let always = elements.is_certain(entry, Clause::Condition).then_some(&[][..]);
            for condition in elements.conditions(entry, Clause::Condition).chain(always) {
                self.terms.extend_from_slice(elements.tuple(entry));
                self.literals.extend_from_slice(condition);
                self.ends.push([self.terms.len(), self.literals.len()]);
            }
        }
        self.atom_ends.push(self.ends.len() - 1);
    }

    pub fn replace_placeholders(&mut self, atoms: &mut Atoms<'_>) {
        for literal in &mut self.literals {
            if let Some(atom) = self.double_negations.atom_behind(*literal) {
                *literal = atoms.double_negation(atom);
            }
        }
    }

    /// The elements of each atom.
    pub fn iter(&self) -> impl Iterator<Item = impl Iterator<Item = Element<'_>>> {
        let starts = [0].into_iter().chain(self.atom_ends.iter().copied());
        starts.zip(&self.atom_ends).map(|(start, &end)| (start..end).map(|number| self.element(number)))
    }

    fn element(&self, number: usize) -> Element<'_> {
        let (start, end) = (self.ends[number], self.ends[number + 1]);
        Element { tuple: &self.terms[start[0]..end[0]], condition: &self.literals[start[1]..end[1]] }
    }
}

/// Cuts rows into jobs by the work that earlier rows took, so the cuts do not depend on the threads.
pub(super) struct Waves<'a> {
    rest: &'a [u32],
    rows_per_job: usize,
}

impl<'a> Waves<'a> {
    pub fn new(rows: &'a [u32]) -> Waves<'a> {
        Waves { rest: rows, rows_per_job: 0 }
    }

    pub fn next(&mut self) -> Option<Vec<&'a [u32]>> {
        // The first wave is one row, which sets the pace.
        let count = (self.rows_per_job * SLICES_PER_WAVE).max(1).min(self.rest.len());
        let wave = self.rest.split_off(..count).filter(|wave| !wave.is_empty())?;
        Some(wave.chunks(self.rows_per_job.max(1)).collect())
    }

    pub fn learn(&mut self, jobs: &[&[u32]], results: &[Contents]) {
        let rows: usize = jobs.iter().map(|rows| rows.len()).sum();
        let work: u64 = results.iter().map(|atoms| atoms.work).sum();
        let aim = (SLICE_WORK / 2 * rows as u64 / work) as usize;
        self.rows_per_job = aim.min(MAX_GROWTH * self.rows_per_job.max(1)).max(1);
    }
}
