//! How a solve starts helpers, and exchanges letters with them: threads natively, and web workers in the page.
//!
//! They share no memory. The *lead* writes to every helper, and a helper only to the lead; letters between two of them
//! keep their order. A helper may in turn lead others. A web worker reads its letters only while it has nothing else to do, so whatever may have helpers
//! is `async`, and pauses now and then. Natively it never has to.

#[cfg(not(all(target_arch = "wasm32", feature = "worker")))]
mod threads;
#[cfg(feature = "worker")]
pub(crate) mod workers;

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::task::{Context, Poll, Waker};

/// The lead's number. Helpers count from 1.
pub(crate) const LEAD: usize = 0;

/// Each has its own copy of the problem, and all write to one, so more would cost memory and gain little.
pub(crate) const MOST_MEMBERS: usize = 16;

/// What a helper runs, natively.
pub(crate) type Job = fn(Box<dyn Post>, Arc<AtomicBool>);

/// One member's end of the post. Dropping the lead's ends its helpers.
pub(crate) trait Post {
    /// Starts up to this many helpers, and returns how many that was.
    fn hire(&mut self, count: usize) -> usize;

    fn send(&mut self, to: usize, letter: Vec<u8>);

    /// The next letter that has come, with its sender.
    fn receive(&mut self) -> Option<(usize, Vec<u8>)>;

    /// Lets letters come in. If it is to `wait`, it is ready once one has, or a moment has passed.
    fn poll(&mut self, context: &mut Context, wait: bool) -> Poll<()>;
}

/// The lead's end. A thread runs `job`, with a flag that is set once it is no longer wanted.
#[cfg(not(all(target_arch = "wasm32", feature = "worker")))]
pub(crate) fn open(job: Job) -> Box<dyn Post> {
    Box::new(threads::Threads::new(job))
}

/// The lead's end. A web worker finds its job by itself.
#[cfg(all(target_arch = "wasm32", feature = "worker"))]
pub(crate) fn open(_: Job) -> Box<dyn Post> {
    Box::new(workers::Workers::default())
}

/// See [`Post::poll`].
pub(crate) async fn pause(post: &mut dyn Post, wait: bool) {
    poll_fn(|context| post.poll(context, wait)).await
}

/// Runs a solve that has no web workers to wait for.
pub(crate) fn finish<T>(solve: impl Future<Output = T>) -> T {
    match pin!(solve).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(answer) => answer,
        Poll::Pending => unreachable!("only the post of web workers makes a solve pause"),
    }
}
