//! What an experienced designer would point out about a design that may well be within its limits.

mod heads;

use crate::budget::Budget;
use crate::evaluate::Evaluation;
use crate::model::Device;
use crate::protect::Scheme;
use crate::pumping::{IDLE, PumpSet};
use crate::solve;

/// Less head than this, in m, is not worth a remark.
const NOTABLE_HEAD: f64 = 1.0;

/// Points are the line's.
#[derive(Clone, Debug, PartialEq)]
pub enum Advice {
    /// The water reaches these deliveries or tanks with this much more head than they need.
    SurplusHead { places: Vec<(usize, f64)>, at_tanks: bool },
    /// Unless a valve at each of those holds that head, the line runs part-full past these summits.
    PartFull { summits: Vec<usize>, at_tanks: bool },
    /// These stretches empty when the pumps stop and the outlet is open.
    Drains { stretches: Vec<(usize, usize)> },
    /// The first station is there only for the minimum pressure up to this point, and costs this much a year.
    PumpForcedAtSource { up_to: usize, saving: f64 },
    /// The static check is off and would fail, worst at this point.
    StaticOverRating { point: usize, pipe: usize, pressure: f64 },
    /// The water at rest passes the maximum pressure, worst at this point.
    StaticOverMaxPressure { point: usize, pressure: f64 },
    /// The first station draws from this far under the pipe.
    SuctionLift { lift: f64 },
    /// A station's pumps must sit this much lower.
    LacksNpsh { station: usize, available: f64, required: f64, lower_by: f64 },
    /// The first row asks for a pressure of its own, which water that leaves the source unpumped does not have.
    SourceUnderOwnMinimum { pressure: f64 },
    /// Stations are required or chosen here but add no head.
    IdleStations { points: Vec<usize> },
    /// A valve is here only because it costs less than a change of pipe.
    IdleValve { point: usize },
    /// The pressure is under the atmosphere's, which the limits allow.
    Suction { point: usize, pressure: f64 },
    /// The stage of lesser flow runs under the minimum velocity, slowest from this point.
    SlowStage { point: usize, velocity: f64 },
    /// This many points have too little ground over the pipe, and this one has the least. It may be negative.
    Shallow { point: usize, cover: f64, count: usize },
}

pub fn advise(scheme: Scheme, budget: &Budget) -> Vec<Advice> {
    let (review, Scheme { line, design, evaluation, .. }) = (Review(scheme), scheme);
    let idle = evaluation.stations.iter().filter(|station| station.duty.head < IDLE);
    let idle: Vec<usize> = idle.map(|station| line.nodes[station.node]).collect();
    let idle_valve = design
        .devices
        .iter()
        .position(|device| matches!(device, Some(Device::Valve { drop }) if *drop < IDLE));
    let first = [
        review.static_over_rating(),
        review.static_over_max_pressure(),
        review.at_source(),
        review.suction(),
        review.pump_forced_at_source(budget),
    ];
    let last = [
        review.drains(),
        (!idle.is_empty()).then_some(Advice::IdleStations { points: idle }),
        idle_valve.map(|node| Advice::IdleValve { point: line.nodes[node] }),
        review.slow_stage(),
        review.shallow(),
    ];
    let middle = review.npsh().chain(review.surplus(false)).chain(review.surplus(true));
    first.into_iter().flatten().chain(middle).chain(last.into_iter().flatten()).collect()
}

struct Review<'a>(Scheme<'a>);

impl Review<'_> {
    /// The source's level is given, so no limit is put on it.
    fn at_source(&self) -> Option<Advice> {
        let Scheme { problem, line, design, .. } = self.0;
        let pressure = problem.source_head - line.node(0).elevation;
        if design.devices[0].is_some() {
            (-pressure > NOTABLE_HEAD && problem.well.is_none())
                .then_some(Advice::SuctionLift { lift: -pressure })
        } else {
            line.node(0)
                .min_pressure
                .filter(|&own| pressure < own - 0.01)
                .map(|_| Advice::SourceUnderOwnMinimum { pressure })
        }
    }

    fn npsh(&self) -> impl Iterator<Item = Advice> {
        self.0.evaluation.stations.iter().enumerate().filter_map(|(station, figures)| {
            let set = PumpSet::new(self.0.problem, self.0.line, figures);
            let (available, required, lower_by) =
                (set.npsh_available?, set.npsh_required, set.npsh_shortfall());
            // Past any suction lift, the warning about the source says it all.
            (lower_by > 0.0 && available > 0.0 && figures.duty.head >= IDLE)
                .then_some(Advice::LacksNpsh { station, available, required, lower_by })
        })
    }

    fn slow_stage(&self) -> Option<Advice> {
        let speeds = self
            .0
            .evaluation
            .lesser
            .as_ref()?
            .iter()
            .map(|section| section.carrying.slowest)
            .enumerate();
        let (section, velocity) = speeds.min_by(|a, b| a.1.total_cmp(&b.1))?;
        (velocity < self.0.problem.limits.min_velocity)
            .then_some(Advice::SlowStage { point: self.0.line.nodes[section], velocity })
    }

    /// The elevation is taken for the pipe's axis.
    fn shallow(&self) -> Option<Advice> {
        let Scheme { problem, line, design, .. } = self.0;
        let cover = |(index, point): (usize, &crate::model::Point)| {
            let radius = problem.pipes[design.pipes[line.section_at(index)]].bore / 2.0;
            Some((index, point.ground.filter(|_| point.row.is_some())? - point.elevation - radius))
        };
        let shallow = line
            .points
            .iter()
            .enumerate()
            .filter_map(cover)
            .filter(|at| at.1 < problem.options.min_cover - 0.005);
        let (point, cover) = shallow.clone().min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(Advice::Shallow { point, cover, count: shallow.count() })
    }

    /// Follows the water unpumped in the freest pipe until it has the minimum pressure. If the first station stands
    /// in that stretch, the problem is solved again with an outlet zone over it, to see whether the station goes.
    fn pump_forced_at_source(&self, budget: &Budget) -> Option<Advice> {
        let Scheme { problem, line, evaluation, .. } = self.0;
        let slope = problem
            .pipes
            .iter()
            .map(|pipe| problem.carrying(pipe, line.flows[0]).gradient)
            .reduce(f64::min)?;
        let along = |point: usize| line.points[point].chainage - line.points[0].chainage;
        let pressure = |point: usize| {
            problem.source_head - slope * along(point) - line.points[point].elevation
        };
        let short = |&point: &usize| pressure(point) < problem.min_pressure_at(&line.points[point]);
        let up_to = line.points_of(0).skip(1).take_while(short).last()?;
        let stands_within = |evaluation: &Evaluation| {
            evaluation.stations.first().is_some_and(|first| line.nodes[first.node] <= up_to)
        };
        if !stands_within(evaluation)
            || line.points[up_to].is_end
            || (0..=up_to).any(|point| pressure(point) < 0.0)
        {
            return None;
        }
        let mut relaxed = problem.clone();
        relaxed.protection.outlet_zone = along(up_to).ceil();
        let open = solve::open_to_choice(problem, &solve::admit(&relaxed).ok()?);
        let found = solve::optimise(&relaxed, &open, &solve::request(&relaxed, budget)).ok()?;
        let saving = evaluation.costs.annual - evaluation.costs.safeguards - found.cost();
        let is_new = relaxed.protection.outlet_zone > problem.protection.outlet_zone;
        (is_new && saving > 0.0 && !stands_within(&found.evaluation))
            .then_some(Advice::PumpForcedAtSource { up_to, saving })
    }
}
