//! Version 2 of the netlist JSON.

mod common;

use std::fs;

use common::{Scratch, repository};
use graysmith::import::{Reader, to_json};

fn fixture(version: u8) -> String {
    fs::read_to_string(repository(&format!("tests/fixtures/netlist-v{version}.json"))).unwrap()
}

fn rewritten(text: &str) -> String {
    to_json(&Reader::new().parse("a.json", text).unwrap().netlist)
}

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let scratch = Scratch::new();
    scratch.write("a.json", text);
    scratch.graysmith("stats a.json").refused(cause);
}

#[test]
fn a_netlist_is_written_in_the_oldest_version_that_holds_it() {
    assert_eq!(rewritten(&fixture(2)), fixture(2));
    assert_eq!(rewritten(&fixture(1).replace("\"version\": 1", "\"version\": 2")), fixture(1));
}

#[test]
fn each_new_feature_needs_version_2() {
    let old = fixture(1);
    let port = ",\"read_clock\":0,\"read_address\":[12],\"read_data\":[17]";
    let property = "\"properties\": [{\"kind\":\"assert\",\"holds\":5,\"place\":\"p\"}],\"notes\"";
    for (text, line) in [
        (old.replace("\"zero\"", "\"undefined\""), 21),
        (old.replace("[17]}\n  ]\n}", "[17],\"power_up\":[\"x\",\"x\"]}]}"), 37),
        (old.replace(port, "").replace("memory-read", "one"), 37),
        (old.replace("\"notes\"", property), 5),
        (old.replace("\"falling\"", "\"falling\",\"kind\":\"jk\""), 33),
        (fixture(2).replace("\"version\": 2", "\"version\": 1"), 24),
    ] {
        let error = Reader::new().parse("a.json", &*text).err().unwrap().to_string();
        assert!(error.contains(&format!("a.json:{line}:")), "{error}");
        assert!(error.contains("needs version 2"), "{error}");
        let written = rewritten(&text.replace("\"version\": 1", "\"version\": 2"));
        assert!(written.contains("\"version\": 2") && rewritten(&written) == written);
    }
}

#[test]
fn faults_in_the_new_fields_are_placed() {
    for (old, new, cause) in [
        ("\"x1\"", "\"z1\"", ":39: the power-up word `z1` must be 2 digits"),
        ("\"x1\"", "\"1\"", ":39: the power-up word `1` must be 2 digits"),
        (",\"x1\"", "", ":39: the memory `links` needs 3 words in \"power_up\", not 2"),
        ("[[6,7],[8,9]]", "[[6,7],[]]", ":39: the memory `links` needs 2 ids in each"),
        ("[[6,7],[8,9]]", "[[6,8],[7,9]]", ":39: the memory `links` needs memory-lookup cells"),
        ("[[6,7],[8,9]]", "[[6,7],[6,7]]", ":39: the memory `links` needs memory-lookup cells"),
        ("[[6,7],[8,9]]", "[[6,7]]", ":26: `chased[0]` is in no read port"),
        ("[[11]]", "[[99]]", ":40: there is no net with the id 99"),
        ("\"inputs\":[3]", "\"inputs\":[]", ":40: the memory `marks` needs 1 id in the \"inputs\""),
        (",\"inputs\":[3]", "", ":29: a gate or a memory-lookup has \"inputs\""),
        ("\"inputs\":[3]", "\"inputs\":[12]", "combinational loop"),
        ("\"read_clock\":0,", "", ":40: the memory `marks` needs all of"),
        ("\"depth\":3", "\"depth\":0", ":39: the memory `links` has no bits"),
        ("\"depth\":3", "\"depth\":134217729", ":39: the number of memory bits"),
        ("\"holds\":14", "\"holds\":99", ":43: there is no net with the id 99"),
        ("16,\"clock\":0", "16,\"clock\":14", ":44: the clock of a property must be an input"),
        ("\"assume\"", "\"cover\"", ":43: bad JSON: unknown variant `cover`"),
        ("properties", "propertys", ":42: unknown field `propertys`: did you mean `properties`?"),
    ] {
        assert_refused(&fixture(2).replace(old, new), cause);
    }
}
