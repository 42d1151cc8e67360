//! Simulation studies: their figures by name, and whether what a source says of them reproduces.
//! The figures are estimates in `f64`, so nothing here is ever proved or refuted.

use super::file::{Experiment, Study};
use super::outcome::{Decision, Ground};
use crate::experiment::{Estimates, Mean, percentage_change, two_sided_p};
use crate::formula::{Expr, Scope};
use crate::proof::claim::Printed;
use crate::{Options, Proof, Verdict, check};

/// The measures of error, in the order of [`Estimates::contrasts`].
pub(crate) const MEASURES: [&str; 4] = ["mae", "rmse", "relative_mae", "relative_rmse"];
/// What a measure's name is preceded by: the true model's, its standard error, the rival's, the
/// percentage change, and the paired test.
pub(crate) const PREFIXES: [&str; 6] = ["", "se_", "rival_", "change_", "t_", "p_"];
/// The figures that need no replicates.
pub(crate) const EXACT: [&str; 4] = [
    "expected_mse",
    "rival_expected_mse",
    "change_expected_mse",
    "least_rmse",
];
pub(super) const OTHER: &str = "other_";
/// A printed figure may be this many standard errors off. It is a sample too, so two honest runs
/// differ by more about once in 200.
pub(crate) const STANDARD_ERRORS: f64 = 4.0;

pub(super) fn figure_names() -> Vec<String> {
    let of = |measure| PREFIXES.map(|prefix| format!("{prefix}{measure}"));
    let sampled = MEASURES.into_iter().flat_map(of);
    sampled.chain(EXACT.map(String::from)).collect()
}

#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub(crate) name: String,
    /// Rounded to few digits, far above the rounding errors, which differ between machines.
    pub(crate) shown: String,
    /// Where another run of the same study may land.
    range: (f64, f64),
}

/// What came of a study.
pub(crate) enum Run {
    Done(Box<Estimates>, Vec<Figure>),
    /// The true model (0) or the rival (1) is not a covariance.
    Refused(usize, Proof),
    Stuck(String),
}

/// A printed figure beside the one found.
#[derive(Debug)]
pub(crate) struct Match {
    pub(crate) name: String,
    pub(crate) printed: String,
    pub(crate) found: String,
    pub(crate) range: [String; 2],
    pub(crate) agrees: bool,
}

/// A claim set against the figures of its study.
#[derive(Debug)]
pub(crate) struct Reproduction {
    /// Whether the conclusion holds, and the figures that it names.
    pub(crate) conclusion: Option<(bool, Vec<Figure>)>,
    pub(crate) printed: Vec<Match>,
}

impl Reproduction {
    pub(crate) fn holds(&self) -> bool {
        self.conclusion.iter().all(|(holds, _)| *holds) && self.printed.iter().all(|own| own.agrees)
    }
}

fn rounded(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    let exponent = scientific
        .split_once('e')
        .map(|(_, own)| own.parse::<i32>());
    match exponent {
        Some(Ok(exponent)) if (-4..digits as i32).contains(&exponent) => {
            format!("{value:.*}", (digits as i32 - 1 - exponent) as usize)
        }
        Some(_) => scientific,
        None => "undefined".into(),
    }
}

fn figures(estimates: &Estimates, replicates: usize) -> Vec<Figure> {
    let around = |value: f64, error: f64, digits| {
        let reach = STANDARD_ERRORS * error;
        (rounded(value, digits), (value - reach, value + reach))
    };
    let mean = |own: Mean| around(own.value, own.error, 3);
    let freedom = (replicates - 1) as f64;
    let sampled = estimates.contrasts.iter().flat_map(|own| {
        // The standard errors of a sample's deviation and of Student's t, for normal samples.
        let se_error = own.truth.error / (2.0 * freedom).sqrt();
        let t_error = (1.0 + own.t * own.t / (2.0 * freedom)).sqrt();
        let p = |errors: f64| two_sided_p((own.t.abs() + errors * t_error).max(0.0), freedom);
        [
            mean(own.truth),
            around(own.truth.error, se_error, 2),
            mean(own.rival),
            mean(own.change),
            around(own.t, t_error, 3),
            (
                rounded(two_sided_p(own.t, freedom), 2),
                (p(STANDARD_ERRORS), p(-STANDARD_ERRORS)),
            ),
        ]
    });
    let [truth, rival] = estimates.expected_mse;
    let exact = [
        around(truth, 0.0, 4),
        around(rival, 0.0, 4),
        around(percentage_change(rival, truth), 0.0, 3),
        around(estimates.least_mse.sqrt(), 0.0, 2),
    ];
    let named = figure_names().into_iter().zip(sampled.chain(exact));
    named
        .map(|(name, (shown, range))| Figure { name, shown, range })
        .collect()
}

