//! The drop-downs and range checks of the cells that the user fills in.

use crate::input::fields::{Field, Kind, Part, Spec};
use crate::output::Written;
use crate::text::figures::plain;
use crate::text::{Language, say};
use rust_xlsxwriter::utility::quote_sheet_name;
use rust_xlsxwriter::{DataValidation, DataValidationErrorStyle, DataValidationRule, Formula};

/// None for free text.
pub fn rule(spec: &Spec, language: Language) -> Written<Option<DataValidation>> {
    let rule = match spec.kind {
        Kind::Choice(_) => DataValidation::new().allow_list_strings(&spec.options(language))?,
        Kind::Number { least, most, .. } => {
            let from = plain(least);
            let to = plain(most);
            let unit = spec.unit().get(language);
            let expected = say!(
                language,
                "A number from {from} to {to} {unit} is expected. Go on only if you use another \
                 unit or form.",
                "Se espera un número entre {from} y {to} {unit}. Continúe solo si usa otra \
                 unidad o forma."
            );
            // It only warns, since the range is in the standard unit and the user may use another.
            DataValidation::new()
                .allow_decimal_number(DataValidationRule::Between(least, most))
                .set_error_style(DataValidationErrorStyle::Warning)
                .set_error_message(expected)?
        }
        Kind::Text if spec.field == Field::RowPipe => DataValidation::new()
            .allow_list_formula(catalogue_names(language))
            .set_error_style(DataValidationErrorStyle::Warning),
        Kind::Text => return Ok(None),
    };
    Ok(Some(rule))
}

/// The range of the catalogue's names, which follows the user's edits. It starts under the header
/// in column A, and has as many rows as column C has prices.
fn catalogue_names(language: Language) -> Formula {
    let catalogue = quote_sheet_name(Part::Catalogue.name().get(language));
    let pipe = Field::Pipe.name().get(language);
    let header = format!("MATCH(\"{pipe}\",{catalogue}!$A$1:$A$20,0)");
    Formula::new(format!("OFFSET({catalogue}!$A$1,{header},0,MAX(1,COUNT({catalogue}!$C:$C)),1)"))
}
