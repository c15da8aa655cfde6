//! The decisions that make a design.

use super::Line;
use std::ops::Range;

/// What stands at a node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Device {
    Pump { head: f64 },
    Tank,
    Valve { drop: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeviceKind {
    Pump,
    Tank,
    Valve,
}

impl DeviceKind {
    pub const ALL: [Self; 3] = [Self::Pump, Self::Tank, Self::Valve];
}

impl Device {
    pub fn kind(self) -> DeviceKind {
        match self {
            Self::Pump { .. } => DeviceKind::Pump,
            Self::Tank => DeviceKind::Tank,
            Self::Valve { .. } => DeviceKind::Valve,
        }
    }
}

/// An air vessel on a station's discharge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vessel {
    pub node: usize,
    /// In steady flow.
    pub air: f64,
    /// What water that flows into it loses, at the design flow.
    pub inflow_loss: f64,
    pub volume: f64,
}

/// The protection against a power failure.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Safeguards {
    pub vessels: Vec<Vessel>,
    /// The points with a non-slam air valve.
    pub air_valves: Vec<usize>,
}

/// For each section, its pipe in the catalogue and the device at its upstream node.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Design {
    pub pipes: Vec<usize>,
    pub devices: Vec<Option<Device>>,
    /// With two stages, the same devices with their heads in the stage of lesser flow.
    pub lesser: Option<Vec<Option<Device>>>,
    pub safeguards: Safeguards,
}

impl Design {
    pub fn new(pipes: Vec<usize>, devices: Vec<Option<Device>>) -> Self {
        Self { pipes, devices, ..Self::default() }
    }

    pub fn kind_at(&self, node: usize) -> Option<DeviceKind> {
        self.devices[node].map(Device::kind)
    }

    /// Whether the pipe changes at this node with no device or tee to house the change.
    pub fn changes_pipe_at(&self, line: &Line, node: usize) -> bool {
        !line.starts_branch(node)
            && self.devices[node].is_none()
            && self.pipes[node] != self.pipes[node - 1]
    }

    /// The longest runs of sections in one pipe, along one branch.
    pub fn runs(&self, line: &Line) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for (section, &pipe) in self.pipes.iter().enumerate() {
            match runs
                .last_mut()
                .filter(|run| self.pipes[run.start] == pipe && !line.starts_branch(section))
            {
                Some(run) => run.end += 1,
                None => runs.push(section..section + 1),
            }
        }
        runs
    }

    /// The runs, cut again at each device and wherever the flow changes.
    pub fn duties(&self, line: &Line) -> Vec<Range<usize>> {
        let is_start = |&node: &usize| {
            line.starts_branch(node)
                || self.devices[node].is_some()
                || self.pipes[node] != self.pipes[node - 1]
                || line.flows[node] != line.flows[node - 1]
        };
        let starts: Vec<usize> =
            (0..self.pipes.len()).filter(is_start).chain([self.pipes.len()]).collect();
        starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    pub fn pipe_changes(&self, line: &Line) -> usize {
        (0..self.pipes.len()).filter(|&node| self.changes_pipe_at(line, node)).count()
    }

    /// Each device with its node, and its number among those of its kind, from 1.
    pub fn numbered_devices(&self) -> Vec<(usize, Device, usize)> {
        let mut counts = [0; 3];
        let numbered = |(node, device): (usize, &Option<Device>)| {
            let count = &mut counts[(*device)?.kind() as usize];
            *count += 1;
            Some((node, (*device)?, *count))
        };
        self.devices.iter().enumerate().filter_map(numbered).collect()
    }

    pub fn count(&self, kind: DeviceKind) -> usize {
        self.devices.iter().flatten().filter(|device| device.kind() == kind).count()
    }

    pub fn station_count(&self) -> usize {
        self.count(DeviceKind::Pump)
    }
}
