//! Turns an order of goals into steps.

mod limits;
mod numbers;
mod scans;

use super::goals::{AtomGoal, Goal, Goals, Kind, Mode};
use super::order::Turn;
use super::plan::{
    Action, DEEP_LOOP, Inverse, Loop, Loops, Pattern, Probe, Registers, Scan, Sieve, Source, Step,
};
use super::{Plan, Query, Register, Slot, shortcuts};
use crate::ir::Sign;
use crate::store::Store;
use crate::symbol::{BinaryOp, Relation, Symbol, Symbols};

struct Compiler<'a> {
    goals: &'a Goals,
    query: &'a Query<'a>,
    store: &'a mut Store,
    symbols: &'a Symbols,
    bound: Vec<bool>,
    /// The loops that each register's value comes from.
    sources: Vec<Loops>,
    loops: u32,
    plan: Plan,
}

impl Plan {
    pub fn new(query: &Query<'_>, store: &mut Store, symbols: &Symbols) -> Plan {
        let (goals, order) = &shortcuts::best_order(query, store, symbols);
        let plan = Plan {
            steps: Vec::with_capacity(goals.goals.len() + 1),
            registers: goals.registers.iter().map(|info| info.constant.unwrap_or_default()).collect(),
            relevant: 0,
            indexes: Vec::new(),
            given: goals.given.clone(),
            assumed_facts: Vec::new(),
            atom_order: Vec::new(),
            outputs: goals.outputs.clone(),
            slots: Vec::new(),
        };
        let (bound, sources) = (goals.initially_bound(), vec![0; goals.registers.len()]);
        let mut compiler = Compiler { goals, query, store, symbols, bound, sources, loops: 0, plan };

        let mut unless_fact = query.unless_fact;
        for (number, &turn) in order.turns.iter().enumerate() {
            let goal = &goals.goals[turn.goal];
            let is_next = goals.mode(goal, &compiler.bound) == Some(Mode::Enumerate);
            if let Some(atom) = unless_fact.take_if(|_| is_next && compiler.are_bound(&goals.outputs)) {
                let action = Action::UnlessFact(atom.predicate, Registers::from_slice(&goals.outputs));
                compiler.plan.steps.push(Step { action, depends: compiler.sources_of(&goals.outputs) });
            }
            if is_next {
                compiler.intersect(goal, turn, &order.turns[number + 1..]);
            }
            compiler.add(goal, turn);
        }
        for goal in goals.body_len..goals.goals.len() {
            compiler.add(&goals.goals[goal], Turn { goal, visits: 1.0, fanout: 1.0 });
        }
        let plan = compiler.finish();
        plan.refresh(store, symbols);
        plan
    }
}

