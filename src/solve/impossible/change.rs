//! The changes of one input that may get the water past an obstacle.

use super::{Diagnosis, Obstacle};
use crate::model::{IdRange, Line, Pipe, Point, Problem, RowId, Site, SizeRule};

/// The deepest cut that is offered, and how far to each side of the summit it may reach, in m.
const DEEPEST_CUT: f64 = 6.0;
const LONGEST_CUT: f64 = 500.0;
/// How many barred rows on one side of the obstacle are tried as sites.
const SITES_TRIED: usize = 6;
/// The sizes of pipe that are tried past each end of the catalogue, as factors on its last.
const OTHER_SIZES: [f64; 3] = [1.25, 1.6, 2.0];

// How far each setting is loosened at most. Each is past what any real main has.
const MORE_PUMP_HEAD: f64 = 500.0;
const MORE_PRESSURE: f64 = 1000.0;
const MORE_VELOCITY: f64 = 10.0;
const MORE_GRADIENT: f64 = 1.0;
/// An outlet zone may cover this share of the line, up to this many metres.
const ZONE_SHARE: f64 = 0.25;
const LONGEST_ZONE: f64 = 5000.0;
/// The blocked section may be cut into this many parts, and the whole line into this many.
const MOST_PARTS: f64 = 64.0;
const MOST_SECTIONS: f64 = 2000.0;

/// An input that can be changed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    /// Lays the pipe no higher than `row`'s elevation less the value, from `first` to `last`.
    LowerPipe {
        row: RowId,
        first: RowId,
        last: RowId,
    },
    AllowSites {
        first: RowId,
        last: RowId,
    },
    MaxStaticPressure,
    RatingShare,
    SizeRule,
    Twin {
        row: RowId,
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
        row: RowId,
    },
    FixedPipe {
        row: RowId,
    },
    RequiredStation {
        row: RowId,
    },
    BreakTanks,
    Valves,
    LargerPipe,
    SmallerPipe,
    StrongerPipe,
    TankDepth,
    StaticCheck,
    ShutOffCheck,
    MaxStations,
}

/// A change that is worth trying.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub change: Change,
    /// None for a change that takes no value.
    pub range: Option<ValueRange>,
}

#[derive(Clone, Copy)]
pub struct ValueRange {
    pub present: f64,
    pub loosest: f64,
    /// The least change that is worth asking for.
    pub step: f64,
}

pub fn candidates(problem: &Problem, line: &Line, diagnosis: &Diagnosis) -> Vec<Candidate> {
    let mut all = Vec::new();
    if let Some(change) = lower_summit(problem, line, diagnosis) {
        let range = ValueRange { present: 0.0, loosest: DEEPEST_CUT, step: change.step() };
        all.push(Candidate { change, range: Some(range) });
    }
    all.extend(settings(problem, line, diagnosis));
    let switches =
        row_switches(problem, line, diagnosis).into_iter().chain(general_switches(problem));
    all.extend(switches.map(|change| Candidate { change, range: None }));
    all
}

/// A cut through the rows of the summit that stops the water.
fn lower_summit(problem: &Problem, line: &Line, diagnosis: &Diagnosis) -> Option<Change> {
    let rows = &problem.rows;
    let blocked_row = line.points[diagnosis.point(line)].row?;
    let blocked = &rows[blocked_row];
    let is_on_branch = |row: RowId| rows.get(row).is_some_and(|row| row.branch == blocked.branch);
    let may_be_cut = |&row: &RowId| {
        let is_inner = row > RowId::FIRST && is_on_branch(row - 1) && is_on_branch(row + 1);
        is_inner
            && rows[row].elevation > blocked.elevation - DEEPEST_CUT
            && (rows[row].chainage - blocked.chainage).abs() < LONGEST_CUT
    };
    let first =
        IdRange::inclusive(RowId::FIRST, blocked_row).rev().take_while(may_be_cut).last()?;
    let last = IdRange::new(blocked_row, rows.next_id()).take_while(may_be_cut).last()?;
    let by_height = |&a: &RowId, &b: &RowId| rows[a].elevation.total_cmp(&rows[b].elevation);
    let row = IdRange::inclusive(first, last).max_by(by_height)?;
    Some(Change::LowerPipe { row, first, last })
}

