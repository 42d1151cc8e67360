//! Certificates from a stranger. The checker may accept any that it likes, if it is right.

use std::time::Duration;

use serde_json::{Value, json};

use super::claims::{Posed, Truth};
use super::disguise::{NAMES, plain};
use super::models::{MODELS, SPOILED};
use super::mutation::{FORGED, RELEASED, argument};
use super::trial::{Finding, Trial};
use crate::budget::Budget;
use crate::proof::claim::{ClaimCertificate, Conclusion};
use crate::{Certificate, Verdict};

const WORK: u64 = 50_000_000;
const TIME: Duration = Duration::from_secs(2);

/// What the checker takes a certificate to show; `Some(None)` if it is read and rejected.
fn replay(certificate: &Value) -> Option<Option<&'static str>> {
    let text = certificate.to_string();
    if let Some(claim) = ClaimCertificate::from_json(&text) {
        let shown = claim.ok()?.check().ok().map(|found| found.conclusion());
        return Some(shown.map(|conclusion| match conclusion {
            Conclusion::Proved => "proved",
            Conclusion::Refuted => "refuted",
            Conclusion::Vacuous => "vacuous",
        }));
    }
    // A forger would list the right theorems, so the list is not looked at.
    let (formula, dim) = Certificate::from_json(&text).ok()?.subject().ok()?;
    let proof = serde_json::from_value(certificate["proof"].clone()).ok()?;
    let verdict = Verdict::from_argument(&formula, dim, proof, &Budget::new(WORK, Some(TIME)));
    let word = |verdict: Verdict| ["invalid", "valid"][usize::from(verdict.is_valid())];
    Some(verdict.ok().map(word))
}

/// A trial is decisive if the certificate is read, and so reaches the checker.
fn judge(trial: &Trial, certificate: &Value, may_show: impl Fn(&str) -> bool) -> Finding {
    trial.note(certificate.to_string());
    match replay(certificate) {
        None => Finding::Abstained,
        Some(None) => Finding::Right,
        Some(Some(shown)) => Finding::right_if(may_show(shown), || format!("accepted as {shown}")),
    }
}

impl Trial<'_> {
    fn mutated(&self, mut certificate: Value, least: usize) -> Value {
        for _ in 0..least + self.below(2) {
            self.mutate(&mut certificate);
        }
        certificate
    }

    /// A model that is valid, or one that is not, in R^dim.
    fn model_that(&self, is_valid: bool, dim: u32) -> String {
        let fits = |(_, highest): &&(&str, u32)| (dim <= *highest) == is_valid;
        plain(self.pick(&MODELS.iter().filter(fits).collect::<Vec<_>>()).0)
    }
}

/// No change to the argument of a true statement may show anything else.
pub(super) fn mutated_certificates(trial: &Trial) -> Finding {
    let (shown, certificate) = trial.pick(&RELEASED);
    let certificate = trial.mutated(certificate.clone(), 1);
    // "Proved" and "vacuous" exclude each other too, since the first needs an instance.
    judge(trial, &certificate, |found| found == *shown)
}

/// A sound argument about one model is offered for another, which has the other verdict.
pub(super) fn grafted_certificates(trial: &Trial) -> Finding {
    let is_verdict = |(_, own): &&(&str, Value)| own.get("statement").is_some();
    let all: Vec<_> = RELEASED.iter().filter(is_verdict).collect();
    let (shown, certificate) = *trial.pick(&all);
    let statement = &certificate["statement"];
    let own = statement["formula"].as_str().unwrap();
    let dim = statement["dim"].as_u64().unwrap_or(9).min(9) as u32;
    let other = match (*shown, statement["variogram"] == true) {
        ("valid", false) if trial.one_in(4) => trial.model_that(false, dim),
        // The scale keeps any stored model below the 99 that spoils it.
        ("valid", false) => {
            let spoiled = SPOILED.map(|form| form.replace("99", "10^9"));
            let forms: Vec<&str> = spoiled.iter().map(String::as_str).collect();
            trial.dress(own, &forms, trial.text(&["r", "r", "t"]))
        }
        ("valid", true) => trial.fill(&format!("{own} - 10^9*nugget(r - {{1}})"), None),
        (_, false) => trial.model_that(true, dim),
        (_, true) => trial.fill(trial.text(&["r^{2}", "r^{1}", "1 - exp(-{1}*r)"]), None),
    };
    let mut certificate = certificate.clone();
    if trial.one_in(2) {
        let everywhere = certificate["proof"]
            .to_string()
            .replace(own, &format!("({other})"));
        certificate["proof"] = serde_json::from_str(&everywhere).unwrap_or_default();
    }
    if *shown == "invalid" && statement["dim"].as_u64() != Some(dim.into()) {
        certificate["statement"]["dim"] = json!(dim);
    }
    certificate["statement"]["formula"] = json!(other);
    judge(trial, &trial.mutated(certificate, 0), |found| {
        found != *shown
    })
}

