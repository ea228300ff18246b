//! Mutants whose fault lies hundreds or thousands of words from reset, or needs one word in 2³².
//!
//! Each has a rare condition and a misdeed. Some conditions only look reachable, and leave the
//! FIFO right. A directed run in Icarus, which is told the rare word, confirms which is which.

use crate::common::Scratch;
use crate::trial::Verdict;

const FIFO: &str = include_str!("fifo.v");
const BENCH: &str = include_str!("bench.v");
/// The right ones and the wrong ones.
const MUTANTS_IN_SLICE: [usize; 2] = [1, 3];

/// With whether it can happen. `@` is a side's prefix.
const CONDITIONS: [(&str, bool); 7] = [
    ("@count == COUNT", true),
    ("@count == COUNT && @word == WORD", true),
    ("@count == COUNT && @laps == 5", true),
    ("@count == COUNT && @level > 256", false),
    ("@count == COUNT && @code != gray(COUNT)", false),
    ("@word == WORD && @level > 256", false),
    ("@word == WORD && @level == LEVEL", true),
];

/// The side, a piece of the source, and what takes its place. A flag acts only at one level.
const MISDEEDS: [(&str, &str, &str); 7] = [
    ("wr_", "<= wr_word;", "<= wr_word ^ (odd << 17);"),
    ("wr_", "if (writes) words", "if (writes && !odd) words"),
    ("wr_", "words[wr_count[7:0]] <=", "words[wr_count[7:0] ^ odd] <="),
    ("rd_", "= rd_word;", "= rd_word ^ (odd << 30);"),
    ("rd_", "= rd_word;", "= odd ? words[rd_count[7:0] ^ 8'd128] : rd_word;"),
    ("wr_", "full <= !wr_rst &&", "full <= !wr_rst && !odd &&"),
    ("rd_", "empty <= rd_rst ||", "empty <= rd_rst || !odd &&"),
];

struct Mutant {
    name: String,
    text: String,
    rare_word: u32,
    is_wrong: bool,
}

fn mutants(seed: u64) -> Vec<Mutant> {
    let (mut rng, mut mutants) = (fastrand::Rng::with_seed(seed), Vec::new());
    for (side, old, new) in MISDEEDS {
        assert!(FIFO.contains(old), "{old}");
        let is_flag = old.starts_with("full") || old.starts_with("empty");
        for (condition, is_wrong) in CONDITIONS {
            if is_flag && condition.contains("LEVEL") {
                continue;
            }
            let rare_word = rng.u32(..);
            let condition = (condition.replace('@', side))
                .replace("COUNT", &format!("9'd{}", rng.u32(300..511)))
                .replace("LEVEL", &rng.u32(150..250).to_string())
                .replace("WORD", &format!("32'd{rare_word}"));
            let text = FIFO.replace("odd = 0", &format!("odd = {condition}")).replace(old, new);
            let name = format!("`{new}` with `{condition}`");
            mutants.push(Mutant { name, text, rare_word, is_wrong });
        }
    }
    rng.shuffle(&mut mutants);
    mutants
}

#[test]
#[ignore = "needs Yosys and Icarus"]
fn no_verdict_on_a_deep_mutant_is_wrong() {
    let mut mutants = mutants(crate::setting("_SEED").unwrap_or(1));
    if crate::setting::<String>("").as_deref() != Some("all") {
        let mut left = MUTANTS_IN_SLICE.map(|count| 0..count);
        mutants.retain(|it| left[usize::from(it.is_wrong)].next().is_some());
    }
    let (folder, mut decided) = (Scratch::new(), [0; 2]);
    folder.write("bench.v", BENCH);
    for Mutant { name, text, rare_word, is_wrong } in &mutants {
        folder.write("fifo.v", text);
        folder.tool("iverilog", &format!("-Pbench.RARE={rare_word} bench.v fifo.v")).ok();
        let seen = folder.tool("vvp", "a.out").ok();
        assert!(seen.contains(if *is_wrong { "WRONG" } else { "RIGHT" }), "{name}: {seen}");

        let ran = folder.tool(&crate::binary(), "prove fifo.v --as fifo");
        let (verdict, due) =
            (Verdict::of(&ran), if *is_wrong { Verdict::Wrong } else { Verdict::Right });
        println!("{verdict:?}: {name}");
        assert!(verdict == due || verdict == Verdict::Undecided, "{name}: {ran:?}");
        decided[usize::from(*is_wrong)] += usize::from(verdict == due);
    }
    let [proved, refuted] = decided;
    println!("Of {} deep mutants, {proved} were proved and {refuted} refuted.", mutants.len());
    assert!(proved > 0 && refuted > 0);
}
