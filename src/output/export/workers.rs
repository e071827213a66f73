//! The one pool of worker threads: for the chunks of an input, for many small inputs, and for a class.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::text::Locale;

/// Reading a grammar recurses as deep as its patterns nest, and so does the layout of a drawing.
pub(crate) const STACK_SIZE: usize = 16 << 20;

/// Hands out the numbers from 0 on, each to one worker.
pub(crate) struct Tickets(AtomicUsize);

impl Tickets {
    pub fn next(&self) -> usize {
        self.0.fetch_add(1, Ordering::Relaxed)
    }

    /// Leaves none of the first `count`, so that no more work is started.
    pub fn take_all(&self, count: usize) {
        self.0.fetch_max(count, Ordering::Relaxed);
    }

    /// The next ticket, unless all of the first `count` are taken.
    pub fn next_of(&self, count: usize) -> Option<usize> {
        Some(self.next()).filter(|&ticket| ticket < count)
    }
}

/// Runs `work` on each of `threads` threads, or on as many as the system has to spare.
pub(crate) fn on_threads(threads: usize, work: impl Fn(&Tickets) + Sync) {
    let tickets = Tickets(AtomicUsize::new(0));
    let locale = Locale::current();
    let job = || locale.speak(|| work(&tickets));
    thread::scope(|scope| {
        let spawn = || thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, job);
        let mut started = 0;
        while started < threads && spawn().is_ok() {
            started += 1;
        }
        if started == 0 {
            work(&tickets);
        }
    });
}
