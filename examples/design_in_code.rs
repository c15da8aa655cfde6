//! Builds a small pumped main in code, solves it, and writes its result workbook. Prices are illustrative.
//!
//! Run it with `cargo run --example design_in_code -- result.xlsx`.

use aducta::{Draft, Error};

fn main() -> Result<(), Error> {
    let mut draft = Draft::new();
    draft
        .set("Flow", "80 L/s")
        .set("Max pump head", 90)
        .set("Min pressure", 5)
        .set("Max pressure", "12 bar");
    draft.set("Interest rate", 8).set("Project life", 25);
    draft.set("Energy price", 0.10).set("Pumping hours", "18 h/day").set("Pump efficiency", 75);
    draft.point(0.0, 120.0);
    draft.point(1400.0, 161.0);
    draft.point(3000.0, 188.0).with("Offtake (L/s)", 15);
    draft.point(6400.0, 244.0);
    for (name, bore, price) in
        [("DN250", 250.0, 80.0), ("DN300", 300.0, 101.0), ("DN350", 350.0, 126.0)]
    {
        draft.pipe(name, bore, price).with("Hazen-Williams C", 130);
    }
    draft.station_cost("Station", 75_000.0).with("Coefficient", 1700).with("Power exponent", 0.8);

    let solution = draft.build()?.solve()?;
    println!("{:?}: {:.0} a year", solution.status(), solution.annual_cost().unwrap_or_default());
    for section in solution.sections() {
        println!("{} from {} to {} m", section.pipe, section.from, section.to);
    }
    for station in solution.stations() {
        println!("a station of {:.1} m at {} m", station.head, station.chainage);
    }
    match std::env::args_os().nth(1) {
        Some(path) => solution.write_workbook(path),
        None => Ok(()),
    }
}
