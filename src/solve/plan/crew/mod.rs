//! One search on several cores.
//!
//! Each member of the crew is a whole planner, with its own part of the tree. Between turns they share what they have
//! learnt, and hand open nodes to whoever has only worse ones. Every node is at all times in one member's tree, or in a
//! letter. The lead keeps each helper's last word on its bounds, and the bounds of the nodes that this word does not yet
//! count. A node's bound holds for all below it, so the least of these and of its own holds for every plan, however late
//! the letters are.

mod letters;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

pub(crate) use letters::Brief;
pub(super) use letters::SentNode;
use letters::{Letter, News, Season, Standing};

use super::Planner;
use super::tree::Tree;
use crate::post::{self, LEAD, Post};
use crate::solve::tuning::{HIRING_WORK, MEETING_WORK, WORTH_HANDING_OVER};
use crate::solve::{Fault, WorstCase};

/// The helpers that a solve may start.
pub(crate) struct Help<'p> {
    pub post: Box<dyn Post>,
    pub count: usize,
    /// The first letter to each, from which it builds its network.
    pub problem: &'p dyn Fn() -> Vec<u8>,
}

/// What one member knows of the others.
#[derive(Default)]
pub(super) struct Crew<'p> {
    post: Option<Box<dyn Post>>,
    /// At a lead that has yet to hire.
    vacancies: Option<(usize, &'p dyn Fn() -> Vec<u8>)>,
    peers: Vec<Peer>,
    season: Season,
    /// The work count at which the next meeting is due.
    due: u64,
    /// The contingencies of the pool that all know, and the best total.
    told_contingencies: usize,
    told_total: Option<f64>,
}

#[derive(Default)]
struct Peer {
    member: usize,
    /// Its last word of this season, and ours to it.
    standing: Option<Standing>,
    told: Option<Standing>,
    /// The number and the least bound of each letter of nodes that its word does not count.
    uncounted: VecDeque<(u64, f64)>,
    sent: u64,
    received: u64,
}

impl Peer {
    /// No open node that it has, or is about to get, has a lower bound.
    fn open(&self) -> f64 {
        let own = self.standing.as_ref().map_or(f64::INFINITY, |standing| standing.open);
        self.uncounted.iter().fold(own, |least, &(_, bound)| least.min(bound))
    }
}

impl<'p> Crew<'p> {
    pub fn of_lead(help: Option<Help<'p>>) -> Self {
        let Some(Help { post, count, problem }) = help.filter(|help| help.count > 0) else { return Self::default() };
        Self { post: Some(post), vacancies: Some((count, problem)), due: HIRING_WORK, ..Self::default() }
    }

    pub fn of_helper(post: Box<dyn Post>) -> Self {
        Self { post: Some(post), peers: vec![Peer::default()], ..Self::default() }
    }

    /// The lowest bound of any open node that others have.
    pub fn open(&self) -> f64 {
        self.peers.iter().map(Peer::open).fold(f64::INFINITY, f64::min)
    }

    /// The lead has a new tree, which covers every plan, so the helpers' nodes are void.
    pub fn start_season(&mut self) {
        self.season += 1;
        self.peers.iter_mut().for_each(|peer| (peer.standing, peer.uncounted) = (None, VecDeque::new()));
    }

    /// Exchanges news, nodes and bounds, if it is time to or the member `is_idle`.
    pub async fn meet(&mut self, planner: &mut Planner<'_, '_>, tree: &mut Tree, is_idle: bool) -> Result<(), Fault> {
        if self.post.is_none() || planner.clock.work() < self.due && (!is_idle || self.vacancies.is_some()) {
            return Ok(());
        }
        self.hire(planner);
        self.send_news(planner);
        self.send_standings(planner, tree);
        if let Some(post) = self.post.as_deref_mut() {
            post::pause(post, is_idle).await;
        }
        while let Some((from, bytes)) = self.post.as_mut().and_then(|post| post.receive()) {
            self.take_in(planner, tree, from, bytes)?;
        }
        (self.told_contingencies, self.told_total) =
            (planner.pool.contingencies().count(), Some(planner.upper_bound()));
        self.hand_over(planner, tree);
        tree.elsewhere = match planner.member {
            LEAD => {
                self.peers.iter().flat_map(|peer| &peer.standing).fold(self.open(), |least, own| least.min(own.closed))
            }
            _ => self.peers[0].standing.as_ref().map_or(0.0, |lead| lead.lower_bound),
        };
        if planner.member == LEAD && tree.lower_bound().is_finite() {
            planner.raise_lower_bound(tree.lower_bound())?;
        }
        self.send_standings(planner, tree);
        self.due = planner.clock.after(MEETING_WORK);
        planner.clock.look();
        Ok(())
    }

    /// A helper's last letter, if a proof has broken.
    pub fn report(&mut self, Fault(cause): Fault) {
        self.send(LEAD, &Letter::Fault(cause));
    }

    fn send(&mut self, to: usize, letter: &Letter) {
        self.post.iter_mut().for_each(|post| post.send(to, letters::write(letter)));
    }

