//! Buses from the rows of a bus table, or from the load columns of a line table.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bases::{Bases, scaled};
use super::columns::Record;
use super::heading::Field;
use crate::import::ImportError;
use crate::import::firm::Drive;
use crate::import::log::tidy;
use crate::import::storage::Unsized;
use crate::scenario::Bus;
use crate::scenario::number::parse;
use crate::scenario::wording::named;

/// The buses met so far. An id matches exactly or, failing that, in another letter case or spelling of its number.
#[derive(Default)]
pub struct Buses {
    pub list: Vec<Bus>,
    /// Each bus's own base voltage, where it states one.
    pub kv: Vec<Option<f64>>,
    /// The buses whose type is MATPOWER's code for the slack bus, and how many have any other code.
    pub coded: (Vec<usize>, usize),
    /// The generators that are left out for their fuel or type.
    pub not_firm: Vec<String>,
    /// The batteries that have a rating and no energy.
    pub batteries: Unsized,
    /// Whether some bus has the type PQ, so that PV is a type of bus and not solar.
    pub has_pq: bool,
    exact: FxHashMap<String, usize>,
    loose: FxHashMap<String, usize>,
    loaded: FxHashSet<usize>,
}

/// What two spellings of one id have in common.
pub fn loosely(id: &str) -> String {
    let whole = id.strip_suffix(".0").or(id.strip_suffix(",0")).or(id.strip_suffix(".00")).unwrap_or(id);
    whole.parse::<u64>().map_or_else(|_| id.to_lowercase(), |number| number.to_string())
}

impl Buses {
    pub fn find(&self, id: &str) -> Option<usize> {
        self.exact.get(id).or_else(|| self.loose.get(&loosely(id))).copied()
    }

    pub fn find_or_add(&mut self, id: &str) -> usize {
        self.find(id).unwrap_or_else(|| self.add(id))
    }

    pub fn add(&mut self, id: &str) -> usize {
        let position = self.list.len();
        self.exact.insert(id.to_owned(), position);
        self.loose.entry(loosely(id)).or_insert(position);
        self.list.push(Bus::new(id));
        self.kv.push(None);
        position
    }

    /// Adds the load of a further row for the bus. Equipment that both rows give may be the same, and counts once.
    pub fn add_customer(&mut self, position: usize, record: Record, bases: Bases) -> Result<(), ImportError> {
        let bus = &mut self.list[position];
        let [p_kw, q_kvar, share, existing_kw] =
            [&mut bus.p_kw, &mut bus.q_kvar, &mut bus.critical_share, &mut bus.existing_kw].map(std::mem::take);
        self.loaded.remove(&position);
        self.fill(position, record, bases)?;
        self.loaded.insert(position);
        let bus = &mut self.list[position];
        // Generation that is written as a negative load hides none of its neighbour's.
        let [before, own] =
            [(p_kw, q_kvar), (bus.p_kw, bus.q_kvar)].map(|load| if load.0 < 0.0 { (0.0, 0.0) } else { load });
        (bus.p_kw, bus.q_kvar) = (before.0 + own.0, before.1 + own.1);
        bus.critical_share = match bus.p_kw > 0.0 {
            true => tidy((share * before.0 + bus.critical_share * own.0) / bus.p_kw),
            false => share.max(bus.critical_share),
        };
        bus.existing_kw = bus.existing_kw.max(existing_kw);
        Ok(())
    }

