//! The statements of aspif, one to a line.

use super::fields::{Fields, Result, SIGNED, UNSIGNED};
use super::program::{Body, GroundProgram, Output, Statement};
use super::theory::Theory;
use crate::diagnostic::SourceId;
use crate::symbol::{Signature, Symbol, Symbols};
use crate::syntax::decode::Text;
use crate::syntax::fact_reader::FactReader;

/// No rule can start with `asp` and a number.
pub(in crate::syntax) fn starts_program(text: &Text) -> bool {
    text.content.strip_prefix("asp ").is_some_and(|rest| rest.starts_with(|next: char| next.is_ascii_digit()))
}

/// Also returns where the program ends. As in clingo, rules may follow it. `number` tells it from
/// the other ground programs.
pub(in crate::syntax) fn read(
    source: SourceId,
    text: &Text,
    number: usize,
    symbols: &mut Symbols,
) -> Result<(GroundProgram, usize)> {
    let mut reader = Reader {
        fields: Fields::new(source, &text.content),
        terms: FactReader::new(text),
        theory: Theory::default(),
        program: GroundProgram::default(),
        identity: symbols.number(number as i64),
        symbols,
    };
    let is_incremental = reader.header()?;
    while reader.statement()? {}
    let Reader { mut fields, program, .. } = reader;
    if is_incremental && fields.rest().trim_end().rsplit('\n').next() == Some("0") {
        fields.word();
        return Err(fields
            .error("aspif with several steps cannot be read")
            .help("give it to the solver directly"));
    }
    Ok((GroundProgram { atoms: fields.atom_count(), ..program }, fields.position()))
}

struct Reader<'a> {
    fields: Fields<'a>,
    terms: FactReader<'a>,
    theory: Theory,
    program: GroundProgram,
    identity: Symbol,
    symbols: &'a mut Symbols,
}

impl Reader<'_> {
    /// Tells whether it announces steps.
    fn header(&mut self) -> Result<bool> {
        let fields = &mut self.fields;
        fields.word();
        if [fields.word(), fields.word()] != ["1", "0"] {
            return Err(fields.error("only version 1.0 of aspif can be read"));
        }
        fields.number("a revision", UNSIGNED)?;
        let tag = fields.word();
        if !matches!(tag, "" | "incremental") {
            return Err(fields.error("expected `incremental` or the end of the line"));
        }
        fields.end_line().map(|()| !tag.is_empty())
    }

    /// Tells whether more follow.
    fn statement(&mut self) -> Result<bool> {
        if self.fields.rest().is_empty() {
            return Err(self.fields.error("the ground program is cut short: its last line must be `0`"));
        }
        let kind = self.fields.number("the kind of a statement", 0..=10)?;
        match kind {
            0 => {}
            4 => self.output()?,
            9 => self.program.theory_atoms.extend(self.theory.statement(&mut self.fields, self.symbols)?),
            10 => {
                self.fields.skip_line();
                return Ok(true);
            }
            _ => {
                let statement = self.rule_or_directive(kind)?;
                self.program.statements.push(statement);
            }
        }
        self.fields.end_line().map(|()| kind != 0)
    }

    fn rule_or_directive(&mut self, kind: i32) -> Result<Statement> {
        let fields = &mut self.fields;
        Ok(match kind {
            1 => Statement::Rule {
                is_choice: fields.number("the kind of a head", 0..=1)? == 1,
                head: fields.list(Fields::atom)?,
                body: body(fields)?,
            },
            2 => Statement::Minimize {
                priority: fields.number("a priority", i32::MIN..=i32::MAX)?,
                literals: fields.weighted_literals(SIGNED)?,
            },
            3 => Statement::Project(fields.list(Fields::atom)?),
            5 => Statement::External {
                atom: fields.atom()?,
                value: fields.number("a truth value", 0..=3)? as usize,
            },
            6 => Statement::Assume(fields.literals()?),
            7 => Statement::Heuristic {
                modifier: fields.number("a modifier", 0..=5)?,
                atom: fields.atom()?,
                bias: fields.number("a bias", i32::MIN..=i32::MAX)?,
                priority: fields.number("a priority", UNSIGNED)?,
                condition: fields.literals()?,
            },
            _ => Statement::Edge {
                vertices: [self.vertex()?, self.vertex()?],
                condition: self.fields.literals()?,
            },
        })
    }

    fn vertex(&mut self) -> Result<Symbol> {
        let number = self.symbols.number(self.fields.number("a vertex", UNSIGNED)?.into());
        let unspellable = Signature::new(self.symbols.name("#vertex"), 2, false);
        Ok(self.symbols.function(unspellable, &[self.identity, number]))
    }

    fn output(&mut self) -> Result<()> {
        let term = self.terms.read_term(self.fields.string()?, self.symbols);
        let term = term.ok_or_else(|| self.fields.error("expected a ground term"))?;
        self.program.outputs.push(Output { term, condition: self.fields.literals()? });
        Ok(())
    }
}

fn body(fields: &mut Fields<'_>) -> Result<Body> {
    if fields.number("the kind of a body", 0..=1)? == 0 {
        return fields.literals().map(Body::Conjunction);
    }
    let bound = fields.number("a bound", i32::MIN..=i32::MAX)?;
    let literals =
        fields.weighted_literals(UNSIGNED)?.into_iter().filter(|&[_, weight]| weight > 0).collect();
    Ok(if bound > 0 { Body::Sum { bound, literals } } else { Body::Conjunction(Box::default()) })
}
