//! The method of Martins Alves and Martínez Rodríguez (2015): backward dynamic programming on a
//! grid of heads.
//!
//! Each section has two sub-stages. In the gravity one, a pair of heads fixes a loss and so a pipe,
//! by the [`window`] rule. In the pumping one, the water stays at its head or is lifted to a higher
//! one. [`scope`] lists what this model cannot honour.

mod by_state;
mod scope;
mod window;

pub use scope::{Beyond, beyond_the_paper};

use super::GridHeads;
use super::head::to_metres;
use super::matrices::{Decision, Matrices, PathHeads, Pumping, Row};
use super::table::Table;
use crate::budget::Budget;
use crate::hydraulics::Law;
use crate::model::{Design, Device, Line, NodeId, PerSection, PipeId, Point, Problem, SectionId};
use by_state::{ByState, State};
use std::collections::VecDeque;
use std::ops::RangeInclusive;
use window::{Move, WindowRule};

/// A limit this near to a grid head, in steps, is on it.
const ON_GRID: f64 = 1e-9;
/// Costs this near to each other are equal, and the least drop wins.
const TIE: f64 = 1e-7;
/// The most states that a grid may hold, and the most lifts that it may try from all of them.
const MAX_STATES: f64 = 2e7;
const MAX_TRIALS: f64 = 3e10;
/// The state of the source's own level.
const SOURCE: State = 0;

/// The grid has too many states to hold, or to solve in the time given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GridTooFine;

/// The two sub-stages of one section.
#[derive(Clone, Debug, Default)]
struct SubStages {
    moves: Vec<Move>,
    /// The cost of a station, by its lift in steps.
    lifts: ByState,
    may_pass: bool,
    /// The cost-to-go by the state that leaves the node.
    leaving: ByState,
}

/// The stage matrices of a solved grid.
#[derive(Clone, Debug)]
pub struct Grid {
    source: f64,
    step: f64,
    sections: PerSection<SubStages>,
    /// The cost-to-go by the state that arrives at each node, and last at the delivery.
    arriving: PerSection<ByState>,
    /// Whether the water may leave the source unpumped, though that is under the minimum pressure.
    flows_from_source: bool,
    /// Filled by [`Self::choose`].
    path: PerSection<PathStates>,
}

#[derive(Clone, Copy, Debug)]
struct PathStates {
    arriving: State,
    leaving: State,
}

/// What the grid chose, and the heads that it expected of it.
#[derive(Clone, Debug)]
pub struct Choice {
    pub design: Design,
    pub heads: PerSection<GridHeads>,
}

/// A station's lift in steps, with the cost of it and of all downstream.
#[derive(Clone, Copy)]
struct Lift {
    steps: State,
    total: f64,
}

/// A pipe and the state at which it ends, with the cost of it and of all downstream.
#[derive(Clone, Copy)]
struct Descent {
    pipe: PipeId,
    end: State,
    total: f64,
}

impl Grid {
    /// Runs the backward recurrence. The problem must lie within the paper's model.
    pub fn solve(
        problem: &Problem,
        line: &Line,
        table: &Table,
        budget: &Budget,
    ) -> Result<Self, GridTooFine> {
        let Law::Power(law) = problem.friction.law else {
            unreachable!("the paper's method refuses other laws")
        };
        let rule = WindowRule {
            window: problem.options.window,
            step: problem.options.head_step,
            diameter_exponent: law.diameter_exponent,
        };
        let states = states_within_limits(problem, line)?;
        let start = line.source();
        let allowed_at_source =
            problem.min_pressure_at(start).min(0.0)..=problem.max_pressure_at(start);
        let mut grid = Self {
            source: problem.source_head,
            step: rule.step,
            sections: PerSection::filled(SubStages::default(), line.section_count()),
            arriving: PerSection::filled(ByState::default(), line.section_count() + 1),
            flows_from_source: allowed_at_source.contains(&(problem.source_head - start.elevation)),
            path: PerSection::new(),
        };
        let delivery = line.sections().end;
        grid.arriving[delivery] = ByState::filled(&states[delivery], 0.0);
        for node in line.sections().rev() {
            budget.spend(states[node].clone().count()).map_err(|_| GridTooFine)?;
            grid.solve_section(table, node, &states[node], rule);
        }
        Ok(grid)
    }

