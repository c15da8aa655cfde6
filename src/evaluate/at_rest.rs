//! The water at rest, with the outlets shut and the pumps stopped.
//!
//! The water between devices is one body, and stands at the highest level that it reaches: a
//! summit, or a delivery's level, on any of its branches. A station's check valve holds that level
//! back from the pipes before it, and so does a reducing valve. Neither is tight the other way, so
//! the level upstream passes on through them. Only a free surface starts afresh.

use super::{Check, Limit, Loading, Section};
use crate::model::{Design, Line, LoadCase, PerSection, Problem};

pub fn load(problem: &Problem, line: &Line, design: &Design) -> Loading {
    let joined = highest_joined_downstream(line, design);
    let mut loading = Loading::new(problem, LoadCase::AtRest);
    for section in line.sections() {
        let head_arriving = match line.parents[section] {
            Some(parent) => loading.sections[parent].head_out,
            None => problem.source_head + problem.source_rise,
        };
        let is_open = problem.is_free_surface(line, section, design.devices[section]);
        let behind = if is_open && !line.is_at_source(section) {
            problem.tank_level(line.node(section))
        } else {
            head_arriving
        };
        let level = behind.max(joined[section]);

        let pipe = design.pipes[section];
        let bound = problem.static_rating(&problem.pipes[pipe]);
        let limit = if bound == problem.limits.max_static_pressure {
            Limit::MaxStaticPressure
        } else {
            Limit::StaticRating
        };
        loading.hold(Check::tightest(line, section, |point| Check {
            limit,
            section,
            point,
            value: level - line.points[point].elevation,
            bound,
        }));
        loading.sections.push(Section::still(pipe, head_arriving, level));
    }
    loading
}

/// For each section, the highest level that its water reaches, in it or downstream before the next
/// device.
fn highest_joined_downstream(line: &Line, design: &Design) -> PerSection<f64> {
    let mut highest: PerSection<f64> = line.sections().map(|section| line.top(section)).collect();
    for section in line.sections().rev() {
        if let (Some(parent), None) = (line.parents[section], design.devices[section]) {
            highest[parent] = highest[parent].max(highest[section]);
        }
    }
    highest
}
