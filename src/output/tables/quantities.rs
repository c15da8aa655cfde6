//! What there is to buy and build.

use crate::explain::device_name;
use crate::model::DeviceKind;
use crate::output::context::Context;
use crate::output::listing::{Datum, Listing, MONEY, Show, Tone, row};
use crate::solve::Found;
use crate::study::layout::{BEDDING, Fitting, FittingKind, WORKING_WIDTH, pipe_totals, trench};
use crate::text::figures::{grouped, plain};
use crate::text::say;

/// The list of valves stops here; their count does not.
const MOST_FITTINGS: usize = 20_000;

pub fn pipes(context: &Context, found: &Found) -> Listing {
    let length = |english, spanish| context.column(english, spanish, "m", Show::Decimals(0));
    let columns = [
        context.text_column("Pipe", "Tubería"),
        context.column("Bore", "Diámetro", "mm", Show::Decimals(1)),
        length("To lay", "Por instalar"),
        length("Existing", "Existente"),
        context.column("Cost", "Costo", &context.money, MONEY),
        context.text_column("Material", "Material"),
    ];
    let (mut listing, mut sums) = (Listing::new(context.say("Pipe", "Tubería"), columns), [0.0; 3]);
    for total in pipe_totals(context.problem, context.line, &found.design) {
        let (pipe, figures) = (
            &context.problem.pipes[total.pipe],
            [total.length - total.existing, total.existing, total.capital],
        );
        sums.iter_mut().zip(figures).for_each(|(sum, figure)| *sum += figure);
        listing.add(
            row![
                pipe.name.as_str(),
                1000.0 * pipe.bore,
                figures[0],
                figures[1],
                figures[2],
                pipe.material.as_str()
            ],
            Tone::Plain,
        );
    }
    listing.add(row!["Total", Datum::Blank, sums[0], sums[1], sums[2]], Tone::Total);
    listing.trimmed()
}

fn fitting_name(context: &Context, kind: FittingKind) -> &'static str {
    match kind {
        FittingKind::SurgeAirValve => context.say("Air valve, against surge", "Ventosa antiariete"),
        FittingKind::SummitAirValve => {
            context.say("Air valve, at a summit", "Ventosa, en punto alto")
        }
        FittingKind::SpacedAirValve => {
            context.say("Air valve, by spacing", "Ventosa, por separación")
        }
        FittingKind::Washout => context.say("Washout", "Purga"),
    }
}

pub fn items(context: &Context, found: &Found, fittings: &[Fitting]) -> Listing {
    use FittingKind::*;
    let (design, language) = (&found.design, context.language);
    let mut counts = Vec::from(
        DeviceKind::ALL.map(|kind| (device_name(kind).get(language), design.count(kind))),
    );
    counts.push((context.say("Air vessel", "Calderín"), design.protection.vessels.len()));
    counts.push((
        context.say("Change of pipe, on its own", "Cambio de tubería sin equipo"),
        design.pipe_changes(context.line),
    ));
    let kinds = [SurgeAirValve, SummitAirValve, SpacedAirValve, Washout];
    counts.extend(kinds.map(|kind| {
        (
            fitting_name(context, kind),
            fittings.iter().filter(|fitting| fitting.kind == kind).count(),
        )
    }));
    let listing = Listing::new(
        context.say("Items", "Elementos"),
        [context.text_column("Item", "Elemento"), context.count("Number", "Cantidad")],
    );
    let mut listing = listing.of(counts.into_iter().filter(|count| count.1 > 0).map(|(name, count)| row![name, count])).noted(context.say(
        "A first layout. Of the air valves and washouts, only those against surge are in the cost; the others need their own design.",
        "Un predimensionamiento. De las ventosas y purgas, solo las antiariete están en el costo; las demás requieren su propio diseño.",
    ));
    if let Some(crate::study::layout::Trench { volume, length }) =
        trench(context.problem, context.line, design).filter(|_| !listing.columns.is_empty())
    {
        let (length, width) =
            (grouped(length, language), context.problem.options.trench_width.map(plain));
        let width = width.unwrap_or_else(|| {
            say!(language, "the bore + {WORKING_WIDTH}", "el diámetro + {WORKING_WIDTH}")
        });
        listing
            .add(row![context.say("Trench (m3)", "Excavación de zanja (m3)"), volume], Tone::Plain);
        listing.notes.push(say!(
            language,
            "The trench is an estimate along {length} m: upright walls, a width of {width} m, and {BEDDING} m of bedding.",
            "La zanja es una estimación en {length} m: paredes verticales, ancho de {width} m y {BEDDING} m de cama."
        ));
    }
    listing
}

pub fn valves(context: &Context, fittings: &[Fitting]) -> Listing {
    let (prominence, spacing) = (
        plain(context.problem.options.prominence),
        plain(context.problem.options.air_valve_spacing),
    );
    let columns = [
        context.text_column("Item", "Elemento"),
        context.column("At", "En", "km+m", Show::Chainage(0)),
        context.column("Elevation", "Cota", "m", Show::Decimals(2)),
        context.line_column(),
    ];
    let mut listing = Listing::new(context.say("Air valves and washouts", "Ventosas y purgas"), columns).noted(say!(
        context.language,
        "At summits and low points that stand out by {prominence} m or more, with air valves at most {spacing} m apart.",
        "En los puntos altos y bajos que sobresalen {prominence} m o más, con ventosas a {spacing} m como mucho entre sí."
    ));
    if let more @ 1.. = fittings.len().saturating_sub(MOST_FITTINGS) {
        listing.notes.push(say!(
            context.language,
            "{more} more are not listed.",
            "No se listan otras {more}."
        ));
    }
    let row = |fitting: &Fitting| {
        row![
            fitting_name(context, fitting.kind),
            fitting.chainage,
            fitting.elevation,
            context.line_name(fitting.branch)
        ]
    };
    listing.of(fittings.iter().take(MOST_FITTINGS).map(row))
}
