//! The algebra on random formulas, against the evaluator that simplifies nothing.

use std::cmp::Ordering;

use super::trial::{Finding, Trial};
use crate::arith::CBall;
use crate::budget::Budget;
use crate::crosscheck::Fault::Undefined;
use crate::crosscheck::probe::value;
use crate::formula::{Expr, Scope, Symbol, evaluate};
use crate::proof::symbolic::{Context, Fact, Signs};

const WORK: u64 = 2_000_000;
const LEAVES: &str = "a; a; a; b; b; r; r; a - 1; a*b; 0; 1; 2; -1; 1/2; -3/2; pi; i";
/// Each `#` is a smaller formula, and each `@` is the same one.
const FORMS: &str = "# + #; # + #; # - #; #*#; #*#; #*#; #/#; #/#; -#; #^2; #^3; #^-1; #^-2; #^#; \
    #^(1/3); #^(3/2); sqrt(#); sqrt(#); sqrt(#^2); sqrt(#^4*#); (#^2)^#; (#*#)^#; (#^#)^#; @^#*@^#; \
    @^#/@; (@ + 1)^2 - @^2; @*abs(@); @ + 1/@; exp(#); exp(#)^#; exp(#*log(#)); log(#); log(#*#); \
    log(exp(#)); log(#^#); abs(#); abs(#*#); pos(#); min(#, #); max(#, #); if(# < #, #, #); \
    if(# >= #, #, #); if(# = #, #, #); if(# != 0 and # > 0, #, #); sin(#); cos(#); tan(#); sinc(#); \
    sinh(#); cosh(#); tanh(#); asin(#); acos(#); atan(#); erf(#); erfc(#); gamma(#); \
    gamma(@ + 1)/gamma(@); polygamma(1, #); expint(#, #); besselj(#, #); besselj(1/2, #); \
    besseli(-1/2, #); besselk(#, #); besselk(3/2, #); bessely(1/2, #); hyp1f1(#, 2, #); \
    hyp2f1(1, #, 2, #); hyperu(1, #, #); diff(#, a); diff(#, r)";

fn formula(trial: &Trial, depth: usize) -> String {
    let pick = |list: &'static str| *trial.pick(&list.split("; ").collect::<Vec<_>>());
    if depth == 0 || trial.one_in(6) {
        return format!("({})", pick(LEAVES));
    }
    let mut text = pick(FORMS).replace('@', &formula(trial, depth - 1));
    while text.contains('#') {
        text = text.replacen('#', &formula(trial, depth - 1), 1);
    }
    format!("({text})")
}

/// Whether the ball rules out each of these signs.
fn excludes(ball: &CBall, signs: Signs) -> bool {
    let real = ball.re();
    let is_possible = |sign| match sign {
        Ordering::Less => !real.is_nonnegative(),
        Ordering::Equal => real.contains_zero(),
        Ordering::Greater => !(-&real).is_nonnegative(),
    };
    signs.is_real() && !(ball.im().contains_zero() && signs.each().any(is_possible))
}

/// A rewrite keeps the value wherever there is one, and a sign that is derived is the value's.
pub(super) fn rewritten_formulas(trial: &Trial) -> Finding {
    let text = formula(trial, 2 + trial.below(2));
    let reals = ["0", "0", "1", "-1", "2", "-2", "1/2", "-7/5", "13/11"];
    let at = [
        ("a", *trial.pick(&reals)),
        ("b", *trial.pick(&reals)),
        ("r", *trial.pick(&["1", "2", "1/2", "17/7"])),
    ];
    trial.note(format!("{text} at {at:?}"));
    let (Ok(truth), Ok(expr)) = (value(&text, &at), Scope::default().expr(&text)) else {
        return Finding::Abstained;
    };
    let symbols = [Symbol::real("a"), Symbol::real("b"), Symbol::r()];
    let values = at.map(|(_, own)| Expr::constant(own).unwrap());
    let point = || symbols.iter().zip(&values);
    // The context knows a little of each parameter, or nothing.
    let fact = |(symbol, own): (&Symbol, &Expr)| {
        let signs = Signs::of(own.sign().unwrap());
        let signs = signs.or(*trial.pick(&[Signs::NONE, Signs::ZERO, signs.negated()]));
        trial.note(format!("{} is {signs:?}", symbol.name()));
        Fact::new(symbol.expr(), signs)
    };
    let budget = Budget::new(WORK, None);
    let context = Context::new(symbols.clone(), &budget).assuming(point().take(2).map(fact));

    let (factor, rest) = expr.over_common_factor();
    let collected = expr.collect(&symbols[2]).into_iter();
    let collected = Expr::sum(collected.map(|(part, weight)| part * weight));
    let constant = point().fold(expr.clone(), |own, (symbol, at)| own.subs(symbol, at));
    // The rewrites with `false` may be undefined at single points.
    let rewrites = [
        ("simplified", expr.clone(), false),
        ("expanded", expr.expand(), false),
        ("collected", collected, false),
        ("over one factor", factor * rest, false),
        ("in exponentials", expr.with_exponentials(), false),
        ("factored", expr.with_factored_bases(&symbols[0]), false),
        ("substituted", constant.clone(), false),
        ("in normal form", context.factors(&expr), true),
        ("flattened", context.flat(&expr), true),
    ];
    let was_defined = value(&expr.to_string(), &at).is_ok();
    for (name, image, stays_defined) in rewrites {
        let is_wrong = match value(&image.to_string(), &at) {
            Ok(found) => !found.overlaps(&truth),
            Err(fault) => fault == Undefined && stays_defined && was_defined,
        };
        if is_wrong {
            return Finding::Wrong(format!("{name}, it is {image}"));
        }
    }
    let enclosure = evaluate(&constant, 128);
    if enclosure.is_finite() && !enclosure.overlaps(&truth) {
        return Finding::Wrong(format!("{enclosure:?} misses {truth:?}"));
    }
    let shown = [
        (expr.is_real(), Signs::REAL),
        (expr.is_positive(), Signs::POSITIVE),
        (expr.is_nonnegative(), Signs::NONNEGATIVE),
        (was_defined, context.sign(&expr)),
    ];
    let wrong = shown
        .iter()
        .find(|(is, signs)| *is && excludes(&truth, *signs));
    Finding::right_if(wrong.is_none(), || format!("{expr} is not {wrong:?}"))
}
