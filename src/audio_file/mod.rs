//! Reading audio files.
