//! Each answer in one plain sentence, shared by the page and the command.

use super::format::{all_named, count, gap, kw, kwh, list};
use super::{AcProof, Area, AreaKind, AttackReport, PlanReport, Restoration, Shortfall};
use crate::scenario::{Plan, Scenario};
use crate::solve::Status;

/// A sentence names up to this many buses or lines, and counts them beyond that.
const MOST_NAMED: usize = 6;

impl PlanReport {
    /// What to buy, what it costs and how sure that is.
    pub(crate) fn sentence(&self, scenario: &Scenario) -> String {
        if let Some(shortfall) = &self.shortfall {
            return self.out_of_reach(shortfall);
        }
        if self.ac_proof.is_some() && self.total_cost.is_none() {
            return format!(
                "No plan was found that is sure to keep within the cap on critical energy under AC power flow. The \
                 closest is to {}, which loses {} {}.",
                purchases(&self.plan),
                kwh(self.restoration.as_ref().map_or(0.0, |shown| shown.unserved_kwh.critical)),
                with(&self.outages)
            );
        }
        let Some(total) = self.total_cost.map(|cost| self.currency.amount(cost)) else {
            let floor = self.currency.amount(self.lower_bound);
            let bound =
                if self.lower_bound > 0.0 { format!("; none costs less than {floor} a year") } else { "".into() };
            return format!("Stopped before any plan was checked against every attack{bound}.");
        };
        let threat = match scenario.event.max_outages {
            0 => "with no line outages".into(),
            1 => "against the worst single line outage".into(),
            outages => format!("against the worst {outages} line outages"),
        };
        let purchases = purchases(&self.plan);
        if let Some(proof) = &self.ac_proof {
            return self.sentence_under_ac(proof, &threat, &purchases);
        }
        if self.status == Status::Optimal {
            return format!("The cheapest plan {threat} is to {purchases}, for a total of {total} a year.");
        }
        let gap = gap(self.gap.unwrap_or(1.0));
        format!("The best plan so far {threat} is to {purchases}, for at most {total} a year (not proven: gap {gap}).")
    }

    fn sentence_under_ac(&self, proof: &AcProof, threat: &str, purchases: &str) -> String {
        let total = self.total_cost.unwrap_or_default();
        if !proof.holds {
            return format!(
                "The best plan so far {threat} is to {purchases}. Under AC power flow, {} are known to cost no more \
                 than the one shown, so the total of {} a year is only a bound.",
                proof.covered(),
                self.currency.amount(total)
            );
        }
        let premium =
            self.linear_total_cost.map(|linear| format!(" That is {}.", proof.premium(total, linear, &self.currency)));
        let (total, premium) = (self.currency.amount(total), premium.unwrap_or_default());
        format!("A plan that holds under AC power flow {threat} is to {purchases}, for {total} a year.{premium}")
    }

    fn out_of_reach(&self, shortfall: &Shortfall) -> String {
        let (cap, best) = (kwh(shortfall.max_critical_loss_kwh), kwh(shortfall.best_critical_loss_kwh));
        let proven = shortfall.lower_bound_kwh >= shortfall.best_critical_loss_kwh * (1.0 - 1e-3);
        let reach = if proven { "the best within reach" } else { "the best found so far" };
        format!(
            "No plan keeps the loss of critical energy within {cap}: {reach} is {best}, lost {}.",
            with(&self.outages)
        )
    }
}

impl AttackReport {
    /// Why worse attacks than those ranked may exist, if they may.
    pub(crate) fn caveat(&self) -> Option<String> {
        match &self.ac_proof {
            _ if self.is_the_worst() || self.status == Status::Infeasible => None,
            Some(proof) => {
                Some(format!("Under AC power flow only {} are covered, so worse ones may exist.", proof.covered()))
            }
            None => Some("Time ran out, so these are the worst attacks found, and worse ones may exist.".into()),
        }
    }

    /// The worst attack and its cost.
    pub(crate) fn sentence(&self) -> String {
        let attack = match self.outages.as_slice() {
            [] => "leaves every line standing".into(),
            outages => format!("takes out {}", named_or_counted("line", outages)),
        };
        let (cost, loss) = (self.currency.amount(self.event_cost), kwh(self.restoration.unserved_kwh.critical));
        if let Some(proof) = self.ac_proof.as_ref().filter(|_| self.status != Status::Infeasible) {
            return match (proof.holds, self.upper_bound) {
                (true, _) => format!(
                    "Under AC power flow the worst attack {attack} and costs {cost}, with {loss} of critical energy \
                     lost. Every attack has a restoration that holds for no more."
                ),
                (false, Some(most)) => format!(
                    "Under AC power flow the worst attack so far {attack} and costs {cost}. Only {} are known to cost \
                     no more; none costs more than {}.",
                    proof.covered(),
                    self.currency.amount(most)
                ),
                (false, None) => format!(
                    "Under AC power flow this plan may break the cap on critical energy. The worst attack so far \
                     {attack} and loses {loss}."
                ),
            };
        }
        match self.status {
            Status::Optimal => {
                format!("The worst attack {attack} and costs {cost}, with {loss} of critical energy lost.")
            }
            Status::Stopped => {
                let bound =
                    self.upper_bound.map(|most| format!("; none costs more than {}", self.currency.amount(most)));
                format!("The worst attack so far {attack} and costs {cost} (not proven{}).", bound.unwrap_or_default())
            }
            Status::Infeasible => {
                format!("This plan breaks the cap on critical energy: an attack that {attack} forces a loss of {loss}.")
            }
        }
    }
}

