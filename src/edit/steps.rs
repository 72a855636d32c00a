//! The scenario's short lists: the periods of the event and the steps of demand response.

use super::{Field, fields};
use crate::scenario::limits::{MAX_BLOCKS, MAX_PERIODS};
use crate::scenario::{Block, Period, Scenario};

/// A list of steps in the scenario.
pub(crate) struct Steps {
    pub noun: &'static str,
    pub fields: &'static [Field],
    /// The fewest and the most that there may be.
    pub sizes: (usize, usize),
    pub len: fn(&Scenario) -> usize,
    pub push: fn(&mut Scenario),
    pub remove: fn(&mut Scenario, usize),
    /// Exchanges two of them, if their order matters.
    pub swap: Option<fn(&mut Scenario, usize, usize)>,
}

pub(crate) static PERIODS: Steps = Steps {
    noun: "period",
    fields: &fields::PERIOD,
    sizes: (1, MAX_PERIODS),
    len: |scenario| scenario.event.periods.len(),
    push: |scenario| {
        let periods = &mut scenario.event.periods;
        periods.push(periods.last().cloned().unwrap_or(Period::new(1.0, 1.0)));
    },
    remove: |scenario, row| _ = scenario.event.periods.remove(row),
    swap: Some(|scenario, one, other| scenario.event.periods.swap(one, other)),
};

pub(crate) static BLOCKS: Steps = Steps {
    noun: "step",
    fields: &fields::BLOCK,
    sizes: (0, MAX_BLOCKS),
    len: |scenario| scenario.demand_response.blocks.len(),
    push: |scenario| {
        let blocks = &mut scenario.demand_response.blocks;
        let left = 1.0 - blocks.iter().map(|block| block.share).sum::<f64>();
        let price_per_kwh = blocks.last().map_or(0.5, |block| block.price_per_kwh);
        blocks.push(Block { share: (left.clamp(0.0, 0.25) * 1e4).round() / 1e4, price_per_kwh });
    },
    remove: |scenario, row| _ = scenario.demand_response.blocks.remove(row),
    swap: None,
};
