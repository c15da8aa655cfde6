//! Running the executable in a folder of its own, and reading what it wrote.

use crate::book::Book;
use calamine::{Data, Reader, Xlsx};
use serde_json::Value;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Folder(tempfile::TempDir);

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn in_repository(path: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn holding(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, bytes);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = self
            .0
            .path()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.run_with(arguments, &[])
    }

    pub fn run_with(&self, arguments: &[&str], variables: &[(&str, &str)]) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_aducta"));
        let output = command
            .args(arguments)
            .current_dir(self.0.path())
            .env("LC_ALL", "C")
            .envs(variables.iter().copied())
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let run = Run {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        };
        assert!(!run.stderr.contains("aducta itself failed"), "{}", run.stderr);
        run
    }
}

impl Run {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("exit {} with no JSON: {}", self.code, self.stderr))
    }

    #[track_caller]
    pub fn number(&self, pointer: &str) -> f64 {
        self.json()
            .pointer(pointer)
            .and_then(Value::as_f64)
            .unwrap_or_else(|| panic!("no {pointer} in {}", self.stdout))
    }

    pub fn cost(&self) -> f64 {
        self.number("/annual_cost")
    }

    pub fn pipes(&self) -> Vec<String> {
        self.json()["sections"]
            .as_array()
            .unwrap()
            .iter()
            .map(|section| section["pipe"].as_str().unwrap().to_owned())
            .collect()
    }

    /// The chainages of "stations", "tanks" or "valves".
    pub fn places(&self, kind: &str) -> Vec<f64> {
        self.json()[kind]
            .as_array()
            .unwrap()
            .iter()
            .map(|device| device["chainage"].as_f64().unwrap())
            .collect()
    }

    /// Asserts that one line of the messages has all these words.
    #[track_caller]
    pub fn says(&self, words: &[&str]) -> &Self {
        assert!(
            self.stderr.lines().any(|line| words.iter().all(|word| line.contains(word))),
            "no line has {words:?} in:\n{}",
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn never_says(&self, words: &str) -> &Self {
        assert!(!self.stderr.contains(words), "{words:?} is in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn exits(&self, code: i32) -> &Self {
        assert_eq!(self.code, code, "{}", self.stderr);
        self
    }
}

pub fn design_bytes(bytes: &[u8], flags: &[&str]) -> Run {
    Folder::holding("in.xlsx", bytes).run(&[&["design", "in.xlsx", "--json"], flags].concat())
}

pub fn design(book: &Book) -> Run {
    design_bytes(&book.xlsx(), &[])
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, within: f64) {
    assert!((found - expected).abs() <= within, "{found} is not within {within} of {expected}");
}

/// Asserts that a file gives the design of the clean workbook.
#[track_caller]
pub fn assert_as_clean(bytes: &[u8]) -> Run {
    static CLEAN: std::sync::LazyLock<Run> = std::sync::LazyLock::new(|| design(&Book::clean()));
    let run = design_bytes(bytes, &[]);
    run.exits(0);
    assert_near(run.cost(), CLEAN.cost(), 1e-3);
    assert_eq!(run.pipes(), CLEAN.pipes());
    assert_near(run.number("/sections/3/head_out"), CLEAN.number("/sections/3/head_out"), 1e-6);
    run
}

/// A workbook that the program wrote.
pub struct Written(pub Vec<u8>);

impl Written {
    /// The result of designing a file.
    pub fn result_of(bytes: &[u8], flags: &[&str]) -> Self {
        let folder = Folder::holding("in.xlsx", bytes);
        let run = folder.run(&[&["design", "in.xlsx", "-o", "out.xlsx"], flags].concat());
        assert!(matches!(run.code, 0 | 3), "{}", run.stderr);
        Self(folder.read("out.xlsx"))
    }

    fn open(&self) -> Xlsx<Cursor<&[u8]>> {
        Xlsx::new(Cursor::new(&self.0[..])).unwrap()
    }

    pub fn sheet_names(&self) -> Vec<String> {
        self.open().sheet_names()
    }

    pub fn rows(&self, sheet: &str) -> Vec<Vec<Data>> {
        self.open().worksheet_range(sheet).unwrap().rows().map(<[Data]>::to_vec).collect()
    }

    /// The last row whose first cell starts with this text.
    #[track_caller]
    pub fn row(&self, sheet: &str, start: &str) -> Vec<Data> {
        self.rows(sheet)
            .into_iter()
            .rfind(|row| row[0].to_string().starts_with(start))
            .unwrap_or_else(|| panic!("no row {start} on {sheet}"))
    }

    /// The cell of that row under the nearest header above it that starts with `header`.
    #[track_caller]
    pub fn cell(&self, sheet: &str, start: &str, header: &str) -> Data {
        let rows = self.rows(sheet);
        let row = rows.iter().rposition(|row| row[0].to_string().starts_with(start));
        let row = row.unwrap_or_else(|| panic!("no row {start} in {}", self.text(sheet)));
        let column = rows[..row].iter().rev().find_map(|row| {
            row.iter().skip(1).position(|cell| cell.to_string().starts_with(header))
        });
        let column = column.unwrap_or_else(|| panic!("no column {header} in {}", self.text(sheet)));
        rows[row][1 + column].clone()
    }

    /// The filled cells under a header of an input sheet.
    #[track_caller]
    pub fn column(&self, sheet: &str, header: &str) -> Vec<Data> {
        let rows = self.rows(sheet);
        let is_header = |cell: &Data| cell.to_string().split(" (").next() == Some(header);
        let top = rows
            .iter()
            .enumerate()
            .skip(1)
            .find_map(|(row, cells)| Some((row, cells.iter().position(is_header)?)));
        let (top, column) = top.unwrap_or_else(|| panic!("no column {header} on {sheet}"));
        rows[top + 1..]
            .iter()
            .map(|row| row[column].clone())
            .filter(|cell| *cell != Data::Empty)
            .collect()
    }

    pub fn text(&self, sheet: &str) -> String {
        self.rows(sheet).concat().iter().map(Data::to_string).collect::<Vec<_>>().join("|")
    }

    pub fn formulas(&self, sheet: &str) -> Vec<String> {
        self.open()
            .worksheet_formula(sheet)
            .unwrap()
            .used_cells()
            .map(|cell| cell.2.clone())
            .collect()
    }

    pub fn part(&self, path: &str) -> String {
        let mut text = String::new();
        zip::ZipArchive::new(Cursor::new(&self.0))
            .unwrap()
            .by_name(path)
            .unwrap()
            .read_to_string(&mut text)
            .unwrap();
        text
    }
}

#[track_caller]
pub fn number(cell: &Data) -> f64 {
    if let Data::Float(value) = cell { *value } else { panic!("{cell:?} is not a number") }
}