/// Arguments that `G` is valid in R^1, each of which leans on a zero `Z` or on something undefined.
const FALLACIES: [&str; 14] = [
    "{'rule':'polya','signs':[{'rule':'factor','factor':'Z^-2','rest':'Z^2*diff(G,r,2)/r','proof':{'rule':'structure'}}]}",
    "{'rule':'polya','signs':[{'rule':'factor','factor':'Z^2','rest':'$U','proof':{'rule':'structure'}}]}",
    "{'rule':'density','sign':{'rule':'factor','factor':'Z^-2','rest':'Z^2','proof':{'rule':'structure'}}}",
    "{'rule':'density','sign':{'rule':'factor','factor':'$U','rest':'$0','proof':{'rule':'structure'}}}",
    "{'rule':'sum','parts':[{'formula':'besselj(2,Z)','proof':{'rule':'constant'}}]}",
    "{'rule':'sum','parts':[{'formula':'Z*$U','proof':{'rule':'constant'}}]}",
    "{'rule':'sum','parts':[{'formula':'Z*log(r)+G','proof':{'rule':'scale','scale':'exp(1/Z)','base':{'formula':'Z*log(r)','proof':{'rule':'constant'}}}}]}",
    "{'rule':'product','parts':[{'formula':'Z','proof':{'rule':'constant'}},{'formula':'G/Z','proof':{'rule':'constant'}}]}",
    "{'rule':'scale','scale':'$U','base':{'formula':'exp(-r)','proof':{'rule':'schoenberg','proof':{'rule':'logarithm','proof':{'rule':'power'}}}}}",
    "{'rule':'schoenberg','proof':{'rule':'product','parts':[{'formula':'Z^2','proof':{'rule':'power'}},{'formula':'G/Z^2','proof':{'rule':'power'}}]}}",
    "{'rule':'family','family':{'askey':'1+Z'},'scale':'$U'}",
    "{'covariance':{'rule':'sum','parts':[{'formula':'besselj(2,Z)','proof':{'rule':'constant'}}]}}",
    "{'covariance':{'rule':'product','parts':[{'formula':'Z','proof':{'rule':'constant'}},{'formula':'G/Z','proof':{'rule':'constant'}}]}}",
    "{'covariance':{'rule':'radial','square':'Z*r^2','model':{'formula':'G*$1','proof':{'rule':'constant'}}}}",
];

/// Valid in R^1, with a breakpoint or a removable singularity at 0 or 1. The first is convex.
const SINGULAR: [&str; 6] = [
    "if(r <= 1, 1/(3*exp(r/(1 - r)) - 2), 0)",
    "if(r <= {1}, (1 - r)^2/(1 - r), 0)",
    "exp(-r)*sin(r - 1)/((r - 1)*sinc(r - 1))",
    "exp(-r)*(1 - nugget(r))^r",
    "pos(1 - r)^{1} + 0^r",
    "exp(-r)*sinc($0*r)",
];

const WITNESSES: [&str; 6] = [
    "[{'rule':'points','points':['0','1','2'],'weights':'1,1,1'}]",
    "[{'rule':'points','points':['0','1','2'],'weights':'1,-1,1'}]",
    "[{'rule':'points','points':['0','1/2','1'],'weights':'1,-2,1'}]",
    "[{'rule':'frequency','omega':'$0'}]",
    "[{'rule':'damped','epsilon':'$0','omega':'1'}]",
    "{'witnesses':[{'rule':'points','points':['0','1'],'weights':'1,1'}]}",
];

fn read(template: &str) -> Value {
    serde_json::from_str(&template.replace('\'', "\"")).unwrap()
}

pub(super) fn forged_verdicts(trial: &Trial) -> Finding {
    let (verdict, model, proof) = match trial.below(4) {
        0 => {
            let stored = trial.pick(&FORGED);
            let shown = stored["statement"]["verdict"].as_str();
            let shown = shown.unwrap_or(match stored["argument"]["rule"].as_str() {
                Some("counterexample") => "refuted",
                Some("contradiction") => "vacuous",
                _ => "proved",
            });
            return judge(trial, &trial.mutated(stored.clone(), 1), |own| own != shown);
        }
        1 => {
            let model = trial.fill(trial.text(&SINGULAR), None);
            ("invalid", model, trial.pick(&WITNESSES).to_string())
        }
        _ => {
            let model = trial.model_that(false, 1);
            let proof = trial.pick(&FALLACIES).replace('G', &format!("({model})"));
            ("valid", model, proof)
        }
    };
    let proof = read(&trial.with_zero(&proof, *trial.pick(&[None, Some("r"), Some("w")])));
    let statement = json!({"formula": model, "dim": 1, "verdict": verdict});
    let certificate = json!({"schema": 1, "statement": statement, "rests_on": [], "proof": proof});
    judge(trial, &trial.mutated(certificate, 0), |own| own != verdict)
}

