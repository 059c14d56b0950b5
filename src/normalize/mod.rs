//! From syntax trees to the core language. Nothing here looks at data.

mod aggregates;
mod bounds;
mod constants;
mod directives;
mod flatten;
mod heads;
mod literals;
mod lowering;
mod pools;
mod projection;
mod safety;
mod scope;
mod terms;
mod theory;
mod theory_text;
mod usage;

use hashbrown::HashMap;

pub(crate) use constants::Constants;
pub(crate) use usage::Usage;

use crate::diagnostic::{Category, Report};
use crate::ir::{self, Pragma};
use crate::symbol::{Functions, Name, Signature, Symbol, Symbols};
use crate::syntax::Input;
use crate::syntax::ast::{Block, Definition, StatementKind};
use lowering::Lowering;

/// What to make of an input, besides its text.
#[derive(Clone, Default)]
pub(crate) struct Selection {
    /// Constants from outside, which beat a plain `#const`.
    pub definitions: Vec<Definition>,
    /// The parts to ground, each with the values of its parameters. None means `base`.
    pub parts: Vec<(Name, Vec<Symbol>)>,
    /// Parts whose rules are decoupled.
    pub decoupled_parts: Vec<Name>,
    /// Predicates to show, as if by `#show`.
    pub shown: Vec<Signature>,
}

pub(crate) struct Normalized {
    pub program: ir::Program,
    pub constants: Constants,
    pub usage: Usage,
    /// If any is an error, the program is not whole.
    pub reports: Vec<Report>,
}

pub(crate) fn normalize(input: &mut Input, selection: &Selection, functions: &Functions) -> Normalized {
    let Input { symbols, sources, blocks, .. } = input;
    let base = symbols.name("base");
    let statements = || blocks.iter().flat_map(|block| &block.statements);
    let mut reports = Vec::new();
    let definitions = statements().filter_map(|statement| match &statement.kind {
        StatementKind::Const(definition) => Some((definition, statement.span)),
        _ => None,
    });
    let constants = Constants::resolve(definitions, &selection.definitions, symbols, functions, &mut reports);

    let mut lowering = Lowering::new(symbols, sources, &constants, reports);
    statements().for_each(|statement| lowering.declare(statement));
    for block in blocks.iter() {
        let is_decoupled = selection.decoupled_parts.contains(&block.part);
        let instances = selection.instances(block, base);
        if instances.is_empty() && block.span.is_some() && selection.parts.is_empty() {
            lowering.report(unused_part(block, lowering.symbols.text(block.part)));
        }
        for parameters in instances {
            lowering.parameters = parameters;
            for statement in &block.statements {
                lowering.statement(statement, is_decoupled.then_some(Pragma::Decouple));
            }
        }
    }
    for &part in selection
        .decoupled_parts
        .iter()
        .filter(|&&part| part != base && blocks.iter().all(|block| block.part != part))
    {
        let message = format!("there is no program part `{}` to decouple", lowering.symbols.text(part));
        lowering.report(Report::warning(Category::Other, None, message));
    }
    let (mut program, usage, reports) = lowering.finish();
    for &signature in &selection.shown {
        program.shown.get_or_insert_default().push(signature);
    }
    Normalized { program, constants, usage, reports }
}

impl Selection {
    pub fn grounds_base(&self, symbols: &Symbols) -> bool {
        self.parts.is_empty()
            || self.parts.iter().any(|(name, values)| symbols.text(*name) == "base" && values.is_empty())
    }

    /// The values of the block's parameters, once for each time that it is grounded.
    fn instances(&self, block: &Block, base: Name) -> Vec<HashMap<Name, Symbol>> {
        let selected =
            self.parts.iter().filter(|(name, _)| *name == block.part).map(|(_, values)| &values[..]);
        let by_default =
            block.part == base && self.parts.is_empty() || self.decoupled_parts.contains(&block.part);
        let mut seen = hashbrown::HashSet::new();
        (selected.chain(by_default.then_some(&[][..])))
            .filter(|&values| values.len() == block.parameters.len() && seen.insert(values))
            .map(|values| block.parameters.iter().copied().zip(values.iter().copied()).collect())
            .collect()
    }
}

fn unused_part(block: &Block, name: &str) -> Report {
    Report::info(Category::Other, block.span, format!("program part `{name}` is not grounded"))
        .label("the rules from here on have no effect")
        .help("only `base` is grounded by default; move the rules there, or select the part")
}
