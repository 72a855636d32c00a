use super::{field, ieee33};
use crate::scenario::Scenario;

fn entered(currency: &str, path: &str, typed: &str) -> Result<String, String> {
    let mut scenario = ieee33();
    field("currency").enter(&mut scenario, 0, currency).unwrap();
    field(path).enter(&mut scenario, 1, typed).map(|()| field(path).text(&scenario, 1))
}

#[test]
fn a_point_is_as_doubtful_as_a_comma_where_thousands_are_likely() {
    for path in ["fixed_cost", "cost_per_kw", "p_kw", "limit_kva", "critical_per_kwh", "hours", "max_count"] {
        for typed in ["30.000", "30,000"] {
            assert!(entered("", path, typed).is_err_and(|cause| cause.contains("30000 or 30;")), "{path} {typed}");
        }
    }
    assert!(entered("KWD", "fixed_cost", "KWD 30.000").is_err());
    assert!(entered("", "critical_per_kwh", "$7.500").is_err());
    for path in ["max_pu", "r_ohm", "base_kv", "discount_rate", "power_factor"] {
        assert_eq!(["1.050", "1,050"].map(|typed| entered("", path, typed).unwrap()), ["1.05"; 2], "{path}");
    }
    assert_eq!(entered("", "p_kw", "0.125").unwrap(), "0.125");
    assert_eq!(entered("", "].y", "48.137").unwrap(), "48.137");
}

#[test]
fn what_a_field_shows_can_be_entered_again() {
    let mut scenario = ieee33();
    for typed in ["12.3450", "12.345"] {
        field("p_kw").enter(&mut scenario, 1, typed).unwrap();
        assert_eq!(scenario.feeder.buses[1].p_kw, 12.345);
    }
}

#[test]
fn a_currency_or_the_field_s_unit_may_stand_beside_a_figure() {
    let amounts = "€30000|30 000 €|EUR 30000|30000eur|£30,000|30.000 €|30'000|CHF 30’000.–|R$ 30.000,00|US$30000|\
        30000 Taler|taler30000|30\u{a0}000\u{a0}kr.|3e4";
    for typed in amounts.split('|') {
        assert_eq!(entered("Taler", "fixed_cost", typed).as_deref(), Ok("30000"), "{typed}");
    }
    for (path, typed, expected) in [
        ("cost_per_kw", "650 €/kW", "650"),
        ("cost_per_kw", "$650 per kw", "650"),
        ("critical_per_kwh", "€7,5/kWh", "7.5"),
        ("fixed_cost", "-€5", "-5"),
        ("min_kw", "120KW", "120"),
        ("max_pu", "1.050 pu", "1.05"),
        ("r_ohm", "0,5 Ohms", "0.5"),
        ("r_ohm", "2 \u{2126}", "2"),
        ("hours", "2 hours", "2"),
    ] {
        assert_eq!(entered("", path, typed).as_deref(), Ok(expected), "{typed}");
    }
    assert_eq!(entered("0", "fixed_cost", "30000").unwrap(), "30000");
}

#[test]
fn a_multiple_or_another_unit_is_refused() {
    for typed in ["30k", "30 k€", "€30k", "1.5M$", "30 MIO", "50¢", "30 kW", "€", "€€5", "120\t150"] {
        assert!(entered("", "fixed_cost", typed).is_err(), "{typed}");
    }
    for (path, typed) in [("p_kw", "1 MW"), ("p_kw", "€5"), ("p_kw", "5 kWh"), ("cost_per_kw", "5 $/kWh")] {
        assert!(entered("", path, typed).is_err(), "{typed}");
    }
}

#[test]
fn the_currency_labels_fields_and_is_kept_as_text() {
    for label in ["€", "<b>", "=1+1", "\"a\\", "format"] {
        let mut scenario = ieee33();
        field("currency").enter(&mut scenario, 0, label).unwrap();
        assert_eq!(field("cost_per_kw").title(scenario.currency), format!("Cost by size ({label}/kW)"));
        let reading = field("critical_per_kwh").reading(&scenario, 0);
        assert!(reading.starts_with(label) && reading.ends_with("7.50/kWh"), "{reading}");
        assert_eq!(Scenario::from_json(scenario.to_json().as_bytes()).unwrap(), scenario);
    }
    assert_eq!(entered("€", "currency", " ").unwrap(), "$");
    assert!(entered("€", "currency", &"x".repeat(33)).is_err());
}