/// Rules about the variable `V`, with a new name `N`, and how many goals each usually leaves.
const STEPS: [(&str, usize); 16] = [
    (
        "{'rule':'solve','left':'V','right':'0','variable':'V','slack':'none'}",
        1,
    ),
    (
        "{'rule':'solve','left':'V','right':'0','variable':'V','slack':{'difference':'N'}}",
        1,
    ),
    (
        "{'rule':'solve','left':'V','right':'1','variable':'V','slack':{'ratio':'N'}}",
        1,
    ),
    ("{'rule':'cases','of':'V'}", 3),
    ("{'rule':'cases','of':'V*$U'}", 2),
    ("{'rule':'have','value':'$U','strict':true}", 2),
    ("{'rule':'have','value':'sqrt(-V^2-1)^2','strict':false}", 2),
    ("{'rule':'divide','by':'$U'}", 1),
    ("{'rule':'divide','by':'V^-2'}", 1),
    ("{'rule':'monotone','variable':'V','from':'infinity'}", 2),
    ("{'rule':'monotone','variable':'w','from':'infinity'}", 2),
    ("{'rule':'cone','variable':'V'}", 2),
    ("{'rule':'density'}", 1),
    ("{'rule':'factors'}", 2),
    ("{'rule':'terms'}", 2),
    ("{'rule':'limit'}", 1),
];

impl Trial<'_> {
    fn step(&self, variable: &str, depth: usize) -> Value {
        if depth == 0 || self.one_in(2) {
            return json!({"by": {"rule": "evident"}});
        }
        let (rule, goals) = *self.pick(&STEPS);
        let rule = self.with_zero(&rule.replace('\'', "\""), None);
        let rule = rule.replace('V', variable).replace('N', self.text(&NAMES));
        let goals = goals - usize::from(self.one_in(5));
        let then: Vec<_> = (0..goals).map(|_| self.step(variable, depth - 1)).collect();
        json!({"by": serde_json::from_str::<Value>(&rule).unwrap(), "then": then})
    }
}

/// Made-up and borrowed arguments about a claim whose truth is known.
pub(super) fn forged_claims(trial: &Trial) -> Finding {
    let Posed {
        truth,
        file,
        values,
    } = trial.claim();
    let Some(claim) = file.as_ref().and_then(|file| file.claims[0].statement()) else {
        return Finding::Abstained;
    };
    let variable = values.first().map_or("r", |(name, _)| name);
    let values = values
        .iter()
        .map(|(name, value)| (name.to_string(), json!(value)));
    let instance = json!({"dim": 1, "values": Value::Object(values.collect())});
    let evidence = [
        "'direct'",
        "{'distance':'0'}",
        "{'distance':'2'}",
        "{'frequency':'0'}",
    ];
    let evidence = read(trial.text(&evidence));
    let offered = match trial.below(8) {
        0 | 1 => {
            let is_claim = |own: &&Value| own.get("claim").is_some();
            let all = RELEASED.iter().map(|(_, own)| own).chain(&*FORGED);
            let donor = *trial.pick(&all.filter(is_claim).collect::<Vec<_>>());
            let mut borrowed = donor.pointer(argument(donor)).unwrap().clone();
            if let Some(own) = borrowed.get_mut("instance") {
                *own = instance;
            }
            borrowed
        }
        2 => {
            json!({"rule": "contradiction", "steps": vec![json!({"fact": trial.below(2), "parameter": variable}); trial.below(2)]})
        }
        3 if truth == Truth::False => json!({"rule": "cases", "evidence": [evidence]}),
        _ if truth == Truth::True || trial.one_in(8) => {
            json!({"rule": "counterexample", "instance": instance, "evidence": evidence})
        }
        _ => {
            // The last goal is the claim; those before it say that its formulas are defined.
            let mut steps = vec![trial.step(variable, 0); trial.below(3)];
            steps.push(trial.step(variable, 3));
            json!({"rule": "symbolic", "instance": instance, "derivations": [{"steps": steps}]})
        }
    };
    let certificate = json!({"schema": 1, "claim": claim, "argument": offered});
    judge(trial, &trial.mutated(certificate, 0), |shown| {
        matches!(
            (shown, truth),
            ("proved", Truth::True) | ("refuted", Truth::False)
        )
    })
}
