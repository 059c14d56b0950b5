//! Checks completion against the definition of an answer set, on programs that are spelt by bytes.
//!
//! The atoms up to `old` stand for those of earlier steps, and may have any value. The check plays
//! the solver: it takes the kept rules with the other atoms as choices, gives atoms that are equal
//! in all of their answer sets one literal, and tries every value of the variables that loading adds.

use std::convert::Infallible;

use super::{AtomLiterals, ClauseSolver, Insight, Partition, RuleSet, complete};
use crate::packed::{Rule, WeightedLiteral};

const MOST_ATOMS: usize = 7;
const MOST_RULES: usize = 12;

/// A set of atoms, with the bit of each one's number.
type Atoms = u32;

#[derive(Debug)]
enum OwnedRule {
    Disjunction(Vec<i32>, Vec<i32>),
    Choice(i32, Vec<i32>),
    Weight(i32, i32, Vec<WeightedLiteral>),
}

impl OwnedRule {
    fn borrow(&self) -> Rule<'_> {
        match self {
            OwnedRule::Disjunction(heads, body) => Rule::Disjunction { heads, body },
            OwnedRule::Choice(head, body) => Rule::Choice { head: *head, body },
            OwnedRule::Weight(head, bound, body) => Rule::Weight { head: *head, bound: *bound, body },
        }
    }
}

#[derive(Debug)]
struct Case {
    atoms: i32,
    old: i32,
    /// New atoms that the solver keeps open, as it does externals.
    foreign: Vec<i32>,
    /// The completed atoms that the solver has a literal for, as it has for those with a name.
    named: Atoms,
    insight: Insight,
    rules: Vec<OwnedRule>,
}

struct Dice<'a>(std::slice::Iter<'a, u8>);

impl Dice<'_> {
    fn below(&mut self, limit: usize) -> i32 {
        self.0.next().map_or(0, |&byte| usize::from(byte) % limit) as i32
    }

    fn several<T>(&mut self, least: i32, most: i32, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..least + self.below((most - least + 1) as usize)).map(|_| make(self)).collect()
    }
}

impl Case {
    fn read(bytes: &[u8]) -> Case {
        let dice = &mut Dice(bytes.iter());
        let atoms = 1 + dice.below(MOST_ATOMS);
        let old = dice.below(3).min(atoms - 1);
        let head = |dice: &mut Dice| old + 1 + dice.below((atoms - old) as usize);
        let literal = |dice: &mut Dice| (1 + dice.below(atoms as usize)) * (1 - 2 * dice.below(2));
        let rule = |dice: &mut Dice| match dice.below(12) {
            0 => OwnedRule::Disjunction(Vec::new(), dice.several(1, 3, literal)),
            1 => OwnedRule::Disjunction(dice.several(2, 4, head), dice.several(0, 2, literal)),
            2..=4 => OwnedRule::Choice(head(dice), dice.several(0, 2, literal)),
            5..=7 => {
                let heaviest = 1 + 2 * dice.below(2) as usize;
                let body = dice.several(0, 7, |dice| [literal(dice), 1 + dice.below(heaviest)]);
                OwnedRule::Weight(head(dice), dice.below(6), body)
            }
            _ => OwnedRule::Disjunction(vec![head(dice)], dice.several(0, 3, literal)),
        };
        let (foreign, named) = (dice.several(0, 1, head), dice.below(256) as Atoms);
        let insight = [Insight::Full, Insight::OfSolver][dice.below(2) as usize];
        Case { atoms, old, foreign, named, insight, rules: dice.several(0, MOST_RULES as i32, rule) }
    }
}

fn has(set: Atoms, atom: i32) -> bool {
    set >> atom & 1 == 1
}

/// Whether `subset` satisfies the rule's reduct by `model`.
fn satisfies(rule: Rule<'_>, subset: Atoms, model: Atoms) -> bool {
    let holds = |literal: i32| if literal > 0 { has(subset, literal) } else { !has(model, -literal) };
    let applies = match rule {
        Rule::Weight { bound, body, .. } => {
            body.iter().filter(|pair| holds(pair[0])).map(|pair| pair[1]).sum::<i32>() >= bound
        }
        Rule::Choice { head, .. } if !has(model, head) => false,
        _ => rule.literals().all(holds),
    };
    !applies || rule.heads().iter().any(|&head| has(subset, head))
}

