//! Sets plans against nested loops, on tables that are large enough for the planner's shortcuts.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::plan::{Action, Source};
use super::{Agenda, Context, Plan, Query};
use crate::diagnostic::Span;
use crate::ir::{Atom, AtomLiteral, Literal, PredicateId, Sign, Term, Var, VarSet};
use crate::store::Store;
use crate::symbol::{BinaryOp, Functions, Relation, Symbol, Symbols, UnaryOp};

const VARIABLES: u32 = 3;
const TABLES: usize = 3;
/// All values in the tables are below this.
const VALUES: i64 = 300;
const CASES: u32 = 200;

type Row = [i64; 2];

#[derive(Clone, Debug)]
struct Case {
    /// The seed of each table's rows, and how many values occur with all others.
    tables: [(u64, i64); TABLES],
    body: Vec<Literal>,
    outputs: Vec<u32>,
}

fn variable(number: u32) -> Term {
    Var::new(number).into()
}

fn number(value: i64) -> Term {
    Term::Value(Symbol::small(value).expect("it is small"))
}

fn binary(op: BinaryOp, left: Term, right: Term) -> Term {
    Term::Binary(op, Box::new([left, right]), Span::default())
}

fn atom(sign: Sign, table: usize, arguments: [Term; 2], open: bool) -> Literal {
    let atom =
        Atom { predicate: PredicateId::new(table), arguments: arguments.into(), span: Span::default() };
    Literal::Atom(AtomLiteral { sign, atom, silent: false, open })
}

fn terms() -> impl Strategy<Value = Term> + Clone {
    use BinaryOp::{Add, Divide, Multiply, Remainder, Subtract};
    let variables = || (0..VARIABLES).prop_map(variable);
    let leaf = prop_oneof![6 => variables(), 1 => (-2..9i64).prop_map(number)];
    leaf.prop_recursive(2, 4, 2, |inner| {
        prop_oneof![
            3 => (select(&[Add, Subtract, Multiply][..]), inner.clone(), inner.clone())
                .prop_map(|(op, left, right)| binary(op, left, right)),
            4 => (select(&[Add, Subtract, Multiply, Divide, Remainder][..]), inner.clone(), -1..9i64)
                .prop_map(|(op, left, right)| binary(op, left, number(right))),
            1 => (select(&[UnaryOp::Minus, UnaryOp::Absolute][..]), inner)
                .prop_map(|(op, operand)| Term::Unary(op, Box::new(operand), Span::default())),
        ]
    })
}

/// A literal that need not bind anything.
fn filters() -> impl Strategy<Value = Literal> {
    use Relation::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    let relations = select(&[Equal, Equal, Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual][..]);
    prop_oneof![
        3 => (select(&[Less, GreaterOrEqual][..]), [0..VARIABLES, 0..VARIABLES])
            .prop_map(|(relation, sides)| Literal::Compare(relation, sides.map(variable))),
        5 => (relations, [terms(), terms()]).prop_map(|(relation, sides)| Literal::Compare(relation, sides)),
        2 => (0..VARIABLES, terms(), 0..20i64).prop_map(|(value, low, length)| {
            let high = binary(BinaryOp::Add, low.clone(), number(length));
            Literal::Range(Box::new([variable(value), low, high]), Span::default())
        }),
        2 => (select(&[Sign::Positive, Sign::Not][..]), 0..TABLES, [terms(), terms()])
            .prop_map(|(sign, table, arguments)| atom(sign, table, arguments, false)),
    ]
}

fn cases() -> impl Strategy<Value = Case> {
    // A path, a triangle, and a product. Each binds all variables.
    let shapes: &[&[[u32; 2]]] = &[&[[0, 1], [1, 2]], &[[0, 1], [1, 2], [2, 0]], &[[0, 1], [2, 2]]];
    let sources = prop::array::uniform3((0..TABLES, prop::bool::weighted(0.4)));
    let atoms = (select(shapes), sources).prop_map(|(shape, sources)| {
        let literal =
            |(pair, (table, open)): (&[u32; 2], _)| atom(Sign::Positive, table, pair.map(variable), open);
        shape.iter().zip(sources).map(literal).collect::<Vec<_>>()
    });
    let body = (atoms, prop::collection::vec(filters(), 0..3))
        .prop_map(|(atoms, filters)| [atoms, filters].concat());
    let outputs = prop::sample::subsequence(Vec::from_iter(0..VARIABLES), 0..=VARIABLES as usize);
    (prop::array::uniform3((any::<u64>(), 0..3i64)), body.prop_shuffle(), outputs)
        .prop_map(|(tables, body, outputs)| Case { tables, body, outputs })
}

