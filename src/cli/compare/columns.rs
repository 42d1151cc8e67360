//! What a table of values holds, and in which columns.

use crate::Error;
use crate::cli::table::number::is_number;
use crate::cli::table::{Table, is_named, quoted};
use crate::formula::{Axis, Role};
use crate::oracle::{Quantity, Reference};

/// Titles, between spaces. Letter case, a unit in brackets, and `.`, `-` or a space for `_` are free.
type Names = &'static str;

const DISTANCE: Names = "r h distance distances dist lag lags d radius separation";
const TIME: Names = "t time tau τ u dt time_lag timelag";
const FREQUENCY: Names =
    "w omega ω frequency frequencies freq freqs wavenumber wave_number xi ξ k f";
const TIME_FREQUENCY: Names = "tau τ wt w_t omega_t";
const QUANTITIES: [(Quantity, Names); 3] = [
    (
        Quantity::Covariance,
        "covariance cov c kernel autocovariance acov acvf correlation corr cor rho acf",
    ),
    (
        Quantity::Variogram,
        "variogram semivariogram semivariance vario gamma γ",
    ),
    (
        Quantity::Density,
        "density spectrum psd spectral_density power_spectrum power spec sdf spd",
    ),
];
/// Titles of values of any kind. The later ones may be an argument's too.
const VALUES: [Names; 2] = ["value values val result", "y s f k"];
/// What pandas, R and readr call the numbers of the rows.
const INDEX: Names = "index row id unnamed:_0 ___1";

fn is_among(title: &str, names: &str) -> bool {
    let plain = title.replace([' ', '.', '-'], "_");
    let plain = plain.replace("_(", "(").replace("_[", "[");
    names.split(' ').any(|name| is_named(&plain, name))
}

fn quantity_of(title: &str) -> Option<Quantity> {
    let found = QUANTITIES.iter().find(|(_, names)| is_among(title, names));
    found.map(|(quantity, _)| *quantity)
}

/// The titles of the column for one variable of the lag, or for its frequency.
fn names(axis: Axis, is_frequency: bool) -> String {
    let (stems, index): (&[&str], _) = match (axis, is_frequency) {
        (Axis::Distance, false) => return DISTANCE.into(),
        (Axis::Distance, true) => return FREQUENCY.into(),
        (Axis::Time, false) => return TIME.into(),
        (Axis::Time, true) => return TIME_FREQUENCY.into(),
        (Axis::Coordinate(index), false) => (&["x", "h"], index),
        (Axis::Coordinate(index), true) => (&["w", "k", "omega", "f"], index),
    };
    let letter = ["x", "y", "z"].get(index as usize - 1);
    let lettered = if is_frequency { stems } else { &["", "d", "h"] };
    let lettered = lettered
        .iter()
        .filter_map(|s| Some(format!("{s}{}", letter?)));
    let all = stems.iter().map(|stem| format!("{stem}{index}"));
    all.chain(lettered).collect::<Vec<_>>().join(" ")
}

fn is_argument(title: &str, is_frequency: bool) -> bool {
    let axes = [Axis::Distance, Axis::Time].into_iter();
    let mut axes = axes.chain((1..=3).map(Axis::Coordinate));
    axes.any(|axis| is_among(title, &names(axis, is_frequency)))
}

fn is_any_argument(title: &str) -> bool {
    is_argument(title, false) || is_argument(title, true)
}

/// What the flags say.
pub(super) struct Choice<'a> {
    pub(super) quantity: Option<Quantity>,
    /// The quantity follows from `--convention`, and does not overrule a title.
    pub(super) is_implied: bool,
    pub(super) arguments: &'a [String],
    pub(super) value: Option<&'a str>,
}

impl Choice<'_> {
    pub(super) fn is_title(&self, title: &str) -> bool {
        let given = self.arguments.iter().map(String::as_str).chain(self.value);
        let mut given = given.filter(|name| name.trim().parse::<usize>().is_err());
        given.any(|name| is_named(title, name.trim()))
            || quantity_of(title).is_some()
            || VALUES.iter().any(|names| is_among(title, names))
            || is_any_argument(title)
    }
}

/// The column of the values, and what they are.
pub(super) struct Content<'a> {
    table: &'a Table,
    pub(super) quantity: Quantity,
    /// Neither a title nor a flag tells the quantity.
    pub(super) is_assumed: bool,
    value: usize,
    /// From `--argument`.
    given: Vec<usize>,
    /// The columns that may hold an argument.
    rest: Vec<usize>,
}

pub(super) struct Layout {
    /// For each variable its column, or those of which it is the modulus.
    pub(super) arguments: Vec<Vec<usize>>,
    pub(super) value: usize,
    pub(super) remarks: Vec<String>,
}

