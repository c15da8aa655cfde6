//! Which of a table's columns make the profile.

use super::blocks::{Block, Column};
use super::roles::Role;
use crate::input::message::quoted;
use crate::input::parse::chainage;
use crate::text::{Text, Words, text};

/// How the rows are placed along the line.
#[derive(Clone, Copy, Debug)]
pub enum Along<'a> {
    Chainages(&'a Column),
    Steps(&'a Column),
    Stakes(&'a Column),
    Places,
}

#[derive(Clone, Debug)]
pub struct Choice<'a> {
    pub along: Along<'a>,
    pub level: &'a Column,
    /// Beside a level that is the pipe's.
    pub ground: Option<&'a Column>,
    /// Easting and northing, or longitude and latitude if in degrees.
    pub places: Option<(&'a Column, &'a Column, bool)>,
    /// The columns that were taken on a guess.
    pub guessed: Vec<u32>,
}

pub enum Doubt {
    NoProfile,
    /// More than one reading is plausible.
    Between(Text),
}

impl Column {
    pub fn title(&self) -> String {
        if self.header.is_empty() {
            (self.index + 1).to_string()
        } else {
            format!("{} ({})", self.index + 1, quoted(&self.header))
        }
    }

    fn range(&self) -> f64 {
        self.values.iter().fold(f64::MIN, |a, &b| a.max(b))
            - self.values.iter().fold(f64::MAX, |a, &b| a.min(b))
    }

    /// A few steps back are slips to report later, and no reason to pass over the column.
    fn rises(&self) -> bool {
        let back = self.values.windows(2).filter(|pair| pair[1] < pair[0]).count();
        self.values[self.values.len() - 1] > self.values[0]
            && (back * 10 < self.values.len() || (back == 1 && self.values[0] == 0.0))
    }

    /// Whole numbers that rise by little more than one a row.
    fn numbers_points(&self) -> bool {
        let is_whole = self.values.iter().all(|value| value.fract() == 0.0);
        is_whole
            && self.values.windows(2).all(|pair| pair[1] > pair[0])
            && self.range() < 1.5 * (self.values.len() - 1) as f64
    }

    /// Whether it is another column again, perhaps in other units.
    fn repeats(&self, other: &Self) -> bool {
        let is_scaled = |scale: f64| {
            self.values.iter().zip(&other.values).all(|(a, b)| {
                (a - b * scale).abs() <= 0.06 * scale.max(1.0) * f64::from(scale != 1.0)
            })
        };
        self.values.len() == other.values.len()
            && [1.0, 1000.0, 0.001, 0.3048, 1.0 / 0.3048].into_iter().any(is_scaled)
    }

    /// Whether it is the distance from each point to the one before.
    fn is_steps_of(&self, other: &Self) -> bool {
        self.values
            .iter()
            .rev()
            .zip(other.values.windows(2).rev())
            .all(|(step, pair)| (step - (pair[1] - pair[0])).abs() <= 0.02)
    }

    /// Degrees of latitude or longitude: many decimals, and little change.
    fn is_angle(&self) -> bool {
        let is_fine = |value: &f64| ((value * 1e3).round() - value * 1e3).abs() > 1e-6;
        self.range() < 2.0
            && self.values.iter().all(|value| value.abs() <= 180.0)
            && self.values.iter().any(is_fine)
    }

    fn could_be_level(&self) -> bool {
        self.values.iter().all(|value| value.abs() < 30_000.0)
    }
}

fn between(what: Words, columns: &[&Column]) -> Doubt {
    let list = Vec::from_iter(columns.iter().take(8).map(|column| column.title())).join(", ");
    Doubt::Between(text!(
        "{what} could be any of the columns {list}",
        "{what} podría ser cualquiera de las columnas {list}",
        what = what
    ))
}

const THE_LEVEL: Words = Words("the elevation", "la cota");

/// The one column of a role. Another that repeats it does not count, and of the two the larger numbers are the finer.
fn only(mut columns: Vec<&Column>, what: Words) -> Result<Option<&Column>, Doubt> {
    match columns.first().copied() {
        Some(first) if !columns.iter().all(|other| other.repeats(first)) => {
            Err(between(what, &columns))
        }
        _ => {
            columns.sort_by_key(|column| {
                !super::roles::unit(&column.header, crate::input::parse::unit::Quantity::Length)
                    .eq_ignore_ascii_case("m")
            });
            Ok(columns.first().copied())
        }
    }
}

/// By the headers, with the numbers settling what they leave open.
pub fn by_headers<'a>(block: &'a Block) -> Result<Choice<'a>, Doubt> {
    let (first, mut guessed) = (|role: Role| block.with_role(role).first().copied(), Vec::new());
    let mut guess = |column: &'a Column| {
        guessed.push(column.index);
        column
    };
    let (ground, general) = (
        only(block.with_role(Role::Ground), Words("the ground", "el terreno"))?,
        only(block.with_role(Role::Level), THE_LEVEL)?,
    );
    let pipe =
        only(block.with_role(Role::Pipe), Words("the pipe's level", "la cota de la tubería"))?;
    let unnamed: Vec<&Column> = block
        .columns
        .iter()
        .filter(|column| {
            column.role.is_none()
                && block.is_filled(column)
                && column.could_be_level()
                && !column.numbers_points()
        })
        .collect();
    let (mut x, mut y) = (first(Role::X), first(Role::Y));
    let (level, ground) = match (pipe, ground, general) {
        (Some(pipe), Some(ground), _) => (pipe, Some(ground)),
        (Some(pipe), None, Some(general)) => (pipe, Some(guess(general))),
        (None, Some(ground), Some(general)) if !general.repeats(ground) => {
            (guess(general), Some(ground))
        }
        (Some(only), ..) | (_, Some(only), _) | (.., Some(only)) => (only, None),
        (None, None, None) => match [block.with_role(Role::Height), unnamed].concat()[..] {
            [] => (guess(y.take().ok_or(Doubt::NoProfile)?), None),
            [only] => (guess(only), None),
            ref several => return Err(between(THE_LEVEL, several)),
        },
    };

    let longitude =
        first(Role::Longitude).or(first(Role::Longitud).filter(|column| column.range() < 20.0));
    let places =
        match (longitude.zip(first(Role::Latitude)), first(Role::East).zip(first(Role::North))) {
            (Some((east, north)), _) => Some((east, north, true)),
            (None, Some((east, north))) => Some((east, north, east.is_angle() && north.is_angle())),
            (None, None) => {
                y.and_then(|y| x.take().map(|x| (guess(x), guess(y), x.is_angle() && y.is_angle())))
            }
        };
    let is_written_as_chainage = |column: &Column| {
        block.rows.iter().any(|row| row.text(column.index).and_then(chainage::parse).is_some())
    };
    let station = first(Role::Station)
        .filter(|column| !column.numbers_points() || is_written_as_chainage(column));
    let length = first(Role::Longitud).filter(|_| {
        first(Role::Latitude).is_none() && !first(Role::Longitud).is_some_and(Column::is_angle)
    });
    let distances = [block.with_role(Role::Distance), Vec::from_iter(length)].concat();
    let rising = Vec::from_iter(distances.iter().copied().filter(|column| {
        column.rises()
            && !distances
                .iter()
                .any(|other| column.index != other.index && column.is_steps_of(other))
    }));
    let along = if let Some(column) =
        only(block.with_role(Role::Chainage), Words("the chainage", "la progresiva"))?.or(station)
    {
        Along::Chainages(column)
    } else if let Some(column) = first(Role::Stake)
        .filter(|_| rising.is_empty() || block.with_role(Role::Distance).is_empty())
    {
        Along::Stakes(guess(column))
    } else if let Some(column) = only(rising, Words("the chainage", "la progresiva"))? {
        Along::Chainages(if column.role == Some(Role::Longitud) { guess(column) } else { column })
    } else if let Some(column) = first(Role::Partial) {
        Along::Steps(column)
    } else if places.is_some() {
        Along::Places
    } else {
        Along::Chainages(guess(x.or(distances.first().copied()).ok_or(Doubt::NoProfile)?))
    };
    guessed.retain(|index| {
        matches!(along, Along::Places)
            || places.is_none_or(|places| ![places.0.index, places.1.index].contains(index))
    });
    Ok(Choice { along, level, ground, places, guessed })
}

