//! A model in time or in coordinates, and its density, on grids in one or two variables.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rug::Rational;

use super::{FADED, FADED_ON_MAP, Point, Subject, exact, fading_point, ladder, model_end, number};
use crate::arith::{Ball, CBall};
use crate::audit::margin;
use crate::formula::{Axis, Expr, Field, Program};
use crate::spectrum::measure;
use crate::{Error, Frequencies, Spectrum, Witness};

/// The steps along a line, and along each side of a map.
const STEPS: [usize; 2] = [480, 72];
/// Lag 0 is drawn this share of a plot's length away, where nothing is singular.
const NUDGE: f64 = 1e-9;
/// A witness with more points than this has too many lags to show.
const MOST_POINTS: usize = 64;

pub(crate) struct Atlas {
    pub(crate) sheets: Vec<Sheet>,
    /// For each dimension its main part, then a wider view if the witness lies beyond that.
    pub(crate) densities: Vec<(u32, Result<Vec<View>, Error>)>,
}

/// The model in one or two of its variables.
pub(crate) struct Sheet {
    pub(crate) variables: Vec<String>,
    /// Whether there are others, which are held at 0.
    pub(crate) is_slice: bool,
    pub(crate) nodes: Vec<Vec<f64>>,
    /// The real part, then any imaginary part. The last variable varies fastest.
    pub(crate) parts: Vec<Vec<f64>>,
    /// The lags between the points of a witness. On a line, each is given with the real part there.
    pub(crate) lags: Vec<Point>,
}

pub(crate) struct View {
    pub(crate) spectrum: Spectrum,
    /// The witness's place among the values.
    pub(crate) witness: Option<usize>,
}

struct Painter<'a> {
    subject: &'a Subject<'a>,
    model: &'a Field,
    /// Variables that move independently: where coordinates are named, r is not one.
    variables: Vec<Axis>,
    /// In r and those variables.
    program: Program,
}

pub(super) fn draw(subject: &Subject, model: &Field) -> Atlas {
    let mut variables = model.axes();
    if model.expr.highest_coordinate() > 0 && variables[0] == Axis::Distance {
        variables.remove(0);
        let unnamed = (1..=model.dim)
            .map(Axis::Coordinate)
            .find(|own| !variables.contains(own));
        variables.extend(unnamed);
        variables.sort();
    }
    let named = variables.iter().filter(|own| **own != Axis::Distance);
    let symbols: Vec<_> = [Axis::Distance]
        .iter()
        .chain(named)
        .map(|own| own.symbol())
        .collect();
    let planes = match variables.len() {
        1 => vec![vec![0]],
        2 => vec![vec![0, 1]],
        count => vec![vec![0, 1], vec![0, count - 1]],
    };
    let painter = Painter {
        program: Program::new(&model.expr, &symbols),
        subject,
        model,
        variables,
    };
    let densities = subject
        .dims()
        .into_iter()
        .map(|dim| (dim, painter.density(dim)));
    Atlas {
        sheets: planes.iter().map(|plane| painter.sheet(plane)).collect(),
        densities: densities.collect(),
    }
}

/// Every choice of one entry from each list, the last varying fastest.
fn combinations<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |rows, list| {
        let longer = |row: &Vec<T>| -> Vec<Vec<T>> {
            list.iter()
                .map(|own| row.iter().chain([own]).cloned().collect())
                .collect()
        };
        rows.iter().flat_map(longer).collect()
    })
}

