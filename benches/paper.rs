//! The solve alone on the look-alike, by each method. Run it with `cargo bench`.

use aducta::Draft;
use std::time::Instant;

const RUNS: usize = 21;
const GROUND: [(i32, i32); 18] = [
    (0, 100),
    (900, 128),
    (2000, 152),
    (3100, 178),
    (4300, 196),
    (5600, 214),
    (7000, 230),
    (8100, 215),
    (9200, 205),
    (10300, 196),
    (11500, 180),
    (12600, 172),
    (13700, 160),
    (14900, 150),
    (16000, 138),
    (17100, 131),
    (18200, 122),
    (19300, 112),
];

fn look_alike() -> Draft {
    let mut draft = Draft::new();
    draft.set("Flow", 0.3).set("Max pump head", 80).set("Min pressure", 3).set("Max pressure", 150);
    draft
        .set("Min velocity", 0.4)
        .set("Max velocity", 2.6)
        .set("Interest rate", 10)
        .set("Project life", 20);
    draft.set("Energy price", 0.07).set("Pumping hours", 4380).set("Pump efficiency", 75);
    for (chainage, elevation) in GROUND {
        draft.point(chainage.into(), elevation.into());
    }
    for bore in (400..=800).step_by(50).map(f64::from) {
        draft
            .pipe(&format!("DN{bore}"), bore, (330.0 * (bore / 1000.0).powf(1.45)).round())
            .with("C", 120);
    }
    draft.station_cost("Station", 150_000.0).with("Coefficient", 1760).with("Power exponent", 0.8);
    draft
}

fn main() -> Result<(), aducta::Error> {
    for (method, step) in [("paper", 1.0), ("paper", 0.1), ("exact", 1.0)] {
        let problem = look_alike().set("Method", method).set("Head step", step).build()?;
        let (mut times, mut cost) = (Vec::new(), None);
        for _ in 0..RUNS {
            let started = Instant::now();
            cost = problem.solve()?.annual_cost();
            times.push(started.elapsed());
        }
        times.sort();
        println!(
            "{method}, step {step} m: median {:.2?} of {RUNS} runs, cost {:.2}",
            times[RUNS / 2],
            cost.unwrap_or_default()
        );
    }
    Ok(())
}
