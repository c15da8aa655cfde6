//! Designs that survive a power failure: the check ([`study`]), and the search for the cheapest that passes it.
//!
//! The search starts from the steady optimum and from a few other layouts. For each it sizes vessels and air valves
//! ([`guard`]), bars the pipes that would burst, and optimises again until none does. It proves nothing, so the bound
//! stays that of the steady optimum.

pub mod extremes;
mod guard;
mod mesh;
mod rig;
pub mod stretch;
pub mod study;

use crate::budget::{Budget, Stop};
use crate::evaluate::Scheme;
use crate::model::{
    Design, DeviceKind, IdRange, Line, NodeId, PerSection, PipeId, Problem, Protection, SectionId,
};
use crate::solve::Request;
use crate::solve::head::to_head;
use crate::solve::table::{Adjustment, Choices, Table, UNADJUSTED};
use crate::solve::{self, Found};
use guard::Guard;
use rayon::prelude::*;
use rig::{COARSE, FINE, Rig};

/// How many times the pipes of one layout are chosen again.
const MOST_ROUNDS: usize = 7;
/// From this round on, the protection no longer count on stronger pipe: each new choice of it moves the peaks.
const LAST_HOPEFUL_ROUND: usize = 2;
/// How many of the best layouts may be tried on the fine grids, once one has passed.
const MOST_FINALISTS: usize = 3;
/// A layout that fails on the coarse grid is tried on the fine ones only if it ranks this high.
const MOST_LONG_SHOTS: usize = 2;

/// A departure from the steady optimum that may be cheaper once it is protected.
#[derive(Clone, Copy, Debug)]
enum Layout {
    Optimum,
    /// The optimum, with as much as can be left to vessels and air valves.
    SamePipes,
    Stations(usize),
    /// This much more pressure at every summit, in m.
    HigherLine(f64),
    LargerPipe,
    /// Only this share of each pipe's room for pressure is used.
    Headroom(f64),
    /// This kind of device at a node, or none.
    Site(NodeId, Option<DeviceKind>),
}

/// A design with protection, which may not be enough.
#[derive(Clone)]
struct Candidate {
    layout: Layout,
    found: Found,
    /// The pressure that each section's pipe must hold.
    needs: PerSection<f64>,
    score: f64,
    passes: bool,
    /// A section in which the pressure still falls too low.
    sags_at: Option<SectionId>,
}

pub struct Protector<'a> {
    pub problem: &'a Problem,
    pub line: &'a Line,
    /// The rules under which `steady` is the optimum.
    pub adjust: Adjustment<'a>,
    pub request: Request<'a>,
    pub steady: &'a Found,
}

