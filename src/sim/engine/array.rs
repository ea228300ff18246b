//! The words of a memory, with a copy for each lane.
//!
//! A port is a run of vectors. To read, it has the address and then room for the word. To write,
//! it has the enable, the address and the word.

use std::hint::select_unpredictable;

use super::lanes::{Lanes, Vector, keep_loop_scalar, splat};
use super::numbers::{BITS, Numbers};
use crate::netlist::Memory;

/// A lane's rows lie together in blocks of this many, and the lanes' blocks side by side. So lanes
/// that step through nearby addresses, as a FIFO's do, share pages and keep their lines in the cache.
const BLOCK_BITS: usize = 6;

/// Up to [`BITS`] bits of every word, in the narrowest type that holds them.
#[derive(Clone)]
enum Column {
    Bytes(Vec<u8>),
    Halves(Vec<u16>),
    Words(Vec<u32>),
}

trait Cell: Copy + Into<u32> {
    fn from_low_bits(number: u32) -> Self;
}

macro_rules! cells {
    ($($cell:ty),*) => {$(
        impl Cell for $cell {
            #[inline(always)]
            fn from_low_bits(number: u32) -> Self {
                number as Self
            }
        }
    )*};
}

cells!(u8, u16, u32);

/// Runs the same code for a column of any type.
macro_rules! with_cells {
    ($column:expr, $cells:ident => $code:expr) => {
        match $column {
            Column::Bytes($cells) => $code,
            Column::Halves($cells) => $code,
            Column::Words($cells) => $code,
        }
    };
}

impl Column {
    /// The system gives such memory only as it is touched.
    fn zeros(bits: usize, cells: usize) -> Self {
        match bits {
            ..=8 => Self::Bytes(vec![0; cells]),
            9..=16 => Self::Halves(vec![0; cells]),
            _ => Self::Words(vec![0; cells]),
        }
    }
}

#[derive(Clone, Copy)]
struct Shape {
    address_bits: usize,
    width: usize,
    /// 1, or a power of two from 64.
    lanes: usize,
}

impl Shape {
    fn of(memory: &Memory, lanes: usize) -> Self {
        Self { address_bits: memory.write_address.len(), width: memory.width(), lanes }
    }

    /// The low bits of an address, which choose a row in its block.
    fn low_bits(self) -> usize {
        self.address_bits.min(BLOCK_BITS)
    }

    fn cell(self, row: usize, lane: usize) -> usize {
        let (block, within) = (row >> self.low_bits(), row % (1 << self.low_bits()));
        (block * self.lanes + lane) << self.low_bits() | within
    }

    /// The last cell of a column. It takes the writes that are not enabled, to spare a branch.
    fn spare(self) -> usize {
        self.lanes << self.address_bits
    }

    /// The [`cell`](Self::cell) that each lane addresses. Lanes past the last repeat the others.
    #[inline(always)]
    fn cells<V: Vector>(self, address: &[V]) -> Numbers<V> {
        let (low_bits, lane_bits) = (self.low_bits(), self.lanes.ilog2());
        let mut firsts = V::default();
        for (word, first) in firsts.words_mut().iter_mut().enumerate() {
            let [low, high] =
                [0, BITS].map(|it| self.cell(0, (64 * word + it) % self.lanes) as u64);
            *first = low | high << BITS;
        }
        let (within, step) = (twice((1 << low_bits) - 1), twice(self.cell(0, 1 % self.lanes)));
        let mut cells = Numbers::of(address);
        for (lane, rows) in cells.0.iter_mut().enumerate() {
            keep_loop_scalar();
            let own = step * lane as u64;
            *rows = firsts | rows.map(|it| (it & !within) << lane_bits | own | it & within);
        }
        cells
    }

    #[inline(always)]
    fn cells_to_write<V: Vector>(self, enable: V, address: &[V]) -> Numbers<V> {
        let (mut cells, spare) = (self.cells(address), V::default().map(|_| twice(self.spare())));
        for (lane, cells) in cells.0.iter_mut().enumerate() {
            keep_loop_scalar();
            let enabled =
                enable.map(|it| it >> lane & twice(1)).map(|it| (it << BITS).wrapping_sub(it));
            *cells = *cells & enabled | spare & !enabled;
        }
        cells
    }

    /// The number of bits in each column.
    fn columns(self) -> impl Iterator<Item = usize> {
        (0..self.width).step_by(BITS).map(move |first| BITS.min(self.width - first))
    }
}

