//! The part of a density in one variable that is centred on one frequency.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::Failure;
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::local::{self, Angles, Limit, Place};
use crate::formula::{Expr, Profile, Program, Symbol, evaluate};
use crate::spectrum::{Accuracy, Transform, closed};

/// A closed form is evaluated with at most this many bits beyond those asked for.
const MOST_GUARD_BITS: u32 = 1 << 14;

/// A density f(centre + u), as closed forms for each sign of u plus radial transforms.
pub(super) struct Lobe {
    pub(super) centre: Expr,
    /// At u = w and at u = −w, for w > 0.
    pub(super) sides: [Expr; 2],
    /// The weight of the atom at the centre.
    pub(super) atom: Expr,
    /// Adds its value at |u|.
    even: Option<Transform>,
    /// Adds 2πu times its value at |u|.
    odd: Option<Transform>,
    /// Whether closed forms are passed over.
    pub(super) is_numeric: bool,
    programs: std::sync::OnceLock<[Program; 2]>,
    /// A map asks for each value of a factor once in every row.
    known: Mutex<BTreeMap<(Expr, u32, u64), Ball>>,
}

/// The limit far out of a function that is proved to have one.
fn level(profile: &Profile) -> Option<Expr> {
    let (last, r) = (profile.pieces.last()?, Symbol::r());
    last.limit(&Place::Infinity).or_else(|| {
        let (constant, rest) = last.value.split_terms(&r);
        let bound = local::majorant(&rest, &r, &Place::Infinity, &Angles::axis())?;
        let fades = |term: &local::Bound| term.decay.is_some() || term.power.is_positive();
        bound.terms.iter().all(fades).then_some(constant)
    })
}

/// A real function of r that is defined, and bounded next to 0.
pub(super) fn bounded(g: &Expr) -> Option<Profile> {
    let profile = Profile::new(g).ok()?;
    (profile.defined && profile.sill().is_some()).then_some(profile)
}

impl Lobe {
    pub(super) fn empty(centre: Expr) -> Self {
        Self {
            centre,
            sides: [Expr::int(0), Expr::int(0)],
            atom: Expr::int(0),
            even: None,
            odd: None,
            is_numeric: false,
            programs: Default::default(),
            known: Mutex::default(),
        }
    }

    pub(super) fn is_closed(&self) -> bool {
        self.even.is_none() && self.odd.is_none()
    }

    pub(super) fn add(&mut self, sides: [Expr; 2]) {
        self.sides = [0, 1].map(|k| &self.sides[k] + &sides[k]);
    }

    /// Adds the transform in R^dim of a function of r. What fades has no atom, so its level far out
    /// is the only one.
    pub(super) fn add_even(&mut self, g: &Expr, dim: u32) -> Option<()> {
        let mut profile = bounded(g)?;
        let level = level(&profile)?;
        if !level.is_zero() {
            profile = bounded(&(g - &level))?;
            self.atom = &self.atom + level;
        }
        match closed::density(&profile, dim).filter(|_| !self.is_numeric || g.is_constant()) {
            Some(closed) => self.add([closed.expr.clone(), closed.expr]),
            None if g.has_unknown() => return None,
            None => self.even = Some(Transform::new(&profile, dim)),
        }
        Some(())
    }

    /// Adds the transform of i·sign(x)·g(|x|). That is (1/π) ∫ g(r) sin(ur) dr, or 2πu times the
    /// density of g/r in R³.
    pub(super) fn add_odd(&mut self, g: &Expr) -> Option<()> {
        level(&bounded(g)?).filter(Expr::vanishes)?;
        let over_r = Expr::sum(g.terms().iter().map(|term| term / Symbol::r().expr()));
        let profile = Profile::new(&over_r).ok()?;
        match closed::density(&profile, 3).filter(|_| !self.is_numeric) {
            Some(closed) => {
                let scale = Expr::pi() * 2 * Symbol::w().expr();
                let side = Expr::sum(closed.expr.terms().iter().map(|term| term * &scale));
                self.add([side.clone(), -side]);
            }
            None if g.has_unknown() => return None,
            None => self.odd = Some(Transform::new(&profile, 3)),
        }
        Some(())
    }

    /// The density at ω; at the centre, the mean of its limits from the two sides.
    pub(super) fn at(
        &self,
        omega: &Expr,
        accuracy: Accuracy,
        budget: &Budget,
    ) -> Result<Ball, Failure> {
        let offset = omega - &self.centre;
        let unknown = || Failure::Unbounded(format!("the density at {omega} was not found"));
        let sign = offset.sign().ok_or_else(unknown)?;
        let size = &offset * sign as i64;
        let mut value =
            (self.closed_at(&size, sign.is_lt(), accuracy, budget)).ok_or_else(unknown)??;
        if self.is_closed() {
            return Ok(value);
        }
        let key = (offset, accuracy.bits, accuracy.radius_log2.to_bits());
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = known().get(&key) {
            return Ok(value.clone());
        }
        let mut is_final = true;
        for (transform, scale) in [(&self.even, 1.into()), (&self.odd, &key.0 * Expr::pi() * 2)] {
            if let Some(transform) = transform.as_ref().filter(|_| !scale.vanishes()) {
                let own = transform.at(&size, accuracy, budget)?;
                is_final &= accuracy.is_met(&own);
                value += own * evaluate(&scale, accuracy.bits + 64).re();
            }
        }
        if is_final {
            known().insert(key, value.clone());
        }
        Ok(value)
    }

    fn closed_at(
        &self,
        size: &Expr,
        is_below: bool,
        accuracy: Accuracy,
        budget: &Budget,
    ) -> Option<Result<Ball, Failure>> {
        let (w, side) = (Symbol::w(), usize::from(is_below));
        let compile = |side: &Expr| Program::new(side, &[Symbol::w()]);
        let program = &self
            .programs
            .get_or_init(|| self.sides.each_ref().map(compile))[side];
        let refined = |value: &dyn Fn(u32) -> Ball| {
            let mut guard = 48;
            loop {
                let found = value(accuracy.bits + guard);
                let work = program.cost() as u64 * u64::from(1 + (accuracy.bits + guard) / 128);
                let limit = if found.is_finite() {
                    MOST_GUARD_BITS
                } else {
                    1_000
                };
                if accuracy.is_met(&found) || budget.spend(work).is_none() || guard > limit {
                    return found.is_finite().then_some(found);
                }
                guard *= 4;
            }
        };
        let function = match size.is_zero() {
            true => (&self.sides[0] + &self.sides[1]) / 2,
            false => match refined(&|prec| program.value(&[evaluate(size, prec)]).re()) {
                Some(value) => return Some(Ok(value)),
                None => self.sides[side].clone(),
            },
        };
        match local::limit(&function, &w, &Place::After(size.clone()))? {
            Limit::Finite(value) => refined(&|prec| evaluate(&value, prec).re()).map(Ok),
            Limit::Infinite => Some(Err(Failure::NoDensity(
                "the density is infinite there".into(),
            ))),
        }
    }
}
