//! The search against brute force, and against itself under a tighter limit.
//!
//! `ADUCTA_SEEDS` sets how many seeded lines each test takes.

use super::rules::Rules;
use crate::budget::Budget;
use crate::economics::Economics;
use crate::hydraulics::velocity;
use crate::model::{
    Component, Design, DeviceKind, Line, NodeId, Pipe, PipeId, Problem, Protection, SectionId,
    Stage, SurgeAnalysis, Vessel, VesselPrice,
};
use crate::protect::extremes::Envelope;
use crate::protect::simulator::{Resolution, Simulator};
use crate::protect::study::Surge;
use crate::protect::vessel::{MARGIN, narrowest_orifice, orifice_loss, standard_volume};
use crate::solution::Solution;
use crate::solve::table::Choices;
use crate::solve::{self, Found, Request};
use crate::testing::plain;
use crate::testing::problems::{Dice, in_two_stages, seeds};
use rayon::prelude::*;

fn seeded(series: u8, usual: usize) -> Vec<(String, Dice)> {
    let count = std::env::var("ADUCTA_SEEDS").map_or(usual, |count| count.parse().unwrap());
    seeds(series..series + 1).take(count).collect()
}

/// A rising line over hills, with boosters where its lift is past one station.
fn rising_line(dice: &mut Dice, sections: usize) -> Problem {
    let rise = dice.between(20.0, 130.0);
    let hills = dice.between(0.0, 12.0);
    let level =
        |at: usize| 100.0 + rise * at as f64 / sections as f64 + hills * dice.between(-1.0, 1.0);
    let mut problem = plain::problem(&(0..=sections).map(level).collect::<Vec<_>>());
    problem.flow = dice.between(0.05, 0.12);
    problem.source_head += 3.0;
    problem.limits.min_pressure = 2.0;
    problem.limits.max_pump_head = dice.one_of(&[80.0, 120.0, 200.0]);
    problem.works.wet_wells = dice.chance(0.3);
    problem.works.tank_depth = 3.0;
    problem.surge.analysis = SurgeAnalysis::Protect;
    problem.surge.has_margin = dice.chance(0.3);
    problem.surge.interlock_delay = 3.0;
    let pipe = |bore: f64, price: f64, rating: f64, wave_speed: f64| Pipe {
        name: format!("{bore} {rating}"),
        size: bore,
        surge_rating: rating,
        ..Pipe { bore, price, rating, wave_speed, ..problem.pipes[PipeId::FIRST].clone() }
    };
    let pipes =
        [(0.3, 75.0, 100.0, 300.0), (0.3, 125.0, 250.0, 1100.0), (0.38, 115.0, 100.0, 300.0)];
    problem.pipes =
        pipes.map(|(bore, price, rating, speed)| pipe(bore, price, rating, speed)).to_vec().into();
    assert!(velocity(problem.flow, 0.3) < 2.0);
    let costs = &mut problem.costs;
    (costs.interest_rate, costs.pumping_hours) = (0.08, 5000.0);
    costs.components = vec![Component { fixed: 60_000.0, life: 20.0, ..Component::default() }];
    costs.vessel = Some(VesselPrice { fixed: 8000.0, coefficient: 6000.0, exponent: 0.7 });
    costs.air_valve = dice.chance(0.8).then_some(3000.0);
    costs.break_tank = dice.chance(0.5).then_some(30_000.0);
    problem
}

/// None if no design is found that passes.
fn searched(problem: &Problem) -> Option<Found> {
    let solution = Solution::new(problem, &Budget::new(600.0)).unwrap();
    solution.answer.ok().filter(|found| found.evaluation.breaches.is_empty())
}

#[test]
fn a_looser_limit_is_never_without_a_design_nor_over_a_per_cent_dearer() {
    let tighten: [fn(&mut Problem); 4] = [
        |problem| problem.limits.rating_share = 0.8,
        |problem| problem.limits.max_pump_head *= 0.7,
        |problem| problem.limits.min_pressure += 5.0,
        |problem| problem.surge.min_pressure = -1.0,
    ];
    let pair = |(index, (name, mut dice)): (usize, (String, Dice))| {
        let looser = rising_line(&mut dice, 8);
        let mut tighter = looser.clone();
        tighten[index % tighten.len()](&mut tighter);
        let tight = searched(&tighter)?;
        let loose = searched(&looser).map_or(f64::INFINITY, |found| found.cost());
        Some((name, loose / tight.cost()))
    };
    let ratios: Vec<(String, f64)> =
        seeded(60, 8).into_par_iter().enumerate().filter_map(pair).collect();
    let dearer: Vec<_> = ratios.iter().filter(|(_, ratio)| *ratio > 1.01).collect();
    println!("{} pairs, of which these are dearer: {dearer:?}", ratios.len());
    assert!(ratios.len() >= 5 && dearer.is_empty());
}

#[test]
fn a_floor_at_low_flow_raises_the_head_of_that_stage() {
    let (_, mut dice) = seeded(62, 1).remove(0);
    let mut problem = plain::problem(&[100.0, 110.0, 130.0]);
    in_two_stages(&mut dice, &mut problem);
    let line = Line::new(&problem).unwrap();
    let budget = Budget::new(600.0);
    let request = Request::new(&problem, &budget);
    let head_at_low_flow = |found: &Found| {
        found.evaluation.stages().last().unwrap().sections[SectionId::FIRST].head_in
    };
    let plain = solve::optimise(&problem, &line, &request).unwrap();

    let mut rules = Rules::none(&line);
    rules.raise(&plain.evaluation, SectionId::FIRST, Stage::LowFlow, 0.5);
    let at_low_flow = |section: SectionId, choices: &mut Choices| {
        rules.narrow_heads(&problem, &line, section, Stage::LowFlow, choices);
    };
    let raised =
        solve::optimise(&problem, &line, &Request { at_low_flow: &at_low_flow, ..request })
            .unwrap();
    assert!(problem.has_two_stages());
    assert!((head_at_low_flow(&raised) - head_at_low_flow(&plain) - 0.5).abs() < 1e-3);
}

