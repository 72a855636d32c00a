//! An explanation in sentences, as the terminal, the page and the printed report show it.

use super::{
    BreakEven, Cause, Explanation, Limit, LimitKind, NothingBought, OtherSites, Proof, Reason, Returns, Without,
};
use crate::report::format::{all_named, count, kw, kwh, number, percent};
use crate::report::sentence::{purchases, with};
use crate::report::{InvestmentKind, PlanReport};
use crate::scenario::{Currency, Scenario};

/// Up to this many other sites are named, and the rest counted.
const MOST_NAMED: usize = 8;

impl Explanation {
    /// What the plan returns, or why it buys nothing.
    pub fn sentence(&self, scenario: &Scenario, report: &PlanReport) -> String {
        match (&self.returns, &self.nothing_bought) {
            _ if report.total_cost.is_none() => "There is no plan to explain.".into(),
            (Some(returns), _) => returns.sentence(report),
            (_, Some(nothing)) => nothing.sentence(scenario, report.ac_proof.is_some()),
            _ => "The comparison with buying nothing has not been worked out.".into(),
        }
    }

    /// A sentence for each limit that binds, is reached or is in doubt, one for all the others, and one for the fuel
    /// and the batteries that run out.
    pub fn limit_sentences(&self, report: &PlanReport) -> Vec<String> {
        let (slack, others): (Vec<&Limit>, Vec<&Limit>) =
            self.limits.iter().partition(|limit| limit.binds == Some(false) && !limit.reached);
        // Beside batteries or solar, a rating has to say what it is of.
        let rivalled =
            self.limits.iter().any(|limit| matches!(limit.limit, LimitKind::BatteryMaxKw | LimitKind::MaxNewSolarKw));
        let rating = if rivalled { "generator rating" } else { "rating" };
        let mut sentences: Vec<String> = others.iter().map(|limit| limit.sentence(report, rating)).collect();
        if !slack.is_empty() {
            let tried: Vec<String> = slack.iter().map(|limit| limit.eased(rating)).collect();
            sentences.push(format!("The best plan is no cheaper {}.", tried.join(", nor ")));
        }
        let shown = report.restoration.as_ref().filter(|_| report.total_cost.is_some());
        sentences.extend(shown.and_then(|shown| shown.reserves_sentence()));
        sentences
    }

    /// How to read the findings, and whether anything is missing.
    pub fn notes(&self, report: &PlanReport) -> Vec<String> {
        let mut notes = Vec::new();
        let movable = || {
            self.purchases
                .iter()
                .filter(|reason| reason.other_sites.as_ref().is_some_and(|sites| !sites.buses.is_empty()))
        };
        if movable().any(|reason| reason.kind != InvestmentKind::Generator) {
            notes.push("Each other site holds against every attack, within the gap, if that purchase alone moves.");
        } else if movable().next().is_some() {
            notes.push("Each other site holds against every attack, within the gap, if that generator alone moves.");
        }
        if report.ac_proof.is_some() && report.total_cost.is_some() {
            notes.push(
                "Costs are those of the best restorations found that hold under AC power flow. That nothing is cheaper \
                 is proven only in the linear model.",
            );
        }
        if !self.complete && (!self.purchases.is_empty() || self.nothing_bought.is_some()) {
            notes.push("This explanation is incomplete: what is missing or unproven is marked so.");
        }
        notes.into_iter().map(Into::into).collect()
    }
}

impl Returns {
    fn sentence(&self, report: &PlanReport) -> String {
        let Some(benefit) = self.annual_benefit else {
            return "Buying nothing breaks the cap on critical energy, so there is no cost to compare with.".into();
        };
        let (least, most) = if self.status != Proof::Stopped { ("", "") } else { ("at least ", "at most ") };
        let ratio =
            self.benefit_cost_ratio.map(|ratio| format!(": a benefit-cost ratio of {least}{}", number(ratio, 2)));
        let payback = match self.payback_years {
            Some(years) => format!("Its capital is paid back in {most}{} years", significant(years)),
            None if self.status != Proof::Stopped => "Its capital is never paid back".into(),
            None => "Its capital is not shown to be paid back".into(),
        };
        format!(
            "Against buying nothing, the plan avoids {least}{} a year for {} a year{}. {payback}. This takes every \
             event to be the worst attack.",
            report.currency.amount(benefit),
            report.currency.amount(report.annual_investment.unwrap_or(0.0)),
            ratio.unwrap_or_default(),
        )
    }
}

