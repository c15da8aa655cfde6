//! A station's system curve, and where pumps meet it.
//!
//! The curve follows the water from the free surface before the station to the next one, or to the end of its line.
//! Every flow on the way keeps its share. Valves, and whatever burns surplus head, are fixed openings. Stations in series
//! share the head as they do at the duty.

use crate::evaluate::{Evaluation, Section};
use crate::hydraulics::pump::{DROOP, SHUT_OFF};
use crate::model::{Design, Device, Line, Pipe, Problem};

#[derive(Clone, Debug)]
pub struct SystemCurve<'a> {
    problem: &'a Problem,
    /// The station's duty.
    pub flow: f64,
    pub head: f64,
    /// Its share of the head of all the stations in series.
    share: f64,
    /// Each pipe on the way with its flow and its length, minor losses included.
    pipes: Vec<(&'a Pipe, f64, f64)>,
    /// The end and each summit past the last station: its level over the surface, how many of the pipes lead to it, and
    /// the other losses up to it at the duty.
    controls: Vec<(f64, usize, f64)>,
    /// How far the surface may rise.
    pub swell: f64,
}

/// Where some of a station's pumps meet its system curve.
#[derive(Clone, Copy, Debug)]
pub struct OperatingPoint {
    pub pumps: usize,
    pub is_source_high: bool,
    pub flow: f64,
    pub head: f64,
}

impl<'a> SystemCurve<'a> {
    /// One for the stage of the greatest flow, then one for the other. An idle station has none.
    pub fn of_stages(
        problem: &'a Problem,
        line: &Line,
        design: &Design,
        evaluation: &Evaluation,
        node: usize,
    ) -> [Option<Self>; 2] {
        let lesser = design.lesser.as_ref().zip(evaluation.lesser.as_ref());
        [Some((&design.devices, &evaluation.sections)), lesser]
            .map(|stage| Self::new(problem, line, stage?.0, stage?.1, node))
    }

    fn new(
        problem: &'a Problem,
        line: &Line,
        devices: &[Option<Device>],
        sections: &[Section],
        node: usize,
    ) -> Option<Self> {
        let lift =
            |node: usize| if let Some(Device::Pump { head }) = devices[node] { head } else { 0.0 };
        let is_surface = |node: usize| problem.is_free_surface(line, node, devices[node]);
        let last = (node..).find(|&section| line.end(section).is_end || is_surface(section + 1))?;
        let first = line.upstream(node).find(|&section| is_surface(section))?;
        let mut path: Vec<usize> =
            line.upstream(last).take_while(|&section| section >= first).collect();
        path.reverse();
        let (surface, lifted) = (
            problem.surface_level(line, first),
            path.iter().map(|&section| lift(section)).sum::<f64>(),
        );
        let last_station = path.iter().copied().rfind(|&section| lift(section) > 0.0)?;

        let (mut pipes, mut controls, mut friction) = (Vec::new(), Vec::new(), 0.0);
        for &index in &path {
            let section = &sections[index];
            let length = line.section_length(index) * (1.0 + problem.friction.minor_losses);
            pipes.push((&problem.pipes[section.pipe], section.flow, length));
            friction += section.carrying.gradient * length;
            if index >= last_station && line.end(index).elevation > line.node(index).elevation {
                controls.push((
                    line.end(index).elevation - surface,
                    pipes.len(),
                    surface + lifted - section.head_out - friction,
                ));
            }
        }
        let end = line.end(last);
        let level = if end.is_end { problem.floor_at(end) } else { problem.tank_level(end) };
        controls.retain(|control| control.0 > level - surface);
        controls.push((level - surface, pipes.len(), surface + lifted - level - friction));
        let (flow, head, swell) = (
            sections[node].flow,
            lift(node),
            if line.is_at_source(first) { problem.swell } else { 0.0 },
        );
        (head >= super::IDLE).then_some(Self {
            problem,
            flow,
            head,
            share: head / lifted,
            pipes,
            controls,
            swell,
        })
    }

    /// The head that the station must add to send a flow.
    pub fn head_for(&self, flow: f64, is_source_high: bool) -> f64 {
        let scale = (flow / self.flow).max(1e-9);
        let mut friction = vec![0.0];
        for (index, &(pipe, flow, length)) in self.pipes.iter().enumerate() {
            friction.push(
                friction[index] + self.problem.carrying(pipe, flow * scale).gradient * length,
            );
        }
        let needs = self
            .controls
            .iter()
            .map(|&(level, pipes, others)| level + friction[pipes] + others * scale * scale);
        self.share
            * (needs.fold(f64::MIN, f64::max) - if is_source_high { self.swell } else { 0.0 })
    }

    /// The flow within a range at which a falling curve of head meets this one.
    pub fn meeting(
        &self,
        head: impl Fn(f64) -> f64,
        (mut low, mut high): (f64, f64),
        is_source_high: bool,
    ) -> Option<f64> {
        let has_spare = |flow: f64| head(flow) >= self.head_for(flow, is_source_high);
        if !has_spare(low) || has_spare(high) {
            return None;
        }
        for _ in 0..30 {
            let middle = (low + high) / 2.0;
            *(if has_spare(middle) { &mut low } else { &mut high }) = middle;
        }
        Some(low)
    }

    /// The estimated head of `running` pumps, of the `duty` that meet the duty together.
    pub fn pump_head(&self, flow: f64, running: usize, duty: usize) -> f64 {
        self.head * (SHUT_OFF - DROOP * (flow / self.flow * duty as f64 / running as f64).powi(2))
    }

    pub fn operating_points(&self, duty: usize) -> Vec<OperatingPoint> {
        let levels = [false, true].into_iter().take(if self.swell > 0.0 { 2 } else { 1 });
        let point = |(pumps, is_source_high): (usize, bool)| {
            let head = |flow| self.pump_head(flow, pumps, duty);
            let flow = self.meeting(head, (0.0, 20.0 * self.flow), is_source_high)?;
            Some(OperatingPoint { pumps, is_source_high, flow, head: head(flow) })
        };
        levels
            .flat_map(|high| (1..=duty).map(move |pumps| (pumps, high)))
            .filter_map(point)
            .collect()
    }
}
