//! Changes of one input that get the water past an obstacle. Each is found by trying it.

use super::Diagnosis;
use crate::model::{Line, Pipe, Point, Problem, Site};
use crate::solve::exact::{Outcome, Request, reach, search};
use crate::solve::table::Table;
use std::time::{Duration, Instant};

const TIME_FOR_TRIALS: Duration = Duration::from_secs(3);
const MOST_SHOWN: usize = 5;
/// How many barred rows upstream of the obstacle are tried as sites.
const SITES_TRIED: usize = 6;

/// An input that can be changed. Rows are those of the profile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lever {
    AllowSites { first: usize, last: usize },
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
    RowLimits { row: usize },
    FixedPipe { row: usize },
    RequiredStation { row: usize },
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

pub fn remedies(problem: &Problem, line: &Line, diagnosis: &Diagnosis) -> Vec<Remedy> {
    let deadline = Instant::now() + TIME_FOR_TRIALS;
    let (past, end) = (line.node(diagnosis.section + 1).chainage, line.node(line.sections()).chainage);
    let mut found = Vec::new();
    for (lever, range) in levers(problem, line, diagnosis) {
        let reached = |value: f64| {
            let changed = pulled(problem, lever, value);
            let line = Line::new(&changed).ok().filter(|_| Instant::now() < deadline)?;
            let (table, static_check) = (Table::new(&changed, &line), changed.protection.static_check);
            let node = reach(&table, static_check)?.node;
            // The reach errs on the hopeful side, so only a design proves that the end can be reached.
            let any_design = Request {
                tolerance: f64::INFINITY,
                static_check,
                stations: None,
                deadline,
                insist: false,
                progress: &|_| {},
            };
            (node < line.sections() || matches!(search(&table, &any_design), Outcome::Found { .. }))
                .then(|| line.node(node).chainage)
        };
        let Some(best) = reached(range.map_or(0.0, |(_, loosest)| loosest)).filter(|&best| best >= past) else {
            continue;
        };
        let goal = if best >= end { end } else { past };
        let value =
            range.map(|range| least_change(range, |value| reached(value).is_some_and(|reached| reached >= goal)));
        found.push(Remedy { lever, value, is_enough: best >= end });
    }
    found.sort_by_key(|remedy| !remedy.is_enough);
    found.truncate(MOST_SHOWN);
    found
}

/// The value nearest to the present one that works, in round figures, by bisection.
fn least_change((present, loosest): (f64, f64), works: impl Fn(f64) -> bool) -> f64 {
    let (mut fails, mut holds) = (present, loosest);
    for _ in 0..16 {
        let middle = (fails + holds) / 2.0;
        let unit = 10f64.powf(middle.abs().max(1e-6).log10().floor() - 2.0);
        let middle = (middle / unit).round() * unit;
        if (middle - fails) * (holds - middle) < unit * unit / 4.0 {
            break;
        }
        *(if works(middle) { &mut holds } else { &mut fails }) = middle;
    }
    holds
}

/// The levers worth trying, in the order to show them; for a setting, with its present and its loosest value.
fn levers(problem: &Problem, line: &Line, diagnosis: &Diagnosis) -> Vec<(Lever, Option<(f64, f64)>)> {
    let (limits, end) = (&problem.limits, line.node(line.sections()));
    let upstream = || line.points[..=line.nodes[diagnosis.section]].iter().rev();
    let last_row = |has: fn(&Point) -> bool| upstream().filter(|point| has(point)).find_map(|point| point.row);
    let barred: Vec<usize> =
        upstream().filter(|point| point.site == Site::Barred).filter_map(|point| point.row).take(SITES_TRIED).collect();
    let here = line.points[..=diagnosis.point(line)].iter().rev();
    let own_limits =
        here.filter(|point| point.min_pressure.is_some() || point.max_pressure.is_some()).find_map(|point| point.row);
    let length = line.section_length(diagnosis.section);
    let shortest = (length / 16.0).max(line.length() / 2000.0).max(problem.options.min_section_length);
    let depth = problem.protection.tank_depth;

    let switches = [
        barred.last().map(|&first| Lever::AllowSites { first, last: barred[0] }),
        own_limits.map(|row| Lever::RowLimits { row }),
        last_row(|point| point.pipe.is_some()).map(|row| Lever::FixedPipe { row }),
        last_row(|point| point.site == Site::StationRequired).map(|row| Lever::RequiredStation { row }),
        problem.costs.break_tank.is_none().then_some(Lever::BreakTanks),
        problem.costs.valve.is_none().then_some(Lever::Valves),
        problem.pipes.iter().any(|pipe| pipe.rating.is_finite()).then_some(Lever::StrongerPipe),
        Some(Lever::LargerPipe),
        Some(Lever::SmallerPipe),
        problem.protection.static_check.then_some(Lever::StaticCheck),
    ];
    let settings = [
        (
            Lever::OutletZone,
            problem.protection.outlet_zone,
            problem.protection.outlet_zone.max(line.length().min(20_000.0) / 4.0),
        ),
        (Lever::MaxPumpHead, limits.max_pump_head, limits.max_pump_head + 500.0),
        (Lever::MaxPressure, limits.max_pressure, limits.max_pressure + 1000.0),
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
    let settings = settings.into_iter().filter(|&(_, present, loosest)| present.is_finite() && present != loosest);
    let switches = switches.map(|lever| lever.map(|lever| (lever, None)));
    let (of_rows, others) = switches.split_at(4);
    let settings = settings.map(|(lever, present, loosest)| (lever, Some((present, loosest))));
    of_rows.iter().flatten().copied().chain(settings).chain(others.iter().flatten().copied()).collect()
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
        Lever::RowLimits { row } => (points[row].min_pressure, points[row].max_pressure) = (None, None),
        Lever::FixedPipe { row } => points[row].pipe = None,
        Lever::RequiredStation { row } => points[row].site = Site::Free,
        Lever::BreakTanks => changed.costs.break_tank = Some(0.0),
        Lever::Valves => changed.costs.valve = Some(0.0),
        Lever::StrongerPipe => {
            changed.pipes.extend(problem.pipes.iter().map(|pipe| Pipe { rating: f64::INFINITY, ..pipe.clone() }))
        }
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
                [1.25_f64, 1.6, 2.0].map(|scale| Pipe { bore: pipe.bore * scale.powf(direction), ..pipe.clone() })
            };
            changed.pipes.extend(outermost.into_iter().flat_map(scaled));
        }
    }
    changed
}
