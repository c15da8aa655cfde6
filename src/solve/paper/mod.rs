//! The method of Martins Alves and Martínez Rodríguez (2015): backward dynamic programming on a grid of heads.

mod scope;
mod window;

pub use scope::{Beyond, beyond_the_paper};

use super::matrices::{Decision, Matrices, Pumping, Row};
use super::table::{Table, to_metres};
use crate::budget::Budget;
use crate::hydraulics::Law;
use crate::model::{Design, Device, Line, Problem};
use std::collections::VecDeque;
use std::ops::RangeInclusive;

use window::Move;

/// A limit this near to a grid head, in steps, is on it.
const ON_GRID: f64 = 1e-9;
/// Costs this near to each other are equal, and the least drop wins.
const TIE: f64 = 1e-7;
/// The most states, and the most trials of a pump, that a grid may have.
const MAX_STATES: f64 = 2e7;
const MAX_TRIALS: f64 = 3e10;

/// The grid has too many states to hold, or to solve in the time given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GridTooFine;

/// A cost for each of the consecutive states `first..`; state k is the head `source + k × step`.
#[derive(Clone, Debug, Default)]
struct Column {
    first: i64,
    costs: Vec<f64>,
}

impl Column {
    fn filled(states: &RangeInclusive<i64>, cost: f64) -> Self {
        Self {
            first: *states.start(),
            costs: vec![cost; (states.end() - states.start() + 1).max(0) as usize],
        }
    }

    fn states(&self) -> RangeInclusive<i64> {
        self.first..=self.first + self.costs.len() as i64 - 1
    }

    fn at(&self, state: i64) -> f64 {
        usize::try_from(state - self.first)
            .ok()
            .and_then(|index| self.costs.get(index))
            .map_or(f64::INFINITY, |&cost| cost)
    }

    /// The part that lies in `from..=to`, and its first state.
    fn part(&self, from: i64, to: i64) -> (i64, &[f64]) {
        let index = |state: i64| (state - self.first).clamp(0, self.costs.len() as i64) as usize;
        let start = index(from);
        (self.first + start as i64, &self.costs[start..index(to + 1).max(start)])
    }
}

#[derive(Clone, Debug, Default)]
struct Stage {
    moves: Vec<Move>,
    /// The cost of a station by its lift in steps.
    lifts: Column,
    may_pass: bool,
    /// The gravity sub-stage: the cost-to-go by the state that leaves the node.
    leaving: Column,
}

/// The stage matrices of a solved grid.
#[derive(Clone, Debug)]
pub struct Grid {
    source: f64,
    step: f64,
    stages: Vec<Stage>,
    /// The cost-to-go by the state that arrives at each node.
    arriving: Vec<Column>,
    /// Whether the source's own level is a head with which the water may leave unpumped.
    flows_from_source: bool,
    /// The chosen states on arriving at and leaving each node.
    path: Vec<(i64, i64)>,
}

/// What the grid chose, and the heads that it expected of it.
#[derive(Clone, Debug)]
pub struct Choice {
    pub design: Design,
    /// The theoretical heads at the start and the end of each section.
    pub heads: Vec<(f64, f64)>,
}

impl Grid {
    /// Runs the backward recurrence. The problem must lie within the paper's model.
    pub fn solve(
        problem: &Problem,
        line: &Line,
        table: &Table,
        budget: &Budget,
    ) -> Result<Self, GridTooFine> {
        let (source, step, last) =
            (problem.source_head, problem.options.head_step, line.sections());
        let states = states(problem, line)?;
        let start = line.node(0);
        let source_pressure = source - start.elevation;
        let mut grid = Self {
            source,
            step,
            stages: vec![Stage::default(); last],
            arriving: vec![Column::default(); last + 1],
            flows_from_source: (problem.min_pressure_at(start).min(0.0)
                ..=problem.max_pressure_at(start))
                .contains(&source_pressure),
            path: Vec::new(),
        };
        let Law::Power(law) = problem.friction.law else {
            unreachable!("the paper's method refuses other laws")
        };
        grid.arriving[last] = Column::filled(&states[last], 0.0);
        for node in (0..last).rev() {
            if budget.spend(states[node].clone().count()).is_err() {
                return Err(GridTooFine);
            }
            let (section, ahead) = (&table.stages[node], &grid.arriving[node + 1]);
            let arriving = if node == 0 { 0..=0 } else { states[node].clone() };
            let greatest_drop = states[node].end().max(&0) - ahead.first;
            let moves = window::moves(
                &section.lays,
                law.diameter_exponent,
                problem.options.window,
                step,
                greatest_drop,
            );
            let least_lift = ((to_metres(table.min_lift) / step - ON_GRID).ceil() as i64)
                .max(i64::from(section.may_pass));
            let most_lift = ((to_metres(table.max_lift) / step + ON_GRID).floor() as i64)
                .min(states[node].end() - arriving.start());
            let lifts = section
                .pump
                .iter()
                .flat_map(|cost| (least_lift..=most_lift).map(|lift| cost.at(lift as f64 * step)));
            grid.stages[node] = Stage {
                leaving: gravity_sub_stage(&states[node], &moves, ahead),
                lifts: Column { first: least_lift, costs: lifts.collect() },
                may_pass: section.may_pass,
                moves,
            };
            let costs = arriving
                .clone()
                .map(|state| grid.unpumped(node, state).min(grid.stages[node].pumped(state)))
                .collect();
            grid.arriving[node] = Column { first: *arriving.start(), costs };
        }
        Ok(grid)
    }

