//! Passes on a ground program that came as aspif, and puts the atoms that it names into the tables.
//!
//! As in clingo, an output statement gives an atom its name. Rules can then read that atom or
//! derive it, and an earlier `#show` decides whether it is shown.

use hashbrown::{HashMap, HashSet};

use super::atoms::Atoms;
use super::directives::{Vertices, write_externals};
use super::settings::Settings;
use super::supervisor::Supervisor;
use super::theory::{Element, TheoryWriter};
use crate::diagnostic::Span;
use crate::ir::PredicateId;
use crate::output::ExternalValue;
use crate::packed::{Record, Rule};
use crate::store::{FACT, Lit};
use crate::symbol::{Signature, Symbol};
use crate::syntax::aspif::{AspifProgram, Output, TheoryAtom};
use crate::watch::Halt;

/// A checkpoint takes about as long as a few statements.
const STATEMENTS_PER_CHECK: usize = 1024;

/// Our number for each atom of the ground program. Zero while it has none.
struct Numbers(Vec<Lit>);

impl Numbers {
    fn literal(&self, literal: i32) -> Lit {
        literal.signum() * self.0[literal.unsigned_abs() as usize]
    }

    fn literals(&self, literals: &[i32]) -> Vec<Lit> {
        literals.iter().map(|&literal| self.literal(literal)).collect()
    }

    fn weighted(&self, literals: &[[i32; 2]]) -> Vec<[Lit; 2]> {
        literals.iter().map(|&[literal, weight]| [self.literal(literal), weight]).collect()
    }
}

/// An output statement whose term is an atom.
struct Naming<'p> {
    predicate: PredicateId,
    arguments: Vec<Symbol>,
    output: &'p Output,
}

fn as_fact(record: Record<'_>) -> Option<i32> {
    if let Record::Rule(Rule::Normal { head, body: [] }) = record { Some(head) } else { None }
}

pub(super) struct Importer<'e, 'a> {
    pub settings: &'e Settings<'a>,
    pub atoms: &'e mut Atoms<'a>,
    pub supervisor: &'e mut Supervisor<'a>,
    pub theory: &'e mut TheoryWriter,
    pub vertices: &'e mut Vertices,
    /// Externals that are released when the step ends.
    pub expiring: &'e mut Vec<Lit>,
}

pub(super) struct Imported {
    /// The predicates that may have got externals.
    pub externals: Vec<Signature>,
}

impl Importer<'_, '_> {
    pub fn import(&mut self, program: &AspifProgram) -> Result<Imported, Halt> {
        let (namings, terms) = self.sort_outputs(program);
        let named: HashSet<PredicateId> = namings.iter().map(|naming| naming.predicate).collect();
        let hidden = if program.shows_all { self.hidden_outputs(&namings) } else { Vec::new() };
        let mut numbers = Numbers(vec![0; program.atoms + 1]);
        let (aliases, defined) = self.number_named_atoms(namings, &mut numbers);
        for number in numbers.0[1..].iter_mut().filter(|number| **number == 0) {
            *number = self.atoms.stream.batch.new_atom();
        }
        for atom in &program.theory_atoms {
            self.import_theory_atom(atom, &numbers)?;
        }
        let externals = self.import_statements(program, &aliases, &numbers)?;
        self.define_names(defined, program, &numbers)?;
        for Output { term, condition } in terms {
            self.atoms.stream.batch.show_term(*term, &numbers.literals(condition));
        }
        self.show(hidden);
        let with_externals = named.into_iter().filter(|_| !externals.is_empty());
        let imported = Imported {
            externals: with_externals.filter_map(|named| self.atoms.store[named].signature).collect(),
        };
        write_externals(externals, &mut self.atoms.stream)?;
        self.supervisor.checkpoint(self.atoms)?;
        Ok(imported)
    }

    /// Returns the declarations of externals, which are written last.
    fn import_statements(
        &mut self,
        program: &AspifProgram,
        aliases: &HashMap<i32, Naming<'_>>,
        numbers: &Numbers,
    ) -> Result<Vec<(Lit, ExternalValue)>, Halt> {
        let mut externals = Vec::new();
        for (position, statement) in program.statements.records().enumerate() {
            match as_fact(statement).and_then(|atom| aliases.get(&atom)) {
                Some(naming) => self.atoms.add_fact(naming.predicate, &naming.arguments),
                None => self.import_statement(statement, &program.vertices, numbers, &mut externals),
            }
            if position % STATEMENTS_PER_CHECK == 0 {
                self.supervisor.checkpoint(self.atoms)?;
            }
        }
        for literals in &program.assumptions {
            self.assume(&numbers.literals(literals), &mut externals);
        }
        Ok(externals)
    }

    /// Derives each named atom from the condition of its output.
    fn define_names(
        &mut self,
        namings: Vec<Naming<'_>>,
        program: &AspifProgram,
        numbers: &Numbers,
    ) -> Result<(), Halt> {
        let facts: HashSet<i32> = program.statements.records().filter_map(as_fact).collect();
        for Naming { predicate, arguments, output } in namings {
            if output.condition.iter().all(|literal| facts.contains(literal)) {
                self.atoms.add_fact(predicate, &arguments);
            } else if let atom @ 1.. = self.atoms.add_atom(predicate, &arguments) {
                self.atoms.stream.batch.rule(atom, &numbers.literals(&output.condition));
            }
            self.atoms.stream.flush_if_full()?;
        }
        Ok(())
    }

    fn show(&mut self, atoms: Vec<(PredicateId, Vec<Symbol>)>) {
        for (predicate, arguments) in atoms {
            let table = &self.atoms.store[predicate];
            if let Some((signature, literal)) = table.signature.zip(table.literal_of(&arguments)) {
                self.atoms.stream.batch.show_atom(literal, signature, &arguments);
            }
        }
    }

