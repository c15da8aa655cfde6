//! What can stand between cells, or at an end. Each sets the head at its own ports, from the waves
//! that arrive there.

use super::cavity::Cavity;
use super::water::{Water, flow_through};
use super::{Cell, Port, Station};

#[derive(Clone, Debug)]
pub enum Joint {
    /// A free surface at the start of a cell.
    Reservoir {
        after: usize,
        level: f64,
    },
    Station(Station),
    Valve(Valve),
    Tee(Tee),
    Outlet(Outlet),
}

impl Joint {
    /// The cell whose end it takes.
    pub fn arriving(&self) -> Option<usize> {
        match self {
            Self::Reservoir { .. } => None,
            Self::Station(station) => station.before,
            Self::Valve(valve) => Some(valve.before),
            Self::Tee(tee) => Some(tee.before),
            Self::Outlet(outlet) => Some(outlet.before),
        }
    }

    pub(super) fn advance(&mut self, water: &mut Water, time: f64, step: f64) {
        match self {
            Self::Reservoir { after, level } => water.set(Port::start_of(*after), *level),
            Self::Station(station) => station.advance(water, step),
            Self::Valve(valve) => valve.advance(water),
            Self::Tee(tee) => tee.advance(water, time, step),
            Self::Outlet(outlet) => outlet.advance(water, time, step),
        }
    }
}

/// A fixed opening between two cells: Cp − Bp·Q − (Cm + Bm·Q) = `resistance`·Q·|Q|.
#[derive(Clone, Copy, Debug)]
pub struct Valve {
    pub before: usize,
    pub after: usize,
    pub resistance: f64,
    pub vapour_head: f64,
}

impl Valve {
    fn advance(&self, water: &mut Water) {
        let inlet = Port::end_of(self.before);
        let outlet = Port::start_of(self.after);
        let plus = water.wave(inlet);
        let minus = water.wave(outlet);
        let flow =
            flow_through(plus.head - minus.head, plus.impedance + minus.impedance, self.resistance);
        water.set(inlet, (plus.head - plus.impedance * flow).max(self.vapour_head));
        water.set(outlet, (minus.head + minus.impedance * flow).max(self.vapour_head));
    }
}

/// The end of one cell and the starts of others, at one head H.
///
/// Each cell brings the flow (C − H)/B, and by continuity those and the inflow add up to the
/// offtake.
#[derive(Clone, Debug)]
pub struct Tee {
    pub before: usize,
    pub after: Vec<usize>,
    /// Enters whatever the head.
    pub inflow: f64,
    /// If set, the inflow falls evenly to nothing in this many seconds, which may be none.
    pub inflow_stops_in: Option<f64>,
    /// An offtake: it gives `opening` × √(H − `level`).
    pub opening: f64,
    pub level: f64,
    pub air_valve: Option<AirValve>,
    cavity: Cavity,
}

impl Tee {
    pub fn new(before: usize, after: Vec<usize>, vapour_head: f64) -> Self {
        Self {
            before,
            after,
            inflow: 0.0,
            inflow_stops_in: None,
            opening: 0.0,
            level: f64::MIN,
            air_valve: None,
            cavity: Cavity::new(vapour_head),
        }
    }

    fn advance(&mut self, water: &mut Water, time: f64, step: f64) {
        let starts = self.after.iter().copied().map(Port::start_of);
        let ports = [Port::end_of(self.before)].into_iter().chain(starts);
        // Σ 1/B, and the flow that would enter at zero head.
        let mut admittance = 0.0;
        let mut supply =
            self.inflow * self.inflow_stops_in.map_or(1.0, |seconds| share_left(time, seconds));
        for port in ports.clone() {
            let wave = water.wave(port);
            admittance += wave.impedance.recip();
            supply += wave.head / wave.impedance;
        }
        let mut free_head = supply / admittance;
        if self.opening > 0.0 && free_head > self.level {
            let drawn =
                flow_through(free_head - self.level, admittance.recip(), self.opening.powi(-2));
            free_head -= drawn / admittance;
        }
        let head = match &mut self.air_valve {
            Some(valve) => valve.head(free_head, step * admittance),
            None => self.cavity.head(free_head, step * admittance),
        };
        for port in ports {
            water.set(port, head);
        }
    }
}

/// A non-slam air valve. It lets air in freely and none out, and the pocket is isothermal.
#[derive(Clone, Copy, Debug)]
pub struct AirValve {
    /// The head at which it opens.
    pub level: f64,
    /// The atmosphere's pressure there, in m.
    atmosphere: f64,
    /// The volume of the pocket.
    pocket: f64,
    /// That volume times its absolute pressure, which changes only when air enters.
    air: f64,
}

impl AirValve {
    pub fn new(level: f64, atmosphere: f64) -> Self {
        Self { level, atmosphere, pocket: 0.0, air: 0.0 }
    }

    /// As [`Cavity::head`], with k for `volume_per_metre`.
    ///
    /// At a gauge pressure p the pocket would be V₀ + k·p, where V₀ is its volume with the valve
    /// open. Boyle's law, (V₀ + k·p)·(p + atmosphere) = air, is then a quadratic in p.
    fn head(&mut self, free_head: f64, volume_per_metre: f64) -> f64 {
        let when_open = self.pocket + volume_per_metre * (self.level - free_head);
        self.air = self.air.max(when_open * self.atmosphere);
        if self.air == 0.0 {
            return free_head;
        }
        let half = (when_open - volume_per_metre * self.atmosphere) / 2.0;
        let absolute =
            ((half * half + volume_per_metre * self.air).sqrt() - half) / volume_per_metre;
        let pressure = absolute - self.atmosphere;
        self.pocket = when_open + volume_per_metre * pressure;
        self.level + pressure
    }
}

/// A reservoir behind a fixed opening: Cp − Bp·Q − `level` = `resistance`·Q·|Q|.
#[derive(Clone, Copy, Debug)]
pub struct Outlet {
    before: usize,
    level: f64,
    resistance: f64,
    steady_flow: f64,
    /// If set, the flow falls evenly to nothing in this many seconds, whatever the head.
    pub closes_in: Option<f64>,
    cavity: Cavity,
}

impl Outlet {
    /// The opening burns whatever head the cell has over `level` in steady flow.
    pub fn new(before: usize, cell: &Cell, level: f64) -> Self {
        let level = level.min(cell.heads.end);
        Self {
            before,
            level,
            resistance: (cell.heads.end - level) / cell.flow.powi(2),
            steady_flow: cell.flow,
            closes_in: None,
            cavity: Cavity::new(cell.vapour_heads.end),
        }
    }

    fn advance(&mut self, water: &mut Water, time: f64, step: f64) {
        let port = Port::end_of(self.before);
        let plus = water.wave(port);
        let flow = match self.closes_in {
            Some(seconds) => self.steady_flow * share_left(time, seconds),
            None => flow_through(plus.head - self.level, plus.impedance, self.resistance),
        };
        water.set(port, self.cavity.head(plus.head - plus.impedance * flow, step / plus.impedance));
    }
}

/// What is left at a time of a flow that falls evenly to nothing in some seconds.
fn share_left(time: f64, seconds: f64) -> f64 {
    if time < seconds { 1.0 - time / seconds } else { 0.0 }
}
