//! The steady flow in a stretch from which an event starts: as designed, or in new, smooth pipe.

use super::event::SMOOTH_FRICTION;
use super::stretch::Stretch;
use crate::evaluate::{Duty, Scheme};
use crate::model::{LoadCase, NodeId, SectionId};

/// Newton's method starts within a few tenths of each flow, and doubles its digits each time.
const ITERATIONS: usize = 8;
/// An outlet that the others would starve keeps this share of its flow.
const LEAST_SHARE: f64 = 0.1;
/// Even a free outlet is taken to burn this much, in m, so that its flow depends on its head.
const LEAST_SURPLUS: f64 = 1e-3;
/// An offtake is taken to have this much pressure at least, in m.
pub const LEAST_OFFTAKE_PRESSURE: f64 = 1.0;

#[derive(Clone, Debug)]
pub struct SteadyFlow {
    pub case: LoadCase,
    /// The level of the free surface at which the stretch starts.
    pub surface: f64,
    /// For each of its sections.
    pub sections: Vec<Flowing>,
}

#[derive(Clone, Debug)]
pub struct Flowing {
    pub flow: f64,
    pub head_in: f64,
    pub head_out: f64,
    /// The ways out of the stretch at its end. An inflow there is what the flows leave over.
    pub exits: Vec<Exit>,
}

/// A fixed opening that gives `flow` at the steady head, and nothing at `level`.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub kind: ExitKind,
    pub flow: f64,
    pub level: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExitKind {
    Offtake,
    Delivery,
    /// The tank or the wet well at a node.
    Surface(NodeId),
}

/// H = `head` + `slope`·Q: the head at which a place takes a flow, near the present one.
#[derive(Clone, Copy, Default)]
struct Demand {
    head: f64,
    slope: f64,
}

impl Demand {
    /// This one behind a loss of `resistance`·Q², which now carries `flow`.
    fn behind(self, resistance: f64, flow: f64) -> Self {
        Self {
            head: self.head - resistance * flow * flow,
            slope: self.slope + 2.0 * resistance * flow,
        }
    }

    fn flow_at(self, head: f64) -> f64 {
        (head - self.head) / self.slope
    }
}

/// What a section and the device at its node do to the head: `gain` − (`device` + `pipe`)·Q².
struct Law {
    parent: Option<usize>,
    gain: f64,
    device: f64,
    pipe: f64,
    /// Enters at its end.
    inflow: f64,
    exits: Vec<Opening>,
}

/// H = `level` + `resistance`·Q².
struct Opening {
    level: f64,
    resistance: f64,
}

impl Opening {
    fn demand(&self, flow: f64) -> Demand {
        Demand { head: self.level, slope: 0.0 }.behind(self.resistance, flow)
    }
}

/// Demands that meet at one head: Σ 1/slope, and Σ head/slope.
#[derive(Clone, Copy, Default)]
struct Gathered {
    admittance: f64,
    weighted: f64,
}

impl Gathered {
    fn add(&mut self, demand: Demand) {
        self.admittance += 1.0 / demand.slope;
        self.weighted += demand.head / demand.slope;
    }

    /// What they still ask for, once an inflow has met a part.
    fn less(self, inflow: f64) -> Demand {
        Demand { head: (self.weighted + inflow) / self.admittance, slope: 1.0 / self.admittance }
    }
}

impl SteadyFlow {
    pub fn as_designed(scheme: Scheme, stretch: &Stretch, case: LoadCase) -> Self {
        let waters = &scheme.evaluation.case(case).expect("it is the design's own").sections;
        let flowing = |&section: &SectionId| {
            let water = &waters[section];
            let exits = exits(scheme, section, water.head_out, |section| waters[section].flow);
            Flowing { flow: water.flow, head_in: water.head_in, head_out: water.head_out, exits }
        };
        let first = stretch.first();
        Self {
            case,
            surface: scheme.problem.surface_level(scheme.line, first) + waters[first].source_rise,
            sections: stretch.sections.iter().map(flowing).collect(),
        }
    }

    /// The duty of the station at a node, in this case's stage.
    pub fn duty_at(&self, scheme: Scheme, node: NodeId) -> Option<Duty> {
        let stations = &scheme.evaluation.stations;
        let station = stations.binary_search_by_key(&node, |station| station.node).ok()?;
        stations[station].duty_in(self.case.stage())
    }

