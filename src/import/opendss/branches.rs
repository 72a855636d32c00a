//! The balanced equivalent of lines, transformers and series elements.
//!
//! Each becomes the three-phase line that has the same per-unit voltage drop for the same total power. A single-phase
//! line of impedance z is thus 3z, and three of them in parallel, one to a phase, are z again.

use powerio_dist::dss::RawObject;
use powerio_dist::{DistLine, DistLineCode, DistTransformer, DistWinding};
use rustc_hash::FxHashMap;

use super::script::{Circuit, title};
use crate::import::NoteKind;
use crate::import::draft::star;
use crate::import::log::Log;

/// A branch whose voltage level is not known yet.
pub struct Link {
    pub name: String,
    pub ends: [String; 2],
    pub open: bool,
    pub kind: LinkKind,
}

pub enum LinkKind {
    /// `ohms` is the equivalent on an ordinary circuit, and `split_ohms` on a centre-tapped secondary.
    Line { ohms: (f64, f64), split_ohms: (f64, f64), phases: usize, amps: Option<f64> },
    /// `kv` is the line-to-line rating of each end, and `pu` is on `kva`.
    Transformer { kv: [f64; 2], pu: (f64, f64), kva: f64, centre_tapped: bool },
}

pub fn links(circuit: &Circuit, log: &mut Log) -> Result<Vec<Link>, String> {
    if let Some(object) =
        ["autotrans", "upfc", "vsconverter"].iter().find_map(|class| circuit.raw.of_class(class).next())
    {
        return Err(format!(
            "{} is of a kind that is not supported. Model it as a Transformer or a Line",
            title(object)
        ));
    }
    let network = &circuit.network;
    let codes: FxHashMap<&str, &DistLineCode> = network.line_codes().iter().map(|code| (&*code.name, code)).collect();
    let lines: FxHashMap<&str, &DistLine> = network.lines().iter().map(|line| (&*line.name, line)).collect();
    let transformers: FxHashMap<&str, _> = network.transformers().iter().map(|unit| (&*unit.name, unit)).collect();
    let (mut links, mut on_defaults, mut series) = (Vec::new(), Vec::new(), Vec::new());
    for object in &circuit.raw.objects {
        let unread = || format!("{} could not be read", title(object));
        let open = circuit.is_off(&object.class, &object.name);
        match object.class.as_str() {
            "line" => {
                let typed = lines.get(&*object.name).ok_or_else(unread)?;
                let code = codes.get(&*typed.linecode).ok_or_else(unread)?;
                if object.get("bus1").and(object.get("bus2")).is_none() {
                    return Err(format!("{} needs both bus1 and bus2", title(object)));
                }
                links.push(line(typed, code, open, states_rating(circuit, object)));
                let defaults = network.defaulted().get(&title(object));
                on_defaults.extend(defaults.is_some_and(|fields| fields.contains(&"r1")).then_some(&object.name));
            }
            "transformer" => {
                for property in ["kv", "kva", "%r", "xhl", "xht", "xlt", "x12", "x13", "x23", "%loadloss"] {
                    circuit.number(object, property)?;
                }
                links.extend(transformer(transformers.get(&*object.name).ok_or_else(unread)?, open)?);
            }
            "reactor" | "capacitor" => {
                if let Some(ends) = series_ends(object) {
                    let ohms = if object.class == "reactor" { reactor_ohms(circuit, object)? } else { (0.0, 0.0) };
                    let phases = circuit.number(object, "phases")?.unwrap_or(3.0).clamp(1.0, 3.0);
                    let ohms = (ohms.0 * 3.0 / phases, ohms.1 * 3.0 / phases);
                    let kind = LinkKind::Line { ohms, split_ohms: ohms, phases: phases as usize, amps: None };
                    links.push(Link { name: object.name.clone(), ends, open, kind });
                    series.push(title(object));
                }
            }
            _ => {}
        }
    }
    log.list(NoteKind::Check, "Lines that state no impedance have OpenDSS's default", &on_defaults);
    log.list(
        NoteKind::Assumed,
        "Series reactors are lines, and series capacitors are lines with no impedance",
        &series,
    );
    Ok(links)
}

/// Whether a line's ampacity is the modeller's own and not OpenDSS's default of 400 A.
fn states_rating(circuit: &Circuit, line: &RawObject) -> bool {
    let code = line.get("linecode").and_then(|code| circuit.raw.find("linecode", &code.text));
    [Some(line), code].into_iter().flatten().any(|object| object.get("normamps").is_some())
}

fn is_phase(terminal: &str) -> bool {
    matches!(terminal, "1" | "2" | "3")
}

