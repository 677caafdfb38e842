//! The vocabulary of filters and signals that every layer shares.
