//! Quadrature panel by panel, and the limits of its partial sums.

use std::cell::Cell;

use super::{LADDER, NOISE, Opinion, WINDOW};

/// Panels that one frequency may take.
pub(super) const PANELS: u32 = 6_000;

/// An integral that grows panel by panel.
pub(super) struct Integral<F> {
    integrand: F,
    pub(super) sum: f64,
    /// About the integral of the modulus.
    pub(super) mass: f64,
    error: f64,
    panels: u32,
}

impl<F: Fn(f64) -> f64> Integral<F> {
    pub(super) fn of(integrand: F) -> Self {
        Self {
            integrand,
            sum: 0.0,
            mass: 0.0,
            error: 0.0,
            panels: 0,
        }
    }

    pub(super) fn add(&mut self, from: f64, to: f64) -> Option<()> {
        self.refine(from, to, 0)
    }

    fn refine(&mut self, from: f64, to: f64, depth: u32) -> Option<()> {
        self.panels = Some(self.panels + 1).filter(|&panels| panels < PANELS)?;
        let width = to - from;
        let probe = |t: f64| (self.integrand)(from + t * width).abs() * width;
        let size = [0.01, 0.3, 0.6, 0.99]
            .map(probe)
            .into_iter()
            .fold(0.0, f64::max);
        // The rule's own error estimate assumes values near 1, and it reads NaN as 0.
        let unit = size.max(self.mass).max(f64::MIN_POSITIVE);
        let failed = Cell::new(false);
        let scaled = |t: f64| {
            let value = (self.integrand)(from + t * width) * width / unit;
            failed.set(failed.get() || !value.is_finite() && t.min(1.0 - t) > 1e-14);
            value
        };
        let output = quadrature::integrate(scaled, 0.0, 1.0, NOISE / 100.0);
        if failed.get() {
            return None;
        }
        if output.error_estimate > NOISE && depth < 30 {
            self.refine(from, from.midpoint(to), depth + 1)?;
            return self.refine(from.midpoint(to), to, depth + 1);
        }
        // The nodes come no nearer to a singular origin than about this.
        let unseen = if from == 0.0 {
            1e-15 * probe(1e-16)
        } else {
            0.0
        };
        self.error += output.error_estimate * unit + unseen.max(0.0);
        self.sum += output.integral * unit;
        self.mass += (output.integral * unit).abs().max(size / LADDER);
        Some(())
    }

    pub(super) fn opinion(&self, value: f64, noise: f64) -> Option<Opinion> {
        let error = self.error + noise * self.mass;
        (value.is_finite() && self.mass > 1e-290).then_some(Opinion { value, error })
    }
}

/// The limit of partial sums that alternate about it, by repeated averaging.
pub(super) fn euler(sums: &[f64]) -> Option<f64> {
    let mut row: [f64; WINDOW] = *sums.last_chunk()?;
    for length in (1..WINDOW).rev() {
        for k in 0..length {
            row[k] = row[k].midpoint(row[k + 1]);
        }
    }
    Some(row[0])
}

/// The limit of partial sums whose terms shrink geometrically, as a power of r does on the ladder.
pub(super) fn aitken(sums: &[f64]) -> Option<f64> {
    let &[a, b, c] = sums.last_chunk()?;
    let ratio = if b == c { 0.0 } else { (c - b) / (b - a) };
    (0.0..0.9)
        .contains(&ratio)
        .then(|| c + (c - b) * ratio / (1.0 - ratio))
}