fn line(line: &DistLine, code: &DistLineCode, open: bool, states_rating: bool) -> Link {
    let all = 0..code.r_series.len();
    let mut phases: Vec<usize> =
        all.clone().filter(|&at| line.terminal_map_from.get(at).is_some_and(|t| is_phase(t))).collect();
    if phases.is_empty() {
        phases = all.take(3).collect();
    }
    let count = phases.len() as f64;
    // The other phases' currents add up to `coupling` times this one's, in the opposite direction.
    let equivalent = |coupling: f64| {
        let reduce = |matrix: &Vec<Vec<f64>>| {
            let own: f64 = phases.iter().map(|&at| matrix[at][at]).sum();
            let all: f64 = phases.iter().flat_map(|&row| phases.iter().map(move |&column| matrix[row][column])).sum();
            let mutual = (all - own) / (count * (count - 1.0)).max(1.0);
            (own / count - coupling * mutual) * line.length * 3.0 / count
        };
        (reduce(&code.r_series), reduce(&code.x_series))
    };
    let amps =
        line.extras.get("normamps").and_then(|amps| amps.as_f64()).filter(|&amps| states_rating || amps != 400.0);
    let ohms = equivalent(if phases.len() == 2 { 0.5 } else { 1.0 });
    let kind = LinkKind::Line { ohms, split_ohms: equivalent(1.0), phases: phases.len(), amps };
    Link { name: line.name.clone(), ends: [line.bus_from.clone(), line.bus_to.clone()], open, kind }
}

fn transformer(unit: &DistTransformer, open: bool) -> Result<Vec<Link>, String> {
    // A single-phase winding is rated across its own terminals, which may be one phase and the neutral.
    let kv = |winding: &DistWinding| {
        let to_neutral = unit.phases == 1 && winding.terminal_map.iter().filter(|t| is_phase(t)).count() < 2;
        winding.v_ref / 1e3 * if to_neutral { 3_f64.sqrt() } else { 1.0 }
    };
    if unit.windings.iter().any(|winding| winding.v_ref <= 0.0 || winding.s_rating <= 0.0) {
        return Err(format!("transformer.{} needs a positive kV and kVA on every winding", unit.name));
    }
    let link = |name: String, from: &str, first: &DistWinding, to: &DistWinding, (r, x): (f64, f64), centre_tapped| {
        // Percentages are on the first winding's rating.
        let kva = if centre_tapped { first.s_rating } else { to.s_rating } / 1e3;
        let scale = kva * 1e3 / first.s_rating / 100.0;
        let kind = LinkKind::Transformer { kv: [kv(first), kv(to)], pu: (r * scale, x * scale), kva, centre_tapped };
        Link { name, ends: [from.to_owned(), to.bus.clone()], open, kind }
    };
    let name = unit.name.clone();
    Ok(match (&unit.windings[..], &unit.xsc_pct[..]) {
        ([first, second], &[x, ..]) => {
            vec![link(name, &first.bus, first, second, (first.r_pct + second.r_pct, x), false)]
        }
        ([first, second, third], &[x12, x13, x23, ..]) => {
            let x = star([x12, x23, x13]);
            if second.bus.eq_ignore_ascii_case(&third.bus) {
                // Each half of the secondary carries half of the load.
                let percent = (first.r_pct + (second.r_pct + third.r_pct) / 4.0, x[0] + (x[1] + x[2]) / 4.0);
                vec![link(name, &first.bus, first, second, percent, true)]
            } else {
                let centre = format!("{name} star");
                let arm = |(at, to): (usize, &DistWinding)| {
                    link(format!("{name} winding {}", at + 1), &centre, first, to, (to.r_pct, x[at]), false)
                };
                unit.windings.iter().enumerate().map(arm).collect()
            }
        }
        _ => {
            return Err(format!("transformer.{name} has {} windings; two or three are supported", unit.windings.len()));
        }
    })
}

/// The two buses of a reactor or capacitor that is in series and not a shunt.
pub fn series_ends(object: &RawObject) -> Option<[String; 2]> {
    let (from, to) = (object.get("bus1")?.to_bus_spec(), object.get("bus2")?.to_bus_spec());
    let grounded = !to.nodes.is_empty() && to.nodes.iter().all(|&node| node == 0);
    (!grounded && !from.name.eq_ignore_ascii_case(&to.name)).then_some([from.name, to.name])
}

fn reactor_ohms(circuit: &Circuit, reactor: &RawObject) -> Result<(f64, f64), String> {
    let pair = ["z1", "z"].into_iter().find_map(|property| reactor.get(property));
    if let Some(Ok(&[r, x])) =
        pair.map(|pair| pair.to_vector(Some(&circuit.raw.vars))).as_ref().map(|pair| pair.as_deref())
    {
        return Ok((r, x));
    }
    let x = circuit.number(reactor, "x")?;
    let x = x.ok_or_else(|| format!("{} is in series, so give its impedance as R and X or as Z1", title(reactor)))?;
    Ok((circuit.number(reactor, "r")?.unwrap_or(0.0), x))
}
