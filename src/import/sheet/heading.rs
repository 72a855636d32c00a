//! What a column's heading says: the field, and the unit if it gives one.

use super::grid::Row;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Bus,
    Substation,
    BusType,
    P,
    Q,
    /// A load's apparent power.
    S,
    PowerFactor,
    Critical,
    Candidate,
    Existing,
    /// What drives the existing generator.
    Fuel,
    Solar,
    /// Room for new solar.
    SolarRoom,
    BatteryPower,
    BatteryEnergy,
    Capacitor,
    /// The names of the buses that are lumped into this one.
    Lumped,
    East,
    North,
    BaseKv,
    BaseMva,
    Line,
    From,
    To,
    R,
    X,
    Length,
    NormallyOpen,
    /// Says that a line is closed or in service.
    Status,
    LineType,
    /// Names a line's switch, or says whether it has one.
    Switch,
    Switchable,
    Attackable,
    Limit,
    HardeningCost,
    BuildCost,
    BoostMin,
    BoostMax,
    Isolation,
}

/// A unit, as a multiple of kW (or kvar or kVA), kWh, ohms, ohms per km, km, amperes, kV or one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Active(f64),
    Reactive(f64),
    Apparent(f64),
    Energy(f64),
    Ohm(f64),
    OhmPerKm(f64),
    Km(f64),
    Ampere(f64),
    Kv(f64),
    /// Per unit of a base.
    Pu(f64),
    Dollar(f64),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Heading {
    pub text: String,
    pub field: Option<Field>,
    pub unit: Option<Unit>,
}

const MILE: f64 = 1.609_344;
const KILOFOOT: f64 = 0.3048;

/// Spellings, as [`words`] gives them and run together.
const UNITS: [(&str, Unit); 32] = [
    ("ohmkm ohmskm mohmm", Unit::OhmPerKm(1.0)),
    ("ohmmi ohmmile ohmsmi ohmsmile", Unit::OhmPerKm(1.0 / MILE)),
    ("ohmkft ohmskft ohm1000ft ohms1000ft", Unit::OhmPerKm(1.0 / KILOFOOT)),
    ("ohmft ohmsft", Unit::OhmPerKm(1e3 / KILOFOOT)),
    ("ohmm ohmsm", Unit::OhmPerKm(1e3)),
    ("mohm mohms milliohm milliohms", Unit::Ohm(1e-3)),
    ("ohm ohms", Unit::Ohm(1.0)),
    ("kvar kvars", Unit::Reactive(1.0)),
    ("mvar mvars", Unit::Reactive(1e3)),
    ("var", Unit::Reactive(1e-3)),
    ("kva", Unit::Apparent(1.0)),
    ("mva", Unit::Apparent(1e3)),
    ("va", Unit::Apparent(1e-3)),
    ("kw kwp kwac kwdc", Unit::Active(1.0)),
    ("mw mwp mwac mwdc", Unit::Active(1e3)),
    ("w watt watts", Unit::Active(1e-3)),
    ("kwh", Unit::Energy(1.0)),
    ("mwh", Unit::Energy(1e3)),
    ("wh", Unit::Energy(1e-3)),
    ("pu unit", Unit::Pu(1.0)),
    ("percent pct", Unit::Pu(0.01)),
    ("kft", Unit::Km(KILOFOOT)),
    ("ft feet", Unit::Km(KILOFOOT / 1e3)),
    ("km", Unit::Km(1.0)),
    ("mi mile miles", Unit::Km(MILE)),
    ("m meters metres", Unit::Km(1e-3)),
    ("ka", Unit::Ampere(1e3)),
    ("a amp amps ampere amperes", Unit::Ampere(1.0)),
    ("kv", Unit::Kv(1.0)),
    ("v volts", Unit::Kv(1e-3)),
    ("kdollars kusd keur kgbp kchf", Unit::Dollar(1e3)),
    ("dollars usd eur euro euros gbp chf", Unit::Dollar(1.0)),
];

