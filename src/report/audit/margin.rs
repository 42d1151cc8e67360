//! The shape of a model along one variable, as text and JSON.

use serde::Serialize;
use serde_json::Value;

use crate::formula::Role;
use crate::report::number::{Interval, best_value};
use crate::{Audit, Enclosure, Growth, Margin, Minimum, Origin, Smoothness, Zeros};

/// The digits of an enclosure in JSON, and of a number in a sentence.
const DIGITS: usize = 30;
const SHOWN_DIGITS: usize = 12;

#[derive(Debug, Serialize)]
pub(super) struct MarginReport {
    along: String,
    formula: Option<String>,
    real_part: bool,
    #[serde(flatten)]
    shape: ShapeReport,
}

#[derive(Debug, Default, Serialize)]
pub(super) struct ShapeReport {
    origin: OriginReport,
    zeros: Vec<Interval>,
    zeros_complete: bool,
    support: Option<Interval>,
    minimum: Option<MinimumReport>,
    infimum: Option<Interval>,
    #[serde(skip_serializing_if = "Option::is_none")]
    growth: Option<GrowthReport>,
}

#[derive(Debug, Serialize)]
struct GrowthReport {
    bounded: bool,
    sill: Option<Interval>,
    leading_term: Option<String>,
}

#[derive(Debug, Default, Serialize)]
struct OriginReport {
    variance: Option<Interval>,
    nugget: Option<Interval>,
    expansion: Option<String>,
    irregular_term: Option<String>,
    continuous: Option<bool>,
    derivatives: Option<Value>,
    derivatives_at_least: Option<u32>,
}

#[derive(Debug, Serialize)]
struct MinimumReport {
    at: Interval,
    value: Interval,
}

fn interval(enclosure: &Enclosure) -> Interval {
    Interval::new(enclosure, DIGITS)
}

/// A rounded number, or both ends where they are too far apart for that.
fn shown(enclosure: &Enclosure) -> String {
    let Interval { lo, hi } = Interval::new(enclosure, SHOWN_DIGITS);
    let width = rug::Float::with_val(32, enclosure.hi() - enclosure.lo());
    match width << 50u32 <= *enclosure.hi().as_abs() {
        true => best_value(enclosure, SHOWN_DIGITS),
        false => format!("[{lo}, {hi}]"),
    }
}

impl MarginReport {
    pub(super) fn new(margin: &Margin) -> Self {
        Self {
            along: margin.variable.clone(),
            formula: margin.formula.clone(),
            real_part: margin.real_part,
            shape: ShapeReport::new(margin),
        }
    }
}

impl ShapeReport {
    pub(super) fn new(margin: &Margin) -> Self {
        let (minimum, infimum) = match &margin.minimum {
            Minimum::At { at, value } => (
                Some(MinimumReport {
                    at: interval(at),
                    value: interval(value),
                }),
                Some(value),
            ),
            Minimum::Approached(bound) => (None, Some(bound)),
            Minimum::Undecided => (None, None),
        };
        let zeros = &margin.zeros;
        Self {
            origin: OriginReport::new(&margin.origin),
            zeros: zeros.first.iter().map(interval).collect(),
            zeros_complete: zeros.complete,
            support: zeros.support.as_ref().map(interval),
            minimum,
            infimum: infimum.map(interval),
            growth: margin.growth.as_ref().map(|growth| match growth {
                Growth::Sill(sill) => GrowthReport {
                    bounded: true,
                    sill: Some(interval(sill)),
                    leading_term: None,
                },
                Growth::Unbounded(term) => GrowthReport {
                    bounded: false,
                    sill: None,
                    leading_term: term.clone(),
                },
            }),
        }
    }
}

impl OriginReport {
    fn new(origin: &Origin) -> Self {
        Self {
            variance: origin.variance.as_ref().map(interval),
            nugget: origin.nugget.as_ref().map(interval),
            expansion: origin.expansion.clone(),
            irregular_term: origin.irregular_term.clone(),
            continuous: origin
                .smoothness
                .map(|own| own != Smoothness::Discontinuous),
            derivatives: origin.smoothness.and_then(|own| match own {
                Smoothness::Discontinuous => Some(0.into()),
                Smoothness::Exactly(count) => Some(count.into()),
                Smoothness::Infinite => Some("all".into()),
                Smoothness::AtLeast(_) => None,
            }),
            derivatives_at_least: match origin.smoothness {
                Some(Smoothness::AtLeast(count)) => Some(count),
                _ => None,
            },
        }
    }
}

/// How a margin is named in a sentence.
struct Names<'a> {
    /// Such as `C(0, t)`.
    value: String,
    /// Such as `C(0, 0)`.
    at_zero: String,
    variable: &'a str,
    /// `model`, or `margin` where there is more to the model.
    noun: &'static str,
}