impl Compiler<'_> {
    fn are_bound(&self, registers: &[Register]) -> bool {
        registers.iter().all(|&register| self.bound[register as usize])
    }

    fn sources_of(&self, registers: &[Register]) -> Loops {
        registers.iter().fold(0, |loops, &register| loops | self.sources[register as usize])
    }

    fn fresh(&mut self) -> Register {
        self.plan.registers.push(Symbol::ZERO);
        self.bound.push(false);
        self.sources.push(0);
        self.plan.registers.len() as Register - 1
    }

    fn add(&mut self, goal: &Goal, turn: Turn) {
        let mode = self.goals.mode(goal, &self.bound).expect("the order is feasible");
        let registers = &goal.registers[..];
        let mut depends = self.sources_of(registers);
        // Where the result is known already, it is computed aside and compared.
        let computes = matches!(goal.kind, Kind::Unary(..) | Kind::Binary(..) | Kind::Call(..))
            && self.are_bound(&registers[1..]);
        let aside = (computes && self.are_bound(&registers[..1])).then(|| self.fresh());
        let target = aside.or(registers.first().copied()).unwrap_or_default();

        let action = match (goal.kind, mode) {
            (Kind::Atom(atom), Mode::Test) if atom.is_implied => return,
            (Kind::Atom(atom), Mode::Test) => Action::Probe(self.probe(atom, goal)),
            (Kind::Atom(atom), _) => {
                let scan = Scan { slot: self.slot(atom, goal), ..self.scan(atom, goal, turn) };
                depends |= self.sources_of(&scan.inputs().collect::<Registers>());
                self.repeat(Source::Table(scan))
            }
            (Kind::Compare(relation), Mode::Test) => Action::Test(relation, [registers[0], registers[1]]),
            (Kind::Compare(_), Mode::Forwards) => Action::Copy { target, source: registers[1] },
            (Kind::Compare(_), _) => Action::Copy { target: registers[1], source: target },
            (Kind::Compound { signature, only_probes }, Mode::Forwards) => {
                Action::Build { signature, target, parts: registers[1..].into(), only_probes }
            }
            (Kind::Compound { signature, .. }, _) => {
                Action::Unpack { signature, whole: target, pattern: self.pattern(&registers[1..], |_| false) }
            }
            (Kind::Unary(..), Mode::Enumerate) => {
                self.repeat(Source::Signs { target: registers[1].into(), magnitude: target })
            }
            (Kind::Unary(..), Mode::Backwards) => {
                Action::Solve { op: Inverse::Negate, target: registers[1].into(), operands: [target; 2] }
            }
            (Kind::Unary(op, span), _) => {
                Action::Unary { op, target: target.into(), operand: registers[1], span }
            }
            (Kind::Binary(op, _), Mode::Backwards) => self.solve(op, registers),
            (Kind::Binary(op, span), _) => {
                Action::Binary { op, target: target.into(), operands: [registers[1], registers[2]], span }
            }
            (Kind::Range(span), Mode::Test) => Action::Within([target, registers[1], registers[2]], span),
            (Kind::Range(span), _) => self.repeat(Source::Range {
                target: target.into(),
                limits: [registers[1], registers[2]],
                span,
            }),
            (Kind::Call(callee, span), _) => {
                self.repeat(Source::Call { callee, target, arguments: registers[1..].into(), span })
            }
        };

        let source = self.push(Step { action, depends }, registers.iter().copied().chain(aside));
        if let Some(aside) = aside {
            let action = Action::Test(Relation::Equal, [aside, registers[0]]);
            self.plan.steps.push(Step { action, depends: depends | source });
        }
    }

    /// Adds a step after which the registers are bound, and returns the loops that its results come from.
    fn push(&mut self, step: Step, registers: impl Iterator<Item = Register>) -> Loops {
        let source = if let Action::Loop(repeat) = &step.action { repeat.bit } else { step.depends };
        for register in registers {
            if !std::mem::replace(&mut self.bound[register as usize], true) {
                self.sources[register as usize] = source;
            }
        }
        self.plan.steps.push(step);
        source
    }

    fn repeat(&mut self, source: Source) -> Action {
        // Sorting in the rows of a closed atom's table would cost time, and none of them can match.
        let growing = source.scans().iter().filter(|scan| scan.open || scan.sorted.is_none());
        let indexes = growing.filter_map(|scan| Some((scan.predicate, scan.index.as_ref()?.0)));
        self.plan.indexes.extend(indexes);
        self.loops += 1;
        let bit = 1u64.checked_shl(self.loops - 1).unwrap_or(DEEP_LOOP);
        Action::Loop(Box::new(Loop { source, bit, blamable: 0, can_suspend: false, sieve: None }))
    }

    fn solve(&self, op: BinaryOp, registers: &[Register]) -> Action {
        let (result, left, right) = (registers[0], registers[1], registers[2]);
        let (target, known) = if self.bound[left as usize] { (right, left) } else { (left, right) };
        let (op, operands) = match op {
            BinaryOp::Add => (Inverse::Subtract, [result, known]),
            BinaryOp::Subtract if target == left => (Inverse::Add, [result, known]),
            BinaryOp::Subtract => (Inverse::Subtract, [known, result]),
            _ => (Inverse::DivideExactly, [result, known]),
        };
        Action::Solve { op, target: target.into(), operands }
    }

    fn pattern(&self, registers: &[Register], is_guaranteed: impl Fn(u32) -> bool) -> Pattern {
        let mut pattern = Pattern::default();
        for (column, &register) in (0..).zip(registers).filter(|(column, _)| !is_guaranteed(*column)) {
            let is_known =
                self.bound[register as usize] || pattern.binds.iter().any(|&(_, other)| other == register);
            if is_known { &mut pattern.checks } else { &mut pattern.binds }.push((column, register));
        }
        pattern
    }

    /// A slot for the literal, unless it never reaches a ground body.
    fn slot(&mut self, atom: AtomGoal, goal: &Goal) -> Option<Register> {
        let AtomGoal { position, predicate, sign, silent, open, .. } = atom;
        self.plan.atom_order.push(position);
        if silent {
            return None;
        }
        if self.store[predicate].has_only_facts() && (sign == Sign::Positive || !open) {
            self.plan.assumed_facts.push(predicate);
            return None;
        }
        let register = self.fresh();
        self.plan.slots.push(Slot { register, sign, predicate, arguments: goal.registers.clone(), position });
        Some(register)
    }

    fn probe(&mut self, atom: AtomGoal, goal: &Goal) -> Probe {
        let AtomGoal { position, predicate, sign, open, .. } = atom;
        Probe {
            predicate,
            position,
            arguments: goal.registers.clone(),
            sign,
            open,
            slot: self.slot(atom, goal),
        }
    }

    fn finish(mut self) -> Plan {
        let in_slots = self.plan.slots.iter().fold(0, |loops, slot| loops | self.sources_of(&slot.arguments));
        let relevant = self.sources_of(&self.goals.outputs) | in_slots;
        self.plan.relevant = relevant;
        self.plan.steps.push(Step { action: Action::Match, depends: relevant });
        self.plan.slots.sort_by_key(|slot| slot.position);
        numbers::choose_forms(&mut self.plan);
        let mut blamable = 0;
        for at in (0..self.plan.steps.len()).rev() {
            let (step, after) = self.plan.steps[at..].split_first_mut().expect("the step exists");
            blamable |= step.depends;
            if let Action::Loop(repeat) = &mut step.action {
                repeat.blamable = blamable;
                repeat.sieve = Sieve::new(&repeat.source, after);
                // Resuming would call the function again.
                let calls_once =
                    matches!(repeat.source, Source::Call { callee, .. } if !callee.is_remembered);
                repeat.can_suspend = relevant >= repeat.bit && !calls_once;
            }
        }
        self.plan
    }
}
