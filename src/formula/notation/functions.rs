//! The functions of other notations, each defined in the formula language.

use std::ops::RangeInclusive;

use super::characters::spells_letter;
use super::token::{Bracket, is_symbol};
use crate::formula::func::SIGNATURES;
use crate::formula::named::MODELS;

/// Names in small letters, their arguments and their definition. Each identity holds wherever the
/// function is real.
pub(super) const DEFINITIONS: &[(&str, &str, &str)] = &[
    ("ln", "x", "log(x)"),
    ("log10", "x", "log(x)/log(10)"),
    ("log2", "x", "log(x)/log(2)"),
    ("log1p", "x", "log(1 + x)"),
    ("logbase", "base, x", "log(x)/log(base)"),
    ("expm1", "x", "exp(x) - 1"),
    ("exp2", "x", "2^x"),
    ("exp10", "x", "10^x"),
    ("pow power float_power", "x, y", "x^y"),
    ("square", "x", "x^2"),
    ("abs2", "x", "abs(x)^2"),
    ("rsqrt", "x", "1/sqrt(x)"),
    ("reciprocal", "x", "1/x"),
    ("negative", "x", "-x"),
    ("multiply", "a, b", "a*b"),
    ("divide rational", "a, b", "a/b"),
    ("hypot", "a, b", "sqrt(a^2 + b^2)"),
    ("fabs absolute realabs", "x", "abs(x)"),
    ("float mpf integer return", "x", "x"),
    ("arcsin", "x", "asin(x)"),
    ("arccos", "x", "acos(x)"),
    ("arctan", "x", "atan(x)"),
    ("atan2 arctan2", "y, x", ANGLE),
    ("sec", "x", "1/cos(x)"),
    ("csc cosec", "x", "1/sin(x)"),
    ("cot", "x", "cos(x)/sin(x)"),
    ("sech", "x", "1/cosh(x)"),
    ("csch cosech", "x", "1/sinh(x)"),
    ("coth", "x", "cosh(x)/sinh(x)"),
    ("asinh arcsinh arsinh", "x", "log(x + sqrt(x^2 + 1))"),
    (
        "acosh arccosh arcosh",
        "x",
        "log(x + sqrt(x + 1)*sqrt(x - 1))",
    ),
    ("atanh arctanh artanh", "x", "(log(1 + x) - log(1 - x))/2"),
    ("sinpi", "x", "sin(pi*x)"),
    ("cospi", "x", "cos(pi*x)"),
    ("sincpi", "x", "sinc(pi*x)"),
    ("factorial", "x", "gamma(x + 1)"),
    ("lgamma gammaln", "x", "log(abs(gamma(x)))"),
    ("tgamma", "x", "gamma(x)"),
    ("rgamma", "x", "1/gamma(x)"),
    ("digamma psi polygamma", "x", "polygamma(0, x)"),
    ("trigamma", "x", "polygamma(1, x)"),
    ("beta", "a, b", "gamma(a)*gamma(b)/gamma(a + b)"),
    (
        "binomial binom choose",
        "n, k",
        "gamma(n + 1)/(gamma(k + 1)*gamma(n - k + 1))",
    ),
    ("pochhammer poch", "x, n", "gamma(x + n)/gamma(x)"),
    ("uppergamma", "a, x", "x^a*expint(1 - a, x)"),
    ("lowergamma", "a, x", "gamma(a) - x^a*expint(1 - a, x)"),
    (
        "gammaincc gammaregularized",
        "a, x",
        "x^a*expint(1 - a, x)/gamma(a)",
    ),
    ("erfcx", "x", "exp(x^2)*erfc(x)"),
    ("pnorm ndtr normcdf", "q", "erfc(-q/sqrt(2))/2"),
    ("dnorm normpdf", "x", "exp(-x^2/2)/sqrt(2*pi)"),
    ("expn expintegrale", "n, x", "expint(n, x)"),
    ("exp1 expint", "x", "expint(1, x)"),
    ("jv", "v, z", "besselj(v, z)"),
    ("yv", "v, z", "bessely(v, z)"),
    ("iv", "v, z", "besseli(v, z)"),
    ("kv kn", "v, z", "besselk(v, z)"),
    ("ive", "v, z", "exp(-abs(z))*besseli(v, z)"),
    ("kve", "v, z", "exp(z)*besselk(v, z)"),
    ("j0 besselj0", "x", "besselj(0, x)"),
    ("j1 besselj1", "x", "besselj(1, x)"),
    ("y0 bessely0", "x", "bessely(0, x)"),
    ("y1 bessely1", "x", "bessely(1, x)"),
    ("i0", "x", "besseli(0, x)"),
    ("i1", "x", "besseli(1, x)"),
    ("k0", "x", "besselk(0, x)"),
    ("k1", "x", "besselk(1, x)"),
    ("i0e", "x", "exp(-abs(x))*besseli(0, x)"),
    ("i1e", "x", "exp(-abs(x))*besseli(1, x)"),
    ("k0e", "x", "exp(x)*besselk(0, x)"),
    ("k1e", "x", "exp(x)*besselk(1, x)"),
    (
        "spherical_jn sphericalbesselj",
        "n, z",
        "sqrt(pi/2)*besselj(n + 1/2, z)/sqrt(z)",
    ),
    ("hypergeometric1f1", "a, b, x", "hyp1f1(a, b, x)"),
    ("hypergeometricu kummeru", "a, b, x", "hyperu(a, b, x)"),
    (
        "hypergeometric2f1 hypergeo",
        "a, b, c, x",
        "hyp2f1(a, b, c, x)",
    ),
    ("where ifelse if_else", "test, yes, no", "if(test, yes, no)"),
    (
        "boole indicator as_numeric as_integer",
        "test",
        "if(test, 1, 0)",
    ),
    ("eq", "a, b", "a = b"),
    ("logical_and", "a, b", "a and b"),
    ("logical_or", "a, b", "a or b"),
    ("relu ramp", "x", "pos(x)"),
    ("clip clamp", "x, min, max", "min(max(x, min), max)"),
    ("sign sgn", "x", "if(x > 0, 1, if(x < 0, -1, 0))"),
    ("unitstep", "x", "if(x >= 0, 1, 0)"),
    (
        "heaviside heavisidetheta",
        "x",
        "if(x > 0, 1, if(x < 0, 0, 1/2))",
    ),
    ("heaviside", "x, h", "if(x > 0, 1, if(x < 0, 0, h))"),
];