/// Every way to choose one of each list.
fn product<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |heads, list| {
        let longer = |head: &Vec<T>| {
            list.iter()
                .map(|last| [&head[..], std::slice::from_ref(last)].concat())
                .collect::<Vec<_>>()
        };
        heads.iter().flat_map(longer).collect()
    })
}

/// Every choice of pipes and sites, each with its cheapest heads.
fn steady_designs(problem: &Problem, line: &Line) -> Vec<Found> {
    let kinds = [None, Some(DeviceKind::Pump), Some(DeviceKind::Tank)];
    let at_a_node: Vec<_> =
        problem.pipes.ids().flat_map(|pipe| kinds.map(|kind| (pipe, kind))).collect();
    let budget = Budget::new(600.0);
    let solved = |choice: Vec<(PipeId, Option<DeviceKind>)>| {
        let fix = |section: SectionId, choices: &mut Choices| {
            choices.fix(choice[section.index()].0, choice[section.index()].1);
        };
        solve::optimise_within(problem, line, &fix, &Request::new(problem, &budget)).ok()
    };
    product(&vec![at_a_node; line.section_count()]).into_iter().filter_map(solved).collect()
}

/// Every set of air valves, with a ladder of vessels at each station.
fn protections(problem: &Problem, line: &Line, design: &Design) -> Vec<Protection> {
    let ladder = |node: NodeId| {
        let loss = orifice_loss(narrowest_orifice(problem.flow), problem.flow);
        let airs = (0..12).map(|rung| 0.04 * 1.7f64.powi(rung));
        let vessel = |air: f64| {
            Some(Vessel { node, air, inflow_loss: loss, volume: standard_volume(MARGIN * air) })
        };
        airs.map(vessel).chain([None]).collect()
    };
    let vessels: Vec<Vec<_>> =
        line.sections().filter(|&node| design.has_pump_at(node)).map(ladder).collect();
    let may_have_valve =
        |&node: &NodeId| design.devices[node].is_none() && problem.costs.air_valve.is_some();
    let valves: Vec<Vec<_>> = line
        .sections()
        .skip(1)
        .filter(may_have_valve)
        .map(|node| vec![None, Some(line.nodes[node])])
        .collect();
    let mut all = Vec::new();
    for vessels in product(&vessels) {
        for valves in product(&valves) {
            let vessels = vessels.iter().flatten().copied().collect();
            all.push(Protection { vessels, air_valves: valves.into_iter().flatten().collect() });
        }
    }
    all
}

/// Its cost if it passes, unless that is sure to be `to_beat` or more.
fn cost_if_it_passes(problem: &Problem, line: &Line, design: Design, to_beat: f64) -> Option<f64> {
    let found = Found::new(problem, line, design, None);
    if found.cost() >= to_beat {
        return None;
    }
    let (scheme, budget) = (found.scheme(problem, line), Budget::new(600.0));
    let economics = Economics::new(problem);
    // To save time, a first look throws out what fails by far or needs far too large a vessel.
    let mut least_cost = found.cost();
    for stretch in scheme.stretches_to_trip() {
        let simulator =
            Simulator::new(scheme, &stretch, Resolution { cells: 40, ..Resolution::GIVEN });
        let events = stretch.given_events(scheme);
        let envelope = Envelope::over(
            &simulator.each_event(&events, &found.design.protection, &budget).unwrap(),
        );
        if envelope.breaches(scheme, &stretch).iter().any(|breach| breach.miss() > 2.0) {
            return None;
        }
        for (vessel, duty) in found.design.protection.vessels.iter().zip(&envelope.vessels) {
            let more = economics.vessel_price(duty.air) - economics.vessel_price(vessel.volume);
            least_cost += more.max(0.0) * economics.recovery;
        }
    }
    if least_cost >= to_beat {
        return None;
    }
    let surge = Surge::new(scheme, None, &budget).unwrap();
    let mut design = found.design.clone();
    for (vessel, duty) in design.protection.vessels.iter_mut().zip(&surge.duties) {
        vessel.volume = duty.volume();
    }
    surge.breaches.is_empty().then(|| Found::new(problem, line, design, None).cost())
}

#[test]
fn on_small_lines_brute_force_saves_under_a_per_cent() {
    let compare = |(name, mut dice): (String, Dice)| {
        let problem = rising_line(&mut dice, 3);
        let line = Line::new(&problem).unwrap();
        let ours = searched(&problem).map_or(f64::INFINITY, |found| found.cost());
        let mut steady = steady_designs(&problem, &line);
        steady.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
        let mut best = ours / 1.01;
        for found in steady {
            for protection in protections(&problem, &line, &found.design) {
                let design = Design { protection, ..found.design.clone() };
                best = cost_if_it_passes(&problem, &line, design, best)
                    .map_or(best, |cost| cost.min(best));
            }
        }
        (name, ours, best)
    };
    let costs: Vec<_> = seeded(61, 4).into_par_iter().map(compare).collect();
    let beaten: Vec<_> = costs.iter().filter(|(_, ours, best)| *best < ours / 1.01).collect();
    let designed = costs.iter().filter(|(_, ours, _)| ours.is_finite()).count();
    println!("{designed} of {} lines have a design, and these are beaten: {beaten:?}", costs.len());
    assert!(designed >= 2 && beaten.is_empty());
}
