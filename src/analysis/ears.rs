//! The simulated listener.

use std::array::from_fn;
use std::sync::Arc;

use super::frequencies::Frequencies;
use super::spectra::{Spectra, scale_and_delay};
use crate::acoustics::{
    Calibration, Complex, Ear, Head, Layout, Listener, Pair, Place, SPEED_OF_SOUND_M_S, Seat,
};
use crate::settings::{HeadModel, HeadTone, Mode, Settings};

#[derive(Clone, Debug)]
pub(super) struct Ears {
    model: HeadModel,
    settings: Settings,
    head: Arc<Head>,
    /// Whether pairs are heard through the head's calibration, if it has one.
    is_calibrated: bool,
}

impl Ears {
    /// Virtual sources need whole responses, which `typical` lacks: it holds only the ratio of the ears.
    pub fn assumed(settings: &Settings, head: Arc<Head>) -> Self {
        let model = match (settings.mode, settings.head_model) {
            (Mode::Cancel, model) | (Mode::Array, model @ (HeadModel::FreeField | HeadModel::Sphere)) => {
                model
            }
            _ => HeadModel::Measured,
        };
        Self { model, settings: *settings, head, is_calibrated: settings.head_model == HeadModel::Measured }
    }

    /// At its own size.
    pub fn measured(head: Arc<Head>, head_tone: HeadTone) -> Self {
        let settings = Settings { head_tone, ..Settings::default() };
        Self { model: HeadModel::Measured, settings, head, is_calibrated: false }
    }

    /// An imported name may hold anything; control characters would upset a terminal or an XML reader.
    pub fn name(&self) -> String {
        match self.model {
            _ if let (Some(calibration), Mode::Cancel) = (self.calibration(), self.settings.mode) => {
                calibration.name()
            }
            HeadModel::FreeField => "free field",
            HeadModel::Sphere => "rigid sphere",
            HeadModel::Typical => "typical head",
            HeadModel::Measured => self.head.name(),
        }
        .replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ")
    }

    pub fn calibration(&self) -> Option<&Arc<Calibration>> {
        self.head.calibration().filter(|_| self.is_calibrated)
    }

    /// What the head lacks, of all that it has to hear.
    pub fn notices(&self, layout: Layout, settings: &Settings) -> Vec<String> {
        self.head.notices(layout, &Settings { head_model: self.model, ..*settings })
    }

    /// Ears by places. Sound from `reference_m` away has no delay and no loss; `None` is silent.
    pub fn hear(
        &self,
        seat: Seat,
        places: &[Option<Place>],
        reference_m: f64,
        grid: &Frequencies,
    ) -> Spectra {
        let listener = Listener::new(&self.head, self.model, &self.settings);
        let mut spectra = Spectra::silent(2, places.len(), grid.points.len());
        for (column, place) in places.iter().enumerate() {
            let Some(seen) = place.map(|place| seat.sees(place)) else { continue };
            for (row, ear) in Ear::BOTH.into_iter().enumerate() {
                let path = spectra.path_mut(row, column);
                let mut onset_s = 0.0;
                for (bins, range) in &grid.runs {
                    onset_s = listener.response(ear, seen, *bins, &mut path[range.clone()]);
                }
                let flight_s = (seen.distance_m - reference_m) / SPEED_OF_SOUND_M_S;
                scale_and_delay(path, grid, reference_m / seen.distance_m, onset_s + flight_s);
            }
        }
        spectra
    }

    /// Ears by the left and right speaker of a pair.
    pub fn hear_pair(&self, seat: Seat, pair: Pair, settings: &Settings, grid: &Frequencies) -> Spectra {
        let [listener_x, listener_y] = [seat.right_m, seat.forward_m].map(|metres| (100.0 * metres) as f32);
        let moved = Settings { listener_x, listener_y, ..*settings };
        let Some(seated) = self.calibration().and_then(|own| own.seated(pair, &moved, &self.head)) else {
            let speakers = pair.speakers(settings);
            return self.hear(seat, &speakers.map(Some), speakers[0].distance_m, grid);
        };
        let mut paths: [[Vec<Complex>; 2]; 2] =
            from_fn(|_| from_fn(|_| vec![Complex::ZERO; grid.points.len()]));
        for (bins, range) in &grid.runs {
            seated.paths(
                *bins,
                &mut paths.each_mut().map(|ear| ear.each_mut().map(|path| &mut path[range.clone()])),
            );
        }
        Spectra::from_fn([2, 2, grid.points.len()], |ear, speaker, point| paths[ear][speaker][point])
    }
}
