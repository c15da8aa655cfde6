//! Reading single pieces of text as people type them.

pub mod chainage;
pub mod names;
pub mod number;
pub mod unit;
