//! The stage of low flow, as a problem of its own in which only the heads are left to choose.

use crate::budget::Budget;
use crate::economics::{Economics, StationCost};
use crate::hydraulics::velocity_head;
use crate::model::{
    Design, Device, Line, NodeId, PerSection, PipeId, PointId, Problem, SectionId, SizeRule, Stage,
};
use crate::solve::Request;
use crate::solve::exact::{self, Outcome};
use crate::solve::head::UNBOUNDED;
use crate::solve::table::{Adjustment, Choices, Table};

pub struct LowFlow {
    /// Without the limits that hold in the peak stage only.
    pub problem: Problem,
    /// With this stage's flows.
    pub line: Line,
    /// Whether a small line's heads are the very best, and not only within the tolerance.
    to_the_optimum: bool,
}

/// Whether the upper limits on pressure hold while heads are chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ceilings {
    Kept,
    Ignored,
}

/// The heads of a design's devices in the stage of low flow.
pub struct LowFlowHeads {
    pub devices: PerSection<Option<Device>>,
    /// The least that this stage adds to the design's cost.
    pub added_cost: f64,
}

/// Why a design has no heads for the stage of low flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoHeads {
    Impossible,
    /// The budget ran out.
    Undecided,
}

impl LowFlow {
    pub fn new(problem: &Problem, line: &Line, to_the_optimum: bool) -> Self {
        let flow = Economics::new(problem).running(Stage::LowFlow).period.flow;
        let line = line.scaled(flow / problem.flow);
        let mut problem = problem.clone();
        problem.limits.min_velocity = 0.0;
        problem.limits.min_pump_head = 0.0;
        problem.limits.static_check = false;
        problem.limits.max_stations = None;
        Self { problem, line, to_the_optimum }
    }

    /// The best heads for a design's devices.
    pub fn heads(
        &self,
        design: &Design,
        ceilings: Ceilings,
        adjust: Adjustment,
        budget: &Budget,
    ) -> Result<LowFlowHeads, NoHeads> {
        let economics = Economics::new(&self.problem);
        let only_heads = |section: SectionId, choices: &mut Choices| {
            choices.pin(design, section);
            adjust(section, choices);
            choices.make_free();
            choices.size_rule = SizeRule::Any;
            if let Some(cost) = &mut choices.pump {
                *cost = self.station(&economics, section);
            }
            if ceilings == Ceilings::Ignored {
                for option in &mut choices.pipes {
                    option.starts.high = UNBOUNDED;
                    option.shut_off_ceiling = UNBOUNDED;
                }
            }
        };
        let table = Table::of_one_stage(&self.problem, &self.line, &only_heads);
        let request =
            Request { to_the_optimum: self.to_the_optimum, ..Request::new(&self.problem, budget) };
        match exact::search(&table, &request) {
            Outcome::Found(best) => {
                Ok(LowFlowHeads { devices: best.design.devices, added_cost: best.bound })
            }
            Outcome::Impossible => Err(NoHeads::Impossible),
            Outcome::Undecided => Err(NoHeads::Undecided),
        }
    }

    /// What this stage adds to a station at a node: its energy, and the plant that serves it alone.
    pub fn station(&self, economics: &Economics, node: NodeId) -> StationCost {
        economics.station(Stage::LowFlow, self.line.flows[node])
    }

    /// The head that a section loses in a pipe.
    pub fn loss(&self, section: SectionId, pipe: PipeId) -> f64 {
        let problem = &self.problem;
        let carrying = problem.carrying(&problem.pipes[pipe], self.line.flows[section]);
        let length = self.line.section_length(section);
        carrying.gradient * (1.0 + problem.friction.minor_losses) * length
            + self.line.fittings(section) * velocity_head(carrying.velocity)
    }

    /// The head that a design loses in the station at a node, if it has one there.
    pub fn station_loss(&self, design: &Design, node: NodeId) -> f64 {
        if design.has_pump_at(node) { self.problem.station_loss(&self.line, node) } else { 0.0 }
    }

    /// The least head that a point can need over the source, whatever outlet zone it may lie in.
    pub fn need(&self, point: PointId) -> f64 {
        let here = &self.line.points[point];
        let mut floor = self.problem.floor_at(here);
        if self.problem.works.outlet_zone > 0.0 && !here.is_end && here.min_pressure.is_none() {
            floor = floor.min(here.elevation);
        }
        floor - self.problem.source_head
    }
}
