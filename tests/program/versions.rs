//! What a user made under an earlier release keeps working.

use crate::book::{Book, cells};
use crate::run::{assert_as_clean, assert_near, design, design_bytes, in_repository};

#[test]
fn a_users_own_sheet_column_or_row_with_a_newer_name_is_no_error() {
    let own = [
        Book::clean().sheet("Demand", "Village|Houses\nUpper|40"),
        Book::clean().sheet("Pumps", "Maker|Telephone\nAcme|555"),
        Book::clean().column("Profile", cells!["Line", "A", "B", "B", "C", "C"]),
        Book::clean().column("Profile", cells!["Ground", "clay", "rock"]),
        Book::clean().column("Catalogue", cells!["Lining", "cement", "epoxy"]),
        Book::clean().set("Peak factor", "see the report"),
    ];
    for book in own {
        assert_as_clean(&book.clone().set("Format version", 1).xlsx());
        assert_as_clean(&book.xlsx());
    }
    assert_as_clean(
        &Book::clean()
            .set("Format version", 1)
            .sheet("Demand", "Year|Demand\n2030|12\n2050|19")
            .xlsx(),
    );
}

#[test]
fn a_name_of_version_3_is_not_read_in_a_workbook_marked_older() {
    // The line climbs 68 m, so it has no design without a station.
    let book = Book::clean().set("Max stations", 0);
    for version in [1, 2] {
        assert_as_clean(&book.clone().set("Format version", version).xlsx()).says(&[
            "Settings!B6",
            "Max stations is not read",
            "set Format version (Settings!B7) to 3",
        ]);
    }
    design(&book).exits(3).never_says("not read");
    design(&book.set("Format version", 3)).exits(3).never_says("not read");
}

#[test]
fn a_name_of_version_2_counts_with_a_warning_in_a_workbook_marked_1() {
    let book = Book::clean().set("Station loss", 3);
    let unmarked = design(&book);
    unmarked.never_says("counts as an input");
    assert!(unmarked.cost() > design(&Book::clean()).cost());

    let marked = design(&book.clone().set("Format version", 1));
    marked.says(&["Settings!B6", "Station loss counts as an input", "Settings!B7"]);
    assert_near(marked.cost(), unmarked.cost(), 1e-6);
    design(&book.set("Format version", 2)).never_says("counts as an input");

    let with_column = Book::clean().column("Profile", cells!["Sum of K", 2]);
    design(&with_column.set("Format version", 1)).says(&["Profile!C1", "Sum of K counts"]);
}

#[test]
fn a_users_own_sheet_with_a_results_name_gets_a_note() {
    assert_as_clean(&Book::clean().sheet("Design", "My notes|Check the river").xlsx())
        .says(&["\"Design\"", "not read"]);
}

/// Asserts that a workbook in `tests/formats` gives the design that is kept beside it.
fn assert_gives_its_design(folder: &str, name: &str) {
    let file = |name: &str| in_repository(&format!("tests/formats/{folder}/{name}"));
    let expected: serde_json::Value = serde_json::from_slice(&file("design.json")).unwrap();
    let run = design_bytes(&file(name), &[]);
    run.exits(0).never_says("no se usa").never_says("no se lee");
    assert_near(run.cost(), expected["annual_cost"].as_f64().unwrap(), 0.01);
    let sections = expected["sections"].as_array().unwrap();
    let pipes: Vec<_> = sections.iter().map(|section| section["pipe"].as_str().unwrap()).collect();
    assert_eq!(run.pipes(), pipes);
}

#[test]
fn a_workbook_of_the_second_format_gives_its_design() {
    assert_gives_its_design("v2", "sistema.xlsx");
}

/// Each of the three settings that came with version 3 changes this design.
#[test]
fn a_workbook_of_the_third_format_gives_its_design() {
    assert_gives_its_design("v3", "impulsion.xlsx");
}
