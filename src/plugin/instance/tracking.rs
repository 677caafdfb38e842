//! An instance's tracker, as the editor and the saved state see it.

use super::Instance;
use crate::plugin::state;
use crate::tracking::{Setup, Step, StepError, Taken, TrackerStatus};

impl Instance {
    /// Opens or closes the port, as `tracking` and the saved setup say. Not for the audio thread.
    pub(in crate::plugin) fn update_tracker(&self) {
        let is_on = || self.settings_with(None).tracking && !self.is_closed();
        self.tracker.update(|| (is_on(), self.session().saved.tracker));
    }

    pub fn tracker_status(&self) -> TrackerStatus {
        // The worker may be busy with a file.
        self.update_tracker();
        self.tracker.status()
    }

    pub fn set_tracker_setup(&self, setup: Setup) {
        {
            let saved = &mut self.session().saved;
            if std::mem::replace(&mut saved.tracker, setup) == setup {
                return;
            }
            saved.kept.remove(state::TRACKER);
        }
        self.update_tracker();
        self.mark_modified();
    }

    /// Takes the present pose as the seat, in every instance on the port. Fails without a pose.
    pub fn centre_tracker(&self) -> bool {
        self.tracker.centre()
    }

    /// Applies the flips that the step finds. Its scale is a parameter, for the editor to set.
    pub fn take_tracker_step(&self, step: Step) -> Result<Taken, StepError> {
        let taken = self.tracker.take_step(step)?;
        self.set_tracker_setup(Setup { flips: taken.flips, ..self.tracker_status().setup });
        Ok(taken)
    }
}