/// Each label of the text with its lines.
pub(super) fn findings(audit: &Audit, margin: &Margin) -> Vec<(String, Vec<String>)> {
    let (role, x) = (audit.model.role(), margin.variable.as_str());
    let call = |moving: &str| {
        let place = |own: &Margin| if own.variable == x { moving } else { "0" };
        let places: Vec<&str> = audit.margins.iter().map(place).collect();
        format!(
            "{}({})",
            if role == Role::Variogram { 'γ' } else { 'C' },
            places.join(", ")
        )
    };
    let is_whole = audit.structure.is_none();
    let part = if margin.real_part { "Re " } else { "" };
    let names = Names {
        value: format!("{part}{}", call(x)),
        at_zero: call("0"),
        variable: x,
        noun: if is_whole { "model" } else { "margin" },
    };
    let mut rows = Vec::new();
    match &margin.formula {
        _ if is_whole => {}
        Some(formula) => rows.push((
            format!("along {x}"),
            vec![format!("{} = {formula} for {x} > 0", names.value)],
        )),
        None => {
            return vec![(
                format!("along {x}"),
                vec![format!("no real formula was found for {}", names.value)],
            )];
        }
    }
    let indent = if is_whole { "" } else { "  " };
    let mut row = |label: &str, lines| rows.push((format!("{indent}{label}"), lines));
    row(
        "origin",
        origin_lines(&margin.origin, &names, audit.dimensions.valid.is_some()),
    );
    if role == Role::Variogram {
        row(
            "growth",
            vec![match &margin.growth {
                Some(Growth::Sill(sill)) => format!("tends to a sill of {}", shown(sill)),
                Some(Growth::Unbounded(Some(term))) => format!("unbounded, like {term}"),
                Some(Growth::Unbounded(None)) => "unbounded".into(),
                None => "no limit at infinity was found".into(),
            }],
        );
    }
    row("zeros", zero_lines(&margin.zeros, &names));
    row(
        "minimum",
        vec![match &margin.minimum {
            Minimum::At { at, value } => format!("{} at {x} = {}", shown(value), shown(at)),
            Minimum::Approached(bound) => format!(
                "none; the {} nears {} and stays above it",
                names.noun,
                shown(bound)
            ),
            Minimum::Undecided => "undecided".into(),
        }],
    );
    rows
}

fn origin_lines(origin: &Origin, names: &Names, has_field: bool) -> Vec<String> {
    let (x, at_zero) = (names.variable, &names.at_zero);
    let variance = origin.variance.as_ref().map_or("0".into(), shown);
    let value = match origin.nugget.as_ref().map(shown).as_deref() {
        Some("0") => format!("{at_zero} = {variance}, with no nugget"),
        Some(nugget) => format!("{at_zero} = {variance}, with a nugget of {nugget}"),
        None => format!("no limit at {x} = 0 was found"),
    };
    let times = |count: u32| match count {
        1 => "once".into(),
        2 => "twice".into(),
        _ => format!("{count} times"),
    };
    let smoothness = origin.smoothness.filter(|_| has_field).map(|own| {
        let cause = origin
            .irregular_term
            .as_ref()
            .map(|term| format!(", by the term {term}"));
        let cause = cause.unwrap_or_default();
        let words = match own {
            Smoothness::Discontinuous => "not continuous".into(),
            Smoothness::Exactly(0) => format!("continuous but not differentiable{cause}"),
            Smoothness::Exactly(count) => format!("differentiable exactly {}{cause}", times(count)),
            Smoothness::AtLeast(0) => "continuous".into(),
            Smoothness::AtLeast(count) => format!("differentiable at least {}", times(count)),
            Smoothness::Infinite => "differentiable to every order".into(),
        };
        format!("in mean square, a field is {words}")
    });
    let series = origin
        .expansion
        .as_ref()
        .map(|series| format!("{} = {series} for small {x} > 0", names.value));
    [Some(value), series, smoothness]
        .into_iter()
        .flatten()
        .collect()
}

fn zero_lines(zeros: &Zeros, names: &Names) -> Vec<String> {
    let listed: Vec<String> = zeros.first.iter().map(shown).collect();
    let mut lines: Vec<String> = listed.chunks(5).map(|line| line.join(", ")).collect();
    lines.extend(match (listed.len(), zeros.complete) {
        (0, true) if zeros.support.is_some() || zeros.has_gap => {
            Some("none that is isolated".into())
        }
        (0, true) => Some("none".into()),
        (0, false) => Some("undecided".into()),
        (_, true) => None,
        (1, false) => Some("this is the first; more may follow".into()),
        (count, false) => Some(format!("these are the first {count}; more may follow")),
    });
    if zeros.has_gap {
        lines.push(format!(
            "the {} is 0 on an interval, and not only far out",
            names.noun
        ));
    }
    lines.extend(zeros.support.iter().map(|end| {
        format!(
            "the {} is 0 beyond {} = {}",
            names.noun,
            names.variable,
            shown(end)
        )
    }));
    lines
}
