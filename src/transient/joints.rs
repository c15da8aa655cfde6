//! The joints as they run. Each sets the head at its own ends, from the waves that arrive there.

use super::cavity::Cavity;
use super::lanes::{BOTTOMLESS, Batch, Lanes, Mask, NEVER, share_left};
use super::station::StationState;
use super::water::{End, Water, flow_through};
use super::{Grid, Joint, Port, VesselRecord};
use fearless_simd::prelude::*;

pub enum JointState<S: Simd> {
    Reservoir { end: End, level: Lanes<S> },
    Station(Box<StationState<S>>),
    Valve(ValveState<S>),
    Tee(Box<TeeState<S>>),
    Outlet(OutletState<S>),
}

/// A grid's joint, which is of the same kind in every grid of a run.
macro_rules! same_joint {
    ($grid:expr, $joint:expr, $kind:path) => {
        match &$grid.joints[$joint] {
            $kind(joint) => joint,
            _ => unreachable!("the grids of a run have one shape"),
        }
    };
}
pub(super) use same_joint;

impl<S: Simd> JointState<S> {
    pub fn new(batch: &Batch<S>, water: &Water<S>, joint: usize) -> Self {
        match batch.grids[0].joints[joint] {
            Joint::Reservoir { after } => Self::Reservoir {
                end: water.end_at(Port::start_of(after)),
                level: batch.each_head(|grid| grid.cells[after].heads.start),
            },
            Joint::Station(_) => Self::Station(Box::new(StationState::new(batch, water, joint))),
            Joint::Valve(_) => Self::Valve(ValveState::new(batch, water, joint)),
            Joint::Tee(_) => Self::Tee(Box::new(TeeState::new(batch, water, joint))),
            Joint::Outlet(_) => Self::Outlet(OutletState::new(batch, water, joint)),
        }
    }

    #[inline(always)]
    pub fn advance(&mut self, water: &mut Water<S>, time: Lanes<S>, step: Lanes<S>) {
        match self {
            Self::Reservoir { end, level } => water.set(*end, *level),
            Self::Station(station) => station.advance(water, time, step),
            Self::Valve(valve) => valve.advance(water),
            Self::Tee(tee) => tee.advance(water, time, step),
            Self::Outlet(outlet) => outlet.advance(water, time, step),
        }
    }

    pub fn has_vessel_emptying(&self) -> bool {
        let Self::Station(station) = self else { return false };
        station.vessel.as_ref().is_some_and(|vessel| vessel.is_emptying().any_true())
    }

    pub fn vessel_record(&self, joint: usize, lane: usize) -> Option<VesselRecord> {
        let Self::Station(station) = self else { return None };
        station.vessel.as_ref()?.record(joint, lane)
    }
}

/// Cp − Bp·Q − (Cm + Bm·Q) = `resistance`·Q·|Q|.
pub struct ValveState<S: Simd> {
    inlet: End,
    outlet: End,
    resistance: Lanes<S>,
    vapour_head: Lanes<S>,
}

impl<S: Simd> ValveState<S> {
    fn new(batch: &Batch<S>, water: &Water<S>, joint: usize) -> Self {
        let valve = same_joint!(batch.grids[0], joint, Joint::Valve);
        let resistance = |grid: &Grid| {
            let after = &grid.cells[valve.after];
            (grid.cells[valve.before].heads.end - after.heads.start).max(0.0) / after.flow.powi(2)
        };
        Self {
            inlet: water.end_at(Port::end_of(valve.before)),
            outlet: water.end_at(Port::start_of(valve.after)),
            resistance: batch.each(resistance),
            vapour_head: batch.each_cavity_head(|grid| grid.cells[valve.after].vapour_heads.start),
        }
    }

    #[inline(always)]
    fn advance(&self, water: &mut Water<S>) {
        let plus = water.wave(self.inlet);
        let minus = water.wave(self.outlet);
        let flow =
            flow_through(plus.head - minus.head, plus.impedance + minus.impedance, self.resistance);
        water.set(self.inlet, (plus.head - plus.impedance * flow).max(self.vapour_head));
        water.set(self.outlet, (minus.head + minus.impedance * flow).max(self.vapour_head));
    }
}

/// Each cell brings the flow (C − H)/B, and by continuity those and the inflow add up to the
/// offtake. A part is there if any grid has it, and does nothing in the others.
pub struct TeeState<S: Simd> {
    ends: Vec<End>,
    inflow: Option<Inflow<S>>,
    offtake: Option<Opening<S>>,
    air_valve: Option<AirPocket<S>>,
    cavity: Cavity<S>,
}

struct Inflow<S: Simd> {
    flow: Lanes<S>,
    stops_in: Lanes<S>,
}

/// H − `level` = `resistance`·Q·|Q|.
struct Opening<S: Simd> {
    level: Lanes<S>,
    resistance: Lanes<S>,
}

