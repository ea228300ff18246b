//! The interactive lesson.