impl Painter<'_> {
    fn scale(&self, axis: Axis) -> Expr {
        margin::scale(self.model, axis, self.subject.audit.model.role())
    }

    /// Whether negative values of a variable, or of its frequency, show anything new.
    fn is_signed(&self, axis: Axis) -> bool {
        let structure = self.subject.audit.structure.as_ref();
        axis != Axis::Distance && structure.is_none_or(|own| own.symmetric != Some(true))
    }

    fn nodes(&self, axis: Axis, end: f64, steps: usize) -> Vec<f64> {
        let start = if self.is_signed(axis) { -1.0 } else { 0.0 };
        (0..=steps)
            .map(|k| end * (start + (1.0 - start) * k as f64 / steps as f64))
            .collect()
    }

    /// The real and imaginary parts where the variables in `plane` have these values.
    fn value(&self, plane: &[usize], at: &[f64], nudge: f64) -> [f64; 2] {
        let mut lag = vec![nudge; self.variables.len()];
        for (k, x) in plane.iter().zip(at).filter(|(_, x)| **x != 0.0) {
            lag[*k] = *x;
        }
        let lag: Vec<Ball> = lag.iter().map(|x| Ball::from_f64(*x, 256)).collect();
        let space = lag
            .iter()
            .zip(&self.variables)
            .filter(|(_, own)| **own != Axis::Time);
        let distance = space
            .fold(Ball::zero(256), |sum, (x, _)| sum + x * x)
            .sqrt();
        let arguments: Vec<CBall> = [distance]
            .into_iter()
            .chain(
                lag.into_iter()
                    .skip(usize::from(self.variables[0] == Axis::Distance)),
            )
            .map(CBall::from)
            .collect();
        let value = self.program.value(&arguments);
        [value.re(), value.im()].map(|part| match () {
            _ if !part.is_finite() => f64::NAN,
            _ if part.contains_zero() => 0.0,
            _ => part.to_f64(),
        })
    }

    /// How far the variable in place `k` is drawn.
    fn reach(&self, k: usize) -> f64 {
        let (axis, margins) = (self.variables[k], &self.subject.audit.margins);
        let own = margins.iter().find(|own| own.variable == axis.to_string());
        let scale = self.scale(axis);
        let size = |x: Expr| {
            let [re, im] = self.value(&[k], &[number(&x)], NUDGE * number(&scale));
            (number(&x), re.hypot(im))
        };
        let coarse = ladder(&scale).into_iter().map(size).collect();
        model_end(own.unwrap_or(&margins[0]), &scale, coarse)
    }

    fn sheet(&self, plane: &[usize]) -> Sheet {
        let lags = self.lags(plane);
        let end = |(index, k): (usize, &usize)| {
            let farthest = lags.iter().map(|lag| 1.05 * lag[index].abs());
            farthest.fold(self.reach(*k), f64::max)
        };
        let ends: Vec<f64> = plane.iter().enumerate().map(end).collect();
        let along =
            |(k, end): (&usize, &f64)| self.nodes(self.variables[*k], *end, STEPS[plane.len() - 1]);
        let nodes: Vec<_> = plane.iter().zip(&ends).map(along).collect();
        let value = |at: &Vec<f64>| {
            self.value(
                plane,
                at,
                NUDGE * ends.iter().fold(ends[0], |a, b| a.min(*b)),
            )
        };
        let values: Vec<_> = combinations(&nodes).par_iter().map(value).collect();
        let count = 1 + usize::from(values.iter().any(|own| own[1].abs() > 0.0));
        let point = |lag: &Vec<f64>| (lag[0], lag.get(1).copied().unwrap_or_else(|| value(lag)[0]));
        Sheet {
            variables: plane
                .iter()
                .map(|k| self.variables[*k].to_string())
                .collect(),
            is_slice: plane.len() < self.variables.len(),
            parts: (0..count)
                .map(|k| values.iter().map(|own| own[k]).collect())
                .collect(),
            lags: lags.iter().map(point).collect(),
            nodes,
        }
    }

    /// The lags other than 0 between the points of a witness, if all of them lie in the plane.
    fn lags(&self, plane: &[usize]) -> Vec<Vec<f64>> {
        let witnesses = self
            .subject
            .proofs()
            .flat_map(|proof| Some((proof.dim()?, proof.witnesses())));
        let mut sets = witnesses.flat_map(|(dim, all)| {
            all.iter().filter_map(move |own| match own {
                Witness::Points { points, .. } if points.len() <= MOST_POINTS => {
                    Some((dim, points))
                }
                _ => None,
            })
        });
        let Some((dim, points)) = sets.next() else {
            return Vec::new();
        };
        let gap = |a: &Vec<Rational>, b: &Vec<Rational>| -> Vec<Rational> {
            a.iter()
                .zip(b)
                .map(|(a, b)| Rational::from(a - b))
                .collect()
        };
        let gaps: BTreeSet<_> = points
            .iter()
            .flat_map(|a| points.iter().map(|b| gap(a, b)))
            .collect();
        let mut lags = Vec::new();
        for gap in gaps {
            let lag: Vec<f64> = self
                .variables
                .iter()
                .map(|axis| self.component(&gap, dim, *axis))
                .collect();
            if (0..lag.len()).any(|k| lag[k] != 0.0 && !plane.contains(&k)) {
                return Vec::new();
            }
            let lag: Vec<f64> = plane.iter().map(|k| lag[*k]).collect();
            if lag.iter().any(|x| *x != 0.0) && !lags.contains(&lag) {
                lags.push(lag);
            }
        }
        lags
    }

    /// A variable's value at a lag in R^dim and time. One that is not named stands for all such.
    fn component(&self, lag: &[Rational], dim: u32, axis: Axis) -> f64 {
        let at = |place: u32| lag.get(place as usize).map_or(0.0, Rational::to_f64);
        let is_named = |index: u32| self.model.expr.has(&Axis::Coordinate(index).symbol());
        let value = match axis {
            Axis::Time => at(dim),
            Axis::Coordinate(index) if is_named(index) => at(index - 1),
            _ => (0..dim)
                .filter(|place| !is_named(place + 1))
                .map(at)
                .fold(0.0, f64::hypot),
        };
        if self.is_signed(axis) {
            value
        } else {
            value.abs()
        }
    }

    fn density(&self, dim: u32) -> Result<Vec<View>, Error> {
        let model = &self.subject.audit.model;
        let axes = measure(&model.field(dim)?, model.role())?.axes().to_vec();
        let witness = self
            .subject
            .witnesses(dim)
            .find_map(super::frequency)
            .map(|(at, _)| {
                let folded = |(w, axis): (&Rational, &Axis)| match self.is_signed(*axis) {
                    true => w.clone(),
                    false => w.clone().abs(),
                };
                at.into_iter().zip(&axes).map(folded).collect::<Vec<_>>()
            });
        let witness = witness.filter(|at| at.len() == axes.len());
        let ends = (0..axes.len())
            .map(|k| self.band(dim, &axes, k))
            .collect::<Result<Vec<_>, _>>()?;
        let wider = |(k, end): (usize, &f64)| {
            witness
                .as_ref()
                .map_or(*end, |at| end.max(1.5 * at[k].to_f64().abs()))
        };
        let wide: Vec<f64> = ends.iter().enumerate().map(wider).collect();
        let view = |ends, witness| self.view(dim, &axes, ends, witness);
        Ok(
            match wide.iter().zip(&ends).all(|(wide, end)| *wide < 3.0 * end) {
                true => vec![view(&wide, witness.as_deref())?],
                false => vec![view(&ends, None)?, view(&wide, witness.as_deref())?],
            },
        )
    }

    /// The frequency of the variable in place `k` beyond which the density has faded.
    fn band(&self, dim: u32, axes: &[Axis], k: usize) -> Result<f64, Error> {
        let unit = |axis: &Axis| self.scale(*axis).recip();
        let mut lists: Vec<_> = axes
            .iter()
            .map(|axis| vec![unit(axis) * Expr::ratio(3, 37)])
            .collect();
        let (rungs, signs) = (
            ladder(&unit(&axes[k])),
            1 + usize::from(self.is_signed(axes[k])),
        );
        lists[k] = rungs
            .iter()
            .flat_map(|w| [w.clone(), -w].into_iter().take(signs))
            .collect();
        let found = self
            .subject
            .spectrum(dim, &Frequencies::tuples(combinations(&lists)))?;
        let sizes = found.values.chunks(signs).map(|own| {
            let known = own.iter().filter(|value| value.reached);
            known
                .map(|value| value.density.to_f64().abs())
                .fold(f64::NAN, f64::max)
        });
        let share = if axes.len() > 1 { FADED_ON_MAP } else { FADED };
        Ok(fading_point(
            rungs.iter().map(number).zip(sizes).collect(),
            share,
        ))
    }

    /// The density in its first and last frequency, through the witness or else through 0.
    fn view(
        &self,
        dim: u32,
        axes: &[Axis],
        ends: &[f64],
        witness: Option<&[Rational]>,
    ) -> Result<View, Error> {
        let steps = STEPS[usize::from(axes.len() > 1)];
        let list = |k: usize| {
            let nodes = match k == 0 || k + 1 == axes.len() {
                true => self.nodes(axes[k], ends[k], steps),
                false => vec![0.0; usize::from(witness.is_none())],
            };
            let own = witness.map(|at| &at[k]);
            let others = nodes
                .into_iter()
                .filter(|w| own.is_none_or(|own| own.to_f64() != *w));
            others.map(exact).chain(own.map(Expr::from)).collect()
        };
        let rows = combinations(&(0..axes.len()).map(list).collect::<Vec<Vec<_>>>());
        let last = rows.len() - 1;
        Ok(View {
            spectrum: self.subject.spectrum(dim, &Frequencies::tuples(rows))?,
            witness: witness.map(|_| last),
        })
    }
}
