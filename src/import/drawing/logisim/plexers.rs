//! Logisim's multiplexers, demultiplexers, decoders and priority encoders.

use super::catalogue::Model;
use super::component::{Component, Release};
use crate::import::drawing::sheet::Role::{Data, Enable, Output, Select};
use crate::import::drawing::sheet::{Behaviour, Need, Pin};
use crate::import::fault::Parsed;

const MOST_SELECT_BITS: usize = 8;

pub(super) fn model(it: &Component) -> Parsed<Model> {
    let (kind, facing, width) = (it.place.kind, it.facing()?, it.width("width", 1)?);
    let select =
        it.number("select", if kind == "Priority Encoder" { 3 } else { 1 }, 1..=MOST_SELECT_BITS)?;
    let pin = |role, ahead, across, width| Pin::new(role, facing.point(ahead, across), width);
    // Two ways have twice the pitch. `reach` is from the axis to the part's edge.
    let ways: i64 = 1 << select;
    let (pitch, first, reach) = if ways == 2 { (20, -10, 20) } else { (10, -5 * ways, 5 * ways) };
    let fan = |role, ahead, first: i64, width| -> Vec<Pin> {
        (0..ways).map(|way| pin(role, ahead, first + pitch * way, width)).collect()
    };
    // Whether the select input is on the side to which `across` grows.
    let is_beyond = it.choice("selloc", "bl", &[("bl", true), ("tr", false)])? == facing.is_level();
    let edge = if is_beyond { reach } else { -reach };
    let has_enable =
        it.flag("enable", kind == "Decoder" || it.release < Release::Evolution(3, 7))?;
    let controls = |ahead, enable_ahead, across| {
        let enable = has_enable.then(|| pin(Enable, enable_ahead, across, 1).optional());
        enable.into_iter().chain([pin(Select, ahead, across, select)])
    };
    let disabled =
        it.choice("disabled", it.by_release("Z", "0"), &[("Z", None), ("0", Some(0))])?;
    let unchosen = (!it.flag("tristate", false)?).then_some(0);
    let depth = if ways == 2 { 30 } else { 40 };
    Ok(match kind {
        "Multiplexer" => {
            let moves_select = ways > 2 || it.release < Release::Evolution(3, 9);
            let (depth, back, edge) =
                match it.choice("size", "40", &[("20", true), ("40", false)])? {
                    true => (20, 10, if moves_select && !is_beyond { edge - 10 } else { edge }),
                    false => (depth, 20, edge),
                };
            let mut pins = fan(Data, -depth, first, width);
            pins.iter_mut().for_each(|pin| pin.need = Need::Unknown);
            pins.extend(controls(-back, 10 - back, edge).chain([pin(Output, 0, 0, width)]));
            (Behaviour::Multiplexer { disabled }, pins)
        }
        "Demultiplexer" => {
            let mut pins = fan(Output, depth, first, width);
            pins.extend(controls(20, 10, edge).chain([pin(Data, 0, 0, width)]));
            (Behaviour::Demultiplexer { unchosen, disabled }, pins)
        }
        // Its position is that of its select input.
        "Decoder" => {
            let mut pins = fan(Output, depth - 20, first - edge, 1);
            pins.extend(controls(0, -10, 0));
            (Behaviour::Demultiplexer { unchosen, disabled }, pins)
        }
        _ => {
            let request =
                |way| Pin { need: Need::Low, ..pin(Data, -40, 10 * (way + 1) - 5 * ways, 1) };
            let enable = pin(Enable, -20, 5 * ways + 10, 1).optional();
            let outputs =
                [pin(Output, 0, 0, select), pin(Output, 0, 10, 1), pin(Output, -20, -5 * ways, 1)];
            let pins = (0..ways).map(request).chain([enable]).chain(outputs);
            (Behaviour::PriorityEncoder { none: None, disabled }, pins.collect())
        }
    })
}
