//! The editor in a real pseudo-terminal.
