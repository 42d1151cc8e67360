//! Looks, in f64, for weights on a grid that have a negative variance.

use crate::experiment::dot;
use crate::formula::{Expr, Profile, evaluate};
use crate::proof::claim::squared_lag;

const STEPS: usize = 60;
/// The largest weight.
const SCALE: f64 = 9_999.0;

fn unit(v: Vec<f64>) -> Option<Vec<f64>> {
    let norm = Some(dot(&v, &v).sqrt()).filter(|norm| norm.is_normal())?;
    Some(v.into_iter().map(|x| x / norm).collect())
}

/// Whole weights near the eigenvector of the least eigenvalue, by steepest descent on the Rayleigh
/// quotient. Only exactly rounded operations are used, so the weights are the same everywhere.
pub(super) fn least_eigenvector(
    model: &Expr,
    (dim, points): (u32, u32),
    step: &Expr,
) -> Option<Vec<i16>> {
    let (profile, count) = (Profile::new(model).ok()?, points.checked_pow(dim)?);
    let lags: Vec<u32> = (0..count)
        .flat_map(|a| (0..count).map(move |b| squared_lag(points, (a, b))))
        .collect();
    let mut values = vec![0.0; *lags.iter().max()? as usize + 1];
    for &lag in &lags[..count as usize] {
        let value = profile.value_at(&(Expr::int(lag.into()).sqrt() * step.abs()))?;
        values[lag as usize] = evaluate(&value, 96).re().to_f64();
    }
    let times = |v: &[f64]| -> Vec<f64> {
        let row = |row: &[u32]| {
            row.iter()
                .zip(v)
                .map(|(lag, x)| values[*lag as usize] * x)
                .sum()
        };
        lags.chunks(v.len()).map(row).collect()
    };
    let mut v = unit(
        (0..count)
            .map(|k| 1.0 + f64::from(k * k % 7) / 8.0)
            .collect(),
    )?;
    let mut image = times(&v);
    for _ in 0..STEPS {
        let a = dot(&v, &image);
        let Some(u) = unit(image.iter().zip(&v).map(|(y, x)| y - a * x).collect()) else {
            break;
        };
        let turned = times(&u);
        // The lower eigenvector of [[a, b], [b, c]], the matrix on the plane of v and u.
        let (b, c) = (dot(&u, &image), dot(&u, &turned));
        let least = (a + c) / 2.0 - ((a - c) * (a - c) / 4.0 + b * b).sqrt();
        let Some(mix) = unit(vec![c - least, -b]).filter(|_| b > 1e-9 * a.abs()) else {
            break;
        };
        let blend = |p: &[f64], q: &[f64]| {
            p.iter()
                .zip(q)
                .map(|(p, q)| mix[0] * p + mix[1] * q)
                .collect()
        };
        (v, image) = (blend(&v, &u), blend(&image, &turned));
    }
    let largest = v.iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
    Some(
        v.iter()
            .map(|x| (x / largest * SCALE).round() as i16)
            .collect(),
    )
}
