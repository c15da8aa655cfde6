//! A limit on the stations of the main and its branches together.
//!
//! The layers count only the stations on the way to each outlet, which is all of them on a single
//! line. Where branches have more between them, each station is charged a toll t. For a design x
//! with n(x) ≤ N stations,
//!
//! ```text
//! cost(x)   ≥   cost(x) + t·(n(x) − N)   ≥   (the least tolled cost of any design) − t·N
//! ```
//!
//! so every toll gives a true bound. A toll that is high enough also gives a design within the
//! limit, and the lowest such toll gives the best that this way can find.

use super::{Bounded, Outcome, gap, learn};
use crate::bisect::{Bracket, bisect};
use crate::solve::Request;
use crate::solve::table::Table;

/// The highest toll tried is this many times the cost with no limit, and the lowest this share.
const HIGHEST_TOLL: f64 = 1000.0;
const LOWEST_TOLL: f64 = 1e-4;
const MOST_TOLLS: usize = 10;

/// `unlimited` is the best design with too many stations.
pub fn search(table: &Table, request: &Request, unlimited: Bounded) -> Outcome {
    let most = table.max_stations.unwrap_or(usize::MAX);
    let mut best = match fewest_stations(table, request) {
        Outcome::Found(fewest) if fewest.design.station_count() <= most => fewest.design,
        Outcome::Found(fewest) if fewest.bound > most as f64 + 0.5 => return Outcome::Impossible,
        _ => return Outcome::Undecided,
    };
    let mut bound = unlimited.bound;

    let scale = table.cost(&unlimited.design).max(1.0);
    let mut tries = 0..MOST_TOLLS;
    let geometric_mean = |Bracket { holds, fails }| tries.next().map(|_| f64::sqrt(holds * fails));
    let is_high_enough = |toll: f64| {
        if gap(table.cost(&best), bound) <= request.tolerance {
            return true;
        }
        let Outcome::Found(found) = learn::search(&with_toll(table.clone(), toll), request) else {
            return true;
        };
        bound = bound.max(found.bound - toll * most as f64);
        let is_within = found.design.station_count() <= most;
        if is_within && table.cost(&found.design) < table.cost(&best) {
            best = found.design;
        }
        is_within
    };
    let tolls = Bracket { holds: HIGHEST_TOLL * scale, fails: LOWEST_TOLL * scale };
    bisect(tolls, geometric_mean, is_high_enough);
    Outcome::Found(Bounded { bound: bound.min(table.cost(&best)), design: best })
}

/// The design with the fewest stations, whose bound is a bound on their number.
fn fewest_stations(table: &Table, request: &Request) -> Outcome {
    let mut free = table.clone();
    for choices in &mut free.sections {
        choices.make_free();
    }
    learn::search(
        &with_toll(free, 1.0),
        &Request { tolerance: request.tolerance.min(0.01), ..*request },
    )
}

fn with_toll(mut table: Table, toll: f64) -> Table {
    for cost in table.sections.iter_mut().filter_map(|choices| choices.pump.as_mut()) {
        cost.fixed += toll;
    }
    table
}
