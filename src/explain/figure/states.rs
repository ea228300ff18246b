//! A state diagram. Each arrow and each label tries a few places, and takes the clearest.

use std::collections::BTreeMap;

use super::picture::{BLACK, FIRST_COLOUR, GREY, Label, Picture, Point, Shape, Step, WHITE};
use super::rings;
use crate::error::{Result, within_limit};
use crate::explain::machine::Machine;

const MOST_STATES: usize = 64;
const MOST_ARROWS: usize = 256;
/// Past this the lists on the arrows are too long to read.
const MOST_INPUTS: usize = 4;
const LABEL_SIZE: f64 = 12.0;
const TRAP: usize = FIRST_COLOUR;

/// The start, two control points and the end.
type Curve = [Point; 4];

struct Arrow {
    curve: Curve,
    text: String,
    ink: usize,
}

struct Diagram {
    places: Vec<Point>,
    radius: f64,
    arrows: Vec<Arrow>,
    /// Points along every arrow so far, each with its place in `arrows`.
    trails: Vec<(usize, Point)>,
}

pub(in crate::explain) fn state_diagram(machine: &Machine) -> Result<Picture> {
    within_limit("the number of states to draw", machine.next.len(), MOST_STATES)?;
    within_limit(
        "the number of input bits in a state diagram",
        machine.input_names.len(),
        MOST_INPUTS,
    )?;
    let mut texts = BTreeMap::<(bool, usize, usize), Vec<String>>::new();
    for from in 0..machine.next.len() {
        for way in machine.transitions(from, true) {
            let outputs =
                if way.outputs.is_empty() { String::new() } else { format!("/{}", way.outputs) };
            let each = way.inputs.iter().map(|inputs| format!("{inputs}{outputs}"));
            // Loops on one state come last, and go where there is room.
            texts.entry((from == way.to, from, way.to)).or_default().extend(each);
        }
    }
    within_limit("the number of arrows to draw", texts.len(), MOST_ARROWS)?;
    let (bits, shown) = (machine.state_names.len(), machine.state_outputs(0).len());
    let radius = 4.2 * bits.max(shown).max(2) as f64 + if shown > 0 { 16.0 } else { 11.0 };
    let longest = texts.values().map(|it| it.join(", ").len()).max().unwrap_or(0).min(16);
    let room = if longest == 0 { 36.0 } else { 76.0 + 7.0 * longest as f64 };
    let places = rings::places(machine, 2.0 * radius + room);
    let mut diagram = Diagram { places, radius, arrows: Vec::new(), trails: Vec::new() };

    let trap_of = |state: usize| machine.traps.iter().position(|trap| trap.states.contains(&state));
    let ink_of = |state: usize| match trap_of(state) {
        Some(_) => TRAP,
        None if machine.is_used(state) => BLACK,
        None => GREY,
    };
    for (&(_, from, to), text) in &texts {
        let curve = match from == to {
            true => diagram.own_loop(from),
            false => diagram.route(from, to, texts.contains_key(&(false, to, from))),
        };
        let ink =
            if ink_of(from) == TRAP && trap_of(from) != trap_of(to) { GREY } else { ink_of(from) };
        diagram.add(Arrow { curve, text: text.join(", "), ink });
    }
    diagram.add_start(machine.used[0]);

    let mut picture = diagram.picture();
    for (state, &centre) in diagram.places.iter().enumerate() {
        let (ink, is_dashed) = (ink_of(state), !machine.is_used(state));
        picture.shape(Shape { ink: WHITE, fill: 1.0, ..Shape::circle(centre, radius) });
        picture.shape(Shape {
            ink,
            stroke: if ink == TRAP { 3.0 } else { 1.5 },
            is_dashed,
            ..Shape::circle(centre, radius)
        });
        let rise = Point::new(0.0, if shown > 0 { 8.0 } else { 0.0 });
        picture.label(Label::new(centre - rise, &machine.word(state), 14.0));
        if shown > 0 {
            let rule = [-0.6, 0.6].map(|side| centre + Point::new(side * radius, 1.0));
            picture.shape(Shape { ink: GREY, stroke: 0.8, ..Shape::through(&rule) });
            picture.label(Label::new(
                centre + rise * 1.4,
                &machine.state_outputs(state),
                LABEL_SIZE,
            ));
        }
    }
    let (low, high) = picture.bounds();
    for (line, text) in (1..).zip(legend(machine)) {
        let at = Point::new(low.x, high.y + 6.0 + 18.0 * f64::from(line));
        picture.label(Label { ink: GREY, is_centred: false, ..Label::new(at, &text, LABEL_SIZE) });
    }
    picture.title = "State diagram".to_owned();
    Ok(picture)
}

fn legend(machine: &Machine) -> Vec<String> {
    let after = |sign: &str, names: Vec<&str>| {
        if names.is_empty() { String::new() } else { format!(" {sign} {}", names.join(" ")) }
    };
    let mut lines = vec![format!(
        "States: {}{}",
        machine.state_names.join(" "),
        after("over", machine.output_names(false))
    )];
    if !machine.input_names.is_empty() {
        lines.push(format!(
            "Arrows: {}{}",
            machine.input_names.join(" "),
            after("/", machine.output_names(true))
        ));
    }
    lines.extend(machine.unused.first().map(|_| "Dashed: an unused state".to_owned()));
    lines.push(
        if machine.self_starting {
            "It is self-starting"
        } else {
            "Thick: a trap, so it is not self-starting"
        }
        .to_owned(),
    );
    lines
}

