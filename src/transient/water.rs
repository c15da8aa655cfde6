//! The water in the cells, and the step that moves it on in plain pipe.

use super::cavity::Cavity;
use super::{Cell, PerPort, Port, Record, Side, Sides};

/// A characteristic as it arrives at a port: H = `head` − `impedance` × the flow that leaves the
/// cell there.
///
/// At a cell's end it is C+, with Cp and Bp. At a cell's start it is C−, with Cm and Bm.
#[derive(Clone, Copy)]
pub struct Wave {
    pub head: f64,
    pub impedance: f64,
}

impl Wave {
    /// The wave that sets out across a cell from a head and a flow. The flow counts in the
    /// direction in which the wave travels. `impedance` is B, and `resistance` is R.
    fn setting_out(head: f64, flow: f64, impedance: f64, resistance: f64) -> Self {
        Self { head: head + impedance * flow, impedance: impedance + resistance * flow.abs() }
    }

    /// A free surface, whose head does not depend on the flow.
    pub fn of_surface(level: f64) -> Self {
        Self { head: level, impedance: 0.0 }
    }
}

/// The heads and flows at one time.
#[derive(Clone)]
struct Snapshot {
    heads: PerPort,
    flows: PerPort,
}

pub struct Water {
    now: Snapshot,
    /// One step earlier, when the waves that now arrive set out.
    before: Snapshot,
    /// Each cell's B and R.
    impedances: Vec<f64>,
    resistances: Vec<f64>,
}

impl Water {
    pub fn steady(cells: &[Cell]) -> Self {
        let each = |value: fn(&Cell) -> f64| cells.iter().map(value).collect::<Vec<f64>>();
        let now = Snapshot {
            heads: Sides { start: each(|cell| cell.heads.start), end: each(|cell| cell.heads.end) },
            flows: Sides::both(each(|cell| cell.flow)),
        };
        Self {
            before: now.clone(),
            now,
            impedances: each(|cell| cell.impedance),
            resistances: each(|cell| (cell.heads.start - cell.heads.end) / cell.flow.powi(2)),
        }
    }

    pub fn heads(&self) -> &PerPort {
        &self.now.heads
    }

    /// The wave that reaches a port from the other side of its cell.
    pub fn wave(&self, Port { cell, side }: Port) -> Wave {
        let Snapshot { heads, flows } = &self.before;
        let impedance = self.impedances[cell];
        let resistance = self.resistances[cell];
        match side {
            Side::End => {
                Wave::setting_out(heads.start[cell], flows.start[cell], impedance, resistance)
            }
            Side::Start => {
                Wave::setting_out(heads.end[cell], -flows.end[cell], impedance, resistance)
            }
        }
    }

    /// Sets the head at a port, and the flow that its wave then gives.
    pub fn set(&mut self, port: Port, head: f64) {
        let wave = self.wave(port);
        let drop_along_flow = match port.side {
            Side::Start => head - wave.head,
            Side::End => wave.head - head,
        };
        self.now.heads[port] = head;
        self.now.flows[port] = drop_along_flow / wave.impedance;
    }

    /// Moves on by a step, and joins each cell to the next as plain pipe. The joints then overwrite
    /// their own ports. Returns whether any head is under that of vapour.
    ///
    /// Nearly all of a run's time goes here, so the same sweep also records the heads that the last
    /// step left at the end of every cell but the first.
    pub fn advance(&mut self, vapour_heads: &[f64], record: &mut Record) -> bool {
        std::mem::swap(&mut self.now, &mut self.before);
        // Place i lies between cells i and i + 1. With every slice cut to the number of places, the
        // compiler drops its bounds checks and works on several places at once.
        let places = vapour_heads.len();
        let head_up = &self.before.heads.start[..places];
        let flow_up = &self.before.flows.start[..places];
        let impedance_up = &self.impedances[..places];
        let resistance_up = &self.resistances[..places];
        let head_down = &self.before.heads.end[1..=places];
        let flow_down = &self.before.flows.end[1..=places];
        let impedance_down = &self.impedances[1..=places];
        let resistance_down = &self.resistances[1..=places];
        let end_heads = &mut self.now.heads.end[..places];
        let end_flows = &mut self.now.flows.end[..places];
        let start_heads = &mut self.now.heads.start[1..=places];
        let start_flows = &mut self.now.flows.start[1..=places];
        let lowest = &mut record.lowest.end[1..=places];
        let highest = &mut record.highest.end[1..=places];

        let mut is_boiling = false;
        for i in 0..places {
            let plus = Wave::setting_out(head_up[i], flow_up[i], impedance_up[i], resistance_up[i]);
            let minus = Wave::setting_out(
                head_down[i],
                -flow_down[i],
                impedance_down[i],
                resistance_down[i],
            );
            let flow = (plus.head - minus.head) / (plus.impedance + minus.impedance);
            let head = plus.head - plus.impedance * flow;
            end_heads[i] = head;
            end_flows[i] = flow;
            start_heads[i] = head;
            start_flows[i] = flow;
            is_boiling |= head < vapour_heads[i];
            widen(&mut lowest[i], &mut highest[i], head_down[i]);
        }
        is_boiling
    }

    /// Lets the cavity between each two cells set the head there, if it has a say. Returns whether
    /// any is left open.
    pub fn hold_cavities(&mut self, cavities: &mut [Cavity], step: f64) -> bool {
        let mut has_open = false;
        for (cell, cavity) in cavities.iter_mut().enumerate() {
            let free_head = self.now.heads.end[cell];
            if cavity.governs(free_head) {
                let upstream = Port::end_of(cell);
                let downstream = Port::start_of(cell + 1);
                let admittance =
                    self.wave(upstream).impedance.recip() + self.wave(downstream).impedance.recip();
                let head = cavity.head(free_head, step * admittance);
                self.set(upstream, head);
                self.set(downstream, head);
                has_open |= cavity.is_open();
            }
        }
        has_open
    }
}

/// Takes a head into the extremes. It uses comparisons, since `min` and `max` spend time on NaN.
pub fn widen(lowest: &mut f64, highest: &mut f64, head: f64) {
    *lowest = if head < *lowest { head } else { *lowest };
    *highest = if head > *highest { head } else { *highest };
}

/// The flow Q, in either direction, for which `drive` = `impedance`·Q + `resistance`·Q·|Q|.
///
/// This form of the quadratic's root also holds with no resistance.
pub fn flow_through(drive: f64, impedance: f64, resistance: f64) -> f64 {
    2.0 * drive / (impedance + (impedance * impedance + 4.0 * resistance * drive.abs()).sqrt())
}
