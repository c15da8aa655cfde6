//! What a run is doing and how far it has got, for whoever is watching it.

use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Step {
    #[default]
    Reading,
    /// With the gap, once there is a design.
    Optimising(Option<f64>),
    /// The designs that have been tried, and the share of the work allowed for that.
    Protecting {
        designs: usize,
        share: f64,
    },
    Confirming,
    Studying {
        done: usize,
        all: usize,
    },
    Writing,
}

/// The run tells it, and the watcher reads it. Its copies are all the same one.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Mutex<Step>>);

impl Progress {
    pub fn tell(&self, step: Step) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = step;
    }

    pub fn step(&self) -> Step {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
