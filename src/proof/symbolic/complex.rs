//! When a formula with i is defined, as conditions on real numbers.

use super::separable::is_complex;
use crate::formula::{Condition, Expr, Func, Node, Relation, Requirements, Scope};
use crate::proof::checker::{Checked, ensure, need};

/// The real and imaginary parts of a polynomial in i.
fn parts(value: &Expr) -> Option<[Expr; 2]> {
    let (imaginary, real): (Vec<_>, Vec<_>) =
        value.expand().terms().iter().cloned().partition(is_complex);
    let imaginary = Expr::sum(imaginary.iter().map(|term| term / Expr::i()));
    (!is_complex(&imaginary)).then(|| [Expr::sum(real), imaginary])
}

/// A real expression with the sign of the real part. That of 1/z has the sign of that of z.
fn real_side(value: &Expr) -> Option<Expr> {
    let (complex, real): (Vec<_>, Vec<_>) = value.factors().iter().cloned().partition(is_complex);
    match Expr::product(complex).as_power() {
        (base, exponent) if exponent.as_int() == Some(-1) => {
            Some(Expr::product(real) * &parts(&base)?[0])
        }
        _ => parts(value).map(|[real, _]| real),
    }
}

/// Whether this operation would order complex numbers, or has poles off the real line.
fn needs_real_operands(part: &Expr) -> bool {
    use Func::*;
    match part.node() {
        Node::Call(Sin | Cos | Sinh | Cosh | Sinc | Abs | Log, _) => false,
        Node::Call(..) => is_complex(part),
        Node::If(_, tested, ..) => is_complex(tested),
        _ => false,
    }
}

/// As [`Scope::requirements`], but a divisor may be complex, and so may a base or the argument of
/// a logarithm if its real part is positive.
pub(super) fn requirements(scope: &Scope, text: &str) -> Checked<Requirements> {
    ensure(
        !text.contains("diff"),
        "there is no symbolic rule for a complex derivative",
    )?;
    let compared = |value, relation| Condition::Compare(value, relation, Expr::int(0));
    let real = |condition: Condition| match &condition {
        Condition::Compare(value, Relation::NotEqual, _) if is_complex(value) => {
            Some(Condition::Or(
                parts(value)?
                    .map(|part| compared(part, Relation::NotEqual))
                    .into(),
            ))
        }
        Condition::Compare(value, ..) if is_complex(value) => {
            Some(compared(real_side(value)?, Relation::Greater))
        }
        _ => Some(condition),
    };
    let mut all = scope.requirements(text)?;
    ensure(
        !all.calls.iter().any(|call| call.any(&needs_real_operands)),
        "a function has a complex argument",
    )?;
    let no_i = compared(Expr::i(), Relation::Greater);
    for list in [&mut all.listed, &mut all.implied] {
        let others = list.drain(..).filter(|own| *own != no_i);
        let others = others.map(real).collect();
        *list = need(others, "a complex formula is not shown to be defined")?;
    }
    Ok(all)
}
