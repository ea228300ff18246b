//! How a counter's outputs follow its controls.

use num_bigint::BigUint;

use crate::circuits::Counter;
use crate::error::{Error, Result};
use crate::gray::{self, Controls, CounterModel};
use crate::netlist::Netlist;
use crate::sim::Simulator;
use crate::spec::contract::Trail;
use crate::spec::reset::LONGEST_RESET;
use crate::text::counted;
use crate::word::{Word, brief, power_of_two};

/// A period is found only if it is no longer than this.
const LONGEST_RUN: usize = 4200;
const LONGEST_TRAIL: usize = 8;

/// What a count does at an edge.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::spec) enum Step {
    Hold,
    Up,
    Down,
}

/// A counter with the built-in's ports, just after a long reset.
#[derive(Clone)]
struct Rig<'a> {
    netlist: &'a Netlist,
    sim: Simulator<'a>,
}

fn counting() -> Controls {
    Controls { enable: true, ..Controls::default() }
}

impl<'a> Rig<'a> {
    fn new(netlist: &'a Netlist) -> Self {
        let mut rig = Self { netlist, sim: Simulator::new(netlist) };
        let has_reset = netlist.input("rst").or(netlist.input("rst_n")).is_some();
        let edges = if has_reset { LONGEST_RESET } else { 0 };
        rig.run(&Controls { reset: true, ..Controls::default() }, edges);
        rig
    }

    fn run(&mut self, controls: &Controls, edges: usize) -> &mut Self {
        for port in self.netlist.inputs() {
            self.sim.set_port(port, &controls.on_port(&port.name, port.width()));
        }
        (0..edges).for_each(|_| self.sim.step());
        self
    }

    fn get(&mut self, output: &str) -> Option<Word> {
        self.netlist.output(output).map(|port| self.sim.word(&port.nets))
    }

    /// What `output` shows now, and after each edge of counting up.
    fn count<'r>(&'r mut self, output: &'r str) -> impl Iterator<Item = Word> + use<'r, 'a> {
        (0..).map_while(move |edge| self.run(&counting(), edge.min(1)).get(output))
    }
}

fn generated(options: &Counter, output: &str) -> impl Iterator<Item = Word> {
    let mut model = CounterModel::new(options.width, &options.period(), &options.init);
    std::iter::from_fn(move || {
        let word = model.output(output);
        model.step(&counting());
        word
    })
}

/// The trail of a counter whose `gray` is `stages` behind.
pub(in crate::spec) fn trail(netlist: &Netlist, options: &Counter, stages: usize) -> Trail {
    if stages == 0 {
        return Trail::default();
    }
    let mut rig = Rig::new(netlist);
    let is_prompt = |output: &&str| {
        let changes = |words: &mut dyn Iterator<Item = Word>| {
            let first = words.next()?;
            words.take(LONGEST_RUN).position(|word| word != first)
        };
        changes(&mut rig.clone().count(output)) == changes(&mut generated(options, output))
    };
    let prompt = ["bin", "last"].into_iter().filter(is_prompt).collect();
    let home = rig.get("gray");
    let waits = rig.run(&counting(), 1).run(&Controls::default(), stages).get("gray") == home;
    Trail { stages, waits, prompt }
}

/// Which way a counter that trails by `stages` goes, with `en` and `up` at these levels.
pub(in crate::spec) fn step_under(
    netlist: &Netlist,
    [enable, up]: [bool; 2],
    stages: usize,
) -> Step {
    let rig = Rig::new(netlist);
    let after = |enable, up: bool| {
        rig.clone()
            .run(&Controls { enable, down: !up, ..Controls::default() }, stages + 1)
            .get("gray")
    };
    match after(enable, up) {
        word if word == after(false, false) => Step::Hold,
        word if word == after(true, true) => Step::Up,
        word if word == after(true, false) => Step::Down,
        _ => Step::Hold,
    }
}

