//! The parameters and pins of a `$mem` or `$mem_v2` cell, as the ports of an array.

use super::array::{Array, Collision, ReadPort, ReadRegister, WritePort};
use super::schema::Cell;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::limits::{MEMORY_BITS, PINS};
use crate::netlist::{Control, Net};
use crate::text::quoted;

/// `pins` has the nets on each of the cell's connections.
pub(super) fn array<'a>(
    name: &'a str,
    cell: &'a Cell,
    pins: &'a [(String, Vec<Net>)],
    spot: Spot,
) -> Parsed<Array<'a>> {
    let fault = |problem: &str| Fault::new(spot, format!("the memory {} {problem}", quoted(name)));
    let number = |key: &str| {
        let number = cell.parameter(key).number().and_then(|it| usize::try_from(it).ok());
        number.ok_or_else(|| fault(&format!("needs a {key} of 0 or more")))
    };
    let (depth, width, address_bits) = (number("SIZE")?, number("WIDTH")?, number("ABITS")?);
    let (read_count, write_count) = (number("RD_PORTS")?, number("WR_PORTS")?);
    let offset = number("OFFSET").map_err(|_| fault("has a negative index, which is not read"))?;
    if depth == 0 || width == 0 {
        return Err(fault("has no bits"));
    }
    MEMORY_BITS.check(depth.saturating_mul(width), spot)?;
    PINS.check(read_count.saturating_mul(write_count), spot)?;
    let bus = |pin: &str, port: usize, bits: usize| {
        let nets = pins.iter().find(|(name, _)| name == pin).map(|(_, nets)| nets);
        let own = nets.and_then(|nets| nets.get(port.checked_mul(bits)?..)?.get(..bits));
        own.ok_or_else(|| fault(&format!("has too few bits on its pin {pin}")))
    };
    let flag = |key: &str, index: usize| cell.parameter(key).bit(index) == Some(true);
    let word = |key: &str, port: usize| {
        (0..width).map(|bit| cell.parameter(key).bit(port * width + bit)).collect()
    };
    // The first version of the cell has no resets and no masks.
    let is_first_version = &*cell.kind == "$mem";
    let write = |port: usize| {
        if !flag("WR_CLK_ENABLE", port) {
            return Err(fault(
                "is written with no clock edge, like a latch, which is not modelled",
            ));
        }
        let wins = |other| is_first_version || flag("WR_PRIORITY_MASK", port * write_count + other);
        Ok(WritePort {
            edge: Control { net: bus("WR_CLK", port, 1)?[0], level: flag("WR_CLK_POLARITY", port) },
            enables: bus("WR_EN", port, width)?,
            address: bus("WR_ADDR", port, address_bits)?,
            data: bus("WR_DATA", port, width)?,
            wins_over: (0..port).map(wins).collect(),
        })
    };
    let register = |port: usize| {
        let reset = |pin| (!is_first_version).then(|| Ok(bus(pin, port, 1)?[0])).transpose();
        let collision = |write: usize| match port * write_count + write {
            pair if flag("RD_COLLISION_X_MASK", pair) => Collision::Undefined,
            pair if flag("RD_TRANSPARENCY_MASK", pair) => Collision::NewWord,
            _ if flag("RD_TRANSPARENT", port) => Collision::NewWord,
            _ => Collision::OldWord,
        };
        Ok(ReadRegister {
            edge: Control { net: bus("RD_CLK", port, 1)?[0], level: flag("RD_CLK_POLARITY", port) },
            enable: bus("RD_EN", port, 1)?[0],
            async_reset: reset("RD_ARST")?.map(|net| (net, word("RD_ARST_VALUE", port))),
            sync_reset: reset("RD_SRST")?.map(|net| (net, word("RD_SRST_VALUE", port))),
            sync_reset_needs_enable: flag("RD_CE_OVER_SRST", port),
            power_up: word("RD_INIT_VALUE", port),
            collisions: (0..write_count).map(collision).collect(),
        })
    };
    let read = |port: usize| {
        Ok(ReadPort {
            address: bus("RD_ADDR", port, address_bits)?,
            data: bus("RD_DATA", port, width)?,
            register: flag("RD_CLK_ENABLE", port).then(|| register(port)).transpose()?,
        })
    };
    let writes = (0..write_count).map(write).collect::<Parsed<_>>()?;
    let reads = (0..read_count).map(read).collect::<Parsed<_>>()?;
    Ok(Array { name, depth, width, offset, contents: cell.parameter("INIT"), writes, reads })
}
