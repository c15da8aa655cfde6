//! Two stages of demand, each with pump heads of its own.
//!
//! The recurrence holds one head, that of the greater flow. So it searches with a cost that cannot exceed the true one
//! ([`balance`]), and each design that it offers is priced in full. While a gap is left, the choices are split section
//! by section, the part with the lowest bound first.

mod balance;

use super::exact::{self, NO_GAP, Outcome, Request, SMALL_LINE};
use super::table::{Head, Stage, Table, Tailor, UNBOUNDED, to_head};
use super::{Failure, Found};
use crate::budget::Budget;
use crate::economics::{Economics, Running};
use crate::evaluate::evaluate;
use crate::model::{Design, Device, DeviceKind, Line, Problem};
use balance::Balance;

/// The work for each section that may go on the first bound: in a search for the optimum, and in one for a comparison.
const WORK_A_SECTION: (u64, u64) = (500_000, 60_000);
/// The gap at which a comparison stops.
const COMPARISON_TOLERANCE: f64 = 2e-3;
/// The work that may go on splitting the choices.
const WORK_TO_SPLIT: u64 = 4_000_000;
/// How many straight lines may stand in for the concave costs, and how many times the ceilings may be lowered.
const MOST_CHORDS: usize = 24;
const MOST_LOWERINGS: usize = 10;

/// The stage of lesser flow, as a problem of its own.
pub struct Lesser {
    problem: Problem,
    line: Line,
    stage: Running,
    /// Whether a small line's heads are the very best, and not only within the tolerance.
    to_the_optimum: bool,
}

impl Lesser {
    pub fn new(problem: &Problem, line: &Line, stage: Running, to_the_optimum: bool) -> Self {
        let (mut problem, line) = (problem.clone(), line.scaled(stage.phase.flow / problem.flow));
        (
            problem.limits.min_velocity,
            problem.limits.min_pump_head,
            problem.protection.static_check,
        ) = (0.0, 0.0, false);
        Self { problem, line, stage, to_the_optimum }
    }

    /// The best heads for a design's devices, and the least that they add to its cost.
    pub fn heads(
        &self,
        design: &Design,
        has_ceilings: bool,
        budget: &Budget,
    ) -> Option<(Vec<Option<Device>>, f64)> {
        let economics = Economics::new(&self.problem);
        let table = Table::tailored(&self.problem, &self.line, &|section, stage| {
            stage.pin(design, section);
            stage.make_free();
            stage.size_rule = Default::default();
            stage.pump.iter_mut().for_each(|cost| {
                *cost = economics.lesser_station(&self.stage, self.line.flows[section])
            });
            stage.lays.iter_mut().filter(|_| !has_ceilings).for_each(|lay| lay.highest = UNBOUNDED);
        });
        let request = Request {
            to_the_optimum: self.to_the_optimum,
            ..super::request(&self.problem, budget)
        };
        match exact::search(&table, &request) {
            Outcome::Found { design, bound } => Some((design.devices, bound)),
            _ => None,
        }
    }
}

/// The designs that start with these pipes and devices.
struct Part {
    start: Vec<(usize, Option<DeviceKind>)>,
    bound: f64,
    /// The design that set the bound, whose hardest points serve for the next.
    guide: Design,
}

struct Search<'a> {
    problem: &'a Problem,
    line: &'a Line,
    tailor: Tailor<'a>,
    request: Request<'a>,
    lesser: &'a Lesser,
    best: Option<Found>,
}

/// `first` is the optimum and the bound of the greater stage alone.
pub fn optimise(
    problem: &Problem,
    line: &Line,
    tailor: Tailor,
    request: &Request,
    stage: Running,
    first: (Design, f64),
) -> Result<Found, Failure> {
    let budget = request.budget.at_least(if request.insist { 1.0 } else { 0.0 });
    let is_thorough = request.to_the_optimum && line.sections() <= SMALL_LINE;
    let (tolerance, work) = match request.to_the_optimum {
        true => (request.tolerance, WORK_A_SECTION.0),
        false => (request.tolerance.max(COMPARISON_TOLERANCE), WORK_A_SECTION.1),
    };
    let goal = if is_thorough { NO_GAP } else { tolerance };
    let inner = Request {
        budget: &budget,
        insist: false,
        to_the_optimum: false,
        tolerance: tolerance / 2.0,
        progress: &|_| {},
        ..*request
    };
    let lesser = &Lesser::new(problem, line, stage, request.to_the_optimum);
    let mut search = Search { problem, line, tailor, request: inner, lesser, best: None };

    search.price(&first.0);
    let mut whole = Part { start: Vec::new(), bound: first.1, guide: first.0 };
    let raising = budget.for_work(work * line.sections().max(SMALL_LINE) as u64);
    for _ in 0..2 {
        search.raise(&mut whole, tolerance, &raising);
    }
    search.lower_ceilings(&whole.guide);

    let splitting = request.budget.for_work(if request.to_the_optimum { WORK_TO_SPLIT } else { 0 });
    search.request = Request { budget: &splitting, to_the_optimum: is_thorough, ..inner };
    if is_thorough {
        search.raise(&mut whole, goal, &splitting);
    }
    let (mut open, mut closed) = (vec![whole], f64::INFINITY);
    while let Some(lowest) =
        (0..open.len()).min_by(|&a, &b| open[a].bound.total_cmp(&open[b].bound))
    {
        let is_worth_it = line.sections() <= 3 * SMALL_LINE
            && exact::gap(search.cost(), open[lowest].bound) > goal;
        if !is_worth_it || splitting.spend(1).is_err() {
            break;
        }
        let part = open.swap_remove(lowest);
        if part.start.len() == line.sections() {
            closed = closed.min(part.bound);
        } else {
            open.extend(
                search
                    .split(&part, goal, &splitting)
                    .into_iter()
                    .filter(|part| part.bound.is_finite()),
            );
        }
    }
    let bound = open.iter().map(|part| part.bound).fold(closed, f64::min);
    match search.best {
        Some(found) => Ok(Found { bound: Some(bound.min(found.cost())), ..found }),
        None if bound.is_infinite() => Err(Failure::NotInBothStages),
        None => Err(Failure::Undecided),
    }
}

