//! Water hammer by the method of characteristics, with steady friction. It knows no price and no problem.
//!
//! A [`Grid`] is a list of cells, each of which a wave crosses in one step. Each cell goes on into the next, unless a
//! [`Joint`] takes its end; so the same list holds a line or a tree.

mod cavity;
mod joints;
mod station;
#[cfg(test)]
mod tests;

pub use joints::{AirValve, Joint, Outlet, Tee};
pub use station::{Station, Vessel};

use cavity::Cavity;

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// a/(g·A): the head that a change of flow makes.
    pub impedance: f64,
    /// The steady flow, and the steady heads at its two ends.
    pub flow: f64,
    pub heads: [f64; 2],
    /// The head at which the water boils, at each end.
    pub boils: [f64; 2],
}

#[derive(Clone, Debug, Default)]
pub struct Grid {
    /// In seconds.
    pub step: f64,
    pub cells: Vec<Cell>,
    pub joints: Vec<Joint>,
}

/// The start (0) or the end (1) of a cell.
pub type Port = (usize, usize);

#[derive(Clone, Debug)]
pub struct Outcome {
    /// For the starts of the cells, then for their ends.
    pub lowest: [Vec<f64>; 2],
    pub highest: [Vec<f64>; 2],
    /// As they were left.
    pub joints: Vec<Joint>,
    /// The head at each port that was watched, at every step from the first.
    pub traces: Vec<Vec<f64>>,
}

/// The head that a wave would give where no water flows, and how much each unit of flow changes it.
#[derive(Clone, Copy)]
struct Wave {
    head: f64,
    impedance: f64,
}

/// The water in every cell at one instant. Each array is for the starts, then for the ends.
#[derive(Clone)]
struct Instant {
    heads: [Vec<f64>; 2],
    flows: [Vec<f64>; 2],
}

struct Water {
    now: Instant,
    /// One step earlier, when the waves that now arrive set out.
    before: Instant,
    impedances: Vec<f64>,
    frictions: Vec<f64>,
}

impl Wave {
    /// The one that leaves a port. Its flow counts in the direction in which it travels.
    fn leaving(head: f64, flow: f64, impedance: f64, friction: f64) -> Self {
        Self { head: head + impedance * flow, impedance: impedance + friction * flow.abs() }
    }
}

impl Water {
    /// The wave that reaches a port from the other end of its cell.
    fn wave(&self, (cell, side): Port) -> Wave {
        let (head, flow) = (self.before.heads[1 - side][cell], self.before.flows[1 - side][cell]);
        Wave::leaving(
            head,
            if side == 0 { -flow } else { flow },
            self.impedances[cell],
            self.frictions[cell],
        )
    }

    /// Sets the head at a port, and the flow that follows from it.
    fn set(&mut self, (cell, side): Port, head: f64) {
        let wave = self.wave((cell, side));
        self.now.heads[side][cell] = head;
        self.now.flows[side][cell] =
            if side == 0 { head - wave.head } else { wave.head - head } / wave.impedance;
    }

    /// Moves on by a step, and joins each cell to the next as plain pipe. Returns whether the water boils at any such joint.
    ///
    /// On the way it notes, in `outcome`, the heads that the last step left at the ends of all cells but the first.
    fn meet(&mut self, boils: &[f64], outcome: &mut Outcome) -> bool {
        let count = boils.len();
        std::mem::swap(&mut self.now, &mut self.before);
        // Slices of a known length let the loop be vectorised.
        let Instant { heads: [start_heads, end_heads], flows: [start_flows, end_flows] } =
            &self.before;
        let behind = [start_heads, start_flows, &self.impedances, &self.frictions]
            .map(|values| &values[..count]);
        let ahead = [end_heads, end_flows, &self.impedances, &self.frictions]
            .map(|values| &values[1..=count]);
        let Instant { heads: [start_heads, end_heads], flows: [start_flows, end_flows] } =
            &mut self.now;
        let (heads, flows) = (&mut end_heads[..count], &mut end_flows[..count]);
        let (next_heads, next_flows) = (&mut start_heads[1..=count], &mut start_flows[1..=count]);
        let (lowest, highest) =
            (&mut outcome.lowest[1][1..=count], &mut outcome.highest[1][1..=count]);
        let mut is_boiling = false;
        for cell in 0..count {
            let plus =
                Wave::leaving(behind[0][cell], behind[1][cell], behind[2][cell], behind[3][cell]);
            let minus =
                Wave::leaving(ahead[0][cell], -ahead[1][cell], ahead[2][cell], ahead[3][cell]);
            let flow = (plus.head - minus.head) / (plus.impedance + minus.impedance);
            let head = plus.head - plus.impedance * flow;
            (heads[cell], flows[cell], next_heads[cell], next_flows[cell]) =
                (head, flow, head, flow);
            is_boiling |= head < boils[cell];
            widen(&mut lowest[cell], &mut highest[cell], ahead[0][cell]);
        }
        is_boiling
    }

