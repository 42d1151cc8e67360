//! The kriging errors of one model, or of two side by side.

use std::io::{self, Write};

use serde::Serialize;

use super::check::CheckReport;
use super::data::Reading;
use super::experiment::{ESTIMATES, Figure, MatrixReport, PointTable, numbered};
use super::{Report, paragraph};
use crate::experiment::{
    Errors, Kriging, PairedTest, Predictions, Sample, absolute_errors, percentage_change,
};

const MEASURES: [&str; 4] = ["MAE", "RMSE", "r-MAE", "r-RMSE"];

/// Which points predict which.
#[derive(Debug, Serialize)]
pub(crate) struct Design {
    method: &'static str,
    seed: Option<u64>,
    /// The points behind each prediction.
    known: usize,
    data: Reading,
    test: Option<Reading>,
}

impl Design {
    pub(crate) fn leave_one_out(data: Reading, known: usize) -> Self {
        Self {
            method: "leave-one-out",
            seed: None,
            known,
            data,
            test: None,
        }
    }

    pub(crate) fn hold_out(data: Reading, seed: u64, known: usize) -> Self {
        Self {
            method: "hold-out",
            seed: Some(seed),
            ..Self::leave_one_out(data, known)
        }
    }

    pub(crate) fn test(data: Reading, test: Reading, known: usize) -> Self {
        Self {
            method: "hold-out",
            test: Some(test),
            ..Self::leave_one_out(data, known)
        }
    }
}

#[derive(Debug, Serialize)]
struct Measures {
    mae: Figure,
    rmse: Figure,
    relative_mae: Figure,
    relative_rmse: Figure,
}

impl Measures {
    fn new(values: [f64; 4]) -> Self {
        let [mae, rmse, relative_mae, relative_rmse] = values.map(Figure);
        Self {
            mae,
            rmse,
            relative_mae,
            relative_rmse,
        }
    }

    fn list(&self) -> [Figure; 4] {
        [self.mae, self.rmse, self.relative_mae, self.relative_rmse]
    }
}

#[derive(Debug, Serialize)]
struct ModelReport {
    #[serde(flatten)]
    model: CheckReport,
    #[serde(flatten)]
    errors: Measures,
    #[serde(flatten)]
    matrix: MatrixReport,
}

#[derive(Debug, Serialize)]
struct TestReport {
    statistic: Figure,
    degrees_of_freedom: usize,
    p_value: Figure,
    p_value_two_sided: Figure,
}

#[derive(Debug, Serialize)]
pub(crate) struct ValidateReport {
    verdict: &'static str,
    estimates: bool,
    kriging: &'static str,
    mean: Option<Figure>,
    #[serde(flatten)]
    design: Design,
    predicted: usize,
    models: Vec<ModelReport>,
    percentage_change: Option<Measures>,
    t_test: Option<TestReport>,
}

impl ValidateReport {
    /// Each model has a verdict, which is valid, and a prediction of each value in `truth`.
    pub(crate) fn new(
        design: Design,
        kriging: Kriging,
        truth: &[f64],
        verdicts: Vec<CheckReport>,
        predictions: &[Predictions],
    ) -> Self {
        let measures = |predicted: &Predictions| {
            let own = Errors::new(truth, &predicted.values);
            [own.mae, own.rmse, own.relative_mae, own.relative_rmse]
        };
        let model = |(model, predicted)| ModelReport {
            model,
            errors: Measures::new(measures(predicted)),
            matrix: MatrixReport::new(predicted.conditioning),
        };
        let pair = predictions.first_chunk::<2>().map(<[_; 2]>::each_ref);
        let change = pair.map(|pair| {
            let [first, second] = pair.map(measures);
            std::array::from_fn(|k| percentage_change(first[k], second[k]))
        });
        let test = pair.and_then(|pair| {
            let [first, second] = pair.map(|own| absolute_errors(truth, &own.values));
            PairedTest::new(&first, &second)
        });
        let (kriging, mean) = match kriging {
            Kriging::Simple { mean } => ("simple", Some(Figure(mean))),
            Kriging::Ordinary => ("ordinary", None),
        };
        Self {
            verdict: "valid",
            estimates: true,
            kriging,
            mean,
            design,
            predicted: truth.len(),
            models: verdicts.into_iter().zip(predictions).map(model).collect(),
            percentage_change: change.map(Measures::new),
            t_test: test.map(|test| TestReport {
                statistic: Figure(test.statistic),
                degrees_of_freedom: test.degrees_of_freedom,
                p_value: Figure(test.p_value),
                p_value_two_sided: Figure(test.two_sided),
            }),
        }
    }

    fn write_measures(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut row = |label, cells: Vec<String>| {
            let cells: Vec<_> = cells.iter().map(|cell| format!("{cell:13}")).collect();
            paragraph(out, label, [cells.join(" ").trim_end()])
        };
        if self.percentage_change.is_some() {
            row(
                "",
                ["first", "second", "change, %"].map(String::from).into(),
            )?;
        }
        for (index, name) in MEASURES.into_iter().enumerate() {
            let errors = self.models.iter().map(|own| (&own.errors, 6));
            let columns = errors.chain(self.percentage_change.iter().map(|own| (own, 3)));
            let cells = columns.map(|(own, digits)| own.list()[index].to_digits(digits));
            row(name, cells.collect())?;
        }
        Ok(())
    }

    fn test_lines(&self) -> Vec<String> {
        match &self.t_test {
            Some(test) => vec![
                format!(
                    "paired, on the absolute errors: t = {}, {} degrees of freedom",
                    test.statistic.to_digits(3),
                    test.degrees_of_freedom
                ),
                format!(
                    "p = {} against lower errors of the first model, {} two-sided",
                    test.p_value.to_digits(3),
                    test.p_value_two_sided.to_digits(3)
                ),
            ],
            None if self.models.len() == 1 => Vec::new(),
            None => vec!["none: the differences of the absolute errors do not vary".into()],
        }
    }
}

impl Report for ValidateReport {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for own in &self.models {
            own.model.write_headline(out)?;
            paragraph(out, "matrix", own.matrix.lines())?;
        }
        let Design { method, known, .. } = self.design;
        let mean = self.mean.map(|x| format!(" with mean {}", x.to_digits(6)));
        let seed = self.design.seed.map(|seed| format!(", seed {seed}"));
        writeln!(
            out,
            "{} kriging{}, {method}{}: {} predicted, each from {known} points",
            self.kriging,
            mean.unwrap_or_default(),
            seed.unwrap_or_default(),
            self.predicted
        )?;
        paragraph(out, "data", self.design.data.notes())?;
        paragraph(
            out,
            "test",
            self.design.test.iter().flat_map(Reading::notes),
        )?;
        self.write_measures(out)?;
        paragraph(out, "t-test", self.test_lines())?;
        paragraph(out, "note", [ESTIMATES])
    }
}

/// CSV with each point, its value and each model's prediction.
pub(crate) fn predictions_table(targets: &Sample, predictions: &[Predictions]) -> String {
    let mut titles = numbered("predicted", predictions.len());
    titles.insert(0, "value".into());
    let cell = |site: usize, column: usize| match column {
        0 => targets.values[site],
        _ => predictions[column - 1].values[site],
    };
    PointTable::new(&targets.sites, &titles, cell).csv()
}