    /// `states` are those within the limits at the node.
    fn solve_section(
        &mut self,
        table: &Table,
        node: NodeId,
        states: &RangeInclusive<State>,
        rule: WindowRule,
    ) {
        let choices = &table.sections[node];
        let ahead = &self.arriving[node + 1];
        let arriving = if choices.is_at_source() { SOURCE..=SOURCE } else { states.clone() };
        let greatest_drop = states.end().max(&SOURCE) - ahead.first;
        let moves = rule.moves(&choices.pipes, greatest_drop);

        // A lift of nothing is no station, unless one is required.
        let least_station = if choices.may_pass { 1 } else { 0 };
        let least_allowed = (to_metres(table.lifts.low) / self.step - ON_GRID).ceil() as State;
        let most_allowed = (to_metres(table.lifts.high) / self.step + ON_GRID).floor() as State;
        let least = least_allowed.max(least_station);
        let most = most_allowed.min(states.end() - arriving.start());
        let station_costs = match &choices.pump {
            Some(cost) => (least..=most).map(|lift| cost.at(lift as f64 * self.step)).collect(),
            None => Vec::new(),
        };
        self.sections[node] = SubStages {
            leaving: gravity_sub_stage(states, &moves, ahead),
            lifts: ByState { first: least, costs: station_costs },
            may_pass: choices.may_pass,
            moves,
        };
        let best = |state| self.unpumped(node, state).min(self.sections[node].pumped(state));
        let costs = arriving.clone().map(best).collect();
        self.arriving[node] = ByState { first: *arriving.start(), costs };
    }

    /// The forward pass, which reads the design off the matrices.
    pub fn choose(&mut self) -> Option<Choice> {
        let mut choice = Choice { design: Design::default(), heads: PerSection::new() };
        let mut arriving = SOURCE;
        self.path = PerSection::new();
        for node in self.sections.ids() {
            let lift = self.chosen_lift(node, arriving);
            if lift.is_none() && self.unpumped(node, arriving).is_infinite() {
                return None;
            }
            let leaving = arriving + lift.unwrap_or(0);
            let descent = self.best_descent(node, leaving)?;
            choice.design.pipes.push(descent.pipe);
            choice.design.devices.push(lift.map(|lift| self.pump(lift)));
            choice
                .heads
                .push(GridHeads { head_in: self.head(leaving), head_out: self.head(descent.end) });
            self.path.push(PathStates { arriving, leaving });
            arriving = descent.end;
        }
        Some(choice)
    }

    fn row(&self, node: NodeId, head: f64) -> Row {
        let section = &self.sections[node];
        let state = self.state(head);
        let in_pipe =
            |way| self.descents(node, state, way).map(|descent| descent.total).reduce(f64::min);
        let by_pipe = section.moves.iter().rev().map(in_pipe).collect();
        let Some(total) = self.cost_to_go(node, head) else {
            return Row { by_pipe, ..Row::default() };
        };
        let pumping = self.best_lift(node, state).map(|lift| Pumping {
            head: lift.steps as f64 * self.step,
            station_cost: section.lifts.at(lift.steps),
            total: lift.total,
        });
        let lift = self.chosen_lift(node, state);
        let device = lift.map(|lift| self.pump(lift));
        let descent = self.best_descent(node, state + lift.unwrap_or(0));
        Row {
            by_pipe,
            pumping,
            best: descent.map(|way| Decision { device, pipe: way.pipe, total }),
        }
    }