/// The settings that have a limit which can be loosened.
fn settings(problem: &Problem, line: &Line, diagnosis: &Diagnosis) -> Vec<Candidate> {
    let mut all = Vec::new();
    let mut offer = |change: Change, present: f64, loosest: f64| {
        if present.is_finite() && present != loosest {
            all.push(Candidate {
                change,
                range: Some(ValueRange { present, loosest, step: change.step() }),
            });
        }
    };
    let limits = &problem.limits;
    let zone = problem.works.outlet_zone;
    offer(Change::OutletZone, zone, zone.max((ZONE_SHARE * line.length()).min(LONGEST_ZONE)));
    offer(Change::MaxPumpHead, limits.max_pump_head, limits.max_pump_head + MORE_PUMP_HEAD);
    offer(Change::MaxPressure, limits.max_pressure, limits.max_pressure + MORE_PRESSURE);
    let at_rest = limits.max_static_pressure;
    offer(Change::MaxStaticPressure, at_rest, at_rest + MORE_PRESSURE);
    offer(Change::RatingShare, limits.rating_share, 1.0);
    offer(Change::MaxVelocity, limits.max_velocity, limits.max_velocity + MORE_VELOCITY);
    offer(Change::MinVelocity, limits.min_velocity, 0.0);
    offer(Change::MaxGradient, limits.max_gradient, limits.max_gradient + MORE_GRADIENT);

    let length = line.section_length(diagnosis.section);
    let shortest = (length / MOST_PARTS)
        .max(line.length() / MOST_SECTIONS)
        .max(problem.options.min_section_length);
    offer(Change::MaxSectionLength, length, shortest.min(length));
    if problem.costs.break_tank.is_some() {
        let depth = problem.works.tank_depth;
        offer(Change::TankDepth, depth, depth.max(limits.min_pressure));
    }
    if let Some(most) = limits.max_stations {
        offer(Change::MaxStations, most as f64, (most + line.section_count()) as f64);
    }
    offer(Change::MinPumpHead, limits.min_pump_head, 0.0);
    let outlet = line.delivery().elevation;
    offer(Change::DeliveryHead, problem.delivery_head.unwrap_or(outlet), outlet);
    offer(Change::MinPressure, limits.min_pressure, limits.min_pressure.min(0.0));
    all
}

/// Allowing a device at the first few of these nodes that bar one.
fn nearest_barred_sites<'a>(nodes: impl Iterator<Item = &'a Point>) -> Option<Change> {
    let barred = nodes.filter(|point| point.site == Site::Barred).filter_map(|point| point.row);
    let barred: Vec<RowId> = barred.take(SITES_TRIED).collect();
    Some(Change::AllowSites { first: *barred.iter().min()?, last: *barred.iter().max()? })
}

/// The rules of the nearest rows that could be lifted.
fn row_switches(problem: &Problem, line: &Line, diagnosis: &Diagnosis) -> Vec<Change> {
    let upstream = || line.upstream(diagnosis.section).map(|node| line.node(node));
    let nearest_row =
        |has: fn(&Point) -> bool| upstream().filter(|point| has(point)).find_map(|point| point.row);
    let mut all = Vec::new();

    let branch = line.node(diagnosis.section).branch;
    all.extend(nearest_barred_sites(upstream().take_while(|point| point.branch == branch)));
    // A station further on can help too, since its check valve holds back the water beyond it.
    if matches!(diagnosis.obstacle, Obstacle::WholeDesign(_)) {
        let further = IdRange::new(diagnosis.section, line.sections().end).skip(1);
        let further = further.map(|node| line.node(node));
        all.extend(nearest_barred_sites(further.take_while(|point| point.branch == branch)));
    }
    let obstacle = diagnosis.point(line);
    let passed =
        line.upstream(line.section_at(obstacle)).flat_map(|section| line.span(section).rev());
    let passed = passed.filter(|&point| point <= obstacle).map(|point| &line.points[point]);
    let has_own_limit =
        |point: &&Point| point.min_pressure.is_some() || point.max_pressure.is_some();
    if let Some(row) = passed.filter(has_own_limit).find_map(|point| point.row) {
        all.push(Change::RowLimits { row });
    }
    if let Some(row) = nearest_row(|point| point.pipe.is_some()) {
        all.push(Change::FixedPipe { row });
    }
    // A well needs its station whatever any cell says.
    let is_at_well = |row: RowId| {
        problem.well.is_some() && problem.rows[row].junction.unwrap_or(row) == RowId::FIRST
    };
    if let Some(row) = nearest_row(|point| point.site.needs_device())
        && !is_at_well(row)
    {
        all.push(Change::RequiredStation { row });
    }
    if let Some(row) = nearest_row(|point| point.existing && !point.may_twin) {
        all.push(Change::Twin { row });
    }
    all
}

