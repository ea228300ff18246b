//! Reading memories. What validation would refuse without a line is refused here with one.

use super::read::Ids;
use super::{Text, schema};
use crate::import::draft::Draft;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::limits::MEMORY_BITS;
use crate::netlist::{Cell, Memory, Net};
use crate::text::{counted, quoted};

/// Adds the memories to a draft that has all its nets.
pub(super) fn add_all(draft: &mut Draft, entries: &[schema::Memory]) -> Parsed {
    let count = draft.spots.len();
    let mut reader = Reader { draft, is_claimed: vec![false; count] };
    let (mut bits, mut memories) = (0usize, Vec::new());
    for entry in entries {
        let ids = Ids { count, spot: Spot::of(&entry.name) };
        bits = bits.saturating_add(entry.depth.saturating_mul(entry.write_data.0.len()));
        MEMORY_BITS.check(bits, ids.spot)?;
        memories.push(reader.memory(entry, &ids)?);
    }
    reader.refuse_strays()?;
    memories.into_iter().for_each(|memory| draft.builder.add_memory(memory));
    Ok(())
}

struct Reader<'a> {
    draft: &'a Draft,
    /// By net, whether it is in a read port.
    is_claimed: Vec<bool>,
}

impl Reader<'_> {
    fn memory(&mut self, entry: &schema::Memory, ids: &Ids) -> Parsed<Memory> {
        let fault = |problem: &str| {
            Fault::new(ids.spot, format!("the memory {} {problem}", quoted(&entry.name)))
        };
        let mut memory = Memory::new(
            &entry.name,
            entry.depth,
            ids.net(entry.write_clock)?,
            ids.net(entry.write_enable)?,
            ids.nets(&entry.write_address)?,
            ids.nets(&entry.write_data)?,
        );
        let (depth, width) = (memory.depth, memory.width());
        if depth == 0 || width == 0 {
            return Err(fault("has no bits"));
        }
        let address_bits = depth.max(2).next_power_of_two().ilog2() as usize;
        let sized = |what: &str, nets: &[Net], bits: usize| match nets.len() {
            found if found == bits => Ok(()),
            found => Err(fault(&format!("needs {} in {what}, not {found}", counted(bits, "id")))),
        };
        sized("\"write_address\"", &memory.write_address, address_bits)?;
        match (entry.read_clock, &entry.read_address, &entry.read_data) {
            (None, None, None) => {}
            (Some(clock), Some(address), Some(data)) => {
                let (address, data) = (ids.nets(address)?, ids.nets(data)?);
                sized("\"read_address\"", &address, address_bits)?;
                sized("\"read_data\"", &data, width)?;
                if !self.claim(&data, &Cell::MemoryRead) {
                    return Err(fault("needs memory-read cells of its own in \"read_data\""));
                }
                memory = memory.with_registered_read(ids.net(clock)?, address, data);
            }
            _ => {
                return Err(fault(
                    "needs all of \"read_clock\", \"read_address\" and \"read_data\", or none",
                ));
            }
        }
        for word in entry.lookups.iter().flat_map(|lookups| &lookups.0) {
            let word = ids.nets(word)?;
            sized("each of its \"lookups\"", &word, width)?;
            match self.draft.builder.cell(word[0]) {
                Some(cell @ Cell::MemoryLookup(address)) if self.claim(&word, cell) => {
                    sized("the \"inputs\" of a memory-lookup", address, address_bits)?;
                }
                _ => {
                    return Err(fault(
                        "needs memory-lookup cells of its own, with the same \"inputs\", in each \
                         of its \"lookups\"",
                    ));
                }
            }
            memory.lookups.push(word);
        }
        if let Some(words) = &entry.power_up {
            if words.0.len() != depth {
                let (needed, found) = (counted(depth, "word"), words.0.len());
                return Err(fault(&format!("needs {needed} in \"power_up\", not {found}")));
            }
            for word in &words.0 {
                memory.power_up.extend(power_up(word, width)?);
            }
        }
        Ok(memory)
    }

    /// Whether each of `nets` is a `cell` that is in no read port yet.
    fn claim(&mut self, nets: &[Net], cell: &Cell) -> bool {
        nets.iter().all(|&net| {
            self.draft.builder.cell(net) == Some(cell)
                && !std::mem::replace(&mut self.is_claimed[net.index()], true)
        })
    }

    fn refuse_strays(&self) -> Parsed {
        let Draft { builder, spots, .. } = self.draft;
        let mut unclaimed = builder.nets().filter(|net| !self.is_claimed[net.index()]);
        let reads = |&net: &Net| {
            matches!(builder.cell(net), Some(Cell::MemoryRead | Cell::MemoryLookup(_)))
        };
        unclaimed.find(reads).map_or(Ok(()), |net| {
            let name = quoted(&builder.label(net));
            Err(Fault::new(spots[net.index()], format!("{name} is in no read port of a memory")))
        })
    }
}

/// The bits of a word, least significant first.
fn power_up(word: &Text, width: usize) -> Parsed<Vec<Option<bool>>> {
    let bit = |digit| match digit {
        b'0' | b'1' => Some(Some(digit == b'1')),
        b'x' | b'X' => Some(None),
        _ => None,
    };
    let bits: Option<Vec<_>> = word.bytes().rev().map(bit).collect();
    bits.filter(|bits| bits.len() == width).ok_or_else(|| {
        let (text, digits) = (quoted(word), counted(width, "digit"));
        Fault::at(word, format!("the power-up word {text} must be {digits}, each 0, 1 or x"))
    })
}
