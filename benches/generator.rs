//! Times the software generator inside one process. `scripts/bench generator paper` runs it.
//!
//! - `fill N` prints words per second into a warm buffer: by reflection, by XOR, and a plain fill.
//! - `table METHOD N` prints the seconds that a whole table takes, and the most bytes that it holds.
//! - `constant BYTES BUFFER` writes that much from one buffer, which is the limit for a pipe.

use std::hint::black_box;
use std::io::Write;
use std::os::fd::AsFd;
use std::time::Instant;

use graysmith::gray::{self, Method};

fn main() -> std::io::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let number = |text: &str| text.parse::<usize>().expect("a number");
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["fill", width] => fill(number(width)),
        ["table", method, width] => table(method, number(width)),
        ["constant", bytes, buffer] => return constant(number(bytes), number(buffer)),
        _ => eprintln!("run this through scripts/bench"),
    }
    Ok(())
}

/// The seconds for one run of `work`, over enough runs to write about 2^24 words.
fn seconds(width: usize, mut work: impl FnMut()) -> f64 {
    let runs = ((1 << 24) >> width).clamp(1, 1 << 14);
    let start = Instant::now();
    (0..runs).for_each(|_| work());
    start.elapsed().as_secs_f64() / f64::from(runs)
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// The methods take turns, so that a change in the machine's speed falls on all alike.
fn fill(width: usize) {
    let mut words = vec![1; 1 << width];
    let fillers: [fn(&mut [u32]); 3] =
        [|it| gray::fill(it, Method::Reflect), |it| gray::fill(it, Method::Xor), |it| it.fill(7)];
    let rounds: Vec<[f64; 3]> = (0..41)
        .map(|_| fillers.map(|fill| seconds(width, || fill(black_box(&mut words)))))
        .collect();
    for method in 0..fillers.len() {
        println!("{}", words.len() as f64 / median(rounds.iter().map(|it| it[method]).collect()));
    }
}

fn table(method: &str, width: usize) {
    let make: fn(usize) -> usize = match method {
        "paper-conventional" => paper_conventional,
        "paper-reflect" => paper_reflect,
        "tuned-xor" => |width| tuned(width, Method::Xor),
        _ => |width| tuned(width, Method::Reflect),
    };
    let mut bytes = 0;
    let rounds = if width < 22 { 5 } else { 1 };
    let times =
        (0..rounds).map(|_| seconds(width + 4, || bytes = make(black_box(width)))).collect();
    println!("{} {bytes}", median(times));
}

fn tuned(width: usize, method: Method) -> usize {
    4 * black_box(gray::table(width, method).expect("a table that fits")).capacity()
}

/// A row of bytes for each number, most significant bit first.
fn bit_matrix(width: usize, numbers: impl ExactSizeIterator<Item = u32>) -> Vec<u8> {
    let mut matrix = vec![0; numbers.len() * width];
    for (row, number) in matrix.chunks_exact_mut(width).zip(numbers) {
        row.iter_mut().rev().enumerate().for_each(|(bit, cell)| *cell = (number >> bit & 1) as u8);
    }
    matrix
}

/// Section 2 of the paper: the binary table, and then each column XORed with the one before.
fn paper_conventional(width: usize) -> usize {
    let binary = black_box(bit_matrix(width, 0..1 << width));
    let mut gray = vec![0; binary.len()];
    for (gray, binary) in gray.chunks_exact_mut(width).zip(binary.chunks_exact(width)) {
        gray[0] = binary[0];
        gray[1..]
            .iter_mut()
            .zip(binary.windows(2))
            .for_each(|(bit, pair)| *bit = pair[0] ^ pair[1]);
    }
    binary.capacity() + black_box(gray).capacity()
}

/// Section 4: the vector V of minterms grows by its raised mirror image Vi, and then becomes bits.
fn paper_reflect(width: usize) -> usize {
    let (mut minterms, mut mirror) = (vec![0u32, 1], Vec::new());
    for k in 2..=width {
        mirror = minterms.iter().rev().map(|minterm| minterm + (1 << (k - 1))).collect();
        minterms.extend(&mirror);
    }
    let gray = black_box(bit_matrix(width, minterms.iter().copied()));
    4 * (minterms.capacity() + black_box(mirror).capacity()) + gray.capacity()
}

fn constant(bytes: usize, buffer: usize) -> std::io::Result<()> {
    let mut out = std::fs::File::from(std::io::stdout().as_fd().try_clone_to_owned()?);
    let buffer = vec![b'0'; buffer];
    (0..bytes / buffer.len()).try_for_each(|_| out.write_all(&buffer))
}
