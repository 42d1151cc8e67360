//! The size to expect of each parameter, by dimensional analysis, and coordinates without units.
//!
//! The terms of a sum should be of one size, the argument of a function near 1, and the whole near
//! the empirical variogram. In the logarithms of the parameters these wishes are linear equations.

use nalgebra::{DMatrix, DVector};

use crate::experiment::dot;
use crate::experiment::variogram::Bin;
use crate::formula::estimate::Estimate;
use crate::formula::{Axis, Expr, Func, Node, Symbol};

/// A coordinate is the logarithm of its parameter down to this fraction of the expected size, and
/// passes linearly through 0 below. The edges of most admissible regions are then planes.
const LINEAR_BELOW: f64 = 1e-4;
/// How far a parameter may exceed its expected size, and how large an exponent may be.
const REACH: f64 = 1e5;
const LARGEST_EXPONENT: f64 = 50.0;

pub(super) struct Scales {
    /// The logarithm of each parameter's size where all exponents are 1.
    sizes: Vec<f64>,
    /// Each parameter that is an exponent, and how the sizes change with it, as that of c in c·r^p.
    exponents: Vec<(usize, Vec<f64>)>,
}

impl Scales {
    pub(super) fn new(model: &Expr, parameters: &[Symbol], bins: &[Bin]) -> Self {
        let solve = |values: &[f64]| {
            let balance = Balance {
                parameters,
                values,
                bins,
                equations: Vec::new(),
            };
            balance.solve(model)
        };
        let ones = vec![1.0; parameters.len()];
        let sizes = solve(&ones);
        let is_exponent = |index: &usize| {
            model.any(&|part| {
                matches!(part.node(), Node::Pow(base, power) if !base.is_constant()
                    && power.axes().is_empty() && power.has(&parameters[*index]))
            })
        };
        let with_slopes = |index: usize| {
            let mut values = ones.clone();
            values[index] = 2.0;
            let moved = solve(&values).into_iter().zip(&sizes);
            (index, moved.map(|(moved, size)| moved - size).collect())
        };
        let exponents = (0..parameters.len()).filter(is_exponent);
        Self {
            exponents: exponents.map(with_slopes).collect(),
            sizes,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.sizes.len()
    }

    pub(super) fn is_exponent(&self, index: usize) -> bool {
        self.exponents.iter().any(|(own, _)| *own == index)
    }

    /// The coordinate of a parameter that is this multiple of its expected size.
    pub(super) fn coordinate(multiple: f64) -> f64 {
        (multiple / LINEAR_BELOW).asinh()
    }

    /// The largest absolute value that the search gives a coordinate.
    pub(super) fn bound(&self, index: usize) -> f64 {
        Self::coordinate(match self.is_exponent(index) {
            true => LARGEST_EXPONENT,
            false => REACH,
        })
    }

    /// The parameters at a point.
    pub(super) fn values(&self, point: &[f64]) -> Vec<f64> {
        let multiple = |index: usize| LINEAR_BELOW * point[index].sinh();
        let value = |index: usize| {
            if self.is_exponent(index) {
                return multiple(index);
            }
            let shifts = (self.exponents.iter())
                .map(|(exponent, slopes)| slopes[index] * (multiple(*exponent) - 1.0));
            multiple(index) * (self.sizes[index] + shifts.sum::<f64>()).exp()
        };
        (0..self.len()).map(value).collect()
    }
}

/// The logarithm of a size: a coefficient for that of each parameter, and then a constant.
type Size = DVector<f64>;

struct Balance<'a> {
    parameters: &'a [Symbol],
    /// The parameters' values where they stand in an exponent.
    values: &'a [f64],
    bins: &'a [Bin],
    /// Each should be 0.
    equations: Vec<Size>,
}

impl Balance<'_> {
    fn solve(mut self, model: &Expr) -> Vec<f64> {
        let count = self.parameters.len();
        let sill = self.constant(self.typical(|bin| bin.semivariance));
        for term in model.terms() {
            let size = self.size(term);
            self.equations.push(size - &sill);
        }
        // Least squares, with a slight pull towards 1 for what the equations leave open.
        let mut normal = DMatrix::identity(count, count) * 1e-8;
        let mut right = DVector::zeros(count);
        for equation in &self.equations {
            let row = equation.rows(0, count);
            if dot(equation.as_slice(), equation.as_slice()).is_finite() {
                normal += row * row.transpose();
                right -= row * equation[count];
            }
        }
        (normal.cholesky()).map_or(vec![0.0; count], |normal| normal.solve(&right).data.into())
    }

    /// The geometric mean over the bins where it is not 0.
    fn typical(&self, of: impl Fn(&Bin) -> f64) -> f64 {
        let logs = self.bins.iter().map(|bin| of(bin).abs().ln());
        let logs: Vec<_> = logs.filter(|log| log.is_finite()).collect();
        (logs.iter().sum::<f64>() / logs.len().max(1) as f64).exp()
    }

    fn constant(&self, value: f64) -> Size {
        let mut size = Size::zeros(self.parameters.len() + 1);
        size[self.parameters.len()] = value.abs().ln();
        size
    }

    fn value(&self, expr: &Expr) -> f64 {
        Estimate::of_several(expr, self.parameters).at_point(self.values)
    }

    fn size(&mut self, expr: &Expr) -> Size {
        let mut one = self.constant(1.0);
        match expr.node() {
            _ if expr.is_constant() => self.constant(self.value(expr)),
            Node::Sym(symbol) => match self.parameters.iter().position(|own| own == symbol) {
                Some(index) => {
                    one[index] = 1.0;
                    one
                }
                None if *symbol == Axis::Time.symbol() => {
                    self.constant(self.typical(|bin| bin.lag.time))
                }
                None => self.constant(self.typical(|bin| bin.lag.distance)),
            },
            Node::Mul(factors) => {
                (factors.iter()).fold(one, |size, factor| size + self.size(factor))
            }
            Node::Pow(base, power) if !base.is_constant() && power.axes().is_empty() => {
                self.size(base) * self.value(power)
            }
            Node::Add(parts) | Node::Call(Func::Abs | Func::Pos | Func::Min | Func::Max, parts) => {
                self.alike(parts.iter())
            }
            Node::If(_, tested, then, otherwise) => {
                self.size(tested);
                self.alike([then, otherwise].into_iter())
            }
            _ => {
                for argument in expr.children() {
                    let size = self.size(argument);
                    self.equations.push(size);
                }
                one
            }
        }
    }

    /// The common size of parts that are added or compared.
    fn alike<'b>(&mut self, parts: impl Iterator<Item = &'b Expr>) -> Size {
        let parts = parts.filter(|part| !part.is_zero());
        let sizes: Vec<_> = parts.map(|part| self.size(part)).collect();
        let total = (sizes.iter()).fold(self.constant(1.0), |total, size| total + size);
        let mean = total / sizes.len().max(1) as f64;
        (self.equations).extend(sizes.iter().map(|size| size - &mean));
        mean
    }
}
