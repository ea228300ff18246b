//! Amending Yosys's RTLIL, so that the passes which follow keep the source's meaning.

mod controls;
mod indices;
mod scratch;
mod unknowns;

use super::rtlil::{Statement, Widths};

/// A remark on the design, and the `src` attribute of what it is about.
pub(super) type Remark<'a> = (&'a str, &'static str);

/// Whether there is a `z` on the lines of a `src` attribute. RTLIL shows a word of them as `x`.
type HasZ<'a> = &'a dyn Fn(&str) -> bool;

/// The new wires and cells of a module.
struct Additions<'a> {
    has_z: HasZ<'a>,
    widths: Widths,
    wires: String,
    cells: String,
    count: usize,
    warnings: Vec<Remark<'a>>,
}

pub(super) fn amend<'a>(
    design: Vec<Statement<'a>>,
    has_z: HasZ<'a>,
) -> Result<(String, Vec<Remark<'a>>), Remark<'a>> {
    let (mut text, widths, wires, cells) = Default::default();
    let mut added = Additions { has_z, widths, wires, cells, count: 0, warnings: Vec::new() };
    for mut module in design {
        scratch::separate(&mut module)?;
        added.widths = Widths::new(&module);
        indices::widen_addresses(&mut module, &mut added);
        indices::keep_shift_signs(&mut module);
        for statement in &mut module.inner {
            added.amend(statement)?;
        }
        module.write_head(&mut text, 0);
        text += &std::mem::take(&mut added.wires);
        module.inner.iter().for_each(|statement| statement.write(&mut text, 1));
        text += &std::mem::take(&mut added.cells);
    }
    Ok((text, added.warnings))
}

impl<'a> Additions<'a> {
    fn amend(&mut self, statement: &mut Statement<'a>) -> Result<(), Remark<'a>> {
        let source = statement.source().unwrap_or_default();
        match statement.word(0) {
            "connect" => self.replace_unknowns(statement, source, false),
            "cell" => {
                if statement.word(1) == "$sub" && source.ends_with(":0.0-0.0") {
                    indices::keep_index_sign(statement);
                }
                self.cell(statement, source);
            }
            "process" => {
                self.order_controls(statement, source)?;
                self.process(statement, source);
            }
            _ => {}
        }
        Ok(())
    }

    /// A wire that makes the design be refused, unless nothing depends on it.
    fn refusal(&mut self, width: usize, problem: &str, source: &str) -> String {
        self.marked_wire(width, &format!("refused \"{problem}\""), source)
    }

    fn wire(&mut self, width: usize) -> String {
        self.count += 1;
        let name = format!("$graysmith${}", self.count);
        self.wires += &format!("wire width {width} {name}\n");
        name
    }

    fn marked_wire(&mut self, width: usize, mark: &str, source: &str) -> String {
        let name = self.wire(width);
        self.cells += &format!(
            "attribute \\graysmith_{mark}\nattribute \\src \"{source}\"\n\
             cell $anyseq {name}$cell\nparameter \\WIDTH {width}\nconnect \\Y {name}\nend\n"
        );
        name
    }
}
