//! The asynchronous controls of a process exclude each other, since Yosys 0.23 loses their order.

use super::{Additions, Remark};
use crate::import::hdl::rtlil::{Statement, sides};

const PART: &str = "one of several asynchronous controls sets only a part of a register: give \
    each part a block of its own";

const LOAD: &str = "one of several asynchronous controls loads a value that is not constant: is \
    a reset tested at the wrong level?";

fn is_control(statement: &Statement) -> bool {
    statement.word(0) == "sync" && matches!(statement.word(1), "high" | "low")
}

/// Why an `update` under one of several controls cannot be read.
fn problem(update: &Statement) -> Option<&'static str> {
    let (target, value) = Some(sides(update.rest(1))).filter(|it| it.0.starts_with('\\'))?;
    match value.contains(&format!(" {target} [")) {
        true => Some(PART),
        false => (target != value && value.contains(['\\', '$'])).then_some(LOAD),
    }
}

impl<'a> Additions<'a> {
    /// Makes each asynchronous control act only while those before it do not.
    pub(super) fn order_controls(
        &mut self,
        process: &mut Statement,
        source: &'a str,
    ) -> Result<(), Remark<'a>> {
        let controls: Vec<&mut Statement> =
            process.inner.iter_mut().filter(|it| is_control(it)).collect();
        if controls.len() < 2 {
            return Ok(());
        }
        let problems = controls.iter().flat_map(|control| &control.inner).filter_map(problem);
        if let Some(problem) = problems.min_by_key(|&it| it != PART) {
            return self.refuse_registers(process, problem, source);
        }
        let (mut signals, mut idle_levels) = (String::new(), String::new());
        for (place, control) in controls.into_iter().enumerate() {
            let (active, idle) = if control.word(1) == "high" { ('1', '0') } else { ('0', '1') };
            signals += &format!(" {}", control.rest(2));
            if place > 0 {
                let (width, acts) = (place + 1, self.wire(1));
                self.cells += &format!(
                    "cell $eq {acts}$cell\nparameter \\A_SIGNED 0\nparameter \\B_SIGNED 0\n\
                     parameter \\A_WIDTH {width}\nparameter \\B_WIDTH {width}\nparameter \\Y_WIDTH 1\n\
                     connect \\A {{{signals} }}\nconnect \\B {width}'{idle_levels}{active}\n\
                     connect \\Y {acts}\nend\n"
                );
                control.line = format!("sync high {acts}").into();
            }
            idle_levels.push(idle);
        }
        Ok(())
    }

    /// Has a refusal drive all that the process stores.
    fn refuse_registers(
        &mut self,
        process: &mut Statement,
        problem: &'static str,
        source: &'a str,
    ) -> Result<(), Remark<'a>> {
        let edges = process.all("sync").filter(|it| it.word(1).ends_with("edge"));
        let mut always = Statement::new("sync always");
        for action in edges.flat_map(|edge| &edge.inner) {
            if action.word(0) != "update" {
                return Err((source, problem));
            }
            let (target, _) = sides(action.rest(1));
            let value = self.refusal(self.widths.of(target), problem, source);
            always.inner.push(Statement::new(format!("update {target} {value}")));
        }
        process.inner = vec![always];
        Ok(())
    }
}
