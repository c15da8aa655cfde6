//! Every figure that steers the search, with its reason. None of them bears on a verdict.

use crate::budget::JOBS_AT_ONCE;
use crate::protect::simulator::Resolution;
use crate::protect::timing::Patience;

// What is wanted.

/// Air valves fail unseen, so a design that needs none wins if it costs under this share more.
pub const WORTH_OF_NO_AIR_VALVES: f64 = 0.01;
/// A saving under this share of the cost is not pursued.
pub const NEGLIGIBLE: f64 = 0.001;
/// A design this near to the steady optimum is good enough, since nothing can beat that.
pub const GOOD_ENOUGH: f64 = 0.005;

// How hard one design is worked on.

#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Whether a step is judged by the governing events alone.
    pub is_rough: bool,
    /// A vessel's swing is well followed on few cells. What they miss is found by scrutiny.
    pub resolution: Resolution,
    /// The factors by which a vessel is changed, and how often each may be applied.
    pub strides: &'static [f64],
    pub moves_a_stride: usize,
    /// How often air valves are added and the vessels sized again.
    pub valve_rounds: usize,
    /// The dearest protection of a stretch that is looked for, as a share of the design's cost.
    pub dearest: f64,
    /// The most air in a vessel, as so many times the first guess. More would only put a failure off.
    pub most_air: f64,
}

const COARSE: Resolution =
    Resolution { cells: 32, patience: Patience::BRIEF, overrun: 4, has_cavities: false };
pub const STUDY: Effort = Effort {
    is_rough: false,
    resolution: COARSE,
    strides: &STRIDES,
    moves_a_stride: 5,
    valve_rounds: 10,
    dearest: 0.5,
    most_air: 50.0,
};
pub const ESTIMATE: Effort = Effort {
    is_rough: true,
    strides: STRIDES.split_at(3).0,
    moves_a_stride: 3,
    valve_rounds: 4,
    ..STUDY
};
pub const GLANCE: Effort = Effort {
    resolution: Resolution { cells: 24, overrun: 2, ..COARSE },
    strides: STRIDES.split_at(2).0,
    moves_a_stride: 2,
    valve_rounds: 3,
    dearest: 0.15,
    most_air: 12.0,
    ..ESTIMATE
};
/// A glance misses the fronts that air valves send back, which cost about this share to withstand.
pub const UNSEEN_SLAM: f64 = 0.008;
/// A study may take this share off what a glance found the protection to cost.
pub const ROUGHNESS_OF_A_GLANCE: f64 = 0.15;

// Trying one protection.

/// A vessel that is still emptying at the end of a coarse run counts as a miss of this many metres.
pub const UNFINISHED: f64 = 5.0;
/// A limit that is missed counts for this share of the design's cost, and for as much again for each
/// ten metres. So any design that passes is better, and of two that fail the nearer is.
pub const MISS: f64 = 1.0;
pub const METRES_A_MISS: f64 = 10.0;
/// A stronger pipe counts for this share of the design's cost on top of its price, for each section
/// and each metre. It stands for the changes of pipe, and leads the vessel towards a lower peak.
pub const UPGRADE_A_SECTION: f64 = 5e-5;
pub const UPGRADE_A_METRE: f64 = 2e-6;
/// Even where they are free, fewer and smaller devices are better. This is for each valve and m³.
pub const TIE_BREAK: f64 = 1e-6;

// Sizing the vessels and placing the air valves.

/// The first guess at a vessel's air, as a share of the water that flows while the column stops.
pub const FIRST_AIR: f64 = 0.3;
/// The first guess at its throttle, as a share of its station's head.
pub const FIRST_THROTTLE: f64 = 1.0;
/// With a booster, this share of the first guess is tried too.
pub const SMALL_START: f64 = 0.1;
/// Another design's vessel is a start only up to this many times that guess.
pub const LARGEST_START: f64 = 8.0;
/// The least air worth a vessel, in m³.
pub const LEAST_AIR: f64 = 0.02;
/// Trying each vessel alone takes work as their number squared, unless there are only this many.
pub const FEW_VESSELS: usize = 2;
/// The least loss worth a throttle, in m. With less, its orifice would be as wide as the connection.
pub const LEAST_THROTTLE: f64 = 4.0;
/// The factors by which the air is changed, in turn. A throttle's loss is changed by their squares.
/// A standard volume is a quarter over the last, so a finer one would gain nothing.
pub const STRIDES: [f64; 4] = [3.0, 1.7, 1.3, 1.1];
/// Of the steps that look better in the governing events, this many are tried in all.
pub const MOST_TRIED_IN_FULL: usize = 3;
/// A step from a protection that fails must mend this share of its miss.
pub const LEAST_GAIN: f64 = 0.05;
/// The share of a standard volume that the air is raised to need. The rest is for the fine grid.
pub const FILL: f64 = 0.97;
/// An air valve needs this steady pressure, in m, to stay shut.
pub const SEATING_PRESSURE: f64 = 0.5;
/// It is looked for within this many probes of the place where the pressure is least.
pub const VALVE_REACH: usize = 60;
/// Valves are added one at a time up to this many, and from there at every dip at once.
pub const VALVES_ONE_BY_ONE: usize = 3;
/// They are tried only if they could save this share of the cost.
pub const WORTH_TRYING_VALVES: f64 = 0.004;
/// Adding valves stops after this many in a row that do not pay, or that do not help.
pub const IDLE_VALVES: usize = 2;

