//! Keeping a recent name from turning the user's own row, column or sheet into an error.
//!
//! A workbook is first read with every name. If that fails and it may be older than those names, it is read again
//! without some of them, and the user is told which.

use super::book::Sheet;
use super::fields::{Field, Names, Part, identify};
use super::read::Reader;
use super::read::value::stored_number;

/// Recent names that an engineer might well have used for something of their own.
#[rustfmt::skip]
const COMMON: [Field; 36] = {
    use Field::*;
    [
        Line, Ground, RowDeliveryHead, Fittings, AirValve, Easting, Northing, Latitude, Longitude, NominalSize, OutsideDiameter,
        Wall, Sdr, Lining, Strickler, DarcyFactor, SourceType, PeakFactor, UsePerHead, WaterLosses, StartingPopulation,
        GrowthRate, GrowthType, DutyPumps, StandbyPumps, PumpSpeed, Frequency, MotorEfficiency, NpshRequired, PipeDepth,
        MinCover, TrenchWidth, ReportFile, DrawingFile, KmlFile, DecimalMark,
    ]
};

/// The format version that a workbook states.
pub fn stated(sheets: &[Sheet]) -> Option<f64> {
    sheets.iter().flat_map(|sheet| sheet.rows.iter().take(2000)).find_map(|row| {
        let is_name = |text: &str| {
            text.to_lowercase().contains("versi")
                && identify(Part::Settings, text)
                    .is_some_and(|label| label.spec.field == Field::FormatVersion)
        };
        let (column, _) = row.texts().take(10).find(|text| is_name(text.1))?;
        row.cells
            .iter()
            .filter(|cell| cell.0 > column)
            .find_map(|cell| stored_number(&cell.1).or_else(|| cell.1.text()?.parse().ok()))
    })
}

/// The sets of fields to try without, after a reading that failed: each that it met alone, then all together. With no
/// version stated, only names that are not plainly ours count.
pub fn doubtful(failed: &Reader, names: &Names) -> Vec<Vec<Field>> {
    let is_marked = names.stated.is_some();
    let is_doubtful = |&field: &Field| match field.part() {
        _ if !names.may_predate(field.spec().since) => false,
        part if part.is_extra() => {
            field == part.fields()[0].field && (is_marked || !failed.plainly_ours.contains(&part))
        }
        _ => is_marked || COMMON.contains(&field),
    };
    let all: Vec<Field> = Part::ALL
        .iter()
        .flat_map(|part| part.fields())
        .map(|spec| spec.field)
        .filter(is_doubtful)
        .collect();
    let met: Vec<Field> = all.iter().copied().filter(|field| failed.met.contains(field)).collect();
    let is_worth_it = !met.is_empty();
    met.into_iter().take(12).map(|field| vec![field]).chain(is_worth_it.then_some(all)).collect()
}
