//! Truth tables, K-maps and minimal equations.
