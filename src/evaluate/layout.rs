//! The rules on where devices stand and how pipes meet. They are the same in every load case.

use super::{Check, Limit};
use crate::model::{Design, DeviceKind, Line, Problem, Site};

/// The rules that a design breaks, along the line.
pub fn broken_rules(problem: &Problem, line: &Line, design: &Design) -> Vec<Check> {
    let mut broken = Vec::new();
    let mut stations = 0;
    for node in line.sections() {
        let at_node = |limit: Limit, value: f64, bound: f64| Check {
            limit,
            section: node,
            point: line.nodes[node],
            value,
            bound,
        };
        let kind = design.kind_at(node);
        if let Some(limit) = broken_site_rule(line.node(node).site, kind) {
            broken.push(at_node(limit, 0.0, 0.0));
        }
        if design.has_pump_at(node) {
            // The first station that is one too many is the place to name.
            if problem.limits.max_stations == Some(stations) {
                broken.push(at_node(
                    Limit::MaxStations,
                    design.station_count() as f64,
                    stations as f64,
                ));
            }
            stations += 1;
        }
        if let Some(parent) = line.parents[node] {
            let arriving = problem.pipes[design.pipes[parent]].size;
            let leaving = problem.pipes[design.pipes[node]].size;
            if !problem.size_rule_in(line, design, node).allows(arriving, leaving) {
                broken.push(at_node(Limit::SizeRule, leaving, arriving));
            }
        }
    }
    broken
}

fn broken_site_rule(site: Site, kind: Option<DeviceKind>) -> Option<Limit> {
    match site {
        Site::Barred if kind.is_some() => Some(Limit::BarredSite),
        Site::StationRequired if kind != Some(DeviceKind::Pump) => Some(Limit::RequiredStation),
        Site::TankRequired if kind != Some(DeviceKind::Tank) => Some(Limit::RequiredTank),
        _ => None,
    }
}
