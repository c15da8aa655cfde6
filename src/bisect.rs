//! Finding where a condition stops holding, by halving.

/// An interval with a condition that holds at one end and fails at the other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bracket {
    pub holds: f64,
    pub fails: f64,
}

/// Narrows a bracket for as long as `between` offers a value to try inside it.
pub fn bisect(
    mut bracket: Bracket,
    mut between: impl FnMut(Bracket) -> Option<f64>,
    mut holds_at: impl FnMut(f64) -> bool,
) -> Bracket {
    while let Some(value) = between(bracket) {
        if holds_at(value) {
            bracket.holds = value;
        } else {
            bracket.fails = value;
        }
    }
    bracket
}

/// The usual `between` for [`bisect`]: the middle, this many times.
pub fn halvings(count: usize) -> impl FnMut(Bracket) -> Option<f64> {
    let mut left = 0..count;
    move |bracket| left.next().map(|_| (bracket.holds + bracket.fails) / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halving_closes_on_the_root_of_two_from_either_side() {
        let under = bisect(Bracket { holds: 0.0, fails: 2.0 }, halvings(3), |x| x * x < 2.0);
        assert_eq!(under, Bracket { holds: 1.25, fails: 1.5 });
        let over = bisect(Bracket { holds: 2.0, fails: 0.0 }, halvings(40), |x| x * x > 2.0);
        assert!((over.holds - std::f64::consts::SQRT_2).abs() < 1e-11);
    }
}