/// Distinct rows in no order: many on the diagonal, some anywhere, and all those of the hubs.
fn rows(seed: u64, hubs: i64) -> Vec<Row> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut rows: BTreeSet<Row> =
        (0..VALUES).filter(|_| random.u8(..4) > 0).map(|value| [value; 2]).collect();
    rows.extend((0..VALUES).map(|_| [random.i64(0..VALUES), random.i64(0..VALUES)]));
    rows.extend((0..hubs).flat_map(|hub| (0..VALUES).flat_map(move |other| [[hub, other], [other, hub]])));
    let mut rows = Vec::from_iter(rows);
    random.shuffle(&mut rows);
    rows
}

/// For each pair of values, whether it is among some rows.
struct Grid(Vec<bool>);

impl Grid {
    fn new(rows: impl Iterator<Item = Row>) -> Grid {
        let mut cells = vec![false; (VALUES * VALUES) as usize];
        rows.for_each(|[x, y]| cells[(x * VALUES + y) as usize] = true);
        Grid(cells)
    }

    fn contains(&self, [x, y]: Row) -> bool {
        (0..VALUES).contains(&x) && (0..VALUES).contains(&y) && self.0[(x * VALUES + y) as usize]
    }
}

/// Tries every value for every variable.
struct NestedLoops<'a> {
    /// Each literal with the last variable that it needs, and the rows that it may match.
    literals: Vec<(&'a Literal, usize, Grid)>,
    symbols: &'a Symbols,
}

impl NestedLoops<'_> {
    fn each_match(&self, values: &mut Vec<i64>, visit: &mut impl FnMut(&[i64])) {
        if values.len() == VARIABLES as usize {
            return visit(values);
        }
        for value in 0..VALUES {
            values.push(value);
            let mut due = self.literals.iter().filter(|(_, last, _)| last + 1 == values.len());
            if due.all(|(literal, _, rows)| self.holds(literal, rows, values) == Some(true)) {
                self.each_match(values, visit);
            }
            values.pop();
        }
    }

    fn holds(&self, literal: &Literal, rows: &Grid, values: &[i64]) -> Option<bool> {
        let term = |position: usize| self.value(&literal.terms()[position], values);
        Some(match literal {
            Literal::Atom(literal) => rows.contains([term(0)?, term(1)?]) == (literal.sign == Sign::Positive),
            Literal::Compare(relation, _) => relation.admits(term(0)?.cmp(&term(1)?)),
            Literal::Range(..) => (term(1)?..=term(2)?).contains(&term(0)?),
            Literal::Call(..) => unreachable!("none is generated"),
        })
    }

    fn value(&self, term: &Term, values: &[i64]) -> Option<i64> {
        match term {
            Term::Value(value) => self.symbols.as_number(*value),
            Term::Variable(variable) => Some(values[variable.number as usize]),
            Term::Unary(op, operand, _) => op.on_number(self.value(operand, values)?).ok(),
            Term::Binary(op, both, _) => {
                op.on_numbers(self.value(&both[0], values)?, self.value(&both[1], values)?).ok()
            }
            Term::Function(..) => unreachable!("none is generated"),
        }
    }
}

/// The values as the digits of one number.
fn packed(values: impl Iterator<Item = i64>) -> i64 {
    values.fold(0, |digits, value| digits * VALUES + value)
}

