//! The Markdown pages: one for each claim file, with its findings first.

use super::markdown::{sentence, table, text};
use super::{INDEX, certificate_path, proofs, studies, tables, words};
use crate::claims::{Claim, Decision, Exhibit, Ground, Outcome, Shown, Verified};
use crate::report::plot::{Axis, Plot};

pub(super) fn tally(verified: &Verified) -> String {
    words::tally(verified.decisions.iter().map(Decision::outcome))
}

/// The page of one claim file, its plots and its certificates.
pub(super) fn files(verified: &Verified, name: &str) -> Vec<(String, String)> {
    let mut page = Page {
        verified,
        name,
        blocks: Vec::new(),
        files: Vec::new(),
    };
    page.opening();
    page.findings();
    page.blocks.extend(studies::blocks(verified));
    page.infima();
    page.densities();
    page.plots();
    page.claims();
    page.unproved();
    page.unchecked();
    page.proofs();
    page.files
        .insert(0, (format!("{name}.md"), page.blocks.join("\n\n") + "\n"));
    page.files
}

struct Page<'a> {
    verified: &'a Verified<'a>,
    name: &'a str,
    blocks: Vec<String>,
    files: Vec<(String, String)>,
}

pub(super) fn title(claim: &Claim) -> &str {
    claim.title.as_ref().unwrap_or(&claim.id)
}

pub(super) fn place(claim: &Claim) -> String {
    text(claim.place.as_deref().unwrap_or_default())
}

fn heading(claim: &Claim) -> String {
    match &claim.place {
        Some(place) => text(&format!("{place}: {}", title(claim))),
        None => text(title(claim)),
    }
}

pub(super) const DOUBT: &str =
    "† The claim was read from a machine-extracted copy, and the fault may be the extraction's.";

pub(super) fn mark(claim: &Claim) -> &'static str {
    if claim.doubtful_copy { " †" } else { "" }
}

/// The claims that did not hold, each with its index, in order of consequence.
pub(super) fn findings<'a>(verified: &'a Verified) -> Vec<(usize, (&'a Claim, &'a Decision))> {
    let mut found: Vec<_> = verified.claims().enumerate().collect();
    found.retain(|(_, (_, own))| !own.outcome().holds());
    found.sort_by_key(|(_, (claim, own))| {
        (!own.is_finding(), claim.consequence, claim.doubtful_copy)
    });
    found
}

