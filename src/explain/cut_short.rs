//! What a run that the clock stopped says before all else.

use crate::input::fields::Field;
use crate::input::inputs::Inputs;
use crate::solution::Job;
use crate::text::{Text, Words, text};

/// For a run in which the clock stopped something that the verdict does not rest on.
pub fn time_was_reached(inputs: &Inputs) -> Text {
    text!(
        "Time ran out before every search and study had ended, so another computer may give a slightly different result. Raise {limit} or {studies}.",
        "Se agotó el tiempo antes de terminar todas las búsquedas y estudios, así que otro equipo puede dar un resultado algo distinto. Aumente {limit} o {studies}.",
        limit = inputs.mention(Field::TimeLimit),
        studies = inputs.mention(Field::StudyTimeLimit)
    )
}

pub fn cut_short(inputs: &Inputs, job: Job) -> Text {
    let job = match job {
        Job::Search => Words("the search", "la búsqueda"),
        Job::Protection => Words("the search for protection", "la búsqueda de la protección"),
        Job::PowerFailure => {
            Words("the check of a power failure", "la verificación del corte de energía")
        }
        Job::Closures => Words("the study of the closures", "el estudio de los cierres"),
        Job::Diagnosis => Words(
            "the search for the cause and its remedies",
            "la búsqueda de la causa y sus remedios",
        ),
    };
    text!(
        "Time ran out, and {job} was cut short: raise {limit}, and run again.",
        "Se agotó el tiempo antes de terminar {job}: aumente {limit} y vuelva a calcular.",
        job = job,
        limit = inputs.mention(Field::TimeLimit)
    )
}
