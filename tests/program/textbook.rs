//! The program's mesh against the textbook's method, on a scheme whose pipes need no rounding.
//!
//! The solver here shares nothing with the program. It is Wylie and Streeter's explicit scheme, with
//! each pipe cut into whole reaches, and every boundary solved by halving.

use crate::book::Book;
use crate::run::{assert_near, design};

const G: f64 = 9.81;
const STEP: f64 = 0.01;
const FRICTION: f64 = 0.02;

struct Pipe {
    impedance: f64,
    resistance: f64,
    heads: Vec<f64>,
    flows: Vec<f64>,
    /// C+ at its end and C− at its start.
    plus: f64,
    minus: f64,
    lowest: f64,
    highest: f64,
}

impl Pipe {
    fn new(length: f64, bore: f64, wave_speed: f64, flow: f64, head: f64) -> Self {
        let reaches = (length / wave_speed / STEP).round();
        let area = std::f64::consts::FRAC_PI_4 * bore * bore;
        let resistance = FRICTION * length / reaches / (2.0 * G * bore * area * area);
        let heads: Vec<f64> =
            (0..=reaches as usize).map(|at| head - at as f64 * resistance * flow * flow).collect();
        let (impedance, flows) = (wave_speed / (G * area), vec![flow; heads.len()]);
        Self {
            impedance,
            resistance,
            flows,
            plus: 0.0,
            minus: 0.0,
            lowest: head,
            highest: head,
            heads,
        }
    }

    fn end(&self) -> f64 {
        self.heads[self.heads.len() - 1]
    }

    fn sweep(&mut self) {
        let push = |flow: f64| flow * (self.impedance - self.resistance * flow.abs());
        let nodes = || self.heads.iter().zip(&self.flows);
        let plus: Vec<f64> = nodes().map(|(head, &flow)| head + push(flow)).collect();
        let minus: Vec<f64> = nodes().map(|(head, &flow)| head - push(flow)).collect();
        for &head in &self.heads {
            (self.lowest, self.highest) = (self.lowest.min(head), self.highest.max(head));
        }
        let last = self.heads.len() - 1;
        for at in 1..last {
            self.heads[at] = (plus[at - 1] + minus[at + 1]) / 2.0;
            self.flows[at] = (plus[at - 1] - minus[at + 1]) / (2.0 * self.impedance);
        }
        (self.plus, self.minus) = (plus[last - 1], minus[1]);
    }

    fn arriving(&self, head: f64) -> f64 {
        (self.plus - head) / self.impedance
    }

    fn leaving(&self, head: f64) -> f64 {
        (head - self.minus) / self.impedance
    }

    fn set_start(&mut self, head: f64) {
        (self.heads[0], self.flows[0]) = (head, self.leaving(head));
    }

    fn set_end(&mut self, head: f64) {
        let last = self.heads.len() - 1;
        (self.heads[last], self.flows[last]) = (head, self.arriving(head));
    }
}

/// Where a falling function is zero.
fn root(mut low: f64, mut high: f64, falling: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..45 {
        let middle = (low + high) / 2.0;
        if falling(middle) > 0.0 { low = middle } else { high = middle }
    }
    low
}

/// The flow of an opening that gives `flow` under `steady` metres, when it has `now`.
fn opening(flow: f64, steady: f64, now: f64) -> f64 {
    flow * now.signum() * (now.abs() / steady).sqrt()
}

