//! The water at rest behind a shut outlet.
//!
//! A section's static level is the higher of the last free surface and the highest point from
//! there to the section's end. A reducing valve does not lower it, since no valve is drop-tight.

use super::{Check, Limit, Loading, Section};
use crate::model::{Design, Line, LoadCase, Problem};

pub fn load(problem: &Problem, line: &Line, design: &Design) -> Loading {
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
        let level = behind.max(line.summit(section));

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
        let still = Section::default();
        loading.sections.push(Section {
            pipe,
            head_arriving,
            head_in: level,
            head_out: level,
            ..still
        });
    }
    loading
}
