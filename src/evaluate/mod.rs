//! Walks a design from source to delivery. Every steady head, cost and broken limit that is reported comes from here,
//! and nothing here is shared with a solver's search.

mod price;
mod walk;

use crate::economics::Economics;
use crate::model::{Design, Line, Problem};

#[derive(Clone, Debug, Default)]
pub struct Evaluation {
    /// In the stage of the greatest flow.
    pub sections: Vec<Section>,
    /// In the other stage, if there are two.
    pub lesser: Option<Vec<Section>>,
    pub stations: Vec<Station>,
    pub costs: Totals,
    /// In order along the line, for each stage.
    pub breaches: Vec<Breach>,
}

#[derive(Clone, Debug)]
pub struct Section {
    pub pipe: usize,
    pub flow: f64,
    pub carrying: crate::model::Carrying,
    /// At the upstream node, ahead of its device.
    pub head_arriving: f64,
    pub head_in: f64,
    pub head_out: f64,
    /// How much higher the heads are with the source at its highest.
    pub swell: f64,
    /// The level of the water at rest behind a shut outlet.
    pub static_level: f64,
    pub capital: f64,
    pub above_min: Margin,
    pub below_max: Margin,
    pub below_rating: Margin,
    /// To the rating, or to the limit on static pressure if that is less.
    pub static_below_rating: Margin,
}

/// The point of a section that is nearest to a limit on pressure. The margin is negative past the limit.
#[derive(Clone, Copy, Debug)]
pub struct Margin {
    pub point: usize,
    pub limit: f64,
    pub margin: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Duty {
    pub flow: f64,
    pub suction_head: f64,
    pub head: f64,
    pub power: f64,
}

#[derive(Clone, Debug)]
pub struct Station {
    pub node: usize,
    pub duty: Duty,
    pub lesser: Option<Duty>,
    pub energy_cost: f64,
    pub demand_cost: f64,
    /// For each component, its price at each purchase.
    pub prices: Vec<Vec<f64>>,
    pub annual_cost: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    /// What it costs to build.
    pub capital: f64,
    pub annual: f64,
    /// Parts of the annual cost: energy and demand charges; the stations, with those; and the protection against surge.
    pub energy: f64,
    pub pumping: f64,
    pub safeguards: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    MinPressure,
    MaxPressure,
    Rating,
    StaticRating,
    MaxStaticPressure,
    DeliveryHead,
    MinVelocity,
    MaxVelocity,
    MaxGradient,
    MinPumpHead,
    MaxPumpHead,
    TankLevel,
    SizeRule,
    BarredSite,
    RequiredStation,
    RequiredTank,
    /// After a power failure.
    MinSurgePressure,
    SurgeRating,
}

/// A broken limit: `value` was found at `point` where `bound` is the limit.
#[derive(Clone, Copy, Debug)]
pub struct Breach {
    pub limit: Limit,
    pub point: usize,
    pub value: f64,
    pub bound: f64,
    /// Whether it is in the stage of lesser flow.
    pub in_lesser: bool,
}

impl Breach {
    pub fn new(limit: Limit, point: usize, value: f64, bound: f64) -> Self {
        Self { limit, point, value, bound, in_lesser: false }
    }

    pub fn miss(&self) -> f64 {
        (self.value - self.bound).abs()
    }
}

impl Station {
    /// In the order of [`Economics::stages`].
    pub fn duties(&self) -> impl Iterator<Item = Duty> + use<> {
        [self.duty].into_iter().chain(self.lesser)
    }
}

impl Section {
    /// The head at one of the points of the section that has this `index`.
    pub fn head_at(&self, line: &Line, index: usize, point: usize) -> f64 {
        let share =
            (line.points[point].chainage - line.node(index).chainage) / line.section_length(index);
        self.head_in + (self.head_out - self.head_in) * share
    }
}

impl Evaluation {
    /// The head at one of a section's points.
    pub fn head_at(&self, line: &Line, section: usize, point: usize) -> f64 {
        self.sections[section].head_at(line, section, point)
    }

    /// Each point of a section, with its pressure.
    pub fn pressures(&self, line: &Line, section: usize) -> impl Iterator<Item = (usize, f64)> {
        line.span(section).map(move |point| {
            (point, self.head_at(line, section, point) - line.points[point].elevation)
        })
    }
}

pub fn evaluate(problem: &Problem, line: &Line, design: &Design) -> Evaluation {
    let economics = Economics::new(problem);
    let peak = walk::walk(problem, line, design, None);
    let lesser =
        economics.lesser_share().map(|share| walk::walk(problem, line, design, Some(share)));
    let stations: Vec<Station> = (peak.duties.iter().enumerate())
        .map(|(index, &(node, duty))| {
            price::station(
                problem,
                &economics,
                node,
                duty,
                lesser.as_ref().map(|lesser| lesser.duties[index].1),
            )
        })
        .collect();
    let costs = price::totals(problem, line, &economics, design, &peak.sections, &stations);
    let (lesser, more) = lesser.map(|lesser| (lesser.sections, lesser.breaches)).unzip();
    let breaches = [peak.breaches, more.unwrap_or_default()].concat();
    Evaluation { sections: peak.sections, lesser, stations, costs, breaches }
}
