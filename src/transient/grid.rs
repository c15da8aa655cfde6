//! What is to be simulated: cells of pipe in steady flow, and the joints between them.
//!
//! Each cell goes on into the next unless a [`Joint`] takes its end, so the same list holds a line
//! or a tree.

use std::ops::{Index, IndexMut};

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
    /// R: its steady loss over its flow squared.
    pub fn resistance(&self) -> f64 {
        (self.heads.start - self.heads.end) / self.flow.powi(2)
    }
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

/// What can stand between cells, or at an end. `before` is the cell whose end it takes, and `after`
/// the one whose start it takes.
#[derive(Clone, Debug)]
pub enum Joint {
    /// A free surface, at the steady head of its cell's start.
    Reservoir {
        after: usize,
    },
    Station(Station),
    Valve(Valve),
    Tee(Tee),
    Outlet(Outlet),
}

impl Joint {
    /// The cell whose end it takes.
    pub fn arriving(&self) -> Option<usize> {
        match self {
            Self::Reservoir { .. } => None,
            Self::Station(station) => station.before,
            Self::Valve(valve) => Some(valve.before),
            Self::Tee(tee) => Some(tee.before),
            Self::Outlet(outlet) => Some(outlet.before),
        }
    }
}

/// A pump behind an ideal check valve. Its curve runs from the shut-off head through the steady flow.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    /// None where it draws from a free surface.
    pub before: Option<usize>,
    pub after: usize,
    /// In steady flow.
    pub suction_head: f64,
    pub shut_off_head: f64,
    pub duty_flow: f64,
    /// Td / (I·ωd): the share of its speed that it loses each second at the duty torque.
    pub slowing: f64,
    /// When it loses power, in seconds.
    pub trips_at: f64,
    pub vessel: Option<Vessel>,
}

/// An air vessel on a station's discharge.
#[derive(Clone, Copy, Debug)]
pub struct Vessel {
    /// The volume of its air in steady flow, and that air's absolute pressure in m.
    pub air: f64,
    pub pressure: f64,
    /// The n of pressure × volume^n = constant.
    pub exponent: f64,
    /// What water that flows in loses, over the flow squared.
    pub throttle: f64,
}

/// A fixed opening between two cells, which takes the steady drop at the steady flow.
#[derive(Clone, Copy, Debug)]
pub struct Valve {
    pub before: usize,
    pub after: usize,
}

/// The end of one cell and the starts of others, at one head.
#[derive(Clone, Debug, Default)]
pub struct Tee {
    pub before: usize,
    pub after: Vec<usize>,
    /// Enters whatever the head.
    pub inflow: f64,
    /// If set, the inflow falls evenly to nothing in this many seconds, which may be none.
    pub inflow_stops_in: Option<f64>,
    pub offtake: Option<Offtake>,
    pub air_valve: Option<AirValve>,
}

/// A fixed opening to the air, which gives `flow` at the steady head and nothing at `level`.
#[derive(Clone, Copy, Debug)]
pub struct Offtake {
    pub flow: f64,
    pub level: f64,
}

/// A non-slam air valve. It lets air in freely and none out, and the pocket is isothermal.
#[derive(Clone, Copy, Debug)]
pub struct AirValve {
    /// The head at which it opens.
    pub level: f64,
    /// The atmosphere's pressure there, in m.
    pub atmosphere: f64,
}

/// A reservoir at `level`, behind a fixed opening that burns whatever the steady head has over it.
#[derive(Clone, Copy, Debug)]
pub struct Outlet {
    pub before: usize,
    pub level: f64,
    /// If set, the flow falls evenly to nothing in this many seconds, whatever the head.
    pub closes_in: Option<f64>,
}
