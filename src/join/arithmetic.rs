//! The steps that compute and compare. They also read loose numbers: wide integers that have no
//! symbol yet. The register of one holds [`Symbol::ABSENT`], and its halves lie at the end of the file.

use super::Register;
use super::plan::{Form, Inverse, Limit, Target};
use super::step::Machine;
use crate::diagnostic::{Headline, Report, Span};
use crate::symbol::{ArithmeticFault, BinaryOp, Relation, Symbol, UnaryOp};

impl Machine<'_> {
    #[inline(always)]
    pub fn number(&self, register: Register) -> Option<i64> {
        let symbol = self.get(register);
        symbol.as_small().or_else(|| self.wide_number(register, symbol))
    }

    #[inline(never)]
    fn wide_number(&self, register: Register, symbol: Symbol) -> Option<i64> {
        if symbol != Symbol::ABSENT {
            return self.context.symbols.as_wide_number(symbol);
        }
        let at = self.halves_of(register);
        Some(i64::from(self.registers[at + 1].bits()) << 32 | i64::from(self.registers[at].bits()))
    }

    #[inline(always)]
    fn halves_of(&self, register: Register) -> usize {
        self.registers.len() - 2 * (register as usize + 1)
    }

    /// Returns true, as a step that succeeds does.
    #[inline(always)]
    pub fn set_number(&mut self, target: Target, number: i64) -> bool {
        let symbol = Symbol::small(number).unwrap_or_else(|| self.hold_wide_number(target, number));
        self.set(target.register, symbol)
    }

    #[inline(never)]
    fn hold_wide_number(&mut self, target: Target, number: i64) -> Symbol {
        let symbol = match target.form {
            Form::Loose => None,
            Form::Found => self.context.symbols.find_wide_number(number),
            Form::Interned => return self.context.symbols.number(number),
        };
        let at = self.halves_of(target.register);
        self.registers[at] = Symbol::from_bits(number as u32);
        self.registers[at + 1] = Symbol::from_bits((number >> 32) as u32);
        symbol.unwrap_or(Symbol::ABSENT)
    }

    /// The register's term, which is made if it is a loose number.
    #[inline]
    pub fn interned(&self, register: Register) -> Symbol {
        match self.get(register) {
            Symbol::ABSENT => self.context.symbols.number(self.number(register).expect("it is loose")),
            symbol => symbol,
        }
    }

    #[inline(always)]
    pub fn test(&self, left: Register, relation: Relation, right: Register) -> bool {
        let (a, b) = (self.get(left), self.get(right));
        if !Symbol::are_small(a, b) && (a == Symbol::ABSENT || b == Symbol::ABSENT) {
            return self.test_loose(left, relation, right);
        }
        self.context.symbols.satisfies(a, relation, b)
    }

    /// Out of line, since loose numbers are rare.
    #[inline(never)]
    fn test_loose(&self, left: Register, relation: Relation, right: Register) -> bool {
        let symbols = self.context.symbols;
        relation.admits(match (self.number(left), self.number(right)) {
            (Some(left), Some(right)) => left.cmp(&right),
            (None, Some(right)) => symbols.compare_to_number(self.get(left), right.into()),
            (left, None) => {
                symbols.compare_to_number(self.get(right), left.expect("it is loose").into()).reverse()
            }
        })
    }

    /// `None` unless all addends are numbers.
    #[inline]
    pub fn sum(&self, limit: &Limit) -> Option<i128> {
        let total = |registers: &[Register]| {
            registers.iter().try_fold(0, |sum, &register| Some(sum + i128::from(self.number(register)?)))
        };
        Some(total(&limit.plus)? - total(&limit.minus)?)
    }

    pub fn unary(&mut self, op: UnaryOp, target: Target, operand: Register, span: Span) -> bool {
        let symbols = self.context.symbols;
        let outcome = match self.number(operand) {
            Some(number) => op.on_number(number).map(|result| self.set_number(target, result)),
            None => op.apply(self.get(operand), symbols).map(|result| self.set(target.register, result)),
        };
        outcome.unwrap_or_else(|fault| {
            let operand = self.interned(operand);
            self.arithmetic_fault(fault, span, || {
                fault.report(span, &format!("`{}`", op.show(&symbols.show_briefly(operand))))
            })
        })
    }

    #[inline(always)]
    pub fn binary(&mut self, op: BinaryOp, target: Target, operands: [Register; 2], span: Span) -> bool {
        let result = match (self.number(operands[0]), self.number(operands[1])) {
            (Some(left), Some(right)) => op.on_numbers(left, right),
            _ => Err(ArithmeticFault::Undefined),
        };
        match result {
            Ok(number) => self.set_number(target, number),
            Err(fault) => self.binary_fault(fault, span, op.text(), operands),
        }
    }

    pub fn solve(&mut self, op: Inverse, target: Target, [left, right]: [Register; 2]) -> bool {
        let solution = match (op, self.number(left).zip(self.number(right))) {
            (Inverse::Negate, None) => {
                let flipped = self.context.symbols.flip_sign(self.get(left));
                return flipped.is_some_and(|term| self.set(target.register, term));
            }
            (_, None) => None,
            (Inverse::Negate, Some((left, _))) => left.checked_neg(),
            (Inverse::Add, Some((left, right))) => left.checked_add(right),
            (Inverse::Subtract, Some((left, right))) => left.checked_sub(right),
            (Inverse::DivideExactly, Some((left, right))) => {
                left.checked_div(right).filter(|quotient| quotient * right == left)
            }
        };
        solution.is_some_and(|number| self.set_number(target, number))
    }

    #[inline]
    pub fn is_within(&mut self, value: Register, limits: [Register; 2], span: Span) -> bool {
        let numbers = self.limits(limits, span).zip(self.number(value));
        numbers.is_some_and(|([low, high], value)| low <= value && value <= high)
    }

    /// The limits of an interval, unless it is undefined.
    #[inline]
    pub fn limits(&mut self, limits: [Register; 2], span: Span) -> Option<[i64; 2]> {
        let numbers = self.number(limits[0]).zip(self.number(limits[1]));
        if numbers.is_none() {
            self.binary_fault(ArithmeticFault::Undefined, span, "..", limits);
        }
        numbers.map(<[i64; 2]>::from)
    }

    /// Returns false, as a step that fails does.
    fn arithmetic_fault(
        &mut self,
        fault: ArithmeticFault,
        span: Span,
        report: impl FnOnce() -> Report,
    ) -> bool {
        match fault {
            ArithmeticFault::Undefined => self.fault(span, false, report),
            ArithmeticFault::Overflow => {
                self.context.overflows.note(span, report);
                false
            }
        }
    }

    #[cold]
    fn binary_fault(
        &mut self,
        fault: ArithmeticFault,
        span: Span,
        op: &str,
        operands: [Register; 2],
    ) -> bool {
        let (symbols, operands) = (self.context.symbols, operands.map(|operand| self.interned(operand)));
        self.arithmetic_fault(fault, span, || {
            let [left, right] = operands.map(|operand| symbols.show_briefly(operand));
            let report = fault.report(span, &format!("`{left}{op}{right}`"));
            if op == ".." { report.headline(Headline::quoting("interval undefined")) } else { report }
        })
    }
}