/// What an array holds at power-up.
pub(super) struct Contents {
    shape: Shape,
    /// For each column, a number for each word. It is empty if there are no power-up values.
    columns: Vec<Vec<u32>>,
}

impl Contents {
    pub fn new(memory: &Memory, lanes: usize) -> Self {
        let shape = Shape::of(memory, lanes);
        let column = |(column, bits): (usize, usize)| {
            let words = memory.power_up.chunks(shape.width).map(|it| &it[column * BITS..][..bits]);
            words.map(|word| number(word.iter().map(|&bit| bit == Some(true)))).collect()
        };
        Self { shape, columns: shape.columns().enumerate().map(column).collect() }
    }

    pub fn bytes_in_lane(memory: &Memory) -> usize {
        let shape = Shape::of(memory, 1);
        shape.spare() * shape.columns().map(|it| it.div_ceil(8).next_power_of_two()).sum::<usize>()
    }
}

pub(super) struct Array {
    shape: Shape,
    columns: Vec<Column>,
}

impl Array {
    pub fn new(contents: &Contents) -> Self {
        let shape = contents.shape;
        let column = |(bits, numbers): (usize, &Vec<u32>)| {
            let mut column = Column::zeros(bits, shape.spare() + 1);
            with_cells!(&mut column, cells => for (row, &number) in numbers.iter().enumerate() {
                let copies = (0..shape.lanes).map(|lane| shape.cell(row, lane));
                copies.for_each(|cell| cells[cell] = Cell::from_low_bits(number));
            });
            column
        };
        Self { shape, columns: shape.columns().zip(&contents.columns).map(column).collect() }
    }

    /// Takes each bit that has no power-up value from `open`.
    pub fn power_up<V: Vector>(&mut self, memory: &Memory, mut open: impl FnMut() -> V) {
        let (mut port, Shape { address_bits, width, .. }) = (Vec::new(), self.shape);
        for row in 0..memory.depth {
            port.clear();
            port.push(splat(true));
            port.extend((0..address_bits).map(|bit| splat::<V>(row >> bit & 1 == 1)));
            port.extend(
                (0..width).map(|it| memory.power_up_of(row, it).map_or_else(&mut open, splat)),
            );
            self.write(&port);
        }
    }

    /// The bits of one lane's first `depth` words.
    pub fn bits(&self, lane: usize, depth: usize) -> impl Iterator<Item = bool> {
        let cells = (0..depth).map(move |row| self.shape.cell(row, lane));
        cells.flat_map(move |cell| {
            self.columns.iter().zip(self.shape.columns()).flat_map(move |(column, bits)| {
                let number = column.get(cell);
                (0..bits).map(move |bit| number >> bit & 1 == 1)
            })
        })
    }

    #[inline(always)]
    pub fn read<V: Vector>(&self, port: &mut [V]) {
        let (address, rest) = port.split_at_mut(self.shape.address_bits);
        let columns = self.columns.iter().zip(rest[..self.shape.width].chunks_mut(BITS));
        if self.shape.lanes == 1 {
            let row = in_first_lane(address) as usize;
            for (column, bus) in columns {
                let number = u64::from(column.get(row));
                bus.iter_mut().enumerate().for_each(|(at, bit)| bit.words_mut()[0] = number >> at);
            }
            return;
        }
        let (places, words) = (self.shape.cells(address), self.shape.lanes / 64);
        for (column, bus) in columns {
            with_cells!(column, cells => gather(cells, &places, words)).store(bus);
        }
    }

    #[inline(always)]
    pub fn write<V: Vector>(&mut self, port: &[V]) {
        let (enable, (address, rest)) = (port[0], port[1..].split_at(self.shape.address_bits));
        let columns = self.columns.iter_mut().zip(rest[..self.shape.width].chunks(BITS));
        if self.shape.lanes == 1 {
            let row = select_unpredictable(
                enable.lane(0),
                in_first_lane(address) as usize,
                self.shape.spare(),
            );
            for (column, bus) in columns {
                with_cells!(column, cells => cells[row] = Cell::from_low_bits(in_first_lane(bus)));
            }
            return;
        }
        let (places, words) = (self.shape.cells_to_write(enable, address), self.shape.lanes / 64);
        for (column, bus) in columns {
            let numbers = Numbers::of(bus);
            with_cells!(column, cells => scatter(cells, &places, &numbers, words));
        }
    }

