//! Line plots and maps as SVG. The same data always gives the same bytes.
//!
//! A plot brings its own background, so it reads on light and on dark pages.

mod axis;
mod contour;
mod map;

use std::fmt::{self, Display, Formatter};

use super::markup::escaped;
pub(crate) use axis::Axis;
use axis::Scale;
pub(crate) use map::Map;

const WIDTH: f64 = 720.0;
const LEFT: f64 = 88.0;
const RIGHT: f64 = 694.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = 364.0;
const LEGEND_TOP: f64 = BOTTOM + 66.0;
const LEGEND_ROW: f64 = 20.0;
/// A generous width of one character of 13 px text.
const CHARACTER: f64 = 7.4;
const INK: &str = "#24292f";
/// Hues that stay apart under the common kinds of colour blindness.
const COLOURS: [&str; 7] = [
    "#0b6bb5", "#d9590a", "#0a9468", "#b8509a", "#c79a00", "#49a9dd", "#555555",
];

type Point = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Line,
    Dashed,
    Dots,
    /// Dots alone, in the colour of the series before.
    Data,
}

#[derive(Clone, Debug)]
struct Series {
    name: String,
    style: Style,
    points: Vec<Point>,
}

/// A plot. `Display` writes its SVG.
///
/// A point that its axes cannot show, such as NaN, leaves a gap in its line. A series without a
/// name stays out of the legend.
#[derive(Clone, Debug)]
pub(crate) struct Plot {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    marks: Vec<(String, Point)>,
}

impl Plot {
    pub(crate) fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            series: Vec::new(),
            marks: Vec::new(),
        }
    }

    pub(crate) fn line(
        self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        self.with(name.into(), Style::Line, points)
    }

    pub(crate) fn dashed(
        self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        self.with(name.into(), Style::Dashed, points)
    }

    /// A line with a dot at each point, for a few discrete values.
    pub(crate) fn dots(
        self,
        name: impl Into<String>,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        self.with(name.into(), Style::Dots, points)
    }

    /// Data as dots, and their model as a line of the same colour.
    pub(crate) fn fitted(
        self,
        name: impl Into<String>,
        data: impl IntoIterator<Item = Point>,
        model: impl IntoIterator<Item = Point>,
    ) -> Self {
        self.line(name, model)
            .with(String::new(), Style::Data, data)
    }

    /// Rings one point and writes `label` beside it.
    pub(crate) fn mark(mut self, label: impl Into<String>, point: Point) -> Self {
        self.marks.push((label.into(), point));
        self
    }

    fn with(mut self, name: String, style: Style, points: impl IntoIterator<Item = Point>) -> Self {
        let points = points.into_iter().collect();
        self.series.push(Series {
            name,
            style,
            points,
        });
        self
    }

    fn frame(&self) -> Frame<'_> {
        let points = || {
            let lines = self.series.iter().flat_map(|series| &series.points);
            lines
                .chain(self.marks.iter().map(|(_, point)| point))
                .filter(|(x, y)| self.x.shows(*x) && self.y.shows(*y))
        };
        Frame {
            x: self.x.fit(points().map(|point| point.0), 0.0),
            y: self.y.fit(points().map(|point| point.1), 0.05),
            right: RIGHT,
        }
    }

    /// Each named series with its colour and the place of its entry, in rows under the plot.
    fn legend(&self) -> Vec<(&Series, &'static str, Point)> {
        let (mut x, mut y) = (LEFT, LEGEND_TOP);
        let named = self
            .coloured()
            .filter(|(series, _)| !series.name.is_empty());
        named
            .map(|(series, colour)| {
                let width = 46.0 + CHARACTER * series.name.chars().count() as f64;
                if x > LEFT && x + width > WIDTH {
                    (x, y) = (LEFT, y + LEGEND_ROW);
                }
                x += width;
                (series, colour, (x - width, y))
            })
            .collect()
    }

    fn coloured(&self) -> impl Iterator<Item = (&Series, &'static str)> {
        self.series.iter().scan(0, |used, series| {
            *used += usize::from(series.style != Style::Data);
            Some((series, COLOURS[(*used - 1) % COLOURS.len()]))
        })
    }
}

