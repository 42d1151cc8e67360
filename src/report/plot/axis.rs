//! Axes: the range that is shown, and round ticks along it.

/// The most intervals between ticks.
const INTERVALS: f64 = 8.0;
/// Larger values are left out, so that no difference of two overflows.
const LARGEST: f64 = 1e300;

/// An axis as it is asked for.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub(super) label: String,
    log: bool,
}

/// An axis fitted to its data. `from` and `to` are powers of ten on a logarithmic one.
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    from: f64,
    to: f64,
}

/// A place along an axis, from 0 to 1, and its label in SVG.
pub(super) struct Tick {
    pub(super) at: f64,
    pub(super) label: String,
}

impl Axis {
    pub(crate) fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            log: false,
        }
    }

    /// A logarithmic axis. Values that are not positive leave a gap.
    pub(crate) fn log(label: impl Into<String>) -> Self {
        Self {
            log: true,
            ..Self::linear(label)
        }
    }

    fn coordinate(&self, value: f64) -> Option<f64> {
        let coordinate = if self.log { value.log10() } else { value };
        (coordinate.abs() <= LARGEST).then_some(coordinate)
    }

    pub(super) fn shows(&self, value: f64) -> bool {
        self.coordinate(value).is_some()
    }

    /// Fits the axis to `values`, with the fraction `margin` to spare at each end.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale<'_> {
        let values: Vec<f64> = values.collect();
        let shown = || values.iter().filter_map(|&value| self.coordinate(value));
        let from = shown().reduce(f64::min).unwrap_or(0.0);
        let to = shown().reduce(f64::max).unwrap_or(1.0);
        let size = from.abs().max(to.abs());
        let spare = if self.log && to - from < 1e-9 || size < 1.0 / LARGEST {
            1.0
        } else if to - from < 1e-9 * size {
            size / 2.0
        } else {
            margin * (to - from)
        };
        Scale {
            axis: self,
            from: from - spare,
            to: to + spare,
        }
    }
}

impl Scale<'_> {
    /// Where `value` lies: 0 at the start of the axis and 1 at its end.
    pub(super) fn place(&self, value: f64) -> Option<f64> {
        self.axis.coordinate(value).map(|c| self.fraction(c))
    }

    fn fraction(&self, coordinate: f64) -> f64 {
        (coordinate - self.from) / (self.to - self.from)
    }

    pub(super) fn ticks(&self) -> Vec<Tick> {
        let (from, to) = (self.from, self.to);
        // Each tick is a whole mantissa and a power of ten, so its label is exact.
        let (numbers, plain): (Vec<(i64, i32)>, _) = if !self.axis.log {
            let numbers = round_numbers(from, to);
            (numbers, (1e-3..1e6).contains(&from.abs().max(to.abs())))
        } else {
            let decades = || from.floor() as i32..=to.ceil() as i32;
            let numbers = match to - from {
                ..1.0 => round_numbers(10f64.powf(from), 10f64.powf(to).min(LARGEST)),
                ..3.0 => decades().flat_map(|e| [(1, e), (2, e), (5, e)]).collect(),
                span => {
                    let (mantissa, exponent) = round_step((span / INTERVALS).max(1.0));
                    let step = mantissa as i32 * 10i32.pow(exponent.unsigned_abs());
                    decades()
                        .filter(|e| e % step == 0)
                        .map(|e| (1, e))
                        .collect()
                }
            };
            (numbers, from > -4.0 && to < 5.0)
        };
        let tick = |(mantissa, exponent): (i64, i32)| {
            let at = self.fraction(match self.axis.log {
                true => (mantissa as f64).log10() + f64::from(exponent),
                false => mantissa as f64 * 10f64.powi(exponent),
            });
            let label = label(mantissa, exponent, plain);
            (-1e-9..=1.0 + 1e-9)
                .contains(&at)
                .then_some(Tick { at, label })
        };
        numbers.into_iter().filter_map(tick).collect()
    }
}

/// The least of 1, 2 or 5 times a power of ten that reaches `least`.
fn round_step(least: f64) -> (i64, i32) {
    let exponent = least.log10().floor().clamp(-307.0, 307.0) as i32;
    let reaches = |m: &i64| *m as f64 * 10f64.powi(exponent) >= least * (1.0 - 1e-9);
    let mantissa = [1, 2, 5].into_iter().find(reaches);
    mantissa.map_or((1, exponent + 1), |mantissa| (mantissa, exponent))
}

/// The multiples of a round step that cover `from..to`.
fn round_numbers(from: f64, to: f64) -> Vec<(i64, i32)> {
    let (mantissa, exponent) = round_step((to - from) / INTERVALS);
    let step = mantissa as f64 * 10f64.powi(exponent);
    let multiples = (from / step).floor() as i64..=(to / step).ceil() as i64;
    multiples.map(|k| (k * mantissa, exponent)).collect()
}

fn label(mantissa: i64, exponent: i32, plain: bool) -> String {
    let exact =
        |exponent: i32| -> f64 { format!("{mantissa}e{exponent}").parse().expect("a number") };
    let text = if plain || mantissa == 0 {
        exact(exponent).to_string()
    } else {
        let shift = mantissa.abs().ilog10() as i32;
        let factor = match exact(-shift).to_string().as_str() {
            "1" => String::new(),
            "-1" => "−".into(),
            digits => format!("{digits}×"),
        };
        let power = (exponent + shift).to_string().replace('-', "−");
        return format!(
            r#"{}10<tspan dy="-5" font-size="10">{power}</tspan>"#,
            factor.replace('-', "−")
        );
    };
    text.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64]) -> Vec<String> {
        let ticks = axis.fit(values.iter().copied(), 0.0).ticks();
        ticks.into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn ticks_are_round_and_exact() {
        assert_eq!(
            labels(Axis::linear(""), &[-0.1, 0.33]),
            ["−0.1", "0", "0.1", "0.2", "0.3"]
        );
        assert_eq!(
            labels(Axis::log(""), &[0.01, 0.0, 100.0]),
            ["0.01", "0.1", "1", "10", "100"]
        );
    }

    #[test]
    fn any_data_gets_a_few_ticks() {
        let values = [
            0.0,
            5e-324,
            1e-305,
            -1e-300,
            1.0,
            1.0 + 1e-15,
            -1e300,
            1e308,
            f64::NAN,
        ];
        for axis in [Axis::linear(""), Axis::log("")] {
            for (a, b) in values.iter().flat_map(|a| values.map(|b| (*a, b))) {
                let count = labels(axis.clone(), &[a, b]).len();
                assert!(
                    (1..=12).contains(&count),
                    "{count} ticks from {a:e} to {b:e}"
                );
            }
        }
    }
}
