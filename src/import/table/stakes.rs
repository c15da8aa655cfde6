//! Chainages as Brazil's surveyors write them: a count of stakes, and the metres past the last.

use crate::import::finite;
use crate::input::book::{Cell, Row};
use crate::input::value::stored_number;

/// The stakes are this many metres apart.
pub const STAKE: f64 = 20.0;
/// Whole numbers that rise by this much a row, or more, are metres and not stakes.
const MOST_STAKES_A_ROW: f64 = 5.0;

struct Stake {
    count: f64,
    metres_past: f64,
}

/// The number in a text, after any prefix such as "E".
fn number(text: &str) -> Option<f64> {
    finite(&text.trim_start_matches(|c: char| !c.is_ascii_digit()).replace(',', "."))
}

/// Reads 3 or 3+12,50. Three digits after the plus, as in 1+250 or 1+005, make it kilometres.
fn stake(cell: &Cell) -> Option<Stake> {
    let Some((count, metres)) = cell.text().and_then(|text| text.split_once('+')) else {
        let count = stored_number(cell).or_else(|| number(cell.text()?))?;
        return (count.fract() == 0.0).then_some(Stake { count, metres_past: 0.0 });
    };
    let stake = Stake { count: number(count)?, metres_past: number(metres)? };
    let whole_metres = metres.trim().split(['.', ',']).next()?;
    (stake.metres_past < STAKE && whole_metres.len() < 3).then_some(stake)
}

/// The chainages of the rows in m, or `None` if the column does not count stakes.
pub fn chainages(rows: &[&Row], column: u32) -> Option<Vec<f64>> {
    let mut stakes = Vec::new();
    for row in rows {
        stakes.push(stake(row.get(column)?)?);
    }
    let has_plus = rows.iter().any(|row| row.text(column).is_some_and(|text| text.contains('+')));
    let last = stakes.len() - 1;
    let rises_slowly = stakes[last].count - stakes[0].count < MOST_STAKES_A_ROW * last as f64;
    if !has_plus && !rises_slowly {
        return None;
    }
    Some(stakes.iter().map(|stake| STAKE * stake.count + stake.metres_past).collect())
}
