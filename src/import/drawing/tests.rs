//! What only the crate can reach: the fuzzer, and a reader that is confined.

use crate::import::Reader;
use crate::import::fuzz::fuzz_reader;

const ENCODER: &str = include_str!("../../../tests/drawings/fixtures/encoder.dig");

#[test]
fn fuzz_digital() {
    fuzz_reader("a.dig", ENCODER);
    fuzz_reader("a.dig", include_str!("../../../tests/drawings/fixtures/counter.dig"));
}

#[test]
fn fuzz_logisim() {
    fuzz_reader("a.circ", include_str!("../../../tests/drawings/fixtures/decoder.circ"));
    fuzz_reader("a.circ", include_str!("../../../tests/drawings/fixtures/counter.circ"));
}

#[test]
fn a_confined_drawing_opens_nothing_outside() {
    let class = tempfile::tempdir().unwrap();
    let (own, top) = (class.path().join("own"), class.path().join("own/top.dig"));
    std::fs::create_dir(&own).unwrap();
    std::fs::write(class.path().join("other.dig"), ENCODER).unwrap();
    let user = ENCODER.replace(">Testcase<", ">../other.dig<");
    std::fs::write(&top, user).unwrap();
    Reader::new().read(&top).unwrap();
    let error = Reader::new().confined_to(own).read(&top).unwrap_err().to_string();
    assert!(error.contains("`other.dig`, which is not a part of the submission"), "{error}");
}
