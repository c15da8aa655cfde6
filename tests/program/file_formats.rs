//! Each format is known by its content, and a file that cannot be read says why.

use crate::book::{Book, Cell};
use crate::other_formats::{compound_file, edit_part, ods, xls, xlsb, zipped};
use crate::run::{Folder, assert_as_clean, assert_near, design_bytes, in_repository};

#[test]
fn every_format_gives_the_same_design_with_its_percentages_and_hidden_rows() {
    let book = Book::clean()
        .set("Interest rate", Cell::Shown(0.1, "0%"))
        .set("Pipe upkeep", Cell::Shown(0.005, "0.00%"))
        .with("Profile", |sheet| sheet.hidden.push(3));
    let xlsm = edit_part(&book.xlsx(), "[Content_Types].xml", |xml| {
        xml.replace(
            "openxmlformats-officedocument.spreadsheetml.sheet.main",
            "ms-excel.sheet.macroEnabled.main",
        )
    });
    // Each is saved as in.xlsx.
    for bytes in [book.xlsx(), xlsm, ods(&book), xls(&book), xlsb(&book)] {
        assert_as_clean(&bytes).says(&["Profile!A4", "Hidden"]);
    }
}

#[test]
fn templates_of_format_version_1_still_open() {
    // Filled in once and never written again. HiGHS proves the same optimum for both.
    for name in ["template.xlsx", "plantilla.xlsx"] {
        let run = design_bytes(&in_repository(&format!("tests/formats/v1/{name}")), &[]);
        let expected: serde_json::Value =
            serde_json::from_slice(&in_repository("tests/formats/v1/design.json")).unwrap();
        assert_near(run.exits(0).cost(), expected["annual_cost"].as_f64().unwrap(), 0.01);
        assert_eq!(
            serde_json::json!({"annual_cost": expected["annual_cost"], "pipes": run.pipes(), "stations": run.places("stations"), "tanks": run.places("tanks")}),
            expected
        );
        assert!(
            !run.stderr.contains("not used") && !run.stderr.contains("no se usa"),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn a_file_that_cannot_be_read_says_why() {
    let whole = Book::clean().xlsx();
    design_bytes(&compound_file("EncryptedPackage", &[7; 64]), &[]).exits(1).says(&["password"]);
    design_bytes(&whole[..whole.len() / 2], &[]).exits(1).says(&["damaged or cut short"]);
    design_bytes(&[], &[]).exits(1).says(&["empty"]);
    design_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\x0d", &[]).exits(1).says(&["not a workbook"]);
    design_bytes(b"0,100\n500,110\n", &[]).exits(1).says(&["template --profile"]);
    let folder = Folder::holding("~$main.xlsx", "lock");
    folder
        .run(&["~$main.xlsx", ".", "absent.xlsx"])
        .exits(1)
        .says(&["lock file"])
        .says(&["folder. Choose"])
        .says(&["no such file"]);
    assert_eq!(folder.names(), ["~$main.xlsx"]);
}

#[test]
fn files_past_the_limits_are_refused() {
    design_bytes(&vec![b'0'; 50_000_001], &[]).exits(1).says(&["50 MB"]);
    design_bytes(&zipped([("xl/styles.xml".into(), vec![b' '; 17_000_000])]), &[])
        .exits(1)
        .says(&["once unpacked"]);
    let full = r#"<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="1024" office:value-type="float" office:value="1"/>"#;
    let flood =
        format!(r#"<table:table table:name="Profile">{full}</table:table-row></table:table>"#);
    design_bytes(&zipped([("content.xml".into(), flood.into_bytes())]), &[])
        .exits(1)
        .says(&["too many cells"]);
}