const EITHER_TABLE: [(Field, &str); 14] = [
    (
        Field::Bus,
        "bus node busid nodeid busno nodeno busnumber nodenumber busname nodename busi busnum busindex busnr \
         barra knoten nodo nodes buses 节点 节点号 节点编号",
    ),
    (
        Field::P,
        "p pd pl pload pdemand real active realpower activepower realpowerp activepowerp \
         有功 有功功率 有功负荷",
    ),
    (Field::Q, "q qd ql qload qdemand reactive reactivepower reactivepowerq 无功 无功功率 无功负荷"),
    (Field::S, "s sd sl sload apparent apparentpower"),
    (Field::PowerFactor, "pf powerfactor cosphi cosφ"),
    (Field::Critical, "criticalshare critical iscritical criticalfraction"),
    (Field::Candidate, "candidate iscandidate"),
    (Field::Existing, "existing existinggenerator existinggeneration backupgenerator"),
    (Field::Fuel, "fuel fueltype technology generatortype generationtype gentype dgtype dertype energysource"),
    (Field::Capacitor, "capacitor capacitors capacitorbank capbank shuntcapacitor qcap qc"),
    (Field::East, "xcoord xcoordinate coordx xpos lon long longitude east easting"),
    (Field::North, "y ycoord ycoordinate coordy ypos lat latitude north northing"),
    (Field::BaseKv, "basekv vbase ubase basevoltage vn un vnom unom nominalvoltage voltagelevel"),
    (Field::BaseMva, "basemva sbase basepower"),
];

const BUS_TABLE: [(Field, &str); 4] = [
    (Field::Bus, "id name no number nr index label"),
    (Field::Substation, "substation issubstation slack isslack source issource swing root"),
    (Field::BusType, "type kind"),
    (Field::East, "x"),
];

const LINE_TABLE: [(Field, &str); 18] = [
    (
        Field::From,
        "from f fr sending send sender start bus1 node1 busa nodea busi nodei sn source parent upstream i von \
         de desde origin se fb frm inbus 首端节点 起始节点 首节点",
    ),
    (
        Field::To,
        "to t receiving receive recv rec receiver end endbus endnode bus2 node2 busb nodeb busj nodej rc target \
         child downstream j nach para hasta destination re tb rn outbus 末端节点 终止节点 末节点",
    ),
    (Field::Line, "id name line branch section no number nr br brno sno slno index"),
    (Field::R, "r r1 rij res resistance resistancer brr widerstand resistencia 电阻"),
    (Field::X, "x x1 xl xij reac reactance reactancex brx reaktanz reactancia reatancia 电抗"),
    (Field::Length, "length len l distance"),
    (Field::NormallyOpen, "normallyopen open isopen tie istie tieswitch"),
    (
        Field::Status,
        "status state brstatus closed isclosed normallyclosed inservice switchstatus switchstate normalstate \
         normalstatus initialstatus",
    ),
    (Field::LineType, "type kind"),
    (Field::Switch, "switch switchtype switchgear protection protectivedevice"),
    (Field::Switchable, "switchable hasswitch"),
    (Field::Attackable, "attackable canfail"),
    (
        Field::Limit,
        "limit rating ratea capacity ampacity smax imax maxi maxcurrent currentlimit currentrating thermallimit \
         normamps",
    ),
    (Field::HardeningCost, "hardeningcost hardencost hardening"),
    (Field::BuildCost, "buildcost constructioncost"),
    (Field::BoostMin, "boostmin minboost"),
    (Field::BoostMax, "boostmax maxboost"),
    (Field::Isolation, "isolation"),
];

/// Words that can be dropped from a heading without changing what it names.
const FILLER: &str =
    "in at of the line branch bus node nd end no id number nr name load demand peak nominal total series";

