//! A discrete cavity of vapour, which keeps the head from falling under that at which water boils.
//!
//! While it is open the head is that of vapour, the flows on its two sides differ, and its volume
//! follows from continuity: ΔV = (flow out − flow in)·Δt. When the volume is used up, the two
//! columns of water meet again.

use super::lanes::{Lanes, Mask};
use fearless_simd::prelude::*;

#[derive(Clone, Copy)]
pub struct Cavity<S: Simd> {
    pub vapour_head: Lanes<S>,
    volume: Lanes<S>,
}

impl<S: Simd> Cavity<S> {
    pub fn new(vapour_head: Lanes<S>) -> Self {
        Self { vapour_head, volume: Lanes::splat(vapour_head.simd, 0.0) }
    }

    /// Where it sets the head, if unbroken water would have `free_head`.
    #[inline(always)]
    pub fn governs(&self, free_head: Lanes<S>) -> Mask<S> {
        free_head.simd_lt(self.vapour_head) | self.volume.simd_gt(0.0)
    }

    /// Moves on by a step, and returns the head.
    ///
    /// Each metre of head over `free_head` drives `volume_per_metre` of water away in that step,
    /// which is Δt·Σ 1/B over the cells that meet here.
    #[inline(always)]
    pub fn head(&mut self, free_head: Lanes<S>, volume_per_metre: Lanes<S>) -> Lanes<S> {
        if self.governs(free_head).all_false() {
            return free_head;
        }
        let head_that_closes_it = free_head - self.volume / volume_per_metre;
        let if_it_stays_open = self.volume + volume_per_metre * (self.vapour_head - free_head);
        self.volume = if_it_stays_open.max(0.0);
        head_that_closes_it.max(self.vapour_head)
    }
}
