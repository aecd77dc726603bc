//! Writing to a file that the user names, without destroying what is there unless the new content has taken its place.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// What a name stands for.
pub enum Target {
    /// A pipe, a device, or a file that this process was given open. A stream is only ever appended to.
    Stream(Box<dyn Write>),
    /// An ordinary file, which need not be there yet.
    File(PathBuf),
}

impl Target {
    /// Fails if the name cannot be written to. Nothing on disk changes.
    pub fn open(path: &Path) -> io::Result<Self> {
        if let Some(stream) = inherited(path) {
            return Ok(Self::Stream(Box::new(stream)));
        }
        let was_there = path.exists();
        let file = OpenOptions::new().create(true).append(true).open(path)?;
        if !file.metadata().is_ok_and(|metadata| metadata.is_file()) {
            return Ok(Self::Stream(Box::new(file)));
        }
        drop(file);

        // A link must stay, even if its file was not there.
        let path = if path.is_symlink() { fs::canonicalize(path)? } else { std::path::absolute(path)? };
        if !was_there {
            fs::remove_file(&path)?;
        }
        Ok(Self::File(path))
    }

    /// Makes the bytes a file's content, or adds them to a stream. If that fails, a file stays as it was.
    pub fn replace(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Stream(stream) => stream.write_all(bytes).and_then(|()| stream.flush()),
            Self::File(path) => super::saving::replace(path, bytes),
        }
    }
}

/// A copy of the descriptor that already writes to this file, as with `/dev/stdout`. Opening the name again would give
/// another position in the file, and so overwrite what others write.
#[cfg(unix)]
fn inherited(path: &Path) -> Option<File> {
    use std::os::fd::{FromRawFd, RawFd};
    use std::os::unix::fs::MetadataExt;

    let identity = |path: &Path| fs::metadata(path).ok().map(|metadata| (metadata.dev(), metadata.ino()));
    let wanted = identity(path)?;
    let descriptors = fs::read_dir("/dev/fd").ok()?.flatten();
    descriptors.filter(|entry| identity(&entry.path()) == Some(wanted)).find_map(|entry| {
        let number: RawFd = entry.file_name().to_str()?.parse().ok()?;
        // SAFETY: these commands take no pointer, and only fail if the descriptor has been closed.
        let copy = unsafe {
            let is_read_only = libc::fcntl(number, libc::F_GETFL) & libc::O_ACCMODE == libc::O_RDONLY;
            if is_read_only { -1 } else { libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) }
        };
        // SAFETY: the copy is open, and has no other owner.
        (copy >= 0).then(|| unsafe { File::from_raw_fd(copy) })
    })
}

#[cfg(not(unix))]
fn inherited(_: &Path) -> Option<File> {
    None
}
