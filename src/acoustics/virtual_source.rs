//! A source at any distance, predicted from a head that was measured at one. Nothing here allocates.

use super::listener::{ear_offset_m, straight_path};
use super::loudness::{BandPowers, band_centres_hz};
use super::sphere::{self, KA_NODES, Span, SpherePath};
use super::{Bins, Complex, Ear, Head, Place, Recipe, Tap};
use crate::settings::{DistanceModel, HeadTone, Settings};

/// A virtual source on a measured head, at a distance.
#[derive(Clone, Copy)]
pub(crate) struct VirtualSource<'a> {
    pub head: &'a Head,
    pub radius_m: f64,
    pub tone: HeadTone,
    pub distance_model: DistanceModel,
    /// As the head sees it.
    pub place: Place,
}

impl<'a> VirtualSource<'a> {
    pub fn new(head: &'a Head, place: Place, settings: &Settings) -> Self {
        let radius_m = f64::from(settings.head_radius) / 100.0;
        Self { head, radius_m, tone: settings.head_tone, distance_model: settings.distance_model, place }
    }

    /// As `Listener::response`. The distance changes the cues but not the loudness of both ears together.
    pub fn response(&self, ear: Ear, bins: Bins, spectrum: &mut [Complex]) -> f64 {
        let recipe = self.recipe(ear);
        self.head.tables().read(&recipe.taps, bins, spectrum);
        self.with_distance_factor(ear, bins, spectrum, |bin, factor| *bin *= factor);
        recipe.onset_s
    }

    /// The stored responses whose weighted sum, times `distance_factor`, is `response`.
    pub fn recipe(&self, ear: Ear) -> Recipe {
        let place = self.rendered_place();
        let far = || self.stored(ear, place);
        let delay_s = |place| straight_path(ear, place, self.radius_m).1;
        match (self.distance_model, self.head.as_measured(place)) {
            (DistanceModel::HirschTahara, _) => {
                let mut taps = [Tap { response: Tap::FLAT, weight: 0.0 }; 4];
                taps[0].weight = 1.0;
                Recipe { taps, onset_s: delay_s(place) }
            }
            (DistanceModel::Off, _) | (_, None) => far(),
            (DistanceModel::Parallax, Some(measured)) => self.stored(ear, self.seen_by(ear, measured)),
            (DistanceModel::ExtendedParallax, Some(measured)) => {
                let seen = self.seen_by(ear, measured);
                let recipe = self.stored(ear, seen);
                // The measured onset already holds the straight path from where it was measured.
                Recipe { onset_s: recipe.onset_s + delay_s(place) - delay_s(seen), ..recipe }
            }
            (DistanceModel::Sphere, Some(measured)) => {
                let [near_path, far_path] = self.sphere_paths(ear, measured);
                let recipe = far();
                Recipe { onset_s: recipe.onset_s + near_path.onset_s - far_path.onset_s, ..recipe }
            }
        }
    }

    /// Writes the smooth, delay-free part of the response: a constant for every model but the sphere.
    pub fn distance_factor(&self, ear: Ear, bins: Bins, spectrum: &mut [Complex]) {
        self.with_distance_factor(ear, bins, spectrum, |bin, factor| *bin = factor);
    }

    fn with_distance_factor(
        &self,
        ear: Ear,
        bins: Bins,
        spectrum: &mut [Complex],
        store: impl Fn(&mut Complex, Complex),
    ) {
        let gain = match (self.distance_model, self.head.as_measured(self.rendered_place())) {
            (DistanceModel::HirschTahara, _) => {
                let gains = Ear::BOTH.map(|ear| straight_path(ear, self.rendered_place(), self.radius_m).0);
                gains[ear as usize] * std::f64::consts::SQRT_2 / gains[0].hypot(gains[1])
            }
            (DistanceModel::Off, _) | (_, None) => 1.0,
            (DistanceModel::Parallax | DistanceModel::ExtendedParallax, Some(measured)) => {
                let gains = Ear::BOTH.map(|ear| self.parallax_gain(ear, measured));
                let power = |ear: Ear| total(self.powers(&self.recipe(ear))) * gains[ear as usize].powi(2);
                gains[ear as usize] * self.loudness_gain(power)
            }
            (DistanceModel::Sphere, Some(measured)) => {
                let gain = self.loudness_gain(|ear| self.sphere_power(ear, measured));
                let span = Span::new(bins, spectrum.len(), self.radius_m);
                let [near, far] = self.sphere_paths(ear, measured).map(|path| path.smooth(span));
                return near.over(&far).read(spectrum, |bin, ratio| store(bin, ratio * gain));
            }
        };
        spectrum.iter_mut().for_each(|bin| store(bin, gain.into()));
    }

