//! Times `spectrum` beside FLINT's `acb_calc_integrate`, and prints Markdown tables.
//!
//! `cargo bench --profile dev [-- grid single scaling threads]`

mod peer;

use std::time::Instant;

use bochner::{Formula, Frequencies, Method, Spectrum, SpectrumOptions, spectrum};
use peer::{Form, Model, processor_time};
use rayon::ThreadPoolBuilder;

/// The radius asked of both. Our own tolerance is a width, twice this.
const TOLERANCE: f64 = 1e-30;
/// The peer applies its tolerance to each subinterval, so its radius may be this many times more.
const PEER_ALLOWANCE: f64 = 300.0;
const MODELS: [Model; 4] = [
    Model::Exponential,
    Model::Stable,
    Model::Gaussian,
    Model::Spherical,
];

/// The least processor time of one call, in milliseconds, over about half a second of calls.
fn time<T>(mut task: impl FnMut() -> T) -> (f64, T) {
    let (start, mut least) = (processor_time(), f64::INFINITY);
    loop {
        let before = processor_time();
        let result = task();
        least = least.min(processor_time() - before);
        if processor_time() - start > 0.5 {
            return (least * 1e3, result);
        }
    }
}

/// Everything from the formula's text to the enclosures.
fn ours(model: Model, dim: u32, frequencies: &Frequencies) -> Spectrum {
    let mut options = SpectrumOptions::default();
    options.method = Method::Numeric;
    options.digits = 10_000;
    options.tolerance = rug::Rational::from_f64(2.0 * TOLERANCE).unwrap();
    options.timeout = None;
    let result = spectrum(
        &Formula::parse(model.formula()).unwrap(),
        dim,
        frequencies,
        &options,
    )
    .unwrap();
    assert!(result.reached());
    result
}

/// The peer's time in its fastest form that is accurate, which is found first and not timed.
fn theirs(model: Model, dim: u32, ours: &Spectrum) -> f64 {
    let run = |form, stride| -> Vec<_> {
        let frequencies = ours
            .values
            .iter()
            .rev()
            .step_by(stride)
            .map(|value| value.omega.to_f64());
        frequencies
            .map(|w| peer::density(model, dim, w, TOLERANCE, form))
            .collect()
    };
    let trials = Form::candidates(model).filter_map(|form| {
        let start = processor_time();
        let accurate = run(form, 51)
            .iter()
            .all(|(_, radius)| *radius < PEER_ALLOWANCE * TOLERANCE);
        accurate.then(|| (processor_time() - start, form))
    });
    // The first call at each precision also fills FLINT's cache of nodes.
    Form::candidates(model).for_each(|form| drop(run(form, usize::MAX)));
    let (_, form) = trials
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .expect("an accurate form");
    let (milliseconds, values) = time(|| run(form, 1));
    for (value, (peer, radius)) in ours.values.iter().rev().zip(values) {
        let gap = (value.density.to_f64() - peer).abs();
        assert!(
            gap <= 1e-9 * peer.abs() + radius + 2.0 * TOLERANCE,
            "{value:?} but {peer}"
        );
    }
    milliseconds
}

fn grid(count: usize) -> Frequencies {
    Frequencies::grid("0.01", "100", count).unwrap()
}

fn compare(model: Model, dim: u32, label: &str, frequencies: &Frequencies) {
    let (own, result) = time(|| ours(model, dim, frequencies));
    let peer = theirs(model, dim, &result);
    println!(
        "| `{}` | {dim} | {label} | {own:.2} | {peer:.2} | {:.1} |",
        model.formula(),
        peer / own
    );
}

fn heading(columns: &[&str]) {
    println!(
        "\n| {} |\n|{}",
        columns.join(" | "),
        " --- |".repeat(columns.len())
    );
}

fn grids() {
    heading(&[
        "model",
        "d",
        "frequencies",
        "ours, ms",
        "peer, ms",
        "peer / ours",
    ]);
    for model in MODELS {
        for dim in [1, 2, 3, 10] {
            compare(model, dim, "256", &grid(256));
        }
    }
}

fn singles() {
    heading(&["model", "d", "w", "ours, ms", "peer, ms", "peer / ours"]);
    for model in MODELS {
        for w in ["1", "100"] {
            compare(model, 2, w, &Frequencies::list([w]).unwrap());
        }
        let (own, _) = time(|| ours(model, 2, &Frequencies::list(["1e6"]).unwrap()));
        println!("| `{}` | 2 | 1e6 | {own:.2} | | |", model.formula());
    }
}

fn scaling() {
    heading(&["frequencies", "ours, ms"]);
    for count in [100, 1_000, 10_000, 100_000] {
        println!(
            "| {count} | {:.1} |",
            time(|| ours(Model::Stable, 2, &grid(count))).0
        );
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        println!("\nPeak memory: {}", peak.trim());
    }
}

/// Wall time shows the gain only on an idle machine. Processor time shows contention on any.
fn threads() {
    heading(&["threads", "wall time, ms", "processor time, ms"]);
    for threads in [1, 2] {
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let (mut wall, mut processor) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..7 {
            let (start, before) = (Instant::now(), processor_time());
            pool.install(|| ours(Model::Stable, 2, &grid(20_000)));
            wall = wall.min(start.elapsed().as_secs_f64() * 1e3);
            processor = processor.min((processor_time() - before) * 1e3);
        }
        println!("| {threads} | {wall:.0} | {processor:.0} |");
    }
}

fn main() {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    let one_thread = ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for (name, section) in [
        ("grid", grids as fn()),
        ("single", singles),
        ("scaling", scaling),
        ("threads", threads),
    ] {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            one_thread.install(section);
        }
    }
}