    /// The same with less friction. Every opening stays as it is, and the pumps follow their curves.
    ///
    /// Each of Newton's steps is exact on a tree: the demands are gathered towards the surface, and
    /// the flows are then shared out away from it.
    pub fn smoothed(&self, scheme: Scheme, stretch: &Stretch) -> Self {
        let laws: Vec<Law> =
            (0..self.sections.len()).map(|at| self.law(scheme, stretch, at)).collect();
        let mut smooth = self.clone();
        for _ in 0..ITERATIONS {
            let demands = smooth.demands(&laws);
            for (at, law) in laws.iter().enumerate() {
                let arriving = law.parent.map_or(self.surface, |up| smooth.sections[up].head_out);
                let designed = &self.sections[at];
                let now = &mut smooth.sections[at];
                let flow = demands[at].flow_at(arriving).max(LEAST_SHARE * designed.flow);
                // Q² on its tangent, which is Q² itself once the flows have settled.
                let squared = now.flow * (2.0 * flow - now.flow);
                now.flow = flow;
                now.head_in = arriving + law.gain - law.device * squared;
                now.head_out = now.head_in - law.pipe * squared.max(0.0);
                for ((exit, designed), opening) in
                    now.exits.iter_mut().zip(&designed.exits).zip(&law.exits)
                {
                    let flow = opening.demand(exit.flow).flow_at(now.head_out);
                    exit.flow = flow.max(LEAST_SHARE * designed.flow);
                }
            }
        }
        smooth
    }

    fn law(&self, scheme: Scheme, stretch: &Stretch, at: usize) -> Law {
        let section = stretch.sections[at];
        let own = &self.sections[at];
        let parent = scheme.line.parents[section].and_then(|parent| stretch.position(parent));
        let arriving = parent.map_or(self.surface, |parent| self.sections[parent].head_out);
        let head = self.duty_at(scheme, section).map_or(0.0, |duty| duty.head);
        let gain = scheme.problem.pumps.shut_off_ratio * head;
        let children = scheme.line.children[section].iter().filter_map(|&it| stretch.position(it));
        let onward: f64 = children.map(|child| self.sections[child].flow).sum();
        let opening = |exit: &Exit| {
            let surplus = (own.head_out - exit.level).max(LEAST_SURPLUS);
            Opening { level: own.head_out - surplus, resistance: surplus / exit.flow.powi(2) }
        };
        Law {
            parent,
            gain,
            device: (arriving + gain - own.head_in).max(0.0) / own.flow.powi(2),
            pipe: SMOOTH_FRICTION * (own.head_in - own.head_out) / own.flow.powi(2),
            inflow: onward + own.exits.iter().map(|exit| exit.flow).sum::<f64>() - own.flow,
            exits: own.exits.iter().map(opening).collect(),
        }
    }

    /// What each section demands at its node, ahead of its device.
    fn demands(&self, laws: &[Law]) -> Vec<Demand> {
        let mut at_ends = vec![Gathered::default(); laws.len()];
        let mut demands = vec![Demand::default(); laws.len()];
        for (at, law) in laws.iter().enumerate().rev() {
            let own = &self.sections[at];
            for (exit, opening) in own.exits.iter().zip(&law.exits) {
                at_ends[at].add(opening.demand(exit.flow));
            }
            demands[at] = at_ends[at].less(law.inflow).behind(law.device + law.pipe, own.flow);
            demands[at].head -= law.gain;
            if let Some(parent) = law.parent {
                at_ends[parent].add(demands[at]);
            }
        }
        demands
    }
}

/// The ways out of a stretch at a section's end, where the head is `head`.
fn exits(
    scheme: Scheme,
    section: SectionId,
    head: f64,
    flow_in: impl Fn(SectionId) -> f64,
) -> Vec<Exit> {
    let Scheme { problem, line, .. } = scheme;
    let end = line.end(section);
    let children = &line.children[section];
    let flow = flow_in(section);
    if children.is_empty() {
        return vec![Exit { kind: ExitKind::Delivery, flow, level: problem.floor_at(end) }];
    }
    let mut exits = Vec::new();
    if scheme.has_offtake_at_end(section) {
        let drawn = flow - children.iter().map(|&child| flow_in(child)).sum::<f64>();
        let level = end.elevation.min(head - LEAST_OFFTAKE_PRESSURE);
        exits.push(Exit { kind: ExitKind::Offtake, flow: drawn, level });
    }
    for &child in children.iter().filter(|&&child| scheme.is_surface(child)) {
        // An inflow that pours into the only tank is no part of what the pipe brings.
        let flow = if children.len() == 1 { flow.min(flow_in(child)) } else { flow_in(child) };
        let level = problem.surface_level(line, child);
        exits.push(Exit { kind: ExitKind::Surface(child), flow, level });
    }
    exits
}
