//! Delivering the report, however the process ends.
//!
//! No code runs at `_exit`, a crash or a fatal signal. So the report is kept up to date in two files, which
//! `d3dstate run` or a waiting shell then delivers. The first line of `summary` names the findings, and is no part of it.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::ChildStdin;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use super::counts::{Counts, End};
use super::report;
use super::thread::Thread;
use crate::cache::lock;
use crate::layer::log;
use crate::layer::settings::{AuditFormat, Settings};

/// The program's own threads spend at most this on each file, and then one part in `SHARE` of the time.
const ALLOWANCE: Duration = Duration::from_millis(200);
const SHARE: u32 = 200;
/// The thread saves at these intervals: the longer, the more a save takes.
const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

struct Files {
    folder: PathBuf,
    format: AuditFormat,
    summary: File,
    /// Locked while the device lives, so that `d3dstate run` can wait for a process that is not its child.
    alive: File,
    started: Instant,
    /// On the summary and on the states.
    spent: [Duration; 2],
    findings: usize,
    has_failed: bool,
}

impl Files {
    fn create(parent: &Path, format: AuditFormat) -> io::Result<Self> {
        let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        let folder = parent.join(format!("d3dstate-audit-{:020}-{}", now.as_nanos(), std::process::id()));
        let builder = &mut fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(builder, 0o700);
        builder.create(&folder)?;
        let alive = File::create(folder.join("alive"))?;
        // Where there are no locks, it only cannot wait.
        _ = alive.lock();
        let summary = File::create(folder.join("summary"))?;
        Ok(Self {
            folder,
            format,
            summary,
            alive,
            started: Instant::now(),
            spent: Default::default(),
            findings: 0,
            has_failed: false,
        })
    }

    /// It is short, so one write replaces it whole.
    fn write_summary(&mut self, counts: &Counts) -> io::Result<()> {
        let names: Vec<_> = counts.found.iter().map(|found| found.finding.name).collect();
        let text = format!("{}\n{}", names.join(" "), report::summary(counts, self.format));
        self.findings = names.len();
        self.summary.rewind()?;
        self.summary.write_all(text.as_bytes())?;
        self.summary.set_len(text.len() as u64)
    }

    fn write_states(&mut self, counts: &Counts) -> io::Result<()> {
        let draft = self.folder.join("draft");
        fs::write(&draft, report::states(counts, self.format))?;
        fs::rename(draft, self.folder.join("states"))
    }

    /// Says whether all was saved.
    fn save(&mut self, counts: &Counts, only_if_cheap: bool) -> bool {
        let (budget, is_news) = (ALLOWANCE + self.started.elapsed() / SHARE, counts.found.len() > self.findings);
        let parts = [Self::write_summary, Self::write_states];
        let mut saved_all = true;
        for (part, write) in parts.into_iter().enumerate() {
            if only_if_cheap && self.spent[part] > budget && !(is_news && part == 0) {
                saved_all = false;
                continue;
            }
            let start = Instant::now();
            if let Err(error) = write(self, counts)
                && !std::mem::replace(&mut self.has_failed, true)
            {
                log(format_args!("the audit cannot be kept in {} ({error})", self.folder.display()));
            }
            self.spent[part] += if only_if_cheap { start.elapsed() } else { Duration::ZERO };
        }
        saved_all
    }
}

struct Shared {
    files: Option<Mutex<Files>>,
    is_stale: AtomicBool,
    has_ended: Mutex<bool>,
    ending: Condvar,
}

impl Shared {
    fn save(&self, counts: &Counts, only_if_cheap: bool) {
        let saved_all = self.files.as_ref().is_none_or(|files| lock(files).save(counts, only_if_cheap));
        self.is_stale.store(!saved_all, Relaxed);
    }

    /// Saves what the program's threads have not. It holds their lock meanwhile.
    fn catch_up(&self, counts: &Mutex<Counts>) {
        let mut pause = SHORTEST_PAUSE;
        loop {
            let waited = self.ending.wait_timeout_while(lock(&self.has_ended), pause, |ended| !*ended);
            if *waited.unwrap_or_else(PoisonError::into_inner).0 {
                return;
            }
            let start = Instant::now();
            if self.is_stale.load(Relaxed) {
                self.save(&lock(counts), false);
            }
            pause = (start.elapsed() * 50).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        }
    }
}

pub(super) struct Spool {
    shared: Arc<Shared>,
    format: AuditFormat,
    file: Option<PathBuf>,
    /// Whether `d3dstate run` takes the files.
    is_collected: bool,
    /// The child of a fork has a copy of the audit, which is not its own.
    process: u32,
    /// The thread, and the pipe that the shell waits on.
    helpers: Mutex<(Option<Thread>, Option<ChildStdin>)>,
}

