//! A look-alike of the case in Martins Alves and Martínez Rodríguez (2015): their stated flow,
//! limits and economics, on invented ground and with invented prices.

use super::{ComponentPrice, StationPrices, named, numbers, profile};
use crate::input::fields::{Field as F, PAPER_EXAMPLE_FLOW};
use crate::input::inputs::{Inputs, Record, Value};
use crate::text::Language;

/// All but the profile.
pub fn inputs(language: Language) -> Inputs {
    let mut settings = numbers(&[
        (F::Flow, PAPER_EXAMPLE_FLOW),
        (F::SourceHead, 100.0),
        (F::MinPressure, 3.0),
        (F::MaxPressure, 150.0),
        (F::MinVelocity, 0.4),
        (F::MaxVelocity, 2.6),
        (F::MaxPumpHead, 80.0),
        (F::InterestRate, 10.0),
        (F::ProjectLife, 20.0),
        (F::EnergyPrice, 0.07),
        (F::PumpingHours, 4380.0),
        (F::PumpEfficiency, 75.0),
    ]);
    settings.set(F::Currency, Value::Text("USD".into()));
    let prices = StationPrices {
        pump_sets: ComponentPrice { fixed: 15_000.0, coefficient: 750.0 },
        civil_works: ComponentPrice { fixed: 90_000.0, coefficient: 346.0 },
        mechanical: ComponentPrice { fixed: 20_000.0, coefficient: 260.0 },
        electrical: ComponentPrice { fixed: 25_000.0, coefficient: 404.0 },
    };
    Inputs {
        language,
        settings,
        catalogue: (400..=800).step_by(50).map(pipe).collect(),
        components: prices.rows(language, &[]),
        ..Inputs::default()
    }
}

fn pipe(size: i32) -> Record {
    let bore = f64::from(size);
    let price = (330.0 * (bore / 1000.0).powf(1.45)).round();
    let values = [(F::InnerDiameter, bore), (F::Price, price), (F::HazenWilliams, 120.0)];
    named(F::Pipe, format!("DN{size}"), &values)
}

pub fn ground() -> Vec<Record> {
    profile(
        [
            0, 900, 2000, 3100, 4300, 5600, 7000, 8100, 9200, 10300, 11500, 12600, 13700, 14900,
            16000, 17100, 18200, 19300,
        ],
        &[100, 128, 152, 178, 196, 214, 230, 215, 205, 196, 180, 172, 160, 150, 138, 131, 122, 112],
    )
}
