//! Imports point down only, and SQL stays in the store.

use std::path::{Path, PathBuf};

/// From the top.
const LAYERS: [&[&str]; 8] = [
    &["cli"],
    &["tui"],
    &["release", "samples"],
    &["exchange"],
    &["edit"],
    &["check"],
    &["store"],
    &["model"],
];

fn sources(path: PathBuf) -> Vec<(PathBuf, String)> {
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| sources(entry.unwrap().path())).collect();
    }
    let is_test = path.iter().any(|part| part.to_string_lossy().starts_with("tests"));
    let text = std::fs::read_to_string(&path).ok().filter(|_| !is_test);
    let without_tests = |text: String| text.split("#[cfg(test)]").next().unwrap().to_owned();
    text.map(|text| (path, without_tests(text))).into_iter().collect()
}

fn module(name: &str) -> Vec<(PathBuf, String)> {
    let folder = Path::new("src").join(name);
    let found = [sources(folder.with_extension("rs")), sources(folder)].concat();
    assert!(!found.is_empty(), "no module {name}");
    found
}

#[test]
fn no_layer_uses_one_above_it() {
    for (depth, layer) in LAYERS.iter().enumerate() {
        for (path, text) in layer.iter().flat_map(|name| module(name)) {
            for above in LAYERS[..depth].concat() {
                assert!(!text.contains(&format!("crate::{above}")), "{path:?} uses {above}");
            }
        }
    }
}

#[test]
fn only_the_store_uses_sqlite() {
    for (path, text) in sources("src".into()) {
        assert!(path.starts_with("src/store") || !text.contains("rusqlite"), "{path:?}");
    }
}
