//! Running a program so that its status and its signals are as if it had been started directly.

use std::io;
use std::process::{Command, ExitStatus};

/// Returns only if it cannot.
pub fn replace_this_process(command: &mut Command) -> io::Error {
    #[cfg(unix)]
    return std::os::unix::process::CommandExt::exec(command);
    #[cfg(not(unix))]
    command.status().map_or_else(|error| error, |status| end_as(status))
}

pub fn end_as(status: ExitStatus) -> ! {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        // SAFETY: plain system calls. The program has dumped its own core, if any.
        unsafe {
            libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
    std::process::exit(status.code().unwrap_or(1))
}

/// Waits for the program. A signal for this process goes to it instead.
#[cfg(unix)]
pub fn supervise(command: &mut Command) -> io::Result<ExitStatus> {
    use std::sync::atomic::AtomicI32;
    use std::sync::atomic::Ordering::Relaxed;

    static PROGRAM: AtomicI32 = AtomicI32::new(0);
    extern "C" fn forward(signal: libc::c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
        // SAFETY: the kernel passes the information, and `kill` is safe in a handler. A terminal's signal has no sender,
        // and has reached the program already.
        unsafe {
            if (*info).si_pid() != 0 && PROGRAM.load(Relaxed) > 0 {
                libc::kill(PROGRAM.load(Relaxed), signal);
            }
        }
    }
    let mut program = command.spawn()?;
    PROGRAM.store(program.id() as i32, Relaxed);
    for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGUSR1, libc::SIGUSR2] {
        // SAFETY: zeros are a valid action, and the handler has the type that its flag names.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            (action.sa_sigaction, action.sa_flags) =
                (forward as *const () as usize, libc::SA_SIGINFO | libc::SA_RESTART);
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
    }
    program.wait().inspect(|_| PROGRAM.store(0, Relaxed))
}

/// Waits for the program. Ctrl-C reaches both processes, and only that one heeds it.
#[cfg(windows)]
pub fn supervise(command: &mut Command) -> io::Result<ExitStatus> {
    unsafe extern "system" {
        safe fn SetConsoleCtrlHandler(handler: Option<extern "system" fn(u32) -> i32>, add: i32) -> i32;
    }
    let mut program = command.spawn()?;
    SetConsoleCtrlHandler(None, 1);
    program.wait()
}