fn shortcuts_of(plan: &Plan) -> Vec<&'static str> {
    let mut found = Vec::new();
    for step in &plan.steps {
        let Action::Loop(repeat) = &step.action else { continue };
        let scans = || repeat.source.scans().iter();
        let kinds = [
            ("range scan", scans().any(|scan| scan.sorted.is_some() && !scan.open)),
            ("range scan in a window", scans().any(|scan| scan.sorted.is_some() && scan.open)),
            ("intersection", matches!(repeat.source, Source::Shortest(_))),
            ("sieve", repeat.sieve.is_some()),
            ("tabulated arithmetic", scans().any(|scan| scan.predicate.index() >= TABLES)),
            ("loop cutting", plan.relevant & repeat.bit == 0),
        ];
        found.extend(kinds.into_iter().filter_map(|(name, is_used)| is_used.then_some(name)));
    }
    found
}

/// Returns the shortcuts that the plan took, if the body has a match.
fn check(case: &Case) -> Result<Vec<&'static str>, TestCaseError> {
    let (symbols, mut store) = (Symbols::new(), Store::default());
    let tables = case.tables.map(|(seed, hubs)| rows(seed, hubs));
    for rows in &tables {
        let predicate = store.add_hidden(2);
        rows.iter().for_each(|row| _ = store[predicate].insert(&row.map(|value| symbols.number(value))));
    }
    let window = |literal: &Literal| if literal.is_recursive() { 50..400 } else { 0..u32::MAX };
    let windows: Vec<_> = case.body.iter().map(window).collect();

    let literals = case.body.iter().map(|literal| {
        let last = VarSet::of_terms(literal.terms()).iter().map(|variable| variable.number as usize).max();
        let table = literal.as_atom().map_or(&[][..], |literal| &tables[literal.atom.predicate.index()]);
        let visible = (0..).zip(table).filter(|(row, _)| window(literal).contains(row));
        (literal, last.unwrap_or(0), Grid::new(visible.map(|(_, row)| *row)))
    });
    let mut expected = Vec::new();
    NestedLoops { literals: literals.collect(), symbols: &symbols }.each_match(
        &mut Vec::new(),
        &mut |values| {
            expected.push(packed(case.outputs.iter().map(|&output| values[output as usize])));
        },
    );

    let outputs: Vec<Term> = case.outputs.iter().copied().map(variable).collect();
    let query = Query { body: &case.body, outputs: outputs.iter().collect(), ..Query::default() };
    let (plan, functions) = (Plan::new(&query, &mut store, &symbols), Functions::default());
    let context = Context {
        store: &store,
        symbols: &symbols,
        functions: &functions,
        windows: &windows,
        overflows: &Default::default(),
        should_stop: &|| false,
    };
    let (mut found, mut agenda) = (Vec::new(), Agenda::default());
    let mut add = |registers: &[Symbol]| {
        let value = |&output: &u32| symbols.as_number(registers[output as usize]).expect("it is a number");
        found.push(packed(plan.outputs.iter().map(value)));
        true
    };
    agenda.add_rest(&mut plan.start(context, &mut Vec::new(), &mut add));
    while !agenda.is_empty() {
        let wave = agenda.next_wave();
        let mut outcomes: Vec<_> =
            wave.iter().map(|slice| plan.run_slice(context, slice, &mut add)).collect();
        agenda.absorb(&wave, outcomes.iter_mut());
    }
    for matches in [&mut found, &mut expected] {
        matches.sort_unstable();
        matches.dedup();
    }
    prop_assert!(found == expected, "{} matches for {}", found.len(), expected.len());
    Ok(if expected.is_empty() { Vec::new() } else { shortcuts_of(&plan) })
}

#[test]
fn a_plan_finds_the_matches_of_nested_loops_with_every_shortcut() {
    let config = Config { cases: CASES, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let reached = RefCell::new(BTreeSet::new());
    runner
        .run(&cases(), |case| check(&case).map(|shortcuts| reached.borrow_mut().extend(shortcuts)))
        .unwrap();
    let all = [
        "intersection",
        "loop cutting",
        "range scan",
        "range scan in a window",
        "sieve",
        "tabulated arithmetic",
    ];
    assert_eq!(reached.into_inner(), BTreeSet::from(all));
}
