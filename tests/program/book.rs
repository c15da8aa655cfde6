//! Workbooks for tests, as plain grids.

use rust_xlsxwriter::{Format, Formula, Workbook};

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Empty,
    Number(f64),
    Text(String),
    /// A number with a format.
    Shown(f64, &'static str),
    /// A formula with its stored result.
    Formula(&'static str, &'static str),
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<i32> for Cell {
    fn from(number: i32) -> Self {
        Self::Number(number.into())
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        if text.is_empty() { Self::Empty } else { Self::Text(text.into()) }
    }
}

macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$($crate::book::Cell::from($cell)),*] };
}
pub(crate) use cells;

#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub name: String,
    pub rows: Vec<Vec<Cell>>,
    pub hidden: Vec<u32>,
    /// First row and column, then last row and column.
    pub merges: Vec<(u32, u16, u32, u16)>,
    /// Cells too far away for the grid.
    pub far: Vec<(u32, u16, Cell)>,
}

impl Sheet {
    pub fn new(name: &str, rows: Vec<Vec<Cell>>) -> Self {
        Self { name: name.into(), rows, ..Self::default() }
    }

    pub fn cells(&self) -> impl Iterator<Item = (u32, u16, &Cell)> {
        let grid = self.rows.iter().zip(0..).flat_map(|(cells, row)| {
            cells.iter().zip(0..).map(move |(cell, column)| (row, column, cell))
        });
        grid.chain(self.far.iter().map(|(row, column, cell)| (*row, *column, cell)))
            .filter(|cell| *cell.2 != Cell::Empty)
    }

    /// Puts a cell by its name, such as "B3".
    pub fn put(&mut self, name: &str, cell: impl Into<Cell>) -> &mut Self {
        let row = name[1..].parse::<usize>().unwrap() - 1;
        let column = usize::from(name.as_bytes()[0] - b'A');
        self.put_at(row, column, cell.into());
        self
    }

    fn put_at(&mut self, row: usize, column: usize, cell: Cell) {
        self.rows.resize(self.rows.len().max(row + 1), Vec::new());
        let cells = &mut self.rows[row];
        cells.resize(cells.len().max(column + 1), Cell::Empty);
        cells[column] = cell;
    }

    /// Fills a column from its header down.
    pub fn fill(&mut self, column: usize, cells: Vec<Cell>) -> &mut Self {
        for (row, cell) in cells.into_iter().enumerate() {
            self.put_at(row, column, cell);
        }
        self
    }

    pub fn add_column(&mut self, cells: Vec<Cell>) -> &mut Self {
        self.fill(self.rows[0].len(), cells)
    }
}

#[derive(Clone, Debug)]
pub struct Book(pub Vec<Sheet>);

impl Book {
    /// A short pumped line. At 50 L/s its pipes lose 51.99, 12.8077, 4.32036 and 1.7779 m/km.
    pub fn clean() -> Self {
        let settings = vec![
            cells!["Setting", "Value", "Unit"],
            cells!["Flow", 0.05, "m3/s"],
            cells!["Max pump head", 60, "m"],
            cells!["Min pressure", 5, "m"],
            cells!["Max pressure", 90, "m"],
        ];
        let profile = vec![
            cells!["Chainage (m)", "Elevation (m)"],
            cells![0, 100],
            cells![800, 112.5],
            cells![1250, 131],
            cells![2500, 168],
            cells![4000, 150],
        ];
        let catalogue = vec![
            cells!["Pipe", "Inner diameter (mm)", "Price (per m)", "Hazen-Williams C"],
            cells!["DN150", 150, 45, 130],
            cells!["DN200", 200, 60.5, 130],
            cells!["DN250", 250, 85, 130],
            cells!["DN300", 300, 1250, 130],
        ];
        let costs = vec![
            cells!["Setting", "Value", "Unit"],
            cells!["Interest rate", 10, "%"],
            cells!["Project life", 20, "years"],
            cells!["Energy price", 0.1, "per kWh"],
            cells!["Pumping hours", 4380, "h/year"],
            cells!["Pump efficiency", 75, "%"],
            cells!["Pipe upkeep", 0.5, "%"],
        ];
        let stations = vec![
            cells!["Component", "Fixed", "Coefficient", "Power exponent"],
            cells!["Pumps", 10_000, 500, 1],
            cells!["Building", 30_000],
        ];
        let sheets = [
            ("Settings", settings),
            ("Profile", profile),
            ("Catalogue", catalogue),
            ("Costs", costs),
            ("Station costs", stations),
        ];
        Self(sheets.map(|(name, rows)| Sheet::new(name, rows)).to_vec())
    }

