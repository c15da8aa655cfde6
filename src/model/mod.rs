//! The problem and its answer as plain data, in SI units. Shares are fractions: 0.10 is 10 %.

mod design;
mod line;
mod problem;
pub mod relief;

pub use design::{Design, Device, DeviceKind};
pub use line::{Line, LineError, MAX_POINTS, MAX_SECTIONS, first_dry_row};
pub use problem::{Component, Costs, Limits, Method, Options, Pipe, Point, Problem, Protection, Site};
