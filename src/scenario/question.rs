//! Whether two scenarios ask the same question, so that a result of one is a result of the other.

use super::{Bus, Currency, Feeder, Scenario};

impl Scenario {
    /// Whether they differ in nothing but labels and where buses are drawn.
    pub(crate) fn same_question(&self, other: &Self) -> bool {
        self.same_question_after(other, Self::clone)
    }

    /// The same, once `vary` has changed the terms of both.
    pub(crate) fn same_question_after(&self, other: &Self, vary: impl Fn(&Self) -> Self) -> bool {
        let (one, two) = (&self.feeder, &other.feeder);
        let asked = |scenario: &Self| {
            let mut terms = vary(&scenario.terms());
            terms.event.profile = None;
            terms
        };
        asked(self) == asked(other)
            && one.buses.iter().map(electrical).eq(two.buses.iter().map(electrical))
            && one.lines == two.lines
    }

    /// All that bears on a result, but for the buses and lines, which take long to copy.
    fn terms(&self) -> Self {
        Self {
            format: self.format,
            name: String::new(),
            currency: Currency::default(),
            voltage: self.voltage.clone(),
            event: self.event.clone(),
            generators: self.generators.clone(),
            batteries: self.batteries.clone(),
            solar: self.solar.clone(),
            shedding: self.shedding.clone(),
            demand_response: self.demand_response.clone(),
            reconfiguration: self.reconfiguration,
            capital_budget: self.capital_budget,
            plan: None,
            feeder: Feeder { base_kv: self.feeder.base_kv, buses: Vec::new(), lines: Vec::new() },
        }
    }
}

fn electrical(bus: &Bus) -> impl PartialEq + '_ {
    // Every field is named, so that a new one cannot be forgotten.
    let Bus {
        id,
        substation,
        p_kw,
        q_kvar,
        critical_share,
        candidate,
        existing_kw,
        solar_kw,
        max_new_solar_kw,
        battery_kw,
        battery_kwh,
        capacitor_kvar,
        x: _,
        y: _,
        lumped: _,
    } = bus;
    (
        id,
        substation,
        p_kw,
        q_kvar,
        critical_share,
        candidate,
        [existing_kw, solar_kw, max_new_solar_kw, battery_kw, battery_kwh],
        capacitor_kvar,
    )
}

#[cfg(test)]
mod tests {
    use crate::edit::{Value, fields};
    use crate::scenario::examples;

    #[test]
    fn every_field_changes_the_question_but_labels_and_coordinates() {
        let scenario = examples::ALL[0].scenario();
        for field in fields::ALL.iter().copied().flatten() {
            let typed = match field.value(&scenario, 1) {
                Value::Flag(flag) => (!flag).to_string(),
                Value::Text(_) => "zone".into(),
                Value::Number(_) | Value::Blank => "17".into(),
            };
            let mut edited = scenario.clone();
            field.enter(&mut edited, 1, &typed).unwrap();
            assert_ne!(edited, scenario, "{}", field.path);
            let only_a_label = matches!(field.key(), "name" | "currency" | "x" | "y");
            assert_eq!(edited.same_question(&scenario), only_a_label, "{}", field.path);
        }
    }
}
