//! What the purchases return together, what each guards against, and where else an asset could stand.

use super::Inquiry;
use crate::report::{Asset, Headline, InvestmentKind, Names, OtherSites, Proof, Reason, Returns, Without};
use crate::scenario::{Plan, Scenario};
use crate::solve::{Clock, Options, Screen, Status};
use crate::study::rivals::{Rivals, free_sites};
use crate::study::{Error, restore, worst_attack};

/// The work allowed for the other sites of one asset, in the units of [`Clock`].
const SITES_WORK: u64 = 500_000_000;
/// The share of one purchase's time that goes to the attack on the plan without it.
const ATTACK_SHARE: f64 = 2.0 / 3.0;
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
    /// `nothing` is the total a year with nothing bought.
    pub(super) fn compare_with_nothing(&mut self, status: Proof, nothing: Option<f64>) {
        let (report, per_year) = (self.report, self.scenario.event.per_year);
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
    }
}

/// The worst attack on the `rest` of a plan, and what the same attack costs the whole.
pub(in crate::study) fn leave_out(
    scenario: &Scenario,
    report: &Headline,
    rest: &Plan,
    options: &Options,
) -> Result<Without, Error> {
    let part = |share: f64| Options { time_limit_s: options.time_limit_s.map(|all| share * all), ..options.clone() };
    let mut without = attack(scenario, rest, &part(ATTACK_SHARE))?;
    let mut outages = without.outages.clone();
    outages.retain(|line| !report.plan.hardened_lines.contains(line));
    let with = restore(scenario, &report.plan, &outages, &part(1.0 - ATTACK_SHARE))?;
    // No bound need meet a cost under AC power flow. There it is enough to keep to the cap and the total.
    let cap = scenario.event.max_critical_loss_kwh.unwrap_or(f64::INFINITY);
    let holds = options.ac
        && with.unserved_kwh.critical <= cap * (1.0 + options.gap)
        && report.event_cost.is_some_and(|most| with.event_cost <= most * (1.0 + options.gap));
    without.event_cost_with = (with.status == Status::Optimal || holds).then_some(with.event_cost);
    Ok(without)
}

/// The worst attack on another plan.
pub(in crate::study) fn attack(scenario: &Scenario, plan: &Plan, options: &Options) -> Result<Without, Error> {
    let attack = worst_attack(scenario, plan, 1, options)?;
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
        total_cost: event_cost.map(|cost| attack.annual_investment + scenario.event.per_year * cost),
        event_cost_with: None,
        outages: attack.outages,
    })
}

/// Tries one asset at the other sites, and calls `so_far` now and then and at the end. Most sites fail because the asset
/// is then missing where it was needed, so the `suspect` is the worst attack without it.
pub(in crate::study) fn move_asset(
    scenario: &Scenario,
    report: &Headline,
    asset: usize,
    suspect: &[String],
    options: &Options,
    screen: &mut Screen,
    so_far: &mut dyn FnMut(OtherSites),
) -> Result<(), Error> {
    let (names, clock) = (Names::new(scenario).with_ac(options.ac), Clock::start(options.time_limit_s));
    let Some(mut rivals) = Rivals::new(&names, report, options, screen) else { return Ok(()) };
    rivals.suspect(suspect);
    let (buses, mut told_s) = (rivals.other_sites(asset), f64::NEG_INFINITY);
    let mut sites = OtherSites { buses: Vec::new(), undecided: buses.len() };
    for bus in buses.into_iter().take_while(|_| !clock.past(SITES_WORK)) {
        let Some(as_well) = rivals.does_as_well(&rivals.moved(asset, &bus), &clock, SITES_WORK)? else { continue };
        sites.undecided -= 1;
        sites.buses.extend(as_well.then_some(bus));
        if as_well && clock.elapsed_s() >= told_s + PROGRESS_EVERY_S {
            told_s = clock.elapsed_s();
            so_far(sites.clone());
        }
    }
    so_far(sites);
    Ok(())
}
