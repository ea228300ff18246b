//! Truth tables of up to three variables, a byte each, as `vpternlog` takes them.

/// The table of each variable itself.
pub(super) const VARIABLES: [u8; 3] = [0xaa, 0xcc, 0xf0];

// With the constants, these are the functions of two variables that are 0 when both are.
pub(super) const AND: u8 = VARIABLES[0] & VARIABLES[1];
pub(super) const OR: u8 = VARIABLES[0] | VARIABLES[1];
pub(super) const XOR: u8 = VARIABLES[0] ^ VARIABLES[1];
pub(super) const FIRST_ONLY: u8 = VARIABLES[0] & !VARIABLES[1];
pub(super) const SECOND_ONLY: u8 = !VARIABLES[0] & VARIABLES[1];
pub(super) const ZERO: u8 = 0;
pub(super) const ONE: u8 = 0xff;

pub(super) fn inverted_if(table: u8, invert: bool) -> u8 {
    if invert { !table } else { table }
}

/// `table`, with a function put in for each of its variables.
pub(super) fn compose(table: u8, [x, y, z]: [u8; 3]) -> u8 {
    let choose = |select: u8, if_low: u8, if_high: u8| !select & if_low | select & if_high;
    let row = |index: u8| (table >> index & 1).wrapping_neg();
    let pair = |first: u8| choose(x, row(first), row(first + 1));
    choose(z, choose(y, pair(0), pair(2)), choose(y, pair(4), pair(6)))
}

pub(super) fn depends_on(table: u8, variable: usize) -> bool {
    (table ^ table >> (1 << variable)) & !VARIABLES[variable] != 0
}
