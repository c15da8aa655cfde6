//! The decisions that make a design.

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

/// For each section, its pipe in the catalogue and the device at its upstream node.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    pub pipes: Vec<usize>,
    pub devices: Vec<Option<Device>>,
}

impl Design {
    /// Whether the pipe changes at this node with no device to house the change.
    pub fn changes_pipe_at(&self, node: usize) -> bool {
        node > 0 && self.devices[node].is_none() && self.pipes[node] != self.pipes[node - 1]
    }

    /// How many things there are to build along the line: devices and changes of pipe.
    pub fn clutter(&self) -> usize {
        self.devices.iter().flatten().count() + self.pipe_changes()
    }

    /// The longest runs of sections in one pipe.
    pub fn runs(&self) -> Vec<std::ops::Range<usize>> {
        let mut start = 0;
        let run = |same: &[usize]| {
            start += same.len();
            start - same.len()..start
        };
        self.pipes.chunk_by(|a, b| a == b).map(run).collect()
    }

    pub fn pipe_changes(&self) -> usize {
        (0..self.pipes.len()).filter(|&node| self.changes_pipe_at(node)).count()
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
