//! What the members of a crew tell each other.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::grid::{Network, PerLine};
use crate::solve::dispatch::PartialSwitchState;
use crate::solve::plan::contender::Contender;
use crate::solve::plan::pool::Contingency;
use crate::solve::plan::restarts::Order;
use crate::solve::plan::rows::Row;
use crate::solve::{Certified, Fault};

/// The letter to a helper that follows the problem.
#[derive(Serialize, Deserialize)]
pub(crate) struct Brief {
    pub limit_s: Option<f64>,
    pub gap: f64,
    pub member: usize,
    pub members: usize,
    /// See [`Brief::mark`].
    pub mark: [f64; 4],
}

/// Every later one.
#[derive(Serialize, Deserialize)]
pub(super) enum Letter {
    /// The lead passes these on to all.
    News(Box<News>),
    /// Open nodes, which are the addressee's from now on.
    Nodes(Season, Vec<SentNode>),
    Standing(Standing),
    Fault(String),
}

/// What the sender has found since its last news.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct News {
    pub contingencies: Vec<Contingency>,
    /// Tracked ones, each with its latest forest.
    pub tracked: Vec<(Contingency, Option<PerLine<bool>>)>,
    pub best: Option<Certified>,
    pub contender: Option<Contender>,
}

/// Tells the trees of one solve apart, since a letter about an earlier one may come late.
pub(super) type Season = u32;

#[derive(Serialize, Deserialize)]
pub(in crate::solve::plan) struct SentNode {
    pub bound: f64,
    pub rules: Vec<Rc<Row>>,
    pub cuts: Vec<Rc<Row>>,
    pub decisions: Vec<(Contingency, Rc<PartialSwitchState>)>,
}

/// How the sender's part of the tree stands.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Standing {
    pub season: Season,
    /// The lowest bounds of its open nodes, and of those that it has closed.
    pub open: f64,
    pub closed: f64,
    /// The letters of nodes that it has had from the addressee, and counted in those bounds.
    pub received: u64,
    /// From the lead: the bound on every plan, and the order of its tree.
    pub lower_bound: f64,
    pub order: Order,
}

impl Brief {
    pub fn read(letter: &[u8]) -> Result<Self, Fault> {
        read(letter)
    }

    /// Figures by which a helper can tell that its network is the lead's.
    pub fn mark(net: &Network) -> [f64; 4] {
        let length = net.lines.iter().map(|line| line.length()).sum();
        [net.blackout.cost, length, net.most_resources.generator, net.per_year]
    }
}

pub(super) fn write(letter: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(letter).expect("every sequence in a letter has a length")
}

pub(super) fn read<'b, T: Deserialize<'b>>(bytes: &'b [u8]) -> Result<T, Fault> {
    postcard::from_bytes(bytes).map_err(|error| Fault(format!("a helper's letter cannot be read: {error}")))
}
