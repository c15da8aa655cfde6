//! The simulator alone, on the grid of `.ci/checks/rthym.py --time`. Run it with `cargo bench --bench simulator`.

// It is private to the library, so its source is compiled in here.
#[allow(dead_code, unused_imports)]
#[path = "../src/hydraulics/mod.rs"]
mod hydraulics;
#[allow(dead_code, unused_imports)]
#[path = "../src/transient/mod.rs"]
mod transient;

use std::time::Instant;
use transient::{Cell, Grid, Joint, Outlet, Sides, Station, Vessel};

fn rising_main(count: usize) -> Grid {
    let head = |node: usize| 140.0 - 6.7 * node as f64 / count as f64;
    let cell = |cell| Cell {
        impedance: 989.0,
        flow: 0.125,
        heads: Sides { start: head(cell), end: head(cell + 1) },
        vapour_heads: Sides::both(-10.09),
    };
    let cells: Vec<Cell> = (0..count).map(cell).collect();
    let mut station = Station::new(None, 0, &cells[0], 0.0, 140.0, 1.29);
    station.slowing = 29.8;
    station.vessel = Some(Vessel::new(2.0, 0.0, 0.125, &cells[0]));
    let joints = vec![
        Joint::Station(station),
        Joint::Outlet(Outlet::new(count - 1, &cells[count - 1], 133.3)),
    ];
    Grid { step: 2.0 / count as f64, cells, joints }
}

fn main() {
    for cells in [200, 1000] {
        let grid = rising_main(cells);
        let steps = 60 * cells;
        let timed = |_| {
            let started = Instant::now();
            std::hint::black_box(grid.run(steps, &[]));
            started.elapsed()
        };
        println!(
            "{cells} cells, {steps} steps: {:.1?}",
            (0..5).map(timed).min().unwrap_or_default()
        );
    }
}
