//! Changes of one input that get the water past an obstacle. Each is found by trying it.

use super::{Diagnosis, is_possible};
use crate::budget::Budget;
use crate::model::{Line, Pipe, Point, Problem, Site, SizeRule};
use rayon::prelude::*;

const SECONDS_FOR_TRIALS: f64 = 4.0;
/// The deepest cut, in m, that is offered as a remedy.
const DEEPEST_CUT: f64 = 6.0;
const MOST_SHOWN: usize = 5;
/// How many barred rows upstream of the obstacle are tried as sites.
const SITES_TRIED: usize = 6;

/// An input that can be changed. Rows are those of the profile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lever {
    /// Lays the pipe no higher than this row's elevation less the value, between the two others.
    LowerPipe {
        row: usize,
        first: usize,
        last: usize,
    },
    AllowSites {
        first: usize,
        last: usize,
    },
    MaxStaticPressure,
    RatingShare,
    SizeRule,
    Twin {
        row: usize,
    },
    MaxPumpHead,
    MinPumpHead,
    MaxPressure,
    MinPressure,
    DeliveryHead,
    OutletZone,
    MaxVelocity,
    MinVelocity,
    MaxGradient,
    MaxSectionLength,
    RowLimits {
        row: usize,
    },
    FixedPipe {
        row: usize,
    },
    RequiredStation {
        row: usize,
    },
    BreakTanks,
    Valves,
    LargerPipe,
    SmallerPipe,
    StrongerPipe,
    TankDepth,
    StaticCheck,
}

#[derive(Clone, Copy, Debug)]
pub struct Remedy {
    pub lever: Lever,
    /// For a setting, a value that is enough.
    pub value: Option<f64>,
    /// Whether the whole line can then be designed, and not only this obstacle passed.
    pub is_enough: bool,
}

/// Those that are enough come first, and among them the smallest changes.
pub fn remedies(
    problem: &Problem,
    line: &Line,
    diagnosis: &Diagnosis,
    budget: &Budget,
) -> Vec<Remedy> {
    let budget =
        budget.within(SECONDS_FOR_TRIALS).at_least(1.0).shared_among(rayon::current_num_threads());
    let place = |point: &Point| (point.branch, point.chainage);
    let (past, end) = (place(line.end(diagnosis.section)), (usize::MAX, 0.0));
    let reached = |lever: Lever, value: f64| {
        let changed = (!budget.is_spent()).then(|| pulled(problem, lever, value))?;
        let line = crate::solve::admit(&changed).ok()?;
        match is_possible(&changed, &line, &|_, _| {}, &budget) {
            Ok(()) => Some(end),
            Err(blocked) => Some(place(line.node(blocked?))),
        }
    };
    // Every lever is tried before any is narrowed down, so that a short budget still finds them all.
    let at_loosest = |(lever, range): (Lever, Option<(f64, f64)>)| {
        let best =
            reached(lever, range.map_or(0.0, |range| range.1)).filter(|&best| best >= past)?;
        Some((lever, range, best == end))
    };
    let useful: Vec<_> =
        levers(problem, line, diagnosis).into_par_iter().filter_map(at_loosest).collect();
    let narrowed = |(lever, range, is_enough): (Lever, Option<(f64, f64)>, bool)| {
        let works = |value| {
            reached(lever, value)
                .is_some_and(|reached| reached >= if is_enough { end } else { past })
        };
        let value = range.map(|range| least_change(range, works));
        (
            Remedy { lever, value, is_enough },
            size_of_change(problem, lever, range.map(|range| range.0).zip(value)),
        )
    };
    let mut found: Vec<(Remedy, f64)> = useful.into_par_iter().map(narrowed).collect();
    let order = |found: &(Remedy, f64)| (found.1.is_infinite(), !found.0.is_enough);
    found.sort_by(|a, b| order(a).cmp(&order(b)).then(a.1.total_cmp(&b.1)));
    let last_resort = found.pop_if(|last| last.1.is_infinite());
    found.into_iter().take(MOST_SHOWN).chain(last_resort).map(|found| found.0).collect()
}

/// A rough measure by which to order remedies: a setting's relative change, where 1 is about that of a new kind of pipe.
fn size_of_change(problem: &Problem, lever: Lever, change: Option<(f64, f64)>) -> f64 {
    match (lever, change) {
        (Lever::MaxPumpHead, _) if !problem.allows_pumping() => f64::INFINITY,
        (Lever::MaxSectionLength, _) => 0.0,
        (Lever::LowerPipe { .. }, Some((_, depth))) => depth / 10.0,
        (Lever::OutletZone, Some((from, to))) => (to - from) / 2000.0,
        (Lever::MinPressure | Lever::DeliveryHead | Lever::TankDepth, Some((from, to))) => {
            (to - from).abs() / 8.0
        }
        (_, Some((from, to))) => ((to - from) / from).abs().min(0.9),
        (Lever::StaticCheck, _) => 2.0,
        (
            Lever::LargerPipe
            | Lever::SmallerPipe
            | Lever::StrongerPipe
            | Lever::BreakTanks
            | Lever::Valves,
            _,
        ) => 1.0,
        _ => 0.5,
    }
}

