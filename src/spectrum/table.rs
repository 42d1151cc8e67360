//! Frequencies with a part for each variable of a model.

use super::Frequencies;
use crate::Error;
use crate::formula::Expr;

/// All combinations of one row from each block, the last block varying fastest.
pub(super) struct Table(Vec<Vec<Vec<Expr>>>);

impl Table {
    /// Fits the frequencies to the parts called `names`. Only `w`, a modulus, cannot be negative.
    pub(super) fn new(frequencies: &Frequencies, names: &[String]) -> Result<Self, Error> {
        let mut blocks = Vec::new();
        let groups = match (&frequencies.time, names.split_last()) {
            (None, _) => vec![(frequencies, names)],
            (Some(time), Some((last, space))) if last == "tau" && !space.is_empty() => {
                vec![(frequencies, space), (&**time, std::slice::from_ref(last))]
            }
            _ => {
                return Err(Error::new(
                    "frequencies in time of their own need a model in both space and time",
                ));
            }
        };
        let copies =
            |own: &Frequencies, names: &[String]| if own.is_grid { names.len() } else { 1 };
        let sizes = groups
            .iter()
            .flat_map(|(own, names)| vec![own.own_count(); copies(own, names)]);
        super::frequencies::check_count(sizes.fold(1, usize::saturating_mul))?;
        for (own, names) in groups {
            let rows: Vec<_> = (0..own.own_count()).map(|index| own.parts(index)).collect();
            for row in &rows {
                if !own.is_grid && row.len() != names.len() {
                    return Err(misfit(row, names));
                }
                if names[0] == "w" && row[0].sign().is_some_and(|sign| sign.is_lt()) {
                    return Err(negative_modulus(&row[0]));
                }
            }
            blocks.extend(vec![rows; copies(own, names)]);
        }
        Ok(Self(blocks))
    }

    pub(super) fn count(&self) -> usize {
        self.0.iter().map(Vec::len).product()
    }

    pub(super) fn row(&self, index: usize) -> Vec<Expr> {
        let mut stride = self.count();
        let parts = self.0.iter().flat_map(|block| {
            stride /= block.len();
            block[index / stride % block.len()].iter().cloned()
        });
        parts.collect()
    }
}

fn negative_modulus(w: &Expr) -> Error {
    Error::new(format!(
        "the frequency w = {w} is negative, and for the distance r it is a modulus"
    ))
}

fn misfit(row: &[Expr], names: &[String]) -> Error {
    let given: Vec<String> = row.iter().map(Expr::to_string).collect();
    let example: Vec<String> = (1..=names.len()).map(|k| k.to_string()).collect();
    Error::new(format!(
        "a frequency of this model is written {}, such as {}, and not as {}",
        names.join(":"),
        example.join(":"),
        given.join(":")
    ))
}
