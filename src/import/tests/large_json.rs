use std::fs::{self, File};

use crate::import::{Reader, json, to_json};

const DESIGN: &str = include_str!("../../../tests/fixtures/yosys.json");

#[test]
fn a_streamed_file_gives_the_netlist_of_its_text_and_a_message_keeps_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.json");
    let undriven = DESIGN.replace("\"E\": [3]", "\"E\": [9]");
    for (text, is_streamed) in [
        (DESIGN.to_owned(), true),
        (DESIGN.replace("state", "st\\u0061te"), true),
        (format!("\u{feff}{DESIGN}"), false),
        (format!("{DESIGN}]"), false),
        (DESIGN.replace("$_NOT_", "$add"), false),
        (undriven, false),
    ] {
        fs::write(&path, &text).unwrap();
        assert_eq!(json::stream(File::open(&path).unwrap(), None).is_some(), is_streamed, "{text}");
        let [read, parsed] =
            [Reader::new().read(&path), Reader::new().parse(&path, text)].map(|it| {
                it.map(|it| (to_json(&it.netlist), it.warnings)).map_err(|it| it.to_string())
            });
        assert_eq!(read, parsed);
    }
}
