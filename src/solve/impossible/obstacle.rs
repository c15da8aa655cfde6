//! The limit that stops the water at a section, and by how much it is missed.

use crate::budget::Budget;
use crate::evaluate::{Breach, Limit, evaluate};
use crate::model::{IdRange, Line, PipeId, PointId, Problem, SectionId, Site, Stage, relief};
use crate::solve::Request;
use crate::solve::exact::{Outcome, Reach, search};
use crate::solve::head::to_metres;
use crate::solve::table::{Choices, PipeOption, Table};

#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    /// No pipe can carry the section's flow; this one comes nearest.
    NoPipe { pipe: PipeId, breach: Breach },
    /// The limit asks for the head `bound` at the point, and `value` is the nearest that can be
    /// had.
    Head(Breach),
    /// The flow can be carried, but every design that carries it breaks a limit on the design as a
    /// whole: at rest, at shut-off, or on the number of stations. This is the worst breach of the
    /// cheapest such design, and its value and bound are pressures or counts.
    WholeDesign(Breach),
    /// Designs exist for the peak stage, but each breaks a limit in the other.
    LowFlow,
    /// Each limit can be met, but no choice of pipes and pumps meets them together.
    Narrow,
    /// The budget ran out before the place or the limit to blame was found.
    Unlocated,
}

impl Obstacle {
    pub fn breach(self) -> Option<Breach> {
        match self {
            Self::NoPipe { breach, .. } | Self::Head(breach) | Self::WholeDesign(breach) => {
                Some(breach)
            }
            Self::LowFlow | Self::Narrow | Self::Unlocated => None,
        }
    }
}

/// What stops the water at the blocked section.
pub fn at(
    problem: &Problem,
    line: &Line,
    table: &Table,
    reach: &Reach,
    section: SectionId,
) -> Obstacle {
    let choices = &table.sections[section];
    if choices.pipes.is_empty() {
        return nearest_pipe(problem, line, section).unwrap_or(Obstacle::Narrow);
    }
    let blocked = Blocked { problem, line, section, choices, reach };
    if problem.limits.static_check
        && let Some(breach) = blocked.at_rest()
    {
        return Obstacle::Head(breach);
    }
    blocked.in_flow().map_or(Obstacle::Narrow, Obstacle::Head)
}

/// Where the water can reach every outlet, the limit on a whole design that leaves none. Each such
/// limit is lifted in turn, and then all of them, until there is a design.
pub fn of_whole_design(problem: &Problem, line: &Line, table: &Table, budget: &Budget) -> Obstacle {
    /// The design is only an example of the breach, so it need not be the very cheapest.
    const TOLERANCE: f64 = 0.01;
    let lifts: [fn(&mut Table) -> bool; 4] = [
        |table| table.max_stations.take().is_some(),
        |table| table.shut_off_ratio.take().is_some(),
        |table| std::mem::take(&mut table.binds_at_rest),
        |table| table.low_flow_losses.take().is_some(),
    ];
    let mut without_all = table.clone();
    let mut tables = Vec::new();
    for lift in lifts {
        let mut without_one = table.clone();
        if lift(&mut without_one) {
            lift(&mut without_all);
            tables.push(without_one);
        }
    }
    if tables.len() > 1 {
        tables.push(without_all);
    }

    let request = Request::new(problem, budget).as_a_step(TOLERANCE, budget);
    let mut otherwise = Obstacle::Narrow;
    for lenient in &tables {
        let outcome = search(lenient, &request);
        if matches!(outcome, Outcome::Undecided) {
            otherwise = Obstacle::Unlocated;
        }
        let Outcome::Found(found) = outcome else { continue };
        let breaches = evaluate(problem, line, &found.design).breaches;
        // The design has no heads of its own for low flow, so what it breaks there means nothing.
        let at_peak = breaches.into_iter().filter(|breach| breach.case.stage() == Stage::Peak);
        let worst = at_peak.max_by(|a, b| a.miss().total_cmp(&b.miss()));
        let lifted_low_flow = table.low_flow_losses.is_some() && lenient.low_flow_losses.is_none();
        return match worst {
            Some(breach) => Obstacle::WholeDesign(breach),
            None if lifted_low_flow => Obstacle::LowFlow,
            None => Obstacle::Narrow,
        };
    }
    otherwise
}

