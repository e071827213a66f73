//! Ends students' programs when lexbuild is told to stop.
//!
//! Each leads a process group of its own, so Ctrl-C does not reach it. A signal therefore waits
//! here until every running program has been killed, and only then ends lexbuild.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{PoisonError, RwLock};

/// Held for reading while a program runs.
static RUNNING: RwLock<()> = RwLock::new(());
static HAS_COME: AtomicBool = AtomicBool::new(false);

pub(super) fn has_come() -> bool {
    HAS_COME.load(Ordering::Relaxed)
}

/// Calls `run`, which must kill its program soon after [`has_come`]. Then this never returns.
pub(super) fn deferred<T>(run: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    watch_signals();
    let running = RUNNING.read().unwrap_or_else(PoisonError::into_inner);
    let result = run();
    drop(running);
    // A program that was cut short must not be marked.
    while has_come() {
        std::thread::park();
    }
    result
}

#[cfg(unix)]
fn watch_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM};

    static STARTED: std::sync::Once = std::sync::Once::new();
    STARTED.call_once(|| {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
        std::thread::spawn(move || {
            for signal in signals.forever() {
                HAS_COME.store(true, Ordering::Relaxed);
                let _none_running = RUNNING.write();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
}