    /// The outputs that are atoms, each with a table, and the others.
    fn sort_outputs<'p>(&mut self, program: &'p AspifProgram) -> (Vec<Naming<'p>>, Vec<&'p Output>) {
        let mut tables: HashMap<Signature, PredicateId> =
            self.atoms.store.named().map(|(predicate, signature)| (signature, predicate)).collect();
        let (mut namings, mut terms) = (Vec::new(), Vec::new());
        for output in &program.outputs {
            let Some((signature, arguments)) = output.as_atom(self.settings.symbols) else {
                terms.push(output);
                continue;
            };
            let borrow = || self.atoms.borrow_table(signature);
            namings.push(Naming {
                predicate: *tables.entry(signature).or_insert_with(borrow),
                arguments,
                output,
            });
        }
        (namings, terms)
    }

    /// The named atoms that will not be shown with the others of their predicates, each once.
    fn hidden_outputs(&self, namings: &[Naming<'_>]) -> Vec<(PredicateId, Vec<Symbol>)> {
        let Some(shown) = &self.settings.program.shown else { return Vec::new() };
        let is_hidden =
            |predicate| self.atoms.store[predicate].signature.is_some_and(|own| !shown.contains(&own));
        let mut seen = HashSet::new();
        let hidden =
            namings.iter().filter(|naming| is_hidden(naming.predicate) && seen.insert(naming.output.term));
        hidden.map(|naming| (naming.predicate, naming.arguments.clone())).collect()
    }

    /// Whether some rule has a head for which the ground program has rules too.
    /// A name that stands for one atom, and for nothing else, is that atom. These come back by
    /// their atoms. The other names need rules.
    fn number_named_atoms<'p>(
        &mut self,
        namings: Vec<Naming<'p>>,
        numbers: &mut Numbers,
    ) -> (HashMap<i32, Naming<'p>>, Vec<Naming<'p>>) {
        let mut outputs_of_term: HashMap<Symbol, usize> = HashMap::new();
        namings.iter().for_each(|naming| *outputs_of_term.entry(naming.output.term).or_default() += 1);
        let (mut aliases, mut defined) = (HashMap::new(), Vec::new());
        for naming in namings {
            match *naming.output.condition {
                [atom]
                    if atom > 0
                        && outputs_of_term[&naming.output.term] == 1
                        && !aliases.contains_key(&atom) =>
                {
                    numbers.0[atom as usize] = match self.atoms.add_atom(naming.predicate, &naming.arguments)
                    {
                        FACT => self.atoms.stream.batch.define(&[]),
                        number => number,
                    };
                    aliases.insert(atom, naming);
                }
                _ => defined.push(naming),
            }
        }
        (aliases, defined)
    }

    fn import_statement(
        &mut self,
        record: Record<'_>,
        vertices: &[Symbol],
        numbers: &Numbers,
        externals: &mut Vec<(Lit, ExternalValue)>,
    ) {
        let batch = &mut self.atoms.stream.batch;
        let (one, all) = (|literal| numbers.literal(literal), |literals| numbers.literals(literals));
        match record {
            Record::Constraint(body) => batch.constraint(&all(body)),
            Record::Rule(Rule::Normal { head, body }) => batch.rule(one(head), &all(body)),
            Record::Rule(Rule::Choice { head, body }) => batch.choice(one(head), &all(body)),
            Record::Rule(Rule::Disjunction { heads, body }) => batch.disjunction(&all(heads), &all(body)),
            Record::Rule(Rule::Weight { head, bound, body }) => {
                batch.weight_rule(one(head), bound, &numbers.weighted(body));
            }
            Record::Minimize { priority, literals } => batch.minimize(priority, &numbers.weighted(literals)),
            Record::Project(atoms) => batch.project(&all(atoms)),
            Record::External { atom, value } => externals.push((one(atom), value)),
            Record::Heuristic { atom, modifier, bias, priority, condition } => {
                batch.heuristic(one(atom), modifier, bias, priority, &all(condition));
            }
            Record::Edge { from, to, condition } => {
                let [from, to] = [from, to].map(|vertex| self.vertices.number(vertices[vertex as usize]));
                batch.edge(from, to, &all(condition));
            }
            _ => unreachable!("statements with terms are kept apart"),
        }
    }

    /// Assumptions are constraints that end with their step. Where another may follow, an external
    /// switches them on.
    fn assume(&mut self, literals: &[Lit], externals: &mut Vec<(Lit, ExternalValue)>) {
        let switch = (!self.settings.is_last()).then(|| self.atoms.stream.batch.new_atom());
        externals.extend(switch.map(|atom| (atom, ExternalValue::True)));
        self.expiring.extend(switch);
        for &literal in literals {
            self.atoms.stream.batch.constraint(&[&[-literal], switch.as_slice()].concat());
        }
    }

    fn import_theory_atom(&mut self, atom: &TheoryAtom, numbers: &Numbers) -> Result<(), Halt> {
        let conditions: Vec<_> =
            atom.elements.iter().map(|element| numbers.literals(&element.condition)).collect();
        let elements = atom.elements.iter().zip(&conditions);
        let elements = elements.map(|(element, condition)| Element { tuple: &element.terms, condition });
        let (operator, bound) = atom.guard.unzip();
        let bounds: Vec<Symbol> = [atom.name].into_iter().chain(bound).collect();
        let (symbols, batch) = (self.settings.symbols, &mut self.atoms.stream.batch);
        let content = self.theory.content(elements, &bounds, operator, Span::default(), symbols, batch)?;
        let number = numbers.literal(atom.atom);
        self.theory.write_given_atom(&content, number, batch);
        self.supervisor.checkpoint(self.atoms)
    }
}