/// By its title, or else by its number.
fn column(table: &Table, name: &str, flag: &str) -> Result<usize, Error> {
    let place = name.trim().parse::<usize>().ok();
    let place = place.and_then(|number| number.checked_sub(1));
    let place = place.filter(|column| table.header.cell(*column).is_some());
    table.column(name.trim())?.or(place).ok_or_else(|| {
        let what = format!("column {}", quoted(name));
        table.lacks(&what, &format!("check {flag}"))
    })
}

fn titled(table: &Table, columns: &[usize], test: impl Fn(&str) -> bool) -> Vec<usize> {
    let passes = |column: &usize| test(table.title(*column));
    columns.iter().copied().filter(passes).collect()
}

fn at_most_one(table: &Table, found: &[usize], flag: &str) -> Result<Option<usize>, Error> {
    match found {
        [first, second, ..] => Err(table.fault(format!(
            "both {} and {} could be the {flag}; choose with --{flag}",
            quoted(table.title(*first)),
            quoted(table.title(*second))
        ))),
        _ => Ok(found.first().copied()),
    }
}

fn value_column(table: &Table, free: &[usize], wanted: Option<Quantity>) -> Result<usize, Error> {
    let is_other = |title: &str| !is_any_argument(title);
    let tests: [&dyn Fn(&str) -> bool; 3] = [
        &|title| wanted.is_some() && quantity_of(title) == wanted,
        &|title| quantity_of(title).is_some(),
        &|title| is_among(title, VALUES[0]),
    ];
    for test in tests {
        if let Some(found) = at_most_one(table, &titled(table, free, test), "value")? {
            return Ok(found);
        }
    }
    let has_number = |column: &usize| {
        let mut cells = table.rows.iter().filter_map(|row| row.cell(*column));
        cells.any(is_number)
    };
    let free: &[usize] = &Vec::from_iter(free.iter().copied().filter(has_number));
    let mut others = titled(table, free, is_other);
    let letters = titled(table, free, |title| is_among(title, VALUES[1]));
    let is_modulus = |title: &str| {
        !is_among(title, VALUES[1]) && (is_among(title, DISTANCE) || is_among(title, FREQUENCY))
    };
    let found = match others.len() {
        0 => letters.last().copied(),
        // With no title to go by, the arguments come first.
        count if count == free.len() => free.last().copied().filter(|_| count > 1),
        _ => {
            // Beside `w`, the title `f` is no frequency.
            if !titled(table, free, is_modulus).is_empty() {
                others.extend(letters);
                others.sort_unstable();
                others.dedup();
            }
            at_most_one(table, &others, "value")?
        }
    };
    found.ok_or_else(|| table.lacks("column of values", "name it with --value"))
}

impl<'a> Content<'a> {
    pub(super) fn new(table: &'a Table, choice: &Choice, role: Role) -> Result<Self, Error> {
        let given = choice.arguments.iter();
        let given = given.map(|name| column(table, name, "--argument"));
        let given: Vec<usize> = given.collect::<Result<_, _>>()?;
        let titles = table.header.filled();
        let free = titles.filter(|(own, title)| !is_among(title, INDEX) && !given.contains(own));
        let mut rest: Vec<usize> = free.map(|(column, _)| column).collect();
        if table.header.filled().count() < 2 {
            return Err(table.fault(
                "there is one column, and the table needs the arguments beside the values; check --separator too",
            ));
        }
        let value = match choice.value {
            Some(name) => column(table, name, "--value")?,
            None => value_column(table, &rest, choice.quantity)?,
        };
        let is_repeated = |(k, own): (usize, &usize)| *own == value || given[..k].contains(own);
        if given.iter().enumerate().any(is_repeated) {
            return Err(Error::new("--argument: a column is used twice"));
        }
        rest.retain(|column| *column != value);

        let by_value = quantity_of(table.title(value));
        if choice.is_implied && by_value.zip(choice.quantity).is_some_and(|(a, b)| a != b) {
            return Err(table.fault(format!(
                "--convention is for a density, and the column is {}; if it is one, give --kind density",
                quoted(table.title(value))
            )));
        }
        let arguments = if given.is_empty() { &rest } else { &given };
        let has = |test: &dyn Fn(&str) -> bool| !titled(table, arguments, test).is_empty();
        // `x` and `tau` stand for lags and frequencies alike.
        let is_lag = has(&|title| is_argument(title, false) && !is_among(title, "x tau τ"));
        let is_frequency = has(&|title| is_argument(title, true) && !is_argument(title, false));
        let told = (choice.quantity.or(by_value))
            .or((is_frequency && !is_lag).then_some(Quantity::Density));
        Ok(Self {
            quantity: told.unwrap_or(match role {
                Role::Covariance => Quantity::Covariance,
                Role::Variogram => Quantity::Variogram,
            }),
            is_assumed: told.is_none() && !is_lag,
            table,
            value,
            given,
            rest,
        })
    }

