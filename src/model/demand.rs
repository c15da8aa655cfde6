//! A demand that changes over the years, and the stages in which it is met.

pub const HOURS_A_YEAR: f64 = 8760.0;

#[derive(Clone, Debug)]
pub struct Demand {
    /// Years from the start, rising from 0, each with the mean demand then. Straight between, level after the last.
    pub rows: Vec<(f64, f64)>,
    pub peak_factor: f64,
    /// A whole number of years within the project's life.
    pub second_stage: Option<f64>,
}

/// A stage of the project, which is called a phase here since the search has stages of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Phase {
    /// Years from the start.
    pub from: f64,
    pub to: f64,
    /// At the source.
    pub flow: f64,
}

impl Demand {
    pub fn at(&self, year: f64) -> f64 {
        let after = self.rows.partition_point(|row| row.0 <= year).max(1);
        let (from, first) = self.rows[after - 1];
        self.rows
            .get(after)
            .map_or(first, |&(to, last)| first + (last - first) * (year - from) / (to - from))
    }

    pub fn greatest(&self, from: f64, to: f64) -> f64 {
        let within = self.rows.iter().filter(|row| (from..=to).contains(&row.0));
        within.fold(self.at(from).max(self.at(to)), |most, row| most.max(row.1))
    }

    /// In order of time, for a line that runs `hours` a year.
    pub fn phases(&self, life: f64, hours: f64) -> Vec<Phase> {
        let edges: Vec<f64> = [0.0].into_iter().chain(self.second_stage).chain([life]).collect();
        let flow = |from, to| self.peak_factor * self.greatest(from, to) * HOURS_A_YEAR / hours;
        edges
            .windows(2)
            .map(|pair| Phase { from: pair[0], to: pair[1], flow: flow(pair[0], pair[1]) })
            .collect()
    }
}
