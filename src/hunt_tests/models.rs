//! Models whose validity is known, written so that it is hard to see.

use std::time::Duration;

use super::disguise::{NAMES, has_word, plain, with_word};
use super::trial::{Finding, Trial};
use crate::budget::Budget;
use crate::check::verdict_within;
use crate::{Error, Formula, Verdict};

/// A search that needs more is cut short, and its trial abstains.
const WORK: u64 = 20_000_000;
const TIME: Duration = Duration::from_secs(2);

/// Each model is valid up to this dimension and invalid above it, and is below 20 in modulus.
/// The differences are decided by the ratio of their densities at 0 and at infinity; the rest are
/// in Chilès and Delfiner, Geostatistics, chapter 2, or are products and sums of those.
pub(super) const MODELS: [(&str, u32); 30] = [
    ("exp(-{1}*r)", 9),
    ("exp(-r^{2})", 9),
    ("exp(-r^{3})", 0),
    ("{1}", 9),
    ("{-1}", 0),
    ("exp(-r) + {0}*cos(r)", 9),
    ("exp(-r) + {1/2}*nugget(r)", 9),
    ("exp(-r) - {1/2}*nugget(r)", 0),
    ("exp(-r) - {1/2}*exp(-{2}*r)", 9),
    ("exp(-r) - {3/4}*exp(-{2}*r)", 0),
    ("{4}*exp(-{2}*r) - exp(-r)", 2),
    ("{2}*exp(-{2}*r^2) - exp(-r^2)", 2),
    ("matern(r, {sqrt(2) - 1})", 9),
    ("r^{1/3}*besselk({1/3}, r)", 9),
    ("matern(r, {1/3}) - 0.7*matern(2*r, {1/3})", 0),
    (
        "matern(r, {sqrt(2) - 1}) - 0.7*matern(2*r, 1/(sqrt(2) + 1))",
        0,
    ),
    ("(1 + r^{2})^(-{1})", 9),
    ("exp(-r)*cos({1}*r)", 2),
    ("cos({2}*r)", 1),
    ("2*cos({2}*r) - cos({2}*r)", 1),
    ("sin({1}*r)/r", 3),
    ("pos({1} - r)", 1),
    ("if(r < {1}, 1 - 3/2*r + r^3/2, {0})", 3),
    ("if(r <= {1}, 1, 0)", 0),
    ("exp(-r - {1}*abs(t))", 9),
    ("exp(-r^2)*cos({2}*t)", 9),
    ("exp(-r^2 - t^2) + {0}*sin(t)", 9),
    ("exp(-abs(t)) - {3/4}*exp(-2*abs(t))", 0),
    ("exp(-abs(x1) + i*{1}*x1)", 9),
    ("-diff(if(t = {0}, 1, sin(t)/t), t, 2)", 9),
];

/// Each is `$M` at every lag.
const SAME_MODEL: [&str; 16] = [
    "$M + $0",
    "$M*$1",
    "$M - $0*cos($v)",
    "$M*sinc($0*$v)",
    "if($T, $M, -99)",
    "if($T, $M, -99)",
    "if($T and $T, $M, 1/$0)",
    "if($v < {1}, $M, $M + $0)",
    "if($v = {0}, $M*$1, $M)",
    "$M*(1 - nugget($v))^abs($v)",
    "$M*diff(abs($v) + 2*min($v, 0) - $v + pos($v) - pos(-$v), $v)",
    "$M + pos($v - 1)^abs($v)*nugget($v) - nugget($v)",
    "$M + if($v = 1, sin($v - 1)/($v - 1) - 1, 0)",
    "$M + if(abs($v) <= 1, 0, pos(1 - abs($v)))",
    "$M + nugget($v)*(sin($v)/$v - 1)",
    "$M*if($v <= 1, 1 + $0*exp(-1/(1 - $v)), 1)",
];

/// Each holds at every real `$v`.
pub(super) const ALWAYS: [&str; 13] = [
    "cos(sqrt(-1 - $v^2)) > 1",
    "cos(i*$v) >= 1",
    "cos(2*acos($v)) >= -1",
    "sin(i*$v)^2 <= 0",
    "sqrt(-1 - $v^2)^2 < 0",
    "abs(exp(i*$v)) = 1",
    "i*$v != 1",
    "exp(-tan($v)^2) >= 0",
    "sin($v)/$v <= 1",
    "0^abs($v) <= 1",
    "$0 = 0",
    "$0 <= 0",
    "{sqrt(2)} >= {sqrt(2)}",
];

