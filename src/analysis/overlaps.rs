//! Finds which of many patterns may stand for the same atom as which of many others.
//!
//! Both lists are read piece by piece, and split into the groups that still agree. Each pair of
//! patterns stays together in one group at most, and a group is never compared pair by pair. So
//! patterns that differ anywhere, at any depth, cost about as much as reading them.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::patterns::{Pattern, Piece};
use crate::symbol::{Signature, Symbol, Symbols, View};

/// What is left to read of one pattern.
#[derive(Clone)]
pub(super) struct Cursor<'p> {
    pub id: u32,
    /// All of it, also what has been read.
    pub pattern: &'p [Piece],
    /// The arguments of values that were taken apart. They come first, from the back.
    unfolded: SmallVec<[Symbol; 4]>,
    rest: &'p [Piece],
}

impl<'p> Cursor<'p> {
    pub fn new(id: u32, pattern: &'p [Piece]) -> Cursor<'p> {
        Cursor { id, pattern, unfolded: SmallVec::new(), rest: pattern }
    }

    fn peek(&self) -> Option<Piece> {
        self.unfolded.last().copied().map(Piece::Value).or(self.rest.first().copied())
    }

    fn take(&mut self) -> Option<Piece> {
        self.unfolded.pop().map(Piece::Value).or_else(|| self.rest.split_off_first().copied())
    }

    /// Takes a piece. A value is taken apart if other patterns have its function with variables inside.
    fn take_among(&mut self, functions: &HashSet<Signature>, symbols: &Symbols) -> Option<Piece> {
        let piece = self.take()?;
        if let Piece::Value(value) = piece
            && let View::Function(signature, arguments) = symbols.view(value)
            && functions.contains(&signature)
        {
            self.unfolded.extend(arguments.iter().rev());
            return Some(Piece::Function(signature));
        }
        Some(piece)
    }

    fn after_term(&self) -> Cursor<'p> {
        let (mut cursor, mut terms) = (self.clone(), 1);
        while terms > 0 {
            terms = terms - 1 + cursor.take().map_or(0, Piece::arity);
        }
        cursor
    }
}

/// Patterns from the two lists that agree in all that has been read.
pub(super) type Group<'p> = [Vec<Cursor<'p>>; 2];

/// Visits groups in which each pattern of the first list overlaps with each of the second.
/// Together they hold every overlapping pair once. All patterns must have the same number of terms.
pub(super) fn each_overlap(all: Group<'_>, symbols: &Symbols, mut visit: impl FnMut(&Group<'_>)) {
    let mut pending = vec![all];
    while let Some(group) = pending.pop() {
        match &group {
            [left, right] if left.is_empty() || right.is_empty() => {}
            [left, _] if left[0].peek().is_none() => visit(&group),
            _ => pending.extend(split(group, symbols).into_iter().rev()),
        }
    }
}

/// Those that overlap with no other of the list. All must have the same number of terms.
pub(crate) fn lone_patterns(
    patterns: Vec<Pattern>,
    symbols: &Symbols,
) -> impl Iterator<Item = Pattern> + use<> {
    let cursors = || (0..).zip(&patterns).map(|(id, pattern)| Cursor::new(id, pattern)).collect();
    let mut is_lone = vec![true; patterns.len()];
    each_overlap([cursors(), cursors()], symbols, |[left, right]| {
        left.iter()
            .for_each(|own| is_lone[own.id as usize] &= matches!(&right[..], [only] if only.id == own.id));
    });
    patterns.into_iter().zip(is_lone).filter_map(|(pattern, is_lone)| is_lone.then_some(pattern))
}

