//! From one cell to the value of its field.

use crate::input::book::Cell;
use crate::input::fields::choices::{Choice, ChoiceWord, DropDown};
use crate::input::fields::{Field, Kind, Spec};
use crate::input::inputs::Value;
use crate::input::message::quoted;
use crate::input::parse::number::{self, Number, Written};
use crate::input::parse::unit::{Quantity, is_currency};
use crate::input::parse::{chainage, names};
use crate::text::figures::plain;
use crate::text::{Text, Words, text};

/// What people write for "nothing here".
const BLANKS: [&str; 10] =
    ["-", "–", "—", "n/a", "n/d", "s/d", "none", "no limit", "ninguno", "sin limite"];

/// What may stand before the number of a bore or a chainage.
const PREFIXES: [&str; 4] = ["ø", "φ", "⌀", "ch"];

/// A field, and what its column or row says about its cells.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub spec: &'static Spec,
    /// As typed, or empty.
    pub unit: &'a str,
    /// The unit's size in the standard one.
    pub factor: f64,
    pub decimal_mark: Option<char>,
}

impl<'a> Context<'a> {
    pub fn new(spec: &'static Spec, unit: &'a str) -> Result<Self, Text> {
        let factor = spec.quantity().map_or(Ok(1.0), |quantity| factor(spec, quantity, unit))?;
        Ok(Self { spec, unit, factor, decimal_mark: None })
    }
}

pub fn is_blank(cell: &Cell) -> bool {
    cell.text().is_some_and(|text| {
        text.len() <= 12
            && !text.starts_with(|c: char| c.is_ascii_digit())
            && BLANKS.contains(&names::fold(text).as_str())
    })
}

/// Whether the cell holds, or was meant to hold, a number.
pub fn is_numeric(cell: &Cell) -> bool {
    let Some(text) = cell.text() else { return !matches!(cell, Cell::Bool(_) | Cell::Merged) };
    let Some(first_digit) = text.find(|c: char| c.is_ascii_digit()) else {
        return text.eq_ignore_ascii_case("nan");
    };
    let before = text[..first_digit].trim_matches([' ', '-', '+', '−', '.', ',']);
    text.len() <= 30
        && (before.is_empty()
            || is_currency(before)
            || PREFIXES.contains(&names::fold(before).as_str())
            || chainage::parse(text).is_some())
}

/// The number in a cell of text, for what it shows of the decimal mark.
pub fn written_number(cell: &Cell) -> Option<Number> {
    cell.text()
        .filter(|text| chainage::parse(text).is_none())
        .and_then(number::parse)
        .map(|written| written.number)
}

/// The value of a cell that holds a number, however it is shown.
pub fn stored_number(cell: &Cell) -> Option<f64> {
    if let Cell::Number(value) | Cell::Labelled(value, _) = cell { Some(*value) } else { None }
}

pub fn read(cell: &Cell, context: &Context) -> Result<Value, Text> {
    let name = context.spec.name;
    match (cell, context.spec.kind) {
        (Cell::Uncalculated, _) => Err(text!(
            "This formula has never been calculated. Open the workbook in a spreadsheet program, recalculate it and save it.",
            "Esta fórmula nunca se ha calculado. Abra el libro en un programa de hojas de cálculo, recalcúlelo y guárdelo."
        )),
        (Cell::Error(error), _) => Err(text!(
            "The cell shows the error {error}. Mend its formula or type the value.",
            "La celda muestra el error {error}. Corrija su fórmula o escriba el valor."
        )),
        (Cell::Date, _) => Err(text!(
            "{name} has been turned into a date. Give the cell the General format and type it again.",
            "{name} se convirtió en una fecha. Dé a la celda el formato General y escríbalo de nuevo.",
            name = name
        )),
        (Cell::Merged, _) => Err(text!(
            "This cell is merged with the one above, so the row of its {name} is unclear. Unmerge them.",
            "Esta celda está combinada con la de arriba y no queda claro a qué fila corresponde {name}. Sepárelas.",
            name = name
        )),
        (_, Kind::Text) => Ok(Value::Text(shown(cell))),
        (_, Kind::Choice(options)) => {
            choice(&shown(cell), context.spec, options).map(Value::Choice)
        }
        (_, Kind::Number(quantity, least, most)) => {
            let value = measure(cell, context, quantity)?;
            if (least..=most).contains(&value) {
                Ok(Value::Number(value))
            } else {
                Err(out_of_range(context.spec, value, least, most))
            }
        }
    }
}

