//! Terms, and the names of their variables.

use hashbrown::{HashMap, HashSet};

use crate::ir::{Term, Var, VarSet};
use crate::symbol::{BinaryOp, Name, Symbols, UnaryOp};

/// Binds more tightly than any binary operator.
const UNARY: u8 = 7;

/// The text for each variable of a rule or an element.
#[derive(Clone)]
pub(super) struct Scope<'a> {
    symbols: &'a Symbols,
    texts: HashMap<Var, String>,
    taken: HashSet<String>,
}

impl<'a> Scope<'a> {
    pub fn new(variables: &VarSet, symbols: &'a Symbols) -> Scope<'a> {
        let mut scope = Scope { symbols, texts: HashMap::new(), taken: HashSet::new() };
        scope.declare(variables);
        scope
    }

    /// The scope of a part that has variables of its own, and `parameters` that stand for terms of this one.
    pub fn inner(&self, parameters: impl Iterator<Item = Var>, arguments: &[Term]) -> Scope<'a> {
        let texts = parameters.zip(arguments.iter().map(|argument| self.operand(argument, UNARY))).collect();
        Scope { symbols: self.symbols, texts, taken: self.taken.clone() }
    }

    /// Names those that have no text yet. Namesakes get primes, and the user's variables choose first.
    pub fn declare(&mut self, variables: &VarSet) {
        let new = variables.iter().filter(|variable| !self.texts.contains_key(variable));
        let (invented, named): (Vec<Var>, Vec<Var>) = new.partition(|variable| variable.name == Name::EMPTY);
        for variable in named {
            let mut text = self.symbols.text(variable.name).to_owned();
            while !self.taken.insert(text.clone()) {
                text.push('\'');
            }
            self.texts.insert(variable, text);
        }
        let mut spare = (1..).map(|number| format!("V{number}"));
        for variable in invented {
            let text = spare.find(|text| self.taken.insert(text.clone())).expect("numbers do not run out");
            self.texts.insert(variable, text);
        }
    }

    /// A variable that was not declared is `_`.
    pub fn term(&self, term: &Term) -> String {
        match term {
            Term::Value(value) => self.symbols.show(*value),
            Term::Variable(variable) => self.texts.get(variable).map_or("_", String::as_str).into(),
            Term::Function(signature, arguments) => {
                let sign = if signature.negative { "-" } else { "" };
                let comma = if signature.name == Name::EMPTY && arguments.len() == 1 { "," } else { "" };
                format!("{sign}{}({}{comma})", self.symbols.text(signature.name), self.terms(arguments))
            }
            Term::Unary(UnaryOp::Absolute, operand, _) => format!("|{}|", self.term(operand)),
            Term::Unary(UnaryOp::Minus, operand, _) => format!("-{}", self.operand(operand, UNARY)),
            Term::Unary(UnaryOp::Complement, operand, _) => format!("~{}", self.operand(operand, UNARY)),
            Term::Binary(op, operands, _) => {
                let level = precedence(*op);
                let (left, right) =
                    if *op == BinaryOp::Power { (level + 1, level) } else { (level, level + 1) };
                format!(
                    "{}{}{}",
                    self.operand(&operands[0], left),
                    op.text(),
                    self.operand(&operands[1], right)
                )
            }
        }
    }

    pub fn terms(&self, terms: &[Term]) -> String {
        terms.iter().map(|term| self.term(term)).collect::<Vec<_>>().join(",")
    }

    /// In parentheses, unless it binds at least as tightly as `level`.
    fn operand(&self, term: &Term, level: u8) -> String {
        let text = self.term(term);
        let is_loose = match term {
            Term::Binary(op, ..) => precedence(*op) < level,
            _ => text.starts_with('-'),
        };
        if is_loose { format!("({text})") } else { text }
    }
}

fn precedence(op: BinaryOp) -> u8 {
    match op {
        BinaryOp::Xor => 1,
        BinaryOp::Or => 2,
        BinaryOp::And => 3,
        BinaryOp::Add | BinaryOp::Subtract | BinaryOp::WrappingAdd | BinaryOp::WrappingSubtract => 4,
        BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Remainder => 5,
        BinaryOp::Power => 6,
    }
}
