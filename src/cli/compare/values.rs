//! The numbers of a table of values, and what their digits tell of how they were made.

use super::columns::Layout;
use crate::Error;
use crate::cli::table::number::{Numbers, is_missing};
use crate::cli::table::{Table, quoted};
use crate::oracle::{Digits, Row, Tolerance};

/// With this many digits, rounding in print is no more than that of `f64` itself.
const FULL_DIGITS: i32 = 16;
/// Values with fewer digits were printed for reading, and so their arguments may be too.
const READING_DIGITS: i32 = 12;
/// Formats that round have at least this many digits; shorter arguments are round numbers.
const FORMAT_DIGITS: i32 = 6;
/// Arguments with fewer digits are not suspected of being rounded.
const SUSPECT_DIGITS: i32 = 4;
/// The shortest decimal of an `f32` has at most so many digits.
const SINGLE_DIGITS: i32 = 9;
/// Values are taken as `f32` if other numbers would all look like them this rarely.
const COINCIDENCE: f64 = 1e-3;

pub(super) struct Values {
    pub(super) rows: Vec<Row>,
    pub(super) tolerance: Tolerance,
    /// The digits of each argument, where it may be rounded more than the tolerance allows for.
    pub(super) printed: Vec<Option<Digits>>,
}

/// What the cells of a column show.
#[derive(Clone, Copy)]
struct Print {
    digits: Digits,
    /// The most decimals of a cell without an exponent.
    plain_decimals: Option<i32>,
    /// The largest modulus and the most digits of cells with a negative one.
    small: Option<(f64, i32)>,
    /// The most significant digits without closing zeros.
    needed: i32,
    /// Whether each is an `f32` number, and about the chance of that if none was made as one.
    are_single: bool,
    chance: f64,
    previous: f64,
}

impl Print {
    const EMPTY: Self = Self {
        digits: Digits {
            significant: 1,
            decimals: i32::MIN / 2,
            small: None,
        },
        plain_decimals: None,
        small: None,
        needed: 0,
        are_single: true,
        chance: 1.0,
        previous: 0.0,
    };

    /// `literal` is plain, as in `-0.0120e-3`.
    fn add(&mut self, literal: &str, number: f64) {
        let (mantissa, exponent) = literal.split_once('e').unwrap_or((literal, "0"));
        let exponent = exponent.parse::<i16>().unwrap_or(0);
        let places = mantissa.split_once('.').map_or(0, |(_, part)| part.len());
        let body = mantissa.trim_start_matches(['-', '0', '.']);
        let count = |text: &str| text.bytes().filter(u8::is_ascii_digit).count() as i32;
        let significant = count(body);
        let needed = count(body.trim_end_matches(['0', '.']));
        self.needed = self.needed.max(needed);
        self.digits = finer(
            self.digits,
            Digits {
                significant,
                decimals: places as i32 - i32::from(exponent),
                small: None,
            },
        );
        if !literal.contains('e') {
            self.plain_decimals = self.plain_decimals.max(Some(places as i32));
        } else if exponent < 0 {
            let (end, most) = self.small.unwrap_or_default();
            self.small = Some((end.max(number.abs()), most.max(significant)));
        }
        if self.are_single && significant > 0 && number != self.previous {
            self.add_single(number, significant, needed);
        }
        self.previous = number;
    }

    fn add_single(&mut self, number: f64, significant: i32, needed: i32) {
        let (single, places) = (number.abs() as f32, significant.min(17) as usize - 1);
        let reads_back = |text: String| text.parse() == Ok(number.abs());
        self.are_single = reads_back(format!("{:.places$e}", f64::from(single)))
            || (needed <= SINGLE_DIGITS && reads_back(single.to_string()));
        // A number such as 2^-20 is an `f32` in any program.
        if single.to_bits().trailing_zeros() < 3 {
            let unit = 10f64.powf(number.abs().log10().floor() + f64::from(1 - needed));
            self.chance *= (unit / f64::from(single.next_up() - single)).min(1.0);
        }
    }

    /// A spreadsheet fills a fixed width, so 0.367879441 stands beside 4.53999E-05.
    fn with_spreadsheet_digits(mut self) -> Self {
        if let (Some(decimals), Some((end, ..=FORMAT_DIGITS))) = (self.plain_decimals, self.small)
            && (FORMAT_DIGITS + 1..READING_DIGITS).contains(&self.digits.significant)
        {
            self.digits.decimals = decimals;
            self.digits.small = Some((end, FORMAT_DIGITS));
        }
        self
    }

    fn is_single(&self) -> bool {
        self.are_single && self.chance < COINCIDENCE
    }
}

fn finer(a: Digits, b: Digits) -> Digits {
    Digits {
        significant: a.significant.max(b.significant),
        decimals: a.decimals.max(b.decimals),
        small: a.small,
    }
}

