//! The simulated listener.

use std::sync::Arc;

use super::frequencies::Frequencies;
use super::spectra::{Spectra, scale_and_delay};
use crate::acoustics::{Ear, Head, Listener, Place, SPEED_OF_SOUND_M_S, Seat};
use crate::settings::{HeadModel, HeadTone, Mode, Settings};

#[derive(Clone, Debug)]
pub(super) struct Ears {
    model: HeadModel,
    settings: Settings,
    head: Arc<Head>,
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
        Self { model, settings: *settings, head }
    }

    /// At its own size.
    pub fn measured(head: Arc<Head>, head_tone: HeadTone) -> Self {
        let settings = Settings { head_tone, ..Settings::default() };
        Self { model: HeadModel::Measured, settings, head }
    }

    /// An imported name may hold anything; control characters would upset a terminal or an XML reader.
    pub fn name(&self) -> String {
        match self.model {
            HeadModel::FreeField => "free field",
            HeadModel::Sphere => "rigid sphere",
            HeadModel::Typical => "typical head",
            HeadModel::Measured => self.head.name(),
        }
        .replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ")
    }

    pub fn elevation_notice(&self, asked_deg: f64) -> Option<String> {
        let used_deg = self.head.nearest_elevation_deg(asked_deg);
        (self.model == HeadModel::Measured && (used_deg - asked_deg).abs() >= 0.5).then(|| {
            format!(
                "{} has no measurements at an elevation of {asked_deg:.0} degrees; its nearest, {used_deg:.0}, is used.",
                self.name()
            )
        })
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
    pub fn hear_pair(&self, seat: Seat, speakers: [Place; 2], grid: &Frequencies) -> Spectra {
        self.hear(seat, &speakers.map(Some), speakers[0].distance_m, grid)
    }
}
