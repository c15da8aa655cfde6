//! What there is to buy and build.

use crate::explain::device_name;
use crate::model::DeviceKind;
use crate::output::context::Context;
use crate::output::listing::{Datum, Listing, MONEY, Show, Tone, row};
use crate::solve::Found;
use crate::study::layout::{
    BEDDING, Fitting, FittingKind, Trench, WORKING_WIDTH, pipe_totals, trench,
};
use crate::text::figures::{grouped, plain};
use crate::text::say;

/// The list of valves stops at this many, to keep the sheet small. Their count has them all.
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
    let mut listing = Listing::new(context.say("Pipe", "Tubería"), columns);
    let mut all_to_lay = 0.0;
    let mut all_existing = 0.0;
    let mut all_capital = 0.0;
    for total in pipe_totals(context.problem, context.line, &found.design) {
        let pipe = &context.problem.pipes[total.pipe];
        let to_lay = total.length - total.existing;
        all_to_lay += to_lay;
        all_existing += total.existing;
        all_capital += total.capital;
        let data = row![
            pipe.name.as_str(),
            1000.0 * pipe.bore,
            to_lay,
            total.existing,
            total.capital,
            pipe.material.as_str()
        ];
        listing.add(data, Tone::Plain);
    }
    listing.add(row!["Total", Datum::Blank, all_to_lay, all_existing, all_capital], Tone::Total);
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

/// How many there are of each device and fitting, and the volume of the trench.
pub fn items(context: &Context, found: &Found, fittings: &[Fitting]) -> Listing {
    use FittingKind::*;
    let design = &found.design;
    let mut rows = Vec::new();
    let mut add = |name: &str, count: usize| {
        if count > 0 {
            rows.push(row![name, count]);
        }
    };
    for kind in DeviceKind::ALL {
        add(device_name(kind).get(context.language), design.count(kind));
    }
    add(context.say("Air vessel", "Calderín"), design.protection.vessels.len());
    let changes = context.say("Change of pipe, on its own", "Cambio de tubería sin equipo");
    add(changes, design.pipe_changes(context.line));
    for kind in [SurgeAirValve, SummitAirValve, SpacedAirValve, Washout] {
        let count = fittings.iter().filter(|fitting| fitting.kind == kind).count();
        add(fitting_name(context, kind), count);
    }

    let columns = [context.text_column("Item", "Elemento"), context.count("Number", "Cantidad")];
    let note = context.say(
        "A first layout. Of the air valves and washouts, only those against surge are in the cost; the others need their own design.",
        "Un predimensionamiento. De las ventosas y purgas, solo las antiariete están en el costo; las demás requieren su propio diseño.",
    );
    let mut listing = Listing::new(context.say("Items", "Elementos"), columns).noted(note).of(rows);
    if !listing.rows.is_empty() {
        add_trench(context, found, &mut listing);
    }
    listing
}

/// Adds the trench's row and its note, if the ground is known.
fn add_trench(context: &Context, found: &Found, listing: &mut Listing) {
    let Some(Trench { volume, length }) = trench(context.problem, context.line, &found.design)
    else {
        return;
    };
    let language = context.language;
    let name = context.say("Trench (m3)", "Excavación de zanja (m3)");
    listing.add(row![name, volume], Tone::Plain);
    let length = grouped(length, language);
    let width = match context.problem.options.trench_width {
        Some(width) => plain(width),
        None => say!(language, "the bore + {WORKING_WIDTH}", "el diámetro + {WORKING_WIDTH}"),
    };
    listing.notes.push(say!(
        language,
        "The trench is an estimate along {length} m: upright walls, a width of {width} m, and {BEDDING} m of bedding.",
        "La zanja es una estimación en {length} m: paredes verticales, ancho de {width} m y {BEDDING} m de cama."
    ));
}

/// Where each air valve and washout stands.
pub fn valves(context: &Context, fittings: &[Fitting]) -> Listing {
    let columns = [
        context.text_column("Item", "Elemento"),
        context.column("At", "En", "km+m", Show::Chainage(0)),
        context.column("Elevation", "Cota", "m", Show::Decimals(2)),
        context.line_column(),
    ];
    let prominence = plain(context.problem.options.prominence);
    let spacing = plain(context.problem.options.air_valve_spacing);
    let note = say!(
        context.language,
        "At summits and low points that stand out by {prominence} m or more, with air valves at most {spacing} m apart.",
        "En los puntos altos y bajos que sobresalen {prominence} m o más, con ventosas a {spacing} m como mucho entre sí."
    );
    let title = context.say("Air valves and washouts", "Ventosas y purgas");
    let mut listing = Listing::new(title, columns).noted(note);
    if fittings.len() > MOST_FITTINGS {
        let more = fittings.len() - MOST_FITTINGS;
        listing.notes.push(say!(
            context.language,
            "{more} more are not listed.",
            "No se listan otras {more}."
        ));
    }
    listing.of(fittings.iter().take(MOST_FITTINGS).map(|fitting| {
        let name = fitting_name(context, fitting.kind);
        row![name, fitting.chainage, fitting.elevation, context.line_name(fitting.branch)]
    }))
}
