//! Every option of the counters and decoders, against a model that shares nothing with the crate.

mod common;

use common::{Scratch, graysmith};
use fastrand::Rng;

const ARCHITECTURES: [&str; 5] = ["auto", "parity", "minimal", "lookahead", "two-stage"];

#[derive(Debug)]
struct Options {
    width: u32,
    arch: &'static str,
    reset: &'static str,
    reset_low: bool,
    modulus: u128,
    init: u128,
    up_down: bool,
    load: bool,
    binary_out: bool,
    last: bool,
}

impl Options {
    fn plain(width: u32, arch: &'static str, init: u128) -> Self {
        let (reset, modulus) = ("sync", 1 << width);
        let [reset_low, up_down, load, binary_out, last] = [false; 5];
        Self { width, arch, reset, reset_low, modulus, init, up_down, load, binary_out, last }
    }

    fn random(rng: &mut Rng, arch: &'static str) -> Self {
        let width = rng.choice([1, 2, 3, 4, 5, 7, 8, 9, 16, 33, 64, 65]).unwrap();
        let is_free = arch != "lookahead";
        let modulus = if rng.bool() { 2 * rng.u128(1..=1 << (width - 1)) } else { 1 << width };
        let reset = rng.choice(["sync", "async", "none"]).unwrap();
        Self {
            reset,
            reset_low: reset != "none" && rng.bool(),
            modulus,
            up_down: is_free && rng.bool(),
            load: is_free && rng.bool(),
            binary_out: rng.bool(),
            last: rng.bool(),
            ..Self::plain(width, arch, near_an_edge(rng, modulus))
        }
    }

    fn words(&self) -> String {
        let Self { width, arch, reset, modulus, init, .. } = self;
        let flags = [
            (self.reset_low, " --reset-low"),
            (self.up_down, " --up-down"),
            (self.load, " --load"),
            (self.binary_out, " --binary-out"),
            (self.last, " --last"),
        ];
        let flags: String = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
        format!(
            "counter -w {width} --arch {arch} --reset {reset} --modulus {modulus} --init {init}{flags}"
        )
    }

    /// The definition in the interface.
    fn word(&self, index: u128) -> u128 {
        let place =
            if index < self.modulus / 2 { index } else { (1 << self.width) - self.modulus + index };
        place ^ (place >> 1)
    }

    /// A vector file that starts with a reset. `busy` uses every control, and not only `en`.
    fn vectors(&self, rng: &mut Rng, cycles: usize, stalls: bool, busy: bool) -> String {
        let (mut index, mut text) = (self.init, String::new());
        for cycle in 0..cycles {
            let reset = self.reset != "none" && (cycle == 0 || busy && rng.u8(..20) == 0);
            let (enable, up) = (!stalls || rng.u8(..3) > 0, !self.up_down || rng.bool());
            let (load, loaded) = (self.load && rng.u8(..6) == 0, near_an_edge(rng, self.modulus));
            if reset && self.reset == "async" {
                index = self.init;
            }
            let columns = [
                (
                    self.reset != "none",
                    if self.reset_low { "rst_n" } else { "rst" },
                    u128::from(reset != self.reset_low),
                ),
                (true, "en", enable.into()),
                (self.up_down, "up", up.into()),
                (self.load, "load", load.into()),
                (self.load, "load_value", self.word(loaded)),
                (true, "gray", self.word(index)),
                (self.binary_out, "bin", index),
                (self.last, "last", (index == self.modulus - 1).into()),
            ];
            let columns = columns.iter().filter(|column| column.0);
            if cycle == 0 {
                text += &(columns.clone().map(|it| it.1).collect::<Vec<_>>().join(",") + "\n");
            }
            text +=
                &(columns.map(|it| format!("{:#x}", it.2)).collect::<Vec<_>>().join(",") + "\n");

            let stepped = (index + if up { 1 } else { self.modulus - 1 }) % self.modulus;
            assert_eq!((self.word(index) ^ self.word(stepped)).count_ones(), 1);
            index = [(reset, self.init), (load, loaded), (enable, stepped)]
                .iter()
                .find(|it| it.0)
                .map_or(index, |it| it.1);
        }
        text
    }
}

/// An index close to the wrap, to the cut in the middle, or to a carry.
fn near_an_edge(rng: &mut Rng, modulus: u128) -> u128 {
    let edges = [0, modulus / 2, 1 << rng.u32(..modulus.ilog2())];
    (rng.choice(edges).unwrap() + 4 * modulus - rng.u128(..4)) % modulus
}

/// Leaves the vectors in `v.csv`.
fn assert_simulates(scratch: &Scratch, options: &Options, vectors: &str) {
    scratch.write("v.csv", vectors);
    scratch.graysmith(&format!("sim {} --vectors v.csv --summary", options.words())).ok();
}

#[test]
fn random_combinations_match_the_model_and_are_proved() {
    let (rng, scratch) = (&mut Rng::with_seed(4), Scratch::new());
    for arch in ARCHITECTURES.repeat(24) {
        let options = Options::random(rng, arch);
        assert_simulates(&scratch, &options, &options.vectors(rng, 200, true, true));
        let proof = scratch.graysmith(&format!("prove {} --memory 50", options.words())).ok();
        assert!(proof.contains("builder's invariant") && !proof.contains("warning"), "{proof}");
    }
}

