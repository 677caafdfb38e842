//! The paths from the speakers to the ears, as they were measured in one seat.