/// The pipe that comes nearest to carrying a section's flow, with the limit that it misses most.
pub fn nearest_pipe(problem: &Problem, line: &Line, section: SectionId) -> Option<Obstacle> {
    let limits = &problem.limits;
    let point = line.nodes[section];
    // The limits have different units, so they are compared by the factor by which each is missed.
    let excess = |breach: &Breach| {
        if breach.limit.is_floor() {
            breach.bound / breach.value
        } else {
            breach.value / breach.bound
        }
    };
    let by_excess = |a: &Breach, b: &Breach| excess(a).total_cmp(&excess(b));
    let worst_of = |pipe: PipeId| {
        let carrying = problem.carrying(&problem.pipes[pipe], line.flows[section]);
        let breaches = [
            Breach::new(Limit::MinVelocity, point, carrying.slowest, limits.min_velocity),
            Breach::new(Limit::MaxVelocity, point, carrying.velocity, limits.max_velocity),
            Breach::new(Limit::MaxGradient, point, carrying.gradient, limits.max_gradient),
        ];
        Some((pipe, breaches.into_iter().max_by(by_excess)?))
    };
    let each_pipe = problem.pipes_allowed_from(line.node(section)).filter_map(worst_of);
    let (pipe, breach) = each_pipe.min_by(|(_, a), (_, b)| by_excess(a, b))?;
    Some(Obstacle::NoPipe { pipe, breach })
}

/// The section that the water cannot pass.
struct Blocked<'a> {
    problem: &'a Problem,
    line: &'a Line,
    section: SectionId,
    choices: &'a Choices,
    reach: &'a Reach,
}

/// The heads with which the section can start, in m.
#[derive(Clone, Copy)]
struct Start {
    low: f64,
    high: f64,
    /// Whether the water leaves a free surface unpumped.
    is_outlet: bool,
}

/// A limit on the head at a point.
#[derive(Clone, Copy)]
struct Level {
    limit: Limit,
    head: f64,
}

