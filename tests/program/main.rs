//! Tests of the real executable, on files that each test builds.

mod book;
mod command_line;
mod designs;
mod file_formats;
mod impossible;
mod layouts;
mod library;
mod messages;
mod numbers;
mod other_formats;
mod profile_tables;
mod result_workbook;
mod run;
mod studies;
mod warnings;
