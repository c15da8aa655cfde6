//! The water in the cells, and the step that moves it on in plain pipe.
//!
//! The joints cut the cells into *reaches* of plain pipe. A reach of n cells has n + 1 nodes. The
//! sweep moves its inner nodes on, and leaves to the joints the waves that arrive at its two ends.

use super::cavity::Cavity;
use super::lanes::{Batch, Lanes};
use super::{Grid, Joint, PerPort, Port, Side, Sides};
use fearless_simd::prelude::*;

/// A characteristic as it arrives at a node: H = `head` − `impedance` × the flow that it brings.
///
/// From upstream it is C+, with Cp and Bp. From downstream it is C−, with Cm and Bm.
#[derive(Clone, Copy)]
pub struct Wave<S: Simd> {
    pub head: Lanes<S>,
    pub impedance: Lanes<S>,
}

impl<S: Simd> Wave<S> {
    /// A free surface, whose head does not depend on the flow.
    #[inline(always)]
    pub fn of_surface(level: Lanes<S>) -> Self {
        Self { head: level, impedance: Lanes::splat(level.simd, 0.0) }
    }
}

/// A cell's B and R.
#[derive(Clone, Copy)]
struct Pipe<S: Simd> {
    impedance: Lanes<S>,
    resistance: Lanes<S>,
}

impl<S: Simd> Pipe<S> {
    /// The C+ that sets out from its start.
    #[inline(always)]
    fn plus(&self, head: Lanes<S>, flow: Lanes<S>) -> Wave<S> {
        let impedance = self.impedance + self.resistance * flow.abs();
        Wave { head: head + self.impedance * flow, impedance }
    }

    /// The C− that sets out from its end.
    #[inline(always)]
    fn minus(&self, node: Node<S>) -> Wave<S> {
        let impedance = self.impedance + self.resistance * node.flow.abs();
        Wave { head: node.head - self.impedance * node.flow, impedance }
    }
}

#[derive(Clone, Copy)]
struct Node<S: Simd> {
    head: Lanes<S>,
    flow: Lanes<S>,
}

/// A node's cavity, and the flow on its downstream side. The node's own is then that upstream.
#[derive(Clone, Copy)]
struct Gap<S: Simd> {
    cavity: Cavity<S>,
    onward_flow: Lanes<S>,
}

#[derive(Clone, Copy)]
struct Extremes<S: Simd> {
    lowest: Lanes<S>,
    highest: Lanes<S>,
}

impl<S: Simd> Extremes<S> {
    #[inline(always)]
    fn widen(&mut self, head: Lanes<S>) {
        self.lowest = self.lowest.min(head);
        self.highest = self.highest.max(head);
    }
}

struct Reach<S: Simd> {
    nodes: Sides<usize>,
    arriving: Sides<Wave<S>>,
}

/// One end of a reach, which a joint holds.
#[derive(Clone, Copy)]
pub struct End {
    reach: usize,
    side: Side,
}

pub struct Water<S: Simd> {
    /// These four have an entry for each node. A node's pipe is the one downstream of it.
    nodes: Vec<Node<S>>,
    pipes: Vec<Pipe<S>>,
    gaps: Vec<Gap<S>>,
    extremes: Vec<Extremes<S>>,
    reaches: Vec<Reach<S>>,
    /// For each cell.
    reach_of: Vec<usize>,
}

impl<S: Simd> Water<S> {
    pub fn steady(batch: &Batch<S>) -> Self {
        let Grid { cells, joints, .. } = &batch.grids[0];
        let mut ends_reach = vec![false; cells.len()];
        for cell in joints.iter().filter_map(Joint::arriving) {
            ends_reach[cell] = true;
        }
        let room = cells.len() + joints.len();
        let mut water = Self {
            nodes: Vec::with_capacity(room),
            pipes: Vec::with_capacity(room),
            gaps: Vec::with_capacity(room),
            extremes: Vec::with_capacity(room),
            reaches: Vec::new(),
            reach_of: Vec::with_capacity(cells.len()),
        };
        let mut start = 0;
        for (cell, is_last) in ends_reach.into_iter().enumerate() {
            water.reach_of.push(water.reaches.len());
            water.add_node(batch, Port::start_of(cell));
            if is_last {
                water.add_node(batch, Port::end_of(cell));
                let nodes = Sides { start, end: water.nodes.len() - 1 };
                let arriving = Sides::both(Wave::of_surface(batch.all(0.0)));
                water.reaches.push(Reach { nodes, arriving });
                start = water.nodes.len();
            }
        }
        water
    }

    fn add_node(&mut self, batch: &Batch<S>, Port { cell, side }: Port) {
        let head = batch.each_head(|grid| grid.cells[cell].heads[side]);
        let flow = batch.each(|grid| grid.cells[cell].flow);
        let vapour_head = batch.each_head(|grid| grid.cells[cell].vapour_heads[side]);
        self.nodes.push(Node { head, flow });
        self.pipes.push(Pipe {
            impedance: batch.each(|grid| grid.cells[cell].impedance),
            resistance: batch.each(|grid| grid.cells[cell].resistance()),
        });
        self.gaps.push(Gap { cavity: Cavity::new(vapour_head), onward_flow: flow });
        self.extremes.push(Extremes { lowest: head, highest: head });
    }

