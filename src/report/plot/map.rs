//! Maps of a function of two variables, with the region where it is negative hatched.

use std::fmt::{self, Display, Formatter, Write};

use super::axis::Scale;
use super::contour::outlines;
use super::{
    Axis, BOTTOM, Frame, LEFT, LEGEND_ROW, LEGEND_TOP, Point, TOP, between, heading, mark, text,
};

/// The map ends here, and the colour scale stands to the right of it.
const RIGHT: f64 = 574.0;
const BAR: f64 = 594.0;
const BAR_WIDTH: f64 = 14.0;
/// Shades of each sign.
const BANDS: u32 = 12;
/// A logarithmic colour scale goes down to this share of the largest value.
const DEPTH: f64 = 1e-12;
/// The palest and the darkest shade, as red, green and blue.
const POSITIVE: [[f64; 3]; 2] = [[240.0, 246.0, 252.0], [8.0, 74.0, 140.0]];
const NEGATIVE: [[f64; 3]; 2] = [[255.0, 228.0, 200.0], [222.0, 96.0, 12.0]];
const HATCH: &str = "#8a2c00";
const UNKNOWN: &str = "#c9ccd1";

/// A function on a grid. `Display` writes its SVG.
///
/// A value that is NaN is drawn grey. Any value below 0 is hatched, so one that is too small for
/// an `f64` should be given as `-f64::MIN_POSITIVE`.
#[derive(Clone, Debug)]
pub(crate) struct Map {
    title: String,
    /// Across, up, and the colour scale, which shows the modulus.
    axes: [Axis; 3],
    nodes: [Vec<f64>; 2],
    values: Vec<f64>,
    marks: Vec<(String, Point)>,
}

impl Map {
    /// The nodes of each axis increase. `values` has the value at (xᵢ, yⱼ) in place i·ny + j.
    pub(crate) fn new(
        title: impl Into<String>,
        axes: [Axis; 3],
        nodes: [Vec<f64>; 2],
        values: Vec<f64>,
    ) -> Self {
        assert_eq!(values.len(), nodes[0].len() * nodes[1].len());
        Self {
            title: title.into(),
            axes,
            nodes,
            values,
            marks: Vec::new(),
        }
    }

    /// Rings one point and writes `label` beside it.
    pub(crate) fn mark(mut self, label: impl Into<String>, point: Point) -> Self {
        self.marks.push((label.into(), point));
        self
    }

    fn colour_scale(&self) -> Scale<'_> {
        let sizes = || self.values.iter().map(|value| value.abs());
        let largest = sizes().filter(|size| size.is_finite()).fold(0.0, f64::max);
        let shown = sizes().filter(|size| *size > 0.0);
        let floored = shown.map(|size| size.max(largest * DEPTH));
        let top = (largest == 0.0).then_some(1.0);
        self.axes[2].fit(floored.chain([0.0]).chain(top), 0.0)
    }

    /// The path around the nodes at which `height` of the value is positive.
    fn region(&self, frame: &Frame, height: impl Fn(f64) -> f64) -> String {
        let counts = self.nodes.each_ref().map(Vec::len);
        let heights: Vec<f64> = self.values.iter().map(|&value| height(value)).collect();
        let place = |axis: usize, index: f64| {
            let at = |k: f64| [&frame.x, &frame.y][axis].place(self.nodes[axis][k as usize]);
            let (from, to) = (at(index.floor())?, at(index.ceil())?);
            Some(from + (to - from) * index.fract())
        };
        let pixel = |&(i, j): &Point| Some(frame.at(place(0, i)?, place(1, j)?));
        let mut path = String::new();
        for outline in outlines(counts, |i, j| heights[i * counts[1] + j]) {
            let pixels: Vec<Point> = outline.iter().filter_map(pixel).collect();
            for (index, (x, y)) in corners(&pixels).into_iter().enumerate() {
                let _ = write!(path, "{}{x} {y}", if index == 0 { 'M' } else { ' ' });
            }
            path.push_str(if pixels.is_empty() { "" } else { "Z" });
        }
        path
    }

    /// Paints each band over the paler ones, and its shade in the colour scale.
    fn shade(&self, f: &mut Formatter<'_>, frame: &Frame, sign: f64, bar: f64) -> fmt::Result {
        let (scale, [pale, dark]) = (
            self.colour_scale(),
            if sign > 0.0 { POSITIVE } else { NEGATIVE },
        );
        for band in 0..BANDS {
            let level = f64::from(band) / f64::from(BANDS);
            let path = self.region(frame, |value| match band {
                0 if sign > 0.0 => f64::from(!value.is_nan()) - 0.5,
                0 => -value,
                _ => scale.place(sign * value).unwrap_or(f64::NAN) - level,
            });
            let share = f64::from(band) / f64::from(BANDS - 1);
            let [r, g, b] = [0, 1, 2].map(|k| (pale[k] + (dark[k] - pale[k]) * share) as u8);
            let (y, end) = (between(BOTTOM, TOP, level), bar + BAR_WIDTH);
            writeln!(
                f,
                r##"<path d="{path}M{bar} {y}H{end}V{TOP}H{bar}Z" fill="#{r:02x}{g:02x}{b:02x}"/>"##
            )?;
        }
        let (x, symbol) = (bar + BAR_WIDTH / 2.0, if sign > 0.0 { '+' } else { '−' });
        writeln!(
            f,
            r#"<text x="{x}" y="{}" text-anchor="middle">{symbol}</text>"#,
            BOTTOM + 15.0
        )
    }

    fn colour_labels(&self, f: &mut Formatter<'_>, x: f64) -> fmt::Result {
        for tick in self.colour_scale().ticks() {
            let y = between(BOTTOM, TOP, tick.at);
            writeln!(
                f,
                r##"<path d="M{x} {y}h4" stroke="#7d8590"/><text x="{}" y="{:.1}">{}</text>"##,
                x + 7.0,
                y + 4.5,
                tick.label
            )?;
        }
        writeln!(
            f,
            r#"<text transform="translate(706 {}) rotate(-90)" text-anchor="middle">{}</text>"#,
            (TOP + BOTTOM) / 2.0,
            text(&self.axes[2].label, 48)
        )
    }
}

