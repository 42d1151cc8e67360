//! Periodic tails.

use crate::formula::{Expr, Func, Node, Piece, Symbol};

/// A distance by which a piece that runs to infinity has taken all its values, if it is periodic.
pub(crate) fn repeats_from(tail: &Piece) -> Option<Expr> {
    let mut angles = Vec::new();
    gather_angles(&tail.value, &mut angles)?;
    let (_, first) = angles.first()?;
    // With each rate p/q times the first, every angle turns whole times in lcm(q) of its turns.
    let mut turns = rug::Integer::from(1);
    for (_, rate) in &angles {
        turns.lcm_mut((rate / first).plainest().as_rational()?.denom());
    }
    let half = Expr::pi() * turns.to_i64()? / first.abs();
    // An even function takes in the second half of a period the values of the first.
    let r = Symbol::r();
    let even = tail.from.is_zero()
        && angles.iter().all(|(phase, _)| phase.is_zero())
        && tail.value.subs(&r, &-r.expr()).equals(&tail.value);
    Some(if even { half } else { &tail.from + half * 2 })
}

/// The phase and rate of each sine and cosine. `None` if r occurs in any other way.
fn gather_angles(expr: &Expr, angles: &mut Vec<(Expr, Expr)>) -> Option<()> {
    if expr.is_constant() {
        return Some(());
    }
    if let Node::Call(Func::Sin | Func::Cos, args) = expr.node()
        && let Some([phase, rate]) = args[0].coefficients(&Symbol::r()).as_deref()
    {
        angles.push((phase.clone(), rate.clone()));
        return rate.is_real().then_some(());
    }
    let parts = Some(expr.children()).filter(|parts| !parts.is_empty())?;
    parts
        .into_iter()
        .try_for_each(|part| gather_angles(part, angles))
}
