//! Running a program so that its status and its signals are as if it had been started directly.

use std::io;
use std::process::{Child, Command, ExitStatus};

#[cfg(unix)]
use signal_hook::iterator::{SignalsInfo, exfiltrator::WithRawSiginfo};

/// Returns only if the program cannot be started.
pub fn replace_this_process(command: &mut Command) -> io::Error {
    #[cfg(unix)]
    return std::os::unix::process::CommandExt::exec(command);
    #[cfg(not(unix))]
    command.status().map_or_else(|error| error, |status| end_as(status))
}

pub fn end_as(status: ExitStatus) -> ! {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        // The program has dumped its own core, if any.
        // SAFETY: the limit is valid to read.
        unsafe { libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 }) };
        _ = signal_hook::low_level::emulate_default_handler(signal);
        // For a signal that the library does not know, this is the status that a shell would show.
        std::process::exit(128 + signal);
    }
    std::process::exit(status.code().unwrap_or(1))
}

/// The signals that would end this process before it has delivered the audit.
#[cfg(unix)]
pub struct Signals {
    caught: SignalsInfo<WithRawSiginfo>,
    have_come: bool,
}

#[cfg(unix)]
impl Signals {
    /// Call this after the program has started, which then inherits what this process was told to ignore.
    pub fn catch() -> io::Result<Self> {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
        Ok(Self { caught: SignalsInfo::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2])?, have_come: false })
    }

    /// Waits for the program, which gets the signals that are sent to this process.
    pub fn forward_to(&mut self, program: &mut Child) -> io::Result<ExitStatus> {
        use wait_timeout::ChildExt;
        loop {
            let status = program.wait_timeout(std::time::Duration::from_millis(50))?;
            let caught: Vec<_> = self.caught.pending().collect();
            if let Some(status) = status {
                return Ok(status);
            }
            for signal in caught.iter().filter(|signal| is_only_ours(signal)) {
                // SAFETY: the call takes no pointer. The program has not been reaped, so the ID is still its own.
                unsafe { libc::kill(program.id() as libc::pid_t, signal.si_signo) };
            }
        }
    }

    /// Whether a signal has come since the program ended.
    pub fn have_come(&mut self) -> bool {
        self.have_come |= self.caught.pending().count() > 0;
        self.have_come
    }
}

/// Whether a signal has reached only this process, and so must be forwarded. A terminal's signal has no sender, and
/// reaches the program too. The exception is a hang-up, which goes to the session's leader alone.
#[cfg(unix)]
fn is_only_ours(signal: &libc::siginfo_t) -> bool {
    // SAFETY: the kernel fills in a sender, or zero, for each of the signals that are caught.
    let has_sender = unsafe { signal.si_pid() } != 0;
    // SAFETY: these calls only ask.
    let leads_session = unsafe { libc::getsid(0) == libc::getpid() };
    has_sender || signal.si_signo == libc::SIGHUP && leads_session
}

/// Ctrl-C reaches both processes, and only the program heeds it.
#[cfg(windows)]
pub struct Signals;

#[cfg(windows)]
impl Signals {
    /// Call this after the program has started, which would otherwise ignore Ctrl-C too.
    pub fn catch() -> io::Result<Self> {
        unsafe extern "system" {
            safe fn SetConsoleCtrlHandler(handler: Option<extern "system" fn(u32) -> i32>, add: i32) -> i32;
        }
        SetConsoleCtrlHandler(None, 1);
        Ok(Self)
    }

    pub fn forward_to(&mut self, program: &mut Child) -> io::Result<ExitStatus> {
        program.wait()
    }

    pub fn have_come(&mut self) -> bool {
        false
    }
}
