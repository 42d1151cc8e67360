//! The distance of a model with geometric anisotropy, exactly, in the coordinates of the lag.

use super::text;
use crate::Error;
use crate::limits::FORMULA_BYTES;

/// The components of the lag along a model's main axes.
pub(super) struct Axes(Vec<String>);

impl Axes {
    pub(super) fn new(dim: usize) -> Self {
        Self((1..=dim).map(|index| format!("x{index}")).collect())
    }

    /// Turns the axis `from` towards the axis `to`, by an angle in radians.
    pub(super) fn turn(&mut self, from: usize, to: usize, angle: &str) -> Result<(), Error> {
        let [cos, sin] = ["cos", "sin"].map(|name| text::folded(format!("{name}({angle})")));
        let mix = |terms: [(&str, &String); 2]| {
            let terms = terms
                .into_iter()
                .filter(|term| !["0", "-0"].contains(&term.0));
            text::sum(terms.map(|(weight, axis)| text::times(weight, axis)))
        };
        let (a, b, minus_sin) = (&self.0[from], &self.0[to], text::times("-1", &sin));
        let turned = (
            mix([(&cos, a), (&sin, b)]),
            mix([(&cos, b), (&minus_sin, a)]),
        );
        if turned.0.len() > FORMULA_BYTES {
            return Err(text::too_long());
        }
        (self.0[from], self.0[to]) = turned;
        Ok(())
    }

    /// The squared distance where each axis after the first has this share of the first's range,
    /// or `None` if that is r². It is r² and a correction for each axis, so that any further
    /// direction has the full range and the model stays one of full rank in every dimension.
    pub(super) fn square(&self, ratios: &[String]) -> Result<Option<String>, Error> {
        let (mut terms, mut length) = (vec!["r^2".to_string()], 0);
        for (axis, ratio) in self.0.iter().skip(1).zip(ratios) {
            if !text::equals(ratio, "1") {
                let excess = text::folded(text::fill("1/{s}^2 - 1", &[("s", ratio)]));
                terms.push(text::times(&excess, &text::fill("{u}^2", &[("u", axis)])));
                length += excess.len() + axis.len();
            }
            if length > FORMULA_BYTES {
                return Err(text::too_long());
            }
        }
        Ok((terms.len() > 1).then(|| text::sum(terms)))
    }
}

/// The distance with this square; r for `None`.
pub(super) fn root(square: Option<String>) -> String {
    square.map_or("r".into(), |square| format!("sqrt({square})"))
}
