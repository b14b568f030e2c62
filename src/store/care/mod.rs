//! Looking after the file itself: sharing it, backing it up and verifying it.
