//! The linear and quadratic forms in a formula, and the bases that undo them.

use super::frames::{MOST_BLOCKS, Vector};
use super::scout::Scout;
use crate::formula::{Axis, Expr, Node};

const MOST_FORMS: usize = 3;
/// Larger terms are not multiplied out in search of a form.
const LARGEST_TERM: u32 = 120;

fn dot(a: &[Expr], b: &[Expr]) -> Expr {
    Expr::sum(a.iter().zip(b).map(|(x, y)| x * y)).expand()
}

fn is_nonzero(x: &Expr) -> bool {
    x.sign().is_some_and(|sign| sign.is_ne())
}

/// Changes the other vectors by multiples of the pivot, so that the linear form is 0 on them.
fn eliminate(basis: &mut [Vector], pivot: usize, form: &[Expr]) {
    let along = basis[pivot].clone();
    let size = dot(form, &along);
    for (_, vector) in basis
        .iter_mut()
        .enumerate()
        .filter(|(index, _)| *index != pivot)
    {
        let share = dot(form, vector) / &size;
        vector
            .iter_mut()
            .zip(&along)
            .for_each(|(x, y)| *x = (&*x - &share * y).expand());
    }
}

/// A basis in which a quadratic form has no mixed terms, and its positive part, normalised.
pub(super) fn diagonalised(form: &[Vector], mut basis: Vec<Vector>) -> (Vec<Vector>, Vec<Vector>) {
    let mut span = Vec::new();
    let mut sign = None;
    for pivot in 0..basis.len() {
        let image: Vector = form.iter().map(|row| dot(row, &basis[pivot])).collect();
        let square = dot(&image, &basis[pivot]);
        if is_nonzero(&square) && square.size() < LARGEST_TERM {
            eliminate(&mut basis, pivot, &image);
            if *sign.get_or_insert(square.sign()) == square.sign() {
                span.push(
                    basis[pivot]
                        .iter()
                        .map(|x| x / square.abs().sqrt())
                        .collect(),
                );
            }
        }
    }
    (basis, span)
}

/// The parts of degree 1 and 2 of the sums in a formula.
#[derive(Default)]
pub(super) struct Forms {
    /// Those of several variables, then the variables that also stand alone.
    linear: Vec<Vector>,
    pub(super) quadratic: Vec<Vec<Vector>>,
}

impl Forms {
    pub(super) fn new(scout: &Scout) -> Self {
        let mut forms = Self::default();
        if scout.axes.len() > 2 * MOST_BLOCKS {
            return forms;
        }
        let mut rest = scout.model.expr.clone();
        scout.model.expr.visit(&mut |part| {
            if part.terms().len() < 2 || part.is_constant() {
                return;
            }
            let (linear, quadratic) = coefficients(scout, part);
            let is_mixed = |vector: &Vector| vector.iter().filter(|x| !x.is_zero()).count() > 1;
            if is_mixed(&linear)
                && !forms.linear.contains(&linear)
                && forms.linear.len() < MOST_BLOCKS
            {
                rest = rest.replace(part, &Expr::pi());
                forms.linear.push(linear);
            }
            let diagonal = (0..quadratic.len())
                .map(|k| quadratic[k][k].clone())
                .collect();
            if is_mixed(&diagonal)
                && !forms.quadratic.contains(&quadratic)
                && forms.quadratic.len() < MOST_FORMS
            {
                forms.quadratic.push(quadratic);
            }
        });
        let alone = |axis: Axis| {
            scout
                .axes
                .iter()
                .map(|&own| Expr::int((own == axis).into()))
                .collect()
        };
        forms.linear.extend(rest.axes().into_iter().map(alone));
        forms
    }

    /// A basis in which each of as many linear forms as possible is a multiple of one coordinate.
    pub(super) fn dual_basis(&self, mut basis: Vec<Vector>) -> Vec<Vector> {
        let mut open: Vec<_> = (0..basis.len()).collect();
        for form in &self.linear {
            if let Some(index) = open.iter().position(|&k| is_nonzero(&dot(form, &basis[k]))) {
                eliminate(&mut basis, open.remove(index), form);
            }
        }
        basis
    }
}

/// The real coefficients of a sum's terms of degree 1 and 2.
fn coefficients(scout: &Scout, sum: &Expr) -> (Vector, Vec<Vector>) {
    let count = scout.axes.len();
    let mut linear = vec![Expr::int(0); count];
    let mut quadratic = vec![linear.clone(); count];
    let is_beyond = |part: &Expr| match part.node() {
        _ if part.is_constant() => false,
        Node::Pow(_, power) => power.as_int() != Some(2),
        Node::Call(..) | Node::If(..) => true,
        _ => false,
    };
    let low = sum
        .terms()
        .iter()
        .filter(|term| term.size() < LARGEST_TERM && !term.any(&is_beyond));
    for term in Expr::sum(low.cloned()).expand().terms() {
        let (constant, powers): (Vec<_>, Vec<_>) =
            term.factors().iter().cloned().partition(Expr::is_constant);
        let factor = Expr::product(constant);
        let slots = |power: &Expr| {
            let (base, exponent) = power.as_power();
            let slot = scout.axes.iter().position(|axis| axis.expr() == base)?;
            Some(vec![slot; exponent.as_int()?.clamp(0, 3) as usize])
        };
        let slots: Option<Vec<_>> = powers.iter().map(slots).collect();
        let mut add = |a: usize, b: usize| {
            quadratic[a][b] = &quadratic[a][b] + &factor / 2;
            quadratic[b][a] = &quadratic[b][a] + &factor / 2;
        };
        match slots
            .filter(|_| is_nonzero(&factor))
            .unwrap_or_default()
            .concat()[..]
        {
            [0, 0] => (0..scout.space_slots()).for_each(|slot| add(slot, slot)),
            [0] | [0, _] | [_, 0] => {}
            [slot] => linear[slot] = &linear[slot] + &factor,
            [a, b] => add(a, b),
            _ => {}
        }
    }
    (linear, quadratic)
}
