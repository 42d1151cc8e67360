//! Linear and quadratic forms in the lag.

use std::collections::BTreeMap;

use super::{Axis, Expr, Node};

/// A function's constant factor, and the rest.
pub(crate) fn split_weight(term: &Expr) -> (Expr, Expr) {
    let (constant, varying): (Vec<_>, Vec<_>) =
        term.factors().iter().cloned().partition(Expr::is_constant);
    (Expr::product(constant), Expr::product(varying))
}

/// The coefficient of each product of variables, where this is a homogeneous polynomial of this
/// degree with real coefficients.
fn form(expr: &Expr, degree: usize) -> Option<BTreeMap<Vec<Axis>, Expr>> {
    let is_other = |part: &Expr| match part.node() {
        Node::Pow(_, n) => !part.is_constant() && n.as_int() != Some(2),
        Node::Call(..) | Node::If(..) => !part.is_constant(),
        _ => false,
    };
    if expr.any(&is_other) {
        return None;
    }
    let mut coefficients: BTreeMap<Vec<Axis>, Expr> = BTreeMap::new();
    for term in expr.expand().terms() {
        let (weight, monomial) = split_weight(term);
        let mut axes = Vec::new();
        for (base, n) in monomial.factors().iter().map(Expr::as_power) {
            let Node::Sym(symbol) = base.node() else {
                return None;
            };
            let times = usize::try_from(n.as_int()?).ok().filter(|n| *n <= degree)?;
            axes.extend([Axis::named(symbol.name())?].repeat(times));
        }
        axes.sort();
        (axes.len() == degree && weight.is_real()).then_some(())?;
        let sum = coefficients.entry(axes).or_insert_with(|| Expr::int(0));
        *sum = &*sum + weight;
    }
    Some(coefficients).filter(|all| !all.is_empty())
}

/// The coefficients, where this is a real linear form in t and the coordinates.
pub(crate) fn linear_form(expr: &Expr) -> Option<Vec<(Axis, Expr)>> {
    let term =
        |(axes, weight): (Vec<Axis>, Expr)| (axes[0] != Axis::Distance).then(|| (axes[0], weight));
    form(expr, 1)?.into_iter().map(term).collect()
}

/// A real quadratic form: a multiple of r², plus a form in t and the coordinates.
pub(crate) struct Quadratic {
    round: Expr,
    /// The variables, and the matrix on them; on a coordinate it includes the multiple of r².
    axes: Vec<Axis>,
    matrix: Vec<Vec<Expr>>,
}

impl Quadratic {
    pub(crate) fn new(expr: &Expr) -> Option<Self> {
        let mut coefficients = form(expr, 2)?;
        let zero = || Expr::int(0);
        let round = coefficients
            .remove(&vec![Axis::Distance; 2])
            .unwrap_or_else(zero);
        let mut axes: Vec<Axis> = coefficients.keys().flatten().copied().collect();
        axes.sort();
        axes.dedup();
        let entry = |a: Axis, b: Axis| {
            let own = coefficients
                .get(&vec![a.min(b), a.max(b)])
                .cloned()
                .unwrap_or_else(zero);
            match a {
                _ if a != b => own / 2,
                Axis::Time => own,
                _ => own + &round,
            }
        };
        let matrix = axes
            .iter()
            .map(|&a| axes.iter().map(|&b| entry(a, b)).collect())
            .collect();
        (!axes.contains(&Axis::Distance)).then_some(Self {
            round,
            axes,
            matrix,
        })
    }

    /// Where the form is proved positive semidefinite and not 0 in `dim` dimensions (`None`: in all),
    /// its rank (`None`: it grows with the dimension). The form is then the squared length of a
    /// linear image of the lag, in a space of that many dimensions.
    pub(crate) fn rank(&self, dim: Option<u32>) -> Option<Option<u32>> {
        let (mut matrix, mut rank) = (self.matrix.clone(), 0);
        while let Some(mut row) = matrix.pop() {
            let pivot = row.pop()?;
            match pivot.sign()? {
                sign if sign.is_gt() => rank += 1,
                sign if sign.is_eq() && row.iter().all(Expr::vanishes) => row.clear(),
                _ => return None,
            }
            matrix
                .iter_mut()
                .for_each(|other| other.truncate(other.len() - 1));
            for (i, a) in row.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
                for (j, b) in row.iter().enumerate() {
                    matrix[i][j] = &matrix[i][j] - a * b / &pivot;
                }
            }
        }
        let named = self.axes.iter().filter(|axis| **axis != Axis::Time).count() as u32;
        let others = dim.map(|dim| dim.saturating_sub(named));
        match self.round.sign()? {
            sign if sign.is_eq() || others == Some(0) => (rank > 0).then_some(Some(rank)),
            sign if sign.is_gt() => Some(others.map(|others| rank + others)),
            _ => None,
        }
    }

    /// A variable along which the form is a positive multiple of its square, and that multiple.
    /// For r, the named coordinates are 0; for a coordinate, r is its modulus.
    pub(crate) fn positive_axis(&self) -> Option<(Axis, Expr)> {
        let diagonal = self
            .axes
            .iter()
            .enumerate()
            .map(|(k, axis)| (*axis, self.matrix[k][k].clone()));
        let mut all = [(Axis::Distance, self.round.clone())]
            .into_iter()
            .chain(diagonal);
        all.find(|(_, weight)| weight.is_positive())
    }
}

/// Whether a sum of products of two of t and the coordinates is proved never to be negative.
pub(super) fn is_semidefinite(sum: &Expr) -> bool {
    let is_plain = |factor: &Expr| {
        let base = match factor.node() {
            Node::Pow(base, n) if n.as_int() == Some(2) => base,
            _ => factor,
        };
        let is_signed_axis = |own: &super::Symbol| {
            !own.is_positive() && Axis::named(own.name()).is_some_and(|axis| axis != Axis::Distance)
        };
        factor.is_constant() || matches!(base.node(), Node::Sym(own) if is_signed_axis(own))
    };
    let is_product = |term: &Expr| !term.is_constant() && term.factors().iter().all(is_plain);
    sum.terms().iter().all(is_product)
        && Quadratic::new(sum).is_some_and(|form| form.rank(None).is_some())
}
