//! What a user made under an earlier release keeps working.

use crate::book::{Book, cells};
use crate::run::{assert_as_clean, assert_near, design_bytes, in_repository};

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
fn a_users_own_sheet_with_a_results_name_gets_a_note() {
    assert_as_clean(&Book::clean().sheet("Design", "My notes|Check the river").xlsx())
        .says(&["\"Design\"", "not read"]);
}

#[test]
fn a_workbook_of_the_second_format_gives_its_design() {
    let expected: serde_json::Value =
        serde_json::from_slice(&in_repository("tests/formats/v2/design.json")).unwrap();
    let run = design_bytes(&in_repository("tests/formats/v2/sistema.xlsx"), &[]);
    assert_near(
        run.exits(0).never_says("no se usa").cost(),
        expected["annual_cost"].as_f64().unwrap(),
        0.01,
    );
    assert_eq!(
        run.pipes(),
        Vec::from_iter(
            expected["sections"]
                .as_array()
                .unwrap()
                .iter()
                .map(|section| section["pipe"].as_str().unwrap())
        )
    );
}
