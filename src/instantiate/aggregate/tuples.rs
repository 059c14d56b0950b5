//! What a tuple contributes to its aggregate.

use crate::diagnostic::{Category, Headline, Report, Span};
use crate::ir::AggregateFunction;
use crate::symbol::{ArithmeticFault, Symbol, Symbols};

/// Why a tuple has no part in its aggregate.
pub(super) struct Ignored(&'static str);

impl Ignored {
    /// Keeps one report for each element.
    pub fn report(self, tuple: &[Symbol], element: Span, symbols: &Symbols, reports: &mut Vec<Report>) {
        if reports.iter().all(|earlier| earlier.span != Some(element)) {
            let terms: Vec<String> = tuple.iter().map(|&term| symbols.show_briefly(term)).collect();
            let message = format!("tuple `{}` is ignored", terms.join(","));
            let report = Report::info(Category::OperationUndefined, element, message).label(self.0);
            reports.push(report.headline(Headline::about("tuple ignored", &terms.join(","))));
        }
    }
}

/// For `#count` and the sums.
#[inline]
pub(super) fn weight(
    function: AggregateFunction,
    tuple: &[Symbol],
    symbols: &Symbols,
) -> Result<i128, Ignored> {
    function.weight(tuple, symbols).map(i128::from).ok_or_else(|| {
        Ignored(match AggregateFunction::Sum.weight(tuple, symbols) {
            None => "its first term is the weight, and must be an integer",
            Some(_) => "`#sum+` takes no negative weight",
        })
    })
}

/// For `#min` and `#max`.
pub(super) fn value(tuple: &[Symbol]) -> Result<Symbol, Ignored> {
    tuple.first().copied().ok_or(Ignored("it has no term to compare"))
}

pub(super) fn sum_as_symbol(sum: i128, aggregate: Span, symbols: &Symbols) -> Result<Symbol, Report> {
    let sum = i64::try_from(sum).map_err(|_| ArithmeticFault::Overflow.report(aggregate, "this sum"))?;
    Ok(symbols.number(sum))
}