impl Reason {
    /// `Generator at bus 24 (420 kW)`.
    pub fn title(&self) -> String {
        let energy = self.kwh.map(|energy| format!(", {}", kwh(energy))).unwrap_or_default();
        self.kind.title(&self.id) + &self.kw.map(|rating| format!(" ({}{energy})", kw(rating))).unwrap_or_default()
    }

    /// What happens without it. It is meant to follow the title.
    pub fn sentence(&self, report: &PlanReport) -> String {
        let Some(without) = &self.without else { return "What it guards against has not been worked out.".into() };
        let attack = with(&without.outages);
        if without.status == Proof::Infeasible {
            let loss = kwh(without.critical_loss_kwh);
            return format!("Without it, an event {attack} loses {loss} of critical energy, which is over the cap.");
        }
        let instead = |cost: Option<f64>| {
            cost.map(|cost| format!(" instead of {}", report.currency.amount(cost))).unwrap_or_default()
        };
        format!(
            "Without it, an event {attack} costs {}{}, and the year {}{}.",
            without.cost(without.event_cost, &report.currency),
            instead(without.event_cost_with),
            without.cost(without.total_cost, &report.currency),
            instead(report.total_cost.filter(|_| !report.event_cost_is_bound())),
        )
    }
}

impl Without {
    fn cost(&self, cost: Option<f64>, currency: &Currency) -> String {
        match cost {
            None => "over the cap".into(),
            Some(cost) if self.status != Proof::Stopped => currency.amount(cost),
            Some(cost) => format!("at least {}", currency.amount(cost)),
        }
    }
}

impl OtherSites {
    pub fn sentence(&self) -> String {
        let open = format!("{} neither proven nor ruled out", count(self.undecided, "bus"));
        let (named, others) = self.buses.split_at(self.buses.len().min(MOST_NAMED));
        let more = others.len();
        let more = if more > 0 { format!(", and at {} more", number(more as f64, 0)) } else { String::new() };
        match (named.is_empty(), self.undecided) {
            (true, 0) => "No other bus does as well.".into(),
            (true, _) => format!("No other bus is known to do as well, with {open}."),
            (false, 0) => format!("It would do as well at {}{more}.", all_named("bus", named)),
            (false, _) => format!("It would do as well at {}{more}, with {open}.", all_named("bus", named)),
        }
    }
}

impl Limit {
    fn sentence(&self, report: &PlanReport, rating: &str) -> String {
        let name = match self.limit {
            LimitKind::MaxCount => format!("The limit of {}", count(self.value as usize, "generator")),
            LimitKind::MaxKw => format!("The largest {rating} on offer, {},", kw(self.value)),
            LimitKind::MinKw => format!("The smallest {rating} on offer, {},", kw(self.value)),
            LimitKind::CapitalBudget => format!("The budget of {}", report.currency.amount(self.value)),
            LimitKind::MaxCriticalLossKwh => format!("The cap of {} on critical loss", kwh(self.value)),
            LimitKind::FuelHours => format!("The fuel, for {} at full output,", hours(self.value)),
            LimitKind::BatteryCount => format!("The limit of {}", count(self.value as usize, "battery")),
            LimitKind::BatteryMaxKw => format!("The largest battery rating on offer, {},", kw(self.value)),
            LimitKind::BatteryMinKw => format!("The smallest battery rating on offer, {},", kw(self.value)),
            LimitKind::BatteryMaxHours => format!("The longest battery duration on offer, {},", hours(self.value)),
            LimitKind::BatteryMinHours => format!("The shortest battery duration on offer, {},", hours(self.value)),
            LimitKind::InitialCharge => format!("The batteries' initial charge of {}", percent(self.value, 0)),
            LimitKind::MaxNewSolarKw => format!("The room for solar, {} in all,", kw(self.value)),
        };
        let state = match (self.limit, self.reached) {
            (LimitKind::FuelHours, true) => "runs out",
            (LimitKind::FuelHours, false) => "lasts through the attack shown",
            (LimitKind::InitialCharge, _) => "is under full",
            (LimitKind::MaxNewSolarKw, true) => "is used up at one bus or more",
            (_, true) => "is reached",
            (_, false) => "is not reached",
        };
        let eased = self.eased(rating);
        match (self.binds, self.eased_total_cost.zip(report.total_cost)) {
            (Some(true), Some((total, now))) => {
                let saving =
                    (!report.event_cost_is_bound()).then(|| format!(", {} less", report.currency.amount(now - total)));
                format!(
                    "{name} binds: {eased}, a plan costs {} a year{}.",
                    report.currency.amount(total),
                    saving.unwrap_or_default()
                )
            }
            (Some(_), _) => format!("{name} {state}, but the best plan is no cheaper {eased}."),
            (None, _) => format!("{name} {state}; whether easing it helps is not known."),
        }
    }

