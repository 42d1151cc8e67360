//! The audit of one model as a Markdown page, with its plots and certificates.

use super::AuditReport;
use crate::audit::drawing::{Density, Drawing};
use crate::report::plot::{Axis, Plot};
use crate::report::proof::ProofReport;
use crate::report::verify::markdown::{table, text};
use crate::{Audit, Minimum, Proof};

pub(crate) const PAGE: &str = "audit.md";
/// The most distances of a witness that are ringed.
const RINGED: usize = 24;

#[derive(Default)]
struct Page {
    blocks: Vec<String>,
    files: Vec<(String, String)>,
}

/// Each file with its name. No name depends on the formula.
pub(crate) fn files(
    report: &AuditReport,
    audit: &Audit,
    drawing: Option<&Drawing>,
) -> Vec<(String, String)> {
    let mut page = Page::default();
    let rows = report
        .findings
        .iter()
        .map(|(label, lines)| vec![text(label), text(&lines.join("; "))]);
    page.blocks.extend([
        "# Audit".into(),
        text(&report.headline),
        table(&["about", "finding"], rows),
    ]);
    page.blocks
        .extend(report.notes.iter().map(|note| text(note)));
    page.blocks.push("## Plots".into());
    match drawing {
        Some(drawing) => {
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
    for proof in audit
        .dimensions
        .valid
        .iter()
        .chain(&audit.dimensions.invalid)
        .chain(asked)
    {
        page.proof(proof);
    }
    page.files
        .push((PAGE.into(), page.blocks.join("\n\n") + "\n"));
    page.files
}

impl Page {
    fn image(&mut self, name: String, title: &str, plot: &Plot) {
        self.blocks.push(format!("![{title}]({name})"));
        self.files.push((name, plot.to_string()));
    }

    fn model(&mut self, audit: &Audit, drawing: &Drawing) {
        let mut plot = Plot::new(
            "The model",
            Axis::linear("distance r"),
            Axis::linear("C(r)"),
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
        if drawing.lags.len() <= RINGED {
            for (index, lag) in drawing.lags.iter().enumerate() {
                plot = plot.mark(
                    if index == 0 {
                        "lags of the witness"
                    } else {
                        ""
                    },
                    *lag,
                );
            }
        }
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
            Err(error) => self.blocks.push(text(&format!(
                "No density is drawn in dimension {dim}: {}.",
                error.message()
            ))),
        }
        if let Some(points) = &density.detail {
            let title = format!("The density in dimension {dim}, around the witness");
            self.image(format!("witness-{dim}.svg"), &title, &plot(&title, points));
        }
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
        let mut account = Vec::new();
        // Writing to memory cannot fail. No line starts with a backtick, so none ends the fence.
        let _ = ProofReport::new(proof).write_text(&mut account);
        self.blocks.extend([
            format!("## {verdict} in {place}"),
            format!("```text\n{}```", String::from_utf8_lossy(&account)),
            format!("`bochner recheck` replays the [certificate]({name})."),
        ]);
        self.files.push((name, proof.certificate().to_json()));
    }
}