/// Lower-case runs of letters and digits, with symbols spelt out.
fn words(text: &str) -> Vec<String> {
    const SYMBOLS: [(&str, &str); 7] =
        [("ω", "ohm"), ("%", " percent "), ("$", "dollars "), ("€", "eur "), ("£", "gbp "), ("ê", "e"), ("â", "a")];
    const HINTS: [&str; 5] = ["(yes/no)", "(y/n)", "(1/0)", "(0/1)", "(true/false)"];
    let changes = SYMBOLS.into_iter().chain(HINTS.map(|hint| (hint, "")));
    let text = changes.fold(text.to_lowercase(), |text, (old, new)| text.replace(old, new));
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !matches!(*word, "" | "per")).map(str::to_owned).collect()
}

/// The unit that all of `text` spells.
pub fn unit(text: &str) -> Option<Unit> {
    let spelt = words(text).concat();
    let spelt = spelt.strip_prefix("in").unwrap_or(&spelt);
    UNITS.iter().find(|(spellings, _)| has(spellings, spelt)).map(|&(_, unit)| unit)
}

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

impl Heading {
    pub fn read(text: &str, of_lines: bool) -> Self {
        // Anything longer is a sentence, and matching takes time as the square of the words.
        let words = Some(text).filter(|text| text.len() <= 120).map(words).filter(|words| words.len() <= 12);
        let words = words.unwrap_or_default();
        // Only solar is rated in these.
        let is_peak = matches!(&words[..], [only] if has("kwp mwp", only));
        let words = if is_peak { [vec!["pv".into()], words].concat() } else { words };
        let named = |words: &[String], unit| field(words, unit, of_lines).map(|field| (Some(field), unit));
        // The unit is the last few words, the end of the last word as in `PkW`, or the first as in `kW load`.
        let by_word = (0..words.len()).filter_map(|start| Some((start, unit(&words[start..].concat())?)));
        let by_letter = || {
            let (last, before) = words.split_last()?;
            let cuts = last.char_indices().skip(1).filter(|(at, _)| last.len() - at > 1);
            cuts.filter_map(|(at, _)| Some((at, unit(&last[at..])?)))
                .find_map(|(at, unit)| named(&[before, &[last[..at].to_owned()]].concat(), Some(unit)))
        };
        let unit_first = || named(words.get(1..)?, Some(unit(words.first().filter(|word| word.len() > 1)?)?));
        let with_unit = by_word.clone().find_map(|(start, unit)| named(&words[..start], Some(unit)));
        let found = with_unit.or_else(|| named(&words, None)).or_else(by_letter).or_else(unit_first);
        let (field, unit) = found.unwrap_or((None, by_word.map(|(_, unit)| unit).next()));
        Self { text: text.split_whitespace().collect::<Vec<_>>().join(" "), field, unit }
    }
}

fn field(words: &[String], unit: Option<Unit>, of_lines: bool) -> Option<Field> {
    let own: &[(Field, &str)] = if of_lines { &LINE_TABLE } else { &BUS_TABLE };
    let find =
        |stem: &str| own.iter().chain(&EITHER_TABLE).find(|(_, names)| has(names, stem)).map(|&(field, _)| field);
    let is_load = words.iter().any(|word| has("load demand power p q", word));
    let kept = words.iter().filter(|word| !(has(FILLER, word) || is_load && has("receiving recv to", word)));
    let (whole, core) = (words.concat(), kept.map(String::as_str).collect::<String>());
    // Headings such as `FromBus` and `LoadKW` have no spaces to find their filler by.
    let unglued = || {
        FILLER
            .split(' ')
            .filter(|filler| filler.len() > 1)
            .find_map(|filler| find(core.strip_suffix(filler).or(core.strip_prefix(filler))?))
    };
    let only_filler = || words.iter().find_map(|word| find(word)).filter(|_| core.is_empty());
    let by_unit = match (core.as_str(), unit) {
        (_, None) if has("lumped lumpedbuses lumpednames", &whole) && !of_lines => Some(Field::Lumped),
        ("" | "power", Some(Unit::Active(_))) => Some(Field::P),
        ("" | "power", Some(Unit::Reactive(_))) => Some(Field::Q),
        ("" | "power", Some(Unit::Apparent(_))) if is_load || !of_lines => Some(Field::S),
        ("" | "base" | "voltage" | "v" | "u", Some(Unit::Kv(_))) => Some(Field::BaseKv),
        ("base", Some(Unit::Apparent(_))) => Some(Field::BaseMva),
        ("" | "power", Some(Unit::Pu(_))) if is_load => Some(Field::P),
        ("" | "power", None) if is_load && !words.iter().any(|word| has("bus node id no name", word)) => Some(Field::P),
        _ => None,
    };
    let field = by_unit.or_else(|| find(&whole)).or_else(|| find(&core)).or_else(only_filler).or_else(unglued);
    field.or_else(|| storage_field(&whole, unit)).filter(|field| unit.is_none_or(|unit| field.takes(unit)))
}

