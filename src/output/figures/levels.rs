//! The levels that are drawn along a line, sampled at just the points that a drawing needs.

use super::thinning::thinned;
use crate::evaluate::Loading;
use crate::explain::cases::line_name;
use crate::model::{Line, LoadCase, NodeId, PerSection, PointId, SectionId};
use crate::output::context::Context;
use crate::solve::Found;

/// A line that may be drawn along a profile.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Ground,
    Pipe,
    /// The head in a load case.
    Head(LoadCase),
    /// The pipe's level plus the least pressure allowed, and plus the greatest.
    MinPressure,
    MaxPressure,
    /// The pipe's level plus its rating, less the allowance for surge.
    RatingLessSurge,
    Rating,
    /// The heads on the grid of the paper's method.
    Theoretical,
    /// The grade line of the optimum, beside that of a design which the user gave.
    Optimum,
    /// Where there is no design, the highest head that can arrive.
    Reachable,
}

impl Level {
    /// The grade line for which the main is sized.
    pub const GRADE: Self = Self::Head(LoadCase::DESIGN);
}

/// Every level at one chainage.
#[derive(Clone, PartialEq)]
pub struct LevelSample {
    pub chainage: f64,
    levels: Vec<(Level, f64)>,
}

impl LevelSample {
    /// The levels at a point that do not depend on the design.
    pub fn of_point(context: &Context, point: PointId) -> Self {
        let point = &context.line.points[point];
        let mut sample = Self { chainage: point.chainage, levels: Vec::new() };
        if let Some(ground) = point.ground {
            sample.set(Level::Ground, ground);
        }
        sample.set(Level::Pipe, point.elevation);
        sample.set(Level::MinPressure, point.elevation + context.problem.min_pressure_at(point));
        sample.set(Level::MaxPressure, point.elevation + context.problem.max_pressure_at(point));
        sample
    }

    pub fn set(&mut self, level: Level, value: f64) {
        match self.levels.iter_mut().find(|(known, _)| *known == level) {
            Some((_, old)) => *old = value,
            None if value.is_finite() => self.levels.push((level, value)),
            None => {}
        }
    }

    /// A level that does not apply here is infinite, and is not drawn.
    pub fn get(&self, level: Level) -> f64 {
        let found = self.levels.iter().find(|(known, _)| *known == level);
        found.map_or(f64::INFINITY, |&(_, value)| value)
    }
}

/// The points of a line that are drawn: the highest and lowest of each span, and one more if given.
pub fn points_to_draw(
    line: &Line,
    branch: usize,
    spans: usize,
    also: Option<PointId>,
) -> Vec<PointId> {
    let points: Vec<PointId> = line.points_of(branch).collect();
    thinned(&points, spans, |&point| line.points[point].elevation, |&point| Some(point) == also)
}

/// The levels of a design along one line. Where a level jumps at a node, that node has two or three
/// samples.
pub fn of_design(
    context: &Context,
    found: &Found,
    branch: usize,
    spans: usize,
) -> Vec<LevelSample> {
    let line = context.line;
    let sampler = Sampler { context, found, cases: drawn_cases(context, found) };
    let drawn = points_to_draw(line, branch, spans, None);
    let mut samples = Vec::new();
    for section in line.branches[branch].clone() {
        samples.extend(sampler.ahead_of_device(section));
        for point in line.span(section) {
            // Where nothing jumps, the start of a section is the end of the one before.
            let is_needed = if point == line.nodes[section] {
                sampler.jumps_at(section)
            } else {
                drawn.binary_search(&point).is_ok()
                    || (point == line.ends[section] && sampler.jumps_at(section + 1))
            };
            if is_needed {
                samples.push(sampler.at(section, point));
            }
        }
    }
    samples.dedup();
    samples
}

/// A load case whose head is drawn, along the sections that it loads.
struct DrawnCase<'a> {
    loading: &'a Loading,
    is_loaded: PerSection<bool>,
}

/// The shut-off line stands far over the others and flattens them, so it is drawn only if it binds
/// or fails.
fn drawn_cases<'a>(context: &Context, found: &'a Found) -> Vec<DrawnCase<'a>> {
    let mut cases = Vec::new();
    for loading in &found.evaluation.cases {
        let matters = loading.binds || loading.failures().next().is_some();
        if line_name(loading.case).is_some() && (matters || loading.case != LoadCase::ShutOff) {
            let is_loaded = context.scheme(found).loaded_sections(loading.case);
            cases.push(DrawnCase { loading, is_loaded });
        }
    }
    cases
}

struct Sampler<'a> {
    context: &'a Context<'a>,
    found: &'a Found,
    cases: Vec<DrawnCase<'a>>,
}

impl Sampler<'_> {
    /// Whether a level may jump at a node. The ends of a line count as jumps.
    fn jumps_at(&self, node: NodeId) -> bool {
        let line = self.context.line;
        if !line.sections().contains(&node) || line.starts_branch(node) {
            return true;
        }
        let jumps_in = |found: &Found| {
            found.design.devices[node].is_some() || found.design.changes_pipe_at(line, node)
        };
        jumps_in(self.found) || self.found.optimum.as_deref().is_some_and(jumps_in)
    }

    /// The levels at one of a section's points.
    fn at(&self, section: SectionId, point: PointId) -> LevelSample {
        let Context { problem, line, .. } = *self.context;
        let evaluation = &self.found.evaluation;
        let water = &evaluation.sections()[section];
        let pipe = &problem.pipes[water.pipe];
        let elevation = line.points[point].elevation;

        let mut sample = LevelSample::of_point(self.context, point);
        for DrawnCase { loading, is_loaded } in &self.cases {
            if is_loaded[section] {
                sample.set(Level::Head(loading.case), loading.head_at(line, section, point));
            }
        }
        if water.carrying.surge > 0.0 {
            sample.set(Level::RatingLessSurge, elevation + pipe.rating - water.carrying.surge);
        }
        sample.set(Level::Rating, elevation + problem.working_rating(pipe));

        if let Some(theoretical) = &self.found.theoretical {
            let heads = &theoretical[section];
            let head = if point == line.nodes[section] { heads.head_in } else { heads.head_out };
            sample.set(Level::Theoretical, head);
        }
        if let Some(optimum) = &self.found.optimum {
            sample.set(Level::Optimum, optimum.evaluation.head_at(line, section, point));
        }
        sample
    }

    /// The heads at a node that neither section's ends show: the head that arrives at a device
    /// which starts a line, and the water level in a station's wet well.
    fn ahead_of_device(&self, node: NodeId) -> Vec<LevelSample> {
        let Context { problem, line, .. } = *self.context;
        let evaluation = &self.found.evaluation;
        let device = self.found.design.devices[node];
        let mut samples = Vec::new();
        if line.starts_branch(node) && device.is_some() {
            samples.push(self.with_head(node, evaluation.sections()[node].head_arriving));
        }
        if let Ok(station) = evaluation.stations.binary_search_by_key(&node, |station| station.node)
            && problem.is_free_surface(line, node, device)
        {
            samples.push(self.with_head(node, evaluation.stations[station].duty().suction_head));
        }
        samples
    }

    fn with_head(&self, node: NodeId, head: f64) -> LevelSample {
        let mut sample = self.at(node, self.context.line.nodes[node]);
        sample.set(Level::GRADE, head);
        if self.found.theoretical.is_some() {
            sample.set(Level::Theoretical, head);
        }
        sample
    }
}
