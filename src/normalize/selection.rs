//! What to make of an input, besides its text.

use hashbrown::HashSet;

use crate::diagnostic::{Category, Report};
use crate::symbol::{Name, Signature, Symbol};
use crate::syntax::Input;
use crate::syntax::ast::{Block, Definition};

/// A part with values for its parameters.
pub(crate) type PartInstance = (Name, Vec<Symbol>);

#[derive(Clone, Default)]
pub(crate) struct Selection {
    /// Constants from outside, which beat a plain `#const`.
    pub definitions: Vec<Definition>,
    /// The parts that a run in one shot grounds. None means `base`.
    pub parts: Vec<PartInstance>,
    /// Parts whose rules are decoupled. They are grounded without being asked for.
    pub decoupled_parts: Vec<Name>,
    /// Predicates to show, as if by `#show`.
    pub shown: Vec<Signature>,
    /// Whether costs become atoms of `_criteria/3`.
    pub rewrites_minimize: bool,
}

impl Selection {
    pub fn one_shot_parts(&self, base: Name) -> Vec<PartInstance> {
        let by_default = self.parts.is_empty().then_some((base, Vec::new()));
        self.parts.iter().cloned().chain(by_default).chain(self.implied_parts()).collect()
    }

    pub fn implied_parts(&self) -> impl Iterator<Item = PartInstance> {
        self.decoupled_parts.iter().map(|&part| (part, Vec::new()))
    }

    /// The parts that a run in one shot leaves out without being told to, or cannot find.
    pub fn check_parts(&self, input: &Input) -> Vec<Report> {
        let text = |part| input.symbols.text(part);
        let is_grounded = |block: &Block| {
            block.parameters.is_empty()
                && (text(block.part) == "base" || self.decoupled_parts.contains(&block.part))
        };
        let mut seen = HashSet::new();
        let unused = input.blocks.iter().filter(|block| self.parts.is_empty() && !is_grounded(block));
        let unused = unused.filter(|block| block.span.is_some_and(|span| seen.insert(span))).map(|block| {
            Report::info(
                Category::Other,
                block.span,
                format!("program part `{}` is not grounded", text(block.part)),
            )
            .label("the rules from here on have no effect")
            .help("only `base` is grounded by default; move the rules there, or select the part")
        });
        let exists = |part| text(part) == "base" || input.blocks.iter().any(|block| block.part == part);
        let missing = self.decoupled_parts.iter().filter(|&&part| !exists(part)).map(|&part| {
            Report::warning(
                Category::Other,
                None,
                format!("there is no program part `{}` to decouple", text(part)),
            )
        });
        unused.chain(missing).collect()
    }
}