    /// The forward pass, which reads the design off the matrices.
    pub fn choose(&mut self) -> Option<Choice> {
        let mut choice = Choice { design: Design::default(), heads: Vec::new() };
        let mut state = 0;
        self.path.clear();
        for node in 0..self.stages.len() {
            let lift = self
                .best_lift(node, state)
                .filter(|&(_, total)| total < self.unpumped(node, state))
                .map(|(lift, _)| lift);
            if lift.is_none() && self.unpumped(node, state).is_infinite() {
                return None;
            }
            let leaving = state + lift.unwrap_or(0);
            let (pipe, next, _) = self.best_move(node, leaving)?;
            choice.design.pipes.push(pipe);
            choice
                .design
                .devices
                .push(lift.map(|lift| Device::Pump { head: lift as f64 * self.step }));
            choice.heads.push((self.head(leaving), self.head(next)));
            self.path.push((state, leaving));
            state = next;
        }
        Some(choice)
    }

    fn row(&self, node: usize, head: f64) -> Row {
        let (stage, state) = (&self.stages[node], self.state(head));
        let by_pipe = stage
            .moves
            .iter()
            .rev()
            .map(|way| self.ends(node, state, way).map(|end| end.1).reduce(f64::min))
            .collect();
        let Some(total) = self.cost_to_go(node, head) else {
            return Row { by_pipe, ..Row::default() };
        };
        let station = self.best_lift(node, state);
        let lift = station
            .filter(|station| station.1 < self.unpumped(node, state))
            .map(|station| station.0);
        let device = lift.map(|lift| Device::Pump { head: lift as f64 * self.step });
        Row {
            by_pipe,
            pumping: station.map(|(lift, total)| Pumping {
                head: lift as f64 * self.step,
                station_cost: stage.lifts.at(lift),
                total,
            }),
            best: self.best_move(node, state + lift.unwrap_or(0)).map(|(pipe, _, _)| Decision {
                device,
                pipe,
                total,
            }),
        }
    }

    fn head(&self, state: i64) -> f64 {
        self.source + state as f64 * self.step
    }

    fn state(&self, head: f64) -> i64 {
        ((head - self.source) / self.step).round() as i64
    }

    fn may_leave(&self, node: usize, state: i64) -> bool {
        self.stages[node].leaving.states().contains(&state)
            || (node == 0 && state == 0 && self.flows_from_source)
    }

    fn unpumped(&self, node: usize, state: i64) -> f64 {
        match self.stages[node].may_pass {
            false => f64::INFINITY,
            true if node == 0 => {
                self.best_move(0, state).map_or(f64::INFINITY, |(_, _, cost)| cost)
            }
            true => self.stages[node].leaving.at(state),
        }
    }

    /// The best lift in steps and its total cost; of equal ones, the smallest.
    fn best_lift(&self, node: usize, state: i64) -> Option<(i64, f64)> {
        let stage = &self.stages[node];
        let totals = stage
            .lifts
            .states()
            .map(|lift| (lift, stage.lifts.at(lift) + stage.leaving.at(state + lift)));
        totals.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1.is_finite())
    }

    /// The states that one pipe reaches from a leaving state, highest first, with the cost of going there.
    fn ends(&self, node: usize, state: i64, way: &Move) -> impl Iterator<Item = (i64, f64)> {
        let (first, ahead) =
            self.arriving[node + 1].part(state - way.most_drop, state - way.least_drop);
        let (ahead, cost) = (if self.may_leave(node, state) { ahead } else { &[] }, way.cost);
        ahead
            .iter()
            .enumerate()
            .rev()
            .map(move |(index, to_go)| (first + index as i64, cost + to_go))
            .filter(|end| end.1.is_finite())
    }

    /// The best pipe from a leaving state, the state that it reaches, and the cost.
    fn best_move(&self, node: usize, state: i64) -> Option<(usize, i64, f64)> {
        let by_rising_drop = || {
            let moves = self.stages[node].moves.iter();
            moves.flat_map(move |way| {
                self.ends(node, state, way).map(|(end, cost)| (way.pipe, end, cost))
            })
        };
        let least = by_rising_drop().map(|(_, _, cost)| cost).reduce(f64::min)?;
        by_rising_drop()
            .find(|&(_, _, cost)| cost <= least + TIE)
            .map(|(pipe, end, _)| (pipe, end, least))
    }
}

