//! A fitted number, and the simple closed form that it may stand for.

use std::f64::consts::{PI, TAU};
use std::fmt;

use crate::oracle::text::{number, rounded};

/// A form is offered only if one as simple would fit a random number about this rarely.
const COINCIDENCE: f64 = 0.003;
const MOST_COMPLEXITY: f64 = 20_000.0;

#[derive(Clone, Debug)]
pub(super) struct Constant {
    pub(super) value: f64,
    /// The digits that the fit fixes.
    digits: usize,
    form: Option<String>,
}

impl Constant {
    pub(super) fn fitted(value: f64, spread: f64) -> Self {
        Self {
            value,
            digits: (value.abs() / spread).log10().ceil().clamp(2.0, 9.0) as usize,
            form: None,
        }
    }

    /// The value as it is printed.
    pub(super) fn shortened(&self) -> f64 {
        (rounded(self.value, self.digits).parse()).unwrap_or(self.value)
    }

    /// The simplest closed form within `spread` of `value`, if any, and then the value, short and in full.
    /// Powers of π are tried as far as a transform over `dim` variables has them.
    pub(super) fn guesses(value: f64, spread: f64, dim: u32) -> impl Iterator<Item = Self> {
        let plain = Self::fitted(value, spread);
        let named = simplest(value.abs(), spread / value.abs(), dim).map(|(exact, form)| Self {
            value: exact.copysign(value),
            digits: 6,
            form: Some(format!("{}{form}", if value < 0.0 { "-" } else { "" })),
        });
        let short = Self {
            value: plain.shortened(),
            ..plain.clone()
        };
        named.into_iter().chain([short, plain])
    }

    /// Whether it has a closed form without π.
    pub(super) fn is_algebraic(&self) -> bool {
        self.form.as_ref().is_some_and(|form| !form.contains('π'))
    }

    /// The closed form, or else the digits.
    pub(super) fn symbol(&self) -> String {
        (self.form.clone()).unwrap_or_else(|| number(self.shortened()))
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.symbol(), number(self.shortened())) {
            (form, digits) if form == digits => f.write_str(&digits),
            (form, digits) => write!(f, "{form} ({digits})"),
        }
    }
}

/// A fraction or its root, times a power of √π or of √(2π), within the relative `spread` of `x`.
fn simplest(x: f64, spread: f64, dim: u32) -> Option<(f64, String)> {
    let reach = 4 * dim as i32 + 4;
    let powers = (-reach..=reach).flat_map(|halves| [(PI, "π", halves), (TAU, "(2π)", halves)]);
    let forms = powers.flat_map(|power| [(power, false), (power, true)]);
    let fit = |((base, name, halves), is_root): ((f64, &str, i32), bool)| {
        let power = base.powf(f64::from(halves) / 2.0);
        let exponent = if is_root { 2 } else { 1 };
        let (p, q) = fraction((x / power).powi(exponent), spread * f64::from(exponent))?;
        let rarity = f64::from(halves.abs().min(4) + 1) * f64::from(exponent).powi(2);
        let complexity = p * q * rarity;
        (complexity <= MOST_COMPLEXITY && complexity * spread < COINCIDENCE).then(|| {
            let value = (p / q).powf(1.0 / f64::from(exponent)) * power;
            (complexity, value, written([p, q], is_root, name, halves))
        })
    };
    let best = forms.filter_map(fit).min_by(|a, b| a.0.total_cmp(&b.0));
    best.map(|(_, value, form)| (value, form))
}

/// The first convergent of `x` that is within the relative `spread` of it.
fn fraction(x: f64, spread: f64) -> Option<(f64, f64)> {
    let (mut rest, mut before, mut last) = (x, (0.0, 1.0), (1.0, 0.0));
    while last.0 * last.1 <= MOST_COMPLEXITY && rest.is_normal() {
        let whole = rest.floor();
        (before, last) = (last, (whole * last.0 + before.0, whole * last.1 + before.1));
        if (last.0 / last.1 - x).abs() <= spread * x {
            return Some(last);
        }
        rest = (rest - whole).recip();
    }
    None
}

fn written(fraction: [f64; 2], is_root: bool, base: &str, halves: i32) -> String {
    if is_root && halves == 0 && !fraction.contains(&1.0) {
        return format!("√({}/{})", fraction[0], fraction[1]);
    }
    let side = |whole: f64, halves: i32| {
        let power = match halves {
            ..=0 => None,
            1 => Some(format!("√{base}")),
            2 => Some(base.trim_matches(['(', ')']).into()),
            _ if halves % 2 == 0 => Some(format!("{base}^{}", halves / 2)),
            _ => Some(format!("{base}^({halves}/2)")),
        };
        let root = if is_root { "√" } else { "" };
        let whole = (whole != 1.0).then(|| format!("{root}{whole}"));
        let parts: Vec<String> = whole.into_iter().chain(power).collect();
        parts.join("·")
    };
    let (above, below) = (side(fraction[0], halves), side(fraction[1], -halves));
    let above = if above.is_empty() { "1".into() } else { above };
    match below.as_str() {
        "" => above,
        _ if below.contains('·') || below == "2π" => format!("{above}/({below})"),
        _ => format!("{above}/{below}"),
    }
}
