//! The audit of one model as a Markdown page, with its plots and certificates.

use super::prose::marked;
use super::{AuditReport, extent};
use crate::audit::drawing::{Atlas, Density, Drawing, Graphs, Sheet, View};
use crate::formula::Role;
use crate::report::plot::{Axis, Map, Plot};
use crate::report::proof::ProofReport;
use crate::report::spectrum::Picture;
use crate::report::verify::markdown::{sentence, table, text};
use crate::report::verify::proofs;
use crate::{Audit, Error, Formula, Minimum, Proof};

pub(crate) const PAGE: &str = "audit.md";
/// The most distances of a witness that are ringed.
const RINGED: usize = 24;

#[derive(Default)]
struct Page {
    blocks: Vec<String>,
    files: Vec<(String, String)>,
}

/// The page in `files`, its plots and its certificates as one HTML page.
pub(crate) fn html(formula: &Formula, files: &[(String, String)]) -> String {
    crate::report::html::document(&format!("Audit of {}", formula.clean_text()), files)
}

/// Each file with its name. No name depends on the formula.
pub(crate) fn files(
    formula: &Formula,
    report: &AuditReport,
    audit: &Audit,
    drawing: Option<&Drawing>,
) -> Vec<(String, String)> {
    let mut page = Page::default();
    page.opening(formula, audit);
    page.findings(report);
    page.blocks.push("## Plots".into());
    match drawing {
        Some(Drawing::Field(atlas)) => page.atlas(audit, atlas),
        Some(Drawing::Radial(drawing)) => {
            page.model(audit, drawing);
            drawing
                .densities
                .iter()
                .for_each(|density| page.density(density));
        }
        None => page
            .blocks
            .push("The time ran out before they were drawn.".into()),
    }
    let asked = audit.verdict.as_ref().and_then(|verdict| verdict.proof());
    let dimensions = &audit.dimensions;
    let all = dimensions.valid.iter().chain(&dimensions.invalid);
    for (rank, proof) in all.chain(asked).enumerate() {
        page.blocks.extend((rank == 0).then(|| "## Proofs".into()));
        page.proof(proof);
    }
    page.files
        .push((PAGE.into(), page.blocks.join("\n\n") + "\n"));
    page.files
}

fn letter(audit: &Audit) -> char {
    match audit.model.role() {
        Role::Covariance => 'C',
        Role::Variogram => 'γ',
    }
}

/// The lags of a witness with their labels, unless they are too many.
fn ringed(lags: &[(f64, f64)]) -> impl Iterator<Item = (&'static str, (f64, f64))> {
    let labels = ["lags of the witness"]
        .into_iter()
        .chain(std::iter::repeat(""));
    labels
        .zip(lags.iter().copied())
        .filter(|_| lags.len() <= RINGED)
}

impl Page {
    fn opening(&mut self, formula: &Formula, audit: &Audit) {
        let code = |formula: &str| sentence(&format!("`{formula}`"));
        self.blocks
            .extend(["# Audit of a model".into(), code(formula.clean_text())]);
        let values = formula.values();
        let values: Vec<_> = values
            .map(|(name, value)| code(&format!("{name} = {value}")))
            .collect();
        if !values.is_empty() {
            self.blocks.push(format!("With {}.", values.join(", ")));
        }
        if formula.read_as().is_some() {
            self.blocks
                .push(format!("It was given as {}", text(formula.text())));
        }
        let extent = sentence(&marked(&extent(&audit.dimensions)));
        self.blocks
            .push(format!("> As a {}, it is {extent}.", formula.role()));
    }

    fn findings(&mut self, report: &AuditReport) {
        let rows = report.findings.iter().flat_map(|(label, lines)| {
            let cell = |line: &str| sentence(&marked(line));
            // Each line has a row, and the first has the label.
            let labels = [label.as_str()].into_iter().chain(std::iter::repeat(""));
            labels
                .zip(lines)
                .map(move |(label, line)| vec![cell(label), cell(line)])
        });
        let table = table(&["about", "finding"], rows);
        self.blocks.extend(["## Findings".into(), table]);
        let note = |note: &String| format!("Note: {}", sentence(&marked(note)));
        self.blocks.extend(report.notes.iter().map(note));
    }

    fn image(&mut self, name: String, title: &str, plot: &impl ToString) {
        self.blocks.push(format!("![{title}]({name})"));
        self.files.push((name, plot.to_string()));
    }

    fn model(&mut self, audit: &Audit, drawing: &Graphs) {
        let mut plot = Plot::new(
            "The model",
            Axis::linear("distance r"),
            Axis::linear(format!("{}(r)", letter(audit))),
        )
        .line("", drawing.model.clone());
        let origin = &audit.origin;
        if let Some(variance) = &origin.variance
            && origin
                .nugget
                .as_ref()
                .is_some_and(|nugget| nugget.to_f64() != 0.0)
        {
            plot = plot.mark("C(0)", (0.0, variance.to_f64()));
        }
        if let Minimum::At { at, value } = &audit.minimum
            && value.to_f64() < 0.0
        {
            plot = plot.mark("minimum", (at.to_f64(), value.to_f64()));
        }
        let plot = ringed(&drawing.lags).fold(plot, |plot, (label, lag)| plot.mark(label, lag));
        self.image("model.svg".into(), "The model", &plot);
    }

