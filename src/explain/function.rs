//! All that is said about one function.

use serde::Serialize;

use super::equation::Equation;
use super::kmap::{self, Kmap};
use super::notation::Notation;
use super::tabulate::Column;
use crate::error::Result;
use crate::logic::{self, Chart, Cube, Expression, Form, Table, inverse, rows_at, support};

/// The most other minimal answers that are listed.
const OTHER_ANSWERS: usize = 5;

/// What reads a function.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Output,
    NextState,
    /// A pin of a flip-flop.
    Excitation,
}

#[derive(Serialize)]
pub(crate) struct Function {
    pub name: String,
    pub next_state: bool,
    pub minterms: Vec<usize>,
    pub kmap: Option<Kmap>,
    pub sum_of_products: Equation,
    /// Whether that sum is known to be minimal.
    pub minimal: bool,
    pub xor_form: Equation,
    /// Where the paper has this function.
    pub paper: Option<String>,
    #[serde(flatten, skip_serializing_if = "Working::is_left_out")]
    pub(super) working: Working,
    /// Whether only a clock edge looks at it, so that a glitch does no harm.
    #[serde(skip)]
    pub(super) is_sampled: bool,
}

#[derive(Serialize)]
pub(super) struct Working {
    pub maxterms: Vec<usize>,
    pub dont_cares: Vec<usize>,
    pub product_of_sums: Equation,
    /// The form that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chosen: Option<Equation>,
    /// The way to the sum of products.
    pub ones: Grouping,
    /// The way to the product of sums.
    pub zeros: Grouping,
    #[serde(skip)]
    pub is_left_out: bool,
}

#[derive(Serialize)]
pub(super) struct Grouping {
    pub primes: Vec<Prime>,
    pub minimal: bool,
    pub other_answers: Vec<Answer>,
    /// Whether there are sure to be no more.
    pub has_every_answer: bool,
    pub hazards: Vec<Hazard>,
}

#[derive(Serialize)]
pub(super) struct Prime {
    #[serde(flatten)]
    pub term: Term,
    pub essential: bool,
}

#[derive(Serialize)]
pub(super) struct Term {
    #[serde(skip)]
    pub cube: Cube,
    text: String,
    product: String,
}

#[derive(Serialize)]
pub(super) struct Answer {
    #[serde(skip)]
    pub terms: Vec<Cube>,
    text: String,
}

#[derive(Serialize)]
pub(super) struct Hazard {
    /// Pairs of rows.
    pub steps: Vec<[usize; 2]>,
    pub remedy: Term,
}

impl Function {
    /// `names` are those of all functions, which no group of the K-map should seem to be.
    pub(super) fn new(
        Column { name, table }: &Column,
        used_as: Use,
        form: Option<Form>,
        variables: &[String],
        names: &[&str],
    ) -> Result<Self> {
        let (sum, ones) = Grouping::new(table, Form::Sop, variables);
        let (product, zeros) = Grouping::new(&inverse(table), Form::Pos, variables);
        let xor = Expression::minimal(table, Form::Xor);
        let chosen = form.map(|form| {
            let like = if form == Form::Xor {
                &xor
            } else if form.level() {
                &sum
            } else {
                &product
            };
            Expression { form, terms: like.terms.clone() }
        });
        let groups = match chosen.as_ref().unwrap_or(&sum) {
            Expression { form: Form::Xor, .. } => &[][..],
            ringed => &ringed.terms,
        };
        let (all, support) = (Vec::from_iter(0..variables.len()), support(table));
        let shown = [&all, &support].into_iter().find(|it| kmap::VARIABLES.contains(&it.len()));
        let letters = kmap::letters(variables, name, names, table.contains(&None));
        let proved = |expression| Equation::proved(expression, table, variables);
        Ok(Self {
            name: name.clone(),
            next_state: used_as == Use::NextState,
            minterms: rows_at(table, Some(true)).collect(),
            kmap: shown.map(|shown| {
                Kmap::new(
                    table,
                    letters.into_iter().zip(groups.iter().copied()).collect(),
                    shown,
                    variables,
                )
            }),
            sum_of_products: proved(sum)?,
            minimal: ones.minimal,
            xor_form: proved(xor)?,
            paper: None,
            working: Working {
                maxterms: rows_at(table, Some(false)).collect(),
                dont_cares: rows_at(table, None).collect(),
                product_of_sums: proved(product)?,
                chosen: chosen.map(proved).transpose()?,
                ones,
                zeros,
                is_left_out: false,
            },
            is_sampled: used_as != Use::Output,
        })
    }

    /// The one that the K-map shows.
    pub(super) fn main_equation(&self) -> &Equation {
        self.working.chosen.as_ref().unwrap_or(&self.sum_of_products)
    }

    pub(super) fn grouping(&self, form: Form) -> Option<&Grouping> {
        (form != Form::Xor)
            .then(|| if form.level() { &self.working.ones } else { &self.working.zeros })
    }
}

impl Working {
    fn is_left_out(&self) -> bool {
        self.is_left_out
    }
}

impl Grouping {
    /// Groups the 1s of `table`, which for a product of sums is the function's inverse.
    fn new(table: &Table, form: Form, variables: &[String]) -> (Expression, Self) {
        let chart = Chart::new(table);
        let (cover, primes) = (chart.minimal(), chart.primes());
        let (others, has_every_answer) = chart.others(&cover, OTHER_ANSWERS);
        let term = |cube: Cube| Term {
            cube,
            text: Notation::Text.term(cube, form, variables),
            product: cube.pattern(variables.len()),
        };
        let answer = |terms: Vec<Cube>| {
            let expression = Expression { form, terms };
            Answer {
                text: Notation::Text.expression(&expression, variables).join(" "),
                terms: expression.terms,
            }
        };
        let hazards =
            logic::hazards(table, &cover.products, &Vec::from_iter(primes.iter().map(|it| it.0)));
        let grouping = Self {
            primes: primes
                .into_iter()
                .map(|(cube, essential)| Prime { term: term(cube), essential })
                .collect(),
            minimal: cover.is_minimal,
            other_answers: others.into_iter().map(answer).collect(),
            has_every_answer,
            hazards: hazards
                .into_iter()
                .map(|it| Hazard { steps: it.steps, remedy: term(it.remedy) })
                .collect(),
        };
        (Expression { form, terms: cover.products }, grouping)
    }
}
