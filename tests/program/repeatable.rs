//! One input gives the same bytes, whatever the threads and the processor's instructions.

use crate::book::Book;
use crate::run::Folder;
use crate::surge::{PRICES, hilly};

const FILES: [(&str, &str); 4] =
    [("-o", "out.xlsx"), ("--report", "out.docx"), ("--dxf", "out.dxf"), ("--inp", "out.inp")];

fn every_output(book: &Book, variables: &[(&str, &str)]) -> Vec<Vec<u8>> {
    let folder = Folder::holding("in.xlsx", book.xlsx());
    let mut arguments = vec!["design", "in.xlsx", "--json"];
    arguments.extend(FILES.iter().flat_map(|&(flag, name)| [flag, name]));
    // A busy machine must not reach the clock, which is the one thing that may change a result.
    let run = folder.run_with(&arguments, variables);
    run.never_says("Time ran out");
    let written = folder.names();
    let files = FILES.iter().filter(|(_, name)| written.iter().any(|it| it == name));
    files.map(|(_, name)| folder.read(name)).chain([run.json().to_string().into_bytes()]).collect()
}

fn assert_repeatable(book: Book, outputs: usize) {
    let book = book.set_all("Time limit=3000; Study time limit=3000");
    let alone = every_output(&book, &[("RAYON_NUM_THREADS", "1"), ("ADUCTA_PORTABLE", "1")]);
    let together = every_output(&book, &[("RAYON_NUM_THREADS", "7")]);
    assert_eq!(alone.len(), outputs);
    for (index, (alone, together)) in alone.iter().zip(&together).enumerate() {
        assert!(alone == together, "output {index} differs");
    }
}

#[test]
fn a_protected_design_and_its_studies_are_the_same_on_any_computer() {
    let points = [(0, 100), (500, 118), (1100, 150), (1900, 165), (2600, 205), (3300, 198)];
    let book = hilly().on(&points).set_all("Surge analysis=protect; Surge margin=yes");
    assert_repeatable(book.set_all("Static check=yes; Break tank cost=20000").set_all(PRICES), 5);
}

#[test]
fn the_remedies_for_an_impossible_line_are_the_same_on_any_computer() {
    assert_repeatable(hilly().on(&[(0, 100), (1000, 400)]), 2);
}