impl Spool {
    pub(super) fn start(counts: &Arc<Mutex<Counts>>, format: AuditFormat, settings: &Settings) -> Self {
        let at_risk =
            |error: &io::Error| log(format_args!("the audit will be lost if the program ends abruptly: {error}"));
        let collected = settings.spool.as_ref().and_then(|parent| Files::create(parent, format).ok());
        let is_collected = collected.is_some();
        let files = collected.or_else(|| Files::create(&std::env::temp_dir(), format).inspect_err(at_risk).ok());
        let uncollected = files.as_ref().filter(|_| !is_collected);
        let pipe = uncollected
            .and_then(|files| watch(&files.folder, settings.audit_file.as_deref()).inspect_err(at_risk).ok()?);
        let shared = Arc::new(Shared {
            files: files.map(Mutex::new),
            is_stale: AtomicBool::new(false),
            has_ended: Mutex::new(false),
            ending: Condvar::new(),
        });
        shared.save(&lock(counts), false);
        let (for_thread, counts) = (shared.clone(), counts.clone());
        let thread = Thread::spawn(move || for_thread.catch_up(&counts));
        let helpers = Mutex::new((thread.inspect_err(at_risk).ok(), pipe));
        Self { shared, format, file: settings.audit_file.clone(), is_collected, process: std::process::id(), helpers }
    }

    pub(super) fn mark_stale(&self) {
        self.shared.is_stale.store(true, Relaxed);
    }

    pub(super) fn save_if_cheap(&self, counts: &Counts) {
        if counts.end.is_none() && self.process == std::process::id() {
            self.shared.save(counts, true);
        }
    }

    pub(super) fn finish(&self, counts: &Mutex<Counts>, end: End) {
        let (thread, _pipe) =
            if self.process == std::process::id() { std::mem::take(&mut *lock(&self.helpers)) } else { return };
        *lock(&self.shared.has_ended) = true;
        self.shared.ending.notify_all();
        // Windows has ended every other thread by the time that a library hears of an exit.
        if let Some(thread) = thread.filter(|_| cfg!(unix) || end == End::Destroyed) {
            thread.join();
        }
        let counts = &mut *lock(counts);
        counts.end = Some(end);
        let folder = self.shared.files.as_ref().map(|files| lock(files).folder.clone());
        let is_collected = self.is_collected && folder.as_ref().is_some_and(|folder| folder.exists());
        if is_collected {
            self.shared.save(counts, false);
            self.shared.files.iter().for_each(|files| _ = lock(files).alive.unlock());
        } else {
            folder.inspect(|folder| _ = fs::remove_dir_all(folder));
        }
        if !is_collected || self.file.is_some() {
            self.deliver(&(report::summary(counts, self.format) + &report::states(counts, self.format)));
        }
    }

    /// Appends the report to the audit's file. If that fails, it goes to standard error rather than being lost.
    fn deliver(&self, report: &str) {
        let append = |path: &Path| {
            let mut file = OpenOptions::new().create(true).append(true).open(path)?;
            let continues = file.metadata()?.len() > 0;
            file.write_all(if continues { report.trim_start_matches(report::HTML_HEAD) } else { report }.as_bytes())
        };
        if let Some(path) = &self.file {
            let Err(error) = append(path) else { return };
            log(format_args!("the audit_file {} cannot be written ({error}); the audit follows", path.display()));
        }
        // There is nowhere left to report a failure.
        let _ = io::stderr().write_all(report.as_bytes());
    }
}

/// Starts a shell that delivers the folder's report, if that is still there when the pipe closes.
#[cfg(target_os = "linux")]
fn watch(folder: &Path, file: Option<&Path>) -> io::Result<Option<ChildStdin>> {
    use std::ffi::c_long;
    use std::os::unix::process::CommandExt;
    use std::process::{Command, Stdio};
    // It goes to the background, so that it is no child for the program to wait for.
    const SCRIPT: &str = r#"trap '' HUP INT QUIT TERM; exec 3<&0
        { read -r _ <&3; cd "$1" 2>/dev/null || exit; report() { tail -n +2 summary; cat states; }
          { [ -n "$2" ] && report >>"$2"; } || report >&2; rm -r "$1"; } &"#;
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", SCRIPT, "d3dstate-audit"]).arg(folder).args(file);
    shell
        .env_clear()
        .envs(std::env::var_os("PATH").map(|path| ("PATH", path)))
        .stdin(Stdio::piped())
        .stdout(Stdio::null());
    // SAFETY: the one system call is safe after a fork. It keeps the program's other files from the shell.
    unsafe {
        shell.process_group(0).pre_exec(|| {
            libc::syscall(
                libc::SYS_close_range,
                3 as c_long,
                c_long::from(i32::MAX),
                libc::CLOSE_RANGE_CLOEXEC as c_long,
            );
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
fn watch(_: &Path, _: Option<&Path>) -> io::Result<Option<ChildStdin>> {
    Ok(None)
}