impl Search<'_> {
    fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, Found::cost)
    }

    /// Keeps a design if it is the best so far. Returns the least that the lesser stage adds to it, if it serves that.
    fn price(&mut self, design: &Design) -> Option<f64> {
        let (heads, added) = self.lesser.heads(design, true, self.request.budget)?;
        let found = Found::new(
            self.problem,
            self.line,
            Design { lesser: Some(heads), ..design.clone() },
            None,
        );
        if found.evaluation.breaches.is_empty() && found.cost() < self.cost() {
            self.best = Some(found);
        }
        Some(added)
    }

    fn search(
        &self,
        start: &[(usize, Option<DeviceKind>)],
        more: Tailor,
        budget: &Budget,
    ) -> Outcome {
        let table = Table::tailored(self.problem, self.line, &|section, stage| {
            (self.tailor)(section, stage);
            if let Some(&(pipe, kind)) = start.get(section) {
                stage.lays.retain(|lay| lay.pipe == pipe);
                stage.keep_devices(|other| other == kind);
            }
            more(section, stage);
        });
        let _ = budget.spend(8 * self.line.points.len() * self.problem.pipes.len());
        exact::search(&table, &Request { budget, ..self.request })
    }

    /// Raises a part's bound by the balance of energy at its guide's hardest points.
    fn raise(&mut self, part: &mut Part, goal: f64, budget: &Budget) {
        for balance in Balance::of(self.lesser, &part.guide.clone(), &part.start) {
            // A concave cost is the least of its chords, each carried on past its ends.
            let mut chords: Vec<(f64, f64, f64, Option<Design>)> = Vec::new();
            let mut pending = balance.first_spans();
            for _ in (0..MOST_CHORDS).take_while(|_| !budget.is_spent()) {
                for (from, to) in pending.drain(..) {
                    let (charge, constant) = balance.charge(from, to);
                    chords.push(match self.search(&part.start, &charge, budget) {
                        Outcome::Found { design, bound } => {
                            self.price(&design);
                            (from, to, bound + constant, Some(design))
                        }
                        Outcome::Impossible => (from, to, f64::INFINITY, None),
                        Outcome::Undecided => return,
                    });
                }
                chords.sort_by(|a, b| b.2.total_cmp(&a.2));
                let Some((from, to, bound, design)) = chords.pop() else { return };
                let cut = design
                    .as_ref()
                    .and_then(|design| balance.cut(design, from, to, goal * bound / 2.0));
                if bound > part.bound {
                    part.bound = bound;
                    design.into_iter().for_each(|design| part.guide = design);
                }
                if exact::gap(self.cost(), part.bound) <= goal || part.bound.is_infinite() {
                    return;
                }
                let Some(cut) = cut else { break };
                pending = vec![(from, cut), (cut, to)];
            }
        }
    }

    fn split(&mut self, part: &Part, goal: f64, budget: &Budget) -> Vec<Part> {
        let table = Table::tailored(self.problem, self.line, self.tailor);
        let stage = &table.stages[part.start.len()];
        let kinds =
            [None].into_iter().chain(DeviceKind::ALL.map(Some)).filter(|&kind| stage.allows(kind));
        let choices = kinds.flat_map(|kind| stage.lays.iter().map(move |lay| (lay.pipe, kind)));
        let narrowed = |choice| {
            let mut child = Part {
                start: [&part.start[..], &[choice]].concat(),
                bound: part.bound,
                guide: part.guide.clone(),
            };
            if child.start.len() < self.line.sections() {
                self.raise(&mut child, goal, budget);
                return child;
            }
            // With every choice made, the two stages are apart.
            match self.search(&child.start, &|_, _| {}, budget) {
                Outcome::Found { design, bound } => match self.price(&design) {
                    Some(added) => child.bound = bound + added,
                    None if !self.request.budget.is_spent() => child.bound = f64::INFINITY,
                    None => {}
                },
                Outcome::Impossible => child.bound = f64::INFINITY,
                Outcome::Undecided => {}
            }
            child
        };
        choices.map(narrowed).collect()
    }

    /// A lesser flow loses less head, so it can burst a pipe that holds the greater. While no design serves both, the
    /// ceilings are lowered by what the last one's heads rose.
    fn lower_ceilings(&mut self, guide: &Design) {
        let (mut design, mut lowered) = (guide.clone(), vec![0 as Head; self.line.sections()]);
        for round in 0..MOST_LOWERINGS {
            if self.best.is_some() {
                return;
            }
            design.lesser =
                self.lesser.heads(&design, false, self.request.budget).map(|found| found.0);
            let heads = evaluate(self.problem, self.line, &design);
            for ((by, peak), lesser) in
                lowered.iter_mut().zip(&heads.sections).zip(heads.lesser.iter().flatten())
            {
                let rise = (lesser.head_in - peak.head_in).max(lesser.head_out - peak.head_out);
                *by = (*by).max(to_head(rise * (1.0 + 0.02 * round as f64)));
            }
            let lower = |section: usize, stage: &mut Stage| {
                stage.lays.iter_mut().for_each(|lay| lay.highest -= lowered[section]);
            };
            let Outcome::Found { design: next, .. } = self.search(&[], &lower, self.request.budget)
            else {
                return;
            };
            self.price(&next);
            design = next;
        }
    }
}