    fn hire(&mut self, planner: &mut Planner) {
        let Some(((count, problem), post)) = self.vacancies.take().zip(self.post.as_mut()) else { return };
        planner.members = 1 + post.hire(count);
        let (limit_s, gap, members, mark) =
            (planner.clock.remaining_s(), planner.gap, planner.members, Brief::mark(planner.net));
        let problem = problem();
        for member in 1..members {
            post.send(member, problem.clone());
            post.send(member, letters::write(&Brief { limit_s, gap, member, members, mark }));
            self.peers.push(Peer { member, ..Peer::default() });
        }
    }

    fn send_news(&mut self, planner: &mut Planner) {
        let is_better = self.told_total.is_none_or(|told| planner.upper_bound() < told);
        let news = News {
            contingencies: planner.pool.contingencies().skip(self.told_contingencies).cloned().collect(),
            tracked: planner.tracking.take_news(),
            best: planner.state.best.as_ref().filter(|_| is_better).cloned(),
            contender: planner.contender_news.take(),
        };
        if !(news.contingencies.is_empty()
            && news.tracked.is_empty()
            && news.best.is_none()
            && news.contender.is_none())
        {
            self.pass_on(planner.member, &letters::write(&Letter::News(news.into())));
        }
    }

    fn pass_on(&mut self, from: usize, bytes: &[u8]) {
        for peer in self.peers.iter().filter(|peer| peer.member != from) {
            self.post.iter_mut().for_each(|post| post.send(peer.member, bytes.to_vec()));
        }
    }

    fn send_standings(&mut self, planner: &Planner, tree: &Tree) {
        let (season, open, closed, lower_bound) =
            (self.season, tree.open_bound(), tree.closed_bound(), planner.state.lower_bound);
        for at in 0..self.peers.len() {
            let Peer { member, received, told, .. } = &mut self.peers[at];
            let (member, standing) = (
                *member,
                Standing { season, open, closed, received: *received, lower_bound, order: tree.order.clone() },
            );
            if told.replace(standing.clone()).is_none_or(|told| told != standing) {
                self.send(member, &Letter::Standing(standing));
            }
        }
    }

    fn take_in(&mut self, planner: &mut Planner, tree: &mut Tree, from: usize, bytes: Vec<u8>) -> Result<(), Fault> {
        let letter: Letter = letters::read(&bytes)?;
        if let Letter::Nodes(season, _) | Letter::Standing(Standing { season, .. }) = letter
            && season > self.season
        {
            (self.season, *tree) = (season, Tree::bare(planner));
        }
        let Some(peer) = self.peers.iter_mut().find(|peer| peer.member == from) else { return Ok(()) };
        match letter {
            Letter::News(news) => {
                self.pass_on(from, &bytes);
                planner.hear(*news)?;
            }
            Letter::Nodes(season, nodes) => {
                peer.received += 1;
                nodes.into_iter().filter(|_| season == self.season).for_each(|node| tree.take_over(planner, node));
            }
            Letter::Standing(standing) if standing.season == self.season => {
                peer.uncounted.retain(|&(number, _)| number > standing.received);
                if from == LEAD {
                    tree.order.clone_from(&standing.order);
                }
                peer.standing = Some(standing);
            }
            Letter::Standing(_) => {}
            Letter::Fault(cause) => return Err(Fault(cause)),
        }
        Ok(())
    }

    /// Gives some of the best open nodes to each peer whose own are clearly worse.
    fn hand_over(&mut self, planner: &Planner, tree: &mut Tree) {
        let cutoff = planner.cutoff_for(planner.hope());
        for at in 0..self.peers.len() {
            let peer = &mut self.peers[at];
            let Some(theirs) = peer.standing.as_ref().filter(|_| peer.uncounted.is_empty()) else { continue };
            let is_better = |bound: f64| {
                bound < cutoff && bound + WORTH_HANDING_OVER * (cutoff.min(2.0 * bound) - bound) < theirs.open
            };
            let nodes = tree.hand_over(planner, is_better);
            if let Some(least) = nodes.iter().map(|node| node.bound).reduce(f64::min) {
                peer.sent += 1;
                peer.uncounted.push_back((peer.sent, least));
                let member = peer.member;
                self.send(member, &Letter::Nodes(self.season, nodes));
            }
        }
    }
}

impl Planner<'_, '_> {
    fn hear(&mut self, news: News) -> Result<(), Fault> {
        for contingency in news.contingencies.iter().take_while(|_| !self.clock.expired()) {
            self.learn(contingency);
        }
        for (contingency, forest) in news.tracked {
            self.tracking.hear(self.net, self.columns, contingency, forest);
        }
        if let Some(best) = news.best.filter(|best| best.total(self.net) < self.upper_bound()) {
            self.record(&best.purchase, WorstCase { worst: best.worst, upper_bound: best.event_cost })?;
        }
        news.contender.into_iter().for_each(|contender| self.hear_of_contender(contender));
        Ok(())
    }
}
