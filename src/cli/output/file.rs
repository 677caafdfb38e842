//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::TempPath;

use crate::audio_file::is_standard_stream;
use crate::cli::{Result, in_file, note, tell};

/// What shells report for a program that Ctrl-C ended.
const INTERRUPTED_STATUS: i32 = 130;

/// A temporary file beside the destination, which `commit` renames. It is removed if it is dropped
/// first, and if the program is interrupted.
pub(super) struct OutputFile {
    /// None for standard output.
    file: Option<File>,
    /// What is written cannot be gone back to.
    is_pipe: bool,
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
        let direct = |file, is_pipe, is_terminal| match is_terminal {
            true => Err(io::Error::other("it is a terminal; name a file, or pipe it to another program")),
            false => Ok(Self { file, is_pipe, path: path.into(), destination: path.into(), temporary: None }),
        };
        if is_standard_stream(path) {
            return direct(None, true, io::stdout().is_terminal());
        }
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let older = fs::metadata(path).ok();
        if older.as_ref().is_some_and(|older| !older.is_file()) {
            let mut file = File::options().write(true).open(path)?;
            let (is_pipe, is_terminal) = (file.rewind().is_err(), file.is_terminal());
            return direct(Some(file), is_pipe, is_terminal);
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
        Ok(Self {
            file: Some(file),
            is_pipe: false,
            path: path.into(),
            destination,
            temporary: Some(temporary),
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_pipe(&self) -> bool {
        self.is_pipe
    }

    pub fn rewind(&mut self) -> io::Result<()> {
        self.file.as_mut().ok_or(io::ErrorKind::NotSeekable)?.rewind()
    }

    /// For an encoder that wants the file for itself. A pipe has none.
    pub fn handle(&self) -> io::Result<Option<File>> {
        self.file.as_ref().filter(|_| !self.is_pipe).map(File::try_clone).transpose()
    }

    pub fn commit(self) -> Result<()> {
        let Some((file, temporary)) = self.file.zip(self.temporary) else { return Ok(()) };
        // An older output goes only once the new one is known to be on the disk.
        if self.destination.exists() {
            file.sync_data().map_err(|error| in_file(&self.path, error))?;
        }
        drop(file);
        let _not_during_clean_up = unfinished();
        temporary.persist(&self.destination).map_err(|failure| in_file(&self.path, failure.error))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.as_mut().map_or_else(|| io::stdout().write(bytes), |file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.as_mut().map_or_else(|| io::stdout().flush(), File::flush)
    }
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
        note(format_args!("an interruption would leave a temporary file behind: {error}"));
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
