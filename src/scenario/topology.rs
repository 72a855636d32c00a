//! The rule on the normal state: closed lines form a forest, with one substation to a tree.

use std::collections::VecDeque;

use super::Feeder;
use super::error::{Findings, quoted};

/// A meshed network has a fault on every other line; this many show what is wrong.
const MAX_LOOPS: usize = 50;

/// How a search from the substations reached a bus.
#[derive(Clone, Copy)]
struct Reached {
    root: usize,
    /// The line it came by and the bus before; `None` at the root.
    via: Option<(usize, usize)>,
}

/// Reports loops, joined substations and buses without supply. `ends` has the bus positions of every line.
pub(super) fn check(feeder: &Feeder, ends: &[[usize; 2]], findings: &mut Findings) {
    let closed = || ends.iter().copied().enumerate().filter(|&(line, _)| !feeder.lines[line].normally_open);
    let reached = search(feeder, closed());
    let in_tree = |line: usize, bus: usize| reached[bus].via.is_some_and(|(via, _)| via == line);
    let surplus = closed().filter(|&(line, [from, to])| !in_tree(line, from) && !in_tree(line, to));
    for (line, [from, to]) in surplus.take(MAX_LOOPS) {
        let buses = route(&reached, from, to);
        let fault = match [from, to].map(|bus| reached[bus].root) {
            [a, b] if a == b => "closes a loop".into(),
            [a, b] => format!("joins the substations {} and {}", names(feeder, &[a]), names(feeder, &[b])),
        };
        let (id, buses) = (quoted(&feeder.lines[line].id), names(feeder, &buses));
        findings.add(
            format!("feeder.lines[{line}].normally_open"),
            format!("line {id} {fault} through buses {buses}; make one line on that path normally open"),
        );
    }

    let mut unsupplied = vec![Vec::new(); reached.len()];
    for (bus, way) in reached.iter().enumerate().filter(|(_, way)| !feeder.buses[way.root].substation) {
        unsupplied[way.root].push(bus);
    }
    for (root, buses) in unsupplied.iter().enumerate().filter(|(_, buses)| !buses.is_empty()) {
        let (noun, verb, object) = if buses.len() == 1 { ("bus", "has", "it") } else { ("buses", "have", "them") };
        let buses = names(feeder, buses);
        findings.add(
            format!("feeder.buses[{root}].id"),
            format!("{noun} {buses} {verb} no supply; connect {object} to a substation by normally closed lines"),
        );
    }
}

/// A breadth-first search from all substations at once, then from each bus that is left over.
fn search(feeder: &Feeder, closed: impl Iterator<Item = (usize, [usize; 2])>) -> Vec<Reached> {
    let count = feeder.buses.len();
    let mut adjacent = vec![Vec::new(); count];
    for (line, [from, to]) in closed {
        adjacent[from].push((line, to));
        adjacent[to].push((line, from));
    }
    let mut reached: Vec<Reached> = (0..count).map(|root| Reached { root, via: None }).collect();
    let mut seen: Vec<bool> = feeder.buses.iter().map(|bus| bus.substation).collect();
    let mut queue: VecDeque<usize> = (0..count).filter(|&bus| seen[bus]).collect();
    let mut left_over = 0..count;
    while let Some(bus) = queue.pop_front().or_else(|| left_over.find(|&bus| !seen[bus])) {
        seen[bus] = true;
        for &(line, next) in &adjacent[bus] {
            if !std::mem::replace(&mut seen[next], true) {
                reached[next] = Reached { root: reached[bus].root, via: Some((line, bus)) };
                queue.push_back(next);
            }
        }
    }
    reached
}

/// The buses down to `from` and back up from `to`: from where their paths part, or else from root to root.
fn route(reached: &[Reached], from: usize, to: usize) -> Vec<usize> {
    let [down, up] = [from, to].map(|bus| {
        let mut path: Vec<usize> =
            std::iter::successors(Some(bus), |&bus| reached[bus].via.map(|(_, before)| before)).collect();
        path.reverse();
        path
    });
    let shared = down.iter().zip(&up).take_while(|(a, b)| a == b).count();
    down[shared.saturating_sub(1)..].iter().chain(up[shared..].iter().rev()).copied().collect()
}

fn names(feeder: &Feeder, buses: &[usize]) -> String {
    const SHOWN: usize = 12;
    let names: Vec<String> = buses.iter().take(SHOWN).map(|&bus| quoted(&feeder.buses[bus].id)).collect();
    let rest = if buses.len() > SHOWN { format!(" and {} more", buses.len() - SHOWN) } else { String::new() };
    names.join(", ") + &rest
}