impl Protector<'_> {
    /// The best design found. Whether it passes is for [`study`] to say.
    pub fn protect(&self) -> Found {
        let budget = self.request.budget;
        let searching = || {
            budget.within(0.6 * budget.seconds_left()).shared_among(rayon::current_num_threads())
        };
        let allowed = searching();
        let first = self.of_layout(Layout::Optimum, f64::INFINITY, &allowed.at_least(0.5));
        let to_beat =
            first.as_ref().filter(|first| first.passes).map_or(f64::INFINITY, |first| first.score);
        let is_settled = to_beat <= self.steady.cost() * (1.0 + self.request.tolerance);
        let others = self.layouts().into_par_iter().filter(|_| !is_settled);
        let mut all: Vec<Candidate> =
            others.filter_map(|layout| self.of_layout(layout, to_beat, &allowed)).collect();
        all.extend(first);
        let (passing, mut rest): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|candidate| candidate.passes);
        let mut best = self.best_of(passing);
        let nearest = best.as_ref().or(rest.iter().min_by(|a, b| a.score.total_cmp(&b.score)));
        if let Some(repairs) =
            nearest.filter(|nearest| !nearest.passes).map(|failed| self.repairs(failed))
        {
            let allowed = searching();
            let repaired = repairs
                .into_par_iter()
                .filter_map(|layout| self.of_layout(layout, f64::INFINITY, &allowed));
            rest.par_extend(repaired);
            best = better(best, self.best_of(rest));
        }
        Found {
            bound: self.steady.bound,
            ..best.map_or_else(|| self.steady.clone(), |best| best.found)
        }
    }

    /// Settles the most promising candidates on the fine grids.
    fn best_of(&self, mut all: Vec<Candidate>) -> Option<Candidate> {
        all.sort_by(|a, b| b.passes.cmp(&a.passes).then(a.score.total_cmp(&b.score)));
        all.dedup_by(|a, b| a.found.design == b.found.design);
        let (mut best, budget) = (None::<Candidate>, self.request.budget.at_least(0.5));
        for (rank, candidate) in all.iter().enumerate() {
            let is_enough =
                |best: &Candidate| rank >= MOST_FINALISTS || best.score <= candidate.score * 1.002;
            let most = if candidate.passes { 2 * MOST_FINALISTS } else { MOST_LONG_SHOTS };
            if best.as_ref().is_some_and(|best| best.passes && is_enough(best) || rank >= most) {
                break;
            }
            best = better(best, self.strengthened(candidate.clone(), true, &budget));
        }
        best.or(all.into_iter().next())
    }

    /// A protected design from the steady optimum's layout alone, on the coarse grid: an estimate, for comparisons.
    pub fn estimate(&self) -> Result<Option<Found>, Stop> {
        match self
            .of_layout(Layout::Optimum, f64::INFINITY, self.request.budget)
            .filter(|best| best.passes)
        {
            None if self.request.budget.is_spent() => Err(Stop::OutOfTime),
            best => Ok(best.map(|best| Found { bound: self.steady.bound, ..best.found })),
        }
    }

    fn layouts(&self) -> Vec<Layout> {
        let (line, design) = (self.line, &self.steady.design);
        let on_main = line.main().filter(|&node| design.kind_at(node) == Some(DeviceKind::Pump));
        let (count, last_station) =
            (on_main.clone().count(), on_main.max().unwrap_or(NodeId::FIRST));
        let summit = IdRange::new(last_station + 1, line.main().end)
            .max_by(|&a, &b| line.node(a).elevation.total_cmp(&line.node(b).elevation));
        let mut layouts = vec![
            Layout::SamePipes,
            Layout::LargerPipe,
            Layout::HigherLine(8.0),
            Layout::Headroom(0.75),
            Layout::Stations(count + 1),
        ];
        layouts.extend(count.checked_sub(1).map(Layout::Stations));
        layouts.extend(
            summit
                .filter(|_| self.problem.costs.break_tank.is_some())
                .map(|node| Layout::Site(node, Some(DeviceKind::Tank))),
        );
        layouts
    }

    /// Layouts that are seldom the cheapest, for when no other passes: a station moved, a tank where the line sags, or much more pressure.
    fn repairs(&self, failed: &Candidate) -> Vec<Layout> {
        let mut layouts = vec![Layout::HigherLine(20.0)];
        layouts.extend(
            self.steady.design.devices[NodeId::FIRST]
                .is_none()
                .then_some(Layout::Site(NodeId::FIRST, Some(DeviceKind::Pump))),
        );
        for node in failed.sags_at.into_iter().flat_map(|section| {
            [section].into_iter().chain(self.line.children[section].iter().copied())
        }) {
            let has_device = failed.found.design.devices[node].is_some();
            layouts.push(Layout::Site(node, (!has_device).then_some(DeviceKind::Tank)));
        }
        layouts
    }

    fn shape(&self, layout: Layout, section: SectionId, stage: &mut Choices) {
        (self.adjust)(section, stage);
        match layout {
            Layout::Optimum | Layout::SamePipes | Layout::Stations(_) => {}
            Layout::HigherLine(by) => {
                let can_rise = stage.parent.is_some() && !self.line.end(section).is_end;
                stage
                    .pipes
                    .iter_mut()
                    .filter(|_| can_rise)
                    .for_each(|lay| lay.starts.low += to_head(by));
            }
            Layout::LargerPipe => {
                let size = self.problem.pipes[self.steady.design.pipes[section]].size;
                if stage.pipes.iter().any(|lay| lay.size > size) {
                    stage.pipes.retain(|lay| lay.size > size);
                }
            }
            Layout::Headroom(share) => {
                for lay in stage
                    .pipes
                    .iter_mut()
                    .filter(|lay| self.problem.pipes[lay.pipe].rating.is_finite())
                {
                    lay.starts.high -= to_head((1.0 - share) * self.problem.pipes[lay.pipe].rating);
                }
            }
            Layout::Site(node, wanted) if node == section => {
                stage.keep_devices(|kind| kind == wanted)
            }
            Layout::Site(..) => {}
        }
    }

    fn optimise(&self, layout: Layout, more: Adjustment, budget: &Budget) -> Option<Found> {
        let stations =
            if let Layout::Stations(count) = layout { Some(count) } else { self.request.stations };
        let tolerance = self.request.tolerance.max(1e-3);
        let request = Request {
            tolerance,
            to_the_optimum: false,
            stations,
            budget,
            insist: false,
            progress: &|_| {},
        };
        let adjust = |section: SectionId, stage: &mut Choices| {
            self.shape(layout, section, stage);
            more(section, stage);
        };
        (!budget.is_spent())
            .then(|| solve::optimise_within(self.problem, self.line, &adjust, &request).ok())?
    }

    fn of_layout(&self, layout: Layout, to_beat: f64, budget: &Budget) -> Option<Candidate> {
        let found = match layout {
            Layout::Optimum | Layout::SamePipes => self.steady.clone(),
            _ => self
                .optimise(layout, UNADJUSTED, budget)
                .filter(|found| found.cost() < to_beat && found.design != self.steady.design)?,
        };
        let needs = PerSection::filled(0.0, self.line.section_count());
        self.strengthened(
            Candidate { layout, found, needs, score: f64::INFINITY, passes: false, sags_at: None },
            false,
            budget,
        )
    }

    /// Guards a design, and chooses its pipes again for the pressures that are left, until it passes.
    fn strengthened(
        &self,
        mut next: Candidate,
        is_final: bool,
        budget: &Budget,
    ) -> Option<Candidate> {
        let (table, mut best) = (Table::adjusted(self.problem, self.line, self.adjust), None);
        for round in 0..MOST_ROUNDS {
            let is_hopeful = round <= LAST_HOPEFUL_ROUND
                && !is_final
                && !matches!(next.layout, Layout::SamePipes);
            let choices = is_hopeful.then_some(&table);
            let Ok(tried) = self.guarded(&next, choices, is_final, is_final && round == 0, budget)
            else {
                break;
            };
            // The first pressures come from pipes that have since been replaced, so they are not kept.
            let keeps_needs = is_final || round > 1;
            next.needs
                .iter_mut()
                .zip(&tried.needs)
                .for_each(|(need, &now)| *need = if keeps_needs { need.max(now) } else { now });
            let (design, is_done) =
                (tried.found.design.clone(), tried.passes && (round != 1 || is_final));
            best = better(best, Some(Candidate { needs: next.needs.clone(), ..tried }));
            if is_done {
                break;
            }
            let strong = |section: SectionId, stage: &mut Choices| {
                // Where nothing is strong enough, the strongest is the least that the vessels must make up for.
                let rating = |pipe: PipeId| self.problem.pipes[pipe].surge_rating;
                let needed = next.needs[section]
                    .min(stage.pipes.iter().map(|lay| rating(lay.pipe)).fold(0.0, f64::max));
                stage.pipes.retain(|lay| rating(lay.pipe) >= needed);
                stage.keep_devices(|kind| kind == design.kind_at(section));
            };
            let Some(found) = self
                .optimise(next.layout, &strong, budget)
                .filter(|found| found.design.pipes != design.pipes)
            else {
                break;
            };
            next.found = found;
        }
        best
    }

    /// With `keeps_guards`, the candidate's own protection are only adjusted.
    fn guarded(
        &self,
        candidate: &Candidate,
        table: Option<&Table>,
        is_final: bool,
        keeps_guards: bool,
        budget: &Budget,
    ) -> Result<Candidate, Stop> {
        let Found { design, evaluation, .. } = &candidate.found;
        let scheme = Scheme { problem: self.problem, line: self.line, design, evaluation };
        let (mut protection, mut needs) =
            (Protection::default(), PerSection::filled(0.0, self.line.section_count()));
        let (mut score, mut passes) = (evaluation.costs.annual - evaluation.costs.protection, true);
        let mut sags_at = None;
        for stretch in &scheme.stretches_to_trip() {
            let guard = |grids| Guard { rig: Rig::new(scheme, stretch, grids), table, budget };
            let last = guard(if is_final { FINE } else { COARSE });
            let trial = if keeps_guards {
                let mut own = design.protection.clone();
                own.vessels.retain(|vessel| stretch.holds(vessel.node));
                own.air_valves.retain(|&point| stretch.holds(self.line.section_at(point)));
                last.settle(own)?
            } else if is_final {
                last.settle(guard(COARSE).search()?.protection)?
            } else {
                last.search()?
            };
            for (section, peak) in last.peaks(&trial.envelope) {
                // A little room, or each new choice of pipes would fail by a hair. A pipe that holds is not barred for it.
                let rating = scheme.surge_rating(section);
                needs[section] =
                    if peak <= rating { (1.02 * peak).min(rating) } else { 1.02 * peak };
            }
            (score, passes) = (score + trial.score(), passes && trial.passes());
            sags_at = sags_at.or(trial.lowest.map(|probe| stretch.probes[probe].section));
            protection.vessels.extend(trial.protection.vessels);
            protection.air_valves.extend(trial.protection.air_valves);
        }
        protection.vessels.sort_by_key(|vessel| vessel.node);
        protection.air_valves.sort_unstable();
        let found =
            Found::new(self.problem, self.line, Design { protection, ..design.clone() }, None);
        Ok(Candidate { layout: candidate.layout, found, needs, score, passes, sags_at })
    }
}

fn better(a: Option<Candidate>, b: Option<Candidate>) -> Option<Candidate> {
    a.into_iter().chain(b).min_by(|a, b| b.passes.cmp(&a.passes).then(a.score.total_cmp(&b.score)))
}