/// The value nearest to the present one that works, to three figures or a centimetre. Small changes are tried first,
/// since one may work where a middling one does not.
fn least_change((present, loosest): (f64, f64), works: impl Fn(f64) -> bool) -> f64 {
    let unit = |value: f64| {
        10f64
            .powf(value.abs().max(1e-6).log10().floor() - 2.0)
            .max((loosest - present).abs().min(10.0) / 1e4)
    };
    let rounded = |value: f64| {
        let unit = 10f64.powf(unit(value).min((value - present).abs().max(1e-9)).log10().floor());
        (value / unit).round() * unit
    };
    let (mut fails, mut holds) = (present, loosest);
    for value in [64.0, 16.0, 4.0].map(|part| rounded(present + (loosest - present) / part)) {
        if works(value) {
            holds = value;
            break;
        }
        fails = value;
    }
    for _ in 0..16 {
        let middle = rounded((fails + holds) / 2.0);
        if (middle - fails) * (holds - middle) <= 1e-18 {
            break;
        }
        *(if works(middle) { &mut holds } else { &mut fails }) = middle;
    }
    holds
}

/// The rows of the summit that stops the water, as a lever, with how deep it may be cut.
fn summit(
    problem: &Problem,
    line: &Line,
    diagnosis: &Diagnosis,
) -> Option<(Lever, Option<(f64, f64)>)> {
    let (rows, row) = (&problem.points, line.points[diagnosis.point(line)].row?);
    let is_inner = |other: usize| {
        other > 0
            && [other - 1, other + 1]
                .iter()
                .all(|&at| rows.get(at).is_some_and(|at| at.branch == rows[row].branch))
    };
    let is_high = |&other: &usize| {
        is_inner(other)
            && rows[other].elevation > rows[row].elevation - DEEPEST_CUT
            && (rows[other].chainage - rows[row].chainage).abs() < 500.0
    };
    let (first, last) =
        ((0..=row).rev().take_while(is_high).last()?, (row..).take_while(is_high).last()?);
    let row = (first..=last).max_by(|&a, &b| rows[a].elevation.total_cmp(&rows[b].elevation))?;
    Some((Lever::LowerPipe { row, first, last }, Some((0.0, DEEPEST_CUT))))
}

/// The levers worth trying; for a setting, with its present and its loosest value.
fn levers(
    problem: &Problem,
    line: &Line,
    diagnosis: &Diagnosis,
) -> Vec<(Lever, Option<(f64, f64)>)> {
    let (limits, end) = (&problem.limits, line.end(line.branches[0].end - 1));
    let upstream = || line.upstream(diagnosis.section).map(|node| line.node(node));
    let last_row =
        |has: fn(&Point) -> bool| upstream().filter(|point| has(point)).find_map(|point| point.row);
    let barred: Vec<usize> = upstream()
        .take_while(|point| point.branch == line.node(diagnosis.section).branch)
        .filter(|point| point.site == Site::Barred)
        .filter_map(|point| point.row)
        .take(SITES_TRIED)
        .collect();
    let here = line.points[..=diagnosis.point(line)].iter().rev();
    let own_limits = here
        .filter(|point| point.min_pressure.is_some() || point.max_pressure.is_some())
        .find_map(|point| point.row);
    let length = line.section_length(diagnosis.section);
    let shortest =
        (length / 64.0).max(line.length() / 2000.0).max(problem.options.min_section_length);
    let depth = problem.protection.tank_depth;

    let switches = [
        barred.last().map(|&first| Lever::AllowSites { first, last: barred[0] }),
        own_limits.map(|row| Lever::RowLimits { row }),
        last_row(|point| point.pipe.is_some()).map(|row| Lever::FixedPipe { row }),
        last_row(|point| point.site.needs_device()).map(|row| Lever::RequiredStation { row }),
        last_row(|point| point.existing && !point.may_twin).map(|row| Lever::Twin { row }),
        (limits.size_rule != SizeRule::Any).then_some(Lever::SizeRule),
        problem.costs.break_tank.is_none().then_some(Lever::BreakTanks),
        problem.costs.valve.is_none().then_some(Lever::Valves),
        problem.pipes.iter().any(|pipe| pipe.rating.is_finite()).then_some(Lever::StrongerPipe),
        Some(Lever::LargerPipe),
        Some(Lever::SmallerPipe),
        (problem.protection.static_check && limits.max_static_pressure.is_infinite())
            .then_some(Lever::StaticCheck),
    ];
    let settings = [
        (
            Lever::OutletZone,
            problem.protection.outlet_zone,
            problem.protection.outlet_zone.max(line.length().min(20_000.0) / 4.0),
        ),
        (Lever::MaxPumpHead, limits.max_pump_head, limits.max_pump_head + 500.0),
        (Lever::MaxPressure, limits.max_pressure, limits.max_pressure + 1000.0),
        (Lever::MaxStaticPressure, limits.max_static_pressure, limits.max_static_pressure + 1000.0),
        (Lever::RatingShare, limits.rating_share, 1.0),
        (Lever::MaxVelocity, limits.max_velocity, limits.max_velocity + 10.0),
        (Lever::MinVelocity, limits.min_velocity, 0.0),
        (Lever::MaxGradient, limits.max_gradient, limits.max_gradient + 1.0),
        (Lever::MaxSectionLength, length, shortest.min(length)),
        (
            Lever::TankDepth,
            depth,
            if problem.costs.break_tank.is_some() { depth.max(limits.min_pressure) } else { depth },
        ),
        (Lever::MinPumpHead, limits.min_pump_head, 0.0),
        (Lever::DeliveryHead, problem.delivery_head.unwrap_or(end.elevation), end.elevation),
        (Lever::MinPressure, limits.min_pressure, limits.min_pressure.min(0.0)),
    ];
    let settings = settings
        .into_iter()
        .filter(|&(_, present, loosest)| present.is_finite() && present != loosest);
    let settings = settings.map(|(lever, present, loosest)| (lever, Some((present, loosest))));
    let switches = switches.into_iter().flatten().map(|lever| (lever, None));
    summit(problem, line, diagnosis).into_iter().chain(settings).chain(switches).collect()
}

