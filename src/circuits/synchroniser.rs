//! A count that crosses from one clock to another as a Gray word.

use super::crossing::{self, DEFAULT_SYNC_STAGES, Domain, check_sync_stages};
use super::decoder::{DecoderArch, decode};
use super::{Carried, Carriers, Counter, Target, gates::Gates};
use crate::error::Result;
use crate::netlist::Netlist;
use crate::word::check_width;

/// The count synchroniser, `sync`. `src_inc` counts `src_count` up on `src_clk`, and `dst_count`
/// follows it on `dst_clk`, showing only values that it has had, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Synchroniser {
    pub(crate) width: usize,
    pub(crate) sync_stages: usize,
    pub(crate) target: Target,
}

impl Synchroniser {
    /// A synchroniser for a count of 1 to 4096 bits, with two stages.
    pub fn new(width: usize) -> Self {
        Self { width, sync_stages: DEFAULT_SYNC_STAGES, target: Target::default() }
    }

    /// Sets the number of flip-flops that each bit passes through, from 2 to 16.
    pub fn sync_stages(self, sync_stages: usize) -> Self {
        Self { sync_stages, ..self }
    }

    /// Shapes it for a kind of chip.
    pub fn target(self, target: Target) -> Self {
        Self { target, ..self }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        check_width(self.width)?;
        check_sync_stages(self.sync_stages)
    }

    pub(crate) fn carriers(&self) -> Result<Carriers> {
        let (counter, meanings) =
            Counter::new(self.width).target(self.target).build_with_meanings()?;
        let names = counter.flip_flops().map(|(net, _)| format!("src_{}", counter.label(net)));
        let own = names.zip(meanings.into_iter().map(Carried::Count)).collect();
        Ok(Carriers { own, stages: crossing::stage_names("src_gray", self.sync_stages) })
    }

    /// Builds it.
    pub fn build(&self) -> Result<Netlist> {
        let (width, stages) = (self.width, self.sync_stages);
        self.validate()?;
        let counter = Counter::new(width).target(self.target).build()?;
        let mut b = Gates::new(&format!("gray_sync_{width}"));
        let source = Domain::new(&mut b, "src");
        let increment = b.input("src_inc");
        let destination = Domain::new(&mut b, "dst");

        let outputs = b.instantiate(&counter, "src_", |port| match port.name.as_str() {
            "clk" => vec![source.clock],
            "rst" => vec![source.reset],
            _ => vec![increment],
        });
        let arrived = destination.synchronise(&mut b, &outputs["gray"], "src_gray", stages);
        for (name, gray) in [("src_count", &outputs["gray"]), ("dst_count", &arrived)] {
            let count = decode(&mut b, gray, DecoderArch::Fast, name);
            b.output_bus(name, &count);
        }

        b.note(format!(
            "Carries a {width}-bit count from src_clk to dst_clk as a Gray word. dst_count shows \
             only values that src_count has had, in order, and may skip some."
        ));
        b.note(format!(
            "Latency: a count shows on dst_count after {stages} rising edges of dst_clk, or {} if \
             it changed close to the first. Both counts are decoded from flip-flops by XOR gates.",
            stages + 1
        ));
        crossing::document(
            &mut b,
            ["src", "dst"],
            "after src_rst alone dst_count can show any value for a cycle on its way to 0. After \
             dst_rst alone it shows 0, and then jumps back to the count",
        );
        b.describe("src_inc", "count at this edge of src_clk");
        b.describe("src_count", "the count, in binary");
        b.describe("dst_count", "the count as dst_clk last saw it, in binary");
        b.finish()
    }
}
