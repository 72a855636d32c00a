//! Helpers against the lead by itself.

use std::task::{Context, Poll};

use super::*;
use crate::report::{Explanation, SweepAxis, SweepReport};
use crate::scenario::examples;
use crate::study::{default_sweep_values, explain, plan, sweep};

fn example(slug: &str, outages: usize) -> Scenario {
    let mut scenario = examples::find(slug).unwrap().scenario();
    scenario.event.max_outages = outages;
    scenario
}

fn on(threads: usize) -> Options {
    Options { threads, gap: 1e-6, ..Options::default() }
}

fn swept(scenario: &Scenario, axis: SweepAxis, options: &Options) -> SweepReport {
    let (values, mut counts) = (default_sweep_values(scenario, axis), Vec::new());
    let on_point = &mut |so_far: &SweepReport| counts.push(so_far.points.len());
    let report = post::finish(sweep(scenario, axis, &values, options, on_point)).unwrap();
    assert_eq!(counts, Vec::from_iter(1..=values.len()));
    assert_eq!(Vec::from_iter(report.points.iter().map(|point| point.value)), values);
    report
}

#[test]
fn a_sweep_proves_the_same_costs_with_helpers() {
    let mut capped = example("village", 2);
    capped.event.max_critical_loss_kwh = Some(0.3 * capped.critical_kwh());
    for scenario in [example("village", 2), example("ieee33", 2), capped] {
        for axis in [SweepAxis::Outages, SweepAxis::Budget, SweepAxis::EventsPerYear] {
            let [alone, shared] = [1, 3].map(|threads| swept(&scenario, axis, &on(threads)));
            for (one, other) in alone.points.iter().zip(&shared.points) {
                let [own, theirs] = [one, other].map(|point| point.report.total_cost.unwrap_or(0.0));
                assert!((own - theirs).abs() <= 2e-6 * own, "{axis:?} at {}: {own} and {theirs}", one.value);
                assert_eq!(one.report.status, other.report.status);
                assert_eq!(one.one_more_outage.is_some(), other.one_more_outage.is_some());
            }
        }
    }
}

/// No point starts from another here, so this also shows that the letters lose nothing.
#[test]
fn a_sweep_of_the_event_is_the_same_to_the_last_digit() {
    for (slug, ac) in [("village", false), ("village", true), ("village-storage", false)] {
        let scenario = example(slug, 1);
        let [alone, shared] =
            [1, 3].map(|threads| swept(&scenario, SweepAxis::StartHour, &Options { ac, ..on(threads) }));
        assert_eq!(serde_json::to_value(alone).unwrap(), serde_json::to_value(shared).unwrap());
    }
}

#[test]
fn one_outage_more_than_any_number_fails_every_line() {
    let (scenario, options) = (example("village", 1), on(2));
    let report = post::finish(sweep(&scenario, SweepAxis::Outages, &[1e30], &options, &mut |_| {})).unwrap();
    let (planned, harder) = (report.points[0].report.event_cost.unwrap(), &report.points[0].one_more_outage);
    assert!((harder.as_ref().unwrap().event_cost / planned - 1.0).abs() < 1e-4, "{harder:?} against {planned}");
}

#[test]
fn an_explanation_is_the_same_with_helpers() {
    for slug in ["village", "ieee33", "ieee33-hardening"] {
        let scenario = example(slug, 2);
        let mut report = plan(&scenario, &on(1), &mut |_| {}).unwrap().headline();
        report.do_nothing_cost = None;
        let [alone, shared]: [Explanation; 2] =
            [1, 3].map(|threads| post::finish(explain(&scenario, &report, &on(threads), &mut |_| {})).unwrap());
        assert!(alone.complete && !alone.purchases.is_empty(), "{alone:?}");
        assert_eq!(alone, shared);
    }
}

/// Plans at these numbers of events a year, and keeps what comes back.
struct Plans(Vec<f64>, Vec<usize>);

impl Agenda for Plans {
    fn next(&mut self, _: usize) -> Option<Assignment> {
        let errand = Errand::Plan(SweepAxis::EventsPerYear, self.0.pop()?);
        Some(Assignment { subject: self.0.len(), errand, options: on(1) })
    }

    fn plans_left(&self) -> usize {
        self.0.len()
    }

    fn take(&mut self, subject: usize, _: Finding) {
        self.1.push(subject);
    }
}

#[test]
fn a_helpers_error_ends_the_agenda() {
    let outcome = post::finish(run(&example("village", 1), 2, 0.0, &mut Plans(vec![1.0, -1.0, 1.0], Vec::new())));
    assert!(outcome.is_err_and(|error| error.to_string().contains("per_year")));
}

struct NoHelpers;

impl Post for NoHelpers {
    fn hire(&mut self, _: usize) -> usize {
        0
    }

    fn send(&mut self, _: usize, _: Vec<u8>) {
        panic!("there is nobody to write to");
    }

    fn receive(&mut self) -> Option<(usize, Vec<u8>)> {
        None
    }

    fn poll(&mut self, _: &mut Context, _: bool) -> Poll<()> {
        Poll::Ready(())
    }
}

#[test]
fn no_errand_is_lost_where_no_helper_can_be_started() {
    let mut agenda = Plans(vec![1.0, 2.0], Vec::new());
    post::finish(share_out(Box::new(NoHelpers), &example("village", 1), 2, &mut agenda)).unwrap();
    assert_eq!((agenda.0, agenda.1), (vec![1.0], vec![1]));
}
