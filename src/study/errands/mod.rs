//! The parts of a sweep or an explanation that do not wait for each other, on several cores.
//!
//! The lead starts a helper for each core, and only hands out these *errands*. Plans share the cores that are left over, and
//! the last gets a whole crew, since the others will soon have ended.

mod kinds;
#[cfg(test)]
mod tests;

use kinds::Runner;
pub(super) use kinds::{Errand, Finding};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Error;
use super::helper::{self, Duty};
use crate::post::{self, LEAD, MOST_MEMBERS, Post};
use crate::scenario::Scenario;
use crate::solve::{Clock, Options};

/// The seconds after which the lead does without helpers, if none has answered.
const PATIENCE_S: f64 = 5.0;
/// For its first so many seconds, a helper carries nothing from one errand to the next. So a short sweep has the same
/// answer whichever helper gets which point.
const FORGETFUL_S: f64 = 1.0;

/// The errands that are to be run, and what becomes of their findings.
pub(super) trait Agenda {
    /// The next that need not wait for a finding. So many `members` run them side by side.
    fn next(&mut self, members: usize) -> Option<Assignment>;

    /// How many searches for a plan are still to be handed out.
    fn plans_left(&self) -> usize;

    fn take(&mut self, subject: usize, finding: Finding);
}

pub(super) struct Assignment {
    /// The agenda's number for what it is about.
    pub subject: usize,
    pub errand: Errand,
    pub options: Options,
}

/// To a helper: an errand, its options, and the threads that it may use.
type Order = (Errand, Options, usize);

/// From a helper.
#[derive(Serialize, Deserialize)]
enum Word {
    Idle,
    Found(Box<Finding>),
    Failed(String),
}

/// Runs an agenda to its end. Helpers are started once the lead has been at it for `alone_s` seconds.
pub(super) async fn run(
    scenario: &Scenario,
    threads: usize,
    alone_s: f64,
    agenda: &mut dyn Agenda,
) -> Result<(), Error> {
    let (clock, mut runner, mut may_hire) = (Clock::start(None), Runner::default(), threads > 1);
    loop {
        if may_hire && clock.elapsed_s() >= alone_s {
            share_out(post::open(helper::job), scenario, threads.min(MOST_MEMBERS), agenda).await?;
            may_hire = false;
        }
        let Some(Assignment { subject, errand, options }) = agenda.next(1) else { return Ok(()) };
        runner.run(scenario, errand, &options, &mut |finding| agenda.take(subject, finding)).await?;
    }
}

/// Has up to `count` helpers run the rest of an agenda, unless none can be started.
async fn share_out(
    mut post: Box<dyn Post>,
    scenario: &Scenario,
    count: usize,
    agenda: &mut dyn Agenda,
) -> Result<(), Error> {
    let Some(first) = agenda.next(count) else { return Ok(()) };
    let (clock, count, problem) = (Clock::start(None), post.hire(count), helper::problem(Duty::Errands, scenario));
    (1..=count).for_each(|member| post.send(member, problem.clone()));
    let (mut waiting, mut idle) = (Some(first), Vec::new());
    // What each member is about, and with how many threads.
    let mut subjects: Vec<Option<(usize, usize)>> = vec![None; count + 1];
    loop {
        while let Some((member, letter)) = post.receive() {
            match (read(&letter)?, subjects[member]) {
                (Word::Found(finding), Some((subject, _))) => agenda.take(subject, *finding),
                (Word::Failed(cause), _) => return Err(Error::Solver(cause)),
                _ => {
                    subjects[member] = None;
                    idle.push(member);
                }
            }
        }
        while let Some(&member) = idle.last()
            && let Some(Assignment { subject, errand, options }) = waiting.take().or_else(|| agenda.next(count))
        {
            let free = count.saturating_sub(subjects.iter().flatten().map(|&(_, threads)| threads).sum());
            let threads = if agenda.plans_left() == 0 { count } else { (free / (1 + agenda.plans_left())).max(1) };
            post.send(member, write::<Order>(&(errand, options, threads)));
            subjects[member] = idle.pop().map(|_| (subject, threads));
        }
        match waiting.take_if(|_| count == 0 || clock.elapsed_s() > PATIENCE_S) {
            Some(Assignment { subject, errand, options }) => {
                drop(post);
                return Runner::default()
                    .run(scenario, errand, &options, &mut |found| agenda.take(subject, found))
                    .await;
            }
            None if waiting.is_none() && subjects.iter().all(Option::is_none) => return Ok(()),
            None => post::pause(post.as_mut(), true).await,
        }
    }
}

/// A helper's side: runs errands until it is dismissed.
pub(super) async fn serve(desk: &mut helper::Desk, scenario: &Scenario) {
    let (clock, mut runner) = (Clock::start(None), Runner::default());
    loop {
        if clock.elapsed_s() < FORGETFUL_S {
            runner = Runner::default();
        }
        desk.post.send(LEAD, write(&Word::Idle));
        let Some(letter) = desk.next_letter().await else { return };
        let tell = &mut |finding: Finding| desk.post.send(LEAD, write(&Word::Found(finding.into())));
        let outcome = match read::<Order>(&letter) {
            Ok((errand, options, threads)) => runner.run(scenario, errand, &Options { threads, ..options }, tell).await,
            Err(error) => Err(error),
        };
        if let Err(error) = outcome {
            let cause = if let Error::Solver(cause) = error { cause } else { error.to_string() };
            desk.post.send(LEAD, write(&Word::Failed(cause)));
        }
    }
}

/// These letters are JSON, since reports leave out their empty fields.
fn write<T: Serialize>(letter: &T) -> Vec<u8> {
    serde_json::to_string(letter).expect("a letter has only strings as keys").into_bytes()
}

fn read<T: DeserializeOwned>(letter: &[u8]) -> Result<T, Error> {
    serde_json::from_str(&String::from_utf8_lossy(letter))
        .map_err(|error| Error::Solver(format!("a helper's letter cannot be read: {error}")))
}
