//! A head or a calibration with its stored form. Hosts save at every undo step, so that is encoded once.

use std::fmt::Display;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::{Deserialize, Serialize};

use super::json::{from_json, json};
use crate::acoustics::{Calibration, Head};

#[derive(Debug)]
pub(in crate::plugin) struct Stored<T> {
    pub content: Arc<T>,
    pub(super) field: String,
}

pub(in crate::plugin) type StoredHead = Stored<Head>;
pub(in crate::plugin) type StoredCalibration = Stored<Calibration>;

#[derive(Serialize, Deserialize)]
struct Field {
    name: String,
    data: String,
}

impl<T> PartialEq for Stored<T> {
    fn eq(&self, other: &Self) -> bool {
        self.field == other.field
    }
}

impl<T> Stored<T> {
    fn encode(name: String, bytes: Vec<u8>, content: T) -> Arc<Self> {
        Arc::new(Self {
            content: Arc::new(content),
            field: json(&Field { name, data: BASE64.encode(bytes) }),
        })
    }

    fn decode<E: Display>(field: &str, from_bytes: fn(&[u8]) -> Result<T, E>) -> Result<Arc<Self>, String> {
        let Field { name, data } = from_json(field)?;
        let bytes = BASE64.decode(data).map_err(|error| format!("{name}: {error}"))?;
        let content = from_bytes(&bytes).map_err(|error| format!("{name}: {error}"))?;
        Ok(Arc::new(Self { content: Arc::new(content), field: field.into() }))
    }
}

impl StoredHead {
    pub fn new(head: Head) -> Arc<Self> {
        Self::encode(head.name().into(), head.to_bytes(), head)
    }

    /// Instances that restore the same head get the same one, and so share its tables.
    pub(super) fn read(field: &str) -> Result<Arc<Self>, String> {
        static IN_USE: Mutex<Vec<Weak<StoredHead>>> = Mutex::new(Vec::new());
        let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.retain(|stored| stored.strong_count() > 0);
        if let Some(stored) = in_use.iter().filter_map(Weak::upgrade).find(|stored| stored.field == field) {
            return Ok(stored);
        }
        Self::decode(field, Head::from_bytes).inspect(|stored| in_use.push(Arc::downgrade(stored)))
    }
}

impl StoredCalibration {
    pub fn new(calibration: Calibration) -> Arc<Self> {
        Self::encode(calibration.name().into(), calibration.to_bytes(), calibration)
    }

    pub(super) fn read(field: &str) -> Result<Arc<Self>, String> {
        Self::decode(field, Calibration::from_bytes)
    }
}
