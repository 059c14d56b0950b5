//! Lowers the parts that a step asks for, and remembers what holds for all steps.
//!
//! A part is lowered afresh for each value of its parameters. That costs little beside grounding
//! it, and lets the analysis see that `at(X,4)` does not depend on a rule for `at(X,5)`.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::constants::KnownCalls;
use super::externals::{self, GringoView, Ranks};
use super::lowering::Lowering;
use super::theories::Theories;
use super::{Constants, PartInstance, Selection, Usage};
use crate::diagnostic::Report;
use crate::ir::{self, Pragma};
use crate::symbol::{Functions, Name, Signature, Symbol};
use crate::syntax::Input;
use crate::syntax::ast::{Block, Statement, StatementKind};

#[derive(Default)]
pub(crate) struct Normalizer {
    /// For each block that a step has seen, the constants as they were then.
    constants_of_blocks: Vec<Arc<Constants>>,
    /// The numbers of the blocks of each part, by its name and its number of parameters.
    blocks_of_parts: HashMap<(Name, usize), Vec<usize>>,
    constant_statements: Vec<Statement>,
    constants: Option<Arc<Constants>>,
    known_calls: KnownCalls,
    theories: Theories,
    shown: Option<Vec<Signature>>,
    has_query: bool,
    /// The predicate that costs become, if they are rewritten. It is always shown.
    criteria: Option<Signature>,
    /// The predicates of `#defined` statements.
    declared: HashSet<Signature>,
}

pub(crate) struct Normalized {
    pub program: ir::Program,
    pub constants: Arc<Constants>,
    pub usage: Usage,
    /// If any is an error, the program is not whole.
    pub reports: Vec<Report>,
}

fn statements(blocks: &[Arc<Block>]) -> impl Iterator<Item = &Statement> + Clone {
    blocks.iter().flat_map(|block| &block.statements)
}

impl Normalizer {
    /// Lowers these instances of parts to one program.
    pub fn normalize(
        &mut self,
        parts: &[PartInstance],
        input: &mut Input,
        selection: &Selection,
        functions: &Functions,
    ) -> Normalized {
        let (first_new, mut reports) = (self.constants_of_blocks.len(), Vec::new());
        let constants = self.constants(input, selection, functions, &mut reports);
        self.admit_new_blocks(input, &constants);
        let instances = self.instances(parts);

        self.criteria =
            selection.rewrites_minimize.then(|| Signature::new(input.symbols.name("_criteria"), 3, false));

        let Input { symbols, sources, blocks, permit, .. } = input;
        let mut lowering = Lowering::new(symbols, sources, &constants, &mut self.theories, reports);
        (lowering.program.shown, lowering.has_query) = (self.shown.take(), self.has_query);
        (lowering.criteria, lowering.permit) = (self.criteria, permit.clone());
        statements(&blocks[first_new..]).for_each(|statement| lowering.declare(statement));
        self.declared.extend(&lowering.usage.defined);
        for (number, values) in instances.iter().copied() {
            let block = &blocks[number];
            let pragma = selection.decoupled_parts.contains(&block.part).then_some(Pragma::Decouple);
            lowering.block(block, values, &self.constants_of_blocks[number], pragma);
        }
        self.has_query = lowering.has_query;
        let declarations = std::mem::take(&mut lowering.declarations);
        let (mut program, usage, reports) = lowering.finish();
        if externals::may_conflict(&declarations, &program.nodes, &input.symbols)
            && !reports.iter().any(Report::is_error)
        {
            self.rank_externals(instances, input, &constants).assign(&declarations, &mut program.nodes);
        }
        self.shown = program.shown;
        program.shown = self.shown(selection);
        Normalized { program, constants, usage, reports }
    }

    /// Lowers the blocks again as gringo lists them: part by part from `base` on, and once for all values
    /// of the parameters.
    fn rank_externals(
        &mut self,
        mut instances: Vec<(usize, &[Symbol])>,
        input: &mut Input,
        constants: &Constants,
    ) -> Ranks {
        let Input { symbols, sources, blocks, .. } = input;
        let base = (symbols.name("base"), 0);
        instances.dedup_by_key(|&mut (number, _)| number);
        instances.sort_by_key(|&(number, values)| {
            let part = (blocks[number].part, values.len());
            (part != base, self.blocks_of_parts[&part][0])
        });
        let mut lowering = Lowering::new(symbols, sources, constants, &mut self.theories, Vec::new());
        (lowering.has_query, lowering.gringo_view) = (self.has_query, Some(GringoView::default()));
        for (number, values) in instances {
            lowering.block(&blocks[number], values, &self.constants_of_blocks[number], None);
        }
        lowering.into_ranks()
    }

