//! Evaluates one MATLAB expression straight from its tokens.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::builtins;
use super::lexer::{Kind, Token};
use super::matrix::{Matrix, Subscript};

/// What a variable holds.
#[derive(Clone, Debug)]
pub enum Value {
    Numbers(Matrix),
    /// A string, or a cell array of strings.
    Texts(Vec<String>),
    /// It was set by a statement that could not be evaluated. Using it is an error.
    Unknown(Fault),
}

/// A line number and what is wrong there.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub line: usize,
    pub cause: String,
}

/// The variables, and how much more work the script may ask for.
pub struct Workspace {
    pub variables: BTreeMap<String, Value>,
    pub work_left: Cell<usize>,
}

/// Binary operators from the loosest to the tightest. The colon has a level to itself.
const LEVELS: [&[&str]; 8] = [
    &["||"],
    &["&&"],
    &["|"],
    &["&"],
    &["==", "~=", "!=", "<", "<=", ">", ">="],
    &[":"],
    &["+", "-"],
    &["*", "/", ".*", "./"],
];
const MAX_DEPTH: usize = 24;

pub struct Evaluator<'a> {
    workspace: &'a Workspace,
    tokens: &'a [Token],
    at: usize,
    depth: usize,
    /// Directly between square brackets, where a space separates cells.
    in_table: bool,
    /// What `end` means in the subscript being read.
    end: Option<usize>,
}

impl Workspace {
    pub fn spend(&self, work: usize) -> Result<(), String> {
        self.work_left.set(self.work_left.get().saturating_sub(work));
        if self.work_left.get() == 0 { Err("the file asks for too much computing".into()) } else { Ok(()) }
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(workspace: &'a Workspace, tokens: &'a [Token]) -> Self {
        Self { workspace, tokens, at: 0, depth: 0, in_table: false, end: None }
    }

    /// The value of all the tokens.
    pub fn value(self) -> Result<Matrix, Fault> {
        self.whole(|own| own.binary(0))
    }

    /// All the tokens, as the bracketed subscripts of `target`.
    pub fn subscripts_of(self, target: &Matrix) -> Result<Vec<Subscript>, Fault> {
        self.whole(|own| own.arguments(Some(target)))
    }

    fn whole<T>(mut self, read: impl FnOnce(&mut Self) -> Result<T, String>) -> Result<T, Fault> {
        let result =
            read(&mut self).and_then(|value| if self.peek().is_none() { Ok(value) } else { Err(self.unexpected()) });
        let line = self.peek().or(self.tokens.last()).map_or(0, |token| token.line);
        result.map_err(|cause| Fault { line, cause })
    }

    fn peek(&self) -> Option<&'a Token> {
        self.tokens.get(self.at)
    }

