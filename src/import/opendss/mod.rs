//! OpenDSS scripts, parsed by `powerio-dist` and reduced to a balanced equivalent.

mod branches;
mod injections;
mod project;
mod script;

use std::collections::VecDeque;

use powerio_dist::dss::Scanner;
use rustc_hash::FxHashMap;

use self::branches::{Link, LinkKind};
use self::project::Project;
use self::script::Circuit;
use super::draft::{Branch, Draft};
use super::log::Log;
use super::source::Source;
use super::{Fetch, ImportError, NoteKind};
use crate::scenario::Bus;

/// The buses, which OpenDSS creates when they are first named, in any letter case.
#[derive(Default)]
struct Buses {
    list: Vec<Bus>,
    by_name: FxHashMap<String, usize>,
}

/// A bus's line-to-line voltage, and whether it is on a centre-tapped secondary.
#[derive(Clone, Copy)]
struct Level {
    kv: f64,
    split: bool,
}

pub fn read(files: &[Source], fetch: Fetch, log: &mut Log) -> Result<Draft, ImportError> {
    let master = project::master(files, log)?;
    let mut project = Project::new(files, fetch, master);
    let circuit = Circuit::run(master, &mut project, log)?;
    let name = circuit.raw.circuit_name.clone().unwrap_or_default();
    let mut draft = Draft { name, place: master.path.clone(), ..Draft::default() };
    let mut buses = Buses::default();
    read_circuit(&circuit, &mut buses, &mut draft, log).map_err(|cause| ImportError::at(&master.path, cause))?;

    circuit.raw.buscoords.iter().for_each(|at| buses.place(&at.bus, at.x, at.y));
    let coordinates = if circuit.raw.buscoords.is_empty() { coordinates_file(&mut project, master) } else { None };
    if let Some(file) = &coordinates {
        file.text()?.lines().filter_map(coordinates_of).for_each(|(bus, x, y)| buses.place(&bus, x, y));
        log.note(
            NoteKind::Assumed,
            format!("Bus coordinates are from {}, which the script does not name.", file.name()),
        );
    }
    log.list(NoteKind::Assumed, "Files found by name, outside the folder that the script gives", &project.moved);
    let unused = project.unused().filter(|file| Some(*file) != coordinates.as_ref());
    log.list(
        NoteKind::Ignored,
        "Files that the master script does not use",
        &unused.map(|file| file.name()).collect::<Vec<_>>(),
    );
    Ok(Draft { buses: buses.list, ..draft })
}

fn read_circuit(circuit: &Circuit, buses: &mut Buses, draft: &mut Draft, log: &mut Log) -> Result<(), String> {
    let mut sources = Vec::new();
    for source in circuit.raw.of_class("vsource").filter(|source| !circuit.is_off("vsource", &source.name)) {
        let bus = buses.position(&source.get("bus1").map_or("sourcebus".into(), |bus| bus.to_bus_spec().name));
        buses.list[bus].substation = true;
        let to_line = if circuit.number(source, "phases")? == Some(1.0) { 3_f64.sqrt() } else { 1.0 };
        draft.source_kv = circuit.number(source, "basekv")?.unwrap_or(115.0) * to_line;
        if draft.source_kv <= 0.0 {
            return Err(format!("vsource.{} has a base kV of {}; it must be positive", source.name, draft.source_kv));
        }
        draft.source_pu.push(circuit.number(source, "pu")?.unwrap_or(1.0));
        sources.push((bus, Level { kv: draft.source_kv, split: false }));
    }
    let links = branches::links(circuit, log)?;
    let ends: Vec<[usize; 2]> = links.iter().map(|link| link.ends.each_ref().map(|end| buses.position(end))).collect();
    let levels = levels(&links, &ends, sources, buses.list.len());
    for (link, &[from, to]) in links.iter().zip(&ends) {
        let level = levels[to].or(levels[from]).unwrap_or(Level { kv: draft.source_kv, split: false });
        let (ohms, kva) = match link.kind {
            LinkKind::Line { ohms, split_ohms, phases, amps } => {
                let kva = amps.map(|amps| phases as f64 * amps * level.kv / 3_f64.sqrt());
                (if level.split { split_ohms } else { ohms }, kva)
            }
            LinkKind::Transformer { kv, pu: (r, x), kva, .. } => {
                let base_ohm = kv[1].powi(2) * 1e3 / kva;
                ((r * base_ohm, x * base_ohm), Some(kva))
            }
        };
        let branch = Branch::new(&link.name, &buses.list[from].id, &buses.list[to].id, ohms, level.kv);
        draft.branches.push(branch.open(link.open).rated(kva));
    }
    let is_partial = |link: &&Link| matches!(link.kind, LinkKind::Line { phases: ..3, .. });
    let partial = links.iter().filter(is_partial).count();
    let text = format!("Phases are merged into a balanced equivalent; {partial} of the lines have fewer than three.");
    log.note(NoteKind::Merged, text);
    if !circuit.network.transformers().is_empty() {
        log.note(NoteKind::Assumed, "Transformers and regulators are lines with their impedance and rating.");
        log.note(NoteKind::Ignored, "Transformer and regulator taps, phase shifts and no-load losses.");
    }
    log.note(NoteKind::Ignored, "Source impedance, line capacitance, and how loads vary with voltage.");
    injections::read(circuit, buses, log)
}