/// The angle of the point (x, y).
pub(super) const ANGLE: &str = "if(x > 0, atan(y/x), if(y > 0, pi/2 - atan(x/y), if(y < 0, -pi/2 - atan(x/y), if(x < 0, pi, 0))))";

/// Those whose meaning depends on more than their name, which `rewrite` sees to.
const PARTICULAR: [&str; 15] = [
    "piecewise",
    "which",
    "norm",
    "cbrt",
    "cuberoot",
    "surd",
    "gammainc",
    "jn",
    "maximum",
    "pmax",
    "fmax",
    "minimum",
    "pmin",
    "fmin",
    "nthroot",
];

/// Those that print is used to writing without brackets.
const BARE: [&str; 24] = [
    "exp", "log", "ln", "sin", "cos", "tan", "sec", "csc", "cot", "sinh", "cosh", "tanh", "sech",
    "csch", "coth", "arcsin", "arccos", "arctan", "asin", "acos", "atan", "sinc", "erf", "erfc",
];

/// Those of the formula language that are neither a `Func` nor a named correlation.
const FORMS: [(&str, RangeInclusive<usize>); 8] = [
    ("exp", 1..=1),
    ("sqrt", 1..=1),
    ("if", 3..=3),
    ("diff", 2..=3),
    ("window", 3..=3),
    ("second_difference", 3..=usize::MAX),
    ("min", 2..=usize::MAX),
    ("max", 2..=usize::MAX),
];

