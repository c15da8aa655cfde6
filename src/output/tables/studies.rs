//! The alternatives and the sensitivity.

use crate::explain;
use crate::input::fields::Field;
use crate::model::{Design, DeviceKind, SectionId, SizeRule};
use crate::output::context::Context;
use crate::output::listing::{Column, Datum, Listing, MONEY, Show, Tone, row};
use crate::solve::impossible::Obstacle;
use crate::study::{Answer, Lever, Question, Studies, Trial};
use crate::text::figures::{nominal_size, plain};
use crate::text::say;

/// What the alternatives are.
pub fn preamble(context: &Context, studies: &Studies) -> &'static str {
    match studies.optimum.is_protected {
        true => context.say(
            "Each alternative is the best design under one more rule, optimised afresh within the same limits. Its protection against surge is an estimate, from a shorter search on a coarser grid.",
            "Cada alternativa es el mejor diseño con una regla más, optimizado de nuevo con los mismos límites. Su protección contra el golpe de ariete es una estimación, con una búsqueda más corta y una malla más gruesa.",
        ),
        false => context.say(
            "Each alternative is the best design under one more rule, optimised afresh within the same limits.",
            "Cada alternativa es el mejor diseño con una regla más, optimizado de nuevo con los mismos límites.",
        ),
    }
}

fn comparison(context: &Context, title: &str, first: Column) -> Listing {
    let yearly = |english, spanish| context.column(english, spanish, &context.yearly, MONEY);
    Listing::new(
        title,
        [
            first,
            yearly("Pipe, tanks and valves", "Tubería, cámaras y válvulas"),
            yearly("Pumping", "Bombeo"),
            yearly("Surge protection", "Protección"),
            yearly("Annual cost", "Costo anual"),
            context.column("Over the design", "Sobre el diseño", "%", Show::Percent(2)),
            context.text_column("Design", "Diseño"),
        ],
    )
}

/// A row of a comparison.
fn compared(context: &Context, studies: &Studies, name: String, answer: &Answer) -> Vec<Datum> {
    let Answer::Found(digest) = answer else {
        let why = match answer {
            // The row has one size, so there is no nearest pipe to name.
            Answer::Impossible { obstacle: Obstacle::NoPipe { breach, .. }, .. } => {
                format!("{}.", context.tell(&explain::breach(context.line, breach)))
            }
            _ => context.remark(answer),
        };
        return [row![name], vec![Datum::Blank; 5], row![why]].concat();
    };
    let stations = if digest.design.station_count() == 0 {
        context.say("By gravity", "Por gravedad").into()
    } else {
        context.station_list(digest)
    };
    let is_idle = digest
        .design
        .devices
        .iter()
        .flatten()
        .any(|device| matches!(device, crate::model::Device::Pump { head } if *head < crate::pumping::IDLE));
    let idle = if is_idle {
        context.say(
            "One station is not needed, and adds no head.",
            "Una de las estaciones sobra: no aporta carga.",
        )
    } else {
        ""
    };
    let parts = [stations, context.pipe_list(digest), idle.into(), context.remark(answer)];
    let (costs, parts) =
        (digest.costs, Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())));
    let over = costs.annual / studies.optimum.costs.annual - 1.0;
    let over = if over < 0.0 && over > -context.problem.options.tolerance { 0.0 } else { over };
    let some = |cost: f64| (cost > 0.0).then_some(cost);
    row![
        name,
        costs.annual - costs.pumping - costs.protection,
        some(costs.pumping),
        some(costs.protection),
        costs.annual,
        over,
        parts.join("\n")
    ]
}

