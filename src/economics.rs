//! Turning prices into annual costs (the paper's equations 3 to 6).

use crate::hydraulics::pump_power;
use crate::model::{Component, Costs, Demand, HOURS_A_YEAR, Period, Problem, Stage};

const SECONDS_AN_HOUR: f64 = 3600.0;
/// Times that differ by less than this many years are the same but for rounding.
const SAME_YEAR: f64 = 1e-9;

/// The share of a capital sum to pay each year to repay it in `years` at `rate`.
///
/// CRF = i / (1 − (1 + i)^−N), which tends to 1/N as the rate tends to zero.
fn capital_recovery_factor(rate: f64, years: f64) -> f64 {
    if rate == 0.0 { 1.0 / years } else { rate / -(-years * rate.ln_1p()).exp_m1() }
}

/// The present worth of paying 1 at the end of each of `years`.
fn annuity(rate: f64, years: f64) -> f64 {
    if years > 0.0 { capital_recovery_factor(rate, years).recip() } else { 0.0 }
}

/// The present worth of an energy bill that starts at 1 and grows each year.
///
/// Σ (1+g)^(t−1) / (1+i)^t is an annuity at the net rate (1+i)/(1+g) − 1, divided by 1+g.
fn growing_annuity(costs: &Costs, years: f64) -> f64 {
    let rise = 1.0 + costs.energy_growth;
    annuity((costs.interest_rate - costs.energy_growth) / rise, years) / rise
}

/// The factors that a set of costs implies.
#[derive(Clone, Debug)]
pub struct Economics<'a> {
    costs: &'a Costs,
    /// The capital recovery factor.
    pub recovery: f64,
    /// The peak stage, then the other if there are two.
    pub stages: Vec<Running>,
}

/// How the pumps run in one stage.
#[derive(Clone, Copy, Debug)]
pub struct Running {
    pub stage: Stage,
    pub period: Period,
    /// The level annual payment that equals a growing one which starts at 1, and is paid in this
    /// stage only.
    pub growth: f64,
    /// The hours of a year, averaged by what each year's energy is worth today.
    pub hours: f64,
}

/// One purchase of a station's component.
#[derive(Clone, Debug)]
pub struct Purchase {
    pub year: f64,
    /// What a unit of its price costs each year of the project, with its upkeep.
    pub factor: f64,
    /// The stages in which it works, with the peak first. It is sized for the greater duty.
    pub serves: Vec<Stage>,
}