impl Display for Plot {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (frame, legend) = (self.frame(), self.legend());
        let height = legend
            .last()
            .map_or(LEGEND_TOP - 8.0, |(.., (_, y))| y + LEGEND_ROW);
        heading(f, &self.title, [&self.x, &self.y], RIGHT, height)?;
        frame.grid(f)?;
        // A nested viewport clips without an id, which would clash between plots in one page.
        let (x, y, w, h) = (LEFT - 4.0, TOP, RIGHT - LEFT + 8.0, BOTTOM - TOP);
        writeln!(
            f,
            r#"<svg x="{x}" y="{y}" width="{w}" height="{h}" viewBox="{x} {y} {w} {h}">"#
        )?;
        for (series, colour) in self.coloured() {
            let pixels: Vec<_> = series
                .points
                .iter()
                .map(|&point| frame.pixel(point))
                .collect();
            stroke(f, &pixels, series.style, colour)?;
        }
        writeln!(f, "</svg>")?;
        for (label, point) in &self.marks {
            frame
                .pixel(*point)
                .map_or(Ok(()), |pixel| mark(f, label, pixel, RIGHT))?;
        }
        for (series, colour, (x, y)) in legend {
            stroke(
                f,
                &[x, x + 24.0].map(|x| Some((x, y - 4.0))),
                series.style,
                colour,
            )?;
            let name = text(&series.name, 80);
            writeln!(f, r#"<text x="{:.1}" y="{y}">{name}</text>"#, x + 32.0)?;
        }
        writeln!(f, "</svg>")
    }
}

/// Opens the SVG, and writes the title and the names of the axes.
fn heading(
    f: &mut Formatter<'_>,
    title: &str,
    [x, y]: [&Axis; 2],
    right: f64,
    height: f64,
) -> fmt::Result {
    let (centre, middle) = ((LEFT + right) / 2.0, (TOP + BOTTOM) / 2.0);
    writeln!(
        f,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{INK}">
<title>{}</title>
<rect width="100%" height="100%" rx="6" fill="white"/>
<g text-anchor="middle">
<text x="{}" y="27" font-size="14" font-weight="bold">{}</text>
<text x="{centre}" y="{}">{}</text>
<text transform="translate(19 {middle}) rotate(-90)">{}</text>
</g>"#,
        text(title, usize::MAX),
        WIDTH / 2.0,
        text(title, 84),
        BOTTOM + 42.0,
        text(&x.label, 80),
        text(&y.label, 48),
    )
}

/// The two fitted axes, and the pixel at which the first ends.
struct Frame<'a> {
    x: Scale<'a>,
    y: Scale<'a>,
    right: f64,
}

impl Frame<'_> {
    fn pixel(&self, (x, y): Point) -> Option<Point> {
        Some(self.at(self.x.place(x)?, self.y.place(y)?))
    }

    /// The pixel at these fractions of the two axes.
    fn at(&self, x: f64, y: f64) -> Point {
        (between(LEFT, self.right, x), up(y))
    }

    fn grid(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let right = self.right;
        for tick in self.x.ticks() {
            let (x, y, label) = (self.at(tick.at, 0.0).0, BOTTOM + 20.0, tick.label);
            writeln!(
                f,
                r##"<path d="M{x} {TOP}V{BOTTOM}" stroke="#e6e8eb"/><text x="{x}" y="{y}" text-anchor="middle">{label}</text>"##
            )?;
        }
        for tick in self.y.ticks() {
            let (x, y, label) = (LEFT - 8.0, up(tick.at), tick.label);
            // The sign is what these plots are about, so zero stands out.
            let colour = if label == "0" { "#7d8590" } else { "#e6e8eb" };
            writeln!(
                f,
                r#"<path d="M{LEFT} {y}H{right}" stroke="{colour}"/><text x="{x}" y="{:.1}" text-anchor="end">{label}</text>"#,
                y + 4.5
            )?;
        }
        writeln!(
            f,
            r##"<path d="M{LEFT} {TOP}H{right}V{BOTTOM}H{LEFT}Z" fill="none" stroke="#afb5bd"/>"##
        )
    }
}

fn up(fraction: f64) -> f64 {
    between(BOTTOM, TOP, fraction)
}

/// To a tenth of a pixel, and never so far outside that a viewer gives up on the line.
fn between(start: f64, end: f64, fraction: f64) -> f64 {
    let pixel = start + (end - start) * fraction.clamp(-100.0, 100.0);
    (pixel * 10.0).round() / 10.0
}

