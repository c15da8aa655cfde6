//! A limit, and how near a design comes to it.

use crate::model::{Line, LoadCase, PointId, SectionId};

/// A head or pressure may pass its limit by this many metres, which covers the solver's rounding.
const HEAD_SLACK: f64 = 1e-5;

/// In the order in which the water meets them: at a node, then along the section.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    BarredSite,
    RequiredStation,
    RequiredTank,
    SizeRule,
    MaxStations,
    /// On one stretch, among those that the protection relies on.
    MaxAirValves,
    /// The water must reach the level of a break tank or wet well.
    TankLevel,
    MinPumpHead,
    MaxPumpHead,
    MinVelocity,
    MaxVelocity,
    MaxGradient,
    MinPressure,
    MaxPressure,
    Rating,
    StaticRating,
    MaxStaticPressure,
    /// The whole rating, against the pumps' head at no flow.
    ShutOffRating,
    DeliveryHead,
    /// After a power failure.
    MinSurgePressure,
    SurgeRating,
}

impl Limit {
    /// Whether a value must stay over it, and not under it.
    pub fn is_floor(self) -> bool {
        matches!(
            self,
            Self::TankLevel
                | Self::MinPumpHead
                | Self::MinVelocity
                | Self::MinPressure
                | Self::DeliveryHead
                | Self::MinSurgePressure
        )
    }

    /// Whether only a simulation can judge it.
    pub fn is_of_surge(self) -> bool {
        matches!(self, Self::MinSurgePressure | Self::SurgeRating)
    }

    /// A velocity or a gradient is the same number in the search, so it needs no slack.
    fn slack(self) -> f64 {
        match self {
            Self::MinVelocity | Self::MaxVelocity | Self::MaxGradient => 0.0,
            _ => HEAD_SLACK,
        }
    }
}

/// A limit on one section: `value` was found at `point`, where `bound` is the limit.
#[derive(Clone, Copy, Debug)]
pub struct Check {
    pub limit: Limit,
    pub section: SectionId,
    pub point: PointId,
    pub value: f64,
    pub bound: f64,
}

impl Check {
    /// Makes a check at each point of a section, and returns the one with the least margin.
    pub(super) fn tightest(line: &Line, section: SectionId, at: impl Fn(PointId) -> Self) -> Self {
        let least = line.span(section).map(at).min_by(|a, b| a.margin().total_cmp(&b.margin()));
        least.expect("a section has two points at least")
    }

    /// The room that is left, which is negative past the limit.
    pub fn margin(&self) -> f64 {
        if self.limit.is_floor() { self.value - self.bound } else { self.bound - self.value }
    }

    pub fn holds(&self) -> bool {
        self.margin() >= -self.limit.slack()
    }

    pub fn as_breach(&self, case: LoadCase) -> Breach {
        Breach { case, ..Breach::new(self.limit, self.point, self.value, self.bound) }
    }
}

/// A broken limit: `value` was found at `point`, where `bound` is the limit.
#[derive(Clone, Copy, Debug)]
pub struct Breach {
    pub case: LoadCase,
    pub limit: Limit,
    pub point: PointId,
    pub value: f64,
    pub bound: f64,
}

impl Breach {
    /// One in [`LoadCase::DESIGN`].
    pub fn new(limit: Limit, point: PointId, value: f64, bound: f64) -> Self {
        Self { case: LoadCase::DESIGN, limit, point, value, bound }
    }

    /// By how much the limit is missed.
    pub fn miss(&self) -> f64 {
        (self.value - self.bound).abs()
    }
}
