//! Setting the parameters of the top module, and finding those that are wrong or lacking.

use super::diagnostics::Diagnostic;
use super::run::Yosys;
use super::syntax::Facts;
use crate::error::{Error, Result};
use crate::import::fault::{Fault, Parsed, Spot, suggestion};
use crate::import::hdl::tokens::{self, Language, find_outer, is_in_word};
use crate::import::hdl::verilog::modules;
use crate::import::hdl::verilog::parameters::Value;
use crate::import::hdl::workspace::Workspace;
use crate::import::reader::Reader;
use crate::text::{listed, quoted};

/// The flags that set the values. No flag sets a type, so its default is edited in the `files`.
pub(super) fn set(
    workspace: &Workspace,
    reader: &Reader,
    files: &[String],
    top: &str,
) -> Result<Vec<String>> {
    let mut flags = Vec::new();
    for (name, value) in &reader.parameters {
        if !name.chars().all(is_in_word) {
            return Err(Error::invalid(format!("{} is not the name of a parameter", quoted(name))));
        }
        if !set_type(workspace, files, top, name, value)? {
            let literal = Value::parse(value)?.literal();
            let value = constant(workspace, value).unwrap_or(literal);
            flags.push(format!("-G '{name}={}'", value.replace('\'', r"'\''")));
        }
    }
    Ok(flags)
}

/// The full name of the member of a package, or of an `enum`, that a value names.
fn constant(workspace: &Workspace, value: &str) -> Option<String> {
    let is_name = |it: &str| {
        it.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && it.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let member = |text: &str| {
        let code = tokens::code(text, Language::Verilog);
        let lists = |at: &usize| {
            let members = code[*at..].iter().skip_while(|&&it| it != "{");
            members.take_while(|&&it| it != "}").any(|&it| it == value)
        };
        let at = (0..code.len()).filter(|&at| code[at] == "enum").find(lists)?;
        Some(match code[..at].windows(2).rfind(|it| matches!(it[0], "package" | "endpackage")) {
            Some(["package", name]) if is_name(name) => format!("{name}::{value}"),
            _ => value.to_owned(),
        })
    };
    match value.split_once("::") {
        _ if !value.split("::").all(is_name) => None,
        Some(_) => Some(value.to_owned()),
        None => workspace.sources.iter().find_map(|it| member(&it.text)),
    }
}

fn set_type(
    workspace: &Workspace,
    files: &[String],
    top: &str,
    name: &str,
    value: &str,
) -> Result<bool> {
    for file in files {
        let mut text = workspace.read(file)?;
        let declared = modules::declared([&*text].into_iter());
        let Some(code) = declared.iter().find(|it| it.name == top).map(|it| &it.code) else {
            continue;
        };
        let Some(at) = code.windows(2).position(|it| it == ["type", name]) else { continue };
        let Some(end) = find_outer(code, at + 2, ", ) ;") else { continue };
        if !value.chars().all(|c| c.is_ascii_alphanumeric() || " _[]:-+".contains(c)) {
            return Err(Error::invalid(format!("{} is not a type like logic[7:0]", quoted(value))));
        }
        let offset = |token: &str| token.as_ptr().addr() - text.as_ptr().addr();
        let range = offset(code[at + 1])..offset(code[end]);
        let breaks = "\n".repeat(text[range.clone()].matches('\n').count());
        text.replace_range(range, &format!("{name} = {value}{breaks}"));
        return workspace.write(file, &text).map(|_| true);
    }
    Ok(false)
}

/// slang passes over a name that is no parameter, and cuts a string down to fit a number.
pub(super) fn verify(workspace: &Workspace, reader: &Reader, top: &str, facts: &Facts) -> Parsed {
    for (name, value) in &reader.parameters {
        let message = match facts.parameters.iter().find(|it| it.0 == *name) {
            None => {
                let near = suggestion(name, facts.parameters.iter().map(|it| &*it.0));
                format!("{} has no parameter {}{near}", quoted(top), quoted(name))
            }
            Some((_, Some(bits))) => match Value::parse(value) {
                Ok(Value::Text(text))
                    if 8 * text.len() > *bits && constant(workspace, value).is_none() =>
                {
                    format!("{} is no value for the parameter {}", quoted(value), quoted(name))
                }
                _ => continue,
            },
            Some(_) => continue,
        };
        return Err(Fault::new(Spot::NOWHERE, message));
    }
    Ok(())
}

/// Of a top module slang says only that it is not valid. Of an instance, it says what is lacking.
pub(super) fn lacking(
    workspace: &Workspace,
    reader: &Reader,
    yosys: &Yosys,
    files: &[String],
    top: &str,
) -> Result<Option<Fault>> {
    workspace.write("options.v", &format!("module graysmith; \\{top} top(); endmodule\n"))?;
    let arguments = [files, &["options.v --top graysmith".to_owned()]].concat();
    let errors = yosys.run(workspace, &arguments)?.err().unwrap_or_default();
    let named = |error: &Diagnostic| {
        let (_, rest) = error.message.split_once("provide a value for parameter '")?;
        Some(rest.split_once('\'')?.0.to_owned())
    };
    let mut names: Vec<String> = errors.iter().filter_map(named).collect();
    names.retain(|name| reader.parameters.iter().all(|given| given.0 != *name));
    let Some(first) = names.first() else { return Ok(None) };
    let declared = modules::declared(workspace.sources.iter().map(|it| &*it.text));
    let mut code = declared.iter().filter(|it| it.name == top).flat_map(|it| &it.code);
    let spot = code.find(|&it| it == first).map_or(Spot::NOWHERE, |it| Spot::of(it));
    let flags: Vec<String> = names.iter().map(|name| format!("--param {name}=VALUE")).collect();
    let (top, names, flags) = (quoted(top), listed(&names, ", "), flags.join(" "));
    Ok(Some(Fault::new(spot, format!("{top} has no default for {names}: give {flags}"))))
}
