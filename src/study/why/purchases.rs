//! What the purchases return together, what each guards against, and where else an asset could stand.

use super::Inquiry;
use crate::report::{Asset, InvestmentKind, OtherSites, Proof, Reason, Returns, Without};
use crate::scenario::{Plan, Scenario};
use crate::solve::{Clock, Options, Status};
use crate::study::rivals::{Rivals, free_sites};
use crate::study::{Error, restore, worst_attack};

/// The work allowed for the other sites of one asset, in the units of [`Clock`].
const SITES_WORK: u64 = 500_000_000;
/// Seconds between progress events that bring only another site.
const PROGRESS_EVERY_S: f64 = 0.1;

/// The purchases, with nothing yet known of them.
pub(super) fn list(scenario: &Scenario, plan: &Plan) -> Vec<Reason> {
    let mut assets = Asset::bought(plan);
    // The assets come first, in the same order.
    let reason = |(kind, id): (InvestmentKind, &String)| {
        let asset = assets.next().map(|(_, asset)| asset);
        let other_sites = asset.map(|asset| {
            let undecided = free_sites(scenario, plan, id, asset).into_iter().filter(|&free| free).count();
            OtherSites { buses: Vec::new(), undecided }
        });
        let (kw, kwh) = (asset.map(|asset| asset.kw), asset.and_then(|asset| asset.kwh));
        Reason { kind, id: id.clone(), kw, kwh, without: None, other_sites }
    };
    InvestmentKind::all_in(plan).map(reason).collect()
}

impl Inquiry<'_> {
    pub(super) fn compare_with_nothing(&mut self) -> Result<(), Error> {
        let (report, per_year) = (self.report, self.scenario.event.per_year);
        let (status, nothing) = match (report.do_nothing_cost, self.next_options(4)) {
            (Some(total), _) => (if self.options.ac { Proof::Holds } else { Proof::Optimal }, Some(total)),
            (None, Some(options)) => {
                let Without { status, total_cost, .. } = self.attack(&Plan::default(), &options)?;
                (status, total_cost)
            }
            (None, None) => return Ok(()),
        };
        let [event_cost, investment, capital] =
            [report.event_cost, report.annual_investment, report.capital_cost].map(|cost| cost.unwrap_or(0.0));
        let benefit = nothing.map(|total| total - per_year * event_cost);
        let maintenance = per_year * self.scenario.generators.maintenance_cost * report.plan.generators.len() as f64;
        self.found.returns = Some(Returns {
            status: if status != Proof::Infeasible && report.event_cost_is_bound { Proof::Stopped } else { status },
            annual_benefit: benefit,
            benefit_cost_ratio: benefit.filter(|_| investment > 0.0).map(|benefit| benefit / investment),
            payback_years: benefit
                .filter(|&benefit| benefit > maintenance)
                .map(|gross| capital / (gross - maintenance)),
        });
        self.tell();
        Ok(())
    }

    pub(super) fn leave_each_out(&mut self) -> Result<(), Error> {
        let plan = &self.report.plan;
        for index in 0..self.found.purchases.len() {
            let Some(options) = self.next_options(4) else { break };
            let mut without = self.attack(&self.found.purchases[index].left_out_of(plan), &options)?;
            if let Some(options) = self.next_options(8) {
                let mut outages = without.outages.clone();
                outages.retain(|line| !plan.hardened_lines.contains(line));
                let with = restore(self.scenario, plan, &outages, &options)?;
                // No bound need meet a cost under AC power flow. There it is enough to keep to the cap and the total.
                let cap = self.scenario.event.max_critical_loss_kwh.unwrap_or(f64::INFINITY);
                let holds = options.ac
                    && with.unserved_kwh.critical <= cap * (1.0 + options.gap)
                    && self.report.event_cost.is_some_and(|most| with.event_cost <= most * (1.0 + options.gap));
                without.event_cost_with = (with.status == Status::Optimal || holds).then_some(with.event_cost);
            }
            self.found.purchases[index].without = Some(without);
            self.tell();
        }
        Ok(())
    }

    /// The worst attack on another plan.
    fn attack(&self, plan: &Plan, options: &Options) -> Result<Without, Error> {
        let attack = worst_attack(self.scenario, plan, 1, options)?;
        let (status, event_cost) = match attack.status {
            Status::Optimal => (Proof::Optimal, Some(attack.event_cost)),
            Status::Infeasible => (Proof::Infeasible, None),
            Status::Stopped if attack.is_the_worst() => (Proof::Holds, Some(attack.event_cost)),
            Status::Stopped => (Proof::Stopped, Some(attack.restoration.lower_bound)),
        };
        Ok(Without {
            status,
            event_cost,
            critical_loss_kwh: attack.restoration.unserved_kwh.critical,
            total_cost: event_cost.map(|cost| attack.annual_investment + self.scenario.event.per_year * cost),
            event_cost_with: None,
            outages: attack.outages,
        })
    }

    pub(super) fn move_each_asset(&mut self, mut rivals: Rivals) -> Result<(), Error> {
        let assets = Asset::bought(&self.report.plan).count();
        for index in 0..assets {
            let shares = assets - index + usize::from(!self.found.limits.is_empty());
            let Some(options) = self.next_options(shares) else { break };
            let (clock, mut told_s) = (Clock::start(options.time_limit_s), f64::NEG_INFINITY);
            // Most sites fail because the asset is then missing where it was needed.
            if let Some(without) = &self.found.purchases[index].without {
                rivals.suspect(&without.outages);
            }
            for bus in rivals.other_sites(index).into_iter().take_while(|_| !clock.past(SITES_WORK)) {
                let verdict = rivals.does_as_well(&rivals.moved(index, &bus), &clock, SITES_WORK)?;
                let Some((sites, as_well)) = self.found.purchases[index].other_sites.as_mut().zip(verdict) else {
                    continue;
                };
                sites.undecided -= 1;
                sites.buses.extend(as_well.then_some(bus));
                if as_well && clock.elapsed_s() >= told_s + PROGRESS_EVERY_S {
                    told_s = clock.elapsed_s();
                    self.tell();
                }
            }
            self.tell();
        }
        Ok(())
    }
}