/// Each function of the formula language, and how many arguments it takes.
fn natives() -> impl Iterator<Item = (&'static str, RangeInclusive<usize>)> {
    let signatures = SIGNATURES.iter().map(|own| (own.1, own.2));
    let signatures = signatures.chain(MODELS.iter().map(|own| (own.0, own.1)));
    FORMS
        .into_iter()
        .chain(signatures.map(|(name, signature)| (name, arity(signature)..=arity(signature))))
}

pub(super) fn arity(signature: &str) -> usize {
    1 + signature.bytes().filter(|own| *own == b',').count()
}

/// How many arguments `name` takes, if the formula language has it.
pub(super) fn native(name: &str) -> Option<RangeInclusive<usize>> {
    natives().find(|own| own.0 == name).map(|own| own.1)
}

/// A function's name as the tables have it.
pub(super) fn key(name: &str) -> String {
    name.to_ascii_lowercase().replacen("bessel_", "bessel", 1)
}

/// The signature and the definition of each function of this name.
pub(super) fn definitions(key: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let named = DEFINITIONS
        .iter()
        .filter(move |own| own.0.split(' ').any(|name| name == key));
    named.map(|own| (own.1, own.2))
}

pub(super) fn is_known(name: &str, bracket: Bracket) -> bool {
    if name.len() == 1 {
        return name == "D" && bracket == Bracket::Square;
    }
    let key = key(name);
    native(&key).is_some()
        || PARTICULAR.contains(&key.as_str())
        || definitions(&key).next().is_some()
}

pub(super) fn takes_bare_argument(name: &str) -> bool {
    BARE.iter().any(|own| own.eq_ignore_ascii_case(name))
}

/// The function, or the word among `others`, that `name` is most likely a slip for.
pub(super) fn suggestion(name: &str, others: &[&'static str]) -> Option<&'static str> {
    let name = Some(key(name)).filter(|own| (3..40).contains(&own.len()))?;
    let foreign = DEFINITIONS
        .iter()
        .flat_map(|own| own.0.split(' '))
        .chain(PARTICULAR);
    let known = others
        .iter()
        .copied()
        .chain(natives().map(|own| own.0))
        .chain(foreign);
    let cost = |own: &str| match strsim::damerau_levenshtein(&name, own) {
        slips if 3 * slips <= name.len() => Some(slips),
        _ => {
            (own.starts_with(&name) || own.len() > 3 && name.starts_with(own)).then_some(name.len())
        }
    };
    let near = known.filter_map(|own| Some((cost(own)?, own)));
    near.min_by_key(|own| own.0).map(|own| own.1)
}

/// The message for a call of `name`, which is no function.
pub(super) fn unknown_function(name: &str) -> String {
    if spells_letter(name) && is_known(name, Bracket::Round) {
        return format!(
            "this letter may name a function or a parameter; write `{name}(...)` for the {name} function, or `{name}*(...)` for a product"
        );
    }
    let stem = name.trim_end_matches(|own: char| own.is_ascii_digit());
    let product = name
        .split_at_checked(1)
        .filter(|(_, rest)| is_known(rest, Bracket::Round));
    let advice = match (product, suggestion(name, &[])) {
        _ if stem != name && takes_bare_argument(stem) => {
            format!(
                "if a superscript was lost, write `{stem}(...)^{}`",
                &name[stem.len()..]
            )
        }
        _ if is_symbol(name) => format!("for a product write `{name}*(...)`"),
        (Some((factor, function)), _) => {
            format!("did you mean `{function}`, or the product `{factor}*{function}(...)`?")
        }
        (None, Some(near)) => format!("did you mean `{near}`?"),
        (None, None) => format!("if it is a parameter, write `{name}*(...)`"),
    };
    format!("unknown function `{name}`; {advice}")
}