    pub fn node_at(&self, port: Port) -> usize {
        port.cell + self.reach_of[port.cell] + usize::from(port.side == Side::End)
    }

    /// The end of a reach that lies at a joint's port.
    pub fn end_at(&self, port: Port) -> End {
        End { reach: self.reach_of[port.cell], side: port.side }
    }

    #[inline(always)]
    pub fn head(&self, node: usize) -> Lanes<S> {
        self.nodes[node].head
    }

    /// The wave that has just arrived at an end.
    #[inline(always)]
    pub fn wave(&self, end: End) -> Wave<S> {
        self.reaches[end.reach].arriving[end.side]
    }

    /// Sets the head at an end, and the flow that its wave then gives.
    #[inline(always)]
    pub fn set(&mut self, end: End, head: Lanes<S>) {
        let wave = self.wave(end);
        let drop_along_flow = match end.side {
            Side::Start => head - wave.head,
            Side::End => wave.head - head,
        };
        let node = self.reaches[end.reach].nodes[end.side];
        self.nodes[node] = Node { head, flow: drop_along_flow / wave.impedance };
        self.extremes[node].widen(head);
    }

    /// Moves the inner nodes on by a step. With `NOTES`, their heads before and after it are taken
    /// into the extremes. Nearly all of a long run's time goes here.
    #[inline(always)]
    pub fn advance<const CAVITIES: bool, const NOTES: bool>(&mut self, step: Lanes<S>) {
        for reach in &mut self.reaches {
            // With every slice cut to one length, the compiler drops its checks of bounds.
            let Sides { start, end } = reach.nodes;
            let last = end - start;
            let nodes = &mut self.nodes[start..][..=last];
            let pipes = &self.pipes[start..][..=last];
            let gaps = &mut self.gaps[start..][..=last];
            let extremes = &mut self.extremes[start..][..=last];

            reach.arriving.start = pipes[0].minus(nodes[1]);
            let mut plus = pipes[0].plus(nodes[0].head, nodes[0].flow);
            for i in 1..last {
                let before = nodes[i];
                let onward_flow = if CAVITIES { gaps[i].onward_flow } else { before.flow };
                let next_plus = pipes[i].plus(before.head, onward_flow);
                let minus = pipes[i].minus(nodes[i + 1]);
                let flow = (plus.head - minus.head) / (plus.impedance + minus.impedance);
                let mut node = Node { head: plus.head - plus.impedance * flow, flow };
                if CAVITIES {
                    node = gaps[i].part(node, plus, minus, step);
                }
                if NOTES {
                    extremes[i].widen(before.head);
                    extremes[i].widen(node.head);
                }
                nodes[i] = node;
                plus = next_plus;
            }
            reach.arriving.end = plus;
        }
    }

    /// Whether any head that has been noted is under that of vapour.
    #[inline(always)]
    pub fn has_boiled(&self) -> bool {
        let mut has_boiled = false;
        for (extremes, gap) in self.extremes.iter().zip(&self.gaps) {
            has_boiled |= extremes.lowest.simd_lt(gap.cavity.vapour_head).any_true();
        }
        has_boiled
    }

    /// The lowest and the highest heads of one grid.
    pub fn extremes_in(&self, batch: &Batch<S>, lane: usize) -> (PerPort, PerPort) {
        // The extremes may pass over a NaN, which would then read as a surge that does no harm.
        debug_assert!(self.nodes.iter().all(|node| node.head[lane].is_finite()));
        let at_ports = |of: fn(&Extremes<S>) -> Lanes<S>| {
            let along = |side: Side| {
                let nodes = (0..self.reach_of.len()).map(|cell| self.node_at(Port { cell, side }));
                nodes.map(|node| batch.head_in(of(&self.extremes[node]), lane)).collect()
            };
            Sides { start: along(Side::Start), end: along(Side::End) }
        };
        (at_ports(|extremes| extremes.lowest), at_ports(|extremes| extremes.highest))
    }
}

impl<S: Simd> Gap<S> {
    /// Lets the cavity set the head of a node where it has a say. `whole` is the node in unbroken
    /// water.
    #[inline(always)]
    fn part(&mut self, whole: Node<S>, plus: Wave<S>, minus: Wave<S>, step: Lanes<S>) -> Node<S> {
        let governs = self.cavity.governs(whole.head);
        if governs.all_false() {
            self.onward_flow = whole.flow;
            return whole;
        }
        let (upstream, downstream) = (1.0 / plus.impedance, 1.0 / minus.impedance);
        let head = self.cavity.head(whole.head, step * (upstream + downstream));
        self.onward_flow = governs.select((head - minus.head) * downstream, whole.flow);
        Node { head, flow: governs.select((plus.head - head) * upstream, whole.flow) }
    }
}

/// The flow Q, in either direction, for which `drive` = `impedance`·Q + `resistance`·Q·|Q|.
///
/// This form of the quadratic's root also holds with no resistance.
#[inline(always)]
pub fn flow_through<S: Simd>(
    drive: Lanes<S>,
    impedance: Lanes<S>,
    resistance: Lanes<S>,
) -> Lanes<S> {
    2.0 * drive / (impedance + (impedance * impedance + 4.0 * resistance * drive.abs()).sqrt())
}
