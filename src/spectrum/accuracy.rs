//! How narrow an enclosure must be, and the sequence of absolute tolerances that gets it there.

use crate::arith::Ball;

/// An enclosure is good enough once it meets either demand.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    /// Correct leading bits. One is enough to fix the sign.
    pub(crate) bits: u32,
    /// log₂ of a radius; −∞ to ask for the bits alone.
    pub(crate) radius_log2: f64,
}

impl Accuracy {
    pub(crate) fn is_met(&self, value: &Ball) -> bool {
        value.is_finite()
            && (value.accuracy_bits() > i64::from(self.bits)
                || value.radius_log2() <= self.radius_log2)
    }
}

/// What one pass of a rule is asked for, all as log₂.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    /// The highest frequency, to within a hundredth of a bit.
    pub(super) highest: f64,
    /// The radius of f.
    pub(super) target: f64,
    /// About the size of f.
    pub(super) guess: f64,
}

impl Demand {
    pub(super) fn bits(&self) -> f64 {
        self.guess - self.target
    }

    pub(super) fn join(self, other: &Self) -> Self {
        Self {
            highest: self.highest.max(other.highest),
            target: self.target.min(other.target),
            guess: self.guess.max(other.guess),
        }
    }
}

/// The search for one value. A rule is asked for a radius, which is lowered until it is enough.
pub(super) struct Refinement {
    /// The best enclosure so far.
    pub(super) value: Ball,
    /// log₂ of the radius to ask for next; `None` once there is no more to do.
    pub(super) target: Option<f64>,
    /// log₂ of the size that the value would have without cancellation.
    pub(super) guess: f64,
    /// How often a rule has missed its target.
    misses: u8,
}

impl Refinement {
    /// The value is first supposed to lie within this many bits of the guess.
    const EXPECTED_CANCELLATION: f64 = 20.0;
    /// Before a pass deeper than this, a cheap one finds the magnitude.
    const DEEP: f64 = 320.0;
    /// A value this many bits below the guess is not pursued.
    const HOPELESS: f64 = 65_536.0;
    const MISSES: u8 = 3;

    pub(super) fn new(guess: f64, accuracy: Accuracy) -> Self {
        let depth = f64::from(accuracy.bits) + Self::EXPECTED_CANCELLATION;
        let depth = depth.min(guess - accuracy.radius_log2);
        let target = guess
            - if depth > Self::DEEP {
                64.0
            } else {
                depth.max(8.0)
            };
        Self {
            value: Ball::indeterminate(2),
            target: Some(target),
            guess,
            misses: 0,
        }
    }

    /// Takes a rule's answer to the current target.
    pub(super) fn absorb(&mut self, value: Ball, accuracy: Accuracy) {
        let Some(asked) = self.target.take() else {
            return;
        };
        let (bits, missed) = (f64::from(accuracy.bits), value.radius_log2() - asked);
        if value.radius_log2() <= self.value.radius_log2() {
            self.value = value;
        }
        self.misses += u8::from(missed > 2.0);
        if accuracy.is_met(&self.value) || self.misses >= Self::MISSES {
            return;
        }
        let wanted = match self.value.contains_zero() {
            true => asked - (self.guess - asked).max(bits + 32.0),
            false => self.value.abs_lower().log2() - bits - 3.0,
        };
        let target = (wanted.max(accuracy.radius_log2) - missed.clamp(0.0, 64.0)).min(asked - 4.0);
        self.target = (self.guess - target < Self::HOPELESS).then_some(target);
    }
}