/// Six level pipes: a station with a vessel, a change of pipe, an offtake, a booster, and a tee.
/// Both pumps stop at once.
fn by_the_textbook() -> Vec<Pipe> {
    let first = Pipe::new(1200.0, 0.4, 1200.0, 0.08, 190.0);
    let second = Pipe::new(400.0, 0.3, 400.0, 0.08, first.end());
    let third = Pipe::new(1000.0, 0.35, 1000.0, 0.06, second.end());
    let fourth = Pipe::new(600.0, 0.3, 1200.0, 0.06, third.end() + 40.0);
    let fifth = Pipe::new(900.0, 0.25, 900.0, 0.045, fourth.end());
    let spur = Pipe::new(350.0, 0.15, 350.0, 0.015, fourth.end());
    let at_offtake = second.end();
    let outlets = [(4, 0.045, 215.0, fifth.end()), (5, 0.015, 200.0, spur.end())];
    let mut pipes = vec![first, second, third, fourth, fifth, spur];

    let (mut air, mut outflow) = (1.0, 0.0);
    let gas = 190.0 + 10.33;
    for _ in 0..(200.0 / STEP) as usize {
        pipes.iter_mut().for_each(Pipe::sweep);
        let air_after = |flow: f64| air + STEP * (flow + outflow) / 2.0;
        // A stopped pump lets water through, and loses 0.29 of its head at its duty flow.
        let from_source = |head: f64| opening(0.08, 0.29 * 90.0, (100.0 - head).max(0.0));
        let head = root(-100.0, 600.0, |head| {
            let flow = pipes[0].leaving(head) - from_source(head);
            gas / air_after(flow).powf(1.2) - 10.33 + 30.0 * (flow.min(0.0) / 0.08).powi(2) - head
        });
        pipes[0].set_start(head);
        let flow = pipes[0].flows[0] - from_source(head);
        (air, outflow) = (air_after(flow), flow);

        for (before, after, drawn) in [(0, 1..2, 0.0), (1, 2..3, 0.02), (3, 4..6, 0.0)] {
            let head = root(-100.0, 600.0, |head| {
                let onward: f64 = pipes[after.clone()].iter().map(|pipe| pipe.leaving(head)).sum();
                pipes[before].arriving(head) - onward - opening(drawn, at_offtake, head.max(0.0))
            });
            pipes[before].set_end(head);
            pipes[after].iter_mut().for_each(|pipe| pipe.set_start(head));
        }

        let suction = |flow: f64| pipes[2].plus - pipes[2].impedance * flow;
        let discharge = |flow: f64| pipes[3].minus + pipes[3].impedance * flow;
        let flow = root(0.0, 1.0, |flow| {
            suction(flow) - discharge(flow) - 0.29 * 40.0 * (flow / 0.06).powi(2)
        });
        let (suction, discharge) = (suction(flow), discharge(flow));
        pipes[2].set_end(suction);
        pipes[3].set_start(discharge);

        for (at, flow, level, steady) in outlets {
            let head = root(-100.0, 600.0, |head| {
                pipes[at].arriving(head) - opening(flow, steady - level, head - level)
            });
            pipes[at].set_end(head);
        }
    }
    pipes
}

#[test]
fn uneven_pipes_with_an_offtake_a_booster_and_a_branch_surge_as_the_textbook_has_it() {
    let profile = "Point|Chainage|Elevation|Pipe|Pump head|Offtake|Vessel air|Vessel inflow loss|Line|Delivery head\n\
        S|0|0|A|90||1|30\nC|1200|0|B\nO|1600|0|C||0.02\nP|2600|0|D|40\nJ|3200|0|E\nT|4100|0\n\
        J|0|0|F|||||Spur\nU|350|0|||0.015||||200";
    let pipes = "Pipe|Inner diameter|Price|Darcy f|Rating|Wave speed\nA|400|1|0.02|500|1200\n\
        B|300|1|0.02|500|400\nC|350|1|0.02|500|1000\nD|300|1|0.02|500|1200\n\
        E|250|1|0.02|500|900\nF|150|1|0.02|500|350";
    let book = Book::clean()
        .sheet("Profile", profile)
        .sheet("Catalogue", pipes)
        .set_all("Flow=0.08; Source head=100; Delivery head=215; Max pump head=200; Max pressure=")
        .set_all("Friction formula=Darcy (fixed f); Pump inertia=0.0001; Min velocity=")
        .set_all("Method=check; Surge analysis=check");
    let run = design(&book);
    for (section, pipe) in by_the_textbook().iter().enumerate() {
        assert_near(run.number(&format!("/sections/{section}/surge_min")), pipe.lowest, 1.0);
        assert_near(run.number(&format!("/sections/{section}/surge_max")), pipe.highest, 1.0);
    }
}
