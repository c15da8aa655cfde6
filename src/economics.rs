//! Turning prices into annual costs (the paper's equations 3 to 6).

use crate::hydraulics::pump_power;
use crate::model::{Component, Costs};

/// The share of a capital sum to pay each year to repay it in `years` at `rate`.
///
/// CRF = i / (1 − (1 + i)^−N), which tends to 1/N as the rate tends to zero.
fn capital_recovery_factor(rate: f64, years: f64) -> f64 {
    if rate == 0.0 { 1.0 / years } else { rate / -(-years * rate.ln_1p()).exp_m1() }
}

/// The factors that a set of costs implies.
#[derive(Clone, Copy, Debug)]
pub struct Economics<'a> {
    costs: &'a Costs,
    /// The capital recovery factor.
    pub recovery: f64,
    /// The level annual payment that equals a growing one which starts at 1.
    pub growth: f64,
}

impl<'a> Economics<'a> {
    pub fn new(costs: &'a Costs) -> Self {
        let (rate, years) = (costs.interest_rate, costs.project_life);
        let recovery = capital_recovery_factor(rate, years);
        // Σ (1+g)^(t−1) / (1+i)^t is an annuity at the net rate (1+i)/(1+g) − 1, divided by 1+g.
        let rise = 1.0 + costs.energy_growth;
        let growth = recovery / (rise * capital_recovery_factor((rate - costs.energy_growth) / rise, years));
        Self { costs, recovery, growth }
    }

    /// What a unit of pipe price costs each year.
    pub fn pipe_factor(&self) -> f64 {
        self.recovery + self.costs.pipe_upkeep
    }

    /// The present worth of buying a component now and again at the end of each life, for a price of 1.
    pub fn purchases(&self, component: &Component) -> f64 {
        let count = (self.costs.project_life / component.life - 1e-9).ceil() as u32;
        (0..count).map(|bought| (1.0 + self.costs.interest_rate).powf(-f64::from(bought) * component.life)).sum()
    }

    /// What a unit of a component's price costs each year.
    pub fn component_factor(&self, component: &Component) -> f64 {
        self.recovery * self.purchases(component) + component.upkeep
    }

    pub fn component_price(&self, component: &Component, flow: f64, head: f64) -> f64 {
        let size = self.power(flow, head).powf(component.power_exponent)
            * flow.powf(component.flow_exponent)
            * head.powf(component.head_exponent);
        (component.fixed + component.coefficient * size) * (1.0 + component.standby)
    }

    /// kW.
    pub fn power(&self, flow: f64, head: f64) -> f64 {
        pump_power(flow, head, self.costs.pump_efficiency)
    }

    pub fn energy_cost(&self, power: f64) -> f64 {
        power * self.costs.pumping_hours * self.costs.energy_price * self.growth
    }

    pub fn demand_cost(&self, power: f64) -> f64 {
        power * self.costs.demand_charge * self.growth
    }

    /// The annual cost of a station that carries `flow`, as a function of its head.
    pub fn station(&self, flow: f64) -> StationCost {
        let power_per_metre = self.power(flow, 1.0);
        let mut cost = StationCost {
            fixed: 0.0,
            per_metre: self.energy_cost(power_per_metre) + self.demand_cost(power_per_metre),
            curved: Vec::new(),
        };
        for component in &self.costs.components {
            let factor = self.component_factor(component) * (1.0 + component.standby);
            let size = power_per_metre.powf(component.power_exponent) * flow.powf(component.flow_exponent);
            cost.fixed += factor * component.fixed;
            cost.add(factor * component.coefficient * size, component.power_exponent + component.head_exponent);
        }
        cost
    }
}

/// fixed + per_metre · H + Σ coefficient · H^exponent, with no negative term.
#[derive(Clone, Debug)]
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
        self.fixed + self.per_metre * head + self.curved.iter().map(|term| term.at(head)).sum::<f64>()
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
            energy_growth: 0.0,
            demand_charge: 20.0,
            pipe_upkeep: 0.0,
            pipe_change: 0.0,
            break_tank: None,
            valve: None,
            components: vec![pumps],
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
            let sum: f64 = (1..=20).map(|year| (1.0 + growth).powi(year - 1) / 1.1f64.powi(year)).sum();
            assert!((Economics::new(&costs).growth - 0.117_459_624_772_5 * sum).abs() < 1e-10);
        }
    }

    #[test]
    fn station_cost_matches_hand_arithmetic() {
        // 0.2 m³/s by 50 m takes 100 kW: energy 10,000 and demand 2,000. The pumps cost (1000 + 50 × 10) × 1.5,
        // bought in years 0, 8 and 16: 1 + 0.466507 + 0.217629 = 1.684136.
        let by_hand = 12_000.0 + 2250.0 * (0.117460 * 1.684136 + 0.03);
        assert!((Economics::new(&costs()).station(0.2).at(50.0) - by_hand).abs() < 0.01);
    }
}
