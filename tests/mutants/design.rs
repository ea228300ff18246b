//! The right designs in `designs/`. The first line of each is a comment with graysmith's options.

use std::fs;

use crate::common::repository;
use crate::source::{Language, Signal, Source};

/// What a design is meant to be.
#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub enum Role {
    Encoder,
    Decoder { stages: usize },
    Counter { asynchronous: bool, init: u8, modulus: u8 },
    Synchroniser,
    Fifo { depth: usize },
}

impl Role {
    pub fn has_two_clocks(self) -> bool {
        matches!(self, Self::Synchroniser | Self::Fifo { .. })
    }
}

#[derive(Debug)]
pub struct Design {
    /// The file's name.
    pub file: String,
    /// The top module or entity, which comes last in the file.
    pub top: String,
    pub language: Language,
    pub text: String,
    pub role: Role,
    /// The bits of a count, a code or a FIFO's word.
    pub width: usize,
    /// The ports of the top, which no mutant changes.
    pub ports: Vec<Signal>,
    /// What tells graysmith the role.
    pub options: String,
}

impl Design {
    /// Every design, in the order of their names.
    pub fn all() -> Vec<Self> {
        let folder = fs::read_dir(repository("tests/mutants/designs")).unwrap();
        let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        let read = |path: std::path::PathBuf| {
            let file = path.file_name().unwrap().to_str().unwrap();
            Self::new(file, fs::read_to_string(&path).unwrap())
        };
        paths.into_iter().map(read).collect()
    }

    fn new(file: &str, text: String) -> Self {
        let (top, ending) = file.split_once('.').unwrap();
        let language = if ending == "v" { Language::Verilog } else { Language::Vhdl };
        let ports = Source::new(&text, language).top_ports();
        let width = ports.iter().filter_map(|port| port.width).max().unwrap();
        let mut options = text.lines().next().unwrap()[3..].to_owned();
        let role = stated_role(&options, width);
        if role.has_two_clocks() {
            // The oracle holds each reset to the level that its name gives.
            for port in ports.iter().map(|port| &port.name).filter(|name| name.contains("_rst")) {
                options += &match port.strip_suffix("_n") {
                    Some(reset) => format!(" --map '{reset}=!{port}'"),
                    None => format!(" --map {port}={port}"),
                };
            }
        }
        Self { file: file.into(), top: top.into(), language, text, role, width, ports, options }
    }

    pub fn has_port(&self, name: &str) -> bool {
        self.ports.iter().any(|port| port.name == name)
    }
}

fn stated_role(options: &str, width: usize) -> Role {
    let value = |flag| options.split(' ').skip_while(|&word| word != flag).nth(1);
    let number = |flag, default: u8| value(flag).map_or(default, |text| text.parse().unwrap());
    match value("--as").unwrap() {
        "bin2gray" => Role::Encoder,
        "gray2bin" => Role::Decoder { stages: number("--stages", 0).into() },
        "counter" => Role::Counter {
            asynchronous: value("--reset").unwrap() == "async",
            init: number("--init", 0),
            modulus: number("--modulus", 1 << width),
        },
        "sync" => Role::Synchroniser,
        "fifo" => Role::Fifo { depth: value("--depth").unwrap().parse().unwrap() },
        other => panic!("unknown role {other}"),
    }
}