impl Page<'_> {
    fn add(&mut self, block: impl Into<String>) {
        self.blocks.push(block.into());
    }

    fn image(&mut self, title: &str, plot: &Plot) {
        let path = format!("{}/plot-{}.svg", self.name, self.files.len() + 1);
        self.add(format!("![{}]({path})", text(title)));
        self.files.push((path, plot.to_string()));
    }

    /// The evidence for a claim, with a link to its certificate.
    fn evidence(&self, index: usize) -> String {
        let decision = &self.verified.decisions[index];
        let words = sentence(&words::evidence(decision).join(" "));
        match &decision.ground {
            Ground::Certified(found) if !words::proof(found).is_empty() => format!(
                "{words} [Proof](#proof-{}), [certificate]({}).",
                index + 1,
                certificate_path(self.name, index)
            ),
            Ground::Certified(_) => format!(
                "{words} [Certificate]({}).",
                certificate_path(self.name, index)
            ),
            Ground::Refusal(..) => format!(
                "{words} [Certificate]({}).",
                certificate_path(self.name, index)
            ),
            _ => words,
        }
    }

    fn opening(&mut self) {
        let source = &self.verified.file.source;
        self.add(format!("# {}", text(&source.title)));
        self.blocks.extend(source.citation.as_deref().map(text));
        self.add(format!("> {}.", tally(self.verified)));
        self.add(format!(
            "A checked claim held at every instance tried, which is not a proof; see [what each outcome means]({INDEX}#outcomes)."
        ));
        self.blocks.extend(source.note.as_deref().map(text));
    }

    fn findings(&mut self) {
        let verified = self.verified;
        let found = findings(verified);
        self.add("## Findings");
        if found.is_empty() {
            return self.add("None: every claim held.");
        }
        let rows = found
            .iter()
            .zip(1..)
            .map(|((_, (claim, decision)), number)| {
                vec![
                    format!("{number}"),
                    place(claim),
                    text(title(claim)),
                    format!("[{}](#finding-{number}){}", decision.outcome(), mark(claim)),
                ]
            });
        self.add(table(&["", "where", "claim", "outcome"], rows));
        if found.iter().any(|(_, (claim, _))| claim.doubtful_copy) {
            self.add(DOUBT);
        }
        for ((index, (claim, decision)), number) in found.into_iter().zip(1..) {
            self.add(format!(
                "### <a id=\"finding-{number}\"></a>{number}. {}{}",
                heading(claim),
                mark(claim)
            ));
            let mut lines = vec![
                format!(
                    "- **Printed:** {}",
                    sentence(&words::claim(claim, self.verified.file))
                ),
                format!(
                    "- **Found {}:** {}",
                    decision.outcome(),
                    self.evidence(index)
                ),
            ];
            lines.extend(
                claim
                    .note
                    .as_ref()
                    .map(|note| format!("- **Note:** {}", text(note))),
            );
            for (index, (other, decision)) in verified.claims().enumerate() {
                if other.corrects.as_ref() == Some(&claim.id) {
                    let (statement, evidence) = (
                        sentence(&words::claim(other, verified.file)),
                        self.evidence(index),
                    );
                    lines.push(format!(
                        "- **Corrected form, {}:** {statement} {evidence}",
                        decision.outcome()
                    ));
                }
            }
            self.add(lines.join("\n"));
        }
    }

    fn infima(&mut self) {
        let all = self
            .verified
            .claims()
            .filter_map(|(claim, decision)| match &decision.exhibit {
                Some(Exhibit::Infimum(approaches)) if decision.outcome().holds() => {
                    Some((claim, &approaches[..]))
                }
                _ => None,
            });
        let all: Vec<_> = all.collect();
        if all.is_empty() {
            return;
        }
        let infima: Vec<_> = all
            .iter()
            .map(|(claim, approaches)| (title(claim), *approaches))
            .collect();
        self.add("## Limits by dimension");
        self.add("To 30 significant digits, without trailing zeros. No isotropic correlation in d dimensions goes below the Bessel bound, the minimum of `gamma(d/2)*(2/r)^(d/2 - 1)*besselj(d/2 - 1, r)`.");
        self.add(tables::limits(&infima));
        if let Some(plot) = tables::limits_plot(&infima) {
            self.image("The limits by dimension", &plot);
        }
        self.add("## Convergence");
        self.add("Certified minima of models that meet the hypotheses, along the route that was found to lead lowest.");
        for (claim, approaches) in all {
            self.add(format!("### {}", heading(claim)));
            self.add(sentence(&words::claim(claim, self.verified.file)));
            self.blocks.extend(claim.note.as_deref().map(text));
            self.blocks.extend(tables::convergence(approaches));
        }
    }

    fn densities(&mut self) {
        let all = self
            .verified
            .claims()
            .filter_map(|(claim, decision)| match &decision.exhibit {
                Some(Exhibit::Densities(rows)) if decision.outcome().holds() => Some((claim, rows)),
                _ => None,
            });
        for (rank, (claim, rows)) in all.enumerate() {
            if rank == 0 {
                self.add("## Densities");
                self.add("The quadrature is an enclosure made from the model's values alone. The f64 estimate shares no numerics with it, and is given only where it seems good to 6 digits. Shared digits are counted up to 30 and up to 6.");
            }
            self.add(format!("### {}", heading(claim)));
            let statement = sentence(&words::claim(claim, self.verified.file));
            self.add(format!(
                "{statement} All {} comparisons agree; here is one for each dimension.",
                rows.len()
            ));
            self.add(tables::densities(rows));
        }
    }

    fn plots(&mut self) {
        let verified = self.verified;
        self.blocks
            .extend(verified.file.plots.first().map(|_| "## Plots".into()));
        for (wanted, drawing) in verified.file.plots.iter().zip(&verified.drawings) {
            let (x, y) = match wanted.show {
                Shown::Model => ("distance r", "C(r)"),
                Shown::Density => ("frequency w", "f(w)"),
            };
            let plot = Plot::new(&wanted.title, Axis::linear(x), Axis::linear(y));
            let curves = wanted.curves.iter().zip(drawing);
            let plot = curves.fold(plot, |plot, (curve, points)| {
                plot.line(&curve.label, points.iter().copied())
            });
            self.image(&wanted.title, &plot);
        }
    }

    fn unproved(&mut self) {
        let checked = self
            .verified
            .claims()
            .filter(|(_, own)| own.outcome() == Outcome::Checked)
            .filter(|(_, own)| !matches!(own.ground, Ground::Estimates(_)));
        let item = |(claim, decision): (&Claim, &Decision)| {
            let statement = sentence(&words::claim(claim, self.verified.file));
            let why = match decision.ground {
                Ground::Examples(_) => words::evidence(decision),
                _ => decision.remarks.clone(),
            };
            format!(
                "- {}. {statement} {}",
                heading(claim),
                sentence(&why.join(" "))
            )
        };
        let items: Vec<String> = checked.map(item).collect();
        if !items.is_empty() {
            self.add("## Checked, not proved");
            self.add("These held at every instance tried, and may yet fail at another.");
            self.add(items.join("\n"));
        }
    }

    fn unchecked(&mut self) {
        let all = &self.verified.file.unchecked;
        if !all.is_empty() {
            let rows = all
                .iter()
                .map(|own| vec![text(&own.place), text(&own.what), text(&own.why)]);
            self.add("## Not checked");
            self.add(table(&["where", "what", "why"], rows));
        }
    }

    fn proofs(&mut self) {
        let all =
            self.verified.claims().zip(1..).filter_map(
                |((claim, decision), number)| match &decision.ground {
                    Ground::Certified(found) => Some((claim, number, words::proof(found))),
                    _ => None,
                },
            );
        for (rank, (claim, number, lines)) in
            all.filter(|(.., lines)| !lines.is_empty()).enumerate()
        {
            if rank == 0 {
                self.add("## Proofs");
                self.add("The checker wrote these lines as it replayed each certificate. It also proved that every formula is defined, which is left out here. A very long formula is cut short.");
            }
            self.add(format!(
                "### <a id=\"proof-{number}\"></a>{}",
                heading(claim)
            ));
            self.add(format!(
                "**Proved:** {}",
                sentence(&words::claim(claim, self.verified.file))
            ));
            self.blocks.extend(proofs::blocks(lines));
        }
    }

    fn claims(&mut self) {
        let verified = self.verified;
        let rows = verified
            .claims()
            .enumerate()
            .map(|(index, (claim, decision))| {
                let surprise = if claim.expects(decision.outcome()) {
                    ""
                } else {
                    ", **unexpected**"
                };
                let shown = !decision.outcome().holds()
                    || matches!(decision.exhibit, Some(Exhibit::Infimum(_)));
                let note = claim
                    .note
                    .as_ref()
                    .filter(|_| !shown)
                    .map(|note| format!(" {}", text(note)));
                let (outcome, evidence) = (
                    decision.outcome(),
                    self.evidence(index) + &note.unwrap_or_default(),
                );
                vec![
                    place(claim),
                    text(title(claim)),
                    format!("{outcome}{surprise}"),
                    evidence,
                ]
            });
        let all = table(&["where", "claim", "outcome", "evidence"], rows);
        self.blocks.extend(["## Every claim".into(), all]);
        for (index, decision) in verified.decisions.iter().enumerate() {
            let certificate = match &decision.ground {
                Ground::Certified(found) => found.certificate().to_json(),
                Ground::Refusal(_, proof) => proof.certificate().to_json(),
                _ => continue,
            };
            self.files
                .push((certificate_path(self.name, index), certificate));
        }
    }
}
