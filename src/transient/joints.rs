//! What can stand between cells, or at an end.

use super::cavity::Cavity;
use super::{Station, Water, through};

#[derive(Clone, Debug)]
pub enum Joint {
    /// A free surface at the start of a cell.
    Reservoir {
        after: usize,
        level: f64,
    },
    Station(Station),
    /// A fixed opening that loses `resistance` × flow².
    Valve {
        before: usize,
        after: usize,
        resistance: f64,
        boils: f64,
    },
    Tee(Tee),
    Outlet(Outlet),
}

/// The end of one cell and the starts of others, at one head.
#[derive(Clone, Debug)]
pub struct Tee {
    pub before: usize,
    pub after: Vec<usize>,
    /// Enters whatever the head.
    pub inflow: f64,
    /// An offtake: it gives `opening` × √(head − `level`).
    pub opening: f64,
    pub level: f64,
    pub air_valve: Option<AirValve>,
    cavity: Cavity,
}

/// It lets air in freely and none out. The pocket is isothermal.
#[derive(Clone, Copy, Debug)]
pub struct AirValve {
    /// The head at which it opens, and the atmosphere's pressure there.
    pub level: f64,
    atmosphere: f64,
    pocket: f64,
    /// Volume times absolute pressure.
    air: f64,
}

/// A reservoir behind a fixed opening. If it closes, the flow falls evenly to nothing instead.
#[derive(Clone, Copy, Debug)]
pub struct Outlet {
    before: usize,
    level: f64,
    resistance: f64,
    flow: f64,
    pub closes_in: Option<f64>,
    cavity: Cavity,
}

impl Joint {
    /// The cell whose end it takes.
    pub fn arriving(&self) -> Option<usize> {
        match self {
            Self::Reservoir { .. } => None,
            Self::Station(station) => station.before,
            Self::Valve { before, .. }
            | Self::Tee(Tee { before, .. })
            | Self::Outlet(Outlet { before, .. }) => Some(*before),
        }
    }

    pub(super) fn advance(&mut self, water: &mut Water, time: f64, step: f64) {
        match self {
            Self::Reservoir { after, level } => water.set((*after, 0), *level),
            Self::Station(station) => station.advance(water, step),
            Self::Valve { before, after, resistance, boils } => {
                let (plus, minus) = (water.wave((*before, 1)), water.wave((*after, 0)));
                let flow =
                    through(plus.head - minus.head, plus.impedance + minus.impedance, *resistance);
                water.set((*before, 1), (plus.head - plus.impedance * flow).max(*boils));
                water.set((*after, 0), (minus.head + minus.impedance * flow).max(*boils));
            }
            Self::Tee(tee) => tee.advance(water, step),
            Self::Outlet(outlet) => outlet.advance(water, time, step),
        }
    }
}

impl Tee {
    pub fn new(before: usize, after: Vec<usize>, boils: f64) -> Self {
        Self {
            before,
            after,
            inflow: 0.0,
            opening: 0.0,
            level: f64::MIN,
            air_valve: None,
            cavity: Cavity::new(boils),
        }
    }

    fn advance(&mut self, water: &mut Water, step: f64) {
        let ports =
            || [(self.before, 1)].into_iter().chain(self.after.iter().map(|&cell| (cell, 0)));
        let (mut admittance, mut drive) = (0.0, self.inflow);
        for wave in ports().map(|port| water.wave(port)) {
            (admittance, drive) =
                (admittance + wave.impedance.recip(), drive + wave.head / wave.impedance);
        }
        let mut free = drive / admittance;
        if self.opening > 0.0 && free > self.level {
            free -=
                through(free - self.level, admittance.recip(), self.opening.powi(-2)) / admittance;
        }
        let head = match &mut self.air_valve {
            Some(valve) => valve.head(free, step * admittance),
            None => self.cavity.head(free, step * admittance),
        };
        ports().for_each(|port| water.set(port, head));
    }
}

impl AirValve {
    pub fn new(level: f64, atmosphere: f64) -> Self {
        Self { level, atmosphere, pocket: 0.0, air: 0.0 }
    }

    /// As [`Cavity::head`].
    fn head(&mut self, free: f64, gain: f64) -> f64 {
        let when_open = self.pocket + gain * (self.level - free);
        self.air = self.air.max(when_open * self.atmosphere);
        if self.air == 0.0 {
            return free;
        }
        let half = (when_open - gain * self.atmosphere) / 2.0;
        let pressure = ((half * half + gain * self.air).sqrt() - half) / gain - self.atmosphere;
        self.pocket = when_open + gain * pressure;
        self.level + pressure
    }
}

impl Outlet {
    /// The opening burns whatever head the cell has over `level` in steady flow.
    pub fn new(before: usize, cell: &super::Cell, level: f64) -> Self {
        let level = level.min(cell.heads[1]);
        let resistance = (cell.heads[1] - level) / cell.flow.powi(2);
        Self {
            before,
            level,
            resistance,
            flow: cell.flow,
            closes_in: None,
            cavity: Cavity::new(cell.boils[1]),
        }
    }

    fn advance(&mut self, water: &mut Water, time: f64, step: f64) {
        let wave = water.wave((self.before, 1));
        let flow = match self.closes_in {
            Some(seconds) => self.flow * (1.0 - time / seconds).max(0.0),
            None => through(wave.head - self.level, wave.impedance, self.resistance),
        };
        water.set(
            (self.before, 1),
            self.cavity.head(wave.head - wave.impedance * flow, step / wave.impedance),
        );
    }
}