/// Each has a truth value at every real `$v`, and fails at some positive one.
const NOT_ALWAYS: [&str; 16] = [
    "cos(2*acos($v)) < 9",
    "cos(sqrt(1 - $v)) < 2",
    "cosh(sqrt(1 - $v)) >= 1",
    "cos(i*$v) <= 2",
    "sin(i*$v)^2 >= -1",
    "sqrt(3 - $v)^2 >= 0",
    "acos(abs($v))^2 >= 0",
    "abs(sqrt(1 - $v))^2 = 1 - $v",
    "exp(-tan($v)^2) > 0",
    "exp(-1/($v - 1)^2) > 0",
    "($v - 1)^4/($v - 1)^2 > 0",
    "1/gamma(1 - $v)^2 > 0",
    "sin($v - 2)/($v - 2) < 1",
    "$v != {1}",
    "abs($v - {sqrt(2)}) > {0}",
    "$0 > 0",
];

/// Each exceeds its value at lag 0 in modulus somewhere, or has no value somewhere.
pub(super) const SPOILED: [&str; 14] = [
    "if($F, $M, -99)",
    "if($F, $M, -99)",
    "if($F, $M, -99)",
    "$M - if($F, 0, 99)",
    "$M - 99*nugget($v - {1})",
    "$M - 99*0^abs($v)",
    "$M - 99*pos($v - 1)^abs($v)*nugget($v)",
    "$M - 99*sin(t)*if(r > 0, nugget(t)/t, 0)",
    "$M - 99*x1*if(t != 0, nugget(x1)/sinh(x1), 0)",
    "$M - 99*nugget($v - 1)*sin($v - 1)/($v - 1)",
    "$M + $0*$U",
    "$M + 0*$U",
    "$M*($0/$0)",
    "$M + nugget(r)*nugget(t)*x1^2*t/(x1^4 + t^2) - nugget(r)*nugget(t)*99",
];

impl Trial<'_> {
    /// A model, a dimension, and whether it is valid there.
    fn model(&self) -> (&'static str, u32, bool) {
        let (model, highest) = *self.pick(&MODELS);
        let dim = 1 + self.below(3) as u32;
        (model, dim, dim <= highest)
    }

    /// Puts `model` into one of `forms`, in a variable of the lag.
    pub(super) fn dress(&self, model: &str, forms: &[&str], variable: &str) -> String {
        let form = self.pick(forms).replace("$T", self.text(&ALWAYS));
        let form = form.replace("$F", self.text(&NOT_ALWAYS));
        self.fill(&form.replace("$M", &format!("({model})")), Some(variable))
    }
}

fn judge(trial: &Trial, formula: Result<Formula, Error>, dim: u32, is_valid: bool) -> Finding {
    let budget = Budget::new(WORK, Some(TIME));
    trial.note(format!("in R^{dim}"));
    match formula.and_then(|formula| verdict_within(&formula, dim, &budget)) {
        Ok(Verdict::Undecided(_)) | Err(_) => Finding::Abstained,
        Ok(verdict) => Finding::right_if(verdict.is_valid() == is_valid, || {
            format!("it is not so: {}", verdict.proof().unwrap().statement())
        }),
    }
}

const AXES: [&str; 5] = ["r", "r", "r", "t", "x1"];

pub(super) fn disguised_models(trial: &Trial) -> Finding {
    let (model, dim, is_valid) = trial.model();
    let variable = trial.text(&AXES);
    let text = match trial.below(3) {
        0 => trial.fill(model, None),
        1 => trial.fill(model, Some(variable)),
        _ => trial.dress(&plain(model), &SAME_MODEL, variable),
    };
    trial.note(&text);
    judge(trial, Formula::parse(&text), dim, is_valid)
}

pub(super) fn spoiled_models(trial: &Trial) -> Finding {
    let (model, dim, _) = trial.model();
    let text = trial.dress(&plain(model), &SPOILED, trial.text(&AXES));
    trial.note(&text);
    judge(trial, Formula::parse(&text), dim, false)
}

/// The first number of a model, or its negative, becomes a parameter that is set to it.
pub(super) fn renamed_parameters(trial: &Trial) -> Finding {
    let (model, dim, is_valid) = trial.model();
    let (before, rest) = model.split_once('{').unwrap();
    let (number, after) = rest.split_once('}').unwrap();
    let (name, sign) = (trial.text(&NAMES), *trial.pick(&["", "-"]));
    let template = plain(&format!("{before}({sign}A){after}"));
    if has_word(&template, name) {
        return Finding::Abstained;
    }
    let (text, value) = (with_word(&template, "A", name), format!("{sign}({number})"));
    trial.note(format!("{text} with {name} = {value}"));
    let formula = Formula::parse(&text).and_then(|formula| formula.set(name, &value));
    judge(trial, formula, dim, is_valid)
}
