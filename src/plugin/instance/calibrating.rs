//! Making, loading, saving and removing an instance's calibration.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Instance;
use super::job::{Job, NO_WORKER, Task};
use crate::acoustics::{Calibration, Layout};
use crate::audio_file::read_whole_unless;
use crate::calibration::{self, Fault, Report, Sweep};
use crate::plugin::state::{self, StoredCalibration};
use crate::plugin::sweep;
use crate::settings::{HeadModel, Mode, Parameter, Settings};

/// Where a calibration comes from.
enum Origin {
    /// With the parameters as they stood when it was chosen, and another program's sweep if that was played.
    Recording {
        settings: Box<Settings>,
        sweep: Option<PathBuf>,
    },
    File,
}

/// What is not saved of a calibration.
#[derive(Default)]
pub(super) struct Calibrating {
    job: Option<Job<Origin>>,
    report: Option<Arc<Report>>,
    pub error: Option<String>,
    /// What the parameters must become for the new calibration to act.
    changes: Vec<(Parameter, f32)>,
}

/// The editor's copy.
pub(crate) struct CalibrationStatus {
    pub in_use: Option<Arc<Calibration>>,
    /// Only for one that was made from a recording since the project was opened.
    pub report: Option<Arc<Report>>,
    pub working_on: Option<PathBuf>,
    pub error: Option<String>,
}

impl Calibrating {
    pub fn status(&self, in_use: &Option<Arc<StoredCalibration>>) -> CalibrationStatus {
        CalibrationStatus {
            in_use: in_use.as_ref().map(|stored| stored.content.clone()),
            report: self.report.clone(),
            working_on: self.job.as_ref().map(|job| job.path.clone()),
            error: self.error.clone(),
        }
    }
}

impl Instance {
    /// Every pair is swept in cancel mode, and otherwise the front pair.
    fn swept_layout(&self) -> Layout {
        if self.settings_with(None).mode == Mode::Cancel { self.layout } else { Layout::Stereo }
    }

    /// Plays the sweep in place of the output.
    pub fn play_sweep(&self) {
        self.test_signal.set(false);
        self.sweep.play(self.swept_layout() == self.layout);
    }

    /// Writes what `play_sweep` plays, as a WAV file. The error is a sentence for the user.
    pub(crate) fn save_sweep(&self, path: &Path) -> Result<(), String> {
        write_whole(path, |file| sweep::write_wav(file, self.swept_layout()))
    }

    pub(crate) fn sweep_length_s(&self) -> f64 {
        // The length is the same at every rate.
        Sweep::new(self.swept_layout(), 48_000.0).map_or(0.0, |sweep| sweep.seconds())
    }

    pub fn stop_sweep(&self) {
        self.sweep.stop();
    }

    /// While a sweep is wanted: the seconds played, and its length. It stays at 0 until the host runs.
    pub fn sweep_progress_s(&self) -> Option<[f32; 2]> {
        self.sweep.progress_s()
    }

    /// Starts to calibrate on the worker. The calibration in use stays until that has succeeded.
    pub fn calibrate_from(&self, recording: PathBuf, sweep: Option<PathBuf>) {
        let settings = Box::new(self.playing_settings());
        self.start_calibration(Job::new(recording, Origin::Recording { settings, sweep }));
    }

    /// The same for a file that holds a calibration.
    pub fn load_calibration(&self, path: PathBuf) {
        self.start_calibration(Job::new(path, Origin::File));
    }

    fn start_calibration(&self, job: Job<Origin>) {
        let calibrating = &mut self.session().calibrating;
        calibrating.job = self.alarm.has_listener().then_some(job);
        calibrating.error = calibrating.job.is_none().then(|| NO_WORKER.into());
        self.alarm.ring();
    }

    pub fn is_calibrating(&self) -> bool {
        self.session().calibrating.job.is_some()
    }

    pub fn calibration_error(&self) -> Option<String> {
        self.session().calibrating.error.clone()
    }