impl<'a> Economics<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let costs = &problem.costs;
        let mut economics = Self::for_level_demand(costs, problem.flow);
        if let Some(demand) = &problem.demand {
            let mut periods = demand.periods(costs.project_life, costs.pumping_hours);
            // Of two equal flows, the later is the peak.
            periods.sort_by(|a, b| a.flow.total_cmp(&b.flow));
            let stages = problem.stages().iter().zip(periods.into_iter().rev());
            economics.stages = stages
                .map(|(&stage, period)| economics.year_by_year(demand, stage, period))
                .collect();
        }
        economics
    }

    fn for_level_demand(costs: &'a Costs, flow: f64) -> Self {
        let recovery = capital_recovery_factor(costs.interest_rate, costs.project_life);
        let whole_life = Running {
            stage: Stage::Peak,
            period: Period { from: 0.0, to: costs.project_life, flow },
            growth: recovery * growing_annuity(costs, costs.project_life),
            hours: costs.pumping_hours,
        };
        Self { costs, recovery, stages: vec![whole_life] }
    }

    /// Each year pumps the demand of its middle, for as many hours as that takes.
    fn year_by_year(&self, demand: &Demand, stage: Stage, period: Period) -> Running {
        let mut worth = 0.0;
        let mut weighted_hours = 0.0;
        for year in (period.from as u32 + 1..=period.to.ceil() as u32).map(f64::from) {
            let weight = self.year_weight(year);
            worth += weight;
            weighted_hours += weight * HOURS_A_YEAR * demand.at(year - 0.5) / period.flow;
        }
        Running { stage, period, growth: self.recovery * worth, hours: weighted_hours / worth }
    }

    /// How the pumps run in one of the problem's stages.
    pub fn running(&self, stage: Stage) -> &Running {
        let found = self.stages.iter().find(|running| running.stage == stage);
        found.expect("only a problem's own stages are asked for")
    }

    /// A stage's flows as a share of the peak's.
    pub fn flow_share(&self, stage: Stage) -> f64 {
        self.running(stage).period.flow / self.running(Stage::Peak).period.flow
    }

    /// The present worth of a year's energy bill, for one of 1 at today's prices. The first year
    /// is 1.
    pub fn year_weight(&self, year: f64) -> f64 {
        growing_annuity(self.costs, year.min(self.costs.project_life))
            - growing_annuity(self.costs, year - 1.0)
    }

    /// The volume of a year that is worth as much today as those of the demand, in m³.
    pub fn level_volume(&self, demand: &Demand) -> f64 {
        let years = (1..=self.costs.project_life.ceil() as u32).map(f64::from);
        let worth: f64 = years.map(|year| self.year_worth(year) * demand.at(year - 0.5)).sum();
        self.recovery * worth * SECONDS_AN_HOUR * HOURS_A_YEAR
    }

    /// The present worth of 1 for a year, paid at its end. A last year that is cut short counts
    /// for less.
    pub fn year_worth(&self, year: f64) -> f64 {
        let rate = self.costs.interest_rate;
        annuity(rate, year.min(self.costs.project_life)) - annuity(rate, year - 1.0)
    }

    /// What a unit of pipe price costs each year.
    pub fn pipe_factor(&self) -> f64 {
        self.recovery + self.costs.pipe_upkeep
    }

    /// A component is bought at the start, and again at the end of each life.
    pub fn purchases(&self, component: &Component) -> Vec<Purchase> {
        let count = (self.costs.project_life / component.life - SAME_YEAR).ceil().max(1.0) as u32;
        let years = (0..count).map(|lives| f64::from(lives) * component.life);
        years.map(|year| self.purchase(component, year)).collect()
    }

    fn purchase(&self, component: &Component, year: f64) -> Purchase {
        let rate = self.costs.interest_rate;
        let until = (year + component.life).min(self.costs.project_life);
        let upkeep = component.upkeep * (annuity(rate, until) - annuity(rate, year));
        let overlaps =
            |period: Period| year < period.to - SAME_YEAR && until > period.from + SAME_YEAR;
        let served = self.stages.iter().filter(|running| overlaps(running.period));
        Purchase {
            year,
            factor: self.recovery * ((1.0 + rate).powf(-year) + upkeep),
            serves: served.map(|running| running.stage).collect(),
        }
    }

    pub fn vessel_price(&self, volume: f64) -> f64 {
        let Some(price) = self.costs.vessel else { return 0.0 };
        price.fixed + price.coefficient * volume.powf(price.exponent)
    }

    pub fn component_price(&self, component: &Component, flow: f64, head: f64) -> f64 {
        let size = self.power(flow, head).powf(component.power_exponent)
            * flow.powf(component.flow_exponent)
            * head.powf(component.head_exponent);
        (component.fixed + component.coefficient * size) * (1.0 + component.standby)
    }

    /// In kW.
    pub fn power(&self, flow: f64, head: f64) -> f64 {
        pump_power(flow, head, self.costs.pump_efficiency)
    }

    pub fn energy_cost(&self, running: &Running, power: f64) -> f64 {
        power * running.hours * self.costs.energy_price * running.growth
    }

    pub fn demand_cost(&self, running: &Running, power: f64) -> f64 {
        power * self.costs.demand_charge * running.growth
    }

    /// The annual cost that one stage puts on a station which then carries `flow`, as a function
    /// of its head. Plant that serves both stages is put on the peak.
    pub fn station(&self, stage: Stage, flow: f64) -> StationCost {
        let running = self.running(stage);
        let power_per_metre = self.power(flow, 1.0);
        let per_metre =
            self.energy_cost(running, power_per_metre) + self.demand_cost(running, power_per_metre);
        let mut cost = StationCost { per_metre, ..StationCost::default() };
        for component in &self.costs.components {
            let purchases = self.purchases(component);
            let own = purchases.iter().filter(|purchase| purchase.serves.first() == Some(&stage));
            let factor =
                own.map(|purchase| purchase.factor).sum::<f64>() * (1.0 + component.standby);
            // Power is proportional to head, so the two exponents add.
            let size =
                power_per_metre.powf(component.power_exponent) * flow.powf(component.flow_exponent);
            cost.fixed += factor * component.fixed;
            cost.add(
                factor * component.coefficient * size,
                component.power_exponent + component.head_exponent,
            );
        }
        cost
    }
}