fn shown(cell: &Cell) -> String {
    match cell {
        Cell::Text(text) => text.to_string(),
        Cell::Number(value) | Cell::Percent(value) | Cell::Labelled(value, _) => value.to_string(),
        Cell::Bool(value) => value.to_string(),
        _ => String::new(),
    }
}

pub fn choice(typed: &str, spec: &Spec, list: DropDown) -> Result<Choice, Text> {
    let key = names::key(typed);
    let matches = |word: &&ChoiceWord| {
        let option = word.spellings;
        option.0.split('|').chain(option.1.split('|')).any(|spelling| names::key(spelling) == key)
    };
    list.words
        .iter()
        .filter(matches)
        .min_by_key(|word| word.since)
        .map(|word| word.means)
        .ok_or_else(|| {
            let (typed, options) =
                (quoted(typed), Text::new(|language| spec.options(language).join(", ")));
            text!(
                "{typed} is not a choice for {name}. Write one of: {options}.",
                "{typed} no es una opción de {name}. Escriba una de estas: {options}.",
                name = spec.name,
                options = options
            )
        })
}

fn factor(spec: &Spec, quantity: Quantity, unit: &str) -> Result<f64, Text> {
    quantity.factor(unit).ok_or_else(|| {
        let (unit, known) = (quoted(unit), quantity.known_units());
        match quantity {
            Quantity::Plain => {
                text!("{name} has no unit. Remove {unit}.", "{name} no tiene unidad. Quite {unit}.", name = spec.name)
            }
            Quantity::Money => text!(
                "{unit} is not a known currency. Write {name} in full, as 15000.",
                "{unit} no es una moneda conocida. Escriba {name} con todas sus cifras, como 15000.",
                name = spec.name
            ),
            _ => text!(
                "{unit} is not a known unit for {name}. Use one of: {known}.",
                "{unit} no es una unidad conocida para {name}. Use una de estas: {known}.",
                name = spec.name
            ),
        }
    })
}

/// A product with the noise of binary arithmetic taken off: 0.07 × 100 is 7.
fn scaled(value: f64, factor: f64) -> f64 {
    if factor == 1.0 {
        value
    } else {
        format!("{:.14e}", value * factor).parse().unwrap_or(value * factor)
    }
}

/// The cell's number in the standard unit.
fn measure(cell: &Cell, context: &Context, quantity: Quantity) -> Result<f64, Text> {
    let spec = context.spec;
    let not_a_number = || {
        let typed = quoted(&shown(cell));
        text!(
            "{typed} is not a number. Type {name} as a number.",
            "{typed} no es un número. Escriba {name} como número.",
            name = spec.name
        )
    };
    let (value, own_unit) = match cell {
        Cell::Number(value) => (*value, ""),
        Cell::Percent(value) => (value * 100.0, "%"),
        Cell::Labelled(value, words) => {
            match quantity
                .factor(words)
                .filter(|&shown| shown != context.factor && !is_currency(words))
            {
                Some(_) if context.unit.is_empty() => (*value, &**words),
                Some(_) => {
                    let (shown, stated) = (quoted(words), quoted(context.unit));
                    return Err(text!(
                        "The cell's format shows {shown}, but its unit is given as {stated}. Make them agree.",
                        "El formato de la celda muestra {shown}, pero su unidad figura como {stated}. Haga que coincidan."
                    ));
                }
                None => (*value, ""),
            }
        }
        Cell::Text(typed) => {
            if let Some(found) = chainage::parse(typed).filter(|_| spec.field == Field::Chainage) {
                // A plus parts kilometres from metres, unless the column is in feet.
                return Ok(scaled(found.value, context.factor.min(1.0)));
            }
            if let Some(found) = number::fraction(typed).filter(|_| quantity == Quantity::Bore) {
                found
            } else {
                let written =
                    number::parse(typed).and_then(|written| without_prefix(written, spec));
                let written = written
                    .filter(|written| !written.after.starts_with(['+', '-', ':']))
                    .ok_or_else(not_a_number)?;
                (
                    written
                        .number
                        .value(context.decimal_mark)
                        .ok_or_else(|| ambiguous(typed, written.number))?,
                    written.after,
                )
            }
        }
        _ => return Err(not_a_number()),
    };
    if !value.is_finite() {
        return Err(not_a_number());
    }
    if own_unit.is_empty() || (quantity.is_price() && is_currency(own_unit)) {
        return match doubtful_share(spec, value) {
            Some(question) => Err(question),
            None => Ok(scaled(value, context.factor)),
        };
    }
    let value = scaled(value, factor(spec, quantity, own_unit)?);
    Ok(if own_unit == "%" { scaled(value / 100.0, 100.0) } else { value })
}

