//! Lines and labels on a page whose y runs downwards. The templates write them as SVG or TikZ.

use std::ops::{Add, Mul, Sub};

use askama::Template;
use textwrap::core::display_width;

use crate::explain::notation::Notation;

/// Black, two greys and white, and then colours that are told apart with any colour vision.
pub(in crate::explain) const INKS: [&str; 10] = [
    "1C2330", "566074", "B4B9C4", "FFFFFF", "C2410C", "1D4ED8", "047857", "A21CAF", "8A6500",
    "0E7490",
];
pub(super) const BLACK: usize = 0;
pub(super) const GREY: usize = 1;
pub(super) const PALE: usize = 2;
pub(super) const WHITE: usize = 3;
pub(super) const FIRST_COLOUR: usize = 4;

const MARGIN: f64 = 8.0;
/// Pictures that stand side by side start a new row past this.
const ROW_WIDTH: f64 = 1000.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Move(Point),
    Line(Point),
    /// Two control points, and the end.
    Curve([Point; 3]),
}

#[derive(Default)]
pub(super) struct Shape {
    pub steps: Vec<Step>,
    pub ink: usize,
    /// The width of its line, or 0 for none.
    pub stroke: f64,
    /// The opacity of its inside.
    pub fill: f64,
    pub is_dashed: bool,
}

pub(super) struct Label {
    /// Half-way up the text, at its start or its centre.
    pub at: Point,
    pub text: String,
    /// If there are any, the text is these names.
    pub names: Vec<String>,
    pub size: f64,
    pub ink: usize,
    pub is_bold: bool,
    pub is_centred: bool,
    pub runs_upwards: bool,
}

/// It displays as SVG.
#[derive(Default, Template)]
#[template(path = "explain/picture.svg", escape = "html")]
pub(crate) struct Picture {
    pub(super) title: String,
    pub(super) class: &'static str,
    pub(super) is_file: bool,
    shapes: Vec<Shape>,
    labels: Vec<Label>,
}

#[derive(Template)]
#[template(path = "explain/picture.tex", escape = "none")]
struct Tikz<'a> {
    picture: &'a Picture,
    /// The points for each of the picture's units.
    scale: f64,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// Clockwise from straight up.
    pub fn polar(turns: f64, radius: f64) -> Self {
        let (sin, cos) = (turns * std::f64::consts::TAU).sin_cos();
        Self::new(sin, -cos) * radius
    }

    pub fn length(self) -> f64 {
        self.x.hypot(self.y)
    }

    pub fn with_length(self, length: f64) -> Self {
        self * (length / self.length())
    }

    /// A quarter turn anticlockwise.
    pub fn left(self) -> Self {
        Self::new(self.y, -self.x)
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// Both SVG and TikZ read `1.5,2`.
impl std::fmt::Display for Point {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [x, y] = [self.x, self.y].map(|it| (it * 10.0).round() / 10.0 + 0.0);
        write!(f, "{x},{y}")
    }
}

impl Step {
    /// A quarter of a circle from `from` to `to`, inside the corner at `corner`.
    pub fn quarter(from: Point, corner: Point, to: Point) -> Self {
        const PULL: f64 = 0.5523;
        Self::Curve([from + (corner - from) * PULL, to + (corner - to) * PULL, to])
    }

    fn points(&mut self) -> &mut [Point] {
        match self {
            Self::Move(point) | Self::Line(point) => std::slice::from_mut(point),
            Self::Curve(points) => points,
        }
    }
}

impl Shape {
    pub fn through(points: &[Point]) -> Self {
        let rest = points[1..].iter().copied().map(Step::Line);
        Self { steps: [Step::Move(points[0])].into_iter().chain(rest).collect(), ..Self::default() }
    }

    pub fn circle(centre: Point, radius: f64) -> Self {
        let at = |quarter: u8| Point::polar(f64::from(quarter) / 4.0, radius);
        let arc =
            |it| Step::quarter(centre + at(it), centre + at(it) + at(it + 1), centre + at(it + 1));
        Self {
            steps: [Step::Move(centre + at(0))].into_iter().chain((0..4).map(arc)).collect(),
            ..Self::default()
        }
    }
}