/// The answer sets, if each of the `open` atoms is a choice besides.
fn answer_sets(rules: &[Rule<'_>], atoms: i32, open: Atoms) -> Vec<Atoms> {
    let sets = || (0..1 << atoms).map(|bits: Atoms| bits << 1);
    let is_model = |subset, model| rules.iter().all(|&rule| satisfies(rule, subset, model));
    let is_minimal = |model: Atoms| {
        let is_below =
            |&subset: &Atoms| subset != model && subset & !model == 0 && model & open & !subset == 0;
        !sets().filter(is_below).any(|subset| is_model(subset, model))
    };
    sets().filter(|&model| is_model(model, model) && is_minimal(model)).collect()
}

/// The output, the inputs with their weights, and the bound.
type Threshold = (i32, Vec<(i32, i32)>, i32);

/// What a solver is given. Variable 1 is true.
#[derive(Default)]
struct Formula {
    variables: i32,
    /// A clause is a threshold whose output is true.
    thresholds: Vec<Threshold>,
}

impl ClauseSolver for Formula {
    type Literal = i32;
    type Error = Infallible;
    const TRUE: i32 = 1;

    fn add_variable(&mut self) -> Result<i32, Infallible> {
        assert!(self.thresholds.is_empty(), "variables come first");
        self.variables += 1;
        Ok(self.variables)
    }

    fn add_clause(&mut self, clause: &[i32]) -> Result<(), Infallible> {
        self.thresholds.push((Self::TRUE, clause.iter().map(|&literal| (literal, 1)).collect(), 1));
        Ok(())
    }

    fn add_threshold(&mut self, output: i32, inputs: &[(i32, i32)], bound: i32) -> Result<(), Infallible> {
        assert!(inputs.iter().all(|(input, _)| input.abs() != output.abs()), "a threshold reads its output");
        self.thresholds.push((output, inputs.into(), bound));
        Ok(())
    }

    fn propagate(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

fn value(values: &[bool], literal: i32) -> Option<bool> {
    values.get(literal.unsigned_abs() as usize).map(|&value| value == (literal > 0))
}

impl Formula {
    /// Visits each model that starts with these values.
    fn extend(&self, values: &mut Vec<bool>, visit: &mut dyn FnMut(&[bool])) {
        let is_violated = |(output, inputs, bound): &Threshold| {
            let sum = |open: bool| -> i32 {
                inputs
                    .iter()
                    .filter(|input| value(values, input.0).unwrap_or(open))
                    .map(|input| input.1)
                    .sum()
            };
            value(values, *output)
                .is_some_and(|holds| if holds { sum(true) < *bound } else { sum(false) >= *bound })
        };
        if self.thresholds.iter().any(is_violated) {
            return;
        } else if values.len() > self.variables as usize {
            return visit(values);
        }
        for truth in [false, true] {
            values.push(truth);
            self.extend(values, visit);
            values.pop();
        }
    }
}

/// What a case has shown, for tests to see that they reach something.
#[derive(Clone, Copy, Debug)]
pub struct Checked {
    /// The number of its answer sets.
    pub answer_sets: usize,
    /// Whether some of its rules were completed, and some kept.
    pub is_mixed: bool,
}

/// Panics unless the clauses and the kept rules have each answer set of the program exactly once.
pub fn check(bytes: &[u8]) -> Checked {
    let case = Case::read(bytes);
    let rules: Vec<Rule<'_>> = case.rules.iter().map(OwnedRule::borrow).collect();
    let select = |is_member: &dyn Fn(i32) -> bool| -> Atoms {
        (1..=case.atoms).filter(|&atom| is_member(atom)).map(|atom| 1 << atom).sum()
    };
    let open = select(&|atom| atom <= case.old || case.foreign.contains(&atom));
    let expected = answer_sets(&rules, case.atoms, open);

    let mut set = RuleSet::default();
    rules.iter().for_each(|&rule| set.add_rule(rule));
    let partition = Partition::new(&set, case.old + 1..case.atoms + 1, &case.foreign);
    let (size, kept) = (set.size(), partition.kept_rules(&set));
    let completed = complete(set, partition, case.insight);
    let kept_rules: Vec<Rule<'_>> = kept.rules.iter().collect();
    let is_read = |atom| kept_rules.iter().any(|rule| rule.literals().any(|literal| literal.abs() == atom));
    let linked = select(&|atom| !completed.defines(atom) || has(case.named, atom) || is_read(atom));
    let candidates =
        answer_sets(&kept_rules, case.atoms, open | linked & select(&|atom| completed.defines(atom)));

    // The values of each of the solver's variables, in all candidates.
    let mut columns = vec![vec![true; candidates.len()]];
    let mut link = |atom: i32| {
        let column: Vec<bool> = candidates.iter().map(|&set| has(set, atom)).collect();
        let opposite: Vec<bool> = column.iter().map(|value| !value).collect();
        let find =
            |wanted| columns.iter().position(|known| known == wanted).map(|position| position as i32 + 1);
        find(&column).or(find(&opposite).map(|variable| -variable)).unwrap_or_else(|| {
            columns.push(column);
            columns.len() as i32
        })
    };
    let links = (1..=case.atoms).filter(|&atom| has(linked, atom)).map(|atom| (atom, link(atom))).collect();
    let mut formula = Formula { variables: columns.len() as i32, ..Formula::default() };
    let mut literals = AtomLiterals::default();
    let Ok(()) = literals.load(links, Some(completed), &mut formula);

    let mut found = Vec::new();
    for (number, &candidate) in candidates.iter().enumerate() {
        let mut values = [false].into_iter().chain(columns.iter().map(|column| column[number])).collect();
        formula.extend(&mut values, &mut |values| {
            let set = select(&|atom| value(values, literals.of(atom, Formula::TRUE)) == Some(true));
            assert_eq!(set & linked, candidate, "an atom differs from its link in {case:?}");
            found.push(set);
        });
    }
    found.sort_unstable();
    assert_eq!(found, expected, "{case:?}");
    Checked { answer_sets: found.len(), is_mixed: 0 < kept.size() && kept.size() < size }
}
