//! The library gives what the program gives.

use crate::book::Book;
use crate::run::{Folder, Written, design};
use aducta::{Draft, Problem, Status};

fn draft() -> Draft {
    let mut draft = Draft::new();
    draft
        .set("Flow", 1.125)
        .set("Flow", "50 L/s")
        .set("Max pump head", 0)
        .set("Interest rate", 0)
        .set("Project life", 1);
    draft.point(0.0, 130.0);
    draft.point(2000.0, 100.0).with("Min pressure (m)", 5);
    draft.pipe("DN200", 200.0, 60.5).with("Hazen-Williams C", 130);
    draft.pipe("DN250", 250.0, 85.0).with("Hazen-Williams C", 130);
    draft
}

#[test]
fn a_draft_is_solved_and_written() {
    let solution = draft().build().unwrap().solve().unwrap();
    assert_eq!(
        (solution.status(), solution.annual_cost(), solution.lower_bound()),
        (Status::Optimal, Some(170_000.0), Some(170_000.0))
    );
    assert!(
        solution.stations().is_empty()
            && solution.tanks().is_empty()
            && solution.valves().is_empty()
    );
    let folder = Folder::new();
    solution.write_workbook(folder.path("out.xlsx")).unwrap();
    assert!(Written(folder.read("out.xlsx")).text("Design").contains("DN250"));
}

#[test]
fn a_wrong_draft_is_an_error_and_an_impossible_one_a_status() {
    assert!(
        draft()
            .set("Colour", "blue")
            .build()
            .unwrap_err()
            .to_string()
            .contains("\"Colour\" is not an input")
    );
    assert!(
        draft().set("Flow", f64::NAN).build().unwrap_err().to_string().contains("not a number")
    );
    let solution = draft().set("Delivery head", 129).build().unwrap().solve().unwrap();
    assert_eq!((solution.status(), solution.annual_cost()), (Status::Infeasible, None));
    assert!(solution.warnings()[0].contains("Delivery head"));
}

#[test]
fn a_draft_reads_the_newest_names_whatever_version_it_is_given() {
    let mut draft = draft();
    draft.set("Format version", 1).set("Max stations", 1.5);
    assert!(draft.build().unwrap_err().to_string().contains("Max stations must be a whole number"));
}

#[test]
fn a_workbook_is_read() {
    let folder = Folder::holding("a.xlsx", Book::clean().xlsx());
    let cost =
        Problem::read(folder.path("a.xlsx")).unwrap().solve().unwrap().annual_cost().unwrap();
    assert!((cost - design(&Book::clean()).cost()).abs() < 1e-9);
}
