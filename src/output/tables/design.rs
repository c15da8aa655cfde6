//! The design at a glance: its figures, its runs of pipe and its devices.

use crate::economics::Economics;
use crate::model::{Device, NumberedDevice, SectionId};
use crate::output::context::Context;
use crate::output::figures::range;
use crate::output::listing::{Listing, MONEY, Show, row};
use crate::solve::{Found, Status};
use crate::text::figures::nominal_size;
use crate::text::say;

/// A name, a value, how to show it, and its unit.
pub type KeyFigure = (String, f64, Show, String);

pub fn key_figures(context: &Context, found: &Found) -> Vec<KeyFigure> {
    let (costs, problem, say) = (found.evaluation.costs, context.problem, |english, spanish| {
        context.say(english, spanish).to_owned()
    });
    let (money, yearly, per_volume) =
        (context.money.as_str(), context.yearly.as_str(), format!("{}/m3", context.money));
    let power: f64 = found.evaluation.stations.iter().map(|station| station.duty().power).sum();
    let optimum = found.optimum.as_ref().map(|optimum| optimum.cost());
    let single = context
        .report
        .studies
        .as_ref()
        .and_then(|studies| studies.best_single_size())
        .filter(|_| context.report.is_sound());
    let size = single.map(|single| nominal_size(single.0)).unwrap_or_default();
    let is_one_size = context.line.main().all(|section| {
        problem.pipes[found.design.pipes[section]].size
            == problem.pipes[found.design.pipes[SectionId::FIRST]].size
    });
    // Two designs within the tolerance of one optimum differ by nothing that is proven.
    let saving = single.filter(|_| !is_one_size).map(|single| single.1.costs.annual - costs.annual);
    let saving =
        saving.map(
            |saving| {
                if found.status(problem) == Status::Optimal { saving.max(0.0) } else { saving }
            },
        );
    let unit_cost = problem
        .demand
        .as_ref()
        .map(|demand| costs.annual / Economics::new(problem).level_volume(demand));
    let lines = [
        (say("Annual cost", "Costo anual"), Some(costs.annual), MONEY, yearly),
        (
            say("   of which energy", "   del cual, energía"),
            (power > 0.0).then_some(costs.energy),
            MONEY,
            yearly,
        ),
        (
            say("   of which vessels and air valves", "   del cual, calderines y ventosas"),
            (costs.protection > 0.0).then_some(costs.protection),
            MONEY,
            yearly,
        ),
        (say("Capital cost", "Inversión"), Some(costs.capital), MONEY, money),
        (
            say("Cost of a cubic metre", "Costo del metro cúbico"),
            unit_cost,
            Show::Decimals(3),
            &per_volume,
        ),
        (
            say("No sound design costs less than", "Ningún diseño válido cuesta menos de"),
            found.bound.map(f64::floor),
            MONEY,
            yearly,
        ),
        (say("The optimum costs", "El óptimo cuesta"), optimum, MONEY, yearly),
        (
            say("Your design less the optimum", "Su diseño menos el óptimo"),
            optimum.map(|optimum| costs.annual - optimum),
            MONEY,
            yearly,
        ),
        (
            say!(
                context.language,
                "Saving over the best single size ({size})",
                "Ahorro frente al mejor diámetro único ({size})"
            ),
            saving,
            MONEY,
            yearly,
        ),
        (
            say(
                "Diferencia: grid less real head at the end",
                "Diferencia: cota teórica menos real al final",
            ),
            found.difference(),
            Show::Decimals(2),
            "m",
        ),
        (say("Flow", "Caudal"), Some(1000.0 * problem.flow), Show::Decimals(1), "L/s"),
        (
            say("Most that these pipes carry", "Capacidad de estas tuberías"),
            context.report.capacity.map(|capacity| 1000.0 * capacity.flow),
            Show::Decimals(1),
            "L/s",
        ),
        (
            say("Power drawn", "Potencia consumida"),
            (power > 0.0).then_some(power),
            Show::Decimals(1),
            "kW",
        ),
    ];
    lines
        .into_iter()
        .filter_map(|(name, value, show, unit)| Some((name, value?, show, unit.to_owned())))
        .collect()
}

/// Every run of pipe, in four columns.
pub fn runs(context: &Context, found: &Found) -> Listing {
    let (line, runs) = (context.line, found.design.runs(context.line));
    let columns = [
        context.text_column("Pipe", "Tubería"),
        context.chainage_column("From", "Desde"),
        context.chainage_column("To", "Hasta"),
        context.column("Length", "Longitud", "m", Show::Decimals(0)),
    ];
    Listing::new("", columns).of(runs.iter().zip(1..).map(|(run, number)| {
        let (start, name) =
            (line.node(run.start), &context.problem.pipes[found.design.pipes[run.start]].name);
        let number = if runs.len() > 8 { format!("#{number}  ") } else { String::new() };
        let name = context
            .line_name(start.branch)
            .map_or_else(|| format!("{number}{name}"), |line| format!("{number}{line}: {name}"));
        row![name, start.chainage, line.end(run.last_id()).chainage, line.length_of(run)]
    }))
}

/// The runs with their hydraulics.
pub fn hydraulics(context: &Context, found: &Found) -> Listing {
    let (line, evaluation) = (context.line, &found.evaluation);
    let columns = [
        context.line_column(),
        context.chainage_column("From", "Desde"),
        context.chainage_column("To", "Hasta"),
        context.text_column("Pipe", "Tubería"),
        context.column("Flow", "Caudal", "L/s", Show::Decimals(1)),
        context.column("Vel.", "Vel.", "m/s", Show::Decimals(2)),
        context.metres("Loss", "Pérdida"),
        context.metres("Min pressure", "Presión mín."),
        context.metres("Max pressure", "Presión máx."),
        context.metres("Rating", "Presión nominal"),
    ];
    Listing::new(
        context.say("Runs of pipe, in steady flow", "Tramos de tubería, en régimen permanente"),
        columns,
    )
    .of(found.design.uniform_runs(line).into_iter().map(|run| {
        let (first, pipe) = (
            &evaluation.sections()[run.start],
            &context.problem.pipes[found.design.pipes[run.start]],
        );
        let (least, most) = range(
            run.clone()
                .flat_map(|section| evaluation.design_case().pressures(line, section))
                .map(|at| at.value),
        );
        let loss = first.head_in - evaluation.sections()[run.last_id()].head_out;
        let (start, end) = (line.node(run.start), line.end(run.last_id()));
        row![
            context.line_name(start.branch),
            start.chainage,
            end.chainage,
            pipe.name.as_str(),
            1000.0 * first.flow,
            first.carrying.velocity,
            loss,
            least,
            most,
            pipe.rating
        ]
    }))
}

/// Every station, tank and valve, in four columns. A negative head is burnt there.
pub fn devices(context: &Context, found: &Found) -> Listing {
    let columns = [
        context.text_column("Station, tank or valve", "Estación, cámara o válvula"),
        context.chainage_column("At", "En"),
        context.metres("Head", "Altura"),
        context.column("Power", "Potencia", "kW", Show::Decimals(1)),
    ];
    Listing::new("", columns).of(found.design.numbered_devices().into_iter().map(
        |NumberedDevice { node, device, number }| {
            let (section, start) = (&found.evaluation.sections()[node], context.line.node(node));
            let (head, power) = match device {
                Device::Pump { head } => {
                    (head, Some(found.evaluation.stations[number - 1].duty().power))
                }
                _ => (section.head_in - section.head_arriving, None),
            };
            row![
                context.titled(&context.device_title(device, number), start.branch),
                start.chainage,
                head,
                power
            ]
        },
    ))
}
