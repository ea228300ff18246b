//! A K-map with its rings.
//!
//! A group that wraps round is left open at both edges. On an axis of three variables the code is
//! mirrored, so the parts of a group may lie apart: a dashed line then joins them.

use std::ops::Range;

use super::picture::{BLACK, FIRST_COLOUR, GREY, INKS, Label, PALE, Picture, Point, Shape, Step};
use crate::explain::kmap::{Axis, Kmap};

const SIDE: f64 = 56.0;
const CORNER: f64 = 10.0;
/// How far an open ring reaches past the edge.
const OVERHANG: f64 = 9.0;

/// Where a part of a ring lies along one axis.
struct Span {
    squares: Range<usize>,
    ends: [f64; 2],
    is_open: [bool; 2],
}

pub(in crate::explain) fn ink(group: usize) -> usize {
    FIRST_COLOUR + group % (INKS.len() - FIRST_COLOUR)
}

pub(crate) fn kmap_picture(kmap: &Kmap) -> Picture {
    let mut picture = Picture::default();
    (picture.title, picture.class) = ("K-map".to_owned(), "kmap");
    let (height, width) = (kmap.rows.labels.len(), kmap.columns.labels.len());
    draw_axis(&mut picture, &kmap.columns, height, Point::new);
    draw_axis(&mut picture, &kmap.rows, width, |along, across| Point::new(across, along));

    // By square: the groups whose letter stands in it.
    let mut lettered = vec![vec![Vec::new(); width]; height];
    let mut insets: Vec<f64> = Vec::new();
    for (group, &(letter, cube)) in kmap.groups.iter().enumerate() {
        let overlaps = |other: usize| {
            (cube.value ^ kmap.groups[other].1.value) & cube.care & kmap.groups[other].1.care == 0
        };
        let sharing = |inset: &f64| {
            (0..group).filter(|&other| insets[other] == *inset && overlaps(other)).count()
        };
        let inset = [3.0, 6.5, 10.0].into_iter().min_by_key(sharing).expect("an inset");
        insets.push(inset);
        let has = |row: usize, column: usize| kmap.cells[row][column].groups.contains(letter);
        let down = spans(height, inset, |row| (0..width).any(|column| has(row, column)));
        let across = spans(width, inset, |column| (0..height).any(|row| has(row, column)));
        for (rows, columns) in
            down.iter().flat_map(|rows| across.iter().map(move |columns| (rows, columns)))
        {
            draw_ring(&mut picture, columns, rows, ink(group));
            let squares = rows
                .squares
                .clone()
                .flat_map(|row| columns.squares.clone().map(move |column| (row, column)));
            let crowd = |&(row, column): &(usize, usize)| {
                (kmap.cells[row][column].groups.len(), lettered[row][column].len())
            };
            let (row, column) = squares.min_by_key(crowd).expect("a square");
            lettered[row][column].push(group);
        }
        draw_bridges(&mut picture, &across, &down, ink(group), Point::new);
        draw_bridges(&mut picture, &down, &across, ink(group), |along, across| {
            Point::new(across, along)
        });
    }
    for (row, column) in (0..height).flat_map(|row| (0..width).map(move |column| (row, column))) {
        let (square, groups) = (&kmap.cells[row][column], &lettered[row][column]);
        let centre = Point::new(column as f64 + 0.5, row as f64 + 0.5) * SIDE;
        let (is_bold, digit) =
            (!square.groups.is_empty() && !square.dont_care, square.digit().to_string());
        picture.label(Label { is_bold, ..Label::new(centre + Point::new(5.0, 1.0), &digit, 18.0) });
        let number = Label::new(centre - Point::new(17.0, 11.0), &square.minterm.to_string(), 11.0);
        picture.label(Label { ink: GREY, is_centred: false, ..number });
        for (at, &group) in groups.iter().enumerate() {
            let letter = Label::new(
                centre + Point::new(8.0 * at as f64 - 12.0, 12.0),
                &kmap.groups[group].0.to_string(),
                11.0,
            );
            picture.label(Label { ink: ink(group), is_bold: true, ..letter });
        }
    }
    picture
}