    fn head(&self, state: State) -> f64 {
        self.source + state as f64 * self.step
    }

    fn state(&self, head: f64) -> State {
        ((head - self.source) / self.step).round() as State
    }

    fn pump(&self, lift: State) -> Device {
        Device::Pump { head: lift as f64 * self.step }
    }

    fn may_leave(&self, node: NodeId, state: State) -> bool {
        let is_source_level = node == NodeId::FIRST && state == SOURCE;
        self.sections[node].leaving.states().contains(&state)
            || (is_source_level && self.flows_from_source)
    }

    /// The cost-to-go with no station at the node.
    fn unpumped(&self, node: NodeId, state: State) -> f64 {
        if !self.sections[node].may_pass {
            f64::INFINITY
        } else if node == NodeId::FIRST {
            self.best_descent(node, state).map_or(f64::INFINITY, |descent| descent.total)
        } else {
            self.sections[node].leaving.at(state)
        }
    }

    /// The best station; of equal ones, the smallest.
    fn best_lift(&self, node: NodeId, state: State) -> Option<Lift> {
        let SubStages { lifts, leaving, .. } = &self.sections[node];
        let lift = |steps| Lift { steps, total: lifts.at(steps) + leaving.at(state + steps) };
        let best = lifts.states().map(lift).min_by(|a, b| a.total.total_cmp(&b.total))?;
        best.total.is_finite().then_some(best)
    }

    /// The best station's lift, if that is better than none.
    fn chosen_lift(&self, node: NodeId, state: State) -> Option<State> {
        let best = self.best_lift(node, state)?;
        (best.total < self.unpumped(node, state)).then_some(best.steps)
    }

    /// The states that one pipe reaches from a leaving state, highest first.
    fn descents(&self, node: NodeId, state: State, way: &Move) -> impl Iterator<Item = Descent> {
        let ahead = self.arriving[node + 1].part(state - way.most_drop, state - way.least_drop);
        let costs = if self.may_leave(node, state) { ahead.costs } else { &[] };
        let descent = move |(index, to_go): (usize, &f64)| Descent {
            pipe: way.pipe,
            end: ahead.first + index as State,
            total: way.cost + to_go,
        };
        costs.iter().enumerate().rev().map(descent).filter(|descent| descent.total.is_finite())
    }

    /// The best pipe from a leaving state; of equal ones, that with the least drop.
    fn best_descent(&self, node: NodeId, state: State) -> Option<Descent> {
        let moves = &self.sections[node].moves;
        let by_rising_drop = || moves.iter().flat_map(move |way| self.descents(node, state, way));
        let least = by_rising_drop().map(|descent| descent.total).reduce(f64::min)?;
        let first = by_rising_drop().find(|descent| descent.total <= least + TIE)?;
        Some(Descent { total: least, ..first })
    }
}

impl SubStages {
    /// The pumping sub-stage for one arriving state: the least of station cost plus cost-to-go.
    ///
    /// Most of the method's time goes here. The minimum is kept in several lanes, which lets the
    /// compiler compare them all at once.
    fn pumped(&self, state: State) -> f64 {
        const LANES: usize = 8;
        let onward = self.leaving.part(state + self.lifts.first, state + self.lifts.states().end());
        let first_lift = onward.first - state;
        let stations = self.lifts.part(first_lift, first_lift + onward.costs.len() as State - 1);
        let (onward, onward_rest) = onward.costs.as_chunks::<LANES>();
        let (stations, stations_rest) = stations.costs.as_chunks::<LANES>();
        let mut least = [f64::INFINITY; LANES];
        for (onward, stations) in onward.iter().zip(stations) {
            for lane in 0..LANES {
                let total = onward[lane] + stations[lane];
                least[lane] = if total < least[lane] { total } else { least[lane] };
            }
        }
        let rest = onward_rest.iter().zip(stations_rest).map(|(onward, station)| onward + station);
        rest.chain(least).fold(f64::INFINITY, f64::min)
    }
}

