//! What a design costs.

use super::{Duty, Section, Station, Totals};
use crate::economics::{Economics, Purchase};
use crate::model::{Design, DeviceKind, Line, Problem};

pub fn station(
    problem: &Problem,
    economics: &Economics,
    node: usize,
    duty: Duty,
    lesser: Option<Duty>,
) -> Station {
    let stages = || [(economics.peak, duty)].into_iter().chain(economics.lesser.zip(lesser));
    let energy_cost: f64 =
        stages().map(|(stage, duty)| economics.energy_cost(&stage, duty.power)).sum();
    let demand_cost: f64 =
        stages().map(|(stage, duty)| economics.demand_cost(&stage, duty.power)).sum();
    let (mut prices, mut plant) = (Vec::new(), 0.0);
    for component in &problem.costs.components {
        // Each purchase is sized for the greatest duty of the years that it serves.
        let price = |purchase: &Purchase| {
            let served =
                [purchase.serves_peak.then_some(duty), lesser.filter(|_| purchase.serves_lesser)];
            let prices = served
                .into_iter()
                .flatten()
                .map(|duty| economics.component_price(component, duty.flow, duty.head));
            prices.fold(0.0, f64::max)
        };
        let purchases = economics.purchases(component);
        plant += purchases.iter().map(|purchase| price(purchase) * purchase.factor).sum::<f64>();
        prices.push(purchases.iter().map(price).collect());
    }
    Station {
        node,
        duty,
        lesser,
        energy_cost,
        demand_cost,
        prices,
        annual_cost: energy_cost + demand_cost + plant,
    }
}

pub fn totals(
    problem: &Problem,
    line: &Line,
    economics: &Economics,
    design: &Design,
    sections: &[Section],
    stations: &[Station],
) -> Totals {
    let (costs, guards) = (&problem.costs, &design.safeguards);
    let each = |count: usize, price: Option<f64>| count as f64 * price.unwrap_or(0.0);
    let pipes: f64 = sections.iter().map(|section| section.capital).sum();
    let items = each(design.count(DeviceKind::Tank), costs.break_tank)
        + each(design.count(DeviceKind::Valve), costs.valve)
        + each(design.pipe_changes(line), Some(costs.pipe_change));
    let vessels = guards.vessels.iter().map(|vessel| economics.vessel_price(vessel.volume));
    let safeguards =
        vessels.fold(each(guards.air_valves.len(), costs.air_valve), |sum, price| sum + price);
    let of_stations =
        |part: fn(&Station) -> f64| stations.iter().fold(0.0, |sum, station| sum + part(station));
    let pumping = of_stations(|station| station.annual_cost);
    Totals {
        capital: pipes
            + items
            + safeguards
            + of_stations(|station| station.prices.iter().map(|prices| prices[0]).sum()),
        annual: pipes * economics.pipe_factor()
            + (items + safeguards) * economics.recovery
            + pumping,
        energy: of_stations(|station| station.energy_cost + station.demand_cost),
        pumping,
        safeguards: safeguards * economics.recovery,
    }
}