/// By the numbers alone, for a table whose headers, if it has any, say nothing.
pub fn by_numbers<'a>(block: &'a Block) -> Result<Choice<'a>, Doubt> {
    if block.columns.iter().any(|column| !matches!(column.role, None | Some(Role::Name))) {
        return Err(Doubt::NoProfile);
    }
    let mut columns: Vec<&Column> = block
        .columns
        .iter()
        .filter(|column| block.is_filled(column) && column.role.is_none())
        .collect();
    let is_coordinate = |column: &Column| column.values.iter().all(|value| value.abs() >= 9000.0);
    // 0, 1, 2… beside one other column may be kilometres; any other such column numbers the points.
    let counter = columns.iter().position(|column| {
        column.numbers_points()
            && !is_coordinate(column)
            && (columns.len() > 2 || column.values[0] == 1.0)
    });
    let counter = counter.or((columns.len() >= 4
        && !is_coordinate(columns[0])
        && is_coordinate(columns[1])
        && is_coordinate(columns[2]))
    .then_some(0));
    let is_numbered = counter.map(|place| columns.remove(place)).is_some();
    let choice = |along,
                  level: &'a Column,
                  places: Option<(&'a Column, &'a Column, bool)>,
                  first: &Column| Choice {
        along,
        level,
        ground: None,
        places,
        guessed: [first.index, level.index]
            .into_iter()
            .chain(places.map(|places| places.1.index))
            .collect(),
    };
    if let [a, b, level, ..] = columns[..] {
        let is_beyond_poles = |column: &Column| column.values[0].abs() > 90.0;
        if a.is_angle() && b.is_angle() {
            let (east, north) = if is_beyond_poles(a) { (a, b) } else { (b, a) };
            return if is_beyond_poles(east) {
                Ok(choice(Along::Places, level, Some((east, north, true)), east))
            } else {
                Err(between(Words("the latitude", "la latitud"), &[a, b]))
            };
        }
        let is_local = is_numbered
            && a.values[0] != 0.0
            && a.range() > 0.0
            && (b.values[0] - level.values[0]).abs() > 50.0
            && !b.repeats(a)
            && !a.is_steps_of(b)
            && !b.is_steps_of(a);
        if level.could_be_level() && ((is_coordinate(a) && is_coordinate(b)) || is_local) {
            let (east, north) = if a.values[0] > b.values[0] { (b, a) } else { (a, b) };
            return Ok(choice(Along::Places, level, Some((east, north, false)), east));
        }
    }
    while let Some(constant) =
        columns.iter().position(|column| columns.len() > 2 && column.range() == 0.0)
    {
        columns.remove(constant);
    }
    // A map coordinate can rise too, but never starts near zero.
    let rising = columns.iter().filter(|column| column.rises() && column.values[0] < 1e5);
    let distance = *rising
        .max_by(|a, b| {
            (a.values[0] == 0.0).cmp(&(b.values[0] == 0.0)).then(a.range().total_cmp(&b.range()))
        })
        .ok_or(Doubt::NoProfile)?;
    columns.retain(|column| {
        column.could_be_level() && !column.repeats(distance) && !column.is_steps_of(distance)
    });
    match columns[..] {
        [] => Err(Doubt::NoProfile),
        [level] => Ok(choice(Along::Chainages(distance), level, None, distance)),
        _ => Err(between(THE_LEVEL, &columns)),
    }
}