/// A counter with no enable that counts in order, but not at every edge, has no claim that fits it.
pub(in crate::spec) fn refuse_prescaler(netlist: &Netlist, options: &Counter) -> Result<()> {
    let mut rig = Rig::new(netlist);
    let mut due = generated(options, "gray");
    let (mut shown, mut steps) = (due.next(), Vec::new());
    for (edge, word) in rig.count("gray").take(LONGEST_RUN).enumerate() {
        if Some(&word) != shown.as_ref() {
            shown = due.next();
            if Some(word) != shown || steps.last().is_some_and(|last| last + 1 == edge) {
                return Ok(());
            }
            steps.push(edge);
        }
    }
    let gaps: Vec<usize> = steps.windows(2).map(|two| two[1] - two[0]).collect();
    let pace = match gaps[..] {
        [first, ref rest @ ..]
            if rest.iter().all(|&it| it == first) && steps[gaps.len()] + first >= LONGEST_RUN =>
        {
            format!("steps once in {first} edges")
        }
        [] if netlist.state_bits() >= options.width + LONGEST_RUN.ilog2() as usize - 1 => {
            format!("steps at most once in {LONGEST_RUN} edges")
        }
        _ => return Ok(()),
    };
    Err(Error::invalid(format!(
        "it has no enable, and {pace}, so it seems to divide its clock: name the counter inside it \
         with --top, or set its divider to 1 with --param"
    )))
}

/// How a counter's `up` and `load_value` differ from the built-in's, if `--map` can allow for that.
pub(in crate::spec) fn control_differences(
    netlist: &Netlist,
    options: &Counter,
    stages: usize,
) -> Vec<String> {
    const EDGES: usize = 3;
    let (rig, mut differences) = (Rig::new(netlist), Vec::new());
    let shown = |controls: &Controls| rig.clone().run(controls, EDGES + stages).get("gray");
    let due = |controls: &Controls| {
        let mut model = CounterModel::new(options.width, &options.period(), &options.init);
        (0..EDGES).for_each(|_| model.step(controls));
        Some(model.gray())
    };
    let acts_as = |given: &Controls, meant: &Controls| {
        shown(given) != due(given) && shown(given) == due(meant)
    };
    let down = Controls { down: true, ..counting() };
    if options.up_down && acts_as(&counting(), &down) && acts_as(&down, &counting()) {
        differences.push(
            "It counts down while up is high. If that is meant, give --map 'up=!PORT'.".to_owned(),
        );
    }
    let load = |word| Controls { load: Some(word), ..Controls::default() };
    let ones = Word::ones(options.width);
    if options.load && acts_as(&load(ones.clone()), &load(gray::encode(&ones))) {
        differences.push(
            "It loads a binary count. If that is meant, give --map load_bin=PORT.".to_owned(),
        );
    }
    differences
}

/// The options that the user has left out, if with them the counter starts as it should.
pub(in crate::spec) fn sequence_differences(
    netlist: &Netlist,
    options: &Counter,
    stages: usize,
) -> Option<Vec<String>> {
    let run = usize::try_from(power_of_two(options.width + 1))
        .map_or(LONGEST_RUN, |it| it.min(LONGEST_RUN));
    let words: Vec<Word> = Rig::new(netlist).count("gray").take(run + LONGEST_TRAIL).collect();
    let trail = words.iter().take(LONGEST_TRAIL + 2).position(|word| *word != words[0])? - 1;
    let (words, mut found) = (&words[trail..], options.clone());
    if let (None, Some(before_return)) =
        (&options.modulus, words[1..].iter().position(|it| *it == words[0]))
    {
        found.modulus = Some(BigUint::from(before_return + 1));
    }
    if options.init == BigUint::ZERO {
        let position = gray::decode(&words[0]);
        let skipped = if position.bit(options.width - 1) { found.period() } else { BigUint::ZERO };
        found.init = Word::wrapping(options.width, position.value() + skipped).value().clone();
    }
    found.validate().ok()?;
    if !generated(&found, "gray").zip(words).all(|(due, word)| due == *word) {
        return None;
    }
    let mut differences = Vec::new();
    let mut note = |differs: bool, what: String, option: String| {
        differences.extend(differs.then(|| format!("{what}. If that is meant, give {option}.")));
    };
    let (period, init) = (brief(&found.period()), &found.init);
    let what = format!("Its output trails its count by {}", counted(trail, "edge"));
    note(trail != stages, what, format!("--stages {trail}"));
    note(
        found.period() != options.period(),
        format!("Its period is {period}"),
        format!("--modulus {period}"),
    );
    note(
        *init != options.init,
        format!("It starts at the index {}", brief(init)),
        format!("--init {init}"),
    );
    Some(differences)
}
