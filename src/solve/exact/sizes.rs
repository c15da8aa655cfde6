//! The choices of pipe that a size rule leaves.

use super::curve::Curve;
use crate::model::SizeRule;
use crate::solve::table::Lay;

/// For each size on one side of a node, the envelope of the curves of the pipes that may meet it on the other.
#[derive(Default)]
pub struct BySize {
    /// In the order in which envelopes accumulate.
    envelopes: Vec<(f64, Curve)>,
    one_size: bool,
    /// 1 where the curves are those of the pipes that leave the node, and −1 for those that arrive.
    direction: f64,
}

impl BySize {
    pub fn of_leaving(lays: &[Lay], curves: &[Curve], rule: SizeRule) -> Self {
        Self::new(lays, curves, rule, 1.0)
    }

    pub fn of_arriving(lays: &[Lay], curves: &[Curve], rule: SizeRule) -> Self {
        Self::new(lays, curves, rule, -1.0)
    }

    fn new(lays: &[Lay], curves: &[Curve], rule: SizeRule, direction: f64) -> Self {
        let mut sorted: Vec<(f64, &Curve)> = lays
            .iter()
            .map(|lay| lay.size * direction)
            .zip(curves)
            .filter(|entry| !entry.1.is_empty())
            .collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (one_size, mut envelopes) = (rule == SizeRule::OneSize, Vec::<(f64, Curve)>::new());
        for (size, curve) in sorted {
            match envelopes.last_mut() {
                Some(last) if last.0 == size => last.1 = last.1.lower(curve),
                Some(last) if !one_size => {
                    let lowest = last.1.lower(curve);
                    envelopes.push((size, lowest));
                }
                _ => envelopes.push((size, curve.clone())),
            }
        }
        Self { envelopes, one_size, direction }
    }

    pub fn len(&self) -> usize {
        self.envelopes.len()
    }

    /// Which envelope holds the pipes that may meet one of this size, if any may.
    pub fn meeting(&self, size: f64) -> Option<usize> {
        let size = size * self.direction;
        let index = self.envelopes.partition_point(|entry| entry.0 <= size).checked_sub(1)?;
        (!self.one_size || self.envelopes[index].0 == size).then_some(index)
    }

    pub fn envelope(&self, index: usize) -> &Curve {
        &self.envelopes[index].1
    }

    /// The envelope of them all.
    pub fn whole(&self) -> Curve {
        let parts = self.envelopes.iter().skip(if self.one_size {
            0
        } else {
            self.len().saturating_sub(1)
        });
        parts.fold(Curve::EMPTY, |lowest, entry| lowest.lower(&entry.1))
    }
}
