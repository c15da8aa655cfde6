//! The first design that a template gives.

use crate::run::{Folder, Run, Written, assert_near};

/// The template that a survey gives, and its design.
fn from_survey(survey: &str, flags: &[&str]) -> (Written, Run) {
    let folder = Folder::holding("survey.csv", format!("Chainage (m),Elevation (m)\n{survey}"));
    folder.run(&[&["template", "t.xlsx", "--profile", "survey.csv"], flags].concat()).exits(0);
    (Written(folder.read("t.xlsx")), folder.run(&["design", "t.xlsx", "--json"]))
}

#[test]
fn a_falling_line_that_starts_level_gets_a_gravity_design() {
    let (template, run) = from_survey("0,412\n40,412\n300,396\n650,381\n900,366", &[]);
    assert!(template.text("Settings").contains("Source head is an example"));
    assert!(run.exits(0).places("stations").is_empty());
    assert_near(run.number("/sections/0/head_in"), 413.0, 1e-6);

    let (_, falling) = from_survey("0,412\n40,410\n300,396\n650,381\n900,366", &[]);
    assert_near(falling.exits(0).number("/sections/0/head_in"), 412.0, 1e-6);
}
