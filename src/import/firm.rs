//! Tells firm generators, solar, batteries and the rest apart by their type, fuel or name.

/// What a unit is, by its type, fuel or name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Drive {
    /// Nothing says that it cannot be run at will through an outage.
    Firm,
    Solar,
    Battery,
    /// Wind, other storage, a machine that makes no active power, or a mix.
    Other,
}

const NOT_FIRM: [(Drive, &str); 3] = [
    (Drive::Solar, "pv pva dpv spv sun irrad irradiance solar photovoltaic photovoltaik"),
    (
        Drive::Battery,
        "battery batteries batterie batt bat bes liion lithium bess ess storage speicher powerwall megapack",
    ),
    (
        Drive::Other,
        "wf wpp wecs wind wp wt wtg wka wea wec dfig res eolic eolica flywheel ev \
         condenser condensor syncon syncond compensator statcom svc motor",
    ),
];
/// Words that are run together with those, as in `pvgen`, `rooftopsolar` and `windfarm`.
const JOINED: &str = "s gen generator generation dg der farm park plant power turbine turb sys system unit panel array \
    roof rooftop top bank inv inverter energy kraft anlage offshore onshore sync synchronous induction ind load \
    mill shape curve profile";
/// Words that leave no doubt of an engine, whatever place the name began with.
const ENGINES: &str = "diesel genset chp engine";

/// Heads the summary's list of such units, by name.
pub const FIRM_UNITS: &str = "Generators that count as firm, since nothing marks them as wind, solar or storage";

impl Drive {
    /// Only whole words count, and the last that tells decides.
    pub fn of(label: &str) -> Self {
        let verdict = |word: &String| if has(ENGINES, word) { Some(Self::Firm) } else { not_firm(word) };
        words(label).iter().rev().find_map(verdict).unwrap_or(Self::Firm)
    }

    /// By the first of these labels that says that the unit is not firm.
    pub fn of_first(labels: &[&str]) -> Self {
        labels.iter().map(|label| Self::of(label)).find(|drive| *drive != Self::Firm).unwrap_or(Self::Firm)
    }
}

/// Whether a generator's type, fuel or name says that it cannot be run at will through an outage: it follows the
/// weather, or is storage, a condenser or a motor.
pub fn is_weather_driven(kind: &str) -> bool {
    Drive::of(kind) != Drive::Firm
}

/// Whether a name says that the unit is an engine.
pub fn names_an_engine(name: &str) -> bool {
    words(name).iter().any(|word| has(ENGINES, word)) && !is_weather_driven(name)
}

/// Whether a name tells of an engine or its fuel, even within a word, as `LNGengine` does.
pub fn names_a_fuel(name: &str) -> bool {
    const FUELLED: &str = "diesel genset chp engine lng biogas natgas gasturb microturb steam fuelcell";
    let letters = name.to_lowercase().replace(|c: char| !c.is_alphabetic(), "").replace("engineer", "");
    FUELLED.split(' ').any(|word| letters.contains(word)) && !is_weather_driven(name)
}

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

fn is_listed(word: &str) -> bool {
    NOT_FIRM.iter().any(|(_, list)| has(list, word))
}

fn not_firm(word: &str) -> Option<Drive> {
    const LONGEST: usize = 40;
    let around = |own: &str| {
        let (before, after) = word.split_once(own)?;
        // These are too short or too common to be told inside a longer word.
        let alone = before.is_empty() && after.is_empty();
        (alone || !has("res bat ev bes sun wf", own) && is_joined(before) && is_joined(after)).then_some(())
    };
    let named =
        NOT_FIRM.iter().filter(|(_, list)| word.len() <= LONGEST && list.split(' ').any(|own| around(own).is_some()));
    named.map(|(drive, _)| *drive).reduce(|_, _| Drive::Other)
}

fn is_joined(text: &str) -> bool {
    let mut parts = JOINED.split(' ').chain(["solar", "pv", "battery", "storage"]);
    text.is_empty() || parts.any(|part| text.strip_prefix(part).is_some_and(is_joined))
}

/// The lower-case words of `Roof_PV2`, `roofPV` or `PVPlant`.
fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.chars().collect();
    let mut spaced = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let before = at.checked_sub(1).map(|at| letters[at]);
        let opens_word = before.is_some_and(char::is_lowercase)
            // In `PVPlant` the last capital opens a word, but in `PVgen` it does not.
            || before.is_some_and(char::is_uppercase)
                && letters.get(at + 1).is_some_and(|next| next.is_lowercase())
                && !is_listed(&format!("{}{}", last_word(&spaced), letter.to_lowercase()));
        if letter.is_uppercase() && opens_word || !letter.is_alphabetic() {
            spaced.push(' ');
        } else if letter.is_lowercase() && at > 1 && letters[at - 2..at].iter().all(|own| own.is_uppercase()) {
            spaced.extend(is_listed(last_word(&spaced)).then_some(' '));
        }
        spaced.extend(letter.to_lowercase().filter(|letter| letter.is_alphabetic()));
    }
    let mut words: Vec<String> = spaced.split_whitespace().map(str::to_owned).collect();
    // Capitals also split single words, as in `SynCon` and `FlyWheel`.
    words.dedup_by(|next, word| {
        let is_one_word = word.len() > 1 && is_listed(&format!("{word}{next}"));
        word.push_str(if is_one_word { next } else { "" });
        is_one_word
    });
    words
}

fn last_word(text: &str) -> &str {
    text.rsplit(' ').next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_words_and_camel_case_tell_the_kind() {
        let not_firm = "PVgen1 pvgen1 Roof_PV roofPV PVPlant PVhouse windfarm2 WindTurbine WKA7 lv_RES BESS_1 \
                        BatteryBank SynCon rooftopsolar Motor3 Gas_Station_PV solarpv windmill DPV3 SPV1 \
                        BES1 LiIon Li-ion WF1 PVshape";
        for name in not_firm.split(' ') {
            assert!(is_weather_driven(name), "{name}");
        }
        let firm = "Windsor_Hospital WINDSOR Swindon Solaris Bath Essex Hess Reserve Motorway Wind_Street_Diesel \
                    Winding Upvale Pump_Station Evans g1 Best Sunset Mill Lion FuelCell";
        for name in firm.split(' ') {
            assert!(!is_weather_driven(name), "{name}");
        }
    }

    #[test]
    fn solar_and_batteries_are_told_from_wind_and_mixes() {
        for (drive, names) in [
            (Drive::Solar, "PVgen1 solarpv Battery_Park_PV PV_MV"),
            (Drive::Battery, "BESS_1 PV_Storage batterystorage Li-ion"),
            (Drive::Other, "Wind_MV lv_RES EV3 FlyWheel pvbattery windsolar"),
        ] {
            names.split(' ').for_each(|name| assert_eq!(Drive::of(name), drive, "{name}"));
        }
    }
}
