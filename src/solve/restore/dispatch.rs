//! The dispatch that is reported: the chosen forest solved through `formulation`, on microlp.

use good_lp::{Expression, Solution, SolverModel, microlp};

use super::{Restorer, Survey};
use crate::formulation::{Dispatch, Model, Setting, Switch};
use crate::grid::{BusIx, LineIx, Network, PerBus, PerLine, Purchase};
use crate::solve::flow::Zone;
use crate::solve::{Clock, Fault, Response};

/// microlp's time grows as the square of a tree's buses, for each span. Past this product, or if it fails, the search's
/// own LP gives the dispatch.
const MICROLP_SIZE: usize = 60_000;

/// A restoration in full.
#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub response: Response,
    /// For each of the network's spans, what each bus does.
    pub spans: Vec<PerBus<BusDispatch>>,
}

#[derive(Clone, Debug)]
pub(crate) struct BusDispatch {
    /// The share of each tier that is dropped.
    pub dropped: Vec<f64>,
    /// Active and reactive output.
    pub generation: [f64; 2],
}

/// Buses and closed lines that need an LP.
#[derive(Default)]
struct Region {
    buses: Vec<BusIx>,
    lines: Vec<(LineIx, Switch)>,
}

/// Tidies the response's switching and dispatches it.
pub(crate) fn operate(net: &Network, purchase: &Purchase, response: &Response) -> Result<Operation, Fault> {
    let clock = Clock::start(None);
    let mut restorer = Restorer::new(net, &clock, purchase.capacity(net));
    let mut response = response.clone();
    let usable = purchase.usable(net, &response.outages);
    response.cost = restorer.loss(&response.closed)?.cost;
    restorer.bound(&mut response, &usable)?;
    restorer.tidy(&mut response, &usable)?;
    let spans = dispatch(&mut restorer, &response.closed)?;
    Ok(Operation { response, spans })
}

fn dispatch(restorer: &mut Restorer, closed: &PerLine<bool>) -> Result<Vec<PerBus<BusDispatch>>, Fault> {
    let net = restorer.net;
    let mut survey = Survey::default();
    survey.take(restorer, closed);
    let idle = BusDispatch { dropped: vec![0.0; net.tiers.len()], generation: [0.0; 2] };
    let mut spans = vec![net.per_bus(idle); net.spans.len()];
    // Each job is a region and one span. A dark part, and a fed one within its limits, need none.
    let mut jobs: Vec<(Region, usize)> = Vec::new();
    for (range, served_up_to) in survey.plain_service() {
        let slots = &survey.forest().slots[range.clone()];
        let first_job = jobs.len();
        for (index, span) in net.spans.iter().enumerate() {
            match served_up_to {
                None => slots.iter().for_each(|slot| spans[index][slot.bus].dropped.fill(1.0)),
                Some(load_factor) if span.load_factor <= load_factor => {}
                Some(_) => {
                    let substation = slots[0].line.map(|_| survey.forest().slots[slots[0].root].bus);
                    let buses = slots.iter().map(|slot| slot.bus).chain(substation).collect();
                    let lines = slots.iter().filter_map(|slot| slot.line.map(|line| (line, Switch::Closed))).collect();
                    jobs.push((Region { buses, lines }, index));
                }
            }
        }
        let own_jobs = &jobs[first_job..];
        let quick = slots.len().pow(2) * own_jobs.len() <= MICROLP_SIZE;
        if !(quick && own_jobs.chunks(1).all(|job| solve(restorer, job, None, &mut spans).is_ok())) {
            Zone::of_part(net, survey.forest(), range).dispatch(net, &restorer.capacity, &mut spans)?;
        }
    }
    let lost = critical_loss(net, &spans, |_, _| true);
    if let Some(cap) = net.critical_cap.filter(|_| !net.meets_cap(lost)) {
        // The cap ties all regions and periods together.
        let allowed = cap.max(survey.price(restorer)?.critical) + 1e-9 * net.blackout_critical;
        let in_jobs = critical_loss(net, &spans, |index, bus| {
            jobs.iter().any(|job| job.1 == index && job.0.buses.contains(&bus))
        });
        solve(restorer, &jobs, Some(allowed - (lost - in_jobs)), &mut spans)?;
    }
    Ok(spans)
}

fn critical_loss(net: &Network, spans: &[PerBus<BusDispatch>], counts: impl Fn(usize, BusIx) -> bool) -> f64 {
    let mut lost = 0.0;
    for (index, (span, buses)) in net.spans.iter().zip(spans).enumerate() {
        for (bus, node) in net.buses.iter_enumerated().filter(|&(bus, _)| counts(index, bus)) {
            let dropped = net.tiers.iter().zip(&buses[bus].dropped).filter(|(tier, _)| tier.critical);
            lost += span.hours
                * span.load_factor
                * node.p
                * node.critical_share
                * dropped.map(|(_, share)| share).sum::<f64>();
        }
    }
    lost
}

/// Solves the jobs as one LP, losing at most `critical_cap` of critical energy in them.
fn solve(
    restorer: &Restorer,
    jobs: &[(Region, usize)],
    critical_cap: Option<f64>,
    spans: &mut [PerBus<BusDispatch>],
) -> Result<(), Fault> {
    let net = restorer.net;
    // A token price keeps generators off, and free load on, wherever that costs nothing else.
    let token = 1e-2 * net.cost_tolerance();
    let mut model = Model::default();
    let (mut cost, mut critical) = (Expression::default(), Expression::default());
    let mut blocks: Vec<Dispatch> = Vec::new();
    for (region, index) in jobs {
        let powered =
            || region.buses.iter().map(|&bus| (bus, restorer.capacity[bus])).filter(|&(_, rating)| rating > 0.0);
        let ratings: Vec<(BusIx, Expression)> = powered().map(|(bus, rating)| (bus, rating.into())).collect();
        let max_generation = powered().map(|(_, rating)| rating).sum();
        let setting = Setting { net, buses: &region.buses, lines: &region.lines, ratings: &ratings, max_generation };
        let block = Dispatch::add(&mut model, &setting, net.spans[*index]);
        cost += &block.cost;
        critical += &block.critical;
        block.generation.iter().for_each(|&(_, p, q)| cost += token * (p + q));
        for &(bus, tier, dropped) in &block.dropped {
            let node = &net.buses[bus];
            cost.add_mul(
                4.0 * token * (node.p + node.q.abs()) * net.tiers[tier].share_of(node.critical_share),
                dropped,
            );
        }
        blocks.push(block);
    }
    model.rows.extend(critical_cap.map(|cap| critical.leq(cap)));
    let solution = (model.columns.minimise(cost).using(microlp).with_all(model.rows).solve())
        .map_err(|error| Fault(format!("the dispatch LP failed: {error}")))?;
    for (block, (_, index)) in blocks.iter().zip(jobs) {
        for &(bus, tier, dropped) in &block.dropped {
            spans[*index][bus].dropped[tier] = solution.value(dropped).clamp(0.0, 1.0);
        }
        for &(bus, p, q) in &block.generation {
            spans[*index][bus].generation = [p, q].map(|output| solution.value(output).max(0.0));
        }
    }
    Ok(())
}
