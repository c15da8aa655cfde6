//! The columns of the two optional sheets.

use super::Kind::{Number, Text};
use super::{Field as F, Need, Spec, spec};
use crate::input::parse::unit::Quantity::*;

pub const DEMAND: &[Spec] = &[
    spec(F::Year, "Year", "Año", Number(Plain, 0.0, 3000.0))
        .need(Need::Required)
        .help("The first is the start of the project.", "El primero es el inicio del proyecto."),
    spec(F::MeanDemand, "Demand", "Demanda", Number(SmallFlow, 0.001, 200_000.0))
        .need(Need::Required)
        .also("Mean demand|Average demand", "Demanda media|Caudal medio|Gasto medio")
        .help("The mean over the year, losses included.", "La media del año, con pérdidas."),
    spec(F::Population, "Population", "Población", Number(Plain, 1.0, 1e8))
        .also("People", "Habitantes")
        .help(
            "In place of the demand; needs Use per head.",
            "En lugar de la demanda; requiere la Dotación.",
        ),
];

pub const PUMPS: &[Spec] = &[
    spec(F::Model, "Model", "Modelo", Text)
        .also("Pump|Pump model|Name", "Bomba|Nombre")
        .help("Blank continues the one above.", "En blanco continúa el de arriba."),
    spec(F::CurveFlow, "Flow", "Caudal", Number(SmallFlow, 0.0, 200_000.0))
        .need(Need::Required)
        .also("Q|Capacity", "Gasto")
        .help("Of one pump, rising.", "De una bomba, creciente."),
    spec(F::CurveHead, "Head", "Altura", Number(Pressure, 0.0, 3000.0))
        .need(Need::Required)
        .also("H|Total head", "Carga|Altura total")
        .help("At that flow.", "Con ese caudal."),
    spec(F::CurveEfficiency, "Efficiency", "Eficiencia", Number(Percent, 0.0, 100.0))
        .also("Eff", "Rendimiento")
        .help("Of the pump alone.", "De la bomba sola."),
    spec(F::CurveNpsh, "NPSH", "NPSH", Number(Pressure, 0.0, 100.0))
        .also("NPSHr|NPSH required", "NPSH requerido")
        .help("Required.", "Requerido."),
    spec(F::CurveSpeed, "Speed", "Velocidad", Number(Rotation, 100.0, 20_000.0))
        .help("Of the curve; once for each model.", "De la curva; una vez por modelo."),
];
