//! The statements of aspif, one to a line.

use super::fields::{Fields, Result, SIGNED, UNSIGNED};
use super::program::{AspifProgram, Output};
use super::theory::Theory;
use crate::diagnostic::SourceId;
use crate::packed::{ExternalValue, HeuristicModifier, Rule};
use crate::symbol::{Signature, Symbol, Symbols};
use crate::syntax::Permit;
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
    permit: &Permit,
) -> Result<(AspifProgram, usize)> {
    let mut reader = Reader {
        fields: Fields::new(source, &text.content, permit),
        terms: FactReader::new(text, permit),
        theory: Theory::default(),
        program: AspifProgram::default(),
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
    Ok((AspifProgram { atoms: fields.atom_count(), ..program }, fields.position()))
}

struct Reader<'a> {
    fields: Fields<'a>,
    terms: FactReader<'a>,
    theory: Theory,
    program: AspifProgram,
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
            1 => self.rule()?,
            _ => self.directive(kind)?,
        }
        self.fields.end_line().map(|()| kind != 0)
    }

    fn rule(&mut self) -> Result<()> {
        let (fields, statements) = (&mut self.fields, &mut self.program.statements);
        let is_choice = fields.number("the kind of a head", 0..=1)? == 1;
        let heads = fields.list(Fields::atom)?;
        let body = if fields.number("the kind of a body", 0..=1)? == 0 {
            fields.literals()?
        } else {
            let bound = fields.number("a bound", i32::MIN..=i32::MAX)?;
            let mut sum = fields.weighted_literals(UNSIGNED)?.into_vec();
            sum.retain(|&[_, weight]| weight > 0);
            match *heads {
                _ if bound <= 0 => Box::default(),
                [head] if !is_choice => {
                    statements.weight_rule(head, bound, &sum);
                    return Ok(());
                }
                _ => {
                    let holds = fields.helper_atom();
                    statements.weight_rule(holds, bound, &sum);
                    Box::from([holds])
                }
            }
        };
        if is_choice {
            heads.iter().for_each(|&head| statements.choice(head, &body));
        } else {
            statements.add_rule(Rule::Disjunction { heads: &heads, body: &body });
        }
        Ok(())
    }

    fn directive(&mut self, kind: i32) -> Result<()> {
        const ANY: std::ops::RangeInclusive<i32> = i32::MIN..=i32::MAX;
        let (fields, statements) = (&mut self.fields, &mut self.program.statements);
        match kind {
            2 => statements.minimize(fields.number("a priority", ANY)?, &fields.weighted_literals(SIGNED)?),
            3 => statements.project(&fields.list(Fields::atom)?),
            5 => {
                let (atom, value) = (fields.atom()?, fields.number("a truth value", 0..=3)?);
                statements.external(atom, ExternalValue::ALL[value as usize].0);
            }
            6 => self.program.assumptions.push(fields.literals()?),
            7 => {
                let modifier = HeuristicModifier::ALL[fields.number("a modifier", 0..=5)? as usize].0;
                let (atom, bias) = (fields.atom()?, fields.number("a bias", ANY)?);
                let priority = fields.number("a priority", UNSIGNED)?;
                statements.heuristic(atom, modifier, bias, priority, &fields.literals()?);
            }
            _ => {
                let (from, to) = (self.vertex()?, self.vertex()?);
                self.program.statements.edge(from, to, &self.fields.literals()?);
            }
        }
        Ok(())
    }

    fn vertex(&mut self) -> Result<i32> {
        let number = self.symbols.number(self.fields.number("a vertex", UNSIGNED)?.into());
        let unspellable = Signature::new(self.symbols.name("#vertex"), 2, false);
        self.program.vertices.push(self.symbols.function(unspellable, &[self.identity, number]));
        Ok(self.program.vertices.len() as i32 - 1)
    }

    fn output(&mut self) -> Result<()> {
        let term = self.terms.read_term(self.fields.string()?, self.symbols);
        let term = term.ok_or_else(|| self.fields.error("expected a ground term"))?;
        self.program.outputs.push(Output { term, condition: self.fields.literals()? });
        Ok(())
    }
}
