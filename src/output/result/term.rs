//! A piece of a live formula, with the value that it has.

use crate::output::listing::Datum;

/// A cell's address or a formula, with its value. The value comes from the evaluator, and is what
/// a reader sees until the workbook is recalculated.
#[derive(Clone, Debug)]
pub struct Term {
    pub formula: String,
    pub value: f64,
}

impl Term {
    pub fn new(formula: impl Into<String>, value: f64) -> Self {
        Self { formula: formula.into(), value }
    }

    /// Rounds a head to a hundredth of a millimetre, so that one that should be zero does not show
    /// as −0.00. Adding zero turns a negative zero into a plain one.
    pub fn rounded(self) -> Self {
        Self::new(format!("ROUND({},5)", self.formula), (self.value * 1e5).round() / 1e5 + 0.0)
    }
}

impl From<Term> for Datum {
    fn from(term: Term) -> Self {
        Self::Formula(term.formula, term.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_margin_that_sits_on_its_limit_is_a_plain_zero() {
        let margin = Term::new("A1-B1", -2e-7).rounded();
        assert_eq!(margin.formula, "ROUND(A1-B1,5)");
        assert_eq!(margin.value.to_string(), "0");
        assert_eq!(Term::new("A1", -0.123_456).rounded().value, -0.12346);
    }
}