impl Restoration {
    /// What is done about the outages, and what they cost.
    pub(crate) fn sentence(&self) -> String {
        let mut measures = vec![match self.switch_operations.len() {
            0 => "needs no switching".into(),
            operations => format!("operates {}", count(operations, "switch")),
        }];
        let serves = |area: &&Area| area.periods.iter().any(|period| period.served_kw > 0.0);
        let microgrids = || self.areas.iter().filter(|area| area.kind == AreaKind::Microgrid);
        let (all, serving) = (microgrids().count(), microgrids().filter(serves).count());
        if all > 0 {
            let idle = match all - serving {
                0 => String::new(),
                _ if serving == 0 => " (serving no load)".into(),
                idle => format!(" ({idle} serving no load)"),
            };
            measures.push(format!("forms {}{idle}", count(all, "microgrid")));
        }
        measures.push(format!("costs {}", self.currency.amount(self.event_cost)));
        let (measures, loss) = (list(&measures), kwh(self.unserved_kwh.critical));
        let (which, caveat) = match self.status {
            Status::Optimal => ("best restoration", String::new()),
            Status::Stopped if self.under_ac => (
                "best restoration found under AC power flow",
                format!(" (even without losses, none costs less than {})", self.currency.amount(self.lower_bound)),
            ),
            Status::Stopped => (
                "best restoration so far",
                format!(" (not proven; none costs less than {})", self.currency.amount(self.lower_bound)),
            ),
            Status::Infeasible => ("closest restoration", ", which is over the cap".into()),
        };
        format!("The {which} {} {measures}, with {loss} of critical energy lost{caveat}.", with(&self.outages))
    }
}

/// A plan as something to do: `install 2 generators (900 kW in all) at buses 8 and 24 and harden line 1-2`.
pub(crate) fn purchases(plan: &Plan) -> String {
    let generators = plan.generators.iter().map(|unit| (&unit.bus, unit.kw));
    let batteries = plan.batteries.iter().map(|unit| (&unit.bus, unit.kw));
    let energy = format!(" and {}", kwh(plan.batteries.iter().map(|unit| unit.kwh).sum()));
    let solar = plan.solar.iter().map(|unit| (&unit.bus, unit.kw));
    let kinds = [
        units(["generator", "generators"], generators.collect(), ""),
        units(["battery", "batteries"], batteries.collect(), &energy),
        units(["solar array", "solar arrays"], solar.collect(), ""),
    ];
    let kinds: Vec<String> = kinds.into_iter().flatten().collect();
    let mut parts = Vec::from_iter(series(&kinds).map(|kinds| format!("install {kinds}")));
    for (verb, noun, lines) in [("harden", "line", &plan.hardened_lines), ("build", "tie", &plan.built_lines)] {
        if !lines.is_empty() {
            parts.push(format!("{verb} {}", named_or_counted(noun, lines)));
        }
    }
    series(&parts).unwrap_or_else(|| "buy nothing".into())
}

/// `2 generators (900 kW in all) at buses 8 and 24`, from each unit's bus and kW; `energy` follows the kW.
fn units([one, several]: [&str; 2], units: Vec<(&String, f64)>, energy: &str) -> Option<String> {
    let buses: Vec<String> = units.iter().map(|unit| unit.0.clone()).collect();
    let size = kw(units.iter().map(|unit| unit.1).sum()) + energy;
    match buses.len() {
        0 => None,
        1 => Some(format!("a {one} of {size} at {}", all_named("bus", &buses))),
        many if many > MOST_NAMED => Some(format!("{many} {several} ({size} in all)")),
        few => Some(format!("{few} {several} ({size} in all) at {}", all_named("bus", &buses))),
    }
}

/// A list whose items may themselves hold an "and".
fn series(parts: &[String]) -> Option<String> {
    match parts {
        [] => None,
        [only] => Some(only.clone()),
        [most @ .., last] => Some(format!("{}, and {last}", most.join(", "))),
    }
}

pub(super) fn named_or_counted(noun: &str, ids: &[String]) -> String {
    if ids.len() > MOST_NAMED { count(ids.len(), noun) } else { all_named(noun, ids) }
}

/// `with lines 1-2 and 3-4 out`.
pub(super) fn with(outages: &[String]) -> String {
    if outages.is_empty() {
        "with no line out".into()
    } else {
        format!("with {} out", named_or_counted("line", outages))
    }
}
