//! K-maps and state diagrams as pictures, for SVG and for LaTeX.

mod kmap;
mod picture;
mod rings;
mod states;

use askama::Template;
pub(super) use kmap::ink;
pub(crate) use kmap::kmap_picture;
pub(super) use picture::INKS;
pub(crate) use picture::Picture;
use picture::{BLACK, Label, Point};
pub(super) use states::state_diagram;

use super::explanation::Explanation;
use super::function::Function;
use super::handout::Page;
use super::notation::Notation;
use crate::error::{Error, Result};
use crate::text::{listed, quoted};

/// The name of the state diagram among the figures.
const STATES: &str = "states";

/// An SVG file with the figure that is named, or else with all of them.
pub(crate) fn sheet(all: &Explanation, only: Option<&str>) -> Result<String> {
    let page = Page { all, notation: Notation::Text };
    let is_wanted = |name: &str| only.is_none_or(|only| only == name);
    let mut figures = Vec::new();
    let diagram = all.machine.as_ref().filter(|_| is_wanted(STATES)).map(state_diagram);
    let mapped = all.functions.iter().filter(|it| is_wanted(&it.name) || is_wanted(&page.name(it)));
    figures.extend(mapped.filter_map(|function| captioned_kmap(&page, function)));
    match diagram {
        Some(Ok(diagram)) => figures.insert(0, diagram),
        Some(Err(error)) if figures.is_empty() => return Err(error),
        _ => {}
    }
    if figures.is_empty() {
        let maps = all.functions.iter().filter(|it| it.kmap.is_some()).map(|it| it.name.as_str());
        let names: Vec<&str> = all.machine.iter().map(|_| STATES).chain(maps).collect();
        return Err(Error::invalid(match only.filter(|_| !names.is_empty()) {
            Some(only) => format!(
                "there is no figure {}: the figures are {}",
                quoted(only),
                listed(&names, ", ")
            ),
            None => "there is nothing to draw: a K-map has 2 to 6 variables".to_owned(),
        }));
    }
    let mut sheet = Picture::side_by_side(figures, 48.0);
    sheet.title = page.title();
    sheet.is_file = true;
    Ok(sheet.render()? + "\n")
}

/// With the term of each group below it, and the equation.
fn captioned_kmap(page: &Page, function: &Function) -> Option<Picture> {
    const SIZE: f64 = 14.0;
    let (kmap, expression) = (function.kmap.as_ref()?, &function.main_equation().expression);
    let mut picture = kmap_picture(kmap);
    let (low, high) = picture.bounds();
    let (variables, mut y) = (&page.all.variables, high.y + 4.0);
    let mut line = |text: &str, ink: usize, is_bold: bool| {
        y += 1.5 * SIZE;
        picture.label(Label {
            ink,
            is_bold,
            is_centred: false,
            ..Label::new(Point::new(low.x, y), text, SIZE)
        });
    };
    let terms = page.notation.expression(expression, variables);
    let joined: Vec<String> = terms.iter().map(|term| term.replace(' ', "\u{a0}")).collect();
    let equation = format!("{} = {}", page.name(function), joined.join(" "));
    let columns = (((high.x - low.x) / (0.6 * SIZE)) as usize).max(36);
    let options =
        textwrap::Options::new(columns).break_words(false).subsequent_indent("\u{a0}\u{a0}");
    textwrap::wrap(&equation, options).iter().for_each(|text| line(text, BLACK, true));
    for (at, &(letter, cube)) in kmap.groups.iter().enumerate() {
        line(
            &format!("{letter}: {}", page.notation.term(cube, expression.form, variables)),
            kmap::ink(at),
            false,
        );
    }
    Some(picture)
}
