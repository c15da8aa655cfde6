//! The columns of the two optional sheets, Demand and Pumps.

use super::Kind::Text;
use super::Version::V2;
use super::{Field as F, Need, Spec, number, spec};
use crate::input::parse::unit::Quantity::*;

pub const DEMAND: &[Spec] = &[
    spec(F::Year, V2, "Year", "Año", number(Plain, 0.0, 3000.0))
        .need(Need::Required)
        .of_one_row()
        .help("The first is the start of the project.", "El primero es el inicio del proyecto."),
    spec(F::MeanDemand, V2, "Demand", "Demanda", number(SmallFlow, 0.001, 200_000.0))
        .need(Need::Required)
        .also("Mean demand|Average demand", "Demanda media|Caudal medio|Gasto medio")
        .or_else(F::Population)
        .help("The mean over the year, losses included.", "La media del año, con pérdidas."),
    spec(F::Population, V2, "Population", "Población", number(Plain, 1.0, 1e8))
        .also("People", "Habitantes")
        .help(
            "In place of the demand; needs Use per head.",
            "En lugar de la demanda; requiere la Dotación.",
        ),
];

pub const PUMPS: &[Spec] = &[
    spec(F::Model, V2, "Model", "Modelo", Text)
        .also("Pump|Pump model|Name", "Bomba|Nombre")
        .help("Blank continues the one above.", "En blanco continúa el de arriba."),
    spec(F::CurveFlow, V2, "Flow", "Caudal", number(SmallFlow, 0.0, 200_000.0))
        .need(Need::Required)
        .also("Q|Capacity", "Gasto")
        .of_one_row()
        .help("Of one pump, rising.", "De una bomba, creciente."),
    spec(F::CurveHead, V2, "Head", "Altura", number(Pressure, 0.0, 3000.0))
        .need(Need::Required)
        .also("H|Total head", "Carga|Altura total")
        .help("At that flow.", "Con ese caudal."),
    spec(F::CurveEfficiency, V2, "Efficiency", "Eficiencia", number(Percent, 0.0, 100.0))
        .also("Eff", "Rendimiento")
        .help("Of the pump alone.", "De la bomba sola."),
    spec(F::CurveNpsh, V2, "NPSH", "NPSH", number(Pressure, 0.0, 100.0))
        .also("NPSHr|NPSH required", "NPSH requerido")
        .help("Required.", "Requerido."),
    spec(F::CurveSpeed, V2, "Speed", "Velocidad", number(Rotation, 100.0, 20_000.0))
        .help("Of the curve; once for each model.", "De la curva; una vez por modelo."),
];