    pub fn cancel_calibration(&self) {
        self.session().calibrating.job = None;
    }

    /// What the parameters must become after a new calibration, given once. Only an editor can set them.
    pub fn take_calibration_changes(&self) -> Vec<(Parameter, f32)> {
        std::mem::take(&mut self.session().calibrating.changes)
    }

    pub fn remove_calibration(&self) {
        let mut session = self.session();
        session.calibrating = Calibrating::default();
        let saved = &mut session.saved;
        let is_change = saved.kept.remove(state::CALIBRATION).is_some() | saved.calibration.take().is_some();
        self.hand_over(session);
        if is_change {
            self.mark_modified();
        }
    }

    /// The error is a sentence for the user.
    pub fn save_calibration(&self, path: &Path) -> Result<(), String> {
        let stored = self.session().saved.calibration.clone().ok_or("There is no calibration to save.")?;
        write_whole(path, |file| file.write_all(&stored.content.to_bytes()))
    }

    /// The worker's part of `calibrate_from` and `load_calibration`.
    pub(in crate::plugin) fn run_calibration(&self) {
        let Some(task) = self.session().calibrating.job.as_mut().and_then(Job::begin) else { return };
        let made = task.read(|path| make(path, &task));
        let mut settings = self.playing_settings();
        let mut session = self.session();
        if task.is_cancelled() {
            return;
        }
        let (calibration, report) = match made {
            Ok(made) => made,
            Err(error) => {
                (session.calibrating.job, session.calibrating.error) = (None, Some(error));
                drop(session);
                return self.request_repaint();
            }
        };
        let before = settings;
        match task.request {
            Origin::Recording { .. } => settings.head_model = HeadModel::Measured,
            Origin::File => calibration.restore(&mut settings),
        }
        let changed = Parameter::ALL.iter().filter(|&&id| settings.get(id) != before.get(id));
        let changes = changed.map(|&id| (id, settings.get(id))).collect();
        session.calibrating = Calibrating { job: None, report: report.map(Arc::new), error: None, changes };
        session.saved.kept.remove(state::CALIBRATION);
        session.saved.calibration = Some(StoredCalibration::new(calibration));
        self.hand_over(session);
        self.mark_modified();
    }
}

/// The file appears whole or not at all.
fn write_whole(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), String> {
    let write = || -> io::Result<()> {
        let folder = path.parent().unwrap_or(path);
        // Opening it ourselves gives the file the usual permissions, not those of a temporary one.
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        fill(file.as_file_mut())?;
        Ok(file.persist(path).map(drop)?)
    };
    write().map_err(|error| format!("{} cannot be written: {error}", path.display()))
}

fn make(path: &Path, task: &Task<Origin>) -> Result<(Calibration, Option<Report>), String> {
    let Origin::Recording { settings, sweep: sweep_path } = &task.request else {
        return Ok((Calibration::from_file(path).map_err(|error| error.to_string())?, None));
    };
    let is_cancelled = &|| task.is_cancelled();
    let read = |path: &Path| read_whole_unless(path, is_cancelled).map_err(|error| error.to_string());
    let (recording, sweep) = (&read(path)?, sweep_path.as_deref().map(read).transpose()?);
    let name = &path.file_stem().unwrap_or_default().to_string_lossy();
    let job = calibration::Job { recording, sweep: sweep.as_ref(), name, settings, is_cancelled };
    let (calibration, report) = calibration::calibrate(job).map_err(|fault| match (&fault, sweep_path) {
        (Fault::Sweep(_), Some(sweep_path)) => format!("{}: {fault}", sweep_path.display()),
        (Fault::Short { found: 0, .. }, None) => {
            format!("{}: {fault}. If another program's sweep was played, give its file too", path.display())
        }
        _ => format!("{}: {fault}", path.display()),
    })?;
    Ok((calibration, Some(report)))
}
