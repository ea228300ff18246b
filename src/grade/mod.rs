//! Marking a folder of submissions.
