//! Runs whose budget is already spent.

use super::*;
use crate::solve::table::Table;
use crate::testing::plain;

fn without_surge(elevations: &[f64]) -> (Problem, Solution) {
    let problem = plain::problem(elevations);
    let solution = Solution::new(&problem, &Budget::new(600.0)).unwrap();
    assert_eq!(solution.cut_short, None);
    (problem, solution)
}

#[test]
fn a_design_whose_trip_is_cut_short_is_kept_and_does_not_pass() {
    let (mut problem, mut solution) = without_surge(&[100.0, 130.0]);
    problem.surge.analysis = SurgeAnalysis::Check;
    solution.trip(&problem, None, &Budget::new(0.0));
    assert!(solution.answer.is_ok() && solution.surge.is_none());
    assert_eq!(solution.cut_short, Some(Job::PowerFailure));
    assert_eq!(solution.status(&problem), Status::Unknown);
}

#[test]
fn a_closure_that_is_cut_short_leaves_the_status_alone() {
    let (mut problem, mut solution) = without_surge(&[130.0, 100.0]);
    problem.surge.analysis = SurgeAnalysis::Check;
    solution.trip(&problem, None, &Budget::new(0.0));
    assert_eq!(solution.cut_short, Some(Job::Closures));
    assert_eq!(solution.status(&problem), Status::Optimal);
}

#[test]
fn a_diagnosis_that_is_cut_short_blames_no_place_and_gets_no_remedy() {
    // A lift of 500 m is past every pump.
    let (problem, mut solution) = without_surge(&[100.0, 600.0]);
    let table = Table::new(&problem, &solution.line);
    let diagnosis = impossible::diagnose(&problem, &solution.line, &table, &Budget::new(0.0));
    solution.answer = Err(Failure::Impossible(diagnosis));
    assert_eq!(left_open(&problem, &solution.answer), Some(Job::Diagnosis));
    solution.find_remedies(&problem, &Budget::new(600.0));
    assert!(matches!(solution.answer, Err(Failure::Impossible(why)) if why.remedies.is_empty()));
}

#[test]
fn a_gravity_line_with_no_wave_speeds_is_designed_and_not_simulated() {
    let mut problem = plain::problem(&[130.0, 100.0]);
    problem.surge.analysis = SurgeAnalysis::Protect;
    problem.pipes.iter_mut().for_each(|pipe| pipe.wave_speed = 0.0);
    let solution = Solution::new(&problem, &Budget::new(600.0)).unwrap();
    assert!(solution.surge.is_none() && solution.cut_short.is_none());
    assert_eq!(solution.status(&problem), Status::Optimal);
}