impl<S: Simd> TeeState<S> {
    fn new(batch: &Batch<S>, water: &Water<S>, joint: usize) -> Self {
        fn tee(grid: &Grid, joint: usize) -> &super::Tee {
            same_joint!(grid, joint, Joint::Tee)
        }
        let first = tee(&batch.grids[0], joint);
        let any =
            |has: fn(&super::Tee) -> bool| batch.grids.iter().any(|grid| has(tee(grid, joint)));
        let starts = first.after.iter().copied().map(Port::start_of);
        let ports = [Port::end_of(first.before)].into_iter().chain(starts);

        let inflow = any(|tee| tee.inflow > 0.0).then(|| Inflow {
            flow: batch.each(|grid| tee(grid, joint).inflow),
            stops_in: batch.each(|grid| tee(grid, joint).inflow_stops_in.unwrap_or(NEVER)),
        });
        let resistance = |grid: &Grid| match tee(grid, joint).offtake {
            Some(offtake) => {
                (grid.cells[first.before].heads.end - offtake.level) / offtake.flow.powi(2)
            }
            None => 0.0,
        };
        let offtake = any(|tee| tee.offtake.is_some()).then(|| Opening {
            level: batch.each_head(|grid| tee(grid, joint).offtake.map_or(NEVER, |it| it.level)),
            resistance: batch.each(resistance),
        });
        let valve = |grid: &Grid| tee(grid, joint).air_valve;
        let air_valve = any(|tee| tee.air_valve.is_some()).then(|| AirPocket {
            level: batch.each_head(|grid| valve(grid).map_or(BOTTOMLESS, |valve| valve.level)),
            atmosphere: batch.each(|grid| valve(grid).map_or(1.0, |valve| valve.atmosphere)),
            volume: batch.all(0.0),
            air: batch.all(0.0),
        });
        let vapour_head = batch.each_cavity_head(|grid| grid.cells[first.before].vapour_heads.end);
        Self {
            ends: ports.map(|port| water.end_at(port)).collect(),
            inflow,
            offtake,
            air_valve,
            cavity: Cavity::new(vapour_head),
        }
    }

    #[inline(always)]
    fn advance(&mut self, water: &mut Water<S>, time: Lanes<S>, step: Lanes<S>) {
        // Σ 1/B, and the flow that would enter at zero head.
        let mut admittance = Lanes::splat(time.simd, 0.0);
        let mut supply = match &self.inflow {
            Some(inflow) => inflow.flow * share_left(time, inflow.stops_in),
            None => admittance,
        };
        for &end in &self.ends {
            let wave = water.wave(end);
            let own = 1.0 / wave.impedance;
            admittance += own;
            supply += wave.head * own;
        }
        let impedance = 1.0 / admittance;
        let mut head = supply * impedance;
        if let Some(opening) = &self.offtake {
            let drive = (head - opening.level).max(0.0);
            head -= impedance * flow_through(drive, impedance, opening.resistance);
        }
        if let Some(pocket) = &mut self.air_valve {
            head = pocket.head(head, step * admittance);
        }
        head = self.cavity.head(head, step * admittance);
        for &end in &self.ends {
            water.set(end, head);
        }
    }
}

/// The air that a valve has let in.
struct AirPocket<S: Simd> {
    level: Lanes<S>,
    atmosphere: Lanes<S>,
    volume: Lanes<S>,
    /// Its volume times its absolute pressure, which changes only when air enters.
    air: Lanes<S>,
}

impl<S: Simd> AirPocket<S> {
    /// As [`Cavity::head`], with k for `volume_per_metre`.
    ///
    /// At an absolute pressure p the pocket would be V₀ + k·p, where V₀ is what it would be in a
    /// vacuum. Boyle's law, (V₀ + k·p)·p = air, is then a quadratic in p.
    #[inline(always)]
    fn head(&mut self, free_head: Lanes<S>, volume_per_metre: Lanes<S>) -> Lanes<S> {
        let when_open = self.volume + volume_per_metre * (self.level - free_head);
        self.air = self.air.max(when_open * self.atmosphere);
        let has_air = self.air.simd_gt(0.0);
        if has_air.all_false() {
            return free_head;
        }
        // Each root has two forms. The one that adds like signs loses no digits.
        let half = (when_open - volume_per_metre * self.atmosphere) * 0.5;
        let sum = (half * half + volume_per_metre * self.air).sqrt() + half.abs();
        let absolute = half.simd_gt(0.0).select(self.air / sum, sum / volume_per_metre);
        self.volume = self.air / absolute;
        has_air.select(self.level + (absolute - self.atmosphere), free_head)
    }
}

/// Cp − Bp·Q − `level` = `resistance`·Q·|Q|, unless it is being shut.
pub struct OutletState<S: Simd> {
    end: End,
    opening: Opening<S>,
    steady_flow: Lanes<S>,
    is_closing: Mask<S>,
    closes_in: Lanes<S>,
    cavity: Cavity<S>,
}

impl<S: Simd> OutletState<S> {
    fn new(batch: &Batch<S>, water: &Water<S>, joint: usize) -> Self {
        let outlet = |grid: &Grid| *same_joint!(grid, joint, Joint::Outlet);
        let before = outlet(&batch.grids[0]).before;
        let surplus = |grid: &Grid| (grid.cells[before].heads.end - outlet(grid).level).max(0.0);
        let closes_in = batch.each(|grid| outlet(grid).closes_in.unwrap_or(NEVER));
        Self {
            end: water.end_at(Port::end_of(before)),
            opening: Opening {
                level: batch.each_head(|grid| grid.cells[before].heads.end - surplus(grid)),
                resistance: batch.each(|grid| surplus(grid) / grid.cells[before].flow.powi(2)),
            },
            steady_flow: batch.each(|grid| grid.cells[before].flow),
            is_closing: closes_in.simd_lt(NEVER as f32),
            closes_in,
            cavity: Cavity::new(batch.each_cavity_head(|grid| grid.cells[before].vapour_heads.end)),
        }
    }

    #[inline(always)]
    fn advance(&mut self, water: &mut Water<S>, time: Lanes<S>, step: Lanes<S>) {
        let plus = water.wave(self.end);
        let mut flow =
            flow_through(plus.head - self.opening.level, plus.impedance, self.opening.resistance);
        if self.is_closing.any_true() {
            flow =
                self.is_closing.select(self.steady_flow * share_left(time, self.closes_in), flow);
        }
        let head = self.cavity.head(plus.head - plus.impedance * flow, step / plus.impedance);
        water.set(self.end, head);
    }
}
