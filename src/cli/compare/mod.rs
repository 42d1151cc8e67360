//! `compare`.

mod columns;
mod values;

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::args::{Common, Reading, dimension, whole};
use super::spectrum::ConventionName;
use super::table::{Dialect, Sought, Table};
use super::{Status, console, threads};
use crate::oracle::{Agreement, CauseKind, Quantity, Reference, Trial};
use crate::report::compare::{CompareReport, Source};
use crate::{Error, Formula};
use columns::{Choice, Content};
use values::Values;

#[derive(Clone, Debug, Args)]
#[command(after_help = "\
The table has a column of arguments and a column of your values. Its header tells what they are:
  r,covariance    distance,gamma    w,density    r,t,cov    x1,x2,value

Examples:
  bochner compare 'matern(sqrt(5)*r/l, 2.5)' --set l=2 --dim 1 kernel.csv
  bochner compare 'exp(-r^2/2)' --dim 2 psd.csv --convention ordinary --rtol 1e-6
  bochner compare '1 - exp(-r/3)' --variogram --dim 2 out.txt --argument 1 --value 3

Exit codes:
  0  match    1  mismatch    2  bad input    3  undecided")]
pub(super) struct Compare {
    /// The model, a function of the distance r, the time lag t or the coordinates x1, x2, ...
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// The table of your values
    #[arg(value_name = "VALUES.csv")]
    file: PathBuf,
    /// The dimension of space, from 1 to 1,000
    #[arg(long, value_name = "D", value_parser = dimension, allow_negative_numbers = true)]
    dim: u32,
    #[command(flatten)]
    reading: Reading,
    /// What the values are, where the header does not tell
    #[arg(long, value_enum)]
    kind: Option<Kind>,
    /// Where the factors of 2π go in your density [default: density]
    #[arg(long, value_enum)]
    convention: Option<ConventionName>,
    /// The error allowed as a share of the true value [default: 1e-9]
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true)]
    rtol: Option<f64>,
    /// The error allowed whatever the true value [default: 1e-13 of the model's size]
    #[arg(long, value_name = "ERROR", allow_hyphen_values = true)]
    atol: Option<f64>,
    /// Take all numbers as rounded to N significant digits, whatever they look like; 17 for exact
    #[arg(long, value_name = "N", value_parser = digits, allow_negative_numbers = true)]
    digits: Option<u32>,
    /// The column of the lag or frequency, by title or number; for several variables, one for each
    #[arg(
        long,
        value_name = "COLUMN,...",
        value_delimiter = ',',
        help_heading = "Reading the table"
    )]
    argument: Vec<String>,
    /// The column of the values, by title or number
    #[arg(long, value_name = "COLUMN", help_heading = "Reading the table")]
    value: Option<String>,
    #[command(flatten)]
    dialect: Dialect,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Kind {
    Covariance,
    Variogram,
    Density,
}

fn digits(text: &str) -> Result<u32, Error> {
    whole(text, 17, "17 digits, which fix an f64")
}

impl Compare {
    fn choice(&self) -> Result<Choice<'_>, Error> {
        let quantity = match (self.kind, self.convention) {
            (None, None) => None,
            (Some(Kind::Density) | None, _) => Some(Quantity::Density),
            (_, Some(_)) => return Err(Error::new("--convention is for --kind density alone")),
            (Some(Kind::Covariance), _) => Some(Quantity::Covariance),
            (Some(Kind::Variogram), _) => Some(Quantity::Variogram),
        };
        Ok(Choice {
            quantity,
            is_implied: self.kind.is_none(),
            arguments: &self.argument,
            value: self.value.as_deref(),
        })
    }

    fn table(&self) -> Result<Table, Error> {
        let choice = self.choice()?;
        let sought = Sought {
            is_title: &|title| choice.is_title(title),
            separators: b",;\t| ",
        };
        Table::read_numbers(&self.file, &self.dialect, &sought)
    }

    fn read(&self, table: Table, formula: &Formula) -> Result<(Reference, Values, Source), Error> {
        let choice = self.choice()?;
        let in_file = |error: Error| error.within(self.file.display());
        let content = Content::new(&table, &choice, formula.role()).map_err(in_file)?;
        let convention = self.convention.map(Into::into).unwrap_or_default();
        let reference = Reference::new(formula, self.dim, content.quantity, convention)?;
        let layout = content.layout(&reference, self.dim).map_err(in_file)?;
        let values = Values::read(&table, &layout, self.digits).map_err(in_file)?;
        let title = |column: &usize| table.title(*column).to_string();
        let titles = |columns: &Vec<usize>| columns.iter().map(title).collect();
        let source = Source {
            arguments: layout.arguments.iter().map(titles).collect(),
            value: title(&layout.value),
            lines: table.rows.iter().map(|row| row.line).collect(),
            is_kind_assumed: content.is_assumed,
            remarks: table
                .remarks
                .iter()
                .cloned()
                .chain(layout.remarks)
                .collect(),
        };
        Ok((reference, values, source))
    }
}

pub(super) fn compare(args: &Compare, common: &Common) -> Result<Status, Error> {
    let formula = args.reading.formula(&args.formula)?;
    let table = args.table()?;
    let (own, given, timeout) = (args.clone(), formula.clone(), common.timeout);
    let outcome = console::with_progress("comparing", |bar| {
        let bar = bar.clone();
        // The rows have one timeout, and the search for a cause another.
        threads::only_job(2 * timeout, move || {
            let (reference, mut values, source) = own.read(table, &given)?;
            (values.tolerance.rtol, values.tolerance.atol) = (own.rtol, own.atol);
            let trial = Trial::new(reference, values.tolerance, timeout)?;
            let progress = |done: usize| {
                bar.set_length(values.rows.len() as u64);
                bar.set_position(done as u64);
            };
            let comparison = trial.compare(&values.rows, &values.printed, &progress);
            Ok::<_, Error>((comparison, source))
        })
    })?;
    let Some((comparison, source)) = outcome.transpose()? else {
        console::tell(threads::OVERDUE);
        return Ok(Status::Undecided);
    };
    // The mistake is then in the guess at the kind, and not in the values.
    if let Some(cause) = comparison.causes.first()
        && cause.kind == CauseKind::Quantity
        && source.is_kind_assumed
    {
        let message = format!(
            "the table does not say what it holds; give --kind. {}",
            cause.explanation
        );
        return Err(Error::new(message).within(args.file.display()));
    }
    console::report(&CompareReport::new(&formula, &comparison, &source), common)?;
    Ok(match comparison.agreement {
        Agreement::Match => Status::Yes,
        Agreement::Mismatch => Status::No,
        Agreement::Undecided => Status::Undecided,
    })
}
