//! What an experienced designer would point out about a design that may well be within its limits.

mod at_rest;
mod heads;
mod stations;

use crate::budget::Budget;
use crate::evaluate::Scheme;
use crate::model::{Device, PointId};
use crate::pumping::IDLE;

/// Less head than this, in m, is not worth a remark.
const NOTABLE_HEAD: f64 = 1.0;
/// Heads within this of each other, in m, print the same.
const CENTIMETRE: f64 = 0.01;

#[derive(Clone, Debug, PartialEq)]
pub enum Advice {
    /// The water reaches these deliveries or tanks with more head than they need.
    SurplusHead { places: Vec<Surplus>, receiver: Receiver },
    /// Unless a valve at each of those holds that head, the line runs part-full past these summits.
    PartFull { summits: Vec<PointId>, receiver: Receiver },
    /// These stretches empty when the pumps stop and the outlet is open.
    Drains { stretches: Vec<Drained> },
    /// The first station is there only for the minimum pressure up to this point, and costs this
    /// much a year.
    PumpForcedAtSource { up_to: PointId, saving: f64 },
    /// The first station draws from this far under the pipe.
    SuctionLift { lift: f64 },
    /// The pumps of a station, counted from 0, must sit this much lower.
    LacksNpsh { station: usize, available: f64, required: f64, lower_by: f64 },
    /// The first row asks for a pressure of its own, which water that leaves the source unpumped
    /// does not have.
    SourceUnderOwnMinimum { pressure: f64 },
    /// Stations are required or chosen here but add no head.
    IdleStations { points: Vec<PointId> },
    /// A valve is here only because it costs less than a change of pipe.
    IdleValve { point: PointId },
    /// The pressure is under the atmosphere's, which the limits allow.
    Suction { point: PointId, pressure: f64 },
    /// The stage of low flow runs under the minimum velocity, slowest from this point.
    SlowStage { point: PointId, velocity: f64 },
    /// This many points have too little ground over the pipe, and this one has the least. It may be
    /// negative.
    Shallow { point: PointId, cover: f64, count: usize },
}

/// Where the water leaves the pipe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    Delivery,
    /// A break tank or a wet well.
    Tank,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surplus {
    pub point: PointId,
    pub head: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drained {
    pub from: PointId,
    pub to: PointId,
    /// By how much its water level falls.
    pub fall: f64,
}

/// In the order in which it is told: what can harm the pipe comes first.
pub fn advise(scheme: Scheme, budget: &Budget) -> Vec<Advice> {
    let mut all = Vec::new();
    all.extend(stations::at_source(scheme));
    all.extend(heads::suction(scheme));
    all.extend(stations::forced_at_source(scheme, budget));
    all.extend(stations::lacking_npsh(scheme));
    all.extend(heads::surplus(scheme, Receiver::Delivery));
    all.extend(heads::surplus(scheme, Receiver::Tank));
    all.extend(at_rest::drains(scheme));
    all.extend(stations::idle(scheme));
    all.extend(idle_valve(scheme));
    all.extend(slow_stage(scheme));
    all.extend(shallow(scheme));
    all
}

fn idle_valve(Scheme { line, design, .. }: Scheme) -> Option<Advice> {
    let is_idle = |device| matches!(device, Some(Device::Valve { drop }) if drop < IDLE);
    let node = line.sections().find(|&node| is_idle(design.devices[node]))?;
    Some(Advice::IdleValve { point: line.nodes[node] })
}

fn slow_stage(Scheme { problem, line, evaluation, .. }: Scheme) -> Option<Advice> {
    let past_the_peak = evaluation.stages().skip(1);
    let sections = past_the_peak.flat_map(|loading| loading.sections.entries());
    let (section, slowest) =
        sections.min_by(|(_, a), (_, b)| a.carrying.slowest.total_cmp(&b.carrying.slowest))?;
    let velocity = slowest.carrying.slowest;
    (velocity < problem.limits.min_velocity)
        .then_some(Advice::SlowStage { point: line.nodes[section], velocity })
}

/// The elevation is taken for the pipe's axis. Only rows count, since the ground between them is
/// not known.
fn shallow(Scheme { problem, line, design, .. }: Scheme) -> Option<Advice> {
    let mut shallow = Vec::new();
    for (id, point) in line.points.entries() {
        let (Some(ground), Some(_)) = (point.ground, point.row) else { continue };
        let radius = problem.pipes[design.pipes[line.section_at(id)]].bore / 2.0;
        let cover = ground - point.elevation - radius;
        if cover < problem.options.min_cover - CENTIMETRE / 2.0 {
            shallow.push((id, cover));
        }
    }
    let &(point, cover) = shallow.iter().min_by(|(_, a), (_, b)| a.total_cmp(b))?;
    Some(Advice::Shallow { point, cover, count: shallow.len() })
}