/// Runs a study, once both its models are proved valid.
pub(super) fn run(study: &Study, options: &Options) -> Run {
    let design = &study.design;
    for (index, model) in design.models.iter().enumerate() {
        let text = &study.models[index];
        match check(model, design.dim, options) {
            Ok(Verdict::Valid(_)) => {}
            Ok(Verdict::Invalid(proof)) => return Run::Refused(index, proof),
            Ok(_) => return Run::Stuck(format!("the validity of `{text}` is undecided")),
            Err(error) => return Run::Stuck(error.message().into()),
        }
    }
    match design.run(&options.budget()) {
        Ok(estimates) => {
            let figures = figures(&estimates, design.replicates);
            Run::Done(Box::new(estimates), figures)
        }
        Err(error) => Run::Stuck(error.message().into()),
    }
}

impl Run {
    /// The figures, or what a claim about a study that did not run rests on.
    fn figures(&self) -> Result<&[Figure], Ground> {
        match self {
            Run::Done(_, figures) => Ok(figures),
            Run::Refused(index, proof) => Err(Ground::Refusal(*index, Box::new(proof.clone()))),
            Run::Stuck(why) => Err(Ground::Obstacle(format!(
                "The study was not run: {}.",
                why.trim_end_matches('.')
            ))),
        }
    }
}

fn find(figures: &[Figure], name: &str) -> Result<(Figure, Expr), Ground> {
    let figure = figures.iter().find(|own| own.name == name);
    let read = |own: &Figure| Some((own.clone(), Expr::constant(&own.shown).ok()?));
    figure
        .and_then(read)
        .ok_or_else(|| Ground::Obstacle(format!("`{name}` is undefined in this study.")))
}

fn compare(figures: &[Figure], name: &str, printed: &str) -> Result<Match, Ground> {
    let Figure { name, shown, range } = find(figures, name)?.0;
    let (low, high) = Printed::parse(printed)
        .map_err(|error| Ground::Obstacle(error.message().into()))?
        .interval();
    let digits = if name.starts_with("p_") { 1 } else { 3 };
    Ok(Match {
        printed: printed.into(),
        range: match EXACT.contains(&name.as_str()) {
            true => [shown.clone(), shown.clone()],
            false => [rounded(range.0, digits), rounded(range.1, digits)],
        },
        agrees: low.to_f64() <= range.1 && range.0 <= high.to_f64(),
        found: shown,
        name,
    })
}

/// The conclusion is decided at the figures as they are shown, so a reader can repeat it.
fn reproduce(claim: &Experiment, runs: &[Run]) -> Result<Reproduction, Ground> {
    let own = runs[claim.study].figures()?;
    let other = runs[claim.versus.unwrap_or(claim.study)].figures()?;
    let conclude = |text: &String| {
        let (mut scope, mut named) = (Scope::default(), Vec::new());
        for name in claim.names() {
            let (figure, value) = match name.strip_prefix(OTHER) {
                Some(name) => find(other, name)?,
                None => find(own, &name)?,
            };
            scope = scope.with(&name, value);
            named.push(Figure { name, ..figure });
        }
        let holds = scope.condition(text).ok().and_then(|own| own.truth());
        let open = || Ground::Obstacle("The conclusion is undefined at these figures.".into());
        Ok((holds.ok_or_else(open)?, named))
    };
    let printed = own
        .iter()
        .filter_map(|figure| claim.printed.get_key_value(&figure.name));
    Ok(Reproduction {
        conclusion: claim.conclusion.as_ref().map(conclude).transpose()?,
        printed: printed
            .map(|(name, text)| compare(own, name, text))
            .collect::<Result<_, _>>()?,
    })
}

pub(super) fn decide(claim: &Experiment, runs: &[Run]) -> Decision {
    Decision {
        ground: reproduce(claim, runs).map_or_else(|ground| ground, Ground::Estimates),
        remarks: Vec::new(),
        failed_step: None,
        exhibit: None,
    }
}
