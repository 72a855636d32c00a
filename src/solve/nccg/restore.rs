//! The restoration of one attack as a MILP: the innermost problem, and the block that the outer master repeats.

use good_lp::{Expression, Solution, variable};

use super::milp::{Halt, Milp};
use crate::formulation::{Dispatch, Model, Setting, Switch, add_radiality};
use crate::grid::{BusIx, Control, LineIx, Network, Purchase, Span};
use crate::solve::Response;

/// The generators that a restoration can count on: constants, or columns of the master.
pub(super) struct Supply {
    /// 1 where there is a generator.
    pub present: Vec<(BusIx, Expression)>,
    pub ratings: Vec<(BusIx, Expression)>,
    /// A bound on the sum of the ratings.
    pub most: f64,
}

impl Supply {
    pub fn of(purchase: &Purchase) -> Self {
        Self {
            present: purchase.generators().map(|(bus, _)| (bus, 1.into())).collect(),
            ratings: purchase.generators().map(|(bus, size)| (bus, size.into())).collect(),
            most: purchase.generators().map(|(_, size)| size).sum(),
        }
    }

    /// Adds one period's dispatch of the whole network, and returns its cost.
    pub fn dispatch(&self, model: &mut Model, net: &Network, lines: &[(LineIx, Switch)], span: Span) -> Expression {
        let buses: Vec<BusIx> = net.buses.indices().collect();
        let setting = Setting { net, buses: &buses, lines, ratings: &self.ratings, max_generation: self.most };
        Dispatch::add(model, &setting, span).cost
    }
}

/// One switch state and a dispatch for each period.
pub(super) struct Block {
    /// The lines that survive and can be closed.
    lines: Vec<(LineIx, Switch)>,
    pub cost: Expression,
}

impl Block {
    /// Equations 28 and 48.
    pub fn add(model: &mut Model, net: &Network, supply: &Supply, outages: &[LineIx]) -> Self {
        let lines: Vec<(LineIx, Switch)> = (net.lines.iter_enumerated())
            .filter(|(index, _)| !outages.contains(index))
            .filter_map(|(index, line)| match line.control {
                Control::Switchable => Some((index, Switch::Decided(model.columns.add(variable().binary())))),
                Control::AlwaysClosed => Some((index, Switch::Closed)),
                Control::AlwaysOpen => None,
            })
            .collect();
        // Without a switch to decide, what survives of the normal forest is a forest.
        if lines.iter().any(|(_, switch)| matches!(switch, Switch::Decided(_))) {
            add_radiality(model, net, &lines, outages, &supply.present);
        }
        let cost = net.spans.iter().map(|&span| supply.dispatch(model, net, &lines, span)).sum();
        Self { lines, cost }
    }
}

/// Equations 47 and 48: the cheapest restoration of `outages`.
pub(super) fn cheapest(net: &Network, milp: Milp, supply: &Supply, outages: Vec<LineIx>) -> Result<Response, Halt> {
    let mut model = Model::default();
    let block = Block::add(&mut model, net, supply, &outages);
    let solved = milp.minimise(model, block.cost, 0.0, &mut |_| Ok(()))?;
    let mut closed = net.per_line(false);
    for (line, switch) in block.lines {
        closed[line] = match switch {
            Switch::Closed => true,
            Switch::Decided(column) => solved.values.value(column) > 0.5,
        };
    }
    Ok(Response { outages, closed, cost: solved.objective.max(0.0), lower_bound: solved.bound.max(0.0) })
}
