//! The changes that do get the water past an obstacle. Each is found by trying it.

use super::change::{Candidate, Change, ValueRange, candidates};
use super::{Diagnosis, Possibility, possibility};
use crate::bisect::{Bracket, bisect};
use crate::budget::{Budget, JOBS_AT_ONCE, Task};
use crate::model::{Line, Point, Problem};
use crate::solve::admit;
use crate::solve::table::UNADJUSTED;
use rayon::prelude::*;

const MOST_SHOWN: usize = 5;
/// These parts of a setting's range are tried before any halving. A small change may work where a
/// middling one does not.
const SMALL_PARTS: [f64; 3] = [64.0, 16.0, 4.0];
const MOST_HALVINGS: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct Remedy {
    pub change: Change,
    /// For a setting, a value that is enough.
    pub value: Option<f64>,
    /// Whether the whole line can then be designed, and not only this obstacle passed.
    pub is_enough: bool,
}

/// How far the water gets. Later is greater.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Progress {
    UpTo { branch: usize, chainage: f64 },
    Delivered,
}

impl Progress {
    fn up_to(point: &Point) -> Self {
        Self::UpTo { branch: point.branch, chainage: point.chainage }
    }
}

struct Ranked {
    remedy: Remedy,
    /// See [`size_of_change`].
    size: f64,
}

/// Those that are enough come first, and among them the smallest changes.
pub fn remedies(
    problem: &Problem,
    line: &Line,
    diagnosis: &Diagnosis,
    budget: &Budget,
) -> Vec<Remedy> {
    let budget = budget.shared();
    let past_obstacle = Progress::up_to(line.end(diagnosis.section));

    // Every change is tried at its loosest before any is narrowed down, so that a short budget
    // still finds them all.
    let at_loosest = |candidate: Candidate| {
        let loosest = candidate.range.map_or(0.0, |range| range.loosest);
        let reached =
            progress_with(problem, candidate.change, loosest, &budget.for_task(Task::Remedy))?;
        (reached >= past_obstacle).then_some((candidate, reached))
    };
    let useful = few_at_once(candidates(problem, line, diagnosis), at_loosest)
        .into_iter()
        .flatten()
        .collect();

    let narrowed = |(Candidate { change, range }, reached): (Candidate, Progress)| {
        let is_enough = reached == Progress::Delivered;
        let goal = if is_enough { Progress::Delivered } else { past_obstacle };
        let budget = budget.for_task(Task::Remedy);
        let works = |value: f64| {
            progress_with(problem, change, value, &budget).is_some_and(|reached| reached >= goal)
        };
        let value = range.map(|range| least_change(range, works));
        let remedy = Remedy { change, value, is_enough };
        Ranked { remedy, size: size_of_change(problem, remedy, range) }
    };
    let mut found: Vec<Ranked> = few_at_once(useful, narrowed);
    let class = |ranked: &Ranked| (ranked.size.is_infinite(), !ranked.remedy.is_enough);
    found.sort_by(|a, b| class(a).cmp(&class(b)).then(a.size.total_cmp(&b.size)));
    let last_resort = found.pop_if(|last| last.size.is_infinite());
    found.into_iter().take(MOST_SHOWN).chain(last_resort).map(|ranked| ranked.remedy).collect()
}

/// Does a job on each item, in no more threads than share the memory.
fn few_at_once<T: Send, R: Send>(items: Vec<T>, job: impl Fn(T) -> R + Sync + Send) -> Vec<R> {
    let each_thread = items.len().div_ceil(JOBS_AT_ONCE).max(1);
    let in_turn = |items: Vec<T>| items.into_iter().map(&job).collect::<Vec<R>>();
    items.into_par_iter().chunks(each_thread).flat_map_iter(in_turn).collect()
}

/// None if that cannot be told.
fn progress_with(
    problem: &Problem,
    change: Change,
    value: f64,
    budget: &Budget,
) -> Option<Progress> {
    if budget.is_spent() {
        return None;
    }
    let changed = change.applied(problem, value);
    let line = admit(&changed).ok()?;
    match possibility(&changed, &line, UNADJUSTED, budget) {
        Possibility::Possible => Some(Progress::Delivered),
        Possibility::BlockedAt(section) => Some(Progress::up_to(line.node(section))),
        Possibility::NotFound => None,
    }
}

/// A rough measure of how unwelcome a remedy is, by which they are ordered. A new kind of pipe or
/// device counts as 1. Pumping a gravity line is the last resort, and is infinite.
fn size_of_change(problem: &Problem, remedy: Remedy, range: Option<ValueRange>) -> f64 {
    // The metres of each of these that are as unwelcome as a new kind of pipe.
    const CUT: f64 = 10.0;
    const ZONE: f64 = 2000.0;
    const HEAD: f64 = 8.0;
    /// However far another setting moves, it is still less than a new kind of pipe.
    const ANY_SETTING: f64 = 0.9;
    const ONE_RULE: f64 = 0.5;
    const A_CHECK_DROPPED: f64 = 2.0;

    let (Some(range), Some(value)) = (range, remedy.value) else {
        return match remedy.change {
            Change::StaticCheck | Change::ShutOffCheck => A_CHECK_DROPPED,
            Change::LargerPipe | Change::SmallerPipe | Change::StrongerPipe => 1.0,
            Change::BreakTanks | Change::Valves => 1.0,
            _ => ONE_RULE,
        };
    };
    let moved = (value - range.present).abs();
    match remedy.change {
        Change::MaxPumpHead if !problem.allows_pumping() => f64::INFINITY,
        Change::MaxSectionLength => 0.0,
        Change::LowerPipe { .. } => moved / CUT,
        Change::OutletZone => moved / ZONE,
        Change::MinPressure | Change::DeliveryHead | Change::TankDepth => moved / HEAD,
        _ => (moved / range.present).abs().min(ANY_SETTING),
    }
}

/// The round value nearest to the present one that works.
fn least_change(range: ValueRange, works: impl Fn(f64) -> bool) -> f64 {
    let mut bracket = Bracket { holds: range.loosest, fails: range.present };
    for part in SMALL_PARTS {
        let value = rounded(range, range.present + (range.loosest - range.present) / part);
        if works(value) {
            bracket.holds = value;
            break;
        }
        bracket.fails = value;
    }
    let mut halvings = 0..MOST_HALVINGS;
    let round_middle = |Bracket { holds, fails }| {
        halvings.next()?;
        let middle = rounded(range, (fails + holds) / 2.0);
        let is_strictly_inside = (middle - fails) * (holds - middle) > 1e-18;
        is_strictly_inside.then_some(middle)
    };
    bisect(bracket, round_middle, works).holds
}

/// To three figures, or to more where that would go back to the present value. It is never finer
/// than the range's own step, and is at least one such step from the present value.
fn rounded(range: ValueRange, value: f64) -> f64 {
    let power_of_ten_under = |number: f64| 10f64.powf(number.log10().floor());
    let third_figure = power_of_ten_under(value.abs().max(range.step)) / 100.0;
    let moved = (value - range.present).abs().max(range.step);
    let unit = power_of_ten_under(third_figure.min(moved)).max(range.step);
    let direction = (range.loosest - range.present).signum();
    let nearest = ((range.present + direction * moved) / unit).round() * unit;
    let goes_back = (nearest - range.present) * direction < range.step / 2.0;
    let value = if goes_back { nearest + direction * unit } else { nearest };
    if (range.loosest - value) * direction < 0.0 { range.loosest } else { value }
}