/// The problem with one lever pulled.
fn pulled(problem: &Problem, lever: Lever, value: f64) -> Problem {
    let mut changed = problem.clone();
    let (limits, points) = (&mut changed.limits, &mut changed.points);
    match lever {
        Lever::AllowSites { first, last } => {
            points[first..=last]
                .iter_mut()
                .filter(|point| point.site == Site::Barred)
                .for_each(|point| point.site = Site::Free);
        }
        Lever::LowerPipe { row, first, last } => {
            let top = points[row].elevation - value;
            points[first..=last]
                .iter_mut()
                .for_each(|point| point.elevation = point.elevation.min(top));
        }
        Lever::MaxStaticPressure => limits.max_static_pressure = value,
        Lever::RatingShare => limits.rating_share = value,
        Lever::SizeRule => limits.size_rule = SizeRule::Any,
        Lever::Twin { .. } => {
            points.iter_mut().for_each(|point| point.may_twin |= point.existing);
            changed.add_pairs();
        }
        Lever::MaxPumpHead => limits.max_pump_head = value,
        Lever::MinPumpHead => limits.min_pump_head = value,
        Lever::MaxPressure => limits.max_pressure = value,
        Lever::MinPressure => limits.min_pressure = value,
        Lever::DeliveryHead => changed.delivery_head = Some(value),
        Lever::OutletZone => changed.protection.outlet_zone = value,
        Lever::MaxVelocity => limits.max_velocity = value,
        Lever::MinVelocity => limits.min_velocity = value,
        Lever::MaxGradient => limits.max_gradient = value,
        Lever::MaxSectionLength => changed.options.max_section_length = value,
        Lever::RowLimits { row } => {
            (points[row].min_pressure, points[row].max_pressure) = (None, None)
        }
        Lever::FixedPipe { row } => points[row].pipe = None,
        Lever::RequiredStation { row } => points[row].site = Site::Free,
        Lever::BreakTanks => changed.costs.break_tank = Some(0.0),
        Lever::Valves => changed.costs.valve = Some(0.0),
        Lever::StrongerPipe => changed.pipes.extend(
            problem
                .pipes
                .iter()
                .filter(|pipe| pipe.selectable)
                .map(|pipe| Pipe { rating: f64::INFINITY, ..pipe.clone() }),
        ),
        Lever::TankDepth => changed.protection.tank_depth = value,
        Lever::StaticCheck => changed.protection.static_check = false,
        Lever::LargerPipe | Lever::SmallerPipe => {
            let direction = if lever == Lever::LargerPipe { 1.0 } else { -1.0 };
            let outermost = problem
                .pipes
                .iter()
                .filter(|pipe| pipe.selectable)
                .max_by(|a, b| (a.bore * direction).total_cmp(&(b.bore * direction)));
            let scaled = |pipe: &Pipe| {
                [1.25_f64, 1.6, 2.0].map(|scale| Pipe {
                    bore: pipe.bore * scale.powf(direction),
                    size: pipe.size * scale.powf(direction),
                    ..pipe.clone()
                })
            };
            changed.pipes.extend(outermost.into_iter().flat_map(scaled));
        }
    }
    changed
}
