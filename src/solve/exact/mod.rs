//! The paper's recurrence with no grid, which gives a real design and a bound that proves it.
//!
//! What is best downstream of a node depends only on the head with which the water arrives. So the
//! least cost from each node onwards, the **cost-to-go**, is a function of that head. It is held
//! whole, as a [`curve`] of straight pieces. Where more than the head matters, there is a curve for
//! each arriving pipe, and for each of the [`layers`].
//!
//! A round of the [`rounds`] has two parts:
//!
//! 1. A [`backward`] pass works out the cost-to-go. Its curves are kept small by [`simplify`], and
//!    a station's cost is replaced by [`chords`]. Both only ever lower a cost, so the value at the
//!    source is a **lower bound** on the cost of any design.
//! 2. A [`beam`] goes downstream with real heads and true costs, guided by those curves. It gives a
//!    real **design**.
//!
//! The optimum lies between the two. While their gap is too wide, a [`forward`] pass bounds the
//! **cost-to-come**. A head whose two bounds add up to more than the best design is dropped, which
//! makes room for the next round to be finer.

mod backward;
mod beam;
mod best_head;
mod chords;
mod curve;
mod forward;
mod layers;
mod matrices;
mod pass;
mod reach;
mod rounds;
mod simplify;
mod sizes;

pub use matrices::ExactMatrices;
pub use reach::{Reach, reach};

use super::Request;
use super::head::to_head;
use super::table::Table;
use crate::model::Design;
use layers::{Layers, StaticLevels};

/// Up to this many sections, the search goes on to the very optimum whatever the tolerance.
pub const SMALL_LINE: usize = 20;
/// The gap that counts as none.
pub const NO_GAP: f64 = 1e-8;
/// Static levels are rounded to this many metres, or to the first of this many doublings of it
/// that leaves few enough.
const FINEST_ROUNDING: f64 = 0.25;
const MOST_DOUBLINGS: u32 = 16;

#[derive(Clone, Debug)]
pub enum Outcome {
    Found(Bounded),
    Impossible,
    /// Out of time or memory, with neither a design nor a proof that there is none.
    Undecided,
}

/// A design, and a cost that no design of its table can beat.
#[derive(Clone, Debug)]
pub struct Bounded {
    pub design: Design,
    pub bound: f64,
}

pub fn search(table: &Table, request: &Request) -> Outcome {
    let levels = if request.static_check { StaticLevels::Exact } else { StaticLevels::Ignored };
    match layers_for(table, levels, request) {
        Some(layers) => rounds::search(table, &layers, request),
        None if request.static_check => search_with_rounded_levels(table, request),
        None => Outcome::Undecided,
    }
}

/// None if they do not fit in the budget's memory.
fn layers_for(table: &Table, levels: StaticLevels, request: &Request) -> Option<Layers> {
    Layers::new(table, levels, request.stations, layers::room_for(table, request.budget))
}

/// For a line with too many static levels to tell apart. Rounded up they give a sound design, and
/// rounded down a true bound.
fn search_with_rounded_levels(table: &Table, request: &Request) -> Outcome {
    let mut steps = (0..MOST_DOUBLINGS).map(|doublings| to_head(FINEST_ROUNDING) << doublings);
    let rounded_up =
        |step| Some((step, layers_for(table, StaticLevels::RoundedUp(step), request)?));
    let Some((step, restricted)) = steps.find_map(rounded_up) else { return Outcome::Undecided };
    let half = request.budget.within(request.budget.seconds_left() / 2.0);
    let sound = rounds::search(table, &restricted, &Request { budget: &half, ..*request });
    drop(restricted);

    let relaxed = layers_for(table, StaticLevels::RoundedDown(step), request)
        .or_else(|| layers_for(table, StaticLevels::Ignored, request))
        .map_or(Outcome::Undecided, |layers| rounds::search(table, &layers, request));
    match (sound, relaxed) {
        (Outcome::Found(sound), Outcome::Found(relaxed)) => {
            Outcome::Found(Bounded { design: sound.design, bound: relaxed.bound })
        }
        (Outcome::Found(sound), _) => Outcome::Found(Bounded { bound: 0.0, ..sound }),
        (_, Outcome::Impossible) => Outcome::Impossible,
        _ => Outcome::Undecided,
    }
}

/// How far a cost may be above the optimum, as a share of that cost.
pub fn gap(cost: f64, bound: f64) -> f64 {
    if cost <= bound {
        0.0
    } else if cost.is_infinite() {
        1.0
    } else {
        (cost - bound) / cost
    }
}
