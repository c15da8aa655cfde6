//! A demand that changes over the years, and the stages in which it is met.

pub const HOURS_A_YEAR: f64 = 8760.0;

#[derive(Clone, Debug)]
pub struct Demand {
    /// By rising year, from year 0. Demand is straight between rows, and level after the last.
    pub rows: Vec<DemandRow>,
    pub peak_factor: f64,
    /// The year in which the second stage starts: a whole number within the project's life.
    pub second_stage: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DemandRow {
    /// Counted from the start of the project.
    pub year: f64,
    /// The mean over that year.
    pub demand: f64,
}

/// A part of the project's life, with a flow and pump heads of its own. Stages are told apart by
/// their flow and not by their order, since a demand may also fall.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The stage of the greatest flow. Most projects have no other.
    Peak,
    LowFlow,
}

/// The years of one stage, and its flow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Period {
    /// Years from the start.
    pub from: f64,
    pub to: f64,
    /// At the source.
    pub flow: f64,
}

impl Demand {
    pub fn at(&self, year: f64) -> f64 {
        let next = self.rows.partition_point(|row| row.year <= year).max(1);
        let before = self.rows[next - 1];
        let Some(after) = self.rows.get(next) else { return before.demand };
        let growth = after.demand - before.demand;
        before.demand + growth * (year - before.year) / (after.year - before.year)
    }

    /// The greatest demand between two years.
    pub fn greatest(&self, from: f64, to: f64) -> f64 {
        let at_the_ends = self.at(from).max(self.at(to));
        let between = self.rows.iter().filter(|row| (from..=to).contains(&row.year));
        between.map(|row| row.demand).fold(at_the_ends, f64::max)
    }

    /// The stages in order of time, for a line that runs `hours` a year.
    pub fn periods(&self, life: f64, hours: f64) -> Vec<Period> {
        let period = |from: f64, to: f64| {
            let flow = self.peak_factor * self.greatest(from, to) * HOURS_A_YEAR / hours;
            Period { from, to, flow }
        };
        match self.second_stage {
            Some(year) => vec![period(0.0, year), period(year, life)],
            None => vec![period(0.0, life)],
        }
    }
}
