//! Telling a parent in another vocabulary from a gap in the file's own.

use crate::model::{DEFAULT_URI, Profile, Reference, uri};
use crate::store::Store;

/// `keys` are the child's. A parent is outside if it is Getty's or a reference's, or if someone
/// else gave out its URI; and never if it is like the child's, or the vocabulary's own.
pub fn is_outside(
    parent: &Reference,
    keys: &[Reference],
    profile: &Profile,
    store: Option<&Store>,
) -> bool {
    let (Reference::Uri(named) | Reference::Key(named)) = parent else { return false };
    let named = uri::expanded(named);
    if !uri::looks_like_one(&named) {
        return false;
    }
    let bases = [profile.authority_uri.as_str(), profile.base_uri.as_str()]
        .into_iter()
        .filter(|base| !base.is_empty());
    let childs = keys.iter().filter_map(|key| {
        if let Reference::Uri(own) = key { Some(uri::namespace(own)) } else { None }
    });
    let mut own = bases.chain(childs);
    if uri::is_gettys(&named)
        || store.is_some_and(|store| store.reference_holding(&named).is_some())
    {
        return own.all(|base| base != uri::namespace(&named));
    }
    !named.starts_with(DEFAULT_URI)
        && own.all(|base| uri::authority(base) != uri::authority(&named))
}
