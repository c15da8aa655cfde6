//! A pipe of the catalogue, or an existing one with a new twin beside it.

use super::Problem;
use crate::hydraulics::{joukowsky_head, velocity};
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default)]
pub struct Pipe {
    pub name: String,
    pub bore: f64,
    /// The nominal size, which the classes of one size share.
    pub size: f64,
    pub price: f64,
    /// The friction formula's own measure: C, n, K, f or a height.
    pub roughness: f64,
    pub rating: f64,
    /// The most that it may hold in a transient.
    pub surge_rating: f64,
    /// Zero if unknown.
    pub wave_speed: f64,
    pub material: String,
    /// Whether it may be chosen where no row names it.
    pub selectable: bool,
    /// For a pair side by side, the existing pipe and the new one.
    pub pair: Option<(usize, usize)>,
}

/// What binds the two pipes that meet at a node with no device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SizeRule {
    #[default]
    Any,
    Narrowing,
    OneSize,
}

impl SizeRule {
    pub const ALL: [Self; 3] = [Self::Any, Self::Narrowing, Self::OneSize];

    pub fn allows(self, arriving: f64, leaving: f64) -> bool {
        match self {
            Self::Any => true,
            Self::Narrowing => leaving <= arriving,
            Self::OneSize => leaving == arriving,
        }
    }
}

/// How a pipe carries a flow.
#[derive(Clone, Copy, Debug)]
pub struct Carrying {
    /// Friction alone, m/m.
    pub gradient: f64,
    /// In a pair, that of the faster pipe, and that of the slower.
    pub velocity: f64,
    pub slowest: f64,
    /// The allowance for surge that the rating must cover.
    pub surge: f64,
    /// The flow in the new pipe of a pair.
    pub twin_flow: f64,
}

impl Pipe {
    /// Two pipes as one choice: priced as the new one, as weak as the weaker, and with the area and the storage of both.
    fn paired(pipes: &[Self], old: usize, new: usize) -> Self {
        let (a, b) = (&pipes[old], &pipes[new]);
        let (bore, storage) =
            (a.bore.hypot(b.bore), (a.bore / a.wave_speed).hypot(b.bore / b.wave_speed));
        Self {
            name: format!("{} + {}", a.name, b.name),
            bore,
            rating: a.rating.min(b.rating),
            surge_rating: a.surge_rating.min(b.surge_rating),
            wave_speed: if storage.is_finite() { bore / storage } else { 0.0 },
            selectable: false,
            pair: Some((old, new)),
            ..b.clone()
        }
    }
}

impl Problem {
    /// Pairs each existing pipe that may be twinned with each that may be bought.
    pub fn add_pairs(&mut self) {
        self.pipes.retain(|pipe| pipe.pair.is_none());
        let twinned: BTreeSet<usize> = self
            .points
            .iter()
            .filter(|point| point.may_twin)
            .filter_map(|point| point.pipe)
            .collect();
        for new in self.selectable_pipes() {
            for &old in &twinned {
                self.pipes.push(Pipe::paired(&self.pipes, old, new));
            }
        }
    }

    pub fn carrying(&self, pipe: &Pipe, flow: f64) -> Carrying {
        let Some((old, new)) = pipe.pair.map(|(old, new)| (&self.pipes[old], &self.pipes[new]))
        else {
            let speed = velocity(flow, pipe.bore);
            return Carrying {
                gradient: self.friction.gradient(flow, pipe.bore, pipe.roughness),
                velocity: speed,
                slowest: speed,
                surge: self.protection.surge_share * joukowsky_head(pipe.wave_speed, speed),
                twin_flow: 0.0,
            };
        };
        // The two share the flow at equal loss.
        let (mut low, mut high) = (0.0, flow);
        for _ in 0..52 {
            let middle = (low + high) / 2.0;
            let is_too_much =
                self.carrying(new, middle).gradient > self.carrying(old, flow - middle).gradient;
            *(if is_too_much { &mut high } else { &mut low }) = middle;
        }
        let (a, b) = (self.carrying(old, flow - low), self.carrying(new, low));
        Carrying {
            gradient: a.gradient,
            velocity: a.velocity.max(b.velocity),
            slowest: a.velocity.min(b.velocity),
            surge: a.surge.max(b.surge),
            twin_flow: low,
        }
    }
}
