//! The views that show results.
