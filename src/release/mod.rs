//! A release: a folder of files, written whole or not at all.
