//! MATLAB's matrices: arithmetic, joining and indexing.

/// The most cells in one matrix.
pub const MAX_CELLS: usize = 1 << 21;

/// Numbers in row-major order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    pub rows: usize,
    pub columns: usize,
    pub cells: Vec<f64>,
    /// Whether it came from a comparison, and so selects by mask when it is used as an index.
    pub logical: bool,
}

/// A subscript; `None` is the colon, which selects everything.
pub type Subscript = Option<Matrix>;

impl Matrix {
    pub fn from_fn(rows: usize, columns: usize, cell: impl Fn(usize, usize) -> f64) -> Result<Self, String> {
        if rows.max(1).saturating_mul(columns.max(1)) > MAX_CELLS {
            return Err(format!("a table may have at most {MAX_CELLS} cells"));
        }
        let cells = (0..rows * columns).map(|at| cell(at / columns, at % columns)).collect();
        Ok(Self { rows, columns, cells, logical: false })
    }

    pub fn row_vector(cells: Vec<f64>) -> Self {
        Self { rows: 1, columns: cells.len(), cells, logical: false }
    }

    pub fn scalar(value: f64) -> Self {
        Self::row_vector(vec![value])
    }

    pub fn as_scalar(&self) -> Result<f64, String> {
        match self.cells[..] {
            [value] => Ok(value),
            _ => Err("a single number is needed here".into()),
        }
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.cells[row * self.columns..][..self.columns]
    }

    pub fn map(mut self, function: impl Fn(f64) -> f64) -> Self {
        self.cells.iter_mut().for_each(|cell| *cell = function(*cell));
        Self { logical: false, ..self }
    }

    pub fn test(self, holds: impl Fn(f64) -> bool) -> Self {
        Self { logical: true, ..self.map(|cell| f64::from(holds(cell))) }
    }

    pub fn transposed(&self) -> Result<Self, String> {
        let turned = Self::from_fn(self.columns, self.rows, |row, column| self.row(column)[row])?;
        Ok(Self { logical: self.logical, ..turned })
    }

    /// Applies a binary operator cell by cell. True matrix products and quotients are refused.
    pub fn combine(&self, operator: &str, other: &Self) -> Result<Self, String> {
        let (left_scalar, right_scalar) = (self.cells.len() == 1, other.cells.len() == 1);
        let function: fn(f64, f64) -> f64 = match operator {
            "+" => |a, b| a + b,
            "-" => |a, b| a - b,
            ".*" => |a, b| a * b,
            "*" if left_scalar || right_scalar => |a, b| a * b,
            "./" => |a, b| a / b,
            "/" if right_scalar => |a, b| a / b,
            ".^" => f64::powf,
            "^" if left_scalar && right_scalar => f64::powf,
            "==" => |a, b| f64::from(a == b),
            "~=" | "!=" => |a, b| f64::from(a != b),
            "<" => |a, b| f64::from(a < b),
            "<=" => |a, b| f64::from(a <= b),
            ">" => |a, b| f64::from(a > b),
            ">=" => |a, b| f64::from(a >= b),
            "&" | "&&" => |a, b| f64::from(a != 0.0 && b != 0.0),
            "|" | "||" => |a, b| f64::from(a != 0.0 || b != 0.0),
            _ => return Err(format!("`{operator}` between matrices is not supported")),
        };
        let extent = |a: usize, b: usize| match (a, b) {
            (1, n) | (n, 1) => Ok(n),
            _ if a == b => Ok(a),
            _ => Err(format!("the two sides of `{operator}` differ in size")),
        };
        let at = |matrix: &Self, row: usize, column: usize| matrix.row(row % matrix.rows)[column % matrix.columns];
        let (rows, columns) = (extent(self.rows, other.rows)?, extent(self.columns, other.columns)?);
        let result =
            Self::from_fn(rows, columns, |row, column| function(at(self, row, column), at(other, row, column)))?;
        Ok(Self { logical: !operator.contains(['+', '-', '*', '/', '^']), ..result })
    }

    /// Puts `other` underneath.
    pub fn append(&mut self, other: Self) -> Result<(), String> {
        if self.cells.is_empty() {
            *self = other;
        } else if self.cells.len() + other.cells.len() > MAX_CELLS {
            return Err(format!("a table may have at most {MAX_CELLS} cells"));
        } else if !other.cells.is_empty() {
            if other.columns != self.columns {
                return Err(format!("this row has {} values, but those above have {}", other.columns, self.columns));
            }
            self.rows += other.rows;
            self.logical &= other.logical;
            self.cells.extend(other.cells);
        }
        Ok(())
    }

    pub fn select(&self, subscripts: &[Subscript]) -> Result<Self, String> {
        let (rows, columns, places) = self.places(subscripts)?;
        Ok(Self { rows, columns, cells: places.iter().map(|&at| self.cells[at]).collect(), logical: self.logical })
    }

    pub fn assign(&mut self, subscripts: &[Subscript], value: &Self) -> Result<(), String> {
        let (rows, columns, places) = self.places(subscripts)?;
        let both_vectors = rows.min(columns) == 1 && value.rows.min(value.columns) == 1;
        let fits = (rows, columns) == (value.rows, value.columns) || both_vectors && places.len() == value.cells.len();
        if !fits && value.cells.len() != 1 {
            return Err("the two sides of `=` differ in size".into());
        }
        places.iter().zip(value.cells.iter().cycle()).for_each(|(&at, &cell)| self.cells[at] = cell);
        self.logical &= value.logical;
        Ok(())
    }

    /// `matrix(rows, :) = []`.
    pub fn delete_rows(&mut self, rows: &Subscript) -> Result<(), String> {
        let mut keep = vec![1.0; self.rows];
        positions(rows, self.rows)?.into_iter().for_each(|row| keep[row] = 0.0);
        *self = self.select(&[Some(Self { logical: true, ..Self::row_vector(keep) }), None])?;
        Ok(())
    }

    /// The shape of a selection, and where each of its cells lies.
    fn places(&self, subscripts: &[Subscript]) -> Result<(usize, usize, Vec<usize>), String> {
        match subscripts {
            [only] if self.rows.min(self.columns) <= 1 => {
                let places = positions(only, self.cells.len())?;
                let as_row = self.rows == 1 && only.is_some();
                Ok(if as_row { (1, places.len(), places) } else { (places.len(), 1, places) })
            }
            [rows, columns] => {
                let (rows, columns) = (positions(rows, self.rows)?, positions(columns, self.columns)?);
                if rows.len().saturating_mul(columns.len()) > MAX_CELLS {
                    return Err(format!("a table may have at most {MAX_CELLS} cells"));
                }
                let places = rows.iter().flat_map(|row| columns.iter().map(move |column| row * self.columns + column));
                Ok((rows.len(), columns.len(), places.collect()))
            }
            _ => Err("a table needs a row and a column subscript".into()),
        }
    }
}

fn positions(subscript: &Subscript, extent: usize) -> Result<Vec<usize>, String> {
    let Some(subscript) = subscript else { return Ok((0..extent).collect()) };
    if subscript.rows.min(subscript.columns) > 1 {
        return Err("a subscript must be a number or a vector".into());
    }
    let check = |number: f64| match number.fract() == 0.0 && (1.0..=extent as f64).contains(&number) {
        true => Ok(number as usize - 1),
        false => Err(format!("subscript {number} is outside 1 to {extent}")),
    };
    match subscript.logical {
        true => (1..).zip(&subscript.cells).filter(|(_, on)| **on != 0.0).map(|(at, _)| check(f64::from(at))).collect(),
        false => subscript.cells.iter().map(|&number| check(number)).collect(),
    }
}