// Choosing the pipes again.

/// The pipes of one design are chosen again once for each of these. A new pipe holds that share more
/// than the peak, which moves with each change of pipe. The later rounds ask for more, to end it.
pub const REFIT_ROOMS: [f64; 4] = [0.015, 0.04, 0.1, 0.2];
/// A section's head may then rise by this many metres before that counts against its pipe.
pub const HEAD_PLAY: f64 = 1.0;
/// A fall that is too deep by less than this many metres is met there and then, with more head.
pub const MENDABLE_MISS: f64 = 4.0;
/// The gap to which the steady designs of the search are solved.
pub const STEADY_TOLERANCE: f64 = 1e-3;
/// The work that each may do. A few lines take a hundred times the usual, to gain very little.
pub const STEADY_WORK_A_SECTION: u64 = 10_000;
pub const LEAST_STEADY_WORK: u64 = 1_000_000;

// Exploring other designs.

/// The moves that are tried at once. It is fixed, so that the result does not depend on the cores.
pub const MOVES_AT_ONCE: usize = JOBS_AT_ONCE;
/// The same for the designs that are studied, and how often that is done after each parent's moves.
pub const STUDIES_AT_ONCE: usize = 2;
pub const STUDIES_A_PARENT: usize = 2;
/// How many designs have their neighbours tried, and how many in a row may bring no saving.
pub const MOST_PARENTS: usize = 20;
pub const IDLE_PARENTS: usize = 4;
/// A design is a parent only if it is within this share of the best.
pub const PROMISING: f64 = 0.03;
/// The best is far off if it costs this share more than the steady optimum with ordinary vessels.
pub const FAR_OFF: f64 = 0.04;
/// The stretches of a parent that get moves of their own, from the one that costs most to protect.
pub const STRETCHES_A_PARENT: usize = 3;
/// Most mains need a vessel of about this many times the first guess at its air, whatever their
/// layout. Its price is then not counted among what might be saved.
pub const ORDINARY_VESSEL: f64 = 5.0;
/// The counted work of exploring: at least, and for each per cent of the cost that might be saved.
pub const LEAST_WORK: f64 = 5e5;
pub const WORK_A_PER_CENT: f64 = 6e6;
/// The most that is given to exploring, to one study, or to the finalists after the first. It grows
/// with the sections, from the least to the greatest of these.
pub const MOST_WORK_A_SECTION: u64 = 500_000;
pub const MOST_WORK: [u64; 2] = [15_000_000, 60_000_000];
/// The first study gets this many times as much, and so does exploring while nothing passes.
pub const WITH_NOTHING_YET: u64 = 2;

// The moves.

/// More head lifts the lowest envelope by less than itself, so a floor asks for this many times the
/// lack. It is also tried as if the fall were deeper by these many metres.
pub const OVERSHOOT: f64 = 1.3;
pub const DEEPER_FALLS: [f64; 2] = [1.5, 4.0];
/// More pressure everywhere, in m. It moves a booster downhill, where its suction has room to fall.
pub const HIGHER_LINES: [f64; 4] = [8.0, 20.0, 45.0, 90.0];
/// Shares of the greatest pump head in use, and of each pipe's rating.
pub const LOWER_LIFTS: [f64; 3] = [0.88, 0.7, 0.5];
pub const HEADROOMS: [f64; 2] = [0.8, 0.6];
/// Two materials differ in wave speed by at least this factor. The classes of one differ by less.
pub const OTHER_MATERIAL: f64 = 1.7;
/// So many of a stretch's stations and tanks are moved, from the nearest to where it falls lowest.
pub const DEVICES_MOVED: usize = 3;
/// The shares of a line's nodes by which a station or a tank is moved.
pub const SHIFTS: [f64; 3] = [0.02, 0.06, 0.16];

// Scrutiny.

/// Fine enough to show most of a front, at a fortieth of the verdict's work.
pub const CLOSER: Resolution = Resolution { cells: 150, ..COARSE };
/// A vessel whose swing lasts this many times a wave's travel leaves no sharp front.
pub const SLOW_SWING: f64 = 6.0;
/// How many designs may be put to the fine grid, and how often one may be sized again for it.
pub const MOST_FINALISTS: usize = 6;
pub const MOST_CORRECTIONS: usize = 4;
/// A section that fails there is given this many metres on top of its miss, doubled each time.
pub const FIRST_ROOM: f64 = 0.1;
/// A design that misses by less than this many metres may still pass on a finer grid.
pub const NEAR_MISS: f64 = 1.5;
