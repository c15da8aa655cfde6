//! A station's system curve, and where pumps meet it.
//!
//! The curve follows the water from the free surface before the station to the next one, or to the
//! end of its line. Every flow on the way keeps its share. Valves, and whatever burns surplus head,
//! are fixed openings. Stations in series share the head as they do at the duty.

use super::IDLE;
use crate::bisect::{Bracket, bisect, halvings};
use crate::evaluate::{Duty, Scheme};

use crate::model::{Device, IdRange, LoadCase, NodeId, Pipe, Problem, SectionId, SourceLevel};

/// An operating point is looked for up to this many times the duty flow, in this many halvings.
const GREATEST_FLOW: f64 = 20.0;
const HALVINGS: usize = 30;
/// The friction formulas are not asked about less than this share of the duty flow.
const LEAST_FLOW: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct SystemCurve<'a> {
    problem: &'a Problem,
    /// The station's duty.
    pub flow: f64,
    pub head: f64,
    /// Its share of the head of all the stations in series.
    share: f64,
    reaches: Vec<Reach<'a>>,
    controls: Vec<Control>,
    /// How far the surface from which it draws may rise.
    pub source_rise: f64,
}

/// One section on the way.
#[derive(Clone, Copy, Debug)]
struct Reach<'a> {
    pipe: &'a Pipe,
    /// At the duty.
    flow: f64,
    /// With the share for minor losses added.
    length: f64,
}

/// A level that the water must reach: the end, or a higher summit past the last station.
#[derive(Clone, Copy, Debug)]
struct Control {
    /// Over the free surface at the start.
    height: f64,
    /// How many of the reaches lead to it.
    reaches: usize,
    /// The losses up to it at the duty that are not friction. They go as the square of the flow.
    other_losses: f64,
}

/// Where some of a station's pumps meet its system curve.
#[derive(Clone, Copy, Debug)]
pub struct OperatingPoint {
    pub pumps: usize,
    pub source: SourceLevel,
    pub flow: f64,
    pub head: f64,
}

impl<'a> SystemCurve<'a> {
    /// None if the station is idle at this duty.
    pub fn new(scheme: Scheme<'a>, duty: Duty) -> Option<Self> {
        if duty.head < IDLE {
            return None;
        }
        let Scheme { problem, line, design, evaluation } = scheme;
        let case = LoadCase::Flowing { stage: duty.stage, source: SourceLevel::Lowest };
        let sections = &evaluation.case(case)?.sections;
        let lift = |node: NodeId| match design.devices_in(duty.stage)[node] {
            Some(Device::Pump { head }) => head,
            _ => 0.0,
        };
        let path = path_through(scheme, duty.node)?;
        let (&first, &last) = path.first().zip(path.last())?;
        let surface = problem.surface_level(line, first);
        let lifted: f64 = path.iter().map(|&section| lift(section)).sum();
        let last_station = path.iter().copied().rfind(|&section| lift(section) > 0.0)?;

        let end = line.end(last);
        let end_level = if end.is_end { problem.floor_at(end) } else { problem.tank_level(end) };
        let mut reaches = Vec::new();
        let mut controls = Vec::new();
        let mut friction = 0.0;
        for &index in &path {
            let section = &sections[index];
            let length = line.section_length(index) * (1.0 + problem.friction.minor_losses);
            reaches.push(Reach { pipe: &problem.pipes[section.pipe], flow: section.flow, length });
            friction += section.carrying.gradient * length;
            let top = line.end(index).elevation;
            if index >= last_station && top > line.node(index).elevation && top > end_level {
                let other_losses = surface + lifted - section.head_out - friction;
                controls.push(Control {
                    height: top - surface,
                    reaches: reaches.len(),
                    other_losses,
                });
            }
        }
        let other_losses = surface + lifted - end_level - friction;
        controls.push(Control {
            height: end_level - surface,
            reaches: reaches.len(),
            other_losses,
        });
        Some(Self {
            problem,
            flow: duty.flow,
            head: duty.head,
            share: duty.head / lifted,
            reaches,
            controls,
            source_rise: if line.is_at_source(first) { problem.source_rise } else { 0.0 },
        })
    }

    /// The head that the station must add to send a flow.
    pub fn head_for(&self, flow: f64, source: SourceLevel) -> f64 {
        let scale = (flow / self.flow).max(LEAST_FLOW);
        // The friction along the first so many reaches.
        let mut friction = vec![0.0];
        for (index, reach) in self.reaches.iter().enumerate() {
            let gradient = self.problem.carrying(reach.pipe, reach.flow * scale).gradient;
            friction.push(friction[index] + gradient * reach.length);
        }
        let needs = self.controls.iter().map(|control| {
            control.height + friction[control.reaches] + control.other_losses * scale * scale
        });
        let from_the_source = match source {
            SourceLevel::Lowest => 0.0,
            SourceLevel::Highest => self.source_rise,
        };
        self.share * (needs.fold(f64::MIN, f64::max) - from_the_source)
    }

    /// The flow from `least` to `most` at which a falling curve of head meets this one.
    pub fn meeting(
        &self,
        head: impl Fn(f64) -> f64,
        least: f64,
        most: f64,
        source: SourceLevel,
    ) -> Option<f64> {
        let has_spare_head = |flow: f64| head(flow) >= self.head_for(flow, source);
        if !has_spare_head(least) || has_spare_head(most) {
            return None;
        }
        Some(
            bisect(Bracket { holds: least, fails: most }, halvings(HALVINGS), has_spare_head).holds,
        )
    }

    /// The estimated head of `running` pumps, where `units` of them meet the duty together.
    pub fn pump_head(&self, flow: f64, running: usize, units: usize) -> f64 {
        let of_own_duty = flow / self.flow * units as f64 / running as f64;
        let ratio = self.problem.pumps.shut_off_ratio;
        self.head * (ratio - (ratio - 1.0) * of_own_duty.powi(2))
    }

    /// The levels of the source that make a difference to this station.
    pub fn source_levels(&self) -> &'static [SourceLevel] {
        if self.source_rise > 0.0 { self.problem.source_levels() } else { &[SourceLevel::Lowest] }
    }

    /// For each level of the source, with one pump running and up to all the `units`.
    pub fn operating_points(&self, units: usize) -> Vec<OperatingPoint> {
        let mut points = Vec::new();
        for &source in self.source_levels() {
            for pumps in 1..=units {
                let head = |flow| self.pump_head(flow, pumps, units);
                if let Some(flow) = self.meeting(head, 0.0, GREATEST_FLOW * self.flow, source) {
                    points.push(OperatingPoint { pumps, source, flow, head: head(flow) });
                }
            }
        }
        points
    }
}

/// The sections from the free surface before a node to the next one along its line, or to the end
/// of that line.
fn path_through(scheme: Scheme, node: NodeId) -> Option<Vec<SectionId>> {
    let line = scheme.line;
    let mut onward = IdRange::new(node, line.sections().end);
    let last =
        onward.find(|&section| line.end(section).is_end || scheme.is_surface(section + 1))?;
    let first = line.upstream(node).find(|&section| scheme.is_surface(section))?;
    let mut path: Vec<SectionId> =
        line.upstream(last).take_while(|&section| section >= first).collect();
    path.reverse();
    Some(path)
}
