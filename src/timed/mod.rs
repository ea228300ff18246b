//! Event-driven simulation with gate delays.
