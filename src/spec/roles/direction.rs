//! A counter with one input that counts up and another that counts down.
//!
//! The built-in's `en` and `up` drive them. Those have a pair of levels to spare, and where more are
//! needed, an `x` makes the choice.

use crate::netlist::{Builder, Cell, Net};
use crate::spec::Arithmetic;
use crate::spec::probe::Step;

/// The levels of `en` and `up` that raise both inputs, if that holds the count.
pub(super) const BOTH: [bool; 2] = [false, true];
/// Those that raise just the one that counts down.
pub(super) const DOWN_ALONE: [bool; 2] = [true, false];

/// What drives the counter's own inputs.
pub(super) struct Requests {
    pub increment: Net,
    pub decrement: Net,
    pub enable: Option<Net>,
}

impl Requests {
    /// `both` is what the counter does when it is asked to go both ways.
    pub fn new(b: &mut Builder, [enable, up]: [Net; 2], both: Step, has_enable: bool) -> Self {
        let (goes_up, goes_down) = (b.and(enable, up), b.without(&enable, &up));
        let asks_both = match both {
            Step::Hold => b.without(&up, &enable),
            Step::Up | Step::Down => {
                let choice = b.add(Cell::Undefined);
                b.and(choice, if both == Step::Up { goes_up } else { goes_down })
            }
        };
        let [increment, decrement] = [goes_up, goes_down].map(|it| b.or(it, asks_both));
        if !has_enable {
            return Self { increment, decrement, enable: None };
        }
        // It also stands still while its own enable is low, whatever it is asked.
        let choice = b.add(Cell::Undefined);
        let is_disabled = b.without(&choice, &enable);
        let [increment, decrement] = [increment, decrement].map(|asked| {
            let anything = b.add(Cell::Undefined);
            b.mux(is_disabled, asked, anything)
        });
        Self { increment, decrement, enable: Some(b.not(is_disabled)) }
    }
}

pub(super) fn describe(both: Step) -> String {
    let does = match both {
        Step::Hold => "stands still",
        Step::Up => "counts up",
        Step::Down => "counts down",
    };
    format!("When it is asked to count both up and down, it {does}.")
}
