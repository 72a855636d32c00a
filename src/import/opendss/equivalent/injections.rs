//! Loads, generators, solar, batteries and capacitors, and the equipment that has no counterpart.

use std::collections::BTreeMap;

use super::levels::Level;
use super::lines::is_in_series;
use super::{Buses, is_connected, phases_of};
use crate::import::firm::{Drive, FIRM_UNITS, names_a_fuel};
use crate::import::log::{Log, figure};
use crate::import::opendss::circuit::{Capacity, Circuit, Data, Object};
use crate::import::storage::{BY_LABEL, Unsized};
use crate::import::{ImportError, NoteKind};

pub fn read(circuit: &Circuit, buses: &mut Buses, levels: &[Level], log: &mut Log) -> Result<(), ImportError> {
    let (mut in_service, mut off, mut unconnected) = (Vec::new(), Vec::new(), Vec::new());
    for object in &circuit.objects {
        // A generator behind an open breaker, like a capacitor that is switched off, is still there to be used.
        let is_on = match &object.data {
            Data::Load(load) => is_connected(object, load.phases),
            Data::Generator(_) | Data::Storage(_) => object.enabled,
            Data::PvSystem(_) => is_connected(object, 1),
            Data::Capacitor(_) if !is_in_series(object) => object.enabled && object.removal.is_none(),
            _ => continue,
        };
        match object.connection(0) {
            _ if !is_on => off.push(object.title()),
            Some(at) => in_service.push((object, at.bus.as_str())),
            None => unconnected.push(object.title()),
        }
    }
    log.list(NoteKind::Ignored, "Disabled or open", &off);
    log.list(NoteKind::Check, "Left out, since they have no bus1", &unconnected);
    capacitors(&in_service, circuit.options.hertz, buses, levels);
    loads(&in_service, circuit, buses, log)?;
    generators(&in_service, buses, log);
    inverters(&in_service, buses, log);
    note_other_classes(circuit, log);
    Ok(())
}

fn capacitors(objects: &[(&Object, &str)], hertz: f64, buses: &mut Buses, levels: &[Level]) {
    for (object, name) in objects {
        if let (Data::Capacitor(bank), Some(&bus)) = (&object.data, buses.by_name.get(&name.to_lowercase())) {
            let nodes = |terminal| object.connection(terminal).map_or(0, |at| phases_of(at.nodes.iter().copied()));
            let between_phases = match bank.phases {
                1 => (nodes(0) | nodes(1)).count_ones() > 1 && (bank.is_delta || nodes(1) != 0),
                _ => bank.is_delta,
            };
            buses.list[bus].capacitor_kvar += bank.kvar(levels[bus].kv, between_phases, hertz).max(0.0);
        }
    }
}

fn loads(objects: &[(&Object, &str)], circuit: &Circuit, buses: &mut Buses, log: &mut Log) -> Result<(), ImportError> {
    let options = &circuit.options;
    if options.load_multiplier != 1.0 {
        let multiplier = options.load_multiplier;
        log.note(NoteKind::Assumed, format!("Loads are multiplied by the script's LoadMult of {multiplier}."));
    }
    if options.year != 0 {
        log.note(NoteKind::Assumed, format!("Loads are grown to the script's year {}.", options.year));
    }
    let (mut unstated, mut solar, mut negative, mut negative_kw) = (Vec::new(), Vec::new(), Vec::new(), 0.0);
    for (object, bus) in objects {
        let Data::Load(load) = &object.data else { continue };
        let (p_kw, q_kvar) = load.power(options);
        if !p_kw.is_finite() || !q_kvar.is_finite() {
            return Err(object.refuse("has a power factor of 0, or a size that is out of all range"));
        }
        let bus = buses.position(bus);
        if p_kw < 0.0 && Drive::of(&object.name) == Drive::Solar {
            buses.list[bus].solar_kw -= p_kw;
            solar.push(object.title());
        } else if p_kw < 0.0 {
            negative.push(&object.name);
            negative_kw -= p_kw;
        } else {
            buses.list[bus].p_kw += p_kw;
            buses.list[bus].q_kvar += q_kvar;
        }
        unstated.extend((!load.stated).then_some(&object.name));
    }
    log.list(NoteKind::Check, "Loads that state no size have OpenDSS's default", &unstated);
    let what = format!("Negative loads ({} kW in all), which are no firm supply in an outage", figure(negative_kw));
    log.list(NoteKind::Ignored, &what, &negative);
    log.list(NoteKind::Assumed, BY_LABEL, &solar);
    Ok(())
}

