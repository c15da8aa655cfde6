//! The simulator alone, on the grid of `.ci/checks/rthym.py --time`. Run it with `cargo bench --bench simulator`.

// It is private to the library, so its source is compiled in here.
#[allow(dead_code, unused_imports)]
#[path = "../src/hydraulics/mod.rs"]
mod hydraulics;
#[allow(dead_code, unused_imports)]
#[path = "../src/transient/mod.rs"]
mod transient;

use std::time::Instant;
use transient::{Cell, Grid, Joint, LANES, Outlet, Run, Sides, Station, Vessel};

fn rising_main(count: usize, air: f64) -> Grid {
    let head = |node: usize| 140.0 - 6.7 * node as f64 / count as f64;
    let cell = |cell| Cell {
        impedance: 989.0,
        flow: 0.125,
        heads: Sides { start: head(cell), end: head(cell + 1) },
        vapour_heads: Sides::both(-10.09),
    };
    let cells: Vec<Cell> = (0..count).map(cell).collect();
    let station = Station {
        before: None,
        after: 0,
        suction_head: 0.0,
        shut_off_head: 1.29 * 140.0,
        duty_flow: 0.125,
        slowing: 29.8,
        trips_at: 0.0,
        vessel: Some(Vessel { air, pressure: 150.33, exponent: 1.2, throttle: 0.0 }),
    };
    let outlet = Outlet { before: count - 1, level: 133.3, closes_in: None };
    let joints = vec![Joint::Station(station), Joint::Outlet(outlet)];
    Grid { step: 2.0 / count as f64, cells, joints }
}

fn main() {
    for cells in [56, 200, 1000] {
        let grids: Vec<Grid> =
            (0..LANES).map(|lane| rising_main(cells, 1.6 + 0.1 * lane as f64)).collect();
        let steps = 60 * cells;
        let timed = |_| {
            let started = Instant::now();
            let run = Run { steps, most_steps: steps, has_cavities: true, watched: &[] };
            std::hint::black_box(transient::run(&grids, run));
            started.elapsed()
        };
        let best = (0..15).map(timed).min().unwrap_or_default();
        let each = best.as_secs_f64() * 1e9 / (LANES * cells * steps) as f64;
        println!(
            "{cells} cells, {steps} steps, {LANES} grids: {best:.1?}, {each:.3} ns a cell and step"
        );
    }
}
