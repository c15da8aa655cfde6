//! The names of the load cases. Every output takes them from here.

use crate::model::{LoadCase, SourceLevel, Stage};
use crate::text::Words;

/// What a sentence on a broken limit adds to say in which case it breaks.
pub fn clause(case: LoadCase) -> Words {
    match case.stage() {
        Stage::Peak => Words("", ""),
        Stage::LowFlow => Words(", in the stage of lesser flow", ", en la etapa de menor caudal"),
    }
}

/// The name of a case's line of heads in a chart. None for a case that is not charted.
pub fn line_name(case: LoadCase) -> Option<Words> {
    match case {
        LoadCase::Flowing { source: SourceLevel::Highest, .. } => None,
        LoadCase::Flowing { stage: Stage::Peak, .. } => {
            Some(Words("Grade line", "Línea piezométrica"))
        }
        LoadCase::Flowing { stage: Stage::LowFlow, .. } => {
            Some(Words("Grade line, lesser stage", "Piezométrica, etapa menor"))
        }
        LoadCase::AtRest => Some(Words("Static line", "Línea estática")),
        LoadCase::ShutOff => Some(Words("Shut-off line", "Línea a válvula cerrada")),
    }
}
