//! What a host sees of an instance: its parameters, and the fields that are saved beside them.

use nice_plug::prelude::{ParamPtr, Params, nice_error};

use super::Instance;
use super::calibrating::Calibrating;
use crate::plugin::state::Fields;
use crate::settings::Parameter;

// SAFETY: the pointers must stay valid as long as `self`. They point into `params`, which never changes
// after `new`.
unsafe impl Params for Instance {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry =
            |&id: &Parameter| (id.id().into(), self.param(id).as_ptr(), format!("{:?}", id.spec().group));
        Parameter::ALL.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> Fields {
        self.session().saved.to_fields()
    }

    /// The framework calls neither `activate` nor `reset` after this, so everything is made ready here,
    /// and the next `process` call picks it up.
    fn deserialize_fields(&self, fields: &Fields) {
        let before = {
            let mut session = self.session();
            session.cancel_import();
            session.calibrating = Calibrating::default();
            session.saved.clone()
        };
        let (saved, problems) = before.restored(fields);
        for problem in &problems {
            nice_error!("{problem}");
        }
        if let Some(Err(error)) = saved.speakers.map(|list| self.fitting(list)) {
            nice_error!("The layout's own speakers are used: {error}");
        }
        let _filters = self.prepare_ahead(&saved.head, || false);
        let mut session = self.session();
        self.post_speakers(saved.speakers);
        (session.saved, session.state_problems) = (saved, problems);
        self.hand_over(session);
        self.update_tracker();
    }
}
