//! Tests of the real executable, on files that each test builds.

mod book;
mod branches;
mod checks;
mod command_line;
mod deliverables;
mod demand;
mod designs;
mod existing;
mod file_formats;
mod impossible;
mod layouts;
mod library;
mod messages;
mod misreads;
mod numbers;
mod other_formats;
mod practice;
mod profile_tables;
mod result_workbook;
mod run;
mod studies;
mod surge;
mod surveys;
mod templates;
mod versions;
mod warnings;
