//! Short addresses for the working memory.
//!
//! A large circuit runs only as fast as its code can be fetched. In AVX-512, a one-byte offset
//! reaches a *window* of 256 slots around a base register, and saves three bytes in ten. So the
//! spare registers point at the windows in use, and move on as the cycle does.

use super::encode::{self, Argument};

const WINDOW: usize = 256;
/// It always points into the first window, and reaches any slot with a long offset.
const RDI: u8 = 7;
/// rax and r8 to r11, and then those that belong to the caller: rbx, rbp and r13 to r15.
const BASES: [u8; 10] = [0, 8, 9, 10, 11, 3, 5, 13, 14, 15];
const FREE_BASES: usize = 5;
/// Moving a base pays for itself after this many more uses.
const USES_TO_REPAY: usize = 2;

/// A base register points this many slots into its window, since an offset has a sign.
pub(super) const MIDDLE: usize = WINDOW / 2;

pub(super) struct Windows {
    /// For each window, the times at which it will be used, the soonest last.
    uses: Vec<Vec<usize>>,
    /// The window of each base that is in service.
    held: Vec<Option<usize>>,
    slot_bytes: usize,
}

impl Windows {
    /// `accesses` are the slots that [`address`](Self::address) will be asked for, in order.
    /// Without any, every address is taken from `rdi`.
    pub fn new(accesses: &[usize], slot_bytes: usize) -> Self {
        let last = accesses.iter().max().map_or(0, |slot| slot / WINDOW);
        let mut uses = vec![Vec::new(); last + 1];
        accesses.iter().enumerate().rev().for_each(|(time, slot)| uses[slot / WINDOW].push(time));
        Self { uses, held: vec![None; last.min(BASES.len())], slot_bytes }
    }

    /// The caller's registers that the code will change.
    pub fn borrowed(&self) -> &'static [u8] {
        BASES.get(FREE_BASES..self.held.len()).unwrap_or_default()
    }

    /// It may first add an instruction to `code`.
    pub fn address(&mut self, slot: usize, code: &mut Vec<u8>) -> Argument {
        let window = slot / WINDOW;
        if window == 0 || self.held.is_empty() {
            return offset(RDI, slot, self.slot_bytes);
        }
        self.uses[window].pop();
        let holder = self.held.iter().position(|&held| held == Some(window));
        match holder.or_else(|| self.take_base(window, code)) {
            Some(base) => offset(BASES[base], slot % WINDOW, self.slot_bytes),
            None => offset(RDI, slot, self.slot_bytes),
        }
    }

    /// Moves the base that is needed last, if that pays before it is needed.
    fn take_base(&mut self, window: usize, code: &mut Vec<u8>) -> Option<usize> {
        let needed = |base: &usize| {
            self.held[*base].and_then(|held| self.uses[held].last().copied()).unwrap_or(usize::MAX)
        };
        let base = (0..self.held.len()).max_by_key(needed)?;
        self.uses[window].iter().nth_back(USES_TO_REPAY).filter(|&&paid| paid < needed(&base))?;
        self.held[base] = Some(window);
        encode::lea(code, BASES[base], RDI, (window * WINDOW * self.slot_bytes) as i32);
        Some(base)
    }
}

/// A slot of the window whose middle `base` points at, or one past that window.
pub(super) fn offset(base: u8, slot: usize, slot_bytes: usize) -> Argument {
    Argument::Memory { base, offset: (slot as i32 - MIDDLE as i32) * slot_bytes as i32 }
}
