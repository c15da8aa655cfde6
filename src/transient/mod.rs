//! Water hammer by the method of characteristics, with steady friction. It knows no price and no
//! problem.
//!
//! The scheme is that of Wylie, Streeter and Suo, *Fluid Transients in Systems* (1993). A pipe is
//! cut into cells, each of which a wave crosses in one time step. Along the path of a wave, the
//! equations of momentum and continuity become one relation between head H and flow Q. For a place
//! P, with U one cell upstream and D one cell downstream, both one step earlier:
//!
//! ```text
//! C+   H = Cp − Bp·Q      Cp = H(U) + B·Q(U)      Bp = B + R·|Q(U)|
//! C−   H = Cm + Bm·Q      Cm = H(D) − B·Q(D)      Bm = B + R·|Q(D)|
//! ```
//!
//! B = a/(g·A) is a cell's impedance, and R·Q² is its loss in steady flow. In plain pipe both hold
//! at P, so Q = (Cp − Cm) / (Bp + Bm). That is in [`water`]. At an end or a device, the waves that
//! arrive are solved with the device's own equation, in [`joints`] and [`station`]. Where the head
//! would fall under that of vapour, a [`cavity`] opens. At a valve the head is only held there, and
//! no volume is kept.
//!
//! A [`Grid`] is a list of cells. Each goes on into the next unless a [`Joint`] takes its end, so
//! the same list holds a line or a tree.

mod cavity;
mod joints;
mod station;
#[cfg(test)]
mod tests;
mod water;

pub use joints::{AirValve, Joint, Outlet, Tee, Valve};
pub use station::{Station, Vessel};

use cavity::Cavity;
use std::ops::{Index, IndexMut};
use water::Water;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Start,
    End,
}

/// A value for the start of a cell, and one for its end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sides<T> {
    pub start: T,
    pub end: T,
}

impl<T: Clone> Sides<T> {
    pub fn both(value: T) -> Self {
        Self { start: value.clone(), end: value }
    }
}

impl<T> Index<Side> for Sides<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        match side {
            Side::Start => &self.start,
            Side::End => &self.end,
        }
    }
}

impl<T> IndexMut<Side> for Sides<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        match side {
            Side::Start => &mut self.start,
            Side::End => &mut self.end,
        }
    }
}

/// One side of one cell.
#[derive(Clone, Copy, Debug)]
pub struct Port {
    pub cell: usize,
    pub side: Side,
}

impl Port {
    pub fn start_of(cell: usize) -> Self {
        Self { cell, side: Side::Start }
    }

    pub fn end_of(cell: usize) -> Self {
        Self { cell, side: Side::End }
    }
}

/// A value for every port of a grid.
pub type PerPort = Sides<Vec<f64>>;

impl Index<Port> for PerPort {
    type Output = f64;

    fn index(&self, port: Port) -> &f64 {
        &self[port.side][port.cell]
    }
}

impl IndexMut<Port> for PerPort {
    fn index_mut(&mut self, port: Port) -> &mut f64 {
        &mut self[port.side][port.cell]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// B = a/(g·A): the head that a change of flow makes.
    pub impedance: f64,
    /// In steady flow. Each resistance is a loss over its square, so it is never zero: a line is
    /// refused if any section runs dry.
    pub flow: f64,
    pub heads: Sides<f64>,
    /// The head at which the water boils.
    pub vapour_heads: Sides<f64>,
}

impl Cell {
    /// Changes a steady head, and keeps that of vapour from standing over it.
    pub fn set_head(&mut self, side: Side, head: f64) {
        self.heads[side] = head;
        self.vapour_heads[side] = self.vapour_heads[side].min(head);
    }
}

#[derive(Clone, Debug, Default)]
pub struct Grid {
    /// In seconds.
    pub step: f64,
    pub cells: Vec<Cell>,
    pub joints: Vec<Joint>,
}

/// What a run saw.
#[derive(Clone, Debug)]
pub struct Record {
    /// The extreme heads.
    pub lowest: PerPort,
    pub highest: PerPort,
    /// As they were left.
    pub joints: Vec<Joint>,
    /// The head at each port that was watched, at every step from the first.
    pub traces: Vec<Vec<f64>>,
}

impl Grid {
    /// Starts from steady flow. The event is whatever the joints are set to do.
    pub fn run(&self, steps: usize, watched: &[Port]) -> Record {
        let mut water = Water::steady(&self.cells);
        let mut record = Record {
            lowest: water.heads().clone(),
            highest: water.heads().clone(),
            joints: self.joints.clone(),
            traces: watched.iter().map(|&port| vec![water.heads()[port]]).collect(),
        };
        let vapour_heads = self.vapour_heads_between_cells();
        let mut cavities: Vec<Cavity> = vapour_heads.iter().copied().map(Cavity::new).collect();

        // In plain pipe a cell starts with the head at which the one before it ends. So the sweep
        // records only ends, and the few ports that it misses are recorded here.
        let follows_plain_pipe = |cell: usize| cell > 0 && vapour_heads[cell - 1] != AT_A_JOINT;
        let own_starts = (0..self.cells.len()).filter(|&cell| !follows_plain_pipe(cell));
        let unswept: Vec<Port> = own_starts.map(Port::start_of).chain([Port::end_of(0)]).collect();

        let mut has_open_cavity = false;
        for step in 1..=steps {
            let is_boiling = water.advance(&vapour_heads, &mut record);
            if is_boiling || has_open_cavity {
                has_open_cavity = water.hold_cavities(&mut cavities, self.step);
            }
            for joint in &mut record.joints {
                joint.advance(&mut water, step as f64 * self.step, self.step);
            }
            for &port in &unswept {
                record.note(&water, port);
            }
            for (trace, &port) in record.traces.iter_mut().zip(watched) {
                trace.push(water.heads()[port]);
            }
        }

        // The extremes pass over a NaN, which would then read as a surge that does no harm.
        debug_assert!(water.heads().end.iter().all(|head| head.is_finite()));

        // The sweep records one step behind.
        for cell in 0..self.cells.len() {
            record.note(&water, Port::end_of(cell));
        }
        for cell in (0..self.cells.len()).filter(|&cell| follows_plain_pipe(cell)) {
            record.lowest.start[cell] = record.lowest.end[cell - 1];
            record.highest.start[cell] = record.highest.end[cell - 1];
        }
        record
    }

    /// The head of vapour between each cell and the next.
    fn vapour_heads_between_cells(&self) -> Vec<f64> {
        let mut heads: Vec<f64> = self.cells.iter().map(|cell| cell.vapour_heads.end).collect();
        for cell in self.joints.iter().filter_map(Joint::arriving) {
            heads[cell] = AT_A_JOINT;
        }
        heads.pop();
        heads
    }
}

/// Stands for the head of vapour where a joint takes a cell's end. No head falls under it, which
/// leaves any cavity there to the joint.
const AT_A_JOINT: f64 = f64::MIN;

impl Record {
    fn note(&mut self, water: &Water, port: Port) {
        water::widen(&mut self.lowest[port], &mut self.highest[port], water.heads()[port]);
    }
}