impl Label {
    pub fn new(at: Point, text: &str, size: f64) -> Self {
        let text = Notation::Text.escape(text);
        Self {
            at,
            text,
            names: Vec::new(),
            size,
            ink: BLACK,
            is_bold: false,
            is_centred: true,
            runs_upwards: false,
        }
    }

    /// Its top left corner and its bottom right, in a font of fixed width.
    pub fn corners(&self) -> [Point; 2] {
        let along = 0.61 * self.size * display_width(&self.text) as f64;
        let half = if self.runs_upwards {
            Point::new(self.size, along)
        } else {
            Point::new(along, self.size)
        } * 0.5;
        let centre = self.at + Point::new(if self.is_centred { 0.0 } else { half.x }, 0.0);
        [centre - half, centre + half]
    }

    fn latex(&self) -> String {
        let names: Vec<String> = self.names.iter().map(|name| Notation::Latex.name(name)).collect();
        if names.is_empty() {
            Notation::Latex.escape(&self.text)
        } else {
            format!("${}$", names.join(r"\;"))
        }
    }
}

impl Picture {
    pub(super) fn shape(&mut self, shape: Shape) {
        self.shapes.push(shape);
    }

    pub(super) fn label(&mut self, label: Label) {
        self.labels.push(label);
    }

    /// Its top left corner and its bottom right.
    pub(super) fn bounds(&self) -> (Point, Point) {
        let drawn = self
            .shapes
            .iter()
            .flat_map(|it| &it.steps)
            .flat_map(|&(mut step)| step.points().to_vec());
        bounds(drawn.chain(self.labels.iter().flat_map(Label::corners)))
    }

    /// The corner and the size of the page.
    fn page(&self) -> (Point, Point) {
        let ((low, high), margin) = (self.bounds(), Point::new(MARGIN, MARGIN));
        let size = high - low + margin * 2.0;
        (low - margin, Point::new(size.x.ceil(), size.y.ceil()))
    }

    pub(super) fn side_by_side(pictures: Vec<Self>, gap: f64) -> Self {
        let shifts = pack(&Vec::from_iter(pictures.iter().map(Self::bounds)), gap);
        let mut all = Self::default();
        for (mut picture, shift) in pictures.into_iter().zip(shifts) {
            let points =
                picture.shapes.iter_mut().flat_map(|it| &mut it.steps).flat_map(Step::points);
            points
                .chain(picture.labels.iter_mut().map(|it| &mut it.at))
                .for_each(|it| *it = *it + shift);
            all.shapes.extend(picture.shapes);
            all.labels.extend(picture.labels);
        }
        all
    }

    /// As large as text, unless it would then leave the page.
    pub(in crate::explain) fn tikz(&self) -> String {
        let size = self.page().1;
        let scale = (470.0 / size.x).min(620.0 / size.y).min(0.62);
        Tikz { picture: self, scale: (scale * 1000.0).floor() / 1000.0 }.to_string()
    }
}

pub(super) fn bounds(points: impl Iterator<Item = Point>) -> (Point, Point) {
    let wider = |(low, high): (Point, Point), (Point { x, y }, _)| {
        (Point::new(low.x.min(x), low.y.min(y)), Point::new(high.x.max(x), high.y.max(y)))
    };
    points.map(|point| (point, point)).reduce(wider).unwrap_or_default()
}

/// How far to move each of these boxes, so that they stand in rows.
pub(super) fn pack(boxes: &[(Point, Point)], gap: f64) -> Vec<Point> {
    let (mut next, mut bottom) = (Point::default(), 0.0_f64);
    let shift = |&(low, high): &(Point, Point)| {
        let size = high - low;
        if next.x > 0.0 && next.x + size.x > ROW_WIDTH {
            next = Point::new(0.0, bottom + gap);
        }
        let corner = next;
        (next.x, bottom) = (next.x + size.x + gap, bottom.max(next.y + size.y));
        corner - low
    };
    boxes.iter().map(shift).collect()
}
