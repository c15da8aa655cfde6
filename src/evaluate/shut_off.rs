//! The outlets shut, with the pumps running.
//!
//! With no flow nothing is lost, and each pump gives its shut-off head. So a section stands at the
//! highest level of the last free surface, plus the shut-off ratio times the heads of the stations
//! since then. A reducing valve is not counted on to be tight. With two stages, the pumps of the one
//! that gives the higher level count.
//!
//! It is a rare and short event, so it may use a pipe's whole rating. Water that has not been
//! pumped is simply at rest, and is checked there.

use super::{Check, Limit, Loading, Section};
use crate::model::{Design, Device, Line, LoadCase, PerSection, Problem, Stage};

pub fn load(problem: &Problem, line: &Line, design: &Design) -> Loading {
    let by_stage: Vec<PerSection<f64>> =
        problem.stages().iter().map(|&stage| levels(problem, line, design, stage)).collect();
    let is_pumped = pumped_sections(problem, line, design);
    let mut loading = Loading::new(problem, LoadCase::ShutOff);
    for section in line.sections() {
        let level = by_stage.iter().map(|levels| levels[section]).fold(f64::MIN, f64::max);
        let pipe = design.pipes[section];
        if is_pumped[section] {
            let bound = problem.pipes[pipe].rating;
            loading.hold(Check::tightest(line, section, |point| {
                let value = level - line.points[point].elevation;
                Check { limit: Limit::ShutOffRating, section, point, value, bound }
            }));
        }
        let head_arriving = match line.parents[section] {
            Some(parent) => loading.sections[parent].head_out,
            None => problem.source_head + problem.source_rise,
        };
        loading.sections.push(Section::still(pipe, head_arriving, level));
    }
    loading
}

fn levels(problem: &Problem, line: &Line, design: &Design, stage: Stage) -> PerSection<f64> {
    let mut levels: PerSection<f64> = PerSection::new();
    for (node, &device) in design.devices_in(stage).entries() {
        let suction = match line.parents[node] {
            None => problem.source_head + problem.source_rise,
            Some(_) if problem.is_free_surface(line, node, device) => {
                problem.tank_level(line.node(node))
            }
            Some(parent) => levels[parent],
        };
        levels.push(match device {
            Some(Device::Pump { head }) => suction + problem.pumps.shut_off_ratio * head,
            _ => suction,
        });
    }
    levels
}

pub fn pumped_sections(problem: &Problem, line: &Line, design: &Design) -> PerSection<bool> {
    let mut is_pumped: PerSection<bool> = PerSection::new();
    for (node, &device) in design.devices.entries() {
        let arrives_pumped = line.parents[node].is_some_and(|parent| is_pumped[parent]);
        let stays_pumped = arrives_pumped && !problem.is_free_surface(line, node, device);
        is_pumped.push(stays_pumped || design.has_pump_at(node));
    }
    is_pumped
}
