//! What an answer claims to prove, and the checks on that claim that need no second opinion.

use holdfast::{AttackReport, PlanReport, Restoration, Scenario, Status};

/// Costs within this share of themselves, plus this share of the cost of a total blackout, count as equal.
const RELATIVE_TOLERANCE: f64 = 2e-8;
const COST_TOLERANCE: f64 = 2e-11;
/// Losses within this share of all critical energy count as equal.
const LOSS_TOLERANCE: f64 = 1e-7;
/// The relative error of a few sums and products.
const ROUNDING: f64 = 1e-12;

/// A lower and an upper bound on the true answer.
#[derive(Clone, Copy, Debug)]
pub enum Proof {
    /// In dollars.
    Cost(f64, f64),
    /// The cap cannot be met; the critical kWh that must be lost.
    Loss(f64, f64),
}

impl Proof {
    /// With each cost put through `convert`.
    pub fn map(self, convert: impl Fn(f64) -> f64) -> Self {
        match self {
            Self::Cost(lower, upper) => Self::Cost(convert(lower), convert(upper)),
            loss => loss,
        }
    }
}

/// Reads the answers to one scenario that were asked for with one gap and no time limit.
#[derive(Clone, Copy)]
pub struct Judge {
    gap: f64,
    dollars: f64,
    kwh: f64,
    cap: f64,
    per_year: f64,
}

impl Judge {
    pub fn new(scenario: &Scenario, gap: f64) -> Self {
        let (event, prices) = (&scenario.event, &scenario.shedding);
        let hours: f64 = event.periods.iter().map(|period| period.hours * period.load_factor).sum();
        let loads = scenario.feeder.buses.iter().filter(|bus| !bus.substation);
        let all_kwh: f64 = loads.clone().map(|bus| hours * bus.p_kw).sum();
        let critical_kwh: f64 = loads.map(|bus| hours * bus.p_kw * bus.critical_share).sum();
        let blackout = prices.critical_per_kwh * critical_kwh + prices.interruptible_per_kwh * (all_kwh - critical_kwh);
        Self {
            gap,
            dollars: COST_TOLERANCE * blackout,
            kwh: LOSS_TOLERANCE * critical_kwh,
            cap: event.max_critical_loss_kwh.unwrap_or(f64::INFINITY),
            per_year: event.per_year,
        }
    }

    /// For totals a year in place of the costs of one event.
    pub fn yearly(self) -> Self {
        Self { dollars: self.dollars * self.per_year, ..self }
    }

    /// Whether the two can be true of one question.
    pub fn agree(self, a: Proof, b: Proof) -> bool {
        self.may_be_at_most(a, b) && self.may_be_at_most(b, a)
    }

    /// Whether the answer that `a` bounds can be as good as the one that `b` bounds.
    pub fn may_be_at_most(self, a: Proof, b: Proof) -> bool {
        match (a, b) {
            (Proof::Cost(lower, _), Proof::Cost(_, upper)) => {
                lower <= upper * (1.0 + RELATIVE_TOLERANCE) + self.dollars
            }
            (Proof::Loss(lower, _), Proof::Loss(_, upper)) => lower <= upper + self.kwh,
            (Proof::Cost(..), Proof::Loss(..)) => true,
            // Where the cap is missed by next to nothing, either verdict is right.
            (Proof::Loss(lower, _), Proof::Cost(..)) => lower <= self.cap + 2.0 * self.kwh,
        }
    }

    fn assert_within_gap(self, what: &str, lower: f64, upper: f64, tolerance: f64) {
        assert!(lower <= upper, "{what}: the lower bound {lower} is above {upper}");
        let gap = self.gap;
        assert!(upper - lower <= gap * upper + tolerance, "{what}: {lower} and {upper} are not within {gap}");
    }

    /// Bounds the cost of the event.
    pub fn restoration(self, found: &Restoration) -> Proof {
        assert_ne!(found.status, Status::Stopped, "a restoration stopped with no time limit");
        let loss = found.unserved_kwh.critical;
        if found.status == Status::Infeasible {
            assert!(loss > self.cap, "infeasible, though a loss of {loss} meets the cap of {}", self.cap);
            return Proof::Loss(loss * (1.0 - self.gap), loss);
        }
        assert!(loss <= self.cap + 2.0 * self.kwh, "a loss of {loss} breaks the cap of {}", self.cap);
        self.assert_within_gap("restoration", found.lower_bound, found.event_cost, self.dollars);
        Proof::Cost(found.lower_bound, found.event_cost)
    }

    /// Bounds the cost of the worst event.
    pub fn attack(self, found: &AttackReport) -> Proof {
        assert_ne!(found.status, Status::Stopped, "an attack stopped with no time limit");
        let shown = self.restoration(&found.restoration);
        assert_eq!(found.status, found.restoration.status, "an attack and its restoration differ");
        match shown {
            Proof::Cost(lower, _) => {
                let upper = found.upper_bound.expect("an optimal attack has a bound");
                self.assert_within_gap("attack", found.event_cost, upper, self.dollars);
                Proof::Cost(lower, upper)
            }
            // Any attack that breaks the cap will do, so another may lose more.
            Proof::Loss(lower, _) => Proof::Loss(lower, f64::INFINITY),
        }
    }

    /// Bounds the least total a year.
    pub fn plan(self, found: &PlanReport) -> Proof {
        assert_ne!(found.status, Status::Stopped, "a plan stopped with no time limit");
        let shown = found.restoration.as_ref().expect("a finished plan has a restoration");
        self.restoration(shown);
        if found.status == Status::Infeasible {
            let shortfall = found.shortfall.as_ref().expect("an infeasible plan has a shortfall");
            let (lower, upper) = (shortfall.lower_bound_kwh, shortfall.best_critical_loss_kwh);
            assert!(upper > self.cap, "infeasible, though a loss of {upper} meets the cap of {}", self.cap);
            self.assert_within_gap("shortfall", lower, upper, self.kwh);
            return Proof::Loss(lower, upper);
        }
        assert_eq!(shown.status, Status::Optimal, "the restoration of an optimal plan");
        let (total, gap) = (found.total_cost.unwrap(), found.gap.unwrap());
        assert!(gap <= self.gap + ROUNDING, "optimal with a gap of {gap}, though {} was asked", self.gap);
        self.assert_within_gap("plan", found.lower_bound, total, self.yearly().dollars);
        Proof::Cost(found.lower_bound, total)
    }
}