    /// Returns whether any cavity is left open.
    fn hold_cavities(&mut self, cavities: &mut [Cavity], step: f64) -> bool {
        let mut any_open = false;
        for (cell, cavity) in cavities.iter_mut().enumerate() {
            if cavity.holds(self.now.heads[1][cell]) {
                let admittance = self.wave((cell, 1)).impedance.recip()
                    + self.wave((cell + 1, 0)).impedance.recip();
                let head = cavity.head(self.now.heads[1][cell], step * admittance);
                self.set((cell, 1), head);
                self.set((cell + 1, 0), head);
                any_open |= cavity.is_open();
            }
        }
        any_open
    }
}

impl Grid {
    pub fn run(&self, steps: usize, watched: &[Port]) -> Outcome {
        let each =
            |value: &dyn Fn(&Cell) -> f64| self.cells.iter().map(value).collect::<Vec<f64>>();
        let (heads, flows) = (
            [0, 1].map(|side| each(&|cell| cell.heads[side])),
            [0, 1].map(|_| each(&|cell| cell.flow)),
        );
        let impedances = each(&|cell| cell.impedance);
        let frictions = each(&|cell| (cell.heads[0] - cell.heads[1]) / cell.flow.powi(2));
        let mut boils = each(&|cell| cell.boils[1]);
        self.joints.iter().filter_map(Joint::arriving).for_each(|cell| boils[cell] = f64::MIN);
        boils.pop();
        let mut cavities: Vec<Cavity> = boils.iter().map(|&level| Cavity::new(level)).collect();

        let traces = watched.iter().map(|&(cell, side)| vec![heads[side][cell]]).collect();
        let mut outcome = Outcome {
            lowest: heads.clone(),
            highest: heads.clone(),
            joints: self.joints.clone(),
            traces,
        };
        let now = Instant { heads, flows };
        let mut water = Water { before: now.clone(), now, impedances, frictions };
        let (own_starts, plain_starts): (Vec<Port>, Vec<Port>) = (0..self.cells.len())
            .map(|cell| (cell, 0))
            .partition(|&(cell, _)| cell == 0 || boils[cell - 1] == f64::MIN);
        let mut any_open = false;
        for step in 1..=steps {
            if water.meet(&boils, &mut outcome) || any_open {
                any_open = water.hold_cavities(&mut cavities, self.step);
            }
            outcome
                .joints
                .iter_mut()
                .for_each(|joint| joint.advance(&mut water, step as f64 * self.step, self.step));
            own_starts.iter().chain(&[(0, 1)]).for_each(|&port| outcome.note(&water, port));
            outcome
                .traces
                .iter_mut()
                .zip(watched)
                .for_each(|(trace, &(cell, side))| trace.push(water.now.heads[side][cell]));
        }
        (0..self.cells.len()).for_each(|cell| outcome.note(&water, (cell, 1)));
        for (cell, _) in plain_starts {
            outcome.lowest[0][cell] = outcome.lowest[1][cell - 1];
            outcome.highest[0][cell] = outcome.highest[1][cell - 1];
        }
        outcome
    }
}

impl Outcome {
    fn note(&mut self, water: &Water, (cell, side): Port) {
        widen(
            &mut self.lowest[side][cell],
            &mut self.highest[side][cell],
            water.now.heads[side][cell],
        );
    }
}

/// Comparisons, since `min` and `max` take longer over NaN.
fn widen(lowest: &mut f64, highest: &mut f64, head: f64) {
    *lowest = if head < *lowest { head } else { *lowest };
    *highest = if head > *highest { head } else { *highest };
}

/// The flow that `drive` pushes through an `impedance` and a loss of `resistance` × flow², in either direction.
fn through(drive: f64, impedance: f64, resistance: f64) -> f64 {
    2.0 * drive / (impedance + (impedance * impedance + 4.0 * resistance * drive.abs()).sqrt())
}
