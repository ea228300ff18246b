//! Where each port sits in the words that go into a design and come out of it.

use crate::design::{Design, Role};

/// The bits of `Step::pins` that are clocks.
pub const CLOCKS: u32 = 0b11;
pub const INPUT_BITS: usize = 12;
/// The outputs lie in three fields of this many bits.
pub const FIELD_BITS: usize = 4;

/// One step of a run: the inputs are set, the outputs are read, and then the clocks pulse.
/// Pairs are the writing or only side, then the reading side.
#[derive(Clone, Copy, Default)]
pub struct Step {
    /// The design is switched on afresh before this step.
    pub restart: bool,
    /// No reset is under way, so the outputs count.
    pub judged: bool,
    pub pulse: [bool; 2],
    /// Whether each reset is active, at whatever level.
    pub reset: [bool; 2],
    /// `en`, `src_inc` or `wr_en`, and `rd_en`.
    pub request: [bool; 2],
    pub up: bool,
    pub load: bool,
    /// The converter's input, `load_value` or `wr_data`.
    pub word: u8,
}

impl Step {
    pub fn pins(&self, reset_low: bool) -> u32 {
        let resets = self.reset.map(|active| active != reset_low);
        let bits = [self.pulse, resets, self.request, [self.up, self.load]];
        let from_top = bits.as_flattened().iter().rev();
        from_top.fold(self.word.into(), |pins, &bit| pins << 1 | u32::from(bit))
    }
}

/// The lowest bit of a port.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Input(usize),
    Output(usize),
}

pub const RESET_PINS: [usize; 2] = [2, 3];
pub const WORD_PIN: usize = 8;

pub fn place(design: &Design, port: &str) -> Place {
    match (design.role, port.trim_end_matches("_n")) {
        (_, "clk" | "src_clk" | "wr_clk") => Place::Input(0),
        (_, "dst_clk" | "rd_clk") => Place::Input(1),
        (_, "rst" | "src_rst" | "wr_rst") => Place::Input(RESET_PINS[0]),
        (_, "dst_rst" | "rd_rst") => Place::Input(RESET_PINS[1]),
        (_, "en" | "src_inc" | "wr_en") => Place::Input(4),
        (_, "rd_en") => Place::Input(5),
        (_, "up") => Place::Input(6),
        (_, "load") => Place::Input(7),
        (Role::Encoder, "bin") | (Role::Decoder { .. }, "gray") | (_, "load_value" | "wr_data") => {
            Place::Input(WORD_PIN)
        }
        (_, "gray" | "src_count" | "full") => Place::Output(0),
        (_, "bin" | "dst_count" | "empty") => Place::Output(FIELD_BITS),
        (_, "last" | "rd_data") => Place::Output(2 * FIELD_BITS),
        _ => panic!("{}: the port {port} has no role", design.file),
    }
}

/// The side that an input bit belongs to. The clocks, resets and requests come in pairs.
pub fn side_of_input(pin: usize) -> usize {
    if pin < 6 { pin % 2 } else { 0 }
}

/// The outputs in one step, in the order of their fields. `None` has an `x` or a `U` in it.
pub type Outputs = [Option<u8>; 3];