    fn take(&mut self, symbols: &[&'static str]) -> Option<&'static str> {
        let symbol = symbols.iter().copied().find(|symbol| self.peek().is_some_and(|token| token.is(symbol)))?;
        self.at += 1;
        Some(symbol)
    }

    fn unexpected(&self) -> String {
        match self.peek().map(|token| &token.kind) {
            None | Some(Kind::Newline) => "the statement ends too soon".into(),
            Some(Kind::Number(value)) => format!("{value} is not expected here"),
            Some(Kind::Name(text) | Kind::Text(text)) => format!("`{text}` is not expected here"),
            Some(Kind::Symbol(symbol)) => format!("`{symbol}` is not expected here"),
            Some(Kind::Stray(stray)) => format!("`{stray}` is not expected here"),
        }
    }

    /// In a table, `1 -2` is two cells and `1 - 2` is one.
    fn at_signed_cell(&self) -> bool {
        let signed = |pair: &[Token]| (pair[0].is("+") || pair[0].is("-")) && pair[0].spaced && !pair[1].spaced;
        self.in_table && self.tokens.get(self.at..self.at + 2).is_some_and(signed)
    }

    fn binary(&mut self, level: usize) -> Result<Matrix, String> {
        let Some(operators) = LEVELS.get(level) else { return self.signed(Self::power) };
        let mut left = self.binary(level + 1)?;
        while !self.at_signed_cell()
            && let Some(operator) = self.take(operators)
        {
            let right = self.binary(level + 1)?;
            left = match operator {
                ":" if self.take(&[":"]).is_some() => range(&left, right.as_scalar()?, &self.binary(level + 1)?)?,
                ":" => range(&left, 1.0, &right)?,
                _ => left.combine(operator, &right)?,
            };
            self.workspace.spend(left.cells.len())?;
        }
        Ok(left)
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Result<Matrix, String>) -> Result<Matrix, String> {
        let signs: Vec<&str> = std::iter::from_fn(|| self.take(&["-", "+", "~"])).collect();
        let value = operand(self)?;
        self.workspace.spend(value.cells.len().saturating_mul(signs.len() + 1))?;
        Ok(signs.iter().rev().fold(value, |value, &sign| match sign {
            "-" => value.map(|cell| -cell),
            "~" => value.test(|cell| cell == 0.0),
            _ => value,
        }))
    }

    fn power(&mut self) -> Result<Matrix, String> {
        let mut value = self.operand()?;
        while let Some(operator) = self.take(&["^", ".^", "'", ".'"]) {
            value = match operator {
                "'" | ".'" => value.transposed()?,
                _ => value.combine(operator, &self.signed(Self::operand)?)?,
            };
            self.workspace.spend(value.cells.len())?;
        }
        Ok(value)
    }

    fn operand(&mut self) -> Result<Matrix, String> {
        let kind = self.peek().map(|token| &token.kind);
        if !matches!(kind, Some(Kind::Number(_) | Kind::Name(_) | Kind::Symbol("(" | "["))) {
            return Err(self.unexpected());
        }
        self.at += 1;
        match kind {
            Some(Kind::Number(value)) => Ok(Matrix::scalar(*value)),
            Some(Kind::Name(name)) => self.named(name),
            Some(Kind::Symbol("[")) => self.nested(true, self.end, Self::table),
            _ => {
                let value = self.nested(false, self.end, |own| own.binary(0))?;
                self.take(&[")"]).map(|_| value).ok_or_else(|| self.unexpected())
            }
        }
    }

    fn nested(
        &mut self,
        in_table: bool,
        end: Option<usize>,
        read: fn(&mut Self) -> Result<Matrix, String>,
    ) -> Result<Matrix, String> {
        if self.depth == MAX_DEPTH {
            return Err("the brackets are nested too deeply".into());
        }
        let outer = (self.depth, self.in_table, self.end);
        (self.depth, self.in_table, self.end) = (self.depth + 1, in_table, end);
        let value = read(self);
        (self.depth, self.in_table, self.end) = outer;
        value
    }

    fn named(&mut self, name: &str) -> Result<Matrix, String> {
        let called = self.peek().is_some_and(|token| token.is("(") && !(self.in_table && token.spaced));
        match (self.workspace.variables.get(name), self.end) {
            (_, Some(end)) if name == "end" => Ok(Matrix::scalar(end as f64)),
            (Some(Value::Numbers(matrix)), _) if called => matrix.select(&self.arguments(Some(matrix))?),
            (Some(Value::Numbers(matrix)), _) => Ok(matrix.clone()),
            (Some(Value::Texts(_)), _) => Err(format!("`{name}` is text")),
            (Some(Value::Unknown(fault)), _) => {
                Err(format!("it uses `{name}`, which line {} sets in a way that cannot be evaluated", fault.line))
            }
            (None, _) if called => {
                let arguments = self.arguments(None).map_err(|cause| format!("in `{name}(…)`, {cause}"))?;
                builtins::call(name, arguments.into_iter().collect::<Option<_>>().ok_or("`:` is not an argument")?)
            }
            (None, _) => builtins::call(name, Vec::new()),
        }
    }

    fn arguments(&mut self, target: Option<&Matrix>) -> Result<Vec<Subscript>, String> {
        self.take(&["("]).ok_or_else(|| self.unexpected())?;
        let mut arguments = Vec::new();
        loop {
            let end = target.map(|target| match (arguments.len(), target.rows) {
                (0, 1) if !self.has_second_argument() => target.columns,
                (0, rows) => rows,
                _ => target.columns,
            });
            arguments.push(match self.take(&[":"]) {
                Some(_) => None,
                None => Some(self.nested(false, end.or(self.end), |own| own.binary(0))?),
            });
            if self.take(&[",", ")"]).ok_or_else(|| self.unexpected())? == ")" {
                return Ok(arguments);
            }
        }
    }

    fn has_second_argument(&self) -> bool {
        let mut depth = 0;
        let ends_argument = |token: &&Token| {
            depth += token.nesting();
            depth < 0 || depth == 0 && token.is(",")
        };
        self.tokens[self.at..].iter().find(ends_argument).is_some_and(|token| token.is(","))
    }

    /// The rows up to the closing bracket.
    fn table(&mut self) -> Result<Matrix, String> {
        let mut table = Matrix::default();
        loop {
            table.append(self.table_row()?)?;
            let closed = self.peek().is_some_and(|token| token.is("]"));
            self.at += 1;
            if closed {
                return Ok(table);
            }
        }
    }

    fn table_row(&mut self) -> Result<Matrix, String> {
        // Built on its side, so that joining cells is appending rows.
        let mut row = Matrix::default();
        let (mut by_space, mut by_bare_comma) = (false, false);
        let ends = |token: &Token| token.is("]") || token.is(";") || token.kind == Kind::Newline;
        while !self.peek().is_some_and(ends) {
            row.append(self.binary(0)?.transposed()?)?;
            let comma = self.take(&[","]).is_some();
            match self.peek().filter(|token| !ends(token)) {
                Some(next) if comma => by_bare_comma |= !next.spaced && matches!(next.kind, Kind::Number(_)),
                Some(next) if next.spaced => by_space = true,
                Some(_) => return Err(self.unexpected()),
                None => {}
            }
        }
        if by_space && by_bare_comma {
            return Err("a comma splits a number in two; MATLAB needs decimal points and no thousands marks".into());
        }
        row.transposed()
    }
}

fn range(first: &Matrix, step: f64, last: &Matrix) -> Result<Matrix, String> {
    let first = first.as_scalar()?;
    let count = ((last.as_scalar()? - first) / step + 1e-10).floor() + 1.0;
    Matrix::from_fn(1, count as usize, |_, index| first + index as f64 * step)
}
