//! The feeder as the user describes it: buses and lines in kW and ohms.

use serde::{Deserialize, Serialize};

/// A distribution network whose normally closed lines form a forest, one substation to a tree.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Feeder {
    /// The line-to-line voltage that the impedances refer to.
    pub base_kv: f64,
    pub buses: Vec<Bus>,
    pub lines: Vec<Line>,
}

/// A bus with its three-phase load.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Bus {
    pub id: String,
    #[serde(default, skip_serializing_if = "is_false")]
    pub substation: bool,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub p_kw: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub q_kvar: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub critical_share: f64,
    /// Whether a new generator or battery may go here. A substation never takes one.
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub candidate: bool,
    /// The rating of a generator that is already here.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub existing_kw: f64,
    /// The rating of solar that is already here, and the most that may be added, whatever `candidate` says.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub solar_kw: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub max_new_solar_kw: f64,
    /// A battery that is already here.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub battery_kw: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub battery_kwh: f64,
    /// A capacitor bank, which gives any reactive power from nothing up to this.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub capacitor_kvar: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y: Option<f64>,
    /// The names of the buses that an import lumped into this one. They serve only to find it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lumped: Vec<String>,
}

/// A line, a transformer or a switch between two buses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Line {
    pub id: String,
    pub from: String,
    pub to: String,
    pub r_ohm: f64,
    pub x_ohm: f64,
    #[serde(default, skip_serializing_if = "is_false")]
    pub normally_open: bool,
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub switchable: bool,
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub attackable: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub limit_kva: Option<f64>,
    /// A regulator or a tap adds any amount in this range to the voltage, on the way from `from` to `to`.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub boost_min_pu: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub boost_max_pu: f64,
    /// The capital cost of making the line unable to fail.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hardening_cost: Option<f64>,
    /// Marks a candidate tie, which exists only if bought for this capital cost.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub build_cost: Option<f64>,
}

impl Bus {
    /// A bus with no load and every optional field at its default.
    pub(crate) fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            substation: false,
            p_kw: 0.0,
            q_kvar: 0.0,
            critical_share: 0.0,
            candidate: true,
            existing_kw: 0.0,
            solar_kw: 0.0,
            max_new_solar_kw: 0.0,
            battery_kw: 0.0,
            battery_kwh: 0.0,
            capacitor_kvar: 0.0,
            x: None,
            y: None,
            lumped: Vec::new(),
        }
    }

    /// Whether a plan may put a generator or a battery here.
    pub(crate) fn takes_generator(&self) -> bool {
        self.candidate && !self.substation
    }
}

impl Line {
    /// A normally closed line with no impedance and every optional field at its default.
    pub(crate) fn new(id: impl Into<String>, from: impl Into<String>, to: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            from: from.into(),
            to: to.into(),
            r_ohm: 0.0,
            x_ohm: 0.0,
            normally_open: false,
            switchable: true,
            attackable: true,
            limit_kva: None,
            boost_min_pu: 0.0,
            boost_max_pu: 0.0,
            hardening_cost: None,
            build_cost: None,
        }
    }

    /// Whether it has a regulator or a tap.
    pub(crate) fn boosts(&self) -> bool {
        self.boost_min_pu < 0.0 || self.boost_max_pu > 0.0
    }
}

fn yes() -> bool {
    true
}

fn is_true(value: &bool) -> bool {
    *value
}

fn is_false(value: &bool) -> bool {
    !*value
}

pub(crate) fn is_zero(value: &f64) -> bool {
    *value == 0.0
}