    /// Sets whatever the record says of the bus.
    pub fn fill(&mut self, position: usize, record: Record, bases: Bases) -> Result<(), ImportError> {
        let bus = &mut self.list[position];
        if let Some(load) = load(record, bases)? {
            if !self.loaded.insert(position) && load != (bus.p_kw, bus.q_kvar) {
                return Err(record
                    .table
                    .at(record.row, format!("{} is given a second, different load", named("bus", &bus.id))));
            }
            (bus.p_kw, bus.q_kvar) = load;
        }
        let kind = record.text(Field::BusType).unwrap_or_default().to_lowercase();
        match parse(&kind, None) {
            Ok(3.0) => self.coded.0.push(position),
            Ok(_) => self.coded.1 += 1,
            Err(_) => {
                bus.substation |=
                    ["slack", "swing", "ref", "source", "substation"].iter().any(|word| kind.starts_with(word))
            }
        }
        bus.substation |= record.flag(Field::Substation, &["slack", "source", "substation"], &[])?.unwrap_or(false);
        bus.candidate &= record.flag(Field::Candidate, &[], &[])?.unwrap_or(true);
        bus.critical_share = critical_share(record)?.unwrap_or(bus.critical_share);
        let bus_type = Some(kind.as_str()).filter(|kind| !(kind.is_empty() || self.has_pq && *kind == "pv"));
        let drive = record.text(Field::Fuel).or(bus_type).or(record.text(Field::LineType)).unwrap_or_default();
        let [mut solar_kw, room_kw, mut battery_kw, battery_kwh] = storage(record)?;
        match (bases.power(record, Field::Existing, bases.kv)?, Drive::of(drive)) {
            (Some(kw), Drive::Solar) if kw > 0.0 => solar_kw = solar_kw.max(kw),
            (Some(kw), Drive::Battery) if kw > 0.0 => battery_kw = battery_kw.max(kw),
            (Some(kw), Drive::Other) if kw > 0.0 => self.not_firm.push(format!("{drive} at {}", bus.id)),
            (kw, _) => bus.existing_kw = kw.unwrap_or(bus.existing_kw),
        }
        bus.solar_kw = bus.solar_kw.max(solar_kw);
        bus.max_new_solar_kw = bus.max_new_solar_kw.max(room_kw);
        if battery_kw == 0.0 && battery_kwh > 0.0 {
            return Err(
                record.fault(Field::BatteryEnergy, "a battery has energy but no rating; give it battery_kw too")
            );
        }
        if battery_kw > 0.0 && bus.battery_kw == 0.0 {
            self.batteries.add(bus, battery_kw, record.text(Field::BatteryEnergy).map(|_| battery_kwh));
        }
        bus.capacitor_kvar = bases.power(record, Field::Capacitor, bases.kv)?.unwrap_or(bus.capacitor_kvar);
        bus.lumped
            .extend(record.table.column(Field::Lumped).into_iter().flat_map(|column| names(record.row.text(column))));
        if let (Some(x), Some(y)) = (record.number(Field::East)?, record.number(Field::North)?) {
            (bus.x, bus.y) = (Some(x), Some(y));
        }
        if !record.table.is_of_lines() {
            self.kv[position] = base_kv(record)?.or(self.kv[position]);
        }
        Ok(())
    }
}

/// The record's figures for [`Field::STORAGE`], in kW and kWh.
fn storage(record: Record) -> Result<[f64; 4], ImportError> {
    let [solar, room, power, energy] = Field::STORAGE.map(|field| match scaled(record, field)? {
        Some(size) if size < 0.0 => Err(record.fault(field, "a size must not be negative")),
        size => Ok(size.unwrap_or(0.0)),
    });
    Ok([solar?, room?, power?, energy?])
}

/// The names in a cell that lists them as a row of CSV does.
fn names(list: &str) -> Vec<String> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).trim(csv::Trim::All).from_reader(list.as_bytes());
    let rows: Vec<csv::StringRecord> = reader.records().map_while(Result::ok).collect();
    rows.iter().flatten().filter(|name| !name.is_empty()).map(str::to_owned).collect()
}

pub fn base_kv(record: Record) -> Result<Option<f64>, ImportError> {
    match scaled(record, Field::BaseKv)? {
        Some(kv) if kv <= 0.0 => Err(record.fault(Field::BaseKv, "the base kV must be positive")),
        kv => Ok(kv),
    }
}

/// The record's kW and kvar, unless it has none.
pub fn load(record: Record, bases: Bases) -> Result<Option<(f64, f64)>, ImportError> {
    let power = |field: Field| bases.power(record, field, bases.kv);
    let (p_kw, q_kvar, kva) = (power(Field::P)?, power(Field::Q)?, power(Field::S)?);
    let factor = || {
        let factor = scaled(record, Field::PowerFactor)?.unwrap_or(bases.power_factor);
        let usable = factor > 0.0 && factor <= 1.0;
        usable
            .then_some(factor)
            .ok_or_else(|| record.table.at(record.row, "the power factor must be above 0 and at most 1"))
    };
    let p_kw = match (p_kw, kva) {
        (None, Some(kva)) if kva != 0.0 => kva * factor()?,
        _ => p_kw.unwrap_or(0.0),
    };
    let q_kvar = match (q_kvar, kva) {
        (Some(q_kvar), _) => q_kvar,
        (None, Some(kva)) => (kva * kva - p_kw * p_kw).max(0.0).sqrt(),
        (None, None) if p_kw != 0.0 && record.text(Field::PowerFactor).is_some() => p_kw * factor()?.acos().tan(),
        (None, None) => 0.0,
    };
    Ok((p_kw != 0.0 || q_kvar != 0.0).then_some((p_kw, q_kvar)))
}

/// A share, a percentage, or a yes or no.
fn critical_share(record: Record) -> Result<Option<f64>, ImportError> {
    let Some(text) = record.text(Field::Critical) else { return Ok(None) };
    let share = match text.contains(|c: char| c.is_ascii_digit()) {
        true if text.ends_with('%') => tidy(scaled(record, Field::Critical)?.unwrap_or(0.0)),
        true => scaled(record, Field::Critical)?.unwrap_or(0.0),
        false => {
            f64::from(record.flag(Field::Critical, &["critical"], &["noncritical", "interruptible"])? == Some(true))
        }
    };
    match (0.0..=1.0).contains(&share) {
        true => Ok(Some(share)),
        false => Err(record.fault(Field::Critical, "the share must be from 0 to 1, or from 0% to 100%")),
    }
}
