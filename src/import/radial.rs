//! The shape of an imported network: loops, supply, and whether it can carry its own load.

use rustc_hash::{FxHashMap, FxHashSet};

use super::log::{Log, figure, some_of};
use super::{ImportError, NoteKind};
use crate::scenario::wording::named;
use crate::scenario::{Feeder, Scenario};

/// The closed lines, searched breadth first from the substations.
struct Walk {
    /// The supplied buses, each after the bus that feeds it.
    order: Vec<usize>,
    /// For each bus, the bus and the line that feed it.
    feed: Vec<Option<(usize, usize)>>,
    /// Each line that closes a loop or joins two substations, and its ends.
    extra: Vec<(usize, [usize; 2])>,
}

impl Walk {
    fn of(feeder: &Feeder) -> Result<Self, String> {
        let mut index = FxHashMap::default();
        for (position, bus) in feeder.buses.iter().enumerate() {
            if index.insert(bus.id.as_str(), position).is_some() {
                return Err(format!("bus {} is listed twice", bus.id));
            }
        }
        let mut neighbours = vec![Vec::new(); feeder.buses.len()];
        for (position, line) in feeder.lines.iter().enumerate() {
            let find = |id: &str| {
                index.get(id).copied().ok_or_else(|| format!("line {} ends at bus {id}, which is not listed", line.id))
            };
            let (from, to) = (find(&line.from)?, find(&line.to)?);
            if !line.normally_open {
                neighbours[from].push((to, position));
                neighbours[to].push((from, position));
            }
        }
        let mut reached: Vec<bool> = feeder.buses.iter().map(|bus| bus.substation).collect();
        let order = (0..reached.len()).filter(|&bus| reached[bus]).collect();
        let mut walk = Self { order, feed: vec![None; reached.len()], extra: Vec::new() };
        let mut crossed = vec![false; feeder.lines.len()];
        let mut next = 0;
        while let Some(&bus) = walk.order.get(next) {
            next += 1;
            for &(other, line) in &neighbours[bus] {
                if std::mem::replace(&mut crossed[line], true) {
                    continue;
                }
                if std::mem::replace(&mut reached[other], true) {
                    walk.extra.push((line, [bus, other]));
                } else {
                    walk.feed[other] = Some((bus, line));
                    walk.order.push(other);
                }
            }
        }
        Ok(walk)
    }

    /// The buses from `bus` up to its substation.
    fn path(&self, bus: usize) -> Vec<usize> {
        std::iter::successors(Some(bus), |&bus| self.feed[bus].map(|(parent, _)| parent)).collect()
    }

    /// Says that the network is meshed, and where.
    fn mesh(&self, feeder: &Feeder) -> Option<String> {
        let &(_, [first, second]) = self.extra.first()?;
        let (mut up, mut down) = (self.path(first), self.path(second));
        let mut meeting = None;
        while !up.is_empty() && up.last() == down.last() {
            meeting = up.pop();
            down.pop();
        }
        let route = meeting.into_iter().chain(up.into_iter().rev()).chain(down);
        let ids: Vec<&str> = route.map(|bus| feeder.buses[bus].id.as_str()).collect();
        let fault = match meeting {
            Some(_) => format!("a loop runs through buses {}", some_of(&ids)),
            None => {
                format!("substations {} and {} are joined through buses {}", ids[0], ids[ids.len() - 1], some_of(&ids))
            }
        };
        Some(format!(
            "the network is meshed: {fault}. Holdfast plans radial feeders, so mark {} of the lines as normally open",
            self.extra.len()
        ))
    }
}

/// Says where the closed lines form a loop, if they do.
pub fn mesh(feeder: &Feeder) -> Option<String> {
    Walk::of(feeder).ok()?.mesh(feeder)
}

/// Offers to open the few loops of a network that is otherwise radial, each where it is farthest from its supply.
pub fn offer_ties(feeder: &mut Feeder, log: &mut Log) -> Result<(), ImportError> {
    const BUSES_PER_LOOP: usize = 10;
    let Ok(walk) = Walk::of(feeder) else { return Ok(()) };
    let Some(mesh) = walk.mesh(feeder).filter(|_| walk.extra.len() * BUSES_PER_LOOP <= walk.order.len()) else {
        return Ok(());
    };
    let ids: Vec<String> = walk.extra.iter().map(|&(line, _)| feeder.lines[line].id.clone()).collect();
    let prompt = format!("As it stands, {mesh}. Make ties of {}?", some_of(&ids));
    if log.choose("ties", prompt, &["yes", "no"]).ok_or_else(|| log.unanswered())? == 0 {
        walk.extra.iter().for_each(|&(line, _)| feeder.lines[line].normally_open = true);
        log.list(NoteKind::Assumed, "Lines that close a loop are ties", &ids);
    }
    Ok(())
}

