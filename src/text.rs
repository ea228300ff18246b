//! Users' names and numbers within messages.

/// A user's text for a one-line message: quoted, escaped and cut short.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let escape = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    let start: String = text.chars().take(SHOWN).map(escape).collect();
    format!("`{start}{}`", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}

/// Quoted names for a message, cut short if they are many.
pub(crate) fn listed(names: &[impl AsRef<str>], separator: &str) -> String {
    const SHOWN: usize = 20;
    let mut shown: Vec<String> =
        names.iter().take(SHOWN).map(|name| quoted(name.as_ref())).collect();
    if names.len() > SHOWN {
        shown.push(format!("({} more)", names.len() - SHOWN));
    }
    shown.join(separator)
}

/// `1 bit`, or `3 bits`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A digit or a subscript, as a digit.
pub(crate) fn digit(symbol: char) -> Option<char> {
    ('0'..='9').zip('₀'..='₉').find(|it| symbol == it.0 || symbol == it.1).map(|it| it.0)
}
