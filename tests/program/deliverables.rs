//! The report, the drawing and the KML. That other programs accept them is checked in CI.

use crate::book::{Book, cells};
use crate::run::{Folder, Written, design, in_repository};

fn written(book: &[u8], flag: &str) -> Vec<u8> {
    let folder = Folder::holding("in.xlsx", book);
    folder.run(&["design", "in.xlsx", "--json", "--no-studies", flag, "out"]).exits(0);
    folder.read("out")
}

fn report(book: &[u8]) -> String {
    Written(written(book, "--report")).part("word/document.xml")
}

#[test]
fn the_report_has_the_parts_that_apply_and_the_designs_cost() {
    let book = Book::gravity(&[(0, 150), (1000, 100)]);
    // 1,000 m of DN200 at 60.5, times 0.11746 + 0.005.
    assert_eq!(design(&book).cost().round(), 7409.0);
    let gravity = report(&book.xlsx());
    let well = report(&in_repository("examples/well-growing-town.xlsx"));
    assert!(
        gravity.contains("7,409") && gravity.contains("Heading1") && gravity.contains("Figure ")
    );
    assert!(!gravity.contains("NPSH") && !gravity.contains("opulation"));
    assert!(well.contains("NPSH") && well.contains("opulation") && !well.contains("obla"));
}

#[test]
fn the_decimal_mark_is_a_setting() {
    let book = Book::gravity(&[(0, 150), (1000, 100)]);
    assert!(report(&book.xlsx()).contains("12.81"));
    let with_comma = report(&book.set("Decimal mark", "comma").xlsx());
    assert!(with_comma.contains("12,81") && !with_comma.contains("12.81"));
}

#[test]
fn users_text_stays_text_in_each() {
    let book = Book::clean()
        .set("Project name", "<w:p>&amp; 50%%d \\P {x}")
        .put("Catalogue", "A3", "]]><b>%%c")
        .column("Profile", cells!["Latitude", 0, 0, 0, 0, 0])
        .column("Profile", cells!["Longitude", 0, 0.007, 0.011, 0.022, 0.036])
        .xlsx();
    assert!(report(&book).contains("&lt;w:p&gt;&amp;amp;"));
    let drawing = String::from_utf8_lossy(&written(&book, "--dxf")).into_owned();
    assert!(drawing.contains("50% %d \\ P") && !drawing.contains("50%%d"));
    let accented = written(&Book::clean().set("Project name", "Año Δ").xlsx(), "--dxf");
    assert!(accented.windows(11).any(|bytes| bytes == b"A\xF1o \\U+0394"));
    let kml = String::from_utf8(written(&book, "--kml")).unwrap();
    assert!(kml.contains("]]&gt;&lt;b&gt;") && kml.contains("PS2"));
}

#[test]
fn settings_ask_for_the_files_and_none_is_overwritten() {
    let folder = Folder::holding(
        "a.xlsx",
        Book::clean().set_all("Report file=yes; Drawing file=yes; Studies=no").xlsx(),
    );
    folder.write("a-result.docx", "mine");
    folder.run(&["a.xlsx"]).exits(0);
    let count =
        |extension: &str| folder.names().iter().filter(|name| name.ends_with(extension)).count();
    assert_eq!(
        (count(".docx"), count(".dxf"), folder.read("a-result.docx")),
        (2, 1, b"mine".to_vec())
    );
    folder.run(&["design", "a.xlsx", "--dxf", "a.xlsx"]).exits(1).says(&["never overwritten"]);
}

#[test]
fn help_is_in_the_systems_language() {
    let help = Folder::new().run_with(&["design", "--help"], &[("LC_ALL", "es_PE.UTF-8")]).stdout;
    assert!(
        help.contains("--report") && help.contains("memoria") && !help.contains("Write"),
        "{help}"
    );
}
