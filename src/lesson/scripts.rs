//! The page's script: the modules in `templates/lesson/scripts`, joined into one.

macro_rules! modules {
    ($($name:literal),* $(,)?) => {
        &[$(include_str!(concat!("../../templates/lesson/scripts/", $name, ".js"))),*]
    };
}

/// Each comes after those that it imports. They share one scope, so no two may declare one name.
const MODULES: &[&str] = modules![
    "dom",
    "circuit",
    "code",
    "waveform",
    "scroll",
    "disc",
    "reflection",
    "walk",
    "live",
    "glitch",
    "crossing",
    "chooser",
    "marking/random",
    "marking/wording",
    "marking/products",
    "marking/minimise",
    "marking/functions",
    "marking/expression",
    "marking/cover",
    "marking/equation",
    "marking/short-answers",
    "marking/state-table",
    "exercises/exercise",
    "exercises/board",
    "exercises/typed",
    "exercises/solution",
    "exercises/grouping",
    "exercises/equation",
    "exercises/next-state",
    "main",
];

/// The modules as one, which has no need of their imports.
pub(super) fn script() -> String {
    let mut is_in_import = false;
    let is_kept = |line: &&str| {
        let is_import = is_in_import || line.starts_with("import ");
        is_in_import = is_import && !line.trim_end().ends_with(';');
        !is_import
    };
    MODULES.iter().flat_map(|module| module.split_inclusive('\n')).filter(is_kept).collect()
}
