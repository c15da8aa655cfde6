//! The paper's stage matrices, for either method, read one section at a time.
//!
//! The paper calls each step of its recurrence a stage. Here that is a section with its node.

use crate::model::{Device, PipeId, SectionId};
use std::ops::RangeInclusive;

/// The values that a method holds for each section. Costs are annual, and run to the delivery.
pub trait Matrices: Sync {
    /// The heads for which a section may have values.
    fn heads(&self, section: SectionId) -> Option<RangeInclusive<f64>>;

    /// The chosen design's heads at the section's node.
    fn path(&self, section: SectionId) -> PathHeads;

    /// A row for each of the `heads`.
    fn rows(&self, section: SectionId, heads: &[f64]) -> Vec<Row>;

    /// The cost-to-go on arriving with this head. It is the row's own, or under that by the
    /// solver's precision.
    fn cost_to_go(&self, section: SectionId, head: f64) -> Option<f64>;

    /// The pipes that a section may take, in the order of [`Row::by_pipe`].
    fn pipes(&self, section: SectionId) -> Vec<PipeId>;
}

/// The heads on each side of a node's device.
#[derive(Clone, Copy, Debug)]
pub struct PathHeads {
    pub arriving: f64,
    pub leaving: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// The paper's gravity sub-stage: the cost on leaving with this head, in each pipe.
    pub by_pipe: Vec<Option<f64>>,
    /// Its pumping sub-stage: the best station on arriving with this head.
    pub pumping: Option<Pumping>,
    /// The best of all choices, which the paper calls their overlay.
    pub best: Option<Decision>,
}

#[derive(Clone, Copy, Debug)]
pub struct Pumping {
    pub head: f64,
    pub station_cost: f64,
    pub total: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub device: Option<Device>,
    pub pipe: PipeId,
    pub total: f64,
}
