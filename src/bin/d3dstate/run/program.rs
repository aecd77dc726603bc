//! Running a program so that its status and its signals are as if it had been started directly.

use std::io;
use std::process::{Command, ExitStatus};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Whether a signal has come since the program ended.
pub fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Relaxed)
}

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

    static PROGRAM: AtomicI32 = AtomicI32::new(0);
    extern "C" fn forward(signal: libc::c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
        let program = PROGRAM.load(Relaxed);
        IS_INTERRUPTED.fetch_or(program == 0, Relaxed);
        // SAFETY: the kernel passes the information, and these calls are safe in a handler.
        unsafe {
            // A terminal's signal has no sender, and has reached the program already. But a hang-up goes to the
            // session's leader alone.
            let is_only_ours = (*info).si_pid() != 0 || signal == libc::SIGHUP && libc::getsid(0) == libc::getpid();
            if is_only_ours && program > 0 {
                libc::kill(program, signal);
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