    pub(super) fn layout(&self, reference: &Reference, dim: u32) -> Result<Layout, Error> {
        let (table, variables) = (self.table, reference.variables());
        let singly = |columns: &[usize]| columns.iter().map(|own| vec![*own]).collect();
        let arguments: Vec<Vec<usize>> = match self.given.len() {
            0 => match self.by_titles(reference.axes(), dim)? {
                Some(found) => found,
                None if self.is_in_order(variables.len()) => singly(&self.rest),
                None => return Err(self.lacks(&variables)),
            },
            count if count == variables.len() => singly(&self.given),
            count => {
                return Err(Error::new(format!(
                    "--argument has {count} columns, and the {} takes one for each of: {}",
                    self.quantity,
                    variables.join(", ")
                )));
            }
        };
        let is_frequency = self.quantity == Quantity::Density;
        let unused = titled(table, &self.rest, |title| is_argument(title, is_frequency));
        let unused = unused
            .into_iter()
            .filter(|own| !arguments.concat().contains(own));
        let unused =
            unused.map(|own| format!("the column {} is not used", quoted(table.title(own))));
        let assumed = self.is_assumed.then(|| {
            format!(
                "the table does not say what it holds, and is taken as the {}; --kind changes that",
                self.quantity
            )
        });
        let numbered = self.numbered_titles(&arguments.concat())?;
        Ok(Layout {
            remarks: assumed.into_iter().chain(unused).chain(numbered).collect(),
            value: self.value,
            arguments,
        })
    }

    /// A row that was taken for the header would go untested. pandas does title columns 0, 1, ...
    fn numbered_titles(&self, arguments: &[usize]) -> Result<Option<String>, Error> {
        let table = self.table;
        let has = |test: &dyn Fn(&str) -> bool| !titled(table, arguments, test).is_empty();
        let is_row =
            has(&is_number) || (is_number(table.title(self.value)) && !has(&is_any_argument));
        if table.is_bare || !is_row {
            return Ok(None);
        }
        let mut titles = table.header.filled().enumerate();
        match titles.all(|(k, (_, title))| title == k.to_string()) {
            true => Ok(Some(format!(
                "line {} is taken as the numbers of the columns, and is not compared",
                table.header.line
            ))),
            false => Err(table.fault(
                "this is neither a header nor a row of numbers; begin the table with titles such as `r,covariance`",
            )),
        }
    }

    /// Whether the other columns can only be the variables, in their order.
    fn is_in_order(&self, count: usize) -> bool {
        self.rest.len() == count
            && (count == 1 || titled(self.table, &self.rest, is_any_argument).is_empty())
    }

    fn lacks(&self, variables: &[String]) -> Error {
        let (columns, rows) = (self.table.header.filled().count(), self.table.rows.len());
        let advice = match rows == variables.len() + 1 && columns > rows + 1 {
            true => "each point needs a row of its own, so transpose the table",
            false => "choose the columns with --argument and --value, by title or number",
        };
        let what = format!("column named for {}", variables.join(" and for "));
        self.table.lacks(&what, advice)
    }

    fn by_titles(&self, axes: &[Axis], dim: u32) -> Result<Option<Vec<Vec<usize>>>, Error> {
        let mut found = Vec::new();
        for axis in axes {
            let mut columns = Vec::from_iter(self.find(*axis)?);
            if columns.is_empty() && *axis == Axis::Distance {
                columns = self.coordinates(dim)?;
            }
            if columns.is_empty() {
                return Ok(None);
            }
            found.push(columns);
        }
        Ok(Some(found))
    }

    fn find(&self, axis: Axis) -> Result<Option<usize>, Error> {
        let names = names(axis, self.quantity == Quantity::Density);
        let found = titled(self.table, &self.rest, |title| is_among(title, &names));
        at_most_one(self.table, &found, "argument")
    }

    /// The columns of a vector, for a model that depends on its length alone.
    fn coordinates(&self, dim: u32) -> Result<Vec<usize>, Error> {
        let columns = (1..=dim + 1).map_while(|k| self.find(Axis::Coordinate(k)).transpose());
        let columns: Vec<usize> = columns.collect::<Result<_, _>>()?;
        match columns.get(dim as usize) {
            Some(extra) => Err(self.table.fault(format!(
                "there is no coordinate {} in R^{dim}; check --dim, or choose with --argument",
                quoted(self.table.title(*extra))
            ))),
            None => Ok(columns),
        }
    }
}
