//! What every load does, whatever its format.
