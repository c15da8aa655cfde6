//! Settling texts such as 1.250, where the mark may be decimal or may part thousands.

use super::value::{Context, stored_number, written_number};
use crate::input::book::Cell;
use crate::input::fields::Kind;
use crate::input::parse::number::{Number, common_mark, other_mark};
use std::ops::RangeInclusive;

/// The two readings differ a thousandfold, so at most one is this near to the number beside it.
const LIKE_ITS_NEIGHBOUR: RangeInclusive<f64> = 0.1..=10.0;

/// The decimal mark of a column's texts. It is told by the first of these that can: the way that
/// its other numbers are written, the file's own mark, the size of its other numbers, and the
/// field's range.
pub fn decimal_mark(
    cells: &[Option<&Cell>],
    context: &Context,
    of_file: Option<char>,
) -> Option<char> {
    let numbers: Vec<Number> = cells.iter().flatten().filter_map(|cell| number_in(cell)).collect();
    if numbers.iter().any(|number| number.decimal_mark().is_some()) {
        return common_mark(numbers.into_iter());
    }
    let Kind::Number { least, most, .. } = context.spec.kind else { return None };
    of_file.or_else(|| by_neighbours(&numbers)).or_else(|| {
        let is_in_range = |value: f64| (least..=most).contains(&(value * context.factor));
        unanimous(numbers.iter().filter_map(|&number| vote(number, is_in_range)).collect())
    })
}

fn number_in(cell: &Cell) -> Option<Number> {
    match stored_number(cell) {
        Some(value) => Some(Number::Certain { value, decimal_mark: None }),
        None => written_number(cell),
    }
}

fn by_neighbours(numbers: &[Number]) -> Option<char> {
    let mut votes = Vec::new();
    for pair in numbers.windows(2) {
        for (number, neighbour) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            if let Some(neighbour) = neighbour.value(None)
                && let Some(mark) =
                    vote(number, |value| LIKE_ITS_NEIGHBOUR.contains(&(value / neighbour)))
            {
                votes.push(mark);
            }
        }
    }
    unanimous(votes)
}

/// The decimal mark that a doubtful number points to, if just one of its readings fits.
fn vote(number: Number, fits: impl Fn(f64) -> bool) -> Option<char> {
    let Number::Either { mark, decimal, grouped } = number else { return None };
    match (fits(decimal), fits(grouped)) {
        (true, false) => Some(mark),
        (false, true) => Some(other_mark(mark)),
        _ => None,
    }
}

fn unanimous(votes: Vec<char>) -> Option<char> {
    let first = *votes.first()?;
    votes.iter().all(|&mark| mark == first).then_some(first)
}
