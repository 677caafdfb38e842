//! From a scene to filters.
