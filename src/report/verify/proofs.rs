//! A proof in Markdown: a nested list, and then what it rests on.

use super::markdown::sentence;

/// A proof with more lines than this is folded.
const UNFOLDED_LINES: usize = 12;

/// The blocks for a proof's lines, which are indented to show what each belongs to.
pub(in crate::report) fn blocks(lines: &[String]) -> Vec<String> {
    let (theorems, steps): (Vec<_>, Vec<_>) =
        lines.iter().partition(|line| line.starts_with("Rests on "));
    // Markdown can go only one level deeper at a time.
    let mut parents: Vec<usize> = Vec::new();
    let item = |line: &&String| {
        let indent = line.len() - line.trim_start().len();
        parents.retain(|parent| *parent < indent);
        let margin = "  ".repeat(parents.len());
        parents.push(indent);
        format!("{margin}- {}", sentence(line.trim_start()))
    };
    let list = steps.iter().map(item).collect::<Vec<_>>().join("\n");
    let proof = match steps.len() {
        count if count > UNFOLDED_LINES => {
            format!(
                "<details><summary>The proof, in {count} lines</summary>\n\n{list}\n\n</details>"
            )
        }
        _ => list,
    };
    let theorems = theorems.into_iter().map(|line| sentence(line));
    [proof].into_iter().chain(theorems).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_deepens_one_level_at_a_time_and_a_long_one_folds() {
        let lines = ["A:", "      `x > 0`.", "      B.", "C.", "Rests on D."].map(String::from);
        assert_eq!(
            blocks(&lines),
            ["- A:\n  - `x > 0`.\n  - B.\n- C.", "Rests on D."]
        );
        assert!(blocks(&vec!["A.".into(); UNFOLDED_LINES + 1])[0].starts_with("<details>"));
    }
}