fn along(&[start, first, second, end]: &Curve, part: f64) -> Point {
    let rest = 1.0 - part;
    start * rest.powi(3)
        + first * (3.0 * rest * rest * part)
        + second * (3.0 * rest * part * part)
        + end * part.powi(3)
}

/// Points a few units apart.
fn trail(curve: &Curve) -> impl Iterator<Item = Point> {
    let length: f64 = curve.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum();
    let count = (length / 8.0).clamp(8.0, 100.0) as u32;
    (0..=count).map(move |at| along(curve, f64::from(at) / f64::from(count)))
}

fn clearest<T>(choices: impl IntoIterator<Item = T>, trouble: impl Fn(&T) -> f64) -> T {
    let rated = choices.into_iter().map(|choice| (trouble(&choice), choice));
    rated.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a choice").1
}

impl Diagram {
    fn add(&mut self, arrow: Arrow) {
        self.trails.extend(trail(&arrow.curve).map(|point| (self.arrows.len(), point)));
        self.arrows.push(arrow);
    }

    /// The arrows that go both ways between two states each bend to their own left.
    fn route(&self, from: usize, to: usize, has_reverse: bool) -> Curve {
        let (a, b) = (self.places[from], self.places[to]);
        let curve = |bend: f64| {
            let pull = (a + b) * 0.5 + (b - a).left() * bend;
            let [start, end] =
                [a, b].map(|centre| centre + (pull - centre).with_length(self.radius));
            [start, start + (pull - start) * (2.0 / 3.0), end + (pull - end) * (2.0 / 3.0), end]
        };
        let bends: &[f64] = match has_reverse {
            true => &[0.2, 0.12, 0.32, 0.45, 0.6],
            false => &[0.0, 0.12, -0.12, 0.25, -0.25, 0.4, -0.4, 0.6, -0.6],
        };
        clearest(bends.iter().copied().map(curve), |curve| {
            let others = self.places.iter().filter(|&&place| place != a && place != b);
            let is_hit = |place: &&Point| {
                trail(curve).any(|point| (point - **place).length() < self.radius + 8.0)
            };
            others.filter(is_hit).count() as f64
        })
    }

    /// The direction, in turns, in which a state has the most room.
    fn free_side(&self, state: usize) -> f64 {
        let (centre, reach) = (self.places[state], self.radius + 26.0);
        let others = self.places.iter().copied().filter(|&place| place != centre);
        let near: Vec<Point> = self
            .trails
            .iter()
            .map(|it| it.1)
            .chain(others)
            .filter(|&it| (it - centre).length() < 4.0 * reach)
            .collect();
        clearest((0..24).map(|at| f64::from(at) / 24.0), |&turns| {
            near.iter()
                .map(|&point| {
                    (centre + Point::polar(turns, reach) - point).length().max(1.0).powi(-3)
                })
                .sum()
        })
    }

    fn own_loop(&self, state: usize) -> Curve {
        let (side, far) = (self.free_side(state), self.radius + 52.0);
        [(-0.06, self.radius), (-0.08, far), (0.08, far), (0.06, self.radius)]
            .map(|(turns, radius)| self.places[state] + Point::polar(side + turns, radius))
    }

    fn add_start(&mut self, state: usize) {
        let side = self.free_side(state);
        let curve = [48.0, 32.0, 16.0, 0.0]
            .map(|it| self.places[state] + Point::polar(side, self.radius + it));
        self.add(Arrow { curve, text: "start".to_owned(), ink: BLACK });
    }

    /// The arrows, each with its text on a white patch of it.
    fn picture(&self) -> Picture {
        let mut picture = Picture::default();
        for &Arrow { curve: [start, first, second, end], ink, .. } in &self.arrows {
            let back = (second - end).with_length(10.0);
            let steps = vec![Step::Move(start), Step::Curve([first, second, end + back * 0.5])];
            picture.shape(Shape { steps, ink, stroke: 1.4, ..Shape::default() });
            let head = [end, end + back + back.left() * 0.4, end + back - back.left() * 0.4];
            picture.shape(Shape { ink, fill: 1.0, ..Shape::through(&head) });
        }
        let reach = Point::new(self.radius, self.radius) * 0.85;
        let mut taken: Vec<[Point; 2]> =
            self.places.iter().map(|&it| [it - reach, it + reach]).collect();
        for (place, Arrow { curve, text, .. }) in
            self.arrows.iter().enumerate().filter(|it| !it.1.text.is_empty())
        {
            let patch = |label: &Label| {
                let ([low, high], margin) = (label.corners(), Point::new(2.0, 1.0));
                [low - margin, high + margin]
            };
            let is_start = place + 1 == self.arrows.len();
            let parts: &[f64] =
                if is_start { &[0.0] } else { &[0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.12] };
            let label = clearest(
                parts.iter().map(|&it| Label::new(along(curve, it), text, LABEL_SIZE)),
                |label| {
                    let [low, high] = patch(label);
                    let meets = |[a, b]: [Point; 2]| {
                        a.x < high.x && low.x < b.x && a.y < high.y && low.y < b.y
                    };
                    let crossed = self
                        .trails
                        .iter()
                        .filter(|&&(arrow, point)| arrow != place && meets([point; 2]));
                    (100 * taken.iter().filter(|&&it| meets(it)).count() + crossed.count()) as f64
                },
            );
            let [low, high] = patch(&label);
            let corners = [low, Point::new(high.x, low.y), high, Point::new(low.x, high.y)];
            picture.shape(Shape { ink: WHITE, fill: 1.0, ..Shape::through(&corners) });
            picture.label(label);
            taken.push([low, high]);
        }
        picture
    }
}
