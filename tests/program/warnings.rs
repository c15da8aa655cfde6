//! What an experienced designer would point out.

use crate::book::Book;
use crate::run::design;

#[test]
fn surplus_head_past_a_summit_needs_a_valve_at_the_outlet() {
    // The summit forces DN250; DN150 then leaves 150 − 4.3 − 26.0 − 60 − 5 m.
    let run = design(&Book::gravity(&[(0, 150), (1000, 140), (1500, 60)]));
    run.exits(0).says(&["54.7 m of surplus head"]).says(&["part-full", "1+000"]);
    assert_eq!(run.json()["warnings"].as_array().unwrap().len(), 2);
}

#[test]
fn the_far_side_of_a_summit_drains() {
    design(&Book::clean()).says(&["drains along 2+500 – 4+000"]);
    assert!(!design(&Book::clean().on(&[(0, 100), (1000, 120)])).stderr.contains("Warning"));
}

#[test]
fn a_pump_forced_by_the_minimum_pressure_near_the_source_is_pointed_out() {
    let book = Book::clean().on(&[(0, 150), (50, 149), (100, 147), (1000, 120), (2000, 100)]);
    assert_eq!(design(&book).says(&["first station exists only", "Outlet zone of 100 m"]).places("stations"), [0.0]);
    assert!(design(&book.set("Outlet zone", 100)).places("stations").is_empty());
}