/// The number, if what stands before it is usual for the field: a currency, Ø, CH, or the PN that means bar.
fn without_prefix<'a>(written: Written<'a>, spec: &Spec) -> Option<Written<'a>> {
    if written.before.is_empty() {
        return Some(written);
    }
    match (spec.field, names::fold(written.before).trim_end_matches('.')) {
        (Field::Rating | Field::SurgeRating, "pn") if written.after.is_empty() => {
            Some(Written { after: "bar", ..written })
        }
        (Field::InnerDiameter | Field::OutsideDiameter | Field::NominalSize, "ø" | "φ" | "⌀")
        | (Field::NominalSize, "dn")
        | (Field::Sdr, "sdr" | "dr" | "rde" | "rd")
        | (Field::Chainage, "ch") => Some(written),
        _ => Some(written).filter(|_| {
            spec.quantity().is_some_and(Quantity::is_price) && is_currency(written.before)
        }),
    }
}

fn ambiguous(typed: &str, number: Number) -> Text {
    let (typed, [decimal, grouped]) = (
        quoted(typed),
        [true, false].map(|as_decimal| match number {
            Number::Either { decimal, grouped, .. } => {
                plain(if as_decimal { decimal } else { grouped })
            }
            Number::Certain { value, .. } => plain(value),
        }),
    );
    text!(
        "{typed} is text that could mean {decimal} or {grouped}. Type it again as a number, with no mark for thousands.",
        "{typed} es un texto que puede significar {decimal} o {grouped}. Escríbalo de nuevo como número, sin separador de miles."
    )
}

/// Whether a bare number in this field could be a fraction as well as a percentage.
pub fn is_doubtful_share(field: Field, value: f64) -> bool {
    value > 0.0
        && ((field == Field::InterestRate && value < 1.0)
            || (field == Field::PumpEfficiency && value <= 1.0))
}

fn doubtful_share(spec: &Spec, value: f64) -> Option<Text> {
    is_doubtful_share(spec.field, value).then(|| {
        let (small, large) = (plain(value), plain(value * 100.0));
        text!(
            "{name} is {small}, which could mean {large} % or {small} %. Type the one you mean with its % sign.",
            "{name} es {small}, que puede significar {large} % o {small} %. Escriba el que desea con su signo %.",
            name = spec.name
        )
    })
}

fn out_of_range(spec: &Spec, value: f64, least: f64, most: f64) -> Text {
    let hint = match spec.field {
        Field::Flow | Field::Offtake if value > most => Words(
            " If it is in L/s, say so in the unit.",
            " Si está en L/s, indíquelo en la unidad.",
        ),
        Field::InnerDiameter if value > 0.0 && value < least => Words(
            " If it is in m or inches, say so in the header.",
            " Si está en m o pulgadas, indíquelo en el encabezado.",
        ),
        Field::Roughness if value > most => Words(
            " A Hazen-Williams C belongs in its own column.",
            " Un C de Hazen-Williams va en su propia columna.",
        ),
        Field::HazenWilliams if value < least => Words(
            " A roughness belongs in its own column.",
            " Una rugosidad va en su propia columna.",
        ),
        _ => Words("", ""),
    };
    let (value, least, most) = (plain(value), plain(least), plain(most));
    let unit =
        Text::new(|language| format!(" {}", spec.unit().get(language)).trim_end().to_owned());
    text!(
        "{name} is {value}{unit}, and must be from {least} to {most}.{hint}",
        "{name} es {value}{unit} y debe estar entre {least} y {most}.{hint}",
        name = spec.name,
        unit = unit,
        hint = hint
    )
}
