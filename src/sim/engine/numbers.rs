//! Between a bus, which has a vector for each bit, and the number that it holds in each lane.

use super::lanes::{Vector, keep_loop_scalar};

pub(super) const BITS: usize = 32;

/// The number of lane `n` is in vector `n % 32`, as half `n / 32 % 2` of word `n / 64`.
///
/// That is the bus with each square of 32 by 32 bits transposed, by swapping ever larger blocks.
/// The blocks that a narrow bus leaves empty take no swap.
#[derive(Clone, Copy, Default)]
pub(super) struct Numbers<V>(pub [V; BITS]);

impl<V: Vector> Numbers<V> {
    /// `bus` has at most [`BITS`] bits.
    #[inline(always)]
    pub fn of(bus: &[V]) -> Self {
        match bus.len() {
            ..=8 => Self::of_rows::<8>(bus),
            9..=16 => Self::of_rows::<16>(bus),
            _ => Self::of_rows::<32>(bus),
        }
    }

    /// The numbers must fit the bus.
    #[inline(always)]
    pub fn store(&self, bus: &mut [V]) {
        match bus.len() {
            ..=8 => self.store_rows::<8>(bus),
            9..=16 => self.store_rows::<16>(bus),
            _ => self.store_rows::<32>(bus),
        }
    }

    #[inline(always)]
    fn of_rows<const ROWS: usize>(bus: &[V]) -> Self {
        let mut rows = [V::default(); ROWS];
        for (at, row) in rows.iter_mut().enumerate() {
            keep_loop_scalar();
            *row = bus.get(at).copied().unwrap_or_default();
        }
        transpose(&mut rows);
        let mut numbers = Self::default();
        for (part, numbers) in numbers.0.chunks_mut(ROWS).enumerate() {
            for (number, row) in numbers.iter_mut().zip(&rows) {
                keep_loop_scalar();
                *number = row.map(|word| word >> (part * ROWS) & fields(ROWS, BITS));
            }
        }
        numbers
    }

    #[inline(always)]
    fn store_rows<const ROWS: usize>(&self, bus: &mut [V]) {
        let mut rows = [V::default(); ROWS];
        for (part, numbers) in self.0.chunks(ROWS).enumerate() {
            for (number, row) in numbers.iter().zip(&mut rows) {
                keep_loop_scalar();
                *row = *row | number.map(|word| word << (part * ROWS));
            }
        }
        transpose(&mut rows);
        for (at, row) in rows.iter().enumerate() {
            keep_loop_scalar();
            if let Some(bit) = bus.get_mut(at) {
                *bit = *row;
            }
        }
    }
}

/// The lowest `width` of every `period` bits.
#[inline(always)]
const fn fields(width: usize, period: usize) -> u64 {
    u64::MAX / (u64::MAX >> (64 - period)) * ((1 << width) - 1)
}

/// Transposes each square of `ROWS` by `ROWS` bits.
#[inline(always)]
fn transpose<V: Vector, const ROWS: usize>(rows: &mut [V; ROWS]) {
    swap::<V, ROWS, 1>(rows);
    swap::<V, ROWS, 2>(rows);
    swap::<V, ROWS, 4>(rows);
    swap::<V, ROWS, 8>(rows);
    swap::<V, ROWS, 16>(rows);
}

#[inline(always)]
fn swap<V: Vector, const ROWS: usize, const SIZE: usize>(rows: &mut [V; ROWS]) {
    let mask = V::default().map(|_| fields(SIZE, 2 * SIZE));
    for pair in 0..if SIZE < ROWS { ROWS / 2 } else { 0 } {
        keep_loop_scalar();
        let at = pair / SIZE * 2 * SIZE + pair % SIZE;
        let (low, high) = (rows[at], rows[at + SIZE]);
        rows[at] = low & mask | high.map(|word| word << SIZE) & !mask;
        rows[at + SIZE] = low.map(|word| word >> SIZE) & mask | high & !mask;
    }
}