/// The rules of the whole line that could be lifted, and the pipes and devices that could be added.
fn general_switches(problem: &Problem) -> Vec<Change> {
    let limits = &problem.limits;
    let mut all = Vec::new();
    if limits.size_rule != SizeRule::Any {
        all.push(Change::SizeRule);
    }
    if problem.costs.break_tank.is_none() {
        all.push(Change::BreakTanks);
    }
    if problem.costs.valve.is_none() {
        all.push(Change::Valves);
    }
    if problem.pipes.iter().any(|pipe| pipe.rating.is_finite()) {
        all.push(Change::StrongerPipe);
    }
    all.extend([Change::LargerPipe, Change::SmallerPipe]);
    // With a limit on static pressure, the check cannot be turned off by its own cell.
    if limits.static_check && limits.max_static_pressure.is_infinite() {
        all.push(Change::StaticCheck);
    }
    if limits.shut_off_check {
        all.push(Change::ShutOffCheck);
    }
    all
}

impl Change {
    /// The least change of its value that anyone would make, in SI units.
    fn step(self) -> f64 {
        match self {
            Self::MaxStations | Self::OutletZone | Self::MaxSectionLength => 1.0,
            // A hundredth of a metre in a kilometre, and a tenth of one per cent.
            Self::MaxGradient => 1e-5,
            Self::RatingShare => 0.001,
            // A millimetre a second.
            Self::MaxVelocity | Self::MinVelocity => 0.001,
            // A centimetre.
            _ => 0.01,
        }
    }

    /// The problem with this change made. One that takes no value ignores it.
    pub(super) fn applied(self, problem: &Problem, value: f64) -> Problem {
        let mut changed = problem.clone();
        changed.options.has_inputs_beyond_the_paper |=
            matches!(self, Self::OutletZone | Self::BreakTanks | Self::Valves | Self::Twin { .. });
        let limits = &mut changed.limits;
        let rows = &mut changed.rows;
        let on_sale = || problem.pipes.iter().filter(|pipe| pipe.selectable);
        match self {
            Self::AllowSites { first, last } => {
                for row in &mut rows[IdRange::inclusive(first, last)] {
                    if row.site == Site::Barred {
                        row.site = Site::Free;
                    }
                }
            }
            Self::LowerPipe { row, first, last } => {
                let top = rows[row].elevation - value;
                for row in &mut rows[IdRange::inclusive(first, last)] {
                    row.elevation = row.elevation.min(top);
                }
            }
            Self::Twin { .. } => {
                for row in rows {
                    row.may_twin |= row.existing;
                }
                changed.add_pairs();
            }
            Self::RowLimits { row } => {
                rows[row].min_pressure = None;
                rows[row].max_pressure = None;
            }
            Self::FixedPipe { row } => rows[row].pipe = None,
            Self::RequiredStation { row } => rows[row].site = Site::Free,
            Self::MaxStaticPressure => limits.max_static_pressure = value,
            Self::RatingShare => limits.rating_share = value,
            Self::SizeRule => limits.size_rule = SizeRule::Any,
            Self::StaticCheck => limits.static_check = false,
            Self::ShutOffCheck => limits.shut_off_check = false,
            Self::MaxStations => limits.max_stations = Some(value as usize),
            Self::MaxPumpHead => limits.max_pump_head = value,
            Self::MinPumpHead => limits.min_pump_head = value,
            Self::MaxPressure => limits.max_pressure = value,
            Self::MinPressure => limits.min_pressure = value,
            Self::MaxVelocity => limits.max_velocity = value,
            Self::MinVelocity => limits.min_velocity = value,
            Self::MaxGradient => limits.max_gradient = value,
            Self::DeliveryHead => changed.delivery_head = Some(value),
            Self::OutletZone => changed.works.outlet_zone = value,
            Self::TankDepth => changed.works.tank_depth = value,
            Self::MaxSectionLength => changed.options.max_section_length = value,
            Self::BreakTanks => changed.costs.break_tank = Some(0.0),
            Self::Valves => changed.costs.valve = Some(0.0),
            Self::StrongerPipe => {
                let unbreakable = |pipe: &Pipe| Pipe { rating: f64::INFINITY, ..pipe.clone() };
                changed.pipes.extend(on_sale().map(unbreakable));
            }
            Self::LargerPipe => {
                if let Some(largest) = on_sale().max_by(|a, b| a.bore.total_cmp(&b.bore)) {
                    changed.pipes.extend(OTHER_SIZES.map(|factor| scaled(largest, factor)));
                }
            }
            Self::SmallerPipe => {
                if let Some(smallest) = on_sale().max_by(|a, b| b.bore.total_cmp(&a.bore)) {
                    changed
                        .pipes
                        .extend(OTHER_SIZES.map(|factor| scaled(smallest, factor.recip())));
                }
            }
        }
        changed
    }
}

fn scaled(pipe: &Pipe, factor: f64) -> Pipe {
    Pipe { bore: pipe.bore * factor, size: pipe.size * factor, ..pipe.clone() }
}