    /// At least the length of the text that [`Normalizer::normalize`] would read for these parts.
    #[cfg(feature = "solve")]
    pub fn text_bytes(&self, parts: &[PartInstance], input: &Input) -> usize {
        let length = |statement: &Statement| (statement.span.end - statement.span.start) as usize;
        let new = statements(&input.blocks[self.constants_of_blocks.len()..]);
        let has_new_constant = self.constants.is_none() || new.clone().any(defines_constant);
        let blocks =
            parts.iter().filter_map(|(name, values)| self.blocks_of_parts.get(&(*name, values.len())));
        let old = blocks.flatten().flat_map(|&number| &input.blocks[number].statements);
        // Constants may also come from the command line.
        usize::from(has_new_constant) * input.deepest_term
            + new.map(length).sum::<usize>().saturating_mul(parts.len().max(1))
            + old.map(length).sum::<usize>()
    }

    /// The constants of the latest step, unless a definition has been read since.
    pub fn unchanged_constants(&self, input: &Input) -> Option<&Arc<Constants>> {
        let mut new = statements(&input.blocks[self.constants_of_blocks.len()..]);
        self.constants.as_ref().filter(|_| !new.any(defines_constant))
    }

    /// The constants of all that has been read.
    pub fn constants(
        &self,
        input: &Input,
        selection: &Selection,
        functions: &Functions,
        reports: &mut Vec<Report>,
    ) -> Arc<Constants> {
        if let Some(constants) = self.unchanged_constants(input) {
            return Arc::clone(constants);
        }
        let new = statements(&input.blocks[self.constants_of_blocks.len()..]);
        let definitions =
            self.constant_statements.iter().chain(new).filter_map(|statement| match &statement.kind {
                StatementKind::Const(definition) => Some((definition, statement.span)),
                _ => None,
            });
        let (given, symbols) = (&selection.definitions, &input.symbols);
        Arc::new(Constants::resolve(definitions, given, symbols, functions, &self.known_calls, reports))
    }

    /// The predicates that are shown by the blocks that a step has seen. `None` for all.
    pub fn shown(&self, selection: &Selection) -> Option<Vec<Signature>> {
        let hides = self.shown.is_some() || !selection.shown.is_empty();
        hides.then(|| {
            self.shown.iter().flatten().chain(&selection.shown).chain(&self.criteria).copied().collect()
        })
    }

    /// Whether there are parts besides these, which a later step may ask for.
    pub fn has_other_parts(&self, parts: &[PartInstance]) -> bool {
        let given: HashSet<_> = parts.iter().map(|(name, values)| (*name, values.len())).collect();
        self.blocks_of_parts.keys().any(|part| !given.contains(part))
    }

    /// Whether a `#defined` statement names the predicate.
    pub fn declares(&self, signature: Signature) -> bool {
        self.declared.contains(&signature)
    }

    fn admit_new_blocks(&mut self, input: &Input, constants: &Arc<Constants>) {
        for (number, block) in input.blocks.iter().enumerate().skip(self.constants_of_blocks.len()) {
            self.blocks_of_parts.entry((block.part, block.parameters.len())).or_default().push(number);
            self.constants_of_blocks.push(Arc::clone(constants));
            self.constant_statements.extend(block.statements.iter().filter(|s| defines_constant(s)).cloned());
        }
        self.constants = Some(Arc::clone(constants));
    }

    /// Each block with the values of its parameters, once for each time that it is grounded, in the
    /// order of the text.
    fn instances<'p>(&self, parts: &'p [PartInstance]) -> Vec<(usize, &'p [Symbol])> {
        let (mut instances, mut seen) = (Vec::new(), HashSet::new());
        for (name, values) in parts.iter().filter(|&part| seen.insert(part)) {
            let blocks = self.blocks_of_parts.get(&(*name, values.len())).into_iter().flatten();
            instances.extend(blocks.map(|&number| (number, &values[..])));
        }
        instances.sort_by_key(|&(number, _)| number);
        instances
    }
}

fn defines_constant(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Const(_))
}