pub fn single_sizes(context: &Context, studies: &Studies) -> Listing {
    let title = context.say(
        "Economic diameter: one size for the whole main",
        "Diámetro económico: un solo diámetro en toda la línea principal",
    );
    let (mut listing, best) = (
        comparison(context, title, context.text_column("Size", "Diámetro")),
        studies.best_single_size().map(|best| best.0),
    );
    // Of the sizes too small or too large to carry the flow, only the nearest on each side is of interest.
    let sizes: Vec<(f64, &Answer)> = studies.single_sizes().collect();
    let is_unfit = |at: usize| {
        sizes.get(at).is_none_or(|size| {
            matches!(size.1, Answer::Impossible { obstacle: Obstacle::NoPipe { .. }, .. })
        })
    };
    for (at, &(size, answer)) in sizes.iter().enumerate() {
        if !(is_unfit(at) && is_unfit(at + 1) && is_unfit(at.wrapping_sub(1))) {
            listing.add(
                compared(context, studies, nominal_size(size), answer),
                if best == Some(size) { Tone::Chosen } else { Tone::Plain },
            );
        }
    }
    listing
}

/// The number of stations, and the size rules, each beside the design itself.
pub fn other_rules(context: &Context, studies: &Studies) -> [Listing; 2] {
    let (own, own_count, language) = (
        Answer::Found(studies.optimum.clone()),
        studies.optimum.stations_on_main(context.line),
        context.language,
    );
    let asked = |question: Question| {
        studies.trials.iter().find(|trial| trial.question == question).map(|trial| &trial.answer)
    };
    let listed = |title: &str, first: Column, rows: Vec<(String, Question, bool)>| {
        let mut listing = comparison(context, title, first);
        for (name, question, is_own) in rows {
            let (answer, tone) =
                if is_own { (Some(&own), Tone::Chosen) } else { (asked(question), Tone::Plain) };
            listing
                .rows
                .extend(answer.map(|answer| (compared(context, studies, name, answer), tone)));
        }
        listing.rows.truncate(if listing.rows.len() > 1 { usize::MAX } else { 0 });
        listing
    };
    let counts = (own_count.saturating_sub(1)..=own_count + 1).map(|count| {
        let name = [
            context.say("One fewer", "Una menos"),
            if studies.optimum.is_protected {
                context.say("The design", "El diseño")
            } else {
                context.say("The optimum", "El óptimo")
            },
            context.say("One more", "Una más"),
        ][count + 1 - own_count];
        (format!("{name}: {count}"), Question::Stations(count), count == own_count)
    });
    let rules = SizeRule::ALL.map(|rule| {
        (
            Field::SizeRule.spec().options(language)[rule as usize].to_owned(),
            Question::SizeRule(rule),
            rule == context.problem.limits.size_rule,
        )
    });
    [
        listed(
            context.say(
                "Number of stations on the main",
                "Número de estaciones en la línea principal",
            ),
            context.text_column("Stations", "Estaciones"),
            counts.collect(),
        ),
        listed(
            context.say("What the size rule costs", "Lo que cuesta la regla de diámetros"),
            context.text_column("Size rule", "Regla"),
            rules.into(),
        ),
    ]
}

pub fn sensitivity(context: &Context, studies: &Studies) -> Listing {
    let columns = [
        context.text_column("Input", "Dato"),
        context.text_column("New value", "Nuevo valor"),
        context.column("New optimum", "Nuevo óptimo", &context.yearly, MONEY),
        context.column("Change", "Variación", "%", Show::Percent(1)),
        context.text_column("What changes", "Qué cambia"),
        context.column(
            "Cost of keeping the design",
            "Sobrecosto de no cambiar",
            &context.yearly,
            MONEY,
        ),
        context.text_column("Kept, it breaks", "Sin cambiar, incumple"),
    ];
    let mut listing = Listing::new("", columns).noted(context.say(
        "Each row changes one input and optimises afresh. Keeping the design means the same pipes, sites and pump heads.",
        "Cada fila cambia un dato y optimiza de nuevo. No cambiar supone las mismas tuberías, sitios y alturas de bombeo.",
    ));
    if studies.optimum.is_protected {
        listing = listing.noted(context.say(
            "These figures are for steady flow, before protection against surge.",
            "Estas cifras son de régimen permanente, antes de la protección contra el golpe de ariete.",
        ));
    }
    for trial in &studies.trials {
        let Question::Sensitivity(lever, factor) = trial.question else { continue };
        let (name, value) = describe(context, lever, factor);
        listing.add(
            [
                row![format!("{name} {:+.0} %", 100.0 * (factor - 1.0)), value],
                outcome(context, studies, trial),
            ]
            .concat(),
            Tone::Plain,
        );
    }
    listing
}