/// Reads one more piece of each pattern.
fn split<'p>(group: Group<'p>, symbols: &Symbols) -> Vec<Group<'p>> {
    let is_any = |cursor: &Cursor<'_>| cursor.peek().map(Piece::loosened) == Some(Piece::Any);
    let skipped = |cursors: &[Cursor<'p>]| cursors.iter().map(Cursor::after_term).collect::<Vec<_>>();
    let [(left_any, left), (right_any, right)]: [(Vec<_>, Vec<_>); 2] =
        group.map(|side| side.into_iter().partition(is_any));

    let mut groups = Vec::new();
    if !left_any.is_empty() {
        groups.push([skipped(&left_any), [skipped(&right_any), skipped(&right)].concat()]);
    }
    if !right_any.is_empty() {
        groups.push([skipped(&left), skipped(&right_any)]);
    }
    if left.is_empty() || right.is_empty() {
        return groups;
    }

    let function = |cursor: &Cursor<'_>| match cursor.peek() {
        Some(Piece::Function(signature)) => Some(signature),
        _ => None,
    };
    let functions = left.iter().chain(&right).filter_map(function).collect();
    let mut group_of = HashMap::new();
    for (side, cursors) in [left, right].into_iter().enumerate() {
        for mut cursor in cursors {
            let number = *group_of.entry(cursor.take_among(&functions, symbols)).or_insert_with(|| {
                groups.push(Group::default());
                groups.len() - 1
            });
            groups[number][side].push(cursor);
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::patterns::PatternIndex;

    const DEPTH: u32 = 2;

    /// Every pattern for one term over `0`, `1` and pairs, with the ground terms that it stands for.
    /// A variable stands for all terms of its depth.
    fn patterns(depth: u32, symbols: &Symbols) -> Vec<(Vec<Piece>, Vec<Symbol>)> {
        let leaf = |number| (vec![Piece::Value(symbols.number(number))], vec![symbols.number(number)]);
        let mut all = vec![leaf(0), leaf(1)];
        let smaller = if depth > 0 { patterns(depth - 1, symbols) } else { Vec::new() };
        for (left, right) in smaller.iter().flat_map(|left| smaller.iter().map(move |right| (left, right))) {
            let pair = |&a, &b| symbols.function(Signature::tuple(2), &[a, b]);
            let terms: Vec<Symbol> =
                left.1.iter().flat_map(|a| right.1.iter().map(move |b| pair(a, b))).collect();
            let pieces = match terms[..] {
                [only] => vec![Piece::Value(only)],
                _ => [&[Piece::Function(Signature::tuple(2))], &left.0[..], &right.0[..]].concat(),
            };
            all.push((pieces, terms));
        }
        let ground = all.iter().filter(|(_, terms)| terms.len() == 1).map(|(_, terms)| terms[0]).collect();
        all.push((vec![Piece::Any], ground));
        all
    }

    #[test]
    fn exactly_the_patterns_with_a_common_term_overlap() {
        let symbols = Symbols::new();
        let all = patterns(DEPTH, &symbols);
        let cursors = || (0..).zip(&all).map(|(id, (pieces, _))| Cursor::new(id, pieces)).collect();
        let mut found = Vec::new();
        each_overlap([cursors(), cursors()], &symbols, |[left, right]| {
            found.extend(left.iter().flat_map(|a| right.iter().map(|b| (a.id as usize, b.id as usize))));
        });
        found.sort_unstable();
        let pairs = (0..all.len()).flat_map(|a| (0..all.len()).map(move |b| (a, b)));
        let overlap = |&(a, b): &(usize, usize)| all[a].1.iter().any(|term| all[b].1.contains(term));
        assert_eq!(found, pairs.filter(overlap).collect::<Vec<_>>());
    }

    #[test]
    fn a_row_finds_exactly_the_patterns_that_stand_for_it() {
        let symbols = Symbols::new();
        let all = patterns(DEPTH, &symbols);
        let mut index = PatternIndex::default();
        all.iter().enumerate().for_each(|(id, (pieces, _))| index.add(pieces, id));
        for &term in &all[all.len() - 1].1 {
            let mut found = Vec::new();
            index.each_match(&[term], &symbols, &mut |id| found.push(id));
            found.sort_unstable();
            assert_eq!(found, (0..all.len()).filter(|&id| all[id].1.contains(&term)).collect::<Vec<_>>());
        }
    }
}
