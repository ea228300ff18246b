//! Parsing a test: its header, and then its statements.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Slip;
use super::expression::Expression;
use super::tokens::{LINE_END, Tokens};
use crate::text::quoted;

pub(super) struct Script<'t> {
    pub header_line: usize,
    pub names: Vec<&'t str>,
    /// Signals that are computed from the outputs.
    pub declared: FxHashMap<&'t str, Expression<'t>>,
    pub body: Block<'t>,
}

/// Each statement with its line.
pub(super) type Block<'t> = Vec<(usize, Statement<'t>)>;

pub(super) enum Statement<'t> {
    Row(Vec<Entry<'t>>),
    Let(&'t str, Expression<'t>),
    /// The variable counts from 0 to just below the bound.
    Loop(&'t str, Expression<'t>, Block<'t>),
    While(Expression<'t>, Block<'t>),
    ResetRandom,
}

pub(super) enum Entry<'t> {
    Value(Expression<'t>),
    /// So many columns, with the most significant bit first.
    Bits(Expression<'t>, Expression<'t>),
    DontCare,
    Pulse,
}

impl<'t> Script<'t> {
    pub fn parse(text: &'t str) -> Result<Self, Slip> {
        let (mut script, mut rest) = (
            Self {
                header_line: 0,
                names: Vec::new(),
                declared: FxHashMap::default(),
                body: Vec::new(),
            },
            text,
        );
        while script.names.is_empty() && !rest.is_empty() {
            let (line, below) = rest.split_once('\n').unwrap_or((rest, ""));
            script.names.extend(line.split('#').next().unwrap_or_default().split_whitespace());
            (script.header_line, rest) = (script.header_line + 1, below);
        }
        let mut seen = FxHashSet::default();
        if let Some(name) = script.names.iter().find(|&name| !seen.insert(name)) {
            return Err(Slip::new(
                script.header_line,
                format!("{} heads two columns", quoted(name)),
            ));
        }
        script.body = script.block(&mut Tokens::new(rest, script.header_line + 1), None)?;
        Ok(script)
    }

    /// Up to `end` and then `closer`, or to the end of the text if there is none.
    fn block(&mut self, tokens: &mut Tokens<'t>, closer: Option<&str>) -> Result<Block<'t>, Slip> {
        let mut block = Vec::new();
        loop {
            match (tokens.peek(), closer) {
                (LINE_END, _) => _ = tokens.take(),
                ("", None) => return Ok(block),
                ("" | "end", Some(closer)) => {
                    tokens.expect("end")?;
                    return tokens.expect(closer).map(|()| block);
                }
                ("declare", _) => {
                    let (name, value) = assignment(tokens)?;
                    if self.declared.insert(name, value).is_some() {
                        return Err(tokens.slip(format!("{} is declared twice", quoted(name))));
                    }
                }
                _ => block.push((tokens.line, self.statement(tokens)?)),
            }
        }
    }

    fn statement(&mut self, tokens: &mut Tokens<'t>) -> Result<Statement<'t>, Slip> {
        let keyword = tokens.peek();
        if matches!(keyword, "loop" | "repeat" | "while") {
            tokens.take();
            tokens.expect("(")?;
        }
        let mut body = |tokens: &mut Tokens<'t>| tokens.nested(|it| self.block(it, Some(keyword)));
        Ok(match keyword {
            "let" => assignment(tokens).map(|(name, value)| Statement::Let(name, value))?,
            "loop" => {
                let variable = tokens.name()?;
                tokens.expect(",")?;
                Statement::Loop(variable, Expression::bracketed(tokens)?, body(tokens)?)
            }
            "repeat" => Statement::Loop(
                "n",
                Expression::bracketed(tokens)?,
                vec![(tokens.line, row(tokens)?)],
            ),
            "while" => Statement::While(Expression::bracketed(tokens)?, body(tokens)?),
            "resetRandom" => {
                tokens.take();
                tokens.expect(";").map(|()| Statement::ResetRandom)?
            }
            "init" | "memory" | "program" => {
                return Err(tokens
                    .slip(format!("`{keyword}` is not supported: a test starts from power-up")));
            }
            _ => row(tokens)?,
        })
    }
}

/// `KEYWORD name = value;`
fn assignment<'t>(tokens: &mut Tokens<'t>) -> Result<(&'t str, Expression<'t>), Slip> {
    tokens.take();
    let name = tokens.name()?;
    tokens.expect("=")?;
    let value = Expression::parse(tokens)?;
    tokens.expect(";").map(|()| (name, value))
}

fn row<'t>(tokens: &mut Tokens<'t>) -> Result<Statement<'t>, Slip> {
    let mut entries = Vec::new();
    loop {
        let token = tokens.peek();
        if matches!(token, "x" | "X" | "c" | "C" | "(" | "bits") {
            tokens.take();
        }
        entries.push(match token {
            "" | LINE_END => return Ok(Statement::Row(entries)),
            "x" | "X" => Entry::DontCare,
            "c" | "C" => Entry::Pulse,
            "z" | "Z" => {
                return Err(tokens.slip("`Z` is not supported: tri-states are not modelled"));
            }
            "(" => Entry::Value(Expression::bracketed(tokens)?),
            "bits" => {
                tokens.expect("(")?;
                let count = Expression::parse(tokens)?;
                tokens.expect(",")?;
                Entry::Bits(count, Expression::bracketed(tokens)?)
            }
            _ => Entry::Value(Expression::Number(tokens.number()?)),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::Script;

    #[test]
    fn fuzz() {
        let sample = "a b y # header\ndeclare s = y + 1;\nlet v = ite(a < 2, -0x1f, signExt(4, ~b));\n\
            loop(i, 1 << 2)\n  bits(2, i) (i = 3)\nend loop\nwhile(!v)\nrepeat(2) C x 0b1\nend while\n";
        let parses = |text: &[u8]| Script::parse(&String::from_utf8_lossy(text)).is_ok();
        let accepted = crate::import::fuzz::fuzz(sample, parses);
        assert!((0.02..0.98).contains(&accepted), "{accepted}");
    }
}
