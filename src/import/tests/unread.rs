//! Outputs that the caller will not read.

use super::{Reader, watch};
use crate::import::unread::PortShape;
use crate::netlist::Direction;

/// All that `spare` alone reads would be refused: a latch, a tri-state, and a load under two controls.
const DESIGN: &str = "module m(input clk, s, output [4:2] spare, input c, output reg count, output y);
    reg latched, loaded; initial count = 0;
    always @* if (s) latched = c;
    always @(posedge clk or posedge s or posedge c) if (s) loaded <= 0; else if (c) loaded <= y; else loaded <= 1;
    always @(posedge clk) count <= !count;
    assign spare = {latched, s ? c : 1'bz, loaded}, y = count;
    endmodule";

#[test]
#[ignore = "needs Yosys"]
fn they_become_unknown_and_their_logic_is_dropped() {
    assert!(Reader::new().parse("m.v", DESIGN).is_err());
    let choose = |ports: &[PortShape]| {
        let shown = |it: &PortShape| (it.direction == Direction::Output, it.width);
        let shapes: Vec<_> = ports.iter().map(shown).collect();
        assert_eq!(shapes, [(false, 1), (false, 1), (true, 3), (false, 1), (true, 1), (true, 1)]);
        vec![ports[2].name.clone(), ports[4].name.clone()]
    };
    let imported = Reader::new().unread_outputs(choose).parse("m.v", DESIGN).unwrap();
    assert_eq!(imported.warnings, [""; 0]);
    let (netlist, ports) = (&imported.netlist, imported.netlist.ports());
    let names: Vec<&str> = ports.iter().map(|port| &*port.name).collect();
    assert_eq!(names, ["clk", "s", "spare", "c", "count", "y"]);
    let registers: Vec<_> = netlist.flip_flops().map(|(net, _)| netlist.net_name(net)).collect();
    assert_eq!(registers, [Some("count")]);
    let outputs = [2, 4, 5].map(|place| ports[place].nets.clone()).concat();
    assert_eq!(watch(netlist, &outputs, [0, 0]), "0xxxx 1xxxx");
}