fn if_rounded(digits: Digits) -> Option<Digits> {
    (digits.significant < FULL_DIGITS).then_some(digits)
}

/// NaN or an infinity, as NumPy, pandas, R, C and spreadsheets write them.
fn not_finite(cell: Option<&str>) -> Option<f64> {
    match cell.map(|text| text.replace('−', "-").replace('∞', "inf")) {
        Some(text)
            if !is_missing(&text) && !["#NUM!", "#DIV/0!", "-nan(ind)"].contains(&&*text) =>
        {
            let is_word = !text.bytes().any(|byte| byte.is_ascii_digit());
            text.parse().ok().filter(|_| is_word)
        }
        _ => Some(f64::NAN),
    }
}

impl Values {
    /// `digits` overrules what the cells show.
    pub(super) fn read(table: &Table, layout: &Layout, digits: Option<u32>) -> Result<Self, Error> {
        let mut used = layout.arguments.concat();
        used.push(layout.value);
        let numbers = Numbers::of(table, &used);
        let read = |cell: Option<&str>, print: &mut Print| {
            // Fortran writes 1.5D-3.
            let plain = cell.map(|text| numbers.literal(&text.replace(['D', 'd'], "e")));
            let Some(literal) = plain.transpose()?.flatten() else {
                let text = quoted(cell.unwrap_or_default());
                return not_finite(cell)
                    .ok_or_else(|| Error::new(format!("{text} is not a number")));
            };
            let number = literal.parse().unwrap_or(f64::NAN);
            if f64::is_finite(number) {
                print.add(&literal, number);
            }
            Ok(number)
        };
        let mut value = Print::EMPTY;
        let mut arguments = vec![Print::EMPTY; layout.arguments.len()];
        let mut rows = Vec::with_capacity(table.rows.len());
        for row in &table.rows {
            let on_line = |error: Error| error.within(format!("line {}", row.line));
            let place = |column: usize, error: Error| {
                on_line(error.within(format!("column {}", quoted(table.title(column)))))
            };
            (table.check_width(row, "a cell that has commas")).map_err(on_line)?;
            let mut at = Vec::with_capacity(arguments.len());
            for (columns, print) in layout.arguments.iter().zip(&mut arguments) {
                let mut whole = None;
                for &column in columns {
                    let part = read(row.cell(column), print).map_err(|e| place(column, e))?;
                    whole = Some(whole.map_or(part, |before: f64| before.hypot(part)));
                    if !whole.is_some_and(f64::is_finite) {
                        let text = row.cell(column).map_or("an empty cell".into(), quoted);
                        let error =
                            Error::new(format!("an argument must be a finite number, not {text}"));
                        return Err(place(column, error));
                    }
                }
                at.extend(whole);
            }
            let value = read(row.cell(layout.value), &mut value);
            let value = value.map_err(|error| place(layout.value, error))?;
            rows.push(Row { at, value });
        }
        Ok(match digits {
            Some(digits) => Self::rounded_to(rows, digits as i32),
            None => {
                let arguments = arguments.into_iter().map(Print::with_spreadsheet_digits);
                Self::as_printed(
                    rows,
                    value.with_spreadsheet_digits(),
                    &Vec::from_iter(arguments),
                )
            }
        })
    }

    fn rounded_to(rows: Vec<Row>, significant: i32) -> Self {
        let digits = if_rounded(Digits {
            significant,
            decimals: i32::MAX,
            small: None,
        });
        Self {
            tolerance: Tolerance {
                value_digits: digits,
                argument_digits: vec![digits; rows.first().map_or(0, |row| row.at.len())],
                ..Tolerance::default()
            },
            printed: Vec::new(),
            rows,
        }
    }

    /// An argument such as 0.5 is round and not rounded, so it is taken to have the digits of the
    /// values, unless its column shows a format of its own.
    fn as_printed(rows: Vec<Row>, value: Print, arguments: &[Print]) -> Self {
        let assumed = |own: &Print| {
            let has_format = own.digits.significant.max(own.digits.decimals) >= FORMAT_DIGITS;
            if_rounded(
                match has_format && value.digits.significant < READING_DIGITS {
                    true => own.digits,
                    false => finer(own.digits, value.digits),
                },
            )
        };
        let suspected =
            |own: &Print| if_rounded(own.digits).filter(|_| own.needed >= SUSPECT_DIGITS);
        let is_single = value.is_single();
        Self {
            tolerance: Tolerance {
                is_single,
                value_digits: if_rounded(value.digits),
                argument_digits: arguments.iter().map(assumed).collect(),
                ..Tolerance::default()
            },
            printed: arguments.iter().map(suspected).collect(),
            rows,
        }
    }
}
