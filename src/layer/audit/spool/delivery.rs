//! Delivering a report that no `d3dstate run` collects.

use std::io::{self, Write};
use std::path::Path;
use std::process::ChildStdin;

use crate::layer::log;
use crate::layer::saving::ReportFile;
use crate::layer::settings::AuditFormat;

/// Adds the report to the file. If that fails, the report goes to standard error rather than being lost.
pub(super) fn deliver(report: &str, file: Option<&ReportFile>) {
    if let Some(file) = file {
        let Err(error) = file.add(report) else { return };
        log(format_args!("the audit_file {} cannot be written ({error}); the audit follows", file.path.display()));
    }
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(report.as_bytes());
}

/// Starts a shell that delivers the folder's report, if the report is still there when the resulting pipe closes.
///
/// The manual promises a report on standard error after a crash or `_exit`, and only another process can write one
/// then. A signal handler would miss `_exit` and `SIGKILL`, and would displace the handlers that Wine depends on. A
/// fork without `exec` would keep a copy of the game's memory. The layer ships without a program of its own, which
/// leaves the shell. No shell starts for a device whose report `d3dstate run` collects.
#[cfg(target_os = "linux")]
pub(super) fn watch(folder: &Path, format: AuditFormat, file: Option<&ReportFile>) -> io::Result<Option<ChildStdin>> {
    use std::ffi::c_long;
    use std::os::unix::process::CommandExt;
    use std::process::{Command, Stdio};

    use crate::layer::audit::report::HTML_HEAD;

    let head_lines = if format == AuditFormat::Html { HTML_HEAD.lines().count() } else { 0 };
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", include_str!("watch.sh"), "d3dstate-audit"]).arg(folder).arg(head_lines.to_string());
    if let Some(file) = file {
        shell.arg(&file.path).args(file.old_report.map(|time| time.to_string()));
    }
    shell.env_clear().envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
    // The file may be /dev/stdout.
    shell.stdin(Stdio::piped()).stdout(if file.is_some() { Stdio::inherit() } else { Stdio::null() });
    // SAFETY: the one system call is safe after a fork. It keeps the program's other files from the shell.
    unsafe {
        shell.process_group(0).pre_exec(|| {
            let (first, last, flags): (c_long, c_long, c_long) = (3, i32::MAX.into(), libc::CLOSE_RANGE_CLOEXEC as _);
            libc::syscall(libc::SYS_close_range, first, last, flags);
            Ok(())
        });
    }
    let mut shell = shell.spawn()?;
    let pipe = shell.stdin.take();
    // A program that ignores its children has none to wait for.
    _ = shell.wait();
    Ok(pipe)
}

/// Elsewhere only `d3dstate run` delivers the report of a program that ends abruptly.
#[cfg(not(target_os = "linux"))]
pub(super) fn watch(_: &Path, _: AuditFormat, _: Option<&ReportFile>) -> io::Result<Option<ChildStdin>> {
    Ok(None)
}