impl Display for Map {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let fitted = |k: usize| self.axes[k].fit(self.nodes[k].iter().copied(), 0.0);
        let frame = Frame {
            x: fitted(0),
            y: fitted(1),
            right: RIGHT,
        };
        let height = LEGEND_TOP + LEGEND_ROW;
        heading(
            f,
            &self.title,
            [&self.axes[0], &self.axes[1]],
            RIGHT,
            height,
        )?;
        frame.grid(f)?;
        writeln!(
            f,
            r#"<g fill-rule="evenodd"><path d="M{LEFT} {TOP}H{RIGHT}V{BOTTOM}H{LEFT}Z" fill="{UNKNOWN}"/>"#
        )?;
        self.shade(f, &frame, 1.0, BAR)?;
        let (negative, y) = (self.region(&frame, |value| -value), LEGEND_TOP);
        let swatch = |x: f64| format!("M{x} {}h24v14h-24Z", y - 12.0);
        if negative.is_empty() {
            self.colour_labels(f, BAR + BAR_WIDTH)?;
            let words = "no negative value on this grid";
            writeln!(f, r#"<text x="{LEFT}" y="{y}">{words}</text>"#)?;
        } else {
            self.shade(f, &frame, -1.0, BAR + BAR_WIDTH)?;
            self.colour_labels(f, BAR + 2.0 * BAR_WIDTH)?;
            writeln!(
                f,
                r#"<pattern id="hatch" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M3 0V7" stroke="{HATCH}" stroke-opacity="0.6"/></pattern>
<path d="{negative}{}" fill="url(#hatch)" stroke="{HATCH}" stroke-width="1.6" stroke-linejoin="round" stroke-linecap="round"/>
<text x="{}" y="{y}">negative</text>"#,
                swatch(LEFT),
                LEFT + 32.0
            )?;
        }
        if self.values.iter().any(|value| value.is_nan()) {
            let x = LEFT + 240.0;
            writeln!(
                f,
                r#"<path d="{}" fill="{UNKNOWN}"/><text x="{}" y="{y}">no value</text>"#,
                swatch(x),
                x + 32.0
            )?;
        }
        writeln!(f, "</g>")?;
        for (label, point) in &self.marks {
            (frame.pixel(*point)).map_or(Ok(()), |pixel| mark(f, label, pixel, RIGHT))?;
        }
        writeln!(f, "</svg>")
    }
}

/// The points of a line that lie more than a quarter of a pixel off the chord that would replace them.
fn corners(line: &[Point]) -> Vec<Point> {
    let is_near = |a: Point, b: Point, p: &Point| {
        let (dx, dy) = (b.0 - a.0, b.1 - a.1);
        let along = ((p.0 - a.0) * dx + (p.1 - a.1) * dy) / (dx * dx + dy * dy).max(1e-9);
        let along = along.clamp(0.0, 1.0);
        (p.0 - a.0 - along * dx).hypot(p.1 - a.1 - along * dy) < 0.25
    };
    let (mut kept, mut anchor) = (line.iter().take(1).copied().collect::<Vec<_>>(), 0);
    for end in 1..line.len() {
        let skipped = &line[anchor..end];
        if !skipped.iter().all(|p| is_near(line[anchor], line[end], p)) {
            anchor = end - 1;
            kept.push(line[anchor]);
        }
    }
    kept.extend(line.last());
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(title: &str, value: impl Fn(f64, f64) -> f64) -> String {
        let nodes: Vec<f64> = (0..=100).map(|k| f64::from(k) / 100.0).collect();
        let all = nodes
            .iter()
            .flat_map(|x| nodes.iter().map(|y| value(*x, *y)));
        let axes = [0; 3].map(|_| Axis::linear(title));
        Map::new(title, axes, [nodes.clone(), nodes.clone()], all.collect()).to_string()
    }

    #[test]
    fn one_tiny_negative_value_is_marked() {
        let dip = |depth: f64| drawn("", |x, y| if (x, y) == (0.5, 0.5) { depth } else { 1.0 });
        assert!(dip(-1e-300).contains(r#"<path d="M331 204 331 204ZM88"#));
        assert!(dip(-1e-300).contains(">negative<") && !dip(0.0).contains(">negative<"));
        assert!(dip(f64::NAN).contains(">no value<"));
    }

    #[test]
    fn a_map_is_small_and_its_text_stays_text() {
        let svg = drawn("<b>", |x, y| (9.0 * x).cos() * (-3.0 * y).exp());
        assert!(svg.len() < 20_000 && !svg.contains("<b>"), "{}", svg.len());
    }
}