impl Blocked<'_> {
    /// The lowest static level that the section can have, if even its strongest pipe cannot hold
    /// that.
    fn at_rest(&self) -> Option<Breach> {
        let Self { problem, line, section, choices, reach } = *self;
        let mut surface = reach.static_level;
        if choices.may_open_to_air() {
            surface = surface.min(choices.level);
        }
        let level = to_metres(surface.max(choices.top));

        let deepest = relief::extremes(&line.points[line.span(section)]).lowest;
        let point = line.span(section).find(|&point| line.points[point].elevation == deepest)?;
        let ratings =
            choices.pipes.iter().map(|option| problem.static_rating(&problem.pipes[option.pipe]));
        let held = ratings.reduce(f64::max)?;
        let limit = if held == problem.limits.max_static_pressure {
            Limit::MaxStaticPressure
        } else {
            Limit::StaticRating
        };
        (level > deepest + held).then_some(Breach::new(limit, point, level, deepest + held))
    }

    /// The least by which any way along the section misses a limit on head. None if one of them
    /// misses nothing, so that the obstacle is of another kind.
    fn in_flow(&self) -> Option<Breach> {
        let Self { line, section, choices, reach, .. } = *self;
        let level = to_metres(choices.level);
        let highest_arriving = to_metres(reach.arriving[section]?.high);
        let site = line.node(section).site;
        let must_fill =
            site == Site::TankRequired || (choices.wet_well && site == Site::StationRequired);
        if must_fill && highest_arriving < level {
            return Some(Breach::new(
                Limit::TankLevel,
                line.nodes[section],
                highest_arriving,
                level,
            ));
        }

        let mut misses = Vec::new();
        for start in self.starts(highest_arriving) {
            for option in &choices.pipes {
                misses.push(self.worst_miss(option, start)?);
            }
        }
        misses.into_iter().min_by(|a, b| a.miss().total_cmp(&b.miss()))
    }

    fn starts(&self, highest_arriving: f64) -> Vec<Start> {
        let choices = self.choices;
        let level = to_metres(choices.level);
        let mut starts = Vec::new();
        if choices.is_at_source() && choices.pump.is_some() {
            // The forward pass keeps no head that is under the ground, so a pump at the source that
            // cannot reach it is measured from its own range.
            let limits = &self.problem.limits;
            let lost = to_metres(choices.pump_loss);
            let low = level + limits.min_pump_head - lost;
            starts.push(Start { low, high: level + limits.max_pump_head - lost, is_outlet: false });
        } else if let Some(heads) = self.reach.leaving {
            let low = to_metres(heads.low);
            starts.push(Start { low, high: to_metres(heads.high), is_outlet: false });
        }
        let leaves_source = choices.is_at_source() && choices.may_pass;
        if leaves_source || (choices.tank.is_some() && highest_arriving >= level) {
            starts.push(Start { low: level, high: level, is_outlet: true });
        }
        starts
    }

    /// Narrows the starting heads point by point, and returns the worst of the limits that leave
    /// none. An outlet run is followed to the end of its zone.
    fn worst_miss(&self, option: &PipeOption, mut start: Start) -> Option<Breach> {
        let Self { problem, line, section, .. } = *self;
        let pipe = &problem.pipes[option.pipe];
        let slope = to_metres(option.loss) / line.section_length(section);
        let surge = problem.carrying(pipe, line.flows[section]).surge;
        let rated = problem.working_rating(pipe).min(pipe.rating - surge);
        let origin = line.nodes[section];
        let is_outlet = start.is_outlet;
        let is_waived =
            |point| is_outlet && line.in_outlet_zone(origin, point, problem.works.outlet_zone);
        let mut ends = IdRange::new(section, line.sections().end).map(|next| line.ends[next]);
        let end = ends.find(|&point| !is_waived(point))?;

        let mut worst: Option<Breach> = None;
        for point in IdRange::inclusive(origin, end) {
            let lost = slope * (line.points[point].chainage - line.points[origin].chainage);
            let mut note = |level: Level, nearest: f64| {
                let breach = Breach::new(level.limit, point, nearest, level.head);
                if worst.is_none_or(|worst| breach.miss() > worst.miss()) {
                    worst = Some(breach);
                }
            };
            let floor = self.floor(point, is_waived(point));
            if start.high - lost < floor.head {
                note(floor, start.high - lost);
            } else {
                start.low = start.low.max(floor.head + lost);
            }
            let ceiling = self.ceiling(point, rated);
            if start.low - lost > ceiling.head {
                note(ceiling, start.low - lost);
            } else {
                start.high = start.high.min(ceiling.head + lost);
            }
        }
        worst
    }

    fn floor(&self, point: PointId, is_waived: bool) -> Level {
        let here = &self.line.points[point];
        let least = self.problem.min_pressure_at(here);
        let head = here.elevation + if is_waived { least.min(0.0) } else { least };
        match here.delivery_head {
            Some(needed) if needed > head => Level { limit: Limit::DeliveryHead, head: needed },
            _ => Level { limit: Limit::MinPressure, head },
        }
    }

    fn ceiling(&self, point: PointId, rated: f64) -> Level {
        let here = &self.line.points[point];
        let most = self.problem.max_pressure_at(here);
        let limit = if rated < most { Limit::Rating } else { Limit::MaxPressure };
        Level { limit, head: here.elevation + most.min(rated) }
    }
}
