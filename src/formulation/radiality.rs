//! Closed lines form a forest, by a single-commodity flow.
//!
//! Every bus but a root draws one unit of a fictitious commodity, so every component of closed lines holds a root. With
//! as many closed lines as buses less roots, each component then holds exactly one root and no loop.

use good_lp::{Expression, variable};

use super::{Model, Switch};
use crate::grid::{BusIx, LineIx, Network, PerBus};

/// Equations 13–17 over the surviving `lines`. `generators` has, for each bus that may hold one, a term that is 1 if it
/// does.
pub(crate) fn add_radiality(
    model: &mut Model,
    net: &Network,
    lines: &[(LineIx, Switch)],
    outages: &[LineIx],
    generators: &[(BusIx, Expression)],
) {
    let lines: Vec<(LineIx, Expression)> = (lines.iter())
        .map(|&(line, switch)| match switch {
            Switch::Closed => (line, 1.into()),
            Switch::Decided(closed) => (line, closed.into()),
        })
        .collect();
    let roots = roots(model, net, outages, generators);
    line_count(model, &lines, &roots);
    commodity_flow(model, net, &lines, &roots);
}

/// Equations 16 and 17: a substation is a root; a bus with a generator or at the end of a failed line may be one.
///
/// That rules out only a dark island cut off by switches alone, which costs the same attached with its load shed.
fn roots(
    model: &mut Model,
    net: &Network,
    outages: &[LineIx],
    generators: &[(BusIx, Expression)],
) -> PerBus<Expression> {
    let mut qualified: PerBus<Option<Expression>> = net.per_bus(None);
    for (bus, present) in generators {
        qualified[*bus] = Some(present.clone());
    }
    for bus in outages.iter().flat_map(|&line| [net.lines[line].from, net.lines[line].to]) {
        qualified[bus] = Some(1.into());
    }
    (net.buses.iter().zip(qualified))
        .map(|(bus, qualified)| match qualified {
            _ if bus.substation => 1.into(),
            Some(qualified) => {
                let root = model.columns.add(variable().binary());
                model.rows.push(qualified.geq(root));
                root.into()
            }
            None => 0.into(),
        })
        .collect()
}

/// Equation 13: closed lines = buses − roots.
fn line_count(model: &mut Model, lines: &[(LineIx, Expression)], roots: &PerBus<Expression>) {
    let count: Expression = lines.iter().map(|(_, closed)| closed).chain(roots).sum();
    model.rows.push(count.eq(roots.len() as f64));
}

/// Equations 14 and 15: only closed lines carry the commodity, and only roots supply it. No flow exceeds the number
/// of buses that draw it, which is the big-M.
fn commodity_flow(model: &mut Model, net: &Network, lines: &[(LineIx, Expression)], roots: &PerBus<Expression>) {
    let most = (net.buses.len() - net.substations.len()) as f64;
    let mut inflow = net.per_bus(Expression::default());
    for (line, closed) in lines {
        let flow = model.columns.add(variable().clamp(-most, most));
        model.rows.push((closed.clone() * most).geq(flow));
        model.rows.push((closed.clone() * -most).leq(flow));
        inflow[net.lines[*line].from] -= flow;
        inflow[net.lines[*line].to] += flow;
    }
    for bus in net.buses.indices().filter(|&bus| !net.buses[bus].substation) {
        model.rows.push((inflow[bus].clone() + roots[bus].clone() * most).geq(1));
        model.rows.push((inflow[bus].clone() + roots[bus].clone()).leq(1));
    }
}
