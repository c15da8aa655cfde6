//! An air vessel on a station's discharge. Water leaves it freely, and enters through a throttle.
//!
//! Its air keeps P·Vⁿ constant, which is dP/P = −n·dV/V. Over a change of volume ΔV the trapezoidal
//! rule gives
//!
//! ```text
//! ΔP = −n·P·ΔV / (V + (n + 1)·ΔV/2)
//! ```
//!
//! This needs no power. It is exact for n = 1, and otherwise wrong by n·(n² − 1)·(ΔV/V)³/12 of P,
//! which is a millionth for a change of 2 % in one step.

use super::lanes::{Batch, Lanes, Mask};
use super::station::Pump;
use super::water::Wave;
use super::{Grid, Vessel, VesselRecord};
use fearless_simd::prelude::*;

/// The vessel's head is solved to this many metres, in this many iterations at most.
const HEAD_TOLERANCE: f32 = 1e-3;
const MOST_ITERATIONS: usize = 50;
/// One iteration changes the air by this share at most, so that some is always left.
const MOST_CHANGE: f32 = 0.3;
/// A vessel that gives less than this share of its greatest outflow has as good as stopped.
const TRICKLE: f32 = 0.02;
/// Stands in the lanes that have no vessel, where it gives no flow.
const ABSENT: Vessel = Vessel { air: 1.0, pressure: 1.0, exponent: 1.0, throttle: 0.0 };

pub struct VesselState<S: Simd> {
    is_present: Mask<S>,
    exponent: Lanes<S>,
    throttle: Lanes<S>,
    /// In steady flow.
    steady_head: Lanes<S>,
    steady_air: Lanes<S>,
    steady_pressure: Lanes<S>,
    /// The changes since then are kept apart, or a large vessel would lose those of a short step.
    growth: Lanes<S>,
    rise: Lanes<S>,
    pub outflow: Lanes<S>,
    most_growth: Lanes<S>,
    most_outflow: Lanes<S>,
    least_outflow: Lanes<S>,
}

impl<S: Simd> VesselState<S> {
    /// None if no grid has a vessel at the start of the cell `after`.
    pub fn new(
        batch: &Batch<S>,
        after: usize,
        vessel: impl Fn(&Grid) -> Option<Vessel>,
    ) -> Option<Self> {
        let is_present = batch.each(|grid| f64::from(vessel(grid).is_some())).simd_gt(0.0);
        let each = |of: fn(Vessel) -> f64| batch.each(|grid| of(vessel(grid).unwrap_or(ABSENT)));
        let zero = batch.all(0.0);
        is_present.any_true().then(|| Self {
            is_present,
            exponent: each(|vessel| vessel.exponent),
            throttle: each(|vessel| vessel.throttle),
            steady_head: batch.each_head(|grid| grid.cells[after].heads.start),
            steady_air: each(|vessel| vessel.air),
            steady_pressure: each(|vessel| vessel.pressure),
            growth: zero,
            rise: zero,
            outflow: zero,
            most_growth: zero,
            most_outflow: zero,
            least_outflow: zero,
        })
    }

    pub fn record(&self, joint: usize, lane: usize) -> Option<VesselRecord> {
        self.is_present.test(lane).then(|| VesselRecord {
            joint,
            most_air: f64::from(self.steady_air[lane]) + f64::from(self.most_growth[lane]),
            most_inflow: -f64::from(self.least_outflow[lane]),
            most_outflow: f64::from(self.most_outflow[lane]),
            is_emptying: self.is_emptying().test(lane),
        })
    }

    /// Where it has never held more air, and is still giving water.
    pub fn is_emptying(&self) -> Mask<S> {
        self.growth.simd_ge(self.most_growth) & self.outflow.simd_gt(TRICKLE * self.most_outflow)
    }

    /// Finds the outflow at which the vessel's head equals the pipe's, by Newton's method.
    ///
    /// Each iteration takes the vessel as a straight characteristic, and solves it exactly with the
    /// pump and the pipe. The vessel's true head curves above that line, so no iteration can pass
    /// the root on the side of too much outflow. The volume follows the trapezoidal rule.
    #[inline(always)]
    pub fn advance(&mut self, pump: &Pump<S>, suction: Wave<S>, pipe: Wave<S>, step: Lanes<S>) {
        let zero = Lanes::splat(step.simd, 0.0);
        let half_step = step * 0.5;
        // The first guess is that the flow stays as it is.
        let wanted = step * self.outflow;
        let granted = self.expand(wanted);
        self.outflow += (granted - wanted) / half_step;

        let mut is_open = self.is_present;
        for _ in 0..MOST_ITERATIONS {
            let share_per_flow = half_step / (self.steady_air + self.growth);
            let stiffness = self.exponent * (self.steady_pressure + self.rise) * share_per_flow;
            let backflow = self.outflow.min(0.0);
            let head = self.steady_head + self.rise + self.throttle * backflow * backflow;
            let impedance = stiffness - 2.0 * self.throttle * backflow;

            // The pump sees the vessel and the pipe side by side.
            let pipe_head = pipe.head + pipe.impedance * self.outflow;
            let admittance = 1.0 / (impedance + pipe.impedance);
            let pipes_share = impedance * admittance;
            let both = Wave {
                head: head + (pipe_head - head) * pipes_share,
                impedance: pipe.impedance * pipes_share,
            };
            let pumped = pump.flow_between(suction, both);
            let more = (head - pipe_head - pipe.impedance * pumped) * admittance;

            let wanted = is_open.select(more, zero) * half_step;
            let granted = self.expand(wanted);
            self.outflow += granted / half_step;
            let may_throttle = backflow.min(self.outflow).simd_lt(0.0);
            // Half of the head's second derivative, which tells how far off the line it has curved.
            let curvature = (self.exponent + 1.0) * 0.5 * stiffness * share_per_flow
                + may_throttle.select(self.throttle, zero);
            is_open &= (curvature * more * more).simd_gt(HEAD_TOLERANCE) | granted.simd_ne(wanted);
            if is_open.all_false() {
                break;
            }
        }
        self.most_growth = self.most_growth.max(self.growth);
        self.most_outflow = self.most_outflow.max(self.outflow);
        self.least_outflow = self.least_outflow.min(self.outflow);
    }

    /// Lets the air grow by as much of a volume as it safely can, and returns that.
    #[inline(always)]
    fn expand(&mut self, wanted: Lanes<S>) -> Lanes<S> {
        let air = self.steady_air + self.growth;
        let change = wanted.max(-MOST_CHANGE * air).min(MOST_CHANGE * air);
        let pressure = self.steady_pressure + self.rise;
        self.rise -=
            self.exponent * pressure * change / (air + (self.exponent + 1.0) * 0.5 * change);
        self.growth += change;
        change
    }
}
