//! The kinds of chip that a block can be shaped for.

/// What a block is shaped for. Every form is a plain netlist with no vendor's cell, and all behave
/// the same at their ports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Target {
    /// A form that does well on any chip.
    #[default]
    Generic,
    /// Lattice iCE40.
    Ice40,
    /// Lattice ECP5.
    Ecp5,
    /// Gowin.
    Gowin,
    /// AMD's FPGAs.
    Xilinx,
    /// Intel's and Altera's FPGAs.
    Intel,
    /// Standard cells.
    Asic,
}
