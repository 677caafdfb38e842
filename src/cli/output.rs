//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::TempPath;

use super::{Result, in_file, tell};

/// What shells report for a program that Ctrl-C ended.
const INTERRUPTED_STATUS: i32 = 130;

/// A temporary file beside the destination, which `commit` renames. It is removed if it is dropped
/// first, and if the program is interrupted.
pub(super) struct OutputFile {
    file: File,
    /// As the user wrote it, for messages.
    path: PathBuf,
    /// Behind any symbolic links.
    destination: PathBuf,
    /// None for a device such as /dev/null, which a rename would replace.
    temporary: Option<TempPath>,
}

impl OutputFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(|error| in_file(path, format_args!("cannot be written: {error}")))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let older = fs::metadata(path).ok();
        if older.as_ref().is_some_and(|older| !older.is_file()) {
            let file = File::options().write(true).open(path)?;
            return Ok(Self { file, path: path.into(), destination, temporary: None });
        }
        static HANDLER: Once = Once::new();
        HANDLER.call_once(clean_up_on_signals);

        let mut unfinished = unfinished();
        let folder = destination.parent().unwrap_or(Path::new(""));
        // Opening it ourselves gives the file the usual permissions, not those of a temporary one.
        let made =
            tempfile::Builder::new().prefix(".uncross-").make_in(folder, |path| File::create_new(path));
        let (file, temporary) = made?.into_parts();
        unfinished.push(temporary.to_path_buf());
        if let Some(older) = older {
            // Some file systems have no permissions to set.
            let _ = file.set_permissions(older.permissions());
        }
        Ok(Self { file, path: path.into(), destination, temporary: Some(temporary) })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn commit(self) -> Result<()> {
        let Some(temporary) = self.temporary else { return Ok(()) };
        // An older output goes only once the new one is known to be on the disk.
        if self.destination.exists() {
            self.file.sync_data().map_err(|error| in_file(&self.path, error))?;
        }
        drop(self.file);
        let _not_during_clean_up = unfinished();
        temporary.persist(&self.destination).map_err(|failure| in_file(&self.path, failure.error))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for OutputFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

pub(super) fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut file = OutputFile::create(path)?;
    file.write_all(bytes.as_ref()).map_err(|error| in_file(path, error))?;
    file.commit()
}

/// Every temporary file made so far. Those that were renamed or removed are simply no longer there.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn clean_up_on_signals() {
    // Past a limit on file size, a write then fails like any other, where the signal would end the program.
    #[cfg(unix)]
    ignore(libc::SIGXFSZ);
    #[cfg(unix)]
    let is_under_nohup = ignore(libc::SIGHUP);

    let installed = ctrlc::set_handler(|| {
        // Held until the exit, so that no other thread starts a file meanwhile.
        let paths = unfinished();
        for path in paths.iter() {
            let _ = fs::remove_file(path);
        }
        tell("error", "interrupted");
        std::process::exit(INTERRUPTED_STATUS);
    });
    if let Err(error) = installed {
        super::note(format_args!("an interruption would leave a temporary file behind: {error}"));
    }
    #[cfg(unix)]
    if is_under_nohup {
        ignore(libc::SIGHUP);
    }
}

/// Returns whether the signal was ignored already.
#[cfg(unix)]
fn ignore(signal: libc::c_int) -> bool {
    // SAFETY: the standard library has no call for this. Ignoring a signal installs no code of ours.
    unsafe { libc::signal(signal, libc::SIG_IGN) == libc::SIG_IGN }
}
