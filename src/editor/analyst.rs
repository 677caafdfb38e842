//! The thread that works out what the ears get. It exists only while a window is open.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::controls::Controls;
use crate::acoustics::Head;
use crate::analysis::{Analysis, Report, SeatMap, Zone};
use crate::engine::PreparedHead;
use crate::plugin::Instance;
use crate::settings::{ChannelOrder, HeadModel, Mode, Settings};

/// Stands in until the host gives its rate.
const ASSUMED_RATE_HZ: f64 = 48_000.0;
/// The pause after a report. It keeps automation from taking a whole core, and lets a drag go on without
/// waiting for a map that would be out of date at once.
const REST: Duration = Duration::from_millis(40);
/// While settings keep moving, a map still follows after this many reports.
const REPORTS_PER_MAP: u32 = 6;
const MAP_STEPS: usize = 41;

/// The latest results for the present mode. They may trail the settings by a moment.
#[derive(Clone, Default)]
pub(super) struct Findings {
    pub report: Option<Arc<Report>>,
    /// The same filters on the measured head, where they assume a model.
    pub on_measured_head: Option<Arc<Report>>,
    pub seat_map: Option<Arc<SeatMap>>,
    pub zone: Option<Arc<Zone>>,
    pub failure: Option<String>,
    mode: Option<Mode>,
    finished_request: u64,
}

#[derive(Clone)]
struct Request {
    number: u64,
    settings: Settings,
    head: Arc<Head>,
    rate_hz: f64,
}

pub(super) struct Analyst {
    requests: Option<Sender<Request>>,
    last: Option<Request>,
    board: Arc<Board>,
    thread: Option<JoinHandle<()>>,
}

struct Board {
    instance: Arc<Instance>,
    findings: Mutex<Findings>,
}

impl Analyst {
    pub fn start(instance: Arc<Instance>) -> Self {
        let (requests, inbox) = mpsc::channel();
        let board = Arc::new(Board { instance, findings: Mutex::default() });
        let shared = board.clone();
        let thread =
            thread::Builder::new().name("uncross-analyst".into()).spawn(move || shared.serve(&inbox));
        if let Err(error) = &thread {
            board.findings().failure = Some(format!("No thread could be started for the plots: {error}"));
        }
        Self { requests: Some(requests), last: None, board, thread: thread.ok() }
    }

    /// Asks for a new analysis if anything that it depends on has changed.
    pub fn findings_for(&mut self, controls: &Controls) -> Findings {
        // The charts are of a listener in the seat, wherever a tracked head goes.
        let settings = Settings {
            bypass: false,
            output_gain: 0.0,
            channel_order: ChannelOrder::Wav,
            tracking: false,
            tracking_scale: 100.0,
            ..controls.settings
        };
        let (head, rate_hz) = (controls.head(), controls.status.rate_hz.unwrap_or(ASSUMED_RATE_HZ));
        let same = |last: &Request| {
            last.settings == settings && Arc::ptr_eq(&last.head, &head) && last.rate_hz == rate_hz
        };
        if !self.last.as_ref().is_some_and(same) {
            let request = Request { number: self.requests() + 1, settings, head, rate_hz };
            if let Some(requests) = &self.requests {
                // Without a thread, `failure` says so already.
                let _ = requests.send(request.clone());
            }
            self.last = Some(request);
        }
        let findings = self.board.findings();
        if findings.mode.is_none_or(|mode| mode == settings.mode) {
            findings.clone()
        } else {
            Findings::default()
        }
    }

    pub fn requests(&self) -> u64 {
        self.last.as_ref().map_or(0, |last| last.number)
    }

    pub fn is_busy(&self) -> bool {
        self.board.findings().finished_request != self.requests()
    }
}

impl Drop for Analyst {
    fn drop(&mut self) {
        self.requests = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

impl Board {
    fn serve(&self, inbox: &Receiver<Request>) {
        let mut next = None;
        let mut reports_since_map = 0;
        // Holding the last analysis keeps its head's tables alive for the next.
        let mut _previous = None;
        while let Some(mut request) = next.take().or_else(|| inbox.recv().ok()) {
            loop {
                match inbox.try_recv() {
                    Ok(newer) => request = newer,
                    Err(TryRecvError::Empty) => break,
                    Err(TryRecvError::Disconnected) => return,
                }
            }
            let analysis = self.guarded(&request, || self.report(&request));
            thread::sleep(REST);
            next = match inbox.try_recv() {
                Err(TryRecvError::Disconnected) => return,
                newer => newer.ok(),
            };
            reports_since_map += 1;
            if let Some(analysis) = &analysis
                && (next.is_none() || reports_since_map >= REPORTS_PER_MAP)
            {
                reports_since_map = 0;
                self.guarded(&request, || {
                    self.maps(analysis, &request);
                    Ok(())
                });
            }
            self.findings().finished_request = request.number;
            _previous = analysis;
        }
    }

    fn report(&self, request: &Request) -> Result<Analysis, String> {
        let analysis = PreparedHead::new(request.head.clone(), request.rate_hz)
            .and_then(|head| Analysis::new(self.instance.layout, head, &request.settings))
            .map_err(|error| error.to_string())?;
        let report = Some(Arc::new(analysis.report()));
        let on_measured_head = (request.settings.mode == Mode::Cancel
            && request.settings.head_model != HeadModel::Measured)
            .then(|| Arc::new(analysis.clone().heard_by(request.head.clone()).report()));
        let mut findings = self.findings();
        if findings.mode.replace(request.settings.mode) != Some(request.settings.mode) {
            (findings.seat_map, findings.zone) = (None, None);
        }
        (findings.report, findings.on_measured_head, findings.failure) = (report, on_measured_head, None);
        Ok(analysis)
    }

    fn maps(&self, analysis: &Analysis, request: &Request) {
        // Far enough to be seen beside the speakers, and near enough for the grid to resolve the spot.
        let reach_cm = (35.0 * f64::from(request.settings.speaker_radius)).clamp(15.0, 60.0);
        let (seat_map, zone) = (analysis.expected_seat_map(reach_cm, MAP_STEPS), analysis.zone());
        let mut findings = self.findings();
        (findings.seat_map, findings.zone) = (seat_map.map(Arc::new), zone.map(Arc::new));
    }

    /// Runs one stage, and shows its result or its failure.
    fn guarded<T>(&self, request: &Request, stage: impl FnOnce() -> Result<T, String>) -> Option<T> {
        let outcome = catch_unwind(AssertUnwindSafe(stage))
            .unwrap_or_else(|_| Err("These settings could not be analysed.".into()));
        if let Err(failure) = &outcome {
            let mode = Some(request.settings.mode);
            *self.findings() = Findings { failure: Some(failure.clone()), mode, ..Findings::default() };
        }
        self.instance.request_repaint();
        outcome.ok()
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
