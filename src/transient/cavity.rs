//! A discrete cavity of vapour, which keeps the head from falling under that at which water boils.
//!
//! While it is open the head is that of vapour, the flows on its two sides differ, and its volume
//! follows from continuity: ΔV = (flow out − flow in)·Δt. When the volume is used up, the two
//! columns of water meet again.

/// A volume under this, in m³, is what rounding leaves of none.
const NO_VOLUME: f64 = 1e-14;

#[derive(Clone, Copy, Debug)]
pub struct Cavity {
    pub vapour_head: f64,
    volume: f64,
}

impl Cavity {
    pub fn new(vapour_head: f64) -> Self {
        Self { vapour_head, volume: 0.0 }
    }

    pub fn is_open(&self) -> bool {
        self.volume > NO_VOLUME
    }

    /// Whether it sets the head, where unbroken water would have `free_head`.
    pub fn governs(&self, free_head: f64) -> bool {
        free_head < self.vapour_head || self.is_open()
    }

    /// Moves on by a step, and returns the head.
    ///
    /// Each metre of head over `free_head` drives `volume_per_metre` of water away in that step,
    /// which is Δt·Σ 1/B over the cells that meet here.
    pub fn head(&mut self, free_head: f64, volume_per_metre: f64) -> f64 {
        if !self.governs(free_head) {
            return free_head;
        }
        let head_that_closes_it = free_head - self.volume / volume_per_metre;
        let head = head_that_closes_it.max(self.vapour_head);
        self.volume = (self.volume + volume_per_metre * (head - free_head)).max(0.0);
        head
    }
}
