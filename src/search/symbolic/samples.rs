//! A few points of a context, which spare the search from goals that are false.

use crate::arith::{Ball, CBall};
use crate::formula::{Expr, Program, Symbol};
use crate::proof::symbolic::{Context, Fact, Signs};

const ATTEMPTS: usize = 48;
const WANTED: usize = 10;
const VALUES: [f64; 11] = [
    1.25,
    0.375,
    2.5,
    0.0625,
    0.75,
    7.0,
    1.75,
    0.1875,
    3.25,
    0.001953125,
    19.0,
];

/// The sign of a ball, where it shows one.
fn sign_of(value: &CBall) -> Option<Signs> {
    let re = Some(value.re()).filter(|_| value.is_finite() && value.is_real())?;
    (!re.contains_zero()).then(|| {
        if re.is_positive() {
            Signs::POSITIVE
        } else {
            Signs::NEGATIVE
        }
    })
}

/// Whether the fact is seen to fail at a point that is seen to lie in the context.
pub(super) fn refutes(context: &Context, fact: &Fact) -> bool {
    let symbols: Vec<Symbol> = context.symbols().cloned().collect();
    let compiled = |value: &Expr| Program::new(value, &symbols);
    let cores: Vec<_> = context
        .cores()
        .iter()
        .map(|core| (compiled(&core.value), core.signs))
        .collect();
    let goal = compiled(&fact.value);
    let signs: Vec<Signs> = symbols
        .iter()
        .map(|symbol| context.sign(&symbol.expr()))
        .collect();
    let point = |attempt: usize| -> Vec<CBall> {
        let coordinate = |(k, symbol): (usize, &Symbol)| {
            let pick = (attempt + 1) * (2 * k + 3) + attempt / VALUES.len() * (k * k + 1) + k;
            let value = match symbol.name() {
                "d" => [2.0, 3.0, 5.0, 12.0][pick % 4],
                _ if signs[k].within(Signs::NONNEGATIVE) || !pick.is_multiple_of(3) => {
                    VALUES[pick % VALUES.len()]
                }
                _ => -VALUES[pick % VALUES.len()],
            };
            Ball::from_f64(value, 128).into()
        };
        symbols.iter().enumerate().map(coordinate).collect()
    };
    let inside = |point: &Vec<CBall>| {
        cores.iter().all(|(core, signs)| {
            sign_of(&core.value(point)).is_some_and(|sign| sign.within(*signs))
        })
    };
    let fails = |point: Vec<CBall>| {
        sign_of(&goal.value(&point)).is_some_and(|sign| !sign.within(fact.signs))
    };
    (0..ATTEMPTS)
        .map(point)
        .filter(inside)
        .take(WANTED)
        .any(fails)
}
