//! The same transforms by FLINT's `acb_calc_integrate`, with hand-written integrands.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};

use flint3_sys::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Model {
    Exponential,
    Stable,
    Gaussian,
    Spherical,
}

impl Model {
    pub fn formula(self) -> &'static str {
        match self {
            Self::Exponential => "exp(-r)",
            Self::Stable => "exp(-r^1.5)",
            Self::Gaussian => "exp(-r^2)",
            Self::Spherical => "spherical(r)",
        }
    }

    /// Where the tail of f(0) falls below the tolerance. The peer is not charged for bounding it.
    fn end(self, dim: i64, tolerance: f64) -> f64 {
        let exponent = match self {
            Self::Exponential => 1.0,
            Self::Stable => 1.5,
            Self::Gaussian => 2.0,
            Self::Spherical => return 1.0,
        };
        let half = dim as f64 / 2.0;
        let factor = 2.0 / (4.0 * std::f64::consts::PI).powf(half) / puruspe::gamma(half);
        let tail = |r: f64| factor * r.powf(dim as f64 - exponent) * (-r.powf(exponent)).exp();
        (32..)
            .map(|k| f64::from(k) / 8.0)
            .find(|&r| tail(r) < tolerance / 2.0)
            .unwrap()
    }
}

/// One way to pose the integral.
#[derive(Clone, Copy)]
pub struct Form {
    /// Integrate in u = √r, which removes the branch point of exp(−r^1.5).
    root: bool,
    prec: i64,
}

impl Form {
    pub fn candidates(model: Model) -> impl Iterator<Item = Self> {
        let roots = [false, true]
            .into_iter()
            .filter(move |&root| !root || model == Model::Stable);
        roots.flat_map(|root| [112, 128, 160, 192, 256].map(|prec| Self { root, prec }))
    }
}

struct Complex(acb_struct);

impl Complex {
    fn new(value: f64) -> Self {
        let mut result = Self(acb_struct::default());
        unsafe { acb_set_d(&mut result.0, value) };
        result
    }
}

impl Drop for Complex {
    fn drop(&mut self) {
        unsafe { acb_clear(&mut self.0) }
    }
}

struct Problem {
    model: Model,
    dim: i64,
    root: bool,
    w: Complex,
}

/// C(r)·r^(d/2)·J_ν(wr), with the cosine or sine in place of J for d = 1 or 3.
unsafe extern "C" fn integrand(
    out: acb_ptr,
    point: *const acb_struct,
    problem: *mut c_void,
    order: slong,
    prec: slong,
) -> c_int {
    let mut storage = [0.0; 3].map(Complex::new);
    let [r, c, t] = storage.each_mut().map(|value| &raw mut value.0);
    unsafe {
        let problem = &*problem.cast::<Problem>();
        acb_pow_ui(r, point, if problem.root { 2 } else { 1 }, prec);
        match problem.model {
            Model::Exponential => acb_set(c, r),
            Model::Gaussian => acb_mul(c, r, r, prec),
            Model::Stable if problem.root => acb_mul(c, r, point, prec),
            Model::Stable => {
                acb_sqrt_analytic(c, r, c_int::from(order != 0), prec);
                acb_mul(c, c, r, prec);
            }
            Model::Spherical => {
                acb_mul(c, r, r, prec);
                acb_sub_ui(c, c, 3, prec);
                acb_mul(c, c, r, prec);
                acb_mul_2exp_si(c, c, -1);
                acb_add_ui(c, c, 1, prec);
            }
        }
        if problem.model != Model::Spherical {
            acb_neg(c, c);
            acb_exp(c, c, prec);
        }
        acb_mul(t, r, &problem.w.0, prec);
        match problem.dim {
            1 => acb_cos(out, t, prec),
            3 => acb_sin(out, t, prec),
            dim => acb_hypgeom_bessel_j(out, &Complex::new((dim / 2 - 1) as f64).0, t, prec),
        }
        acb_mul(out, out, c, prec);
        acb_pow_ui(t, r, (problem.dim / 2) as u64, prec);
        acb_mul(out, out, t, prec);
        if problem.root {
            acb_mul(out, out, point, prec);
            acb_mul_2exp_si(out, out, 1);
        }
    }
    0
}

/// The density to double precision, and the radius of its enclosure. For d = 1, 3 or even.
pub fn density(model: Model, dim: u32, w: f64, tolerance: f64, form: Form) -> (f64, f64) {
    use std::f64::consts::{PI, TAU};
    let factor = match dim {
        1 => 1.0 / PI,
        3 => 1.0 / (TAU * PI * w),
        _ => w / (TAU * w).powi(dim as i32 / 2),
    };
    let end = model.end(dim.into(), tolerance);
    let ends = [
        0.0,
        if form.root {
            (end.sqrt() * 64.0).ceil() / 64.0
        } else {
            end
        },
    ]
    .map(Complex::new);
    let mut problem = Problem {
        model,
        dim: dim.into(),
        root: form.root,
        w: Complex::new(w),
    };
    let (mut result, mut goal) = (Complex::new(0.0), mag_struct::default());
    let options = acb_calc_integrate_opt_struct {
        eval_limit: 100_000_000,
        ..Default::default()
    };
    unsafe {
        mag_set_d(&mut goal, tolerance / factor);
        let (problem, [from, to]) = ((&raw mut problem).cast(), &ends);
        acb_calc_integrate(
            &mut result.0,
            Some(integrand),
            problem,
            &from.0,
            &to.0,
            form.prec,
            &goal,
            &options,
            form.prec,
        );
        let value = &result.0.real;
        (
            factor * arf_get_d(&value.mid, arf_rnd_t_ARF_RND_NEAR),
            factor * mag_get_d(&value.rad),
        )
    }
}

/// Seconds of processor time used by this process, which other load on the machine barely moves.
pub fn processor_time() -> f64 {
    unsafe extern "C" {
        safe fn clock() -> std::ffi::c_long;
    }
    clock() as f64 / 1e6
}
