//! The result for programs. Its keys and statuses are a contract: add to them, and rename none.

use crate::model::{Device, PointId};
use crate::pumping::PumpSet;
use crate::report::Report;
use crate::solve::Status;
use serde::Serialize;

/// A length of one pipe between two nodes. Chainages and heads are in metres.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Section {
    /// The chainage at which it starts.
    pub from: f64,
    /// The chainage at which it ends.
    pub to: f64,
    /// The pipe's name in the catalogue.
    pub pipe: String,
    /// The real head at its start, after any device there.
    pub head_in: f64,
    /// The real head at its end.
    pub head_out: f64,
    /// The line on which it lies, where there are branches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<String>,
    /// The new pipe laid beside an existing one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub twin: Option<String>,
    /// Its least pressure after a power failure, where that was simulated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub surge_min: Option<f64>,
    /// Its greatest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub surge_max: Option<f64>,
}

/// A pump station.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Station {
    /// Where it stands, in metres.
    pub chainage: f64,
    /// The head that it adds, in metres.
    pub head: f64,
    /// The line on which it lies, where there are branches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<String>,
    /// Of its pumps in rpm, given or estimated.
    pub speed: f64,
    /// Of its duty pumps and motors together in kg·m², given or estimated.
    pub inertia: f64,
    /// Its air vessel.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vessel: Option<Vessel>,
    /// With two stages, the head that it adds in that of the lesser flow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lesser_stage_head: Option<f64>,
}

/// An air vessel on a station's discharge.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Vessel {
    /// The air that it holds in steady flow, in m³.
    pub air: f64,
    /// Its whole volume, in m³.
    pub volume: f64,
    /// What water that flows into it loses at the design flow, in metres.
    pub inflow_loss: f64,
}

#[derive(Clone, Debug, Serialize)]
struct Place {
    chainage: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
struct Capacity {
    flow: f64,
    #[serde(flatten)]
    limited_at: Place,
}

#[derive(Clone, Debug, Serialize)]
struct Closure {
    seconds: Option<f64>,
    #[serde(flatten)]
    outlet: Place,
}

#[derive(Clone, Debug, Serialize)]
struct Stage {
    from_year: f64,
    to_year: f64,
    flow: f64,
}

/// A break tank.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tank {
    /// Where it stands, in metres.
    pub chainage: f64,
    /// The line on which it lies, where there are branches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<String>,
}

/// A pressure-reducing valve.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Valve {
    /// Where it stands, in metres.
    pub chainage: f64,
    /// The head that it removes, in metres.
    pub drop: f64,
    /// The line on which it lies, where there are branches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Document {
    status: &'static str,
    pub annual_cost: Option<f64>,
    pub lower_bound: Option<f64>,
    capital_cost: Option<f64>,
    /// The paper's method only.
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<f64>,
    /// The `check` method only.
    #[serde(skip_serializing_if = "Option::is_none")]
    optimum_cost: Option<f64>,
    pub sections: Vec<Section>,
    pub stations: Vec<Station>,
    pub tanks: Vec<Tank>,
    pub valves: Vec<Valve>,
    air_valves: Vec<Place>,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<Capacity>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    closures: Vec<Closure>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    stages: Vec<Stage>,
    pub warnings: Vec<String>,
}

impl Document {
    pub fn new(report: &Report) -> Self {
        let status = match report.status() {
            Status::Optimal => "optimal",
            Status::Feasible => "feasible",
            Status::Violates => "violates",
            Status::Infeasible => "infeasible",
            Status::Unknown => "unknown",
        };
        let mut document = Self { status, warnings: report.alerts(), ..Self::default() };
        let (problem, line, surge) =
            (&report.problem, &report.solution.line, report.solution.surge.as_ref());
        let place = |point: PointId| Place {
            chainage: line.points[point].chainage,
            line: line.has_branches().then(|| line.names[line.points[point].branch].clone()),
        };
        document.capacity = report
            .capacity
            .map(|capacity| Capacity { flow: capacity.flow, limited_at: place(capacity.point) });
        let phases = problem.demand.iter().flat_map(|demand| {
            demand.periods(problem.costs.project_life, problem.costs.pumping_hours)
        });
        document.stages = phases
            .map(|phase| Stage { from_year: phase.from, to_year: phase.to, flow: phase.flow })
            .collect();
        let Ok(found) = &report.solution.answer else { return document };
        document.air_valves =
            found.design.protection.air_valves.iter().map(|&point| place(point)).collect();
        let closures = surge.iter().flat_map(|surge| &surge.closures);
        document.closures = closures
            .map(|closure| Closure { seconds: closure.seconds, outlet: place(closure.outlet) })
            .collect();
        (document.annual_cost, document.lower_bound) = (Some(found.cost()), found.bound);
        (document.capital_cost, document.difference) =
            (Some(found.evaluation.costs.capital), found.difference());
        document.optimum_cost = found.optimum.as_ref().map(|optimum| optimum.cost());
        for (node, section) in found.evaluation.sections().entries() {
            let (Place { chainage, line: name }, pair) =
                (place(line.nodes[node]), problem.pipes[section.pipe].pair);
            let (surge_min, surge_max) = surge.map(|surge| surge.extremes(node)).unzip();
            document.sections.push(Section {
                from: chainage,
                to: line.end(node).chainage,
                pipe: problem.pipes[pair.map_or(section.pipe, |pair| pair.existing)].name.clone(),
                head_in: section.head_in,
                head_out: section.head_out,
                line: name.clone(),
                twin: pair.map(|pair| problem.pipes[pair.twin].name.clone()),
                surge_min,
                surge_max,
            });
            match found.design.devices[node] {
                Some(Device::Pump { head }) => {
                    let station = &found.evaluation.stations[document.stations.len()];
                    let (PumpSet { speed, inertia, .. }, lesser_stage_head) = (
                        PumpSet::new(problem, line, station),
                        station.duty_in(crate::model::Stage::LowFlow).map(|duty| duty.head),
                    );
                    let vessel =
                        found.design.protection.vessels.iter().find(|vessel| vessel.node == node);
                    let vessel = vessel.map(|vessel| Vessel {
                        air: vessel.air,
                        volume: vessel.volume,
                        inflow_loss: vessel.inflow_loss,
                    });
                    document.stations.push(Station {
                        chainage,
                        head,
                        line: name,
                        speed,
                        inertia,
                        vessel,
                        lesser_stage_head,
                    });
                }
                Some(Device::Tank) => document.tanks.push(Tank { chainage, line: name }),
                Some(Device::Valve { drop }) => {
                    document.valves.push(Valve { chainage, drop, line: name })
                }
                None => {}
            }
        }
        document
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("plain data always serialises")
    }
}
