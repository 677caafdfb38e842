//! What the project's own tools need of the designs.
