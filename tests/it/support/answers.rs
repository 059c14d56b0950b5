//! Answer sets in a form that compares equal whatever order a solver found them in.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// The shown terms of one answer set, and its costs.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Answer {
    pub shown: BTreeSet<String>,
    /// By priority. Zero costs are left out, since a grounder may drop a level that costs nothing.
    pub costs: BTreeMap<i64, i64>,
}

impl Answer {
    /// `costs` holds pairs of priority and cost.
    pub fn new(
        shown: impl IntoIterator<Item = String>,
        costs: impl IntoIterator<Item = (i64, i64)>,
    ) -> Answer {
        let costs = costs.into_iter().filter(|&(_, cost)| cost != 0).collect();
        Answer { shown: shown.into_iter().collect(), costs }
    }

    /// Reads terms and `[cost@priority]`s that are separated by spaces: `p(1) q("a b") [3@1]`.
    pub fn parse(text: &str) -> Answer {
        let (costs, shown): (Vec<_>, Vec<_>) = words(text).partition(|word| word.starts_with('['));
        let costs =
            costs.into_iter().map(|word| parse_cost(word).unwrap_or_else(|| panic!("bad cost {word}")));
        Answer::new(shown.into_iter().map(String::from), costs)
    }
}

/// Splits at the spaces outside strings.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let (mut quoted, mut escaped) = (false, false);
    let is_separator = move |character| {
        quoted ^= character == '"' && !escaped;
        escaped = character == '\\' && !escaped;
        character == ' ' && !quoted
    };
    text.split(is_separator).filter(|word| !word.is_empty())
}

fn parse_cost(word: &str) -> Option<(i64, i64)> {
    let (cost, priority) = word.strip_prefix('[')?.strip_suffix(']')?.split_once('@')?;
    Some((priority.parse().ok()?, cost.parse().ok()?))
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let costs = self.costs.iter().rev().map(|(priority, cost)| format!("[{cost}@{priority}]"));
        f.write_str(&self.shown.iter().cloned().chain(costs).collect::<Vec<_>>().join(" "))
    }
}

/// All answer sets of a program, sorted. One that was found twice is here twice.
#[derive(Clone, PartialEq, Eq)]
pub struct Answers(pub Vec<Answer>);

impl Answers {
    /// Reads each text with [`Answer::parse`].
    pub fn parse<'a>(texts: impl IntoIterator<Item = &'a str>) -> Answers {
        texts.into_iter().map(Answer::parse).collect()
    }

    /// Describes the difference, if what was found is not what `self` expects.
    pub fn compare(&self, found: &Answers) -> Result<(), String> {
        if found == self { Ok(()) } else { Err(format!("\n  expected {self:?}\n  found {found:?}")) }
    }

    /// The same answer sets, each once.
    pub fn distinct(&self) -> Answers {
        let mut answers = self.0.clone();
        answers.dedup();
        Answers(answers)
    }
}

impl FromIterator<Answer> for Answers {
    fn from_iter<I: IntoIterator<Item = Answer>>(answers: I) -> Answers {
        let mut answers = Vec::from_iter(answers);
        answers.sort();
        Answers(answers)
    }
}

impl fmt::Debug for Answers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} answer sets", self.0.len())?;
        self.0.iter().try_for_each(|answer| write!(f, "\n    {{{answer}}}"))
    }
}
