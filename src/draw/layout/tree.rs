//! The automatic layout: a textbook one-line diagram on a grid.
//!
//! Each tree is cut into chains. The longest runs left to right from the substation, and every other is a lateral on
//! a parallel row. Laterals are packed from the far end back, each just outside those already placed, so no two lines
//! of the forest cross. A local search then swaps laterals from side to side to shorten the ties.

use super::LARGE;
use super::graph::Graph;
use crate::draw::geometry::{Point, Rect, point};

/// The search stops after it has placed this many buses in all.
const SEARCH_BUDGET: usize = 60_000;

/// Buses on one row, each the child of the one before.
#[derive(Default)]
struct Chain {
    buses: Vec<usize>,
    /// The chains that leave each of those buses.
    laterals: Vec<Vec<usize>>,
    is_trunk: bool,
}

/// For each column of a chain, how many rows its laterals take on its outer and its inner side.
type Outline = Vec<[i32; 2]>;

/// Where a chain starts, seen from the start of the chain that it leaves.
#[derive(Clone, Copy, Default)]
struct Offset {
    column: usize,
    /// Positive on the outer side.
    row: i32,
}

/// The place of each bus, in whole columns and rows, before any search.
pub(super) fn packed(graph: &Graph) -> Vec<Point> {
    let chains = cut_into_chains(graph);
    place(&chains, &vec![false; chains.len()], graph.order.len())
}

/// The place of each bus, in whole columns and rows.
pub(super) fn arrange(graph: &Graph) -> Vec<Point> {
    // The budget would reach too few of a large feeder's laterals to be worth the wait.
    if graph.order.len() > LARGE {
        return packed(graph);
    }
    let chains = cut_into_chains(graph);
    let mut swapped = vec![false; chains.len()];
    let mut best = place(&chains, &swapped, graph.order.len());
    let mut least = untidiness(graph, &best);
    for chain in (0..chains.len()).cycle().take((3 * chains.len()).min(SEARCH_BUDGET / graph.order.len().max(1))) {
        swapped[chain] ^= true;
        let trial = place(&chains, &swapped, graph.order.len());
        let score = untidiness(graph, &trial);
        if score < least {
            (best, least) = (trial, score);
        } else {
            swapped[chain] ^= true;
        }
    }
    best
}

fn untidiness(graph: &Graph, places: &[Point]) -> f64 {
    let rows_crossed: f64 = graph.ties().map(|(from, to)| (places[from].y - places[to].y).abs()).sum();
    rows_crossed + 1.5 * Rect::around(places).size().y
}

/// Every chain comes after the one that it leaves.
fn cut_into_chains(graph: &Graph) -> Vec<Chain> {
    let count = graph.order.len();
    let (mut height, mut heir) = (vec![0; count], vec![None; count]);
    for &bus in graph.order.iter().rev() {
        if let Some(parent) = graph.parent[bus].filter(|&parent| height[bus] + 1 >= height[parent]) {
            (height[parent], heir[parent]) = (height[bus] + 1, Some(bus));
        }
    }
    let mut chains: Vec<Chain> = Vec::new();
    let mut seat = vec![(0, 0); count];
    for &bus in &graph.order {
        let chain = match graph.parent[bus] {
            Some(parent) if heir[parent] == Some(bus) => seat[parent].0,
            parent => {
                let new = chains.len();
                if let Some((chain, column)) = parent.map(|parent| seat[parent]) {
                    chains[chain].laterals[column].push(new);
                }
                chains.push(Chain { is_trunk: parent.is_none(), ..Chain::default() });
                new
            }
        };
        seat[bus] = (chain, chains[chain].buses.len());
        chains[chain].buses.push(bus);
        chains[chain].laterals.push(Vec::new());
    }
    chains
}

fn place(chains: &[Chain], swapped: &[bool], bus_count: usize) -> Vec<Point> {
    let mut outlines = vec![Outline::new(); chains.len()];
    let mut offsets = vec![Offset::default(); chains.len()];
    for chain in (0..chains.len()).rev() {
        outlines[chain] = pack(chains, chain, swapped, &outlines, &mut offsets);
    }
    // Each chain's first column, its row, and which way its outer side faces.
    let mut frames = vec![(0, 0, 0); chains.len()];
    let mut places = vec![Point::default(); bus_count];
    let mut free_row = 0;
    for (at, chain) in chains.iter().enumerate() {
        if chain.is_trunk {
            let reach = |side: usize| outlines[at].iter().map(|rows| rows[side]).max().unwrap_or(0);
            let upper = usize::from(swapped[at]);
            frames[at] = (0, free_row + reach(upper), if swapped[at] { 1 } else { -1 });
            free_row += reach(0) + reach(1) + 1;
        }
        let (column, row, outward) = frames[at];
        for (step, &bus) in chain.buses.iter().enumerate() {
            places[bus] = point((column + step) as f64, f64::from(row));
        }
        for &lateral in chain.laterals.iter().flatten() {
            let offset = offsets[lateral];
            frames[lateral] = (column + offset.column, row + outward * offset.row, outward * offset.row.signum());
        }
    }
    places
}

/// Places the laterals of one chain, whose own outlines are known, and returns its outline.
fn pack(chains: &[Chain], chain: usize, swapped: &[bool], outlines: &[Outline], offsets: &mut [Offset]) -> Outline {
    let mut outline = vec![[0, 0]; chains[chain].buses.len()];
    for (column, laterals) in chains[chain].laterals.iter().enumerate().rev() {
        let Some(&first) = laterals.first() else { continue };
        let taken =
            |side: usize| outline.iter().skip(column).take(outlines[first].len() + 1).map(|rows| rows[side]).max();
        let emptier = usize::from(taken(1) < taken(0));
        let side_of = |rank: usize| (emptier + rank + usize::from(swapped[laterals[rank]])) % 2;
        for (rank, &lateral) in laterals.iter().enumerate() {
            let (side, shape) = (side_of(rank), &outlines[lateral]);
            // A lateral starts square with its bus unless another line needs that column; then it starts with an elbow.
            let shared = (0..laterals.len()).any(|other| other != rank && side_of(other) == side);
            let start = column + usize::from(shared || shape[0][1] > 0);
            outline.resize(outline.len().max(start + shape.len()), [0, 0]);
            // An empty column after a row of buses keeps it from reading as part of the next.
            let gap = outline.get(start + shape.len()).filter(|_| shape.len() > 1).map_or(0, |rows| rows[side]);
            let row =
                1 + shape.iter().zip(&outline[start..]).map(|(own, rows)| rows[side] + own[1]).fold(gap, i32::max);
            outline[column][side] = row;
            for (own, rows) in shape.iter().zip(&mut outline[start..]) {
                rows[side] = row + own[0];
            }
            offsets[lateral] = Offset { column: start, row: if side == 0 { row } else { -row } };
        }
    }
    outline
}