/// What a heading's words, run together, say of solar or a battery: one noun, among words that only qualify it.
fn storage_field(whole: &str, unit: Option<Unit>) -> Option<Field> {
    const SOLAR: &str = "solarpv solar pv photovoltaic photovoltaics photovoltaik 光伏";
    const BATTERY: &str = "batterystorage battery batteries batterie batt bess ess storage speicher 储能";
    const SIZE: &str = "existing installed rated rating nominal total peak power capacity size system p of in";
    const ARRAY: &str = "rooftop roof array generation dc ac";
    const ROOM: &str = "new room potential hosting additional";
    const ENERGY: &str = "energy e";
    fn consists_of(text: &str, lists: &[&str]) -> bool {
        let mut parts = lists.iter().flat_map(|list| list.split(' '));
        text.is_empty() || parts.any(|part| text.strip_prefix(part).is_some_and(|rest| consists_of(rest, lists)))
    }
    let names = |nouns: &str, qualifiers: &[&str]| {
        let mut around = nouns.split(' ').filter_map(|noun| whole.split_once(noun));
        around.any(|(before, after)| consists_of(before, qualifiers) && consists_of(after, qualifiers))
    };
    let says = |list: &str| list.split(' ').any(|word| whole.contains(word));
    if says(ROOM) {
        return names(SOLAR, &[SIZE, ARRAY, ROOM, "max maximum for"]).then_some(Field::SolarRoom);
    }
    if names(SOLAR, &[SIZE, ARRAY]) {
        return Some(Field::Solar);
    }
    let is_energy = unit.map_or(says("energy capacity"), |unit| matches!(unit, Unit::Energy(_)));
    names(BATTERY, &[SIZE, ENERGY]).then_some(if is_energy { Field::BatteryEnergy } else { Field::BatteryPower })
}

impl Field {
    pub const STORAGE: [Self; 4] = [Self::Solar, Self::SolarRoom, Self::BatteryPower, Self::BatteryEnergy];

    pub fn takes(self, unit: Unit) -> bool {
        use Unit::{Active, Ampere, Apparent, Dollar, Energy, Km, Kv, Ohm, OhmPerKm, Pu, Reactive};
        match self {
            Self::P | Self::Existing => matches!(unit, Active(_) | Pu(1.0)),
            Self::Solar | Self::SolarRoom | Self::BatteryPower => matches!(unit, Active(_) | Apparent(_)),
            Self::BatteryEnergy => matches!(unit, Energy(_)),
            // Tables often give reactive load in "kW".
            Self::Q | Self::Capacitor => matches!(unit, Reactive(_) | Active(_) | Pu(1.0)),
            Self::S | Self::BaseMva => matches!(unit, Apparent(_)),
            Self::Limit => matches!(unit, Apparent(_) | Active(_) | Ampere(_) | Pu(1.0)),
            Self::R | Self::X => matches!(unit, Ohm(_) | OhmPerKm(_) | Pu(_)),
            Self::Length | Self::East | Self::North => matches!(unit, Km(_)),
            Self::BaseKv => matches!(unit, Kv(_)),
            Self::Critical | Self::PowerFactor | Self::BoostMin | Self::BoostMax => matches!(unit, Pu(_)),
            Self::HardeningCost | Self::BuildCost => matches!(unit, Dollar(_)),
            _ => false,
        }
    }
}

