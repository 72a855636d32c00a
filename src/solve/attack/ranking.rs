//! The few worst attacks that differ in their effect.

use super::{Attacker, Patrol, Verdict};
use crate::grid::{BusIx, Forest, Network, PerLine, sort_falling};
use crate::solve::restore::{Goal, Restorer};
use crate::solve::{Fault, Response};

/// The buses that no substation can reach.
fn stranded(net: &Network, usable: &PerLine<bool>) -> Vec<BusIx> {
    let forest = Forest::new(net, &[], |line| usable[line]);
    net.buses.indices().filter(|&bus| !forest.is_fed(net, forest.position[bus])).collect()
}

impl Attacker<'_> {
    /// Orders equally costly attacks for showing: first those under which a microgrid forms, since they show the
    /// generators at work, and then by the critical energy lost.
    pub fn interest(&self, response: &Response, critical: f64) -> f64 {
        let net = self.restorer.net;
        let stranded = stranded(net, &self.purchase.usable(net, &response.outages));
        let forms_microgrid = self.restorer.powered.iter().any(|bus| stranded.contains(bus));
        critical + if forms_microgrid { 1.0 + net.blackout_critical } else { 0.0 }
    }

    /// Up to `count` harmful attacks, the worst first, each with the critical energy it loses. Two attacks are the same
    /// if they cost the same and one's lines are among the other's, or they strand the same buses.
    pub(super) fn rank(&mut self, worst: &Response, count: usize, gap: f64) -> Result<Vec<(Response, f64)>, Fault> {
        let net = self.restorer.net;
        let tolerance = 4.0 * net.cost_tolerance();
        let mut ranked = vec![(worst.clone(), stranded(net, &self.purchase.usable(net, &worst.outages)))];
        if count > 1 && worst.cost.is_finite() {
            let threshold =
                |ranked: &[(Response, Vec<BusIx>)]| ranked.get(count - 1).map_or(0.0, |last| last.0.cost) + tolerance;
            let mut judge = |restorer: &mut Restorer, response: &mut Response, usable: &PerLine<bool>| {
                restorer.optimise(response, usable, Goal { enough: threshold(&ranked), ..Goal::optimum(gap) })?;
                let buses = stranded(net, usable);
                let within = |a: &Response, b: &Response| a.outages.iter().all(|line| b.outages.contains(line));
                let twin = ranked.iter().position(|(other, others)| {
                    (other.cost - response.cost).abs() <= tolerance + gap * other.cost
                        && (*others == buses || within(other, response) || within(response, other))
                });
                match twin {
                    Some(at) if at > 0 && response.outages.len() < ranked[at].0.outages.len() => {
                        ranked[at] = (response.clone(), buses)
                    }
                    None if response.cost > threshold(&ranked) && !restorer.clock.expired() => {
                        let at = ranked.partition_point(|(other, _)| other.cost >= response.cost).max(1);
                        ranked.insert(at, (response.clone(), buses));
                        ranked.truncate(count);
                    }
                    _ => {}
                }
                Ok(Verdict { threshold: threshold(&ranked), until: u64::MAX })
            };
            Patrol::run(&mut self.restorer, self.playbook, self.purchase, tolerance, u64::MAX, &mut judge)?;
        }
        ranked.truncate(count);
        let mut rows: Vec<(Response, f64)> = Vec::new();
        for (mut response, _) in ranked {
            self.trim(&mut response)?;
            let critical = self.restorer.loss(&response.closed)?.critical;
            rows.push((response, critical));
        }
        let tied = rows.iter().take_while(|(response, _)| response.ties_with(net, worst)).count();
        sort_falling(&mut rows[..tied], |(response, critical)| self.interest(response, *critical));
        Ok(rows)
    }
}
