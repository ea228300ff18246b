//! What the header of a FIFO's HDL tells its user.

use super::Fifo;
use crate::circuits::gates::Gates;

pub(super) fn document(b: &mut Gates, fifo: &Fifo) {
    let (Fifo { width, depth, .. }, latency) = (fifo, fifo.latency());
    b.note(format!(
        "Asynchronous FIFO of exactly {depth} words of {width} bits. Each pointer is a Gray cycle \
         of {} words, and crosses through {} flip-flops.",
        2 * depth,
        fifo.pointer_stages()
    ));
    let [shows_room, shows_word] = match fifo.handshake {
        true => ["raises wr_ready", "raises rd_valid"],
        false => ["clears full", "clears empty"],
    };
    b.note(format!(
        "Latency: a write {shows_word} after {} rising edges of rd_clk, or {latency} if it came \
         close to the first, and a read {shows_room} likewise. From a depth of {} it moves a word \
         in every cycle of the slower clock.",
        latency - 1,
        fifo.round_trip(),
    ));
    if fifo.handshake {
        let unless = if fifo.resets.is_safe { ", or either side is reset" } else { "" };
        b.note(format!(
            "Handshake: as in AXI-Stream, a word moves at an edge at which valid and ready are \
             both high. wr_ready and rd_valid come from flip-flops, wait for neither input, and \
             are low in reset. rd_valid and rd_data hold until the word is taken{unless}."
        ));
    }
    let if_one_side_resets = match fifo.resets.is_safe {
        true => {
            "Until then it can still read old words in order, or write words that are dropped. \
             Both sides then empty, and no word is made up or repeated. A side that has stopped \
             shows as full, or as empty."
        }
        false => {
            "the two sides then disagree on what is stored, so words are lost, repeated or made up \
             until both are reset"
        }
    };
    fifo.link().document(b, if_one_side_resets);
    let shown = if fifo.handshake { "rd_valid is high" } else { "empty is low" };
    b.describe("wr_en", "store wr_data at this edge; ignored while full");
    b.describe("wr_valid", "wr_data is a word to store");
    b.describe("wr_data", "the word to store");
    b.describe("rd_en", "take the word on rd_data at this edge; ignored while empty");
    b.describe("rd_ready", "take the word on rd_data at this edge, if there is one");
    b.describe("full", "there is no room (wr_clk)");
    b.describe("wr_ready", "there is room (wr_clk)");
    b.describe("empty", "there is no word to read (rd_clk)");
    b.describe("rd_valid", "there is a word to read (rd_clk)");
    b.describe("rd_data", &format!("the oldest word, whenever {shown}"));
    b.describe("wr_level", "the words held, or more while reads are crossing (wr_clk)");
    b.describe("rd_level", "the words held, or fewer while writes are crossing (rd_clk)");
    if let Some(words) = fifo.almost_full {
        b.describe("almost_full", &format!("the writer knows of {words} words or more (wr_clk)"));
    }
    if let Some(words) = fifo.almost_empty {
        b.describe("almost_empty", &format!("the reader knows of {words} words or fewer (rd_clk)"));
    }
}
