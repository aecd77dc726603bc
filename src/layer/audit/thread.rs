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
    use std::ffi::{c_int, c_void};
    use std::os::unix::thread::RawPthread;
    use std::ptr::{null, null_mut};

    use super::{Thread, io};

    type Start = unsafe extern "C" fn(*mut c_void) -> *mut c_void;

    unsafe extern "C" {
        fn pthread_create(
            out: *mut RawPthread,
            attributes: *const c_void,
            start: Start,
            argument: *mut c_void,
        ) -> c_int;
        fn pthread_join(thread: RawPthread, result: *mut *mut c_void) -> c_int;
    }

    unsafe extern "C" fn start<F: FnOnce()>(body: *mut c_void) -> *mut c_void {
        // SAFETY: `spawn` has given this thread the box.
        crate::layer::guard((), unsafe { Box::from_raw(body.cast::<F>()) });
        null_mut()
    }

    impl Thread {
        pub(in crate::layer::audit) fn spawn<F: FnOnce() + Send + 'static>(body: F) -> io::Result<Self> {
            let (mut thread, body) = (0, Box::into_raw(Box::new(body)));
            // SAFETY: the box goes to the thread, or is taken back if there is none.
            unsafe {
                match pthread_create(&mut thread, null(), start::<F>, body.cast()) {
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
            unsafe { pthread_join(self.0, null_mut()) };
        }
    }
}