/// fixed + per_metre · H + Σ coefficient · H^exponent, with no negative term.
#[derive(Clone, Debug, Default)]
pub struct StationCost {
    pub fixed: f64,
    pub per_metre: f64,
    pub curved: Vec<PowerTerm>,
}

/// Concave in head when its exponent is under 1, convex when over.
#[derive(Clone, Copy, Debug)]
pub struct PowerTerm {
    pub coefficient: f64,
    pub exponent: f64,
}

impl PowerTerm {
    pub fn at(&self, head: f64) -> f64 {
        self.coefficient * head.powf(self.exponent)
    }
}

impl StationCost {
    fn add(&mut self, coefficient: f64, exponent: f64) {
        if exponent == 0.0 {
            self.fixed += coefficient;
        } else if exponent == 1.0 {
            self.per_metre += coefficient;
        } else if let Some(term) = self.curved.iter_mut().find(|term| term.exponent == exponent) {
            term.coefficient += coefficient;
        } else if coefficient > 0.0 {
            self.curved.push(PowerTerm { coefficient, exponent });
        }
    }

    pub fn at(&self, head: f64) -> f64 {
        self.fixed
            + self.per_metre * head
            + self.curved.iter().map(|term| term.at(head)).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn costs() -> Costs {
        let pumps = Component {
            name: String::new(),
            fixed: 1000.0,
            coefficient: 50.0,
            power_exponent: 0.5,
            flow_exponent: 0.0,
            head_exponent: 0.0,
            standby: 0.5,
            life: 8.0,
            upkeep: 0.03,
        };
        Costs {
            interest_rate: 0.1,
            project_life: 20.0,
            energy_price: 0.1,
            pumping_hours: 1000.0,
            pump_efficiency: 0.981,
            demand_charge: 20.0,
            components: vec![pumps],
            ..Costs::default()
        }
    }

    #[test]
    fn recovery_factor_matches_interest_tables() {
        assert!((capital_recovery_factor(0.1, 20.0) - 0.117460).abs() < 1e-6);
        assert_eq!(capital_recovery_factor(0.0, 20.0), 0.05);
    }

    #[test]
    fn growth_factor_equals_the_sum_year_by_year() {
        for growth in [-0.02, 0.0, 0.03, 0.1, 0.15] {
            let costs = Costs { energy_growth: growth, ..costs() };
            let sum: f64 =
                (1..=20).map(|year| (1.0 + growth).powi(year - 1) / 1.1f64.powi(year)).sum();
            assert!(
                (Economics::for_level_demand(&costs, 1.0).stages[0].growth
                    - 0.117_459_624_772_5 * sum)
                    .abs()
                    < 1e-10
            );
        }
    }

    #[test]
    fn station_cost_matches_hand_arithmetic() {
        // 0.2 m³/s by 50 m takes 100 kW: energy 10,000 and demand 2,000. The pumps cost (1000 + 50
        // × 10) × 1.5, bought in years 0, 8 and 16: 1 + 0.466507 + 0.217629 = 1.684136.
        let by_hand = 12_000.0 + 2250.0 * (0.117460 * 1.684136 + 0.03);
        assert!(
            (Economics::for_level_demand(&costs(), 0.2).station(Stage::Peak, 0.2).at(50.0)
                - by_hand)
                .abs()
                < 0.01
        );
    }
}
