//! What the figures of the manual need beyond the public analysis.

mod reference;

pub use reference::parameter_reference;

use super::frequencies::Frequencies;
pub use super::plot::figure::{Axis, Heat, Lines, Panel, Series, Style, page};
pub use super::plot::zone_panel;
pub use super::room::{Arrivals, Room, RoomError, RoomReport};
use super::spectra::Spectra;
use super::{Analysis, SeatMap, Zone, ZoneErrors, pairs, zone};
use crate::acoustics::{Complex, Seat};

/// A symmetric canceller from elsewhere: its gains to the same and to the opposite speaker at a frequency.
pub type Rival<'a> = &'a dyn Fn(f64) -> [Complex; 2];

fn filters(rival: Rival, grid: &Frequencies) -> Spectra {
    let gains: Vec<_> = grid.points.iter().map(|point| rival(point.hz)).collect();
    Spectra::from_fn([2, 2, gains.len()], |output, input, point| gains[point][usize::from(output != input)])
}

/// The filters of the last pair that cancels, by input and then by speaker, at multiples of `step_hz`.
pub fn canceller_spectra(analysis: &Analysis, step_hz: f64) -> Option<[[Vec<Complex>; 2]; 2]> {
    let grid = Frequencies::of_transform(analysis.rate_hz, (analysis.rate_hz / step_hz) as usize);
    let filters = analysis.cancellers.last()?.impulses.spectra(&grid);
    Some([0, 1].map(|input| [0, 1].map(|speaker| filters.path(speaker, input).to_vec())))
}

#[cfg(feature = "audio-file")]
pub fn read_room(path: &std::path::Path) -> Result<Room, Box<dyn std::error::Error + Send + Sync>> {
    let audio = crate::audio_file::read_whole(path)?;
    Ok(Room::new(audio.rate_hz, &audio.channels)?)
}

/// Plays the last pair that cancels.
pub fn in_room(analysis: &Analysis, room: &Room) -> Option<RoomReport> {
    analysis.in_room(room, pairs::name_of(analysis.cancellers.last()?.pair)).map(|(report, _)| report)
}

pub fn rival_in_room(rival: Rival, room: &Room) -> RoomReport {
    room.score(&filters(rival, room.grid()), room.grid())
}

pub fn seat_map_over(analysis: &Analysis, x_cm: Vec<f64>, y_cm: Vec<f64>) -> Option<SeatMap> {
    analysis.seat_map_over(x_cm, y_cm)
}

/// The sources of several analyses together. They must share their speakers and their listener.
pub fn zone_over(analyses: &[Analysis], displacements_cm: Vec<f64>, turn_deg: f64) -> Zone {
    Zone::over(analyses, displacements_cm, turn_deg)
}

/// The same for the least speaker feeds that are exact at the seat alone, with no limit on length or boost.
pub fn one_position_errors(analyses: &[Analysis], displacements_cm: &[f64]) -> ZoneErrors {
    let grid = analyses[0].grid.by_octaves();
    let trial = |analysis| {
        let playback = Analysis::playback(analysis, Seat::default(), &grid);
        let invert = |point| playback.at(point).pseudo_inverse(1e-9).expect("the tolerance is positive");
        let inverses: Vec<_> = (0..grid.points.len()).map(invert).collect();
        let shape = [playback.columns, 2, inverses.len()];
        let inverse = Spectra::from_fn(shape, |output, ear, point| inverses[point][(output, ear)]);
        (analysis, vec![inverse.after(&analysis.real_sources(Seat::default(), &grid))])
    };
    zone::score(&analyses.iter().map(trial).collect::<Vec<_>>(), displacements_cm, 0.0, &grid).remove(0)
}
