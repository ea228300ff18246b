//! A count that crosses from one clock to another as a Gray word.

use super::decoder::decode_fast;
use super::{
    Carried, Carriers, Chain, Counter, DEFAULT_SYNC_STAGES, Link, ResetKind, Resets, Target,
    gates::Gates,
};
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
    pub(crate) resets: Resets,
}

impl Synchroniser {
    /// A synchroniser for a count of 1 to 4096 bits, with two stages.
    pub fn new(width: usize) -> Self {
        Self {
            width,
            sync_stages: DEFAULT_SYNC_STAGES,
            target: Target::default(),
            resets: Resets::default(),
        }
    }

    /// Sets the number of flip-flops that each bit passes through, from 2 to 16.
    pub fn sync_stages(self, sync_stages: usize) -> Self {
        Self { sync_stages, ..self }
    }

    /// Shapes it for a kind of chip.
    pub fn target(self, target: Target) -> Self {
        Self { target, ..self }
    }

    /// Chooses the kind of both resets: [`ResetKind::Sync`] or [`ResetKind::Async`].
    pub fn reset(self, kind: ResetKind) -> Self {
        Self { resets: Resets { kind, ..self.resets }, ..self }
    }

    /// Makes both resets active low, and ends their names in `_n`.
    pub fn reset_low(self, is_low: bool) -> Self {
        Self { resets: Resets { is_low, ..self.resets }, ..self }
    }

    /// Lets either side be reset alone, at any moment. Both counts then return to 0.
    pub fn safe_reset(self, is_safe: bool) -> Self {
        Self { resets: Resets { is_safe, ..self.resets }, ..self }
    }

    pub(crate) fn link(&self) -> Link {
        let Self { sync_stages, target, resets, .. } = *self;
        Link { sides: ["src", "dst"], sync_stages, target, resets }
    }

    /// The edges of `dst_clk` that a count takes. With a safe reset, a word that is caught as it
    /// jumps passes one stage for the halt to catch up, and is cleared before it reaches the last.
    pub(crate) fn latency(&self) -> usize {
        self.sync_stages + 2 * usize::from(self.resets.is_safe)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        check_width(self.width)?;
        self.link().validate()
    }

    fn counter(&self) -> Counter {
        Counter::new(self.width).target(self.target)
    }

    fn chain(&self) -> Chain {
        self.link().chain("src_gray", Some(self.width), self.latency())
    }

    pub(crate) fn carriers(&self) -> Result<Carriers> {
        let (counter, meanings) = self.counter().build_with_meanings()?;
        let names = counter.flip_flops().map(|(net, _)| format!("src_{}", counter.label(net)));
        let own = names.zip(meanings.into_iter().map(Carried::Count)).collect();
        Ok(Carriers { own, chain: self.chain() })
    }

    /// Builds it.
    pub fn build(&self) -> Result<Netlist> {
        self.validate()?;
        let (counter, link) = (self.counter().build()?, self.link());
        let mut b = Gates::new(&format!("gray_sync_{}", self.width));
        let source = link.domain(&mut b, 0);
        let increment = b.input("src_inc");
        let domains = [source, link.domain(&mut b, 1)];
        let [source, destination] =
            link.interlock().map_or(domains, |it| it.build(&mut b, domains));

        let (earlier_nets, never) = (b.nets().len(), b.constant(false));
        let outputs = b.instantiate(&counter, "src_", |port| match port.name.as_str() {
            "clk" => vec![source.clock],
            "rst" => vec![never],
            _ => vec![increment],
        });
        let copied = b.nets().skip(earlier_nets);
        source.adopt(&mut b, copied);
        let arrived = destination.synchronise(&mut b, &outputs["gray"], &self.chain());
        for (name, gray) in [("src_count", &outputs["gray"]), ("dst_count", &arrived)] {
            let count = decode_fast(&mut b, gray, self.target, name);
            b.output_bus(name, &count);
        }
        self.document(&mut b);
        b.finish()
    }

    fn document(&self, b: &mut Gates) {
        let (width, edges) = (self.width, self.latency());
        b.note(format!(
            "Carries a {width}-bit count from src_clk to dst_clk as a Gray word. dst_count shows \
             only values that src_count has had, in order, and may skip some."
        ));
        b.note(format!(
            "Latency: a count shows on dst_count after {edges} rising edges of dst_clk, or {} if \
             it changed close to the first. Both counts are decoded from flip-flops by XOR gates.",
            edges + 1
        ));
        let if_one_side_resets = match self.resets.is_safe {
            true => {
                "Both counts go to 0, with no other value on the way, and stay there for a while \
                 after any reset, the first included: src_inc is ignored meanwhile."
            }
            false => {
                "dst_count can show any value for a cycle on its way to 0. After the receiver's \
                 reset alone it shows 0, and then jumps back to the count"
            }
        };
        self.link().document(b, if_one_side_resets);
        b.describe("src_inc", "count at this edge of src_clk");
        b.describe("src_count", "the count, in binary");
        b.describe("dst_count", "the count as dst_clk last saw it, in binary");
    }
}