fn stroke(
    f: &mut Formatter<'_>,
    pixels: &[Option<Point>],
    style: Style,
    colour: &str,
) -> fmt::Result {
    f.write_str(r#"<path d=""#)?;
    for run in pixels
        .split(Option::is_none)
        .filter(|_| style != Style::Data)
    {
        let run: Vec<Point> = run.iter().flatten().copied().collect();
        for (index, (x, y)) in thin(&run).enumerate() {
            write!(f, "{}{x} {y}", if index == 0 { 'M' } else { 'L' })?;
        }
        if run.len() == 1 {
            f.write_str("h0.1")?;
        }
    }
    let dashes = if style == Style::Dashed {
        r#" stroke-dasharray="6 5""#
    } else {
        ""
    };
    writeln!(
        f,
        r#"" fill="none" stroke="{colour}" stroke-width="2" stroke-linejoin="round" stroke-linecap="round"{dashes}/>"#
    )?;
    let mut dots = pixels
        .iter()
        .flatten()
        .filter(|_| matches!(style, Style::Dots | Style::Data));
    dots.try_for_each(|(x, y)| writeln!(f, r#"<circle cx="{x}" cy="{y}" r="3" fill="{colour}"/>"#))
}

/// Of the points in one column of pixels, the first, the last and the extremes: all that shows.
fn thin(run: &[Point]) -> impl Iterator<Item = Point> {
    run.chunk_by(|a, b| a.0.floor() == b.0.floor())
        .flat_map(|column| {
            let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
            let all = || 0..column.len();
            let kept = [
                all().next(),
                all().min_by(by_height),
                all().max_by(by_height),
                all().last(),
            ];
            all()
                .filter(move |index| kept.contains(&Some(*index)))
                .map(|index| column[index])
        })
}

fn mark(f: &mut Formatter<'_>, label: &str, (x, y): Point, right: f64) -> fmt::Result {
    if !(LEFT..=right).contains(&x) || !(TOP..=BOTTOM).contains(&y) {
        return Ok(());
    }
    let (dx, anchor) = if x < (LEFT + right) / 2.0 {
        (9.0, "start")
    } else {
        (-9.0, "end")
    };
    let dy = if y < TOP + 24.0 { 18.0 } else { -9.0 };
    writeln!(
        f,
        r#"<circle cx="{x}" cy="{y}" r="4.5" fill="none" stroke="{INK}" stroke-width="1.6"/><text x="{:.1}" y="{:.1}" text-anchor="{anchor}" stroke="white" stroke-width="4" stroke-linejoin="round" paint-order="stroke">{}</text>"#,
        x + dx,
        y + dy,
        text(label, 44)
    )
}

/// `raw` as XML character data, cut short after `most` characters.
fn text(raw: &str, most: usize) -> String {
    match raw.char_indices().nth(most) {
        Some((end, _)) => escaped(&raw[..end]) + "…",
        None => escaped(raw),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn linear(title: &str) -> Plot {
        let axis = || Axis::linear(title);
        Plot::new(title, axis(), axis())
    }

    #[test]
    fn text_stays_text() {
        let markup = "<b>&\u{1}";
        let plot = linear(markup)
            .dots(markup, [(0.0, 0.0)])
            .mark(markup, (0.5, 0.5));
        let svg = plot.to_string();
        assert!(!svg.contains("<b>") && !svg.contains('\u{1}'));
        assert_eq!(svg.matches("&lt;b&gt;&amp; ").count(), 6);
    }

    #[test]
    fn an_unknown_value_leaves_a_gap() {
        let points = [
            (0.0, 0.0),
            (0.5, 0.0),
            (0.5, f64::NAN),
            (0.5, 1.0),
            (1.0, 1.0),
        ];
        let svg = linear("").dashed("", points).to_string();
        assert!(
            svg.contains(r#"d="M88 349.5L391 349.5M391 58.5L694 58.5""#),
            "{svg}"
        );
    }

    #[test]
    fn thinning_keeps_a_narrow_dip() {
        let points = (0..=100_000).map(|k| (f64::from(k) / 1e5, f64::from(k != 50_001)));
        let svg = linear("").line("", points).to_string();
        assert!(svg.contains("L391 349.5") && svg.len() < 30_000);
    }
}
