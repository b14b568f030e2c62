//! The editorial rules, review and releases.
