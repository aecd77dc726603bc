//! A thread that lets the layer be unloaded. One of `std`'s leaves a destructor in the thread that starts it, for which
//! the C library keeps the layer in memory.

use std::io;

#[cfg(not(unix))]
pub(super) struct Thread(std::thread::JoinHandle<()>);

#[cfg(not(unix))]
impl Thread {
    pub(super) fn spawn(body: impl FnOnce() + Send + 'static) -> io::Result<Self> {
        std::thread::Builder::new().spawn(body).map(Self)
    }

    pub(super) fn join(self) {
        _ = self.0.join();
    }
}

#[cfg(unix)]
pub(super) struct Thread(std::os::unix::thread::RawPthread);

#[cfg(unix)]
mod posix {
    use std::ffi::c_void;
    use std::ptr::{null, null_mut};

    use super::{Thread, io};

    extern "C" fn start<F: FnOnce()>(body: *mut c_void) -> *mut c_void {
        // SAFETY: `spawn` has given this thread the box.
        crate::layer::guard((), unsafe { Box::from_raw(body.cast::<F>()) });
        null_mut()
    }

    impl Thread {
        /// It blocks every signal, as those are the program's.
        pub(in crate::layer::audit) fn spawn<F: FnOnce() + Send + 'static>(body: F) -> io::Result<Self> {
            let (mut thread, body) = (0, Box::into_raw(Box::new(body)));
            // SAFETY: the box goes to the thread, or is taken back if there is none. Zeros are a valid signal set.
            unsafe {
                let [mut all, mut old]: [libc::sigset_t; 2] = std::mem::zeroed();
                libc::sigfillset(&mut all);
                libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut old);
                let result = libc::pthread_create(&mut thread, null(), start::<F>, body.cast());
                libc::pthread_sigmask(libc::SIG_SETMASK, &old, null_mut());
                match result {
                    0 => Ok(Self(thread)),
                    code => {
                        drop(Box::from_raw(body));
                        Err(io::Error::from_raw_os_error(code))
                    }
                }
            }
        }

        pub(in crate::layer::audit) fn join(self) {
            // SAFETY: the thread has been neither joined nor detached.
            unsafe { libc::pthread_join(self.0, null_mut()) };
        }
    }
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
        super::Thread::spawn(move || _ = sender.send(blocks())).expect("a thread starts").join();
        assert_eq!((receiver.recv(), blocks()), (Ok(true), before));
    }
}