fn generators(objects: &[(&Object, &str)], buses: &mut Buses, log: &mut Log) {
    let (mut not_firm, mut drawing, mut unstated) = (Vec::new(), Vec::new(), Vec::new());
    let (mut firm, mut doubtful, mut partial) = (Vec::new(), Vec::new(), Vec::new());
    let (mut labelled, mut batteries) = (Vec::new(), Unsized::default());
    for (object, bus) in objects {
        let Data::Generator(generator) = &object.data else { continue };
        let named = Drive::of(&object.name);
        let drive = if named == Drive::Firm && !names_a_fuel(&object.name) { generator.seeming_drive() } else { named };
        if let (Drive::Solar | Drive::Battery, Some(kw)) = (drive, generator.inverter_kw()) {
            let bus = buses.position(bus);
            match drive {
                Drive::Solar => buses.list[bus].solar_kw += kw,
                _ => batteries.add(&mut buses.list[bus], kw, None),
            }
            labelled.push(object.title());
            continue;
        }
        match generator.capacity() {
            Capacity::Draws => drawing.push(&object.name),
            capacity @ (Capacity::Kw(kw) | Capacity::DefaultKw(kw)) if named == Drive::Firm => {
                if drive != Drive::Firm {
                    doubtful.push(&object.name);
                    continue;
                }
                let bus = buses.position(bus);
                buses.list[bus].existing_kw += kw;
                firm.push(format!("{} ({} kW)", object.name, figure(kw)));
                partial.extend(generator.lacks_phases.then_some(&object.name));
                unstated.extend(matches!(capacity, Capacity::DefaultKw(_)).then_some(&object.name));
            }
            _ => not_firm.push(&object.name),
        }
    }
    batteries.assume_energy(&mut buses.list, log);
    log.list(NoteKind::Assumed, BY_LABEL, &labelled);
    let what = "Generators that give no active power, are named as wind or motors, or are solar or storage of no size";
    log.list(NoteKind::Ignored, what, &not_firm);
    log.list(NoteKind::Check, "Generators that draw power count as neither supply nor load", &drawing);
    log.list(NoteKind::Check, "Generators that state no size have OpenDSS's default", &unstated);
    let what = "Generators that are inverters (model 7) or follow the weather are left out. If one is solar, give its \
                bus solar_kw, and if it can be run at will, existing_kw";
    log.list(NoteKind::Check, what, &doubtful);
    log.list(NoteKind::Check, "Generators with fewer than three phases count as three-phase", &partial);
    log.list(NoteKind::Assumed, FIRM_UNITS, &firm);
}

fn inverters(objects: &[(&Object, &str)], buses: &mut Buses, log: &mut Log) {
    let (mut unstated, mut empty, mut partial) = (Vec::new(), Vec::new(), Vec::new());
    let (mut clipped, mut least_share) = (Vec::new(), 1_f64);
    for (object, bus) in objects {
        match &object.data {
            Data::PvSystem(solar) if solar.kw() > 0.0 && solar.usable_share() > 0.0 => {
                let bus = buses.position(bus);
                buses.list[bus].solar_kw += solar.kw();
                unstated.extend(solar.has_default_size().then(|| object.title()));
                clipped.extend((solar.usable_share() < 0.995).then_some(&object.name));
                least_share = least_share.min(solar.usable_share());
            }
            Data::Storage(battery) if battery.kw() > 0.0 && battery.kwh() > 0.0 => {
                let bus = buses.position(bus);
                buses.list[bus].battery_kw += battery.kw();
                buses.list[bus].battery_kwh += battery.kwh();
                unstated.extend(battery.has_default_size().then(|| object.title()));
                partial.extend(battery.lacks_phases.then_some(&object.name));
                log.note(NoteKind::Assumed, "All of a battery's kWhRated can be used in an outage, its %Reserve too.");
            }
            Data::PvSystem(_) | Data::Storage(_) => empty.push(object.title()),
            _ => {}
        }
    }
    log.list(NoteKind::Ignored, "Solar and storage with a size of 0", &empty);
    log.list(NoteKind::Check, "Solar and storage that state no size have OpenDSS's default", &unstated);
    log.list(NoteKind::Check, "Batteries with fewer than three phases count as three-phase", &partial);
    let what = format!(
        "Solar is rated at its Pmpp, so a solar_factor above {:.2} overstates what kVA or %Pmpp lets through at",
        (100.0 * least_share).floor() / 100.0
    );
    log.list(NoteKind::Check, &what, &clipped);
}

fn note_other_classes(circuit: &Circuit, log: &mut Log) {
    let mut by_class: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for object in circuit.objects.iter().filter(|object| object.enabled) {
        if matches!(object.data, Data::Other) || matches!(object.data, Data::Reactor(_)) && !is_in_series(object) {
            by_class.entry(object.class.name).or_default().push(&object.name);
        }
    }
    for (class, names) in by_class {
        let (kind, what) = match class {
            "Reactor" => (NoteKind::Ignored, "Shunt reactors".into()),
            "IndMach012" => (NoteKind::Check, "Induction machines count as neither supply nor load".into()),
            _ => (NoteKind::Ignored, format!("Elements of class {class}")),
        };
        log.list(kind, &what, &names);
    }
}