    /// Runs the one copy through a cycle for each lane. `ports` has the write port and then the
    /// read ports.
    #[inline(always)]
    pub fn run_lanes_in_turn(&mut self, ports: &mut [Lanes], reads: &mut Vec<[Numbers<Lanes>; 2]>) {
        let Shape { address_bits, width, .. } = self.shape;
        let (enable, (written, read)) = (ports[0], ports[1..].split_at_mut(address_bits + width));
        let places = self.shape.cells_to_write(enable, &written[..address_bits]);
        reads.resize_with(read.len() / written.len(), Default::default);
        for ([rows, _], port) in reads.iter_mut().zip(read.chunks(written.len())) {
            *rows = Numbers::of(&port[..address_bits]);
        }
        for (at, (column, bits)) in self.columns.iter_mut().zip(self.shape.columns()).enumerate() {
            let bus = address_bits + at * BITS..address_bits + at * BITS + bits;
            let numbers = Numbers::of(&written[bus.clone()]);
            with_cells!(column, cells => match &mut reads[..] {
                [only] => in_turn(cells, &places, &numbers, std::array::from_mut(only)),
                reads => in_turn(cells, &places, &numbers, reads),
            });
            for ([_, numbers], port) in reads.iter().zip(read.chunks_mut(written.len())) {
                numbers.store(&mut port[bus.clone()]);
            }
        }
    }
}

impl Column {
    #[inline(always)]
    fn get(&self, cell: usize) -> u32 {
        with_cells!(self, cells => widened(cells[cell]))
    }
}

#[inline(always)]
fn widened(cell: impl Cell) -> u32 {
    cell.into()
}

#[inline(always)]
fn number(bits: impl Iterator<Item = bool>) -> u32 {
    bits.enumerate().fold(0, |number, (at, bit)| number | u32::from(bit) << at)
}

#[inline(always)]
fn in_first_lane<V: Vector>(bus: &[V]) -> u32 {
    number(bus.iter().map(|bit| bit.lane(0)))
}

/// The same number in both halves of a word.
#[inline(always)]
fn twice(number: usize) -> u64 {
    number as u64 | (number as u64) << BITS
}

/// In the lanes of the first `words`, as is [`scatter`].
#[inline(always)]
fn gather<V: Vector>(cells: &[impl Cell], places: &Numbers<V>, words: usize) -> Numbers<V> {
    let mut numbers = Numbers::<V>::default();
    for word in 0..words.min(places.0[0].words().len()) {
        for (places, numbers) in places.0.iter().zip(&mut numbers.0) {
            let pair = places.words()[word];
            let low = u64::from(widened(cells[pair as u32 as usize]));
            let high = u64::from(widened(cells[(pair >> BITS) as usize]));
            numbers.words_mut()[word] = low | high << BITS;
        }
    }
    numbers
}

#[inline(always)]
fn scatter<V: Vector, C: Cell>(
    cells: &mut [C],
    places: &Numbers<V>,
    numbers: &Numbers<V>,
    words: usize,
) {
    for word in 0..words.min(places.0[0].words().len()) {
        for (places, numbers) in places.0.iter().zip(&numbers.0) {
            let (pair, numbers) = (places.words()[word], numbers.words()[word]);
            cells[pair as u32 as usize] = C::from_low_bits(numbers as u32);
            cells[(pair >> BITS) as usize] = C::from_low_bits((numbers >> BITS) as u32);
        }
    }
}

/// Each of `reads` has its rows, and room for its numbers.
#[inline(always)]
fn in_turn<C: Cell>(
    cells: &mut [C],
    places: &Numbers<Lanes>,
    numbers: &Numbers<Lanes>,
    reads: &mut [[Numbers<Lanes>; 2]],
) {
    for word in 0..Lanes::WORDS {
        for half in [0, BITS] {
            for at in 0..BITS {
                let own = |numbers: &Numbers<Lanes>| (numbers.0[at].0[word] >> half) as u32;
                for [rows, found] in &mut *reads {
                    let number = u64::from(widened(cells[own(rows) as usize]));
                    let pair = &mut found.0[at].0[word];
                    *pair = if half == 0 { number } else { *pair | number << BITS };
                }
                cells[own(places) as usize] = C::from_low_bits(own(numbers));
            }
        }
    }
}
