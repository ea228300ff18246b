//! Keeps the oracle's answers under `target/`, keyed by the mutant and by the oracle's own text.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use super::Truth;
use crate::common::repository;
use crate::mutate::Mutant;
use crate::output_folder;

static ORACLE_TEXT: LazyLock<u64> = LazyLock::new(|| {
    let folder = fs::read_dir(repository("tests/mutants/oracle")).unwrap();
    let mut texts: Vec<_> = folder.map(|entry| fs::read(entry.unwrap().path()).unwrap()).collect();
    texts.sort();
    hash(texts)
});

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

pub fn remembered(mutant: &Mutant, judge: impl FnOnce() -> Option<Truth>) -> Option<Truth> {
    let design = mutant.design;
    let key = hash((*ORACLE_TEXT, &mutant.text, design.role, &design.ports));
    let path = output_folder("cache").join(format!("{key:016x}.json"));
    if let Some(truth) = fs::read(&path).ok().and_then(|json| serde_json::from_slice(&json).ok()) {
        return truth;
    }
    let truth = judge();
    fs::write(path, serde_json::to_vec(&truth).unwrap()).unwrap();
    truth
}
