//! Delivering a report that no `d3dstate run` collects.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::Path;
use std::process::ChildStdin;

use crate::layer::audit::report::HTML_HEAD;
use crate::layer::log;
use crate::layer::settings::AuditFormat;

fn append(path: &Path, report: &str) -> io::Result<()> {
    let mut file = OpenOptions::new().create(true).append(true).open(path)?;
    let old_length = file.metadata()?.len();
    let report = if old_length > 0 { report.trim_start_matches(HTML_HEAD) } else { report };
    // Half a report would spoil those that follow it.
    file.write_all(report.as_bytes()).inspect_err(|_| {
        _ = OpenOptions::new().write(true).open(path).and_then(|file| file.set_len(old_length));
    })
}

/// Appends the report to the file. If that fails, the report goes to standard error rather than being lost.
pub(super) fn deliver(report: &str, file: Option<&Path>) {
    if let Some(path) = file {
        let Err(error) = append(path, report) else { return };
        log(format_args!("the audit_file {} cannot be written ({error}); the audit follows", path.display()));
    }
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(report.as_bytes());
}

/// Starts a shell that delivers the folder's report, if that is still there when the resulting pipe closes. Only
/// another process can write to standard error after this one has crashed.
#[cfg(target_os = "linux")]
pub(super) fn watch(folder: &Path, format: AuditFormat, file: Option<&Path>) -> io::Result<Option<ChildStdin>> {
    use std::ffi::c_long;
    use std::os::unix::process::CommandExt;
    use std::process::{Command, Stdio};

    // The shell goes to the background, so that it is no child for the program to wait for.
    const SCRIPT: &str = r#"
        folder=$1 head_lines=$2 file=$3
        report() { tail -n "+$((2 + $1))" "$folder/summary" && cat "$folder/states"; }
        append() { [ -s "$file" ] || head_lines=0; [ -n "$file" ] && report "$head_lines" >>"$file"; }
        trap '' HUP INT QUIT TERM
        exec 3<&0
        {
            read -r _ <&3
            if [ -f "$folder/states" ]; then append || report 0 >&2; fi
            rm -rf "$folder"
        } &"#;
    let head_lines = if format == AuditFormat::Html { HTML_HEAD.lines().count() } else { 0 };
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", SCRIPT, "d3dstate-audit"]).arg(folder).arg(head_lines.to_string()).args(file);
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
pub(super) fn watch(_: &Path, _: AuditFormat, _: Option<&Path>) -> io::Result<Option<ChildStdin>> {
    Ok(None)
}
