//! A crew against one planner by itself, with its members taking turns at random and its letters coming late.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use super::letters::{Letter, read};
use super::{Brief, Help};
use crate::grid::Network;
use crate::post::{LEAD, Post, pause};
use crate::solve::plan::{Experience, help, plan, plan_with};
use crate::solve::testing::for_each;
use crate::solve::{Clock, PlanState, Status};

const MEMBERS: usize = 3;

type Tray = RefCell<VecDeque<(usize, Vec<u8>)>>;

#[derive(Default)]
struct Office {
    /// By addressee: the letters on their way, and those that have come.
    sent: [Tray; MEMBERS],
    come: [Tray; MEMBERS],
    nodes: Cell<usize>,
    contenders: Cell<usize>,
}

struct Desk {
    office: Rc<Office>,
    member: usize,
    is_paused: bool,
}

impl Post for Desk {
    fn hire(&mut self, count: usize) -> usize {
        count
    }

    fn send(&mut self, to: usize, letter: Vec<u8>) {
        let Office { nodes, contenders, sent, .. } = &*self.office;
        // The lead's first letters are of other kinds, so only the helpers' are counted.
        match (to == LEAD).then(|| read(&letter).unwrap()) {
            Some(Letter::Nodes(..)) => nodes.set(nodes.get() + 1),
            Some(Letter::News(news)) if news.contender.is_some() => contenders.set(contenders.get() + 1),
            _ => {}
        }
        sent[to].borrow_mut().push_back((self.member, letter));
    }

    fn receive(&mut self) -> Option<(usize, Vec<u8>)> {
        self.office.come[self.member].borrow_mut().pop_front()
    }

    fn poll(&mut self, _: &mut Context, _: bool) -> Poll<()> {
        self.is_paused ^= true;
        if self.is_paused { Poll::Pending } else { Poll::Ready(()) }
    }
}

/// `watch` sees the lead's state as it goes.
fn plan_as_crew(net: &Network, office: &Rc<Office>, rng: &mut fastrand::Rng, watch: &dyn Fn(&PlanState)) -> PlanState {
    let haste = rng.choice([300, 3_000, 30_000]).unwrap();
    let desk = |member: usize| Box::new(Desk { office: office.clone(), member, is_paused: false });
    let answer = RefCell::new(None);
    let lead = async {
        let help = Some(Help { post: desk(LEAD), count: MEMBERS - 1, problem: &Vec::new });
        let observer = &mut |state: &PlanState| {
            watch(state);
            Ok(())
        };
        answer.replace(Some(
            plan_with(help, net, 1e-6, &Clock::hurried(haste), &mut Experience::default(), observer).await,
        ));
    };
    let helper = async |member: usize| {
        let mut desk = desk(member);
        loop {
            match desk.receive() {
                Some((_, problem)) if problem.is_empty() => {}
                Some((_, letter)) => {
                    break help(desk, &Brief::read(&letter).unwrap(), net, &Clock::hurried(haste)).await;
                }
                None => pause(desk.as_mut(), true).await,
            }
        }
        std::future::pending().await
    };
    let mut members: [Pin<Box<dyn Future<Output = ()>>>; MEMBERS] =
        [Box::pin(lead), Box::pin(helper(1)), Box::pin(helper(2))];
    for _ in 0..2_000_000 {
        // The lead is the slowest, so that the helpers get some of a small tree.
        let member = rng.usize(..2 * MEMBERS).div_ceil(2).min(MEMBERS - 1);
        let mut sent = office.sent[member].borrow_mut();
        let count = rng.usize(..=2 * sent.len()).min(sent.len());
        office.come[member].borrow_mut().extend(sent.drain(..count));
        drop(sent);
        if members[member].as_mut().poll(&mut Context::from_waker(Waker::noop())).is_ready() {
            drop(members);
            return answer.take().unwrap().unwrap();
        }
    }
    panic!("the crew does not finish");
}

#[test]
fn a_crew_proves_the_same_cost_however_late_its_letters_come() {
    let (mut nodes, mut contenders) = (0, 0);
    for_each(300, 14, |scenario, rng| {
        let (net, office) = (&Network::new(scenario), Rc::<Office>::default());
        let total = |state: &PlanState| state.best.as_ref().map_or(f64::INFINITY, |best| best.total(net));
        let alone = plan(net, 1e-6, &Clock::start(None), &mut Experience::default(), &mut |_| Ok(())).unwrap();
        let watch = |state: &PlanState| {
            assert!(net.yearly().reconcile(state.lower_bound, total(&alone)).is_ok(), "the bound of {state:?}");
            assert!(net.yearly().reconcile(alone.lower_bound, total(state)).is_ok(), "the plan of {state:?}");
        };
        let together = plan_as_crew(net, &office, rng, &watch);
        watch(&together);
        assert!(together.status != Status::Stopped && together.status == alone.status, "{together:?}");
        (nodes, contenders) = (nodes + office.nodes.get(), contenders + office.contenders.get());
        0
    });
    assert!(nodes > 30 && contenders > 30, "only {nodes} letters of nodes, and {contenders} of contenders");
}