#[test]
fn the_comparison_catches_a_counter_with_other_options() {
    let (rng, scratch) = (&mut Rng::with_seed(5), Scratch::new());
    scratch.write("v.csv", Options::plain(4, "auto", 0).vectors(rng, 20, false, false));
    scratch.graysmith("sim counter -w 4 --modulus 14 --vectors v.csv").exits(1);
}

#[test]
#[ignore = "needs the HDL tools"]
fn random_combinations_match_the_model_under_icarus_and_ghdl() {
    let rng = &mut Rng::with_seed(6);
    for arch in ARCHITECTURES.repeat(5) {
        let (options, scratch) = (Options::random(rng, arch), Scratch::new());
        scratch.write("v.csv", options.vectors(rng, 200, true, true));
        scratch.emit_all(&format!("{} --vectors v.csv", options.words()), "mixed");
        scratch.assert_benches_pass("mixed");
        scratch.emit_all(&options.words(), "mixed");
        scratch.assert_benches_pass("mixed");
        scratch.assert_lints_and_synthesises("mixed");
    }
}

/// For each carry of a 64-bit look-ahead counter, a run that starts long before it, so that the
/// flags must follow by themselves.
fn across_every_carry(mut judge: impl FnMut(&Scratch, &Options, &str)) {
    let (rng, scratch) = (&mut Rng::with_seed(7), Scratch::new());
    for bit in 7..=64 {
        let options = Options::plain(64, "auto", (1 << bit) - 80);
        let steady = options.vectors(rng, 100, false, false);
        let stalling = options.vectors(rng, 200, true, false);
        // The second run's header goes, and its reset must not expect the count before it.
        let stalling = stalling.splitn(3, '\n').nth(2).unwrap();
        judge(&scratch, &options, &format!("{steady}1,0,x\n{stalling}"));
    }
}

#[test]
fn every_carry_boundary_is_crossed_with_and_without_stalls() {
    across_every_carry(assert_simulates);
}

#[test]
#[ignore = "needs Icarus and GHDL"]
fn every_carry_boundary_is_crossed_under_icarus_and_ghdl() {
    across_every_carry(|scratch, options, vectors| {
        scratch.write("v.csv", vectors);
        scratch.emit_all(&format!("{} --vectors v.csv", options.words()), "wide");
        for ran in [scratch.icarus("wide", "v"), scratch.ghdl("wide", "93")] {
            assert!(ran.ok().contains("PASS"));
        }
    });
}

#[test]
fn a_modulus_cuts_the_middle_out_of_the_code() {
    let trace = graysmith("sim counter -w 3 --modulus 6 --cycles 7 --format csv").ok();
    let words: Vec<&str> =
        trace.lines().skip(1).map(|line| line.rsplit(',').next().unwrap()).collect();
    assert_eq!(words, ["000", "001", "011", "111", "101", "100", "000"]);
}

#[test]
fn a_loaded_word_outside_the_cycle_walks_back_into_it() {
    let scratch = Scratch::new();
    let vectors = "en up load load_value gray\n0 1 1 010 000\n1 1 0 000 010\n1 1 0 000 110\n\
                   0 1 1 110 111\n1 0 0 000 110\n1 0 0 000 010\n1 0 0 000 011\n";
    scratch.write("v.txt", vectors);
    for arch in ["parity", "minimal", "two-stage"] {
        let counter = format!("counter -w 3 --modulus 6 --load --up-down --arch {arch}");
        scratch.graysmith(&format!("sim {counter} --vectors v.txt")).ok();
    }
}

#[test]
fn impossible_options_are_refused_with_the_reason() {
    assert!(
        graysmith("stats counter --modulus 7").refused("even number of steps").contains("6 or 8")
    );
    graysmith("stats counter -w 3 --modulus 10").refused("from 2 to 8");
    graysmith("stats counter --modulus 0").refused("from 2 to 256");
    graysmith("stats counter --modulus 6 --init 6").refused("highest index, 5");
    graysmith("stats counter --reset none --reset-low").refused("needs a reset port");
    for option in ["--load", "--up-down"] {
        graysmith(&format!("stats counter --arch lookahead {option}"))
            .refused(&format!("cannot take {option}"));
        graysmith(&format!("stats counter -w 32 {option}")).ok();
    }
}

#[test]
fn each_architecture_has_the_size_and_depth_that_it_claims() {
    for (circuit, key, expected) in [
        ("bin2gray -w 4096", "gates", 4095),
        ("gray2bin -w 4096", "gates", 4095),
        ("gray2bin -w 4096", "depth", 4095),
        ("gray2bin -w 64 --arch sklansky", "depth", 6),
        ("gray2bin -w 64 --arch brent-kung", "gates", 120),
        ("gray2bin -w 64 --arch fast", "depth", 3),
        ("gray2bin -w 4096 --arch fast", "depth", 6),
        ("gray2bin -w 65 --stages 4", "depth", 16),
        ("counter", "flip_flops", 9),
        ("counter -w 64 --arch parity", "flip_flops", 65),
        ("counter -w 64 --arch minimal --load --up-down --modulus 10", "flip_flops", 64),
        ("counter -w 64 --arch two-stage", "flip_flops", 128),
    ] {
        let stats = graysmith(&format!("stats {circuit} --format json")).ok();
        let stats: serde_json::Value = serde_json::from_str(&stats).unwrap();
        assert_eq!(stats[key], expected, "{key} of {circuit}");
    }
}