/// Its labels, and the lines that cross it. `point` takes a place along it, and one across it.
fn draw_axis(picture: &mut Picture, axis: &Axis, depth: usize, point: fn(f64, f64) -> Point) {
    let (count, runs_upwards) = (axis.labels.len(), point(1.0, 0.0).x == 0.0);
    for line in 0..=count {
        let (along, is_mirror) = (line as f64 * SIDE, count == 8 && line == 4);
        let (ink, stroke) = if is_mirror {
            (BLACK, 2.5)
        } else if line % count == 0 {
            (GREY, 1.0)
        } else {
            (PALE, 1.0)
        };
        picture.shape(Shape {
            ink,
            stroke,
            ..Shape::through(&[point(along, 0.0), point(along, depth as f64 * SIDE)])
        });
    }
    let reach = if runs_upwards { 4.0 * axis.variables.len() as f64 } else { 6.0 };
    for (at, label) in axis.labels.iter().enumerate() {
        picture.label(Label::new(
            point((at as f64 + 0.5) * SIDE, -OVERHANG - 4.0 - reach),
            label,
            13.0,
        ));
    }
    let title = Label::new(
        point(count as f64 * SIDE / 2.0, -OVERHANG - 17.0 - 2.0 * reach),
        &axis.variables.join(" "),
        14.0,
    );
    picture.label(Label { names: axis.variables.clone(), runs_upwards, ..title });
}

/// The runs of the squares that a group `has`, among `count`.
fn spans(count: usize, inset: f64, has: impl Fn(usize) -> bool) -> Vec<Span> {
    let members: Vec<usize> = (0..count).filter(|&at| has(at)).collect();
    let wraps = members.len() < count && has(0) && has(count - 1);
    let span = |run: &[usize]| {
        let squares = run[0]..run[0] + run.len();
        let is_open = [wraps && squares.start == 0, wraps && squares.end == count];
        let [before, after] = is_open.map(|is_open| if is_open { -OVERHANG } else { inset });
        Span {
            ends: [squares.start as f64 * SIDE + before, squares.end as f64 * SIDE - after],
            squares,
            is_open,
        }
    };
    members.chunk_by(|a, b| a + 1 == *b).map(span).collect()
}

fn draw_ring(picture: &mut Picture, across: &Span, down: &Span, ink: usize) {
    let ([left, right], [top, bottom]) = (across.ends, down.ends);
    // Clockwise from the top left. Side `i` leaves corner `i`.
    let corners =
        [(left, top), (right, top), (right, bottom), (left, bottom)].map(|(x, y)| Point::new(x, y));
    let is_open = [down.is_open[0], across.is_open[1], down.is_open[1], across.is_open[0]];
    let bend = |at: usize| {
        let radius = if is_open[at] || is_open[(at + 3) % 4] { 0.0 } else { CORNER };
        [(at + 3) % 4, (at + 1) % 4]
            .map(|other| corners[at] + (corners[other] - corners[at]).with_length(radius))
    };
    let outline = |has_gaps: bool| {
        let mut steps = vec![Step::Move(bend(0)[1])];
        for (side, at) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
            let [from, to] = bend(at);
            steps.push(if has_gaps && is_open[side] { Step::Move(from) } else { Step::Line(from) });
            steps.extend((from != to).then(|| Step::quarter(from, corners[at], to)));
        }
        steps
    };
    picture.shape(Shape { steps: outline(false), ink, fill: 0.09, ..Shape::default() });
    picture.shape(Shape { steps: outline(true), ink, stroke: 1.8, ..Shape::default() });
}

/// Joins the parts that face each other over a mirror.
fn draw_bridges(
    picture: &mut Picture,
    along: &[Span],
    across: &[Span],
    ink: usize,
    point: fn(f64, f64) -> Point,
) {
    for pair in along.windows(2).filter(|pair| !(pair[0].is_open[0] && pair[1].is_open[1])) {
        for span in across {
            // On the line of one of its sides, which keeps clear of the digits.
            let side = span.ends[usize::from(span.is_open[0])];
            let ends =
                [point(pair[0].ends[1] - CORNER, side), point(pair[1].ends[0] + CORNER, side)];
            picture.shape(Shape { ink, stroke: 1.8, is_dashed: true, ..Shape::through(&ends) });
        }
    }
}
