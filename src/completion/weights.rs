//! The body of a weight rule as a part of the circuit.

use super::circuit::{Circuit, FALSE, Insight, Signal, TRUE, Threshold};

/// A count of at most this many inputs, with at most this many ways to reach its bound, is written
/// out. The solver then learns from the parts, and does the same to rules by default.
const MOST_EXPANDED_INPUTS: usize = 6;
const MOST_EXPANDED_WAYS: usize = 15;

/// Whether the weights of the true inputs reach the bound, in the manner of [`Circuit::all`].
pub(super) fn at_least(
    bound: i32,
    inputs: Vec<(Signal, i64)>,
    wanted: Option<Signal>,
    circuit: &mut Circuit,
) -> Signal {
    let (bound, inputs) = normalize(bound.into(), inputs, circuit.insight);
    let total: i64 = inputs.iter().map(|&(_, weight)| weight).sum();
    let least = inputs.iter().map(|&(_, weight)| weight).min().unwrap_or(0);
    let signals = || inputs.iter().map(|&(signal, _)| signal).collect::<Vec<_>>();
    if bound <= 0 || total < bound {
        return circuit.equate(if bound <= 0 { TRUE } else { FALSE }, wanted);
    } else if least >= bound {
        return circuit.any(&mut signals(), wanted);
    } else if total - least < bound {
        return circuit.all(&mut signals(), wanted);
    }
    if total == least * inputs.len() as i64
        && let Some(ways) = subsets(&signals(), (bound + least - 1) / least)
    {
        let each = wanted.filter(|&wanted| wanted == FALSE);
        let mut ways = ways.into_iter().map(|mut way| circuit.all(&mut way, each)).collect();
        return circuit.any(&mut ways, wanted);
    }
    let output = wanted.unwrap_or_else(|| -circuit.variable());
    let inputs = inputs.into_iter().map(|(signal, weight)| [signal, weight as i32]).collect();
    circuit.thresholds.push(Threshold { output, inputs, bound: bound as i32 });
    output
}

/// Leaves each signal once, no constant, and no weight above the bound. With full insight, opposites cancel.
fn normalize(mut bound: i64, mut inputs: Vec<(Signal, i64)>, insight: Insight) -> (i64, Vec<(Signal, i64)>) {
    inputs.sort_unstable_by_key(|(signal, _)| signal.abs());
    let mut merged = Vec::with_capacity(inputs.len());
    for group in inputs.chunk_by(|a, b| a.0.abs() == b.0.abs()) {
        let variable = group[0].0.abs();
        let weight_of =
            |wanted| group.iter().filter(|input| input.0 == wanted).map(|input| input.1).sum::<i64>();
        let (if_true, if_false) = (weight_of(variable), weight_of(-variable));
        if variable == TRUE {
            bound -= if_true;
            continue;
        }
        let certain = if insight == Insight::Full { if_true.min(if_false) } else { 0 };
        bound -= certain;
        let rests = [(variable, if_true - certain), (-variable, if_false - certain)];
        merged.extend(rests.into_iter().filter(|&(_, weight)| weight > 0));
    }
    merged.iter_mut().for_each(|(_, weight)| *weight = bound.min(*weight));
    (bound, merged)
}

/// All subsets of this size, if they are few.
fn subsets(signals: &[Signal], size: i64) -> Option<Vec<Vec<Signal>>> {
    if signals.len() > MOST_EXPANDED_INPUTS {
        return None;
    }
    let masks: Vec<u32> =
        (0..1 << signals.len()).filter(|mask: &u32| i64::from(mask.count_ones()) == size).collect();
    let members =
        |mask: u32| (0..signals.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| signals[bit]).collect();
    (masks.len() <= MOST_EXPANDED_WAYS).then(|| masks.into_iter().map(members).collect())
}
