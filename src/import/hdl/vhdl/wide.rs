//! Wide constants that GHDL 2.0 spoils.
//!
//! If a constant is a multiple of 32 bits wide, and all but its highest 32 are 0, or all unknown,
//! GHDL takes those for the same. Its listing cannot tell that from a constant that is so.

use super::dump::{Gate, Module};
use super::text::Text;
use crate::import::fault::{Fault, Parsed};
use crate::import::hdl::tokens::is_any;

const WORD: usize = 32;
const ADVICE: &str = "the highest 32 bits of a wide constant whose other bits are all 0 or all \
    unknown: use GHDL 3.0 or later";

/// Refuses a literal that is sure to be spoilt, and gives a warning for another likely source.
pub(super) fn check(modules: &[Module], text: &Text) -> Parsed<Option<Fault>> {
    let uniform_width = |gate: &Gate| {
        let is_zero = gate.kind == "$const_UB32" && gate.parameter(0) == 0;
        let width = gate.output()?.width;
        let is_uniform = is_zero || matches!(gate.kind, "$const_X" | "$const_Z");
        (is_uniform && width > WORD && width.is_multiple_of(WORD)).then_some(width)
    };
    let widths: Vec<usize> =
        modules.iter().flat_map(|it| &it.gates).filter_map(uniform_width).collect();
    let mut runs = text.code.iter().flat_map(|code| code.windows(3)).filter(|_| !widths.is_empty());
    let is_spoilt =
        |it: &&[&str]| spoilt_width(it[0], it[1]).is_some_and(|it| widths.contains(&it));
    if let Some(literal) = runs.clone().find(is_spoilt) {
        return Err(Fault::at(literal[1], format!("this GHDL loses {ADVICE}")));
    }
    let may_be_lopsided = |it: &&[&str]| {
        let is_zeros = it[1].starts_with('"') && it[1].trim_matches(['"', '0', '_']).is_empty();
        it[0] == "," && is_any(it[1], "others")
            || is_any(it[0], ", x &") && is_zeros && is_any(it[2], ", )")
            || is_any(it[0], "shift_left") && is_any(it[2], "to_unsigned to_signed")
    };
    let warning = format!("here or elsewhere, this GHDL may lose {ADVICE}");
    Ok(runs.find(may_be_lopsided).map(|it| Fault::at(it[1], warning)))
}

/// The bits of a literal of that form. `prefix` is the token before it.
fn spoilt_width(prefix: &str, token: &str) -> Option<usize> {
    let digits = token.strip_prefix('"')?.strip_suffix('"')?.replace('_', "").into_bytes();
    let bits = if prefix.ends_with(['x', 'X']) { 4 } else { 1 };
    let (high, low) = digits.split_at_checked(WORD / bits)?;
    let filler = low.first().filter(|it| b"0XUZ-".contains(it))?;
    let is_all = |digits: &[u8]| digits.iter().all(|it| it == filler);
    (is_all(low) && !is_all(high)).then_some(bits * digits.len())
}
