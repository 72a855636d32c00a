//! The MATLAB functions and MATPOWER constants that a case file may use.

use super::matrix::Matrix;

/// What each `idx_` function returns, in order: names, each run of them numbered from a start.
const INDEX_FUNCTIONS: [(&str, &[(u32, &str)]); 4] = [
    (
        "idx_bus",
        &[
            (1, "PQ PV REF NONE"),
            (1, "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
        ],
    ),
    (
        "idx_brch",
        &[
            (1, "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"),
            (14, "PF QF PT QT MU_SF MU_ST"),
            (12, "ANGMIN ANGMAX"),
            (20, "MU_ANGMIN MU_ANGMAX"),
        ],
    ),
    (
        "idx_gen",
        &[
            (1, "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"),
            (22, "MU_PMAX MU_PMIN MU_QMAX MU_QMIN"),
            (11, "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"),
        ],
    ),
    ("idx_cost", &[(1, "PW_LINEAR POLYNOMIAL"), (1, "MODEL STARTUP SHUTDOWN NCOST COST")]),
];

/// The constants of one `idx_` function, or of them all.
pub fn constants(function: Option<&str>) -> Vec<(&'static str, f64)> {
    let functions = INDEX_FUNCTIONS.iter().filter(|(name, _)| function.is_none_or(|function| function == *name));
    let runs = functions.flat_map(|(_, runs)| runs.iter());
    runs.flat_map(|&(start, names)| names.split(' ').zip((start..).map(f64::from))).collect()
}

pub fn call(name: &str, mut arguments: Vec<Matrix>) -> Result<Matrix, String> {
    if let (Some(function), 1) = (cell_function(name), arguments.len()) {
        return Ok(arguments.remove(0).map(function));
    }
    let count = |matrix: &Matrix| matrix.as_scalar().map(|value| value as usize);
    let is_vector = |matrix: &Matrix| matrix.rows.min(matrix.columns) == 1;
    Ok(match (name, &arguments[..]) {
        ("pi", []) => Matrix::scalar(std::f64::consts::PI),
        ("Inf" | "inf", []) => Matrix::scalar(f64::INFINITY),
        ("NaN" | "nan", []) => Matrix::scalar(f64::NAN),
        ("true" | "false", []) => Matrix::scalar(0.0).test(|_| name == "true"),
        ("isinf", [matrix]) => matrix.clone().test(f64::is_infinite),
        ("isnan", [matrix]) => matrix.clone().test(f64::is_nan),
        ("zeros" | "ones", [rows, columns]) => {
            Matrix::from_fn(count(rows)?, count(columns)?, |_, _| f64::from(name == "ones"))?
        }
        ("size", [matrix]) => Matrix::row_vector(vec![matrix.rows as f64, matrix.columns as f64]),
        ("size", [matrix, axis]) if axis.cells == [1.0] => Matrix::scalar(matrix.rows as f64),
        ("size", [matrix, axis]) if axis.cells == [2.0] => Matrix::scalar(matrix.columns as f64),
        ("numel", [matrix]) => Matrix::scalar(matrix.cells.len() as f64),
        ("length", [matrix]) => Matrix::scalar(matrix.rows.max(matrix.columns).min(matrix.cells.len()) as f64),
        ("sum", [vector]) if is_vector(vector) => Matrix::scalar(vector.cells.iter().sum()),
        ("find", [vector]) if is_vector(vector) => {
            let found = (1..).zip(&vector.cells).filter(|(_, cell)| **cell != 0.0).map(|(at, _)| f64::from(at));
            let found = Matrix::row_vector(found.collect());
            if vector.rows == 1 { found } else { found.transposed()? }
        }
        _ => return Err(format!("`{name}` is not a variable or a function that Holdfast knows")),
    })
}

fn cell_function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "sqrt" => f64::sqrt,
        "abs" => f64::abs,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sind" => |degrees| degrees.to_radians().sin(),
        "cosd" => |degrees| degrees.to_radians().cos(),
        "tand" => |degrees| degrees.to_radians().tan(),
        "acosd" => |cosine| cosine.acos().to_degrees(),
        "exp" => f64::exp,
        "log" => f64::ln,
        "log10" => f64::log10,
        "round" => f64::round,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        _ => return None,
    })
}
