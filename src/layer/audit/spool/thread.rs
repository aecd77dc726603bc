//! The thread that the spool runs inside the program.

use std::io;
use std::thread::{Builder, JoinHandle};

/// The new thread blocks every signal, as those are the program's.
pub(super) fn spawn(body: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    with_signals_blocked(|| Builder::new().name("d3dstate audit".into()).spawn(body))
}

/// A thread starts with the signal mask of the thread that starts it.
#[cfg(unix)]
fn with_signals_blocked<T>(start: impl FnOnce() -> T) -> T {
    // SAFETY: zeros are a valid signal set.
    let [mut all, mut old]: [libc::sigset_t; 2] = unsafe { std::mem::zeroed() };
    // SAFETY: both sets are valid to read and to write.
    unsafe {
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut old);
    }
    let started = start();
    // SAFETY: the set is valid.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &old, std::ptr::null_mut()) };
    started
}

#[cfg(not(unix))]
fn with_signals_blocked<T>(start: impl FnOnce() -> T) -> T {
    start()
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn it_takes_no_signal_and_leaves_its_starter_as_it_was() {
        // SAFETY: zeros are a valid signal set, and this only asks.
        let blocks = || unsafe {
            let mut mask = std::mem::zeroed();
            libc::pthread_sigmask(libc::SIG_BLOCK, std::ptr::null(), &mut mask);
            libc::sigismember(&mask, libc::SIGTERM) == 1
        };
        let (before, (sender, receiver)) = (blocks(), std::sync::mpsc::channel());
        super::spawn(move || _ = sender.send(blocks())).expect("a thread starts");
        assert_eq!((receiver.recv(), blocks()), (Ok(true), before));
    }
}