impl Stage {
    /// The pumping sub-stage for one arriving state. Most of the method's time goes here, so it runs in lanes.
    fn pumped(&self, state: i64) -> f64 {
        const LANES: usize = 8;
        let (first, to_go) =
            self.leaving.part(state + self.lifts.first, state + self.lifts.states().end());
        let stations = self.lifts.part(first - state, first - state + to_go.len() as i64 - 1).1;
        let ((to_go, to_go_rest), (stations, stations_rest)) =
            (to_go.as_chunks::<LANES>(), stations.as_chunks::<LANES>());
        let mut least = [f64::INFINITY; LANES];
        for (to_go, stations) in to_go.iter().zip(stations) {
            for lane in 0..LANES {
                let total = to_go[lane] + stations[lane];
                least[lane] = if total < least[lane] { total } else { least[lane] };
            }
        }
        to_go_rest
            .iter()
            .zip(stations_rest)
            .map(|(a, b)| a + b)
            .chain(least)
            .fold(f64::INFINITY, f64::min)
    }
}

/// The states within the limits at each node.
fn states(problem: &Problem, line: &Line) -> Result<Vec<RangeInclusive<i64>>, GridTooFine> {
    let (source, step) = (problem.source_head, problem.options.head_step);
    let top = if problem.allows_pumping() { f64::INFINITY } else { source };
    let bounds = (0..=line.sections()).map(|node| {
        let point = if node < line.sections() { line.node(node) } else { line.end(node - 1) };
        let low = problem.floor_at(point);
        let high = top.min(point.elevation + problem.max_pressure_at(point));
        (((low - source) / step - ON_GRID).ceil(), ((high - source) / step + ON_GRID).floor())
    });
    let counts = bounds.clone().map(|(low, high)| (high - low + 1.0).max(0.0));
    let (states, widest) = (counts.clone().sum::<f64>(), counts.fold(0.0, f64::max));
    let lifts = problem.limits.max_pump_head / step;
    if states > MAX_STATES
        || lifts.min(widest) * line.sections() as f64 > 2.0 * MAX_STATES
        || lifts > MAX_STATES
        || states * lifts.min(widest) > MAX_TRIALS
    {
        return Err(GridTooFine);
    }
    Ok(bounds.map(|(low, high)| low as i64..=high as i64).collect())
}

/// Each pipe serves a range of drops, so its best end is the minimum of a window that slides with the state.
fn gravity_sub_stage(states: &RangeInclusive<i64>, moves: &[Move], ahead: &Column) -> Column {
    let mut leaving = Column::filled(states, f64::INFINITY);
    let mut window: VecDeque<(i64, f64)> = VecDeque::new();
    for way in moves {
        window.clear();
        let mut ends = ahead.states().zip(&ahead.costs).peekable();
        for (state, best) in states.clone().zip(&mut leaving.costs) {
            while let Some((end, &cost)) = ends.next_if(|&(end, _)| end <= state - way.least_drop) {
                while window.back().is_some_and(|last| last.1 >= cost) {
                    window.pop_back();
                }
                window.push_back((end, cost));
            }
            while window.front().is_some_and(|first| first.0 < state - way.most_drop) {
                window.pop_front();
            }
            if let Some((_, cost)) = window.front() {
                *best = best.min(way.cost + cost);
            }
        }
    }
    leaving
}

impl Matrices for Grid {
    fn heads(&self, stage: usize) -> Option<(f64, f64)> {
        let (states, arriving) = (self.stages[stage].leaving.states(), self.path[stage].0);
        Some((self.head(arriving.min(*states.start())), self.head(arriving.max(*states.end()))))
    }

    fn path(&self, stage: usize) -> (f64, f64) {
        (self.head(self.path[stage].0), self.head(self.path[stage].1))
    }

    fn rows(&self, node: usize, heads: &[f64]) -> Vec<Row> {
        heads.iter().map(|&head| self.row(node, head)).collect()
    }

    fn cost_to_go(&self, node: usize, head: f64) -> Option<f64> {
        Some(self.arriving[node].at(self.state(head))).filter(|cost| cost.is_finite())
    }

    fn pipes(&self, stage: usize) -> Vec<usize> {
        self.stages[stage].moves.iter().rev().map(|way| way.pipe).collect()
    }
}