/// Each three columns whose headings differ only in their phase, and what those have in common.
pub fn phase_columns(texts: &[&str]) -> Vec<([usize; 3], String)> {
    let split: Vec<_> = texts.iter().map(|text| without_phase(text)).collect();
    let find = |phase: usize, common: &str| {
        split.iter().position(|own| own.as_ref().is_some_and(|own| own.0 == phase && own.1 == common))
    };
    let firsts = split.iter().enumerate().filter_map(|(at, own)| Some((at, &own.as_ref().filter(|own| own.0 == 0)?.1)));
    firsts.filter_map(|(at, common)| Some(([at, find(1, common)?, find(2, common)?], common.clone()))).collect()
}

/// The phase, from 0, and the rest of a heading such as `Pa (kW)`, `kW B` or `Ph-3 kW`. A bare digit may be a period.
fn without_phase(text: &str) -> Option<(usize, String)> {
    let mut words = Some(text).filter(|text| text.len() <= 40).map(words)?;
    let is_marked = words.iter().any(|word| has("ph phase", word));
    words.retain(|word| !has("ph phase", word));
    let (at, phase, stem) = words.iter().enumerate().find_map(|(at, word)| {
        let (stem, last) = word.split_at(word.char_indices().last()?.0);
        let is_mark = has("ph phase l", stem);
        let by_letter = "abc".find(last).filter(|_| is_mark || stem.is_empty() || has("p q s pd qd kw kvar kva", stem));
        let by_digit = "123".find(last).filter(|_| is_mark || stem.is_empty() && is_marked);
        Some((at, by_letter.or(by_digit)?, if is_mark { String::new() } else { stem.to_owned() }))
    })?;
    words[at] = stem;
    Some((phase, words.join(" ")))
}

/// The headings of a bus table or a line table, if that is what `texts` are.
pub fn headings(texts: &[&str]) -> Option<Vec<Heading>> {
    let read = |of_lines: bool| {
        let mut headings: Vec<Heading> = texts.iter().map(|text| Heading::read(text, of_lines)).collect();
        for (columns, common) in phase_columns(texts) {
            let Heading { field, unit, .. } = Heading::read(&common, of_lines);
            for column in columns.into_iter().filter(|_| matches!(field, Some(Field::P | Field::Q | Field::S))) {
                (headings[column].field, headings[column].unit) = (field, unit);
            }
        }
        headings
    };
    let has = |headings: &[Heading], field: Field| headings.iter().any(|heading| heading.field == Some(field));
    let lines = read(true);
    if has(&lines, Field::From) && has(&lines, Field::To) {
        return Some(lines);
    }
    let buses = read(false);
    let tells_more = |heading: &Heading| match heading.field {
        Some(field) => field != Field::Bus,
        None => matches!(heading.unit, Some(Unit::Active(_) | Unit::Apparent(_))),
    };
    let is_of_lines = has(&lines, Field::R);
    (has(&buses, Field::Bus) && buses.iter().any(tells_more) && !is_of_lines).then_some(buses)
}

/// How many of the row's cells are known headings; zero unless it heads a table.
pub fn header_strength(row: &Row) -> usize {
    let texts: Vec<&str> = row.cells.iter().map(|cell| cell.text.as_str()).collect();
    let headings = if row.has_number() { None } else { headings(&texts) };
    headings.iter().flatten().filter(|heading| heading.field.is_some()).count()
}
