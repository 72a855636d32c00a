//! Figures as the page shows them.

/// A number with thousands separators, such as `1,682.5`.
pub(crate) fn number(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let whole = digits.find('.').unwrap_or(digits.len());
    let mut text = String::from(if value < 0.0 && digits.bytes().any(|digit| digit > b'0') { "−" } else { "" });
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && place < whole && (whole - place) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

pub(crate) fn dollars(value: f64) -> String {
    format!("${}", number(value, 0))
}

pub(crate) fn kw(value: f64) -> String {
    format!("{} kW", number(value, 0))
}

pub(crate) fn kwh(value: f64) -> String {
    format!("{} kWh", number(value, 0))
}

/// A share of 1 as a percentage.
pub(crate) fn percent(share: f64, decimals: usize) -> String {
    format!("{}%", number(100.0 * share, decimals))
}