    /// The same pipes and costs with no pumps, on other ground.
    pub fn gravity(points: &[(i32, i32)]) -> Self {
        Self::clean().on(points).set("Max pump head", 0)
    }

    pub fn on(self, points: &[(i32, i32)]) -> Self {
        self.with("Profile", |sheet| {
            _ = sheet.rows.splice(1.., points.iter().map(|&(x, z)| cells![x, z]))
        })
    }

    pub fn with(mut self, name: &str, change: impl FnOnce(&mut Sheet)) -> Self {
        change(self.0.iter_mut().find(|sheet| sheet.name == name).unwrap());
        self
    }

    /// Adds or replaces a sheet, from lines whose cells are parted by bars.
    pub fn sheet(mut self, name: &str, table: &str) -> Self {
        let cell =
            |text: &str| text.trim().parse().map_or_else(|_| Cell::from(text.trim()), Cell::Number);
        let sheet = Sheet::new(
            name,
            table.lines().map(|line| line.split('|').map(cell).collect()).collect(),
        );
        match self.0.iter_mut().find(|sheet| sheet.name == name) {
            Some(old) => *old = sheet,
            None => self.0.push(sheet),
        }
        self
    }

    /// Sets several settings, from `name=value` pairs parted by semicolons.
    pub fn set_all(mut self, pairs: &str) -> Self {
        for pair in pairs.split(';') {
            let (name, value) = pair.split_once('=').unwrap();
            self = self
                .set(name.trim(), value.parse().map_or_else(|_| Cell::from(value), Cell::Number));
        }
        self
    }

    pub fn put(self, sheet: &str, name: &str, cell: impl Into<Cell>) -> Self {
        self.with(sheet, |sheet| _ = sheet.put(name, cell))
    }

    pub fn column(self, sheet: &str, cells: Vec<Cell>) -> Self {
        self.with(sheet, |sheet| _ = sheet.add_column(cells))
    }

    /// Changes a setting's value, or adds it at the end of Settings.
    pub fn set(mut self, name: &str, value: impl Into<Cell>) -> Self {
        match self
            .0
            .iter_mut()
            .flat_map(|sheet| &mut sheet.rows)
            .find(|row| row.first() == Some(&name.into()))
        {
            Some(row) => row[1] = value.into(),
            None => self.0[0].rows.push(vec![name.into(), value.into()]),
        }
        self
    }

    pub fn workbook(&self) -> Workbook {
        let mut book = Workbook::new();
        for sheet in &self.0 {
            let page = book.add_worksheet().set_name(&sheet.name).unwrap();
            for &(top, left, bottom, right) in &sheet.merges {
                page.merge_range(top, left, bottom, right, "", &Format::new()).unwrap();
            }
            for (row, column, cell) in sheet.cells() {
                match cell {
                    Cell::Number(number) => page.write_number(row, column, *number),
                    Cell::Text(text) => page.write_string(row, column, text),
                    Cell::Shown(number, format) => page.write_number_with_format(
                        row,
                        column,
                        *number,
                        &Format::new().set_num_format(*format),
                    ),
                    Cell::Formula(formula, result) => {
                        page.write_formula(row, column, Formula::new(formula).set_result(*result))
                    }
                    Cell::Empty => unreachable!(),
                }
                .unwrap();
            }
            for &row in &sheet.hidden {
                page.set_row_hidden(row).unwrap();
            }
        }
        book
    }

    pub fn xlsx(&self) -> Vec<u8> {
        self.workbook().save_to_buffer().unwrap()
    }
}
