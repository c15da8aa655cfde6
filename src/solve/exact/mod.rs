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
//!
//! The limits that depend on the water's history are added only once a design breaks them, which
//! the [`audit`] tells. [`learn`] then repeats the rounds with a fuller [`memory`]. A limit on the
//! stations of several branches together is kept by [`station_limit`].

mod audit;
mod backward;
mod beam;
mod best_head;
mod chords;
mod curve;
mod cuts;
mod forward;
mod head_cap;
mod layers;
mod learn;
mod matrices;
mod memory;
mod nearby;
mod pass;
mod reach;
mod rounds;
mod simplify;
mod sizes;
mod station_limit;

pub use matrices::ExactMatrices;
pub use reach::{Reach, reach};

use super::Request;

use super::table::Table;
use crate::model::Design;

/// Up to this many sections, the search goes on to the very optimum whatever the tolerance.
pub const SMALL_LINE: usize = 20;
/// The gap that counts as none.
pub const NO_GAP: f64 = 1e-8;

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
    let capped = head_cap::capped(table);
    let table = capped.as_ref().unwrap_or(table);
    match learn::search(table, request) {
        Outcome::Found(best)
            if table.max_stations.is_some_and(|most| best.design.station_count() > most) =>
        {
            station_limit::search(table, request, best)
        }
        outcome => outcome,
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