/// The states within the limits at each node, and last at the delivery.
fn states_within_limits(
    problem: &Problem,
    line: &Line,
) -> Result<PerSection<RangeInclusive<State>>, GridTooFine> {
    let source = problem.source_head;
    let step = problem.options.head_step;
    let top = if problem.allows_pumping() { f64::INFINITY } else { source };
    // They are floats until they are known to be few enough.
    let at_point = |point: &Point| {
        let floor = problem.floor_at(point);
        let ceiling = top.min(point.elevation + problem.max_pressure_at(point));
        ((floor - source) / step - ON_GRID).ceil()..=((ceiling - source) / step + ON_GRID).floor()
    };
    let points = line.sections().map(|node| line.node(node)).chain([line.delivery()]);
    let ranges: Vec<RangeInclusive<f64>> = points.map(at_point).collect();

    let counts = ranges.iter().map(|range| (range.end() - range.start() + 1.0).max(0.0));
    let states: f64 = counts.clone().sum();
    let lifts = problem.limits.max_pump_head / step;
    let useful_lifts = lifts.min(counts.fold(0.0, f64::max));
    if states > MAX_STATES
        || lifts > MAX_STATES
        || useful_lifts * line.section_count() as f64 > 2.0 * MAX_STATES
        || states * useful_lifts > MAX_TRIALS
    {
        return Err(GridTooFine);
    }
    Ok(ranges.iter().map(|range| *range.start() as State..=*range.end() as State).collect())
}

/// The cost-to-go by the state that leaves a node.
///
/// Each pipe serves a range of drops, so its best end is the minimum of a range that slides with
/// the state. A queue holds the ends in that range which no later one beats.
fn gravity_sub_stage(states: &RangeInclusive<State>, moves: &[Move], ahead: &ByState) -> ByState {
    struct End {
        state: State,
        cost: f64,
    }
    let mut leaving = ByState::filled(states, f64::INFINITY);
    let mut queue: VecDeque<End> = VecDeque::new();
    for way in moves {
        queue.clear();
        let ends = ahead.states().zip(&ahead.costs).map(|(state, &cost)| End { state, cost });
        let mut ends = ends.peekable();
        for (state, best) in states.clone().zip(&mut leaving.costs) {
            while let Some(end) = ends.next_if(|end| end.state <= state - way.least_drop) {
                while queue.back().is_some_and(|last| last.cost >= end.cost) {
                    queue.pop_back();
                }
                queue.push_back(end);
            }
            while queue.front().is_some_and(|first| first.state < state - way.most_drop) {
                queue.pop_front();
            }
            if let Some(cheapest) = queue.front() {
                *best = best.min(way.cost + cheapest.cost);
            }
        }
    }
    leaving
}

impl Matrices for Grid {
    fn heads(&self, section: SectionId) -> Option<RangeInclusive<f64>> {
        let states = self.sections[section].leaving.states();
        let arriving = self.path[section].arriving;
        Some(self.head(arriving.min(*states.start()))..=self.head(arriving.max(*states.end())))
    }

    fn path(&self, section: SectionId) -> PathHeads {
        let PathStates { arriving, leaving } = self.path[section];
        PathHeads { arriving: self.head(arriving), leaving: self.head(leaving) }
    }

    fn rows(&self, node: NodeId, heads: &[f64]) -> Vec<Row> {
        heads.iter().map(|&head| self.row(node, head)).collect()
    }

    fn cost_to_go(&self, node: NodeId, head: f64) -> Option<f64> {
        let cost = self.arriving[node].at(self.state(head));
        cost.is_finite().then_some(cost)
    }

    fn pipes(&self, section: SectionId) -> Vec<PipeId> {
        self.sections[section].moves.iter().rev().map(|way| way.pipe).collect()
    }
}
