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

impl Target {
    pub(crate) const ALL: [Self; 7] = [
        Self::Generic,
        Self::Ice40,
        Self::Ecp5,
        Self::Gowin,
        Self::Xilinx,
        Self::Intel,
        Self::Asic,
    ];

    /// The widest function that costs one level of logic. Four also suits standard cells.
    pub(super) fn lut_inputs(self) -> usize {
        if matches!(self, Self::Xilinx | Self::Intel) { 6 } else { 4 }
    }

    /// Whether synthesis shortens the longest paths by joining up to 16 LUTs into a wide one. It
    /// builds a kept node all the same, and then goes round it.
    pub(super) fn has_wide_luts(self) -> bool {
        matches!(self, Self::Ecp5 | Self::Gowin)
    }
}