    fn density(&mut self, density: &Density) {
        let dim = density.dim;
        let plot = |title: &str, points: &[(f64, f64)]| {
            let plot = Plot::new(title, Axis::linear("frequency w"), Axis::linear("f(w)"))
                .line("", points.to_vec());
            match density
                .witness
                .filter(|(omega, _)| points.iter().any(|(w, _)| w >= omega))
            {
                Some(witness) => plot.mark("witness", witness),
                None => plot,
            }
        };
        match &density.points {
            Ok(points) if points.iter().any(|(_, value)| value.is_finite()) => {
                let title = format!("The density in dimension {dim}");
                self.image(format!("density-{dim}.svg"), &title, &plot(&title, points));
            }
            Ok(_) => self.blocks.push(format!(
                "No value of the density in dimension {dim} was reached."
            )),
            Err(error) => self.no_density(dim, error),
        }
        if let Some(points) = &density.detail {
            let title = format!("The density in dimension {dim}, around the witness");
            self.image(format!("witness-{dim}.svg"), &title, &plot(&title, points));
        }
    }

    fn no_density(&mut self, dim: u32, cause: &Error) {
        let cause = cause.message();
        self.blocks.push(text(&format!(
            "No density is drawn in dimension {dim}: {cause}."
        )));
    }

    fn atlas(&mut self, audit: &Audit, atlas: &Atlas) {
        for (index, sheet) in atlas.sheets.iter().enumerate() {
            let stem = ["model", "model-2"][index.min(1)];
            self.sheet(letter(audit), stem, sheet);
        }
        for (dim, views) in &atlas.densities {
            let drawn = views.as_ref().map_err(Error::clone).and_then(|views| {
                let names = [("density", ""), ("witness", ", out to the witness")];
                views
                    .iter()
                    .zip(names)
                    .try_for_each(|(view, (stem, more))| {
                        let title = format!("The density in dimension {dim}{more}");
                        self.view(format!("{stem}-{dim}.svg"), &title, view)
                    })
            });
            if let Err(error) = drawn {
                self.no_density(*dim, &error);
            }
        }
    }

    /// One plot of both parts of a model in one variable; otherwise a map of each part.
    fn sheet(&mut self, letter: char, stem: &str, sheet: &Sheet) {
        let value = format!("{letter}({})", sheet.variables.join(", "));
        let held = if sheet.is_slice {
            ", with the other variables at 0"
        } else {
            ""
        };
        let axis = |k: usize| Axis::linear(&sheet.variables[k]);
        let names: &[&str] = match sheet.parts.len() {
            1 => &[""],
            _ => &["real part", "imaginary part"],
        };
        let parts = sheet.parts.iter().zip(names);
        let [across, up] = &sheet.nodes[..] else {
            let plot = Plot::new("The model", axis(0), Axis::linear(value));
            let plot = parts.fold(plot, |plot, (part, name)| {
                plot.line(
                    *name,
                    sheet.nodes[0].iter().copied().zip(part.iter().copied()),
                )
            });
            let plot = ringed(&sheet.lags).fold(plot, |plot, (label, lag)| plot.mark(label, lag));
            return self.image(format!("{stem}.svg"), "The model", &plot);
        };
        for ((part, name), suffix) in parts.zip(["", "-imaginary"]) {
            let title = match *name {
                "" => format!("The model{held}"),
                _ => format!("The {name} of the model{held}"),
            };
            let axes = [axis(0), axis(1), Axis::linear(&value)];
            let map = Map::new(&title, axes, [across.clone(), up.clone()], part.clone());
            let map = ringed(&sheet.lags).fold(map, |map, (label, lag)| map.mark(label, lag));
            self.image(format!("{stem}{suffix}.svg"), &title, &map);
        }
    }

    fn view(&mut self, name: String, title: &str, view: &View) -> Result<(), Error> {
        let picture = Picture {
            title,
            convention: "density",
            frequencies: &view.spectrum.names,
            values: &view.spectrum.values,
            witness: view.witness.map(|index| &view.spectrum.values[index]),
        };
        self.image(name, title, &picture.svg()?);
        self.blocks.extend(
            view.spectrum
                .notes
                .iter()
                .map(|note| text(&format!("Note: {note}."))),
        );
        Ok(())
    }

    fn proof(&mut self, proof: &Proof) {
        let verdict = if proof.proves_valid() {
            "Valid"
        } else {
            "Invalid"
        };
        let (name, place) = match proof.dim() {
            Some(dim) => (
                format!("certificate-{dim}.json"),
                format!("dimension {dim}"),
            ),
            None => ("certificate-all.json".into(), "every dimension".into()),
        };
        if self.files.iter().any(|(written, _)| *written == name) {
            return;
        }
        let witnesses = ProofReport::new(proof)
            .witnesses()
            .flat_map(|mut lines| {
                lines[0].insert_str(0, "The witness: ");
                lines
            })
            .collect::<Vec<_>>();
        let theorems = proof
            .theorems()
            .iter()
            .map(|own| format!("Rests on {own}."));
        let steps = proof
            .steps()
            .iter()
            .chain(&witnesses)
            .map(|line| marked(line));
        let anchor = proof.dim().map_or("all".into(), |dim| dim.to_string());
        self.blocks.push(format!(
            "### <a id=\"proof-{anchor}\"></a>{verdict} in {place}"
        ));
        self.blocks
            .extend(proofs::blocks(&steps.chain(theorems).collect::<Vec<_>>()));
        self.blocks.push(format!(
            "`bochner recheck` replays the [certificate]({name})."
        ));
        self.files.push((name, proof.certificate().to_json()));
    }
}
