//! Times `bochner validate` by leave-one-out beside one solve per point, and prints a Markdown table.
//!
//! `cargo bench --profile dev --bench kriging`

use std::fs;
use std::process::Command;
use std::time::Instant;

use faer::linalg::solvers::Solve;
use faer::{Mat, Side};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const POINTS: usize = 2_000;
/// The peer predicts this many points, and its time is scaled to all of them.
const PEER_POINTS: usize = 3;
const RUNS: usize = 3;

type Covariance = fn(f64) -> f64;

const MODELS: [(&str, Covariance); 2] = [
    ("exp(-r/10)", |r| (-r / 10.0).exp()),
    ("0.1*nugget(r) + matern(r/5, 1)", |r| match r {
        0.0 => 1.1,
        _ => r / 5.0 * puruspe::Kn(1, r / 5.0),
    }),
];

/// The least wall time of the whole command in seconds, and its predictions.
fn ours(formula: &str, rows: &[[f64; 3]]) -> (f64, Vec<f64>) {
    let folder = tempfile::tempdir().unwrap();
    let lines: String = rows
        .iter()
        .map(|[x, y, v]| format!("{x},{y},{v}\n"))
        .collect();
    fs::write(folder.path().join("data.csv"), format!("x,y,v\n{lines}")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_bochner"));
    command.args([
        "validate", "data.csv", formula, "--value", "v", "--out", "out.csv",
    ]);
    command.current_dir(&folder).env("RAYON_NUM_THREADS", "1");
    let run = |_| {
        let start = Instant::now();
        assert!(command.output().unwrap().status.success());
        start.elapsed().as_secs_f64()
    };
    let seconds = (0..RUNS).map(run).fold(f64::INFINITY, f64::min);
    let table = fs::read_to_string(folder.path().join("out.csv")).unwrap();
    let last = |line: &str| line.rsplit(',').next().unwrap().parse().unwrap();
    (seconds, table.lines().skip(1).map(last).collect())
}

/// Ordinary kriging of one point from the others, by a factorisation of its own.
fn peer(matrix: &Mat<f64>, rows: &[[f64; 3]], target: usize) -> f64 {
    let (size, other) = (rows.len() - 1, |i: usize| i + usize::from(i >= target));
    let others = Mat::from_fn(size, size, |i, j| matrix[(other(i), other(j))]);
    let sides = Mat::from_fn(size, 2, |i, j| [matrix[(other(i), target)], 1.0][j]);
    let solved = others.llt(Side::Lower).unwrap().solve(sides);
    let multiplier = (1.0 - solved.col(0).sum()) / solved.col(1).sum();
    let term = |i| (solved[(i, 0)] + multiplier * solved[(i, 1)]) * rows[other(i)][2];
    (0..size).map(term).sum()
}

fn main() {
    let mut wanted = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'));
    if wanted.next().is_some_and(|word| word != "kriging") {
        return;
    }
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let row = |_| [100.0, 100.0, 1.0].map(|size| size * random.random::<f64>());
    let rows: Vec<[f64; 3]> = (0..POINTS).map(row).collect();
    println!(
        "\n| model | points | ours, s | peer, s | peer / ours |\n|{}",
        " --- |".repeat(5)
    );
    for (formula, covariance) in MODELS {
        let (own, predictions) = ours(formula, &rows);
        let matrix = Mat::from_fn(POINTS, POINTS, |i, j| {
            covariance((rows[i][0] - rows[j][0]).hypot(rows[i][1] - rows[j][1]))
        });
        let start = Instant::now();
        for (target, predicted) in predictions.iter().enumerate().take(PEER_POINTS) {
            let expected = peer(&matrix, &rows, target);
            assert!(
                (predicted - expected).abs() < 1e-8,
                "{predicted} but {expected}"
            );
        }
        let theirs = start.elapsed().as_secs_f64() * POINTS as f64 / PEER_POINTS as f64;
        println!(
            "| `{formula}` | {POINTS} | {own:.2} | {theirs:.0} | {:.0} |",
            theirs / own
        );
    }
}
