//! The fast path for ground facts: from clingo's nodes to table rows. At anything else it gives up.

use smallvec::SmallVec;

use crate::solve::Result;
use crate::solve::call::Pace;
use crate::solve::clingo::{Attribute, Kind, Node};
use crate::solve::terms::{Terms, deeper};
use crate::symbol::{Signature, Symbol, Symbols, UnaryOp, View};
use crate::syntax::Input;

/// Far more than clingo can free. It ends the way down a node that has been made its own child.
const MOST_LEVELS: usize = 1 << 20;
const MINUS: i32 = 0;

type Arguments = SmallVec<[Symbol; 8]>;
type Atom = (Signature, Arguments);

/// Tells whether the statement was a plain fact.
pub(super) fn add(node: &Node, input: &mut Input, terms: &mut Terms, pace: &mut Pace<'_>) -> Result<bool> {
    let Some(atom) = lone_atom(node)?.filter(|_| input.open_part().1.is_empty()) else { return Ok(false) };
    let mut reader = Reader { symbols: &mut input.symbols, terms, pace };
    let mut atoms = SmallVec::<[Atom; 1]>::new();
    let mut take = |node: &Node| Result::Ok(reader.atom(node)?.map(|atom| atoms.push(atom)).is_some());
    let is_plain = match atom.kind()? {
        Kind::POOL => atom
            .children(Attribute::Arguments)?
            .try_fold(true, |all, node| Result::Ok(all && take(&node?)?))?,
        _ => take(&atom)?,
    };
    for (signature, arguments) in atoms.iter().filter(|_| is_plain) {
        input.add_built_fact(*signature, arguments);
    }
    Ok(is_plain)
}

/// The term of the atom, if the statement is nothing else.
fn lone_atom(statement: &Node) -> Result<Option<Node>> {
    if statement.kind()? != Kind::RULE || statement.children(Attribute::Body)?.len() > 0 {
        return Ok(None);
    }
    let head = statement.child(Attribute::Head)?;
    if head.kind()? != Kind::LITERAL || head.flag(Attribute::Sign)? {
        return Ok(None);
    }
    let atom = head.child(Attribute::Atom)?;
    (atom.kind()? == Kind::SYMBOLIC_ATOM).then(|| atom.child(Attribute::Symbol)).transpose()
}

struct Reader<'a, 'p> {
    symbols: &'a mut Symbols,
    terms: &'a mut Terms,
    pace: &'a mut Pace<'p>,
}

impl Reader<'_, '_> {
    fn atom(&mut self, node: &Node) -> Result<Option<Atom>> {
        let atom = match node.kind()? {
            Kind::FUNCTION => self.function(node, 0)?,
            _ => self.value(node, 0)?.and_then(|value| match self.symbols.view(value) {
                View::Function(signature, arguments) => Some((signature, arguments.iter().collect())),
                _ => None,
            }),
        };
        Ok(atom.filter(|(signature, _)| !self.symbols.text(signature.name).is_empty()))
    }

    fn function(&mut self, node: &Node, depth: usize) -> Result<Option<Atom>> {
        if node.flag(Attribute::External)? {
            return Ok(None);
        }
        let mut arguments = Arguments::new();
        for argument in node.children(Attribute::Arguments)? {
            let Some(value) = self.value(&argument?, depth + 1)? else { return Ok(None) };
            arguments.push(value);
        }
        let name = self.symbols.name(node.text(Attribute::Name)?);
        Ok(Some((Signature::new(name, arguments.len(), false), arguments)))
    }

    fn value(&mut self, node: &Node, depth: usize) -> Result<Option<Symbol>> {
        self.pace.step()?;
        Ok(match node.kind()? {
            _ if depth > MOST_LEVELS => None,
            Kind::SYMBOLIC_TERM => Some(self.terms.import(node.symbol()?, self.symbols, self.pace)?),
            Kind::FUNCTION => deeper(|| self.function(node, depth))?
                .map(|(signature, arguments)| self.symbols.function(signature, &arguments)),
            Kind::UNARY_OPERATION if node.number(Attribute::OperatorType)? == MINUS => {
                let operand = deeper(|| self.value(&node.child(Attribute::Argument)?, depth + 1))?;
                // Two signs do not cancel before a constant, whose value may have no negative.
                let is_negated =
                    |operand| matches!(self.symbols.view(operand), View::Function(of, _) if of.negative);
                let operand = operand.filter(|&operand| !is_negated(operand));
                operand.and_then(|operand| UnaryOp::Minus.apply(operand, self.symbols).ok())
            }
            _ => None,
        })
    }
}
