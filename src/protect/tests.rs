//! The steady flow in smooth pipe against arithmetic by hand, and the bound against its own proof.

use super::steady::SteadyFlow;
use crate::budget::Budget;
use crate::model::{Device, Line, LoadCase, Problem, RowId, SurgeAnalysis, VesselPrice};
use crate::solution::Solution;
use crate::solve::Found;
use crate::testing::plain::{self, FLOW};

fn smoothed(problem: &Problem, head: f64) -> SteadyFlow {
    let line = Line::new(problem).unwrap();
    let design = plain::design(&line, &[(0, Device::Pump { head })]);
    let found = Found::new(problem, &line, design, None);
    let scheme = found.scheme(problem, &line);
    let stretch = &scheme.stretches()[0];
    SteadyFlow::as_designed(scheme, stretch, LoadCase::DESIGN).smoothed(scheme, stretch)
}

#[test]
fn in_smooth_pipe_a_pump_runs_out_along_its_curve() {
    // 20 m of lift and 4 of friction: 24·(1.29 − 0.29·v²) = 20 + 3·v², so v² = 10.96 / 9.96.
    let smooth = smoothed(&plain::problem(&[100.0, 110.0, 120.0]), 24.0);
    let squared: f64 = 10.96 / 9.96;
    assert!((smooth.sections[1].flow / FLOW - squared.sqrt()).abs() < 1e-4);
    assert!((smooth.sections[0].head_in - (120.0 + 3.0 * squared)).abs() < 1e-3);
}

#[test]
fn in_smooth_pipe_every_opening_keeps_its_law_and_no_water_is_lost() {
    // Half of the flow leaves at 1 km, under 28 m. The rest loses 0.5 m, and arrives with 7.5 to spare.
    let mut problem = plain::problem(&[100.0, 100.0, 120.0]);
    problem.rows[RowId::new(1)].offtake = FLOW / 2.0;
    let smooth = smoothed(&problem, 30.0);
    let [first, second] = &smooth.sections[..] else { panic!("there are two sections") };
    let (whole, rest) = (first.flow / FLOW, second.flow / (FLOW / 2.0));
    let drawn = (first.flow - second.flow) / (FLOW / 2.0);
    let misfits = [
        first.head_in - (100.0 + 30.0 * (1.29 - 0.29 * whole * whole)),
        first.head_in - first.head_out - 0.75 * 2.0 * whole * whole,
        first.head_out - 100.0 - 28.0 * drawn * drawn,
        second.head_in - second.head_out - 0.75 * 0.5 * rest * rest,
        second.head_out - 120.0 - 7.5 * rest * rest,
    ];
    assert!(whole > 1.005 && misfits.iter().all(|misfit| misfit.abs() < 1e-6), "{misfits:?}");
}

/// A summit 10 m over the delivery. With no interest, each price is spread over 20 years.
fn over_a_summit() -> Problem {
    let mut problem = plain::problem(&[100.0, 130.0, 120.0]);
    problem.limits.min_pressure = 1.0;
    problem.surge.analysis = SurgeAnalysis::Protect;
    problem.costs.vessel = Some(VesselPrice { fixed: 8000.0, coefficient: 0.0, exponent: 1.0 });
    problem.costs.air_valve = Some(2000.0);
    problem.pipes.iter_mut().for_each(|pipe| pipe.surge_rating = 400.0);
    problem
}

fn rise_of_the_bound(problem: &Problem) -> f64 {
    let solution = Solution::new(problem, &Budget::new(600.0)).unwrap();
    let found = solution.answer.unwrap();
    assert!(found.evaluation.breaches.is_empty() && found.bound.unwrap() <= found.cost());
    found.bound.unwrap() - solution.unprotected.unwrap().cost()
}

#[test]
fn a_summit_that_drains_adds_a_valve_to_the_bound_unless_a_tank_is_cheaper() {
    let mut problem = over_a_summit();
    assert!((rise_of_the_bound(&problem) - 100.0).abs() < 1.0);
    problem.costs.break_tank = Some(600.0);
    problem.works.tank_depth = 1.0;
    assert!((rise_of_the_bound(&problem) - 30.0).abs() < 1.0);
}

#[test]
fn no_vessel_however_large_keeps_a_summit_from_draining() {
    let mut problem = over_a_summit();
    problem.costs.air_valve = None;
    let solution = Solution::new(&problem, &Budget::new(600.0)).unwrap();
    // The delivery holds 121 m, which is 9 m under the summit.
    assert!(solution.surge.unwrap().lowest().unwrap().guarded.least.pressure <= -9.0);
}