/// Refuses a mesh, and drops the buses that no substation feeds unless `all_supplied` forbids them.
pub fn keep_supplied(feeder: &mut Feeder, all_supplied: bool, log: &mut Log) -> Result<(), String> {
    let walk = Walk::of(feeder)?;
    if walk.order.is_empty() {
        return Err("there is no substation (slack bus, external grid or source) in service".into());
    }
    if let Some(mesh) = walk.mesh(feeder) {
        return Err(mesh);
    }
    let dead = || feeder.buses.iter().zip(&walk.feed).filter(|(bus, feed)| !bus.substation && feed.is_none());
    let ids: Vec<String> = dead().map(|(bus, _)| bus.id.clone()).collect();
    let dead_kw: f64 = dead().map(|(bus, _)| bus.p_kw.abs()).sum();
    let total_kw: f64 = feeder.buses.iter().map(|bus| bus.p_kw.abs()).sum();
    if !ids.is_empty() && (all_supplied || dead_kw > total_kw / 2.0) {
        return Err(format!(
            "no closed lines lead from a substation to these buses: {}. Check their ids and which lines are open",
            some_of(&ids)
        ));
    }
    let kind = if dead_kw > 0.0 { NoteKind::Check } else { NoteKind::Ignored };
    let what =
        format!("Buses with no supply in the normal state are left out, with their lines and {} kW", figure(dead_kw));
    log.list(kind, &what, &ids);
    let dead: FxHashSet<String> = ids.into_iter().collect();
    feeder.buses.retain(|bus| !dead.contains(&bus.id));
    feeder.lines.retain(|line| !dead.contains(&line.from) && !dead.contains(&line.to));
    Ok(())
}

/// Warns if the intact feeder breaks its limits at peak load, which is also how a wrong unit shows.
pub fn check_normal_state(scenario: &Scenario, log: &mut Log) {
    let (feeder, band) = (&scenario.feeder, &scenario.voltage);
    let Ok(walk) = Walk::of(feeder) else { return };
    let fed = || walk.order.iter().filter_map(|&bus| Some((bus, walk.feed[bus]?)));
    let mut flow: Vec<(f64, f64)> = feeder.buses.iter().map(|bus| (bus.p_kw, bus.q_kvar)).collect();
    for (bus, (parent, _)) in fed().rev() {
        flow[parent] = (flow[parent].0 + flow[bus].0, flow[parent].1 + flow[bus].1);
    }
    let mut voltage = vec![band.substation_pu; flow.len()];
    let mut overloaded = Vec::new();
    for (bus, (parent, line)) in fed() {
        let (line, (p_kw, q_kvar)) = (&feeder.lines[line], flow[bus]);
        let drop = (line.r_ohm * p_kw + line.x_ohm * q_kvar) / (1e3 * feeder.base_kv.powi(2));
        voltage[bus] = voltage[parent] - drop / band.substation_pu;
        if line.limit_kva.is_some_and(|limit| p_kw.abs().max(q_kvar.abs()) > limit) {
            overloaded.push(line.id.as_str());
        }
    }
    log.list(NoteKind::Check, "Lines over their rating before any outage, so that load will be shed", &overloaded);
    let lowest = voltage.iter().zip(&feeder.buses).min_by(|a, b| a.0.total_cmp(b.0));
    if let Some((&pu, bus)) = lowest.filter(|(pu, _)| **pu < band.min_pu) {
        let advice = match pu < 0.6 {
            true => "No real feeder does that: check the units of loads and impedances, and the base voltage",
            false => "Raise the substation voltage or widen the band, or plans will pay to mend that too",
        };
        let fact = format!("Before any outage, {} falls to {pu:.3} p.u., below {}", named("bus", &bus.id), band.min_pu);
        log.note(NoteKind::Check, format!("{fact}. {advice}."));
    }
}

/// Which buses are connected so far, as a union-find.
pub struct Groups(Vec<usize>);

impl Groups {
    pub fn new(buses: usize) -> Self {
        Self((0..buses).collect())
    }

    pub fn find(&mut self, mut bus: usize) -> usize {
        while self.0[bus] != bus {
            self.0[bus] = self.0[self.0[bus]];
            bus = self.0[bus];
        }
        bus
    }

    /// Connects two buses, and says whether they were apart.
    pub fn join(&mut self, first: usize, second: usize) -> bool {
        let (first, second) = (self.find(first), self.find(second));
        self.0[first] = second;
        first != second
    }
}
