//! The label on every amount of money. Nothing is ever converted.

use arrayvec::ArrayString;
use serde::{Deserialize, Serialize};

use super::limits::MAX_CURRENCY_CHARS;
use super::number::is_figure;
use super::text::printable;
use super::wording::amount;

/// Labels that may stand beside an amount, whatever the scenario's own. Other letters may be a multiple, as in `30k€`.
const COMMON: &str = "$ € £ ¥ ₹ ₩ ₺ ₽ ₴ ₪ ₦ ₱ ₫ ฿ 元 円 US$ A$ AU$ C$ CA$ HK$ MX$ NZ$ R$ S$ Fr. kr kr. Kč Ft lei R RM Rp \
    Rs Rs. zł dollar dollars euro euros pounds AED ARS AUD BDT BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP GHS HKD HUF \
    IDR ILS INR JPY KES KRW MAD MXN MYR NGN NOK NZD PEN PHP PKR PLN RMB RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR";

/// A symbol, a code or a name, such as `€` or `CHF`. The default is `$`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Currency(ArrayString<{ 4 * MAX_CURRENCY_CHARS }>);

impl Currency {
    pub(crate) fn label(&self) -> &str {
        &self.0
    }

    pub(crate) fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// `$86,720`, `−€1,234`, `CHF 0.40`.
    pub(crate) fn amount(&self, value: f64) -> String {
        self.before(&amount(value))
    }

    /// The same, or a dash where there is no amount.
    pub(crate) fn amount_if_any(&self, value: Option<f64>) -> String {
        value.map_or("–".into(), |value| self.amount(value))
    }

    /// The figure in an amount such as `€30000`, `−$5` or `30'000.– CHF`, with this label, a common one or none.
    pub(crate) fn figure_in(&self, text: &str) -> Option<String> {
        let unsigned = text.strip_prefix(['-', '−']).unwrap_or(text);
        let sign = &text[..text.len() - unsigned.len()];
        let without = |label: &str| {
            let start = unsigned.split_at_checked(label.len());
            let end = unsigned.len().checked_sub(label.len()).and_then(|at| unsigned.split_at_checked(at));
            let cuts = start.into_iter().chain(end.map(|(rest, found)| (found, rest)));
            cuts.filter(|(found, _)| found.eq_ignore_ascii_case(label)).find_map(|(_, rest)| {
                let whole = rest.trim().strip_suffix(['-', '–']).and_then(|rest| rest.strip_suffix(['.', ',']));
                Some(format!("{sign}{}", whole.unwrap_or(rest).trim())).filter(|figure| is_figure(figure))
            })
        };
        ["", self.label()].into_iter().chain(COMMON.split(' ')).find_map(without)
    }

    /// A figure that is already written out, with the label after its sign. Only a symbol touches the digits.
    pub(crate) fn before(&self, figure: &str) -> String {
        let (sign, digits) = figure.strip_prefix('−').map_or(("", figure), |digits| ("−", digits));
        let is_word = self.0.ends_with(|last: char| last.is_alphanumeric() || matches!(last, '.' | ',' | '-'));
        format!("{sign}{}{}{digits}", self.0, if is_word { " " } else { "" })
    }
}

impl Default for Currency {
    fn default() -> Self {
        Self(ArrayString::from("$").expect("one character fits"))
    }
}

impl TryFrom<String> for Currency {
    type Error = String;

    /// A blank label is the default.
    fn try_from(text: String) -> Result<Self, String> {
        let label = text.trim();
        if label.is_empty() {
            return Ok(Self::default());
        }
        let fits = label.chars().count() <= MAX_CURRENCY_CHARS && printable(label) == label;
        (ArrayString::from(label).ok().filter(|_| fits).map(Self))
            .ok_or_else(|| format!("must be a label of at most {MAX_CURRENCY_CHARS} printable characters, such as EUR"))
    }
}

impl From<Currency> for String {
    fn from(currency: Currency) -> Self {
        currency.label().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn currency(label: &str) -> Result<Currency, String> {
        label.to_owned().try_into()
    }

    #[test]
    fn amounts_are_grouped_and_rounded() {
        let amounts = [86_719.83, -1234.0, -1e-9, 0.4, 3.0].map(|value| Currency::default().amount(value));
        assert_eq!(amounts, ["$86,720", "−$1,234", "$0", "$0.40", "$3"]);
    }

    #[test]
    fn only_a_symbol_touches_the_digits() {
        let amounts = ["€", "R$", " CHF ", "kr.", ""].map(|label| currency(label).unwrap().amount(-1500.0));
        assert_eq!(amounts, ["−€1,500", "−R$1,500", "−CHF 1,500", "−kr. 1,500", "−$1,500"]);
    }

    #[test]
    fn a_label_is_short_and_printable() {
        assert!(currency(&"💶".repeat(MAX_CURRENCY_CHARS)).is_ok());
        for label in ["x".repeat(MAX_CURRENCY_CHARS + 1), "a\nb".into(), "\u{202e}$".into()] {
            assert!(currency(&label).is_err(), "{label:?}");
        }
    }
}
