//! From a recording at the ears to a calibration.
