//! The software generator, and the commands `codes` and `convert`.

mod common;

use common::{BINARY, Scratch, graysmith};
use graysmith::Word;
use graysmith::gray::{self, Codes, Method};

const METHODS: [(Method, &str); 2] = [(Method::Reflect, "reflect"), (Method::Xor, "xor")];

#[test]
fn tables_of_any_length_follow_the_formula() {
    for length in [0, 1, 2, 3, 127, 128, 129, 256, 1000, 1 << 14, (1 << 17) + 77, (1 << 24) + 77] {
        for (method, _) in METHODS {
            // Each offset puts the table elsewhere in a cache line.
            let mut buffer = vec![u32::MAX; length + 16];
            for offset in 0..16 {
                let words = &mut buffer[offset..][..length];
                gray::fill(words, method);
                assert!(
                    words
                        .iter()
                        .copied()
                        .zip(0..)
                        .all(|(word, i): (u32, u32)| word == i ^ (i >> 1)),
                    "{length}"
                );
            }
        }
    }
    assert!(gray::table(33, Method::Reflect).is_err() && gray::table(0, Method::Xor).is_err());
}

#[test]
fn decoding_undoes_encoding_at_any_width() {
    let mut rng = fastrand::Rng::with_seed(1);
    for width in [1, 2, 63, 64, 65, 1000, 4096] {
        let word = Word::from_bits((0..width).map(|_| rng.bool()));
        let encoded = gray::encode(&word);
        assert!((0..width).all(|bit| encoded.bit(bit) == (word.bit(bit) != word.bit(bit + 1))));
        assert_eq!(gray::decode(&encoded), word);
    }
}

/// Starts short of a long carry, so that runs join in both directions.
#[test]
fn every_stream_and_layout_agrees_from_any_start() {
    let scratch = Scratch::new();
    for (width, count) in [(1, 2), (9, 512), (17, 70_000), (24, 70_000), (64, 20_000), (127, 9000)]
    {
        let start = (1u128 << (width - 1)).saturating_sub(count / 2 + 1).min((1 << width) - count);
        let expected: Vec<u128> = (start..start + count).map(|i| i ^ (i >> 1)).collect();
        let lines = |word: &dyn Fn(u128) -> String| {
            expected.iter().map(|&it| word(it) + "\n").collect::<String>()
        };
        let bits = lines(&|word| format!("{word:0width$b}"));
        for (method, name) in METHODS {
            let first = Word::parse(width, &start.to_string()).unwrap();
            let stream = Codes::new(&first, method).unwrap().take(count as usize);
            assert!(stream.map(|word| format!("{word}\n")).collect::<String>() == bits, "{width}");

            let command =
                format!("codes -w {width} --start {start} --count {count} --method {name}");
            assert!(scratch.graysmith(&command).ok() == bits, "{command}");
            assert!(
                scratch.graysmith(&format!("{command} --format dec")).ok()
                    == lines(&|it| it.to_string())
            );
            scratch
                .run("sh", ["-c", &format!("\"$0\" {command} --format raw > raw"), BINARY], b"")
                .ok();
            let raw =
                expected.iter().flat_map(|word| word.to_le_bytes()[..width.div_ceil(8)].to_vec());
            assert!(std::fs::read(scratch.path("raw")).unwrap().into_iter().eq(raw), "{command}");
        }
    }
}

#[test]
fn the_widest_stream_ends_at_its_last_word() {
    let start = format!("0x{}0", "f".repeat(1023));
    let listed = graysmith(&format!("codes -w 4096 --start {start} --count 99")).ok();
    let words = Codes::new(&Word::parse(4096, &start).unwrap(), Method::Xor).unwrap();
    assert!(listed.lines().eq(words.map(|word| word.to_string())));
    assert_eq!(
        (listed.lines().count(), listed.lines().last().unwrap()),
        (16, &*format!("1{:04095}", 0))
    );
}

#[test]
fn tables_show_the_minterm_and_the_flipped_bit() {
    assert_eq!(
        graysmith("codes -w 2 --format csv").ok(),
        "index,binary,gray,minterm,flipped\n0,00,00,m0,\n1,01,01,m1,0\n2,10,11,m3,1\n3,11,10,m2,0\n"
    );
    assert_eq!(
        graysmith("codes -w 3 --start 4 --count 1 --format table").ok(),
        "index  binary    gray  minterm  flipped\n    4     100     110       m6        2\n"
    );
    assert_eq!(graysmith("codes -w 9 --start 10 --count 2 --format hex").ok(), "00f\n00e\n");
}

#[test]
fn convert_answers_in_the_notation_given() {
    let answers = graysmith("convert --to gray 0100 0b1_00 0x0A \"8'hff\" \"4'd6\" 0o7").ok();
    assert_eq!(answers, "0110\n0b110\n0x0F\n8'h80\n4'd5\n0o4\n");
    assert_eq!(graysmith("convert --to binary 110").ok(), "100\n");
    assert_eq!(graysmith("convert --to gray 9 10 11").ok(), "13\n15\n14\n");
    assert_eq!(graysmith("convert --to gray --radix dec 10").ok(), "15\n");
    assert_eq!(graysmith("convert --to gray --radix hex 0b ff").ok(), "0e\n80\n");
    assert_eq!(graysmith("convert --to gray --width 6 11 0x3").ok(), "000010\n0x02\n");
    graysmith("convert --to gray 0110 7").refused("--radix");
}

#[test]
fn convert_reads_standard_input_as_it_is_saved() {
    let convert = |input: &[u8]| Scratch::new().run(BINARY, ["convert", "--to", "gray"], input);
    let utf16: Vec<u8> =
        "\u{feff}100\r\n\r\n11 1".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [&b"100\n11\n1\n"[..], b"\xef\xbb\xbf100\r\n 11\t1", &utf16] {
        assert_eq!(convert(input).ok(), "110\n10\n1\n");
    }
    assert_eq!(convert(b"").ok(), "");
    convert(b"1\n\nseven\n").refused("line 3: `seven`");
}