    fn stored(&self, ear: Ear, place: Place) -> Recipe {
        self.head.tables().recipe(ear, place, self.radius_m, self.tone)
    }

    /// Every cue must belong to the elevation that the set can give.
    fn rendered_place(&self) -> Place {
        Place { elevation_deg: self.head.nearest_elevation_deg(self.place.elevation_deg), ..self.place }
    }

    /// Where the line from the ear through the source meets the sphere that the head was measured on.
    fn seen_by(&self, ear: Ear, measured: Place) -> Place {
        let ear_m = ear_offset_m(ear, self.radius_m);
        let [forward_m, left_m, up_m] = self.rendered_place().to_cartesian();
        let length_m = forward_m.hypot(left_m - ear_m).hypot(up_m);
        let [forward, left, up] = [forward_m, left_m - ear_m, up_m].map(|part_m| part_m / length_m);
        let along_m = ear_m * left;
        let reach_m = (along_m.powi(2) + measured.distance_m.powi(2) - ear_m.powi(2)).sqrt() - along_m;
        Place::from_cartesian([forward * reach_m, ear_m + left * reach_m, up * reach_m])
    }

    fn parallax_gain(&self, ear: Ear, measured: Place) -> f64 {
        if self.distance_model == DistanceModel::Parallax {
            return 1.0;
        }
        let gain = |place| straight_path(ear, place, self.radius_m).0;
        gain(self.rendered_place()) / gain(self.seen_by(ear, measured))
    }

    fn sphere_paths(&self, ear: Ear, measured: Place) -> [SpherePath<'static>; 2] {
        [self.rendered_place(), measured].map(|place| self.head.sphere().path(ear, place, self.radius_m))
    }

    fn sphere_power(&self, ear: Ear, measured: Place) -> f64 {
        let [near, far] = self.sphere_paths(ear, measured);
        let node_hz = sphere::node_hz(self.radius_m);
        let power_ratio = |node: usize| near.at(node).norm_sqr() / far.at(node).norm_sqr();
        let band_ratio = |centre_hz: f64| {
            let position = (centre_hz / node_hz).min((KA_NODES - 2) as f64);
            let (node, fraction) = (position as usize, position.fract());
            (1.0 - fraction) * power_ratio(node) + fraction * power_ratio(node + 1)
        };
        let powers = self.far_powers(ear);
        band_centres_hz().zip(powers).map(|(centre_hz, power)| f64::from(power) * band_ratio(centre_hz)).sum()
    }

    /// The gain that makes both ears, with these powers, as loud as they were measured.
    fn loudness_gain(&self, power: impl Fn(Ear) -> f64) -> f64 {
        let measured: f64 = Ear::BOTH.iter().map(|&ear| total(self.far_powers(ear))).sum();
        (measured / (power(Ear::Left) + power(Ear::Right)).max(f64::EPSILON)).sqrt()
    }

    fn far_powers(&self, ear: Ear) -> BandPowers {
        self.powers(&self.stored(ear, self.rendered_place()))
    }

    fn powers(&self, recipe: &Recipe) -> BandPowers {
        self.head.tables().band_powers(&recipe.taps)
    }
}

fn total(powers: BandPowers) -> f64 {
    powers.iter().sum::<f32>().into()
}
