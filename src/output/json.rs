//! The result for programs. Its keys and statuses are a contract: add to them, and rename none.

use crate::model::Device;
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
}

/// A pump station.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Station {
    /// Where it stands, in metres.
    pub chainage: f64,
    /// The head that it adds, in metres.
    pub head: f64,
}

/// A break tank.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tank {
    /// Where it stands, in metres.
    pub chainage: f64,
}

/// A pressure-reducing valve.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Valve {
    /// Where it stands, in metres.
    pub chainage: f64,
    /// The head that it removes, in metres.
    pub drop: f64,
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
        let (line, Ok(found)) = (&report.solution.line, &report.solution.answer) else { return document };
        (document.annual_cost, document.lower_bound) = (Some(found.cost()), found.bound);
        (document.capital_cost, document.difference) = (Some(found.evaluation.costs.capital), found.difference());
        document.optimum_cost = found.optimum.as_ref().map(|optimum| optimum.cost());
        for (node, section) in found.evaluation.sections.iter().enumerate() {
            let (chainage, pipe) = (line.node(node).chainage, report.problem.pipes[section.pipe].name.clone());
            document.sections.push(Section {
                from: chainage,
                to: line.node(node + 1).chainage,
                pipe,
                head_in: section.head_in,
                head_out: section.head_out,
            });
            match found.design.devices[node] {
                Some(Device::Pump { head }) => document.stations.push(Station { chainage, head }),
                Some(Device::Tank) => document.tanks.push(Tank { chainage }),
                Some(Device::Valve { drop }) => document.valves.push(Valve { chainage, drop }),
                None => {}
            }
        }
        document
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("plain data always serialises")
    }
}
