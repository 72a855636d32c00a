//! Helpers as web workers. The page starts them and carries the letters: see `public/launch.js`.
//!
//! A letter travels as `[member, bytes]`, with the addressee on its way out and the sender on its way in. A number asks
//! the page for that many helpers, in place of those that there are. The page adds to a helper's letter the count of
//! such requests, since one about an earlier solve may still be on its way. A helper that leads others has one mailbox for
//! both roles, since its own lead does not write while it is busy.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::task::{Context, Poll, Waker};

use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageChannel, MessagePort};
use web_time::Instant;

use super::{LEAD, Post};

/// The longest wait for a letter, and the least time between two pauses that do not wait.
const MOMENT_MS: i32 = 10;
const BUSY_S: f64 = 0.004;

/// What a worker keeps between its tasks.
struct Mailbox {
    letters: VecDeque<(usize, Vec<u8>)>,
    /// How often it has asked for helpers.
    hirings: u32,
    waker: Option<Waker>,
    /// Wakes the solve, as the timer's callback and behind `port`. A timer alone would take 4 ms each time.
    wake: Closure<dyn Fn()>,
    port: MessagePort,
}

thread_local! {
    static MAILBOX: RefCell<Option<Mailbox>> = const { RefCell::new(None) };
}

pub(crate) fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

/// Sets up this worker's mailbox.
pub(crate) fn listen() {
    let Ok(channel) = MessageChannel::new() else { return };
    let wake = Closure::<dyn Fn()>::new(wake);
    channel.port2().set_onmessage(Some(wake.as_ref().unchecked_ref()));
    MAILBOX.set(Some(Mailbox { letters: VecDeque::new(), hirings: 0, waker: None, wake, port: channel.port1() }));
}

/// Takes in a letter from the page, and returns its sender.
pub(crate) fn deliver(letter: &Array) -> usize {
    let (from, bytes) = (letter.get(0).as_f64().unwrap_or_default() as usize, Uint8Array::new(&letter.get(1)).to_vec());
    let is_current =
        |mailbox: &&mut Mailbox| from == LEAD || letter.get(2).as_f64() == Some(f64::from(mailbox.hirings));
    with_mailbox(|mailbox| Some(mailbox).filter(is_current).map(|mailbox| mailbox.letters.push_back((from, bytes))));
    wake();
    from
}

fn wake() {
    with_mailbox(|mailbox| mailbox.waker.take()).flatten().into_iter().for_each(Waker::wake);
}

fn with_mailbox<T>(act: impl FnOnce(&mut Mailbox) -> T) -> Option<T> {
    MAILBOX.with_borrow_mut(|mailbox| mailbox.as_mut().map(act))
}

fn tell_page(message: &JsValue) {
    scope().post_message(message).expect("numbers and bytes can always be posted");
}

#[derive(Default)]
pub(crate) struct Workers {
    has_hired: bool,
    is_paused: bool,
    resumed: Option<Instant>,
}

impl Post for Workers {
    /// Those that the browser cannot start never write, and so are given nothing to do.
    fn hire(&mut self, count: usize) -> usize {
        self.has_hired = true;
        with_mailbox(|mailbox| (mailbox.letters, mailbox.hirings) = (VecDeque::new(), mailbox.hirings + 1));
        tell_page(&count.into());
        count
    }

    fn send(&mut self, to: usize, letter: Vec<u8>) {
        tell_page(&Array::of2(&to.into(), &Uint8Array::from(&letter[..])));
    }

    fn receive(&mut self) -> Option<(usize, Vec<u8>)> {
        with_mailbox(|mailbox| mailbox.letters.pop_front()).flatten()
    }

    fn poll(&mut self, context: &mut Context, wait: bool) -> Poll<()> {
        if std::mem::take(&mut self.is_paused) {
            self.resumed = Some(Instant::now());
            return Poll::Ready(());
        }
        if !wait && self.resumed.is_some_and(|resumed| resumed.elapsed().as_secs_f64() < BUSY_S) {
            return Poll::Ready(());
        }
        let set_alarm = |mailbox: &mut Mailbox| {
            mailbox.waker = Some(context.waker().clone());
            match wait && mailbox.letters.is_empty() {
                true => scope()
                    .set_timeout_with_callback_and_timeout_and_arguments_0(
                        mailbox.wake.as_ref().unchecked_ref(),
                        MOMENT_MS,
                    )
                    .is_ok(),
                false => mailbox.port.post_message(&JsValue::NULL).is_ok(),
            }
        };
        self.is_paused = with_mailbox(set_alarm) == Some(true);
        if self.is_paused { Poll::Pending } else { Poll::Ready(()) }
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        if self.has_hired {
            self.hire(0);
        }
    }
}
