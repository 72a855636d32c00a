//! Helpers as threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::task::{Context, Poll};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use super::{Job, LEAD, Post};

/// The longest wait for a letter.
const MOMENT: Duration = Duration::from_millis(10);
/// As large as a main thread's.
const STACK_BYTES: usize = 8 << 20;

type Letter = (usize, Vec<u8>);

pub(super) struct Threads {
    member: usize,
    job: Job,
    inbox: Receiver<Letter>,
    /// The letter that ended a wait.
    first: Option<Letter>,
    /// By member: the lead's own inbox, and at the lead those of its helpers.
    addresses: Vec<Sender<Letter>>,
    helpers: Vec<JoinHandle<()>>,
    dismissed: Arc<AtomicBool>,
}

impl Threads {
    pub fn new(job: Job) -> Self {
        let (address, inbox) = channel();
        Self::of_member(LEAD, job, inbox, address, Arc::default())
    }

    fn of_member(
        member: usize,
        job: Job,
        inbox: Receiver<Letter>,
        lead: Sender<Letter>,
        dismissed: Arc<AtomicBool>,
    ) -> Self {
        Self { member, job, inbox, first: None, addresses: vec![lead], helpers: Vec::new(), dismissed }
    }
}

impl Post for Threads {
    fn hire(&mut self, count: usize) -> usize {
        for member in 1..=count {
            let ((address, inbox), job, dismissed) = (channel(), self.job, self.dismissed.clone());
            let post = Self::of_member(member, job, inbox, self.addresses[LEAD].clone(), dismissed.clone());
            let Ok(helper) = Builder::new().stack_size(STACK_BYTES).spawn(move || job(Box::new(post), dismissed))
            else {
                break;
            };
            self.addresses.push(address);
            self.helpers.push(helper);
        }
        self.helpers.len()
    }

    fn send(&mut self, to: usize, letter: Vec<u8>) {
        // A member that has finished needs no more letters.
        let _ = self.addresses[to].send((self.member, letter));
    }

    fn receive(&mut self) -> Option<Letter> {
        self.first.take().or_else(|| self.inbox.try_recv().ok())
    }

    fn poll(&mut self, _: &mut Context, wait: bool) -> Poll<()> {
        if wait && self.first.is_none() {
            self.first = self.inbox.recv_timeout(MOMENT).ok();
        }
        // The lead would wait for ever for the nodes of a helper that has panicked.
        while let Some(at) = self.helpers.iter().position(JoinHandle::is_finished) {
            self.helpers.swap_remove(at).join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
        Poll::Ready(())
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        if self.member == LEAD {
            self.dismissed.store(true, Ordering::Relaxed);
            self.helpers.drain(..).for_each(|helper| drop(helper.join()));
        }
    }
}
