//! Ends students' programs and removes drafts when lexbuild is told to stop.
//!
//! Each program leads a process group of its own, so Ctrl-C does not reach it. A signal therefore
//! waits here until every program is killed and every draft removed, and only then ends lexbuild.
//!
//! On Windows no signal is watched. The system ends each program's job with lexbuild, and drafts stay.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError, RwLock};

/// Held for reading while a program runs, or a temporary folder is filled.
static RUNNING: RwLock<()> = RwLock::new(());
static DRAFTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
/// Signals are watched from its first use, so a run with nothing to clean up pays nothing.
static HAS_COME: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    let has_come = Arc::default();
    #[cfg(unix)]
    signals::watch(Arc::clone(&has_come));
    has_come
});

pub(super) fn has_come() -> bool {
    HAS_COME.load(Ordering::SeqCst)
}

/// Never returns once a signal has come.
fn stop_if_told() {
    while has_come() {
        std::thread::park();
    }
}

/// Calls `run`, which must kill its program soon after [`has_come`]. Then this never returns.
pub(super) fn deferred<T>(run: impl FnOnce() -> T) -> T {
    stop_if_told();
    let running = RUNNING.read().unwrap_or_else(PoisonError::into_inner);
    let result = run();
    drop(running);
    // A program that was cut short must not be marked.
    stop_if_told();
    result
}

/// The files and folders that a signal removes. It waits for as long as they are held.
pub(crate) fn drafts() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    // Ctrl-C also ends the program that feeds a pipe, and the tape of half an input must not be kept.
    stop_if_told();
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes a file, or a folder with all that it holds.
pub(super) fn remove(path: &Path) {
    if fs::remove_file(path).is_err() && fs::remove_dir_all(path).is_err() {
        #[cfg(unix)]
        unlock(path);
        let _ = fs::remove_dir_all(path);
    }
}

/// A build may leave folders that cannot be written, and so cannot be emptied.
#[cfg(unix)]
fn unlock(path: &Path) {
    if path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir()) {
        let _ = fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o700));
        for entry in fs::read_dir(path).into_iter().flatten().flatten() {
            unlock(&entry.path());
        }
    }
}

#[cfg(unix)]
mod signals {
    use std::ffi::c_int;
    use std::sync::atomic::AtomicBool;
    use std::sync::{Arc, PoisonError, mpsc};
    use std::{fs, process, thread};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use signal_hook::{flag, low_level};

    /// Returns once the handlers are set. With no thread to spare, signals act as they always do.
    pub fn watch(has_come: Arc<AtomicBool>) {
        let (setting_up, set_up) = mpsc::channel::<()>();
        let _ = thread::Builder::new().spawn(move || {
            let watched: Vec<_> =
                [SIGINT, SIGTERM, SIGHUP, SIGQUIT].into_iter().filter(|&signal| !is_ignored(signal)).collect();
            let Ok(mut signals) = Signals::new(&watched) else { return };
            for signal in watched {
                let _ = flag::register(signal, Arc::clone(&has_come));
            }
            // With a handler, a write past `ulimit -f` fails like any other, instead of killing lexbuild.
            let _ = flag::register(SIGXFSZ, Arc::default());
            drop(setting_up);
            for signal in signals.forever() {
                end_by(signal);
            }
        });
        let _ = set_up.recv();
    }

    fn end_by(signal: c_int) {
        let _none_running = super::RUNNING.write();
        let drafts = super::DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
        for draft in drafts.iter() {
            super::remove(draft);
        }
        let _ = low_level::emulate_default_handler(signal);
    }

    /// Whether the caller wants `signal` ignored, as `nohup` does. Safe Rust cannot ask `sigaction`.
    fn is_ignored(signal: c_int) -> bool {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        if let Some(mask) = status.lines().find_map(|line| line.strip_prefix("SigIgn:")) {
            return u128::from_str_radix(mask.trim(), 16).is_ok_and(|mask| mask & (1 << (signal - 1)) != 0);
        }
        // Without /proc, a child inherits the answer. SIGQUIT would dump its core, and shells ignore it with SIGINT.
        let script = format!("kill -{} $$", if signal == SIGQUIT { SIGINT } else { signal });
        process::Command::new("/bin/sh").args(["-c", &script]).output().is_ok_and(|ended| ended.status.success())
    }
}
