//! Reading the chosen columns into the rows of a profile.

use super::blocks::{Block, Column};
use super::choice::{Along, Choice};
use super::roles::{self, Role};
use crate::import::{Imported, Outcome, Refusal, plan, point, within_limit};
use crate::input::book::{Cell, Row};
use crate::input::decimal_mark;
use crate::input::fields::Field;
use crate::input::inputs::{Record, Value};
use crate::input::parse::chainage;
use crate::input::value::{self, Context, is_blank, is_numeric};
use crate::model::Place;
use crate::text::figures::plain;
use crate::text::{Text, Words, text};

/// Brazil's stakes are this many metres apart.
const STAKE: f64 = 20.0;

pub struct Reading<'a> {
    block: &'a Block<'a>,
    choice: &'a Choice<'a>,
    rows: Vec<&'a Row>,
    imported: Imported,
}

fn filled<'a>(row: &'a Row, column: &Column) -> Option<&'a Cell> {
    row.get(column.index).filter(|cell| !is_blank(cell))
}

pub fn read(block: &Block, choice: &Choice) -> Outcome {
    let mut reading = Reading { block, choice, rows: Vec::new(), imported: Imported::default() };
    reading.choose_rows()?;
    reading.check_feet()?;
    let places = reading.places()?;
    let chainages = reading.chainages(places.as_deref())?;
    let levels = reading.column(choice.level, Field::Elevation)?;
    let grounds = choice.ground.map(|column| reading.column(column, Field::Ground)).transpose()?;
    let offtake = block
        .columns
        .iter()
        .find(|column| column.role == Some(Role::Offtake) && !column.values.is_empty());
    let offtakes = offtake.map(|column| reading.column(column, Field::Offtake)).transpose()?;
    let name = block.columns.iter().find(|column| column.role == Some(Role::Name));

    let row = |(index, row): (usize, &&Row)| {
        let (of, place) = (
            |values: &Option<Vec<Option<f64>>>| values.as_ref().and_then(|values| values[index]),
            places.as_ref().and_then(|places| places[index]),
        );
        let (x, y) = if place.is_some_and(|place| place.in_degrees) {
            (Field::Longitude, Field::Latitude)
        } else {
            (Field::Easting, Field::Northing)
        };
        let values = [
            (Field::Chainage, Some(chainages[index])),
            (Field::Elevation, levels[index]),
            (Field::Ground, of(&grounds)),
            (Field::Offtake, of(&offtakes)),
        ];
        let mut record = point(
            values
                .into_iter()
                .chain([(x, place.map(|place| place.x)), (y, place.map(|place| place.y))]),
        );
        let name = name.and_then(|column| {
            value::read(filled(row, column)?, &Context::new(Field::Point.spec(), "").ok()?).ok()
        });
        name.into_iter().for_each(|name| record.set(Field::Point, name));
        record.row = row.index;
        record
    };
    let profile = reading.rows.iter().enumerate().map(row).collect();
    reading.finish(profile, [offtake, name])
}

