//! The economic diameter's U-curve.

use super::{Axis, Figure, Series, Stroke, range};
use crate::evaluate::Totals;
use crate::output::context::Context;
use crate::output::style;
use crate::study::Studies;
use crate::text::say;

/// None unless two sizes at least are possible.
pub fn figure(context: &Context, studies: &Studies) -> Option<Figure> {
    let all: Vec<(f64, Totals)> = studies
        .single_sizes()
        .filter_map(|(size, answer)| Some((1000.0 * size, answer.digest()?.costs)))
        .collect();
    // A size that only a dearer material comes in would put a spike in the curves. It stays in the table.
    let laid = |costs: &Totals| costs.annual - costs.pumping - costs.protection;
    let is_spike = |&(size, own): &(f64, Totals)| {
        all.iter().any(|(larger, other)| {
            *larger > size && other.annual < own.annual && laid(other) < 0.9 * laid(&own)
        })
    };
    let sizes = Vec::from_iter(all.iter().copied().filter(|size| !is_spike(size)));
    sizes.get(1)?;
    let drawn = |name: &str, color, cost: fn(&Totals) -> f64| {
        Series::new(
            name,
            color,
            Stroke::LineWithDots,
            sizes.iter().map(|(size, costs)| (*size, cost(costs))),
        )
    };
    let mut series = vec![drawn("Total", style::BLUE, |costs| costs.annual)];
    if sizes.iter().any(|size| size.1.pumping > 0.0) {
        series.push(drawn(context.say("Pipe", "Tubería"), style::BROWN, laid));
        series.push(drawn(context.say("Pumping", "Bombeo"), style::AMBER, |costs| {
            costs.pumping + costs.protection
        }));
    }
    let ((cheapest, dearest), yearly) =
        (range(sizes.iter().map(|size| size.1.annual)), &context.yearly);
    let x = Axis::new(
        context.say("Nominal size (mm)", "Diámetro nominal (mm)"),
        range(sizes.iter().map(|size| size.0)),
    );
    let y = Axis::new(
        &say!(context.language, "Annual cost ({yearly})", "Costo anual ({yearly})"),
        (0.0, (1.05 * dearest).min(2.5 * cheapest)),
    );
    Some(Figure::new(
        context.say("Annual cost by diameter", "Costo anual según el diámetro").into(),
        x,
        y,
        series,
    ))
}
