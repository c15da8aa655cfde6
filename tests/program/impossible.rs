//! When no design exists: where, why, by how much, and what to change.

use crate::book::{Book, cells};
use crate::run::{Written, design};

fn barred() -> Book {
    Book::clean().column("Profile", cells!["Station", "", "no", "no", "no"])
}

#[test]
fn too_little_head_names_the_point_the_shortfall_and_the_cells() {
    // 100 + 60 m, less 2.5 km of DN300 at 1.778 m/km.
    let run = design(&barred());
    assert_eq!(run.exits(3).json()["status"], "infeasible");
    run.says(&["2+500", "173.0 m", "at most 155.6 m", "17.4 m short"])
        .says(&["Allow stations", "Profile!C3:C4"])
        .says(&["Max pump head (Settings!B3) to 77.5 m"]);
    design(&barred().set("Max pump head", 77.5)).exits(0);
}

#[test]
fn too_much_head_suggests_a_tank_or_a_valve() {
    // The narrowest pipe leaves 400 − 2 × 52.0 m.
    let run = design(&Book::gravity(&[(0, 400), (1000, 300), (2000, 203)]).set("Max pressure", 80));
    run.exits(3)
        .says(&["2+000", "allows a head of 283.0 m (Max pressure)", "296.0 m"])
        .says(&["Break tank cost"])
        .says(&["Valve cost"]);
}

#[test]
fn no_pipe_within_the_velocity_limits() {
    design(&Book::clean().set("Max velocity", 0.5))
        .exits(3)
        .says(&["no pipe can carry", "DN300", "0.71 m/s against 0.50 m/s"])
        .says(&["Max velocity (Settings!B6) to 0.708"]);
}

#[test]
fn the_static_check_is_named_when_it_is_the_cause() {
    let book = Book::gravity(&[(0, 170), (1000, 100)])
        .column("Catalogue", cells!["Rating", 68, 68, 68, 68])
        .set("Static check", "yes");
    design(&book)
        .exits(3)
        .says(&["1+000", "168.0 m", "170.0 m", "Static check"])
        .says(&["higher rating"]);
}

#[test]
fn the_result_workbook_says_so_too_and_draws_the_profile() {
    let result = Written::result_of(&barred().xlsx(), &[]);
    assert!(
        result.text("Summary").contains("No design exists: the point at 2+500")
            && result.text("Summary").contains("Profile!C3:C4")
    );
    assert!(result.part("xl/charts/chart1.xml").contains("The line fails here"));
}

#[test]
fn a_grid_too_coarse_is_not_called_impossible() {
    design(
        &Book::gravity(&[(0, 150), (100, 144), (200, 143)])
            .set("Method", "paper")
            .set("Head step", 5),
    )
    .exits(3)
    .says(&["finds no design on a grid of 5 m, though one exists"]);
}

#[test]
fn a_stronger_pipe_is_not_offered_where_a_row_fixes_the_weak_one() {
    let book = Book::gravity(&[(0, 170), (1000, 100)])
        .column("Catalogue", cells!["Rating", 68, 68, 50, 68])
        .column("Profile", cells!["Pipe", "DN250"]);
    assert!(
        !design(&book)
            .exits(3)
            .says(&["Free the pipe fixed at 0+000 (Profile!C2)"])
            .stderr
            .contains("higher rating")
    );
}