    fn eased(&self, rating: &str) -> String {
        let value = self.eased_to.unwrap_or(0.0);
        match self.limit {
            LimitKind::MaxCount => format!("with up to {}", count(value as usize, "generator")),
            LimitKind::MaxKw => format!("with {rating}s up to {}", kw(value)),
            LimitKind::MinKw => format!("with {rating}s down to {}", kw(value)),
            LimitKind::CapitalBudget => "with no budget limit".into(),
            LimitKind::MaxCriticalLossKwh => "with no cap on critical loss".into(),
            LimitKind::FuelHours => "with no limit on fuel".into(),
            LimitKind::BatteryCount => format!("with up to {}", count(value as usize, "battery")),
            LimitKind::BatteryMaxKw => format!("with battery ratings up to {}", kw(value)),
            LimitKind::BatteryMinKw => format!("with battery ratings down to {}", kw(value)),
            LimitKind::BatteryMaxHours => format!("with battery durations up to {}", hours(value)),
            LimitKind::BatteryMinHours => format!("with battery durations down to {}", hours(value)),
            LimitKind::InitialCharge => "with batteries that start full".into(),
            LimitKind::MaxNewSolarKw => "with twice the room for solar at each bus".into(),
        }
    }
}

impl NothingBought {
    fn sentence(&self, scenario: &Scenario, under_ac: bool) -> String {
        let purchase = if scenario.capital_budget.is_some() { "purchase within the budget" } else { "purchase" };
        let cause = match self.cause {
            Cause::TooRare if under_ac => {
                format!("no {purchase} was found to pay at {}", events(scenario.event.per_year))
            }
            Cause::NeverPays if under_ac => format!("no {purchase} was found to pay even with an event every day"),
            Cause::NothingLost => "no attack costs anything as the feeder stands".into(),
            Cause::NothingOnOffer if scenario.has_storage() => {
                "no generator, battery, solar, hardening or tie is on offer".into()
            }
            Cause::NothingOnOffer => "no generator, hardening or tie is on offer".into(),
            Cause::OverBudget => "the cheapest purchase is over the budget".into(),
            Cause::TooRare => format!("no {purchase} pays at {}", events(scenario.event.per_year)),
            Cause::NeverPays => format!("no {purchase} would pay even with an event every day"),
            Cause::Stopped => "the search was stopped before it found a purchase that pays".into(),
        };
        let mut text = format!("Nothing is bought because {cause}.");
        if self.no_critical_load && matches!(self.cause, Cause::TooRare | Cause::NeverPays | Cause::Stopped) {
            let price = scenario.currency.before(&number(scenario.shedding.interruptible_per_kwh, 2));
            text += &format!(" No load is marked critical, so none is worth more than {price} a kWh.");
        }
        match &self.break_even {
            Some(first) if under_ac && first.events_per_year < scenario.event.per_year => {
                text += &format!(" That search missed a plan that does: to {}.", purchases(&first.plan));
            }
            Some(first) => text += &first.sentence(),
            None if self.cause == Cause::TooRare => text += " How many it would take has not been worked out.",
            None => {}
        }
        text
    }
}

impl BreakEven {
    fn sentence(&self) -> String {
        let (rate, plan) = (events(self.events_per_year), purchases(&self.plan));
        match self.status {
            Proof::Optimal => format!(" The first to pay, from {rate}, is to {plan}."),
            Proof::Holds => format!(" The first that was found to pay, from {rate}, is to {plan}."),
            _ => format!(" From {rate} it pays to {plan}; something else may pay sooner."),
        }
    }
}

fn hours(value: f64) -> String {
    let figure = significant(value);
    format!("{figure} {}", if figure == "1" { "hour" } else { "hours" })
}

fn events(per_year: f64) -> String {
    let figure = significant(per_year);
    format!("{figure} {} a year", if figure == "1" { "event" } else { "events" })
}

/// Three significant digits, with no zeros at the end of the decimals.
fn significant(value: f64) -> String {
    let decimals = if value > 0.0 { (2.0 - value.log10().floor()).clamp(0.0, 9.0) as usize } else { 0 };
    let text = number(value, decimals);
    if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}
