//! What multiplies the model under the integral: z^(d−1)·kernel(wz)·exp(ibz).

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use rug::Rational;

use super::scale::{Constant, ROUGH};
use crate::arith::{Ball, CBall};
use crate::formula::Expr;
use crate::spectrum::kernel::{Kernel, KernelBounds};

/// The kernel of one dimension, tabulated at each precision when first needed.
pub(super) struct Kernels {
    pub(super) dim: u32,
    bounds: KernelBounds,
    tables: Mutex<BTreeMap<u32, Arc<Kernel>>>,
}

impl Kernels {
    pub(super) fn new(dim: u32) -> Self {
        Self {
            dim,
            bounds: KernelBounds::new(dim),
            tables: Mutex::default(),
        }
    }

    fn at(&self, bits: u32) -> Arc<Kernel> {
        let mut tables = self.tables.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(
            tables
                .entry(bits)
                .or_insert_with(|| Arc::new(Kernel::new(self.dim, bits))),
        )
    }
}

/// Which Bessel function is the kernel. On the axis J is the real part of H.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bessel {
    J,
    H,
}

/// The weight carries a factor exp(−rate·|Im z|) on one side of the axis.
pub(super) struct Fall {
    pub(super) rate: Ball,
    /// 1 above the axis, −1 below.
    pub(super) side: i32,
}

pub(super) struct Weight<'a> {
    kernels: &'a Kernels,
    bessel: Bessel,
    w: &'a Constant,
    /// The frequency of the exponential factor: b with J, and w + b with H's amplitude.
    phase: Constant,
    /// An exact constant factor, if there is one.
    coefficient: Option<CBall>,
    table: RefCell<Option<(u32, Arc<Kernel>)>>,
}

impl<'a> Weight<'a> {
    pub(super) fn new(kernels: &'a Kernels, bessel: Bessel, w: &'a Constant, b: &Expr) -> Self {
        let phase = if bessel == Bessel::H {
            &w.exact + b
        } else {
            b.clone()
        };
        let phase = Constant::new(if phase.vanishes() {
            Expr::int(0)
        } else {
            phase
        });
        Self {
            kernels,
            bessel,
            w,
            phase,
            coefficient: None,
            table: RefCell::default(),
        }
    }

    pub(super) fn times(self, coefficient: Option<CBall>) -> Self {
        Self {
            coefficient,
            ..self
        }
    }

    fn scaled(&self, bound: Ball) -> Ball {
        self.coefficient
            .iter()
            .fold(bound, |bound, c| bound * c.abs_upper().with_prec(ROUGH))
    }

    pub(super) fn dim(&self) -> i64 {
        self.kernels.dim.into()
    }

    /// Is a constant times z^(d−1).
    pub(super) fn is_power(&self) -> bool {
        self.w.exact.is_zero() && self.phase.exact.is_zero()
    }

    /// About log₂ of the radians turned per unit of length.
    pub(super) fn frequency_log2(&self) -> f64 {
        match self.bessel {
            Bessel::J => self.phase.log2().max(self.w.log2()),
            Bessel::H => self.phase.log2(),
        }
    }

    pub(super) fn cost(&self) -> f64 {
        if self.is_power() {
            4.0
        } else {
            40.0 + self.dim() as f64 / 4.0
        }
    }

    /// `None` if leaving the axis gains nothing.
    pub(super) fn fall(&self) -> Option<Fall> {
        let phase = self.phase.at(ROUGH);
        let growth = if self.bessel == Bessel::J {
            self.w.at(ROUGH)
        } else {
            Ball::zero(ROUGH)
        };
        let rate = phase.abs() - &growth;
        let side = if phase.is_positive() { 1 } else { -1 };
        (growth.is_below(&rate) && !rate.is_wide()).then_some(Fall { rate, side })
    }

    fn table(&self, bits: u32) -> Arc<Kernel> {
        let bits = bits.next_multiple_of(bits.next_power_of_two().max(256) / 4);
        let mut table = self.table.borrow_mut();
        table.take_if(|(known, _)| *known != bits);
        Arc::clone(&table.get_or_insert_with(|| (bits, self.kernels.at(bits))).1)
    }

    /// The value where Re z > 0.
    pub(super) fn value(&self, z: &CBall) -> CBall {
        let prec = z.prec();
        let (kernel, x) = (self.table(prec), z * self.w.at(prec));
        let mut value = match self.bessel {
            Bessel::H => kernel.amplitude(&x, prec),
            Bessel::J if x.is_real() => kernel.regular(&x.re(), prec).into(),
            Bessel::J => {
                let order = CBall::from(Ball::ratio(self.dim() - 2, 2, prec));
                x.bessel_j(&order) / x.pow(&order)
            }
        };
        if !self.phase.exact.is_zero() {
            value *= (z * self.phase.at(prec)).mul_i().exp();
        }
        if self.dim() > 1 {
            value *= z.powi(self.dim() - 1);
        }
        self.coefficient
            .iter()
            .fold(value, |value, c| value * c.rounded(prec))
    }

    /// Bounds the modulus on a box.
    pub(super) fn bound(&self, z: &CBall) -> Ball {
        self.bound_without_power(z) * z.abs_upper().with_prec(ROUGH).powi(self.dim() - 1)
    }

    /// As [`Self::bound`], without the factor z^(d−1).
    pub(super) fn bound_without_power(&self, z: &CBall) -> Ball {
        let x = z * self.w.at(z.prec());
        let kernel = match self.bessel {
            Bessel::J => self.kernels.bounds.regular(&x),
            Bessel::H if z.re().is_positive() => self.kernels.bounds.amplitude(&x),
            Bessel::H => Ball::indeterminate(ROUGH),
        };
        self.scaled(kernel)
            * (-(z.im() * self.phase.at(z.prec())).lower())
                .with_prec(ROUGH)
                .exp()
    }

    /// `(s, q)` such that the modulus is at most s·|z|^q times the [`Fall`], wherever
    /// |z| ≥ `least` and |arg z| ≤ π/4.
    pub(super) fn far(&self, least: &Ball) -> (Ball, Rational) {
        let (bounds, half) = (&self.kernels.bounds, Rational::from((self.dim() - 1, 2)));
        let at_origin = bounds.regular(&CBall::zero(ROUGH));
        // In d = 2, below the axis, Re z ≥ |z|/√2 stands for |z|: a factor of 2^(1/4).
        let amplitude = bounds.amplitude_beyond(&(self.w.at(ROUGH) * least)) * 5 / 4;
        if self.bessel == Bessel::H || amplitude.is_below(&at_origin) {
            (self.scaled(amplitude) * least.pow_rational(&half), half)
        } else {
            (self.scaled(at_origin), half * 2)
        }
    }
}