fn describe(context: &Context, lever: Lever, factor: f64) -> (&'static str, String) {
    let (problem, language) = (context.problem, context.language);
    let of = |field: Field, value: f64| {
        (
            field.name().get(language),
            format!("{} {}", plain(value * factor), field.spec().unit().get(language)),
        )
    };
    match lever {
        Lever::EnergyPrice => of(Field::EnergyPrice, problem.costs.energy_price),
        Lever::PipePrices => {
            (context.say("Pipe prices", "Precios de tubería"), format!("× {}", plain(factor)))
        }
        Lever::InterestRate => of(Field::InterestRate, 100.0 * problem.costs.interest_rate),
        Lever::Flow => {
            (Field::Flow.name().get(language), format!("{:.1} L/s", 1000.0 * problem.flow * factor))
        }
    }
}

fn outcome(context: &Context, studies: &Studies, trial: &Trial) -> Vec<Datum> {
    let (new, broken) = (trial.answer.digest(), trial.kept.and_then(|kept| kept.first_breach));
    let kept = trial.kept.filter(|_| broken.is_none()).map(|kept| kept.costs.annual);
    // Today's design stands if nothing cheaper was found, or it is as near the new bound as any design need be.
    let stands = new.zip(kept).is_some_and(|(new, kept)| {
        kept <= new.costs.annual * (1.0 + 1e-9)
            || new
                .bound
                .is_some_and(|bound| kept <= bound * (1.0 + context.problem.options.tolerance))
    });
    let what = match new {
        Some(_) if stands => context.say("Nothing", "Nada").into(),
        Some(new) => difference(context, &studies.today, &new.design),
        None => context.remark(&trial.answer),
    };
    row![
        new.map(|new| new.costs.annual),
        new.map(|new| new.costs.annual / studies.steady.costs.annual - 1.0),
        what,
        new.zip(kept).map(|(new, kept)| (kept - new.costs.annual).max(0.0)),
        broken.map(|breach| format!(
            "{}, {}",
            explain::limit_name(breach.limit).get(context.language),
            explain::place(context.line, breach.point)
        )),
    ]
}

/// What sets one design apart from another, in a few words.
fn difference(context: &Context, old: &Design, new: &Design) -> String {
    let (language, line, mut parts) = (context.language, context.line, Vec::new());
    for kind in DeviceKind::ALL.into_iter().filter(|&kind| old.count(kind) != new.count(kind)) {
        parts.push(format!(
            "{}: {} → {}",
            explain::device_name(kind).get(language),
            old.count(kind),
            new.count(kind)
        ));
    }
    let size =
        |design: &Design, section: SectionId| context.problem.pipes[design.pipes[section]].size;
    let kilometres = |is: &dyn Fn(SectionId) -> bool| {
        line.sections()
            .filter(|&section| is(section))
            .map(|section| line.section_length(section) / 1000.0)
            .sum::<f64>()
    };
    let lengths = [
        (
            context.say("Larger pipe on", "Tubería mayor en"),
            kilometres(&|section| size(new, section) > size(old, section)),
        ),
        (
            context.say("Smaller pipe on", "Tubería menor en"),
            kilometres(&|section| size(new, section) < size(old, section)),
        ),
    ];
    parts.extend(
        lengths
            .into_iter()
            .filter(|length| length.1 > 0.0)
            .map(|(words, length)| format!("{words} {length:.2} km")),
    );
    let other_class = kilometres(&|section| new.pipes[section] != old.pipes[section]);
    match parts.is_empty() {
        false => parts.join("; "),
        true if other_class > 0.0 => {
            say!(
                language,
                "Another class on {other_class:.2} km",
                "Otra clase en {other_class:.2} km"
            )
        }
        true if line.sections().any(|node| old.kind_at(node) != new.kind_at(node)) => {
            context.say("Only the sites", "Solo los sitios").into()
        }
        true => context.say("Only the heads", "Solo las alturas").into(),
    }
}
