//! The first design that a template gives.

use crate::run::{Folder, Run, Written, assert_near, design_bytes, in_repository};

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

#[test]
fn the_papers_template_has_only_its_inputs_and_runs_its_method() {
    let look_alike = in_repository("examples/paper-look-alike.xlsx");
    let expected = design_bytes(&look_alike, &["--method", "paper"]).cost();
    for language in ["en", "es"] {
        let folder = Folder::new();
        folder.run(&["template", "t.xlsx", "--kind", "paper", "--lang", language]).exits(0);
        let template = Written(folder.read("t.xlsx"));
        assert_eq!(template.sheet_names().len(), 5);
        for sheet in template.sheet_names() {
            let text = template.text(&sheet);
            for other in ["Rating", "Presión nominal", "Static check", "Comprobación estática"] {
                assert!(!text.contains(other), "{other} is on {sheet}");
            }
        }
        assert_near(design_bytes(&template.0, &[]).exits(0).cost(), expected, 0.01);
    }
    Folder::new().run(&["template", "--kind", "paper", "--catalogue", "pvc"]).exits(2);
}

#[test]
fn the_papers_template_takes_a_survey() {
    let (_, run) = from_survey("0,500\n1000,520\n2000,530", &["--kind", "paper"]);
    assert_eq!(run.exits(0).places("stations"), [0.0]);
    assert!(run.json()["difference"].is_number());
    run.says(&["Flow is still the template's example"]);
}

#[test]
fn a_long_rising_survey_gets_few_stations_and_no_light_pipe() {
    // Two stations of the template's 200 m are the fewest that can lift 240 m.
    let rows: Vec<String> = (0..=8).map(|i| format!("{},{}", 1500 * i, 200 + 30 * i)).collect();
    let (_, run) = from_survey(&rows.join("\n"), &[]);
    assert_eq!(run.exits(0).places("stations").len(), 2);
    assert!(run.pipes().iter().all(|pipe| !pipe.contains("SDR26")), "{:?}", run.pipes());
    for check in run.json()["checks"].as_array().unwrap() {
        assert_ne!(check["holds"], false, "{check}");
    }
}
