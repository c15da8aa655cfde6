//! The choices of pipe that a size rule leaves.

use super::curve::Curve;
use crate::model::SizeRule;
use crate::solve::table::PipeOption;

/// The side of a node on which some pipes lie.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Side {
    Arriving,
    #[default]
    Leaving,
}

impl Side {
    /// Orders sizes so that, under the narrowing rule, a pipe across the node may meet those whose
    /// key is no greater than its own.
    fn key(self, size: f64) -> f64 {
        match self {
            Self::Leaving => size,
            Self::Arriving => -size,
        }
    }
}

struct Entry {
    key: f64,
    envelope: Curve,
}

/// The curves of the pipes on one side of a node, as an envelope for each size across it.
///
/// With one size, an envelope holds the pipes of that size. With narrowing, it also holds those of
/// every envelope before it. A pipe that its row fixes may meet any other, so it is in them all.
#[derive(Default)]
pub struct BySize {
    /// By rising key.
    entries: Vec<Entry>,
    /// The envelope of the fixed pipes, and that of all the pipes. They are numbered after the
    /// entries.
    fixed: Curve,
    whole: Curve,
    rule: SizeRule,
    side: Side,
}

impl BySize {
    /// `curves` has one for each of the `pipes`.
    pub fn new(pipes: &[PipeOption], curves: &[Curve], rule: SizeRule, side: Side) -> Self {
        let mut slots: Vec<usize> = (0..pipes.len().min(curves.len())).collect();
        slots.retain(|&slot| !curves[slot].is_empty());
        let mut fixed = Curve::EMPTY;
        for &slot in slots.iter().filter(|&&slot| pipes[slot].is_fixed) {
            fixed.absorb(curves[slot].clone());
        }
        slots.retain(|&slot| !pipes[slot].is_fixed);
        slots.sort_by(|&a, &b| side.key(pipes[a].size).total_cmp(&side.key(pipes[b].size)));

        let mut entries: Vec<Entry> = Vec::new();
        for slot in slots {
            let key = side.key(pipes[slot].size);
            let curve = &curves[slot];
            match entries.last_mut() {
                Some(last) if last.key == key => last.envelope = last.envelope.lower(curve),
                Some(last) if rule == SizeRule::Narrowing => {
                    let envelope = last.envelope.lower(curve);
                    entries.push(Entry { key, envelope });
                }
                _ => {
                    let mut envelope = curve.clone();
                    envelope.absorb(fixed.clone());
                    entries.push(Entry { key, envelope });
                }
            }
        }
        let held_by_the_last =
            if rule == SizeRule::Narrowing { entries.len().saturating_sub(1) } else { 0 };
        let parts = entries[held_by_the_last..].iter();
        let whole = parts.fold(fixed.clone(), |lowest, entry| lowest.lower(&entry.envelope));
        Self { entries, fixed, whole, rule, side }
    }

    /// How many envelopes there are.
    pub fn len(&self) -> usize {
        self.entries.len() + 2
    }

    /// Which envelope holds the pipes that may meet this one, if any may.
    pub fn meeting(&self, option: &PipeOption) -> Option<usize> {
        let key = self.side.key(option.size);
        let nearest = self.entries.partition_point(|entry| entry.key <= key).checked_sub(1);
        let index = match nearest {
            _ if option.is_fixed => self.entries.len() + 1,
            Some(index) if self.rule == SizeRule::Narrowing || self.entries[index].key == key => {
                index
            }
            _ => self.entries.len(),
        };
        (!self.envelope(index).is_empty()).then_some(index)
    }

    pub fn envelope(&self, index: usize) -> &Curve {
        match self.entries.get(index) {
            Some(entry) => &entry.envelope,
            None if index == self.entries.len() => &self.fixed,
            None => &self.whole,
        }
    }

    /// The envelope of them all.
    pub fn whole(&self) -> &Curve {
        &self.whole
    }
}