/// Carries each source's voltage outward through the closed links and their turns ratios.
fn levels(links: &[Link], ends: &[[usize; 2]], sources: Vec<(usize, Level)>, buses: usize) -> Vec<Option<Level>> {
    let mut attached = vec![Vec::new(); buses];
    for (link, ends) in links.iter().zip(ends).filter(|(link, _)| !link.open) {
        attached[ends[0]].push((link, 0, ends[1]));
        attached[ends[1]].push((link, 1, ends[0]));
    }
    let mut levels = vec![None; buses];
    let mut queue = VecDeque::from(sources);
    while let Some((bus, level)) = queue.pop_front() {
        if levels[bus].is_some() {
            continue;
        }
        levels[bus] = Some(level);
        queue.extend(attached[bus].iter().map(|&(link, side, other)| match link.kind {
            LinkKind::Line { .. } => (other, level),
            LinkKind::Transformer { kv, centre_tapped, .. } => {
                (other, Level { kv: level.kv * kv[1 - side] / kv[side], split: centre_tapped && side == 0 })
            }
        }));
    }
    levels
}

/// Coordinates are often loaded by a separate run script, so look for them beside a master that has none.
fn coordinates_file(project: &mut Project, master: &Source) -> Option<Source> {
    let folder = &master.path[..master.path.len() - master.name().len()];
    let is_coordinates = |file: &&Source| {
        let name =
            file.path.strip_prefix(folder).filter(|name| *name == file.name()).unwrap_or_default().to_lowercase();
        name.contains("coords") || name.contains("busxy")
    };
    let given = project.unused().find(is_coordinates).cloned();
    given
        .or_else(|| ["dat", "csv", "dss", "txt"].iter().find_map(|end| project.at(&format!("{folder}buscoords.{end}"))))
}

fn coordinates_of(line: &str) -> Option<(String, f64, f64)> {
    let mut scanner = Scanner::new(line, None);
    let mut word = || scanner.next_param().map(|word| word.value.text);
    Some((word()?, word()?.parse().ok()?, word()?.parse().ok()?))
}

impl Buses {
    fn position(&mut self, name: &str) -> usize {
        *self.by_name.entry(name.to_lowercase()).or_insert_with(|| {
            self.list.push(Bus::new(name));
            self.list.len() - 1
        })
    }

    fn get(&mut self, name: &str) -> &mut Bus {
        let position = self.position(name);
        &mut self.list[position]
    }

    fn place(&mut self, name: &str, x: f64, y: f64) {
        if let Some(&position) = self.by_name.get(&name.to_lowercase()) {
            (self.list[position].x, self.list[position].y) = (Some(x), Some(y));
        }
    }
}