impl<'a> Reading<'a> {
    fn axis(&self) -> &'a Column {
        match (self.choice.along, self.choice.places) {
            (Along::Chainages(column) | Along::Steps(column) | Along::Stakes(column), _)
            | (Along::Places, Some((column, ..))) => column,
            (Along::Places, None) => self.choice.level,
        }
    }

    fn refusal(&self, row: u32, column: &Column, text: Text) -> Refusal {
        Refusal(Some(self.block.sheet.address(row, column.index)), text)
    }

    /// A level book has rows for its benchmarks and change points, which are not on the line.
    fn choose_rows(&mut self) -> Outcome<()> {
        let (block, axis, level, is_steps) = (
            self.block,
            self.axis(),
            self.choice.level,
            matches!(self.choice.along, Along::Steps(_)),
        );
        let is_placed = |row: &Row| filled(row, axis).map_or(is_steps, is_numeric);
        let has_level =
            |row: &Row| filled(row, level).is_some() || is_steps && filled(row, axis).is_some();
        let is_total =
            |row: &Row| row.texts().any(|text| text.1.to_lowercase().starts_with("total"));
        let (rows, others): (Vec<&Row>, Vec<&Row>) =
            block.rows.iter().partition(|row| is_placed(row) && has_level(row) && !is_total(row));
        within_limit(rows.len())?;
        let is_last = |row: &&&Row| {
            row.cells.last().is_some_and(|cell| {
                cell.0 > block.columns[block.columns.len() - 1].index && is_numeric(&cell.1)
            })
        };
        if let Some(row) = rows.iter().find(is_last).filter(|_| block.sheet.is_text) {
            return Err(Refusal(
                Some(block.sheet.address(row.index, row.cells[row.cells.len() - 1].0)),
                text!(
                    "This line has more values than the table has columns. Remove any space or comma inside a name or a number, or part the columns with tabs.",
                    "Esta línea tiene más valores que columnas la tabla. Quite los espacios o comas dentro de nombres y números, o separe las columnas con tabuladores."
                ),
            ));
        }
        let counted = [
            (
                others.iter().find(|row| filled(row, level).or(filled(row, axis)).is_some()),
                others.len(),
                Words(
                    "Rows with no place on the line or no level were left out",
                    "Se omitieron filas sin posición en la línea o sin cota",
                ),
            ),
            (
                rows.iter().find(|row| row.hidden),
                rows.iter().filter(|row| row.hidden).count(),
                Words(
                    "Hidden rows were read like any other",
                    "Las filas ocultas se leyeron como las demás",
                ),
            ),
        ];
        for (first, count, what) in
            counted.into_iter().filter_map(|(first, count, what)| Some((first?.index, count, what)))
        {
            self.imported.messages.warning(
                block.sheet.address(first, axis.index),
                text!(
                    "{what} ({count}, from this one).",
                    "{what} ({count}, desde esta).",
                    what = what
                ),
            );
        }
        self.rows = rows;
        if self.rows.len() < 2 { Err(super::no_profile(Some(block)).into()) } else { Ok(()) }
    }

    /// The unit of a length that its header or its first cell states.
    fn stated(&self, column: &'a Column, field: Field) -> &'a str {
        let in_cell =
            self.rows.iter().find_map(|row| filled(row, column)).and_then(|cell| match cell {
                Cell::Labelled(_, words) => Some(&**words),
                _ => Some(
                    crate::input::parse::number::parse(
                        cell.text().filter(|text| !text.contains('+'))?,
                    )?
                    .after,
                ),
            });
        let quantity = field.spec().quantity().expect("only numbers are read");
        Some(roles::unit(&column.header, quantity))
            .filter(|unit| !unit.is_empty())
            .or(in_cell.filter(|unit| quantity.factor(unit).is_some()))
            .unwrap_or_default()
    }

    fn is_in_feet(&self, column: &'a Column) -> bool {
        Field::Elevation
            .spec()
            .quantity()
            .and_then(|level| level.factor(self.stated(column, Field::Chainage)))
            .is_some_and(|factor| factor < 1.0)
    }

    fn counts_in_hundreds(&self) -> bool {
        let first = self.rows[0].text(self.axis().index).and_then(chainage::parse);
        matches!(self.choice.along, Along::Chainages(_))
            && first.is_some_and(|found| found.in_hundreds)
    }

    /// Where a table shows signs of feet, a column with no unit is not taken to be in metres.
    fn check_feet(&self) -> Outcome<()> {
        let is_angle = matches!(self.choice.along, Along::Places)
            && self.choice.places.is_some_and(|places| places.2);
        let columns = Vec::from_iter(
            [self.choice.level]
                .into_iter()
                .chain(self.choice.ground)
                .chain((!is_angle).then(|| self.axis())),
        );
        let bare = columns.iter().filter(|column| {
            self.stated(column, Field::Chainage).is_empty()
                && self.stated(column, Field::Elevation).is_empty()
        });
        let is_settled = |column: &&&Column| {
            self.counts_in_hundreds()
                && column.index == self.axis().index
                && self.is_in_feet(self.choice.level)
        };
        match bare.clone().find(|column| !is_settled(column)) {
            Some(column) if columns.iter().any(|column| self.is_in_feet(column)) || (self.counts_in_hundreds() && bare.count() == columns.len()) => {
                Err(self.refusal(self.block.header_row, column, text!(
                    "This table shows signs of feet (a unit, or stations that count in hundreds), and this column states no unit. Write (ft) or (m) in each header.",
                    "Esta tabla muestra indicios de pies (una unidad, o progresivas en centenas) y esta columna no indica unidad. Escriba (ft) o (m) en cada encabezado."
                )))
            }
            _ => Ok(()),
        }
    }

    /// Reads a column as a field, and says that it did.
    fn column(&mut self, column: &'a Column, field: Field) -> Outcome<Vec<Option<f64>>> {
        let is_us_station = field == Field::Chainage
            && self.counts_in_hundreds()
            && self.is_in_feet(self.choice.level);
        let unit = Some(self.stated(column, field))
            .filter(|unit| !unit.is_empty())
            .unwrap_or(if is_us_station { "ft" } else { "" });
        let cells: Vec<Option<&Cell>> = self.rows.iter().map(|row| filled(row, column)).collect();
        let mut context = Context::new(field.spec(), unit)
            .map_err(|problem| self.refusal(self.block.header_row, column, problem))?;
        let is_angle = matches!(field, Field::Latitude | Field::Longitude);
        context.decimal_mark =
            self.block.sheet.decimal_mark.or_else(|| decimal_mark(&cells, &context, None));
        let read = |(cell, row): (&Option<&Cell>, &&Row)| match cell {
            Some(cell) => match cell
                .text()
                .filter(|_| is_angle)
                .and_then(plan::sexagesimal)
                .map_or_else(|| value::read(cell, &context), |angle| Ok(Value::Number(angle)))
            {
                Ok(value) => Ok(Record::of([(field, value)]).number(field)),
                Err(problem) => Err(self.refusal(row.index, column, problem)),
            },
            None if field == Field::Elevation => Err(self.refusal(
                row.index,
                column,
                text!(
                    "This row has no elevation. Fill it in.",
                    "Esta fila no tiene cota. Rellénela."
                ),
            )),
            None => Ok(None),
        };
        let values = cells.iter().zip(&self.rows).map(read).collect::<Outcome<_>>()?;
        let standard = field.spec().unit().0;
        let unit = if unit.is_empty() {
            text!("in {standard}, as no unit is stated", "en {standard}, pues no se indica unidad")
        } else {
            text!("in {unit}", "en {unit}")
        };
        self.report(
            column,
            field,
            if is_angle { Words("on WGS 84", "en WGS 84").into() } else { unit },
        );
        Ok(values)
    }

    fn report(&mut self, column: &Column, field: Field, how: Text) {
        let (title, sheet, messages) =
            (column.title(), self.block.sheet, &mut self.imported.messages);
        let taken = text!(
            "{field} was taken from column {title}, {how}.",
            "Se tomó {field} de la columna {title}, {how}.",
            field = field.name(),
            how = how
        );
        if sheet.hidden || sheet.hides_column(column.index) {
            messages.warning(
                None,
                text!(
                    "{taken} It is hidden in the file: check it.",
                    "{taken} Está oculta en el archivo: compruébela.",
                    taken = taken
                ),
            );
        } else if self.choice.guessed.contains(&column.index) {
            messages.warning(
                None,
                text!(
                    "{taken} That is a guess: check it.",
                    "{taken} Es una suposición: compruébela.",
                    taken = taken
                ),
            );
        } else {
            messages.note(None, taken);
        }
        self.imported
            .inputs
            .places
            .insert(field, sheet.address(self.block.header_row, column.index));
    }

    fn places(&mut self) -> Outcome<Option<Vec<Option<Place>>>> {
        let Some((east, north, in_degrees)) = self.choice.places else { return Ok(None) };
        let (x, y) = if in_degrees {
            (Field::Longitude, Field::Latitude)
        } else {
            (Field::Easting, Field::Northing)
        };
        let (xs, ys) = (self.column(east, x)?, self.column(north, y)?);
        Ok(Some(
            xs.into_iter().zip(ys).map(|(x, y)| Some(Place { x: x?, y: y?, in_degrees })).collect(),
        ))
    }

    fn chainages(&mut self, places: Option<&[Option<Place>]>) -> Outcome<Vec<f64>> {
        let axis = self.axis();
        let (chainages, how) = match self.choice.along {
            Along::Chainages(_) => {
                return Ok(self.column(axis, Field::Chainage)?.into_iter().flatten().collect());
            }
            Along::Stakes(_) => return self.stakes(),
            Along::Steps(_) => {
                let steps: Vec<f64> = self
                    .column(axis, Field::Chainage)?
                    .into_iter()
                    .map(Option::unwrap_or_default)
                    .collect();
                let leads_on = steps[0] != 0.0 && steps[steps.len() - 1] == 0.0;
                let sums = steps.iter().scan(0.0, |sum, step| {
                    *sum += step;
                    Some(*sum - if leads_on { *step } else { 0.0 })
                });
                (
                    sums.collect(),
                    Words(
                        "Those distances are partial ones, and were added up.",
                        "Esas distancias son parciales y se acumularon.",
                    ),
                )
            }
            Along::Places => {
                let places = places.unwrap_or_default();
                let known: Vec<Place> = places.iter().map_while(|&place| place).collect();
                if let Some(row) = self.rows.get(known.len()) {
                    return Err(self.refusal(
                        row.index,
                        axis,
                        text!(
                            "This row lacks one of its coordinates. Fill it in.",
                            "A esta fila le falta una coordenada. Rellénela."
                        ),
                    ));
                }
                if let Some(index) = plan::first_out_of_order(&known) {
                    return Err(self.refusal(self.rows[index].index, axis, out_of_order()));
                }
                (
                    plan::chainages(&known),
                    Words(
                        "The chainages are distances in plan from the first point.",
                        "Las progresivas son distancias en planta desde el primer punto.",
                    ),
                )
            }
        };
        self.imported.messages.warning(None, how.into());
        self.imported
            .inputs
            .places
            .insert(Field::Chainage, self.block.sheet.address(self.block.header_row, axis.index));
        Ok(chainages)
    }

    /// 3 or 3+12,50 is a count of stakes. 1+250, or numbers far apart, are ordinary chainages.
    fn stakes(&mut self) -> Outcome<Vec<f64>> {
        let axis = self.axis();
        let number = |text: &str| {
            crate::import::finite(
                &text.trim_start_matches(|c: char| !c.is_ascii_digit()).replace(',', "."),
            )
        };
        let stake =
            |row: &&Row| match row.get(axis.index)?.text().and_then(|text| text.split_once('+')) {
                Some((count, metres)) => Some((
                    number(count)?,
                    number(metres).filter(|&past| {
                        past < STAKE
                            && metres
                                .trim()
                                .split(['.', ','])
                                .next()
                                .is_some_and(|whole| whole.len() < 3)
                    })?,
                )),
                None => Some((
                    value::stored_number(row.get(axis.index)?)
                        .or_else(|| number(row.text(axis.index)?))
                        .filter(|count| count.fract() == 0.0)?,
                    0.0,
                )),
            };
        let is_counted = |stakes: &Vec<(f64, f64)>| {
            self.rows.iter().any(|row| row.text(axis.index).is_some_and(|text| text.contains('+')))
                || stakes[stakes.len() - 1].0 - stakes[0].0 < 5.0 * (stakes.len() - 1) as f64
        };
        let Some(stakes) =
            self.rows.iter().map(stake).collect::<Option<Vec<_>>>().filter(is_counted)
        else {
            return Ok(self.column(axis, Field::Chainage)?.into_iter().flatten().collect());
        };
        self.report(
            axis,
            Field::Chainage,
            text!("as stakes of {STAKE} m", "como estacas de {STAKE} m"),
        );
        Ok(stakes.into_iter().map(|(count, metres)| STAKE * count + metres).collect())
    }

    fn finish(mut self, mut profile: Vec<Record>, also_read: [Option<&Column>; 2]) -> Outcome {
        let (axis, at, count) = (
            self.axis(),
            |row: &Record| row.number(Field::Chainage).unwrap_or_default(),
            profile.len(),
        );
        profile.dedup_by(|row, before| {
            (at(row) - at(before)).abs() < plan::SAME_PLACE
                && row.get(Field::Elevation) == before.get(Field::Elevation)
                && !row.has(Field::Offtake)
        });
        if let dropped @ 1.. = count - profile.len() {
            self.imported.messages.note(
                None,
                text!(
                    "Points that repeat the one above were dropped: {dropped}.",
                    "Se descartaron puntos que repiten el anterior: {dropped}."
                ),
            );
        }
        let back: Vec<&[Record]> =
            profile.windows(2).filter(|pair| at(&pair[1]) - at(&pair[0]) < 0.001).collect();
        if let Some(pair) = back.first() {
            let (above, here, row) = (plain(at(&pair[0])), plain(at(&pair[1])), pair[1].row + 1);
            let why = match (back.len() * 3 > profile.len() && back.len() > 2, axis.role) {
                (_, Some(Role::Distance | Role::Longitud)) => Words(
                    "If these are distances from point to point, head them Partial distance.",
                    "Si son distancias entre puntos, titúlelas Distancia parcial.",
                )
                .into(),
                (true, _) => out_of_order(),
                _ => Words(
                    "List the points from source to delivery, one row each.",
                    "Ordene los puntos de la fuente a la entrega, uno por fila.",
                )
                .into(),
            };
            return Err(self.refusal(pair[1].row, axis, text!(
                "In row {row} of this table, chainage {here} m is not past the row above ({above} m). {why}",
                "En la fila {row} de esta tabla, la progresiva {here} m no supera la de la fila anterior ({above} m). {why}",
                why = why
            )));
        }
        self.imported.inputs.profile = profile;
        let has_plus = self.rows[0].text(axis.index).is_some_and(|text| text.contains('+'));
        let is_bare = matches!(self.choice.along, Along::Chainages(_) | Along::Steps(_))
            && self.stated(axis, Field::Chainage).is_empty()
            && !has_plus;
        let Imported { inputs, messages } = &mut self.imported;
        if is_bare && inputs.chainages_look_like_kilometres(false) {
            inputs.profile.iter_mut().for_each(|row| {
                row.set(Field::Chainage, Value::Number((at(row) * 1e9).round() / 1e6))
            });
            messages.warning(
                None,
                text!(
                    "The chainages are taken to be in km, since the line would be too short or too steep in m.",
                    "Las progresivas se toman en km, pues en m la línea sería demasiado corta o empinada."
                ),
            );
        }
        let is_read = |column: &&Column| {
            inputs.places.values().any(|cell| cell.column == column.index)
                || also_read.iter().flatten().any(|read| read.index == column.index)
        };
        let is_used = |column: &&Column| {
            !column.header.is_empty()
                && self.block.rows.iter().any(|row| row.get(column.index).is_some())
        };
        let others = self.block.columns.iter().filter(|column| !is_read(column) && is_used(column));
        let others = Vec::from_iter(others.map(Column::title)).join(", ");
        if !others.is_empty() {
            messages.note(
                None,
                text!("Columns not taken: {others}.", "Columnas no tomadas: {others}."),
            );
        }
        Ok(self.imported)
    }
}

fn out_of_order() -> Text {
    text!(
        "From this row on, the points are not in order along one line: they look like cross-sections or scattered points. Keep only those on the pipe's axis, from source to delivery.",
        "Desde esta fila, los puntos no siguen una línea en orden: parecen secciones transversales o puntos dispersos. Deje solo los del eje de la tubería, de la fuente a la entrega."
    )
}
