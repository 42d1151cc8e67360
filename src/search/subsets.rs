//! The ways to choose some of a few parts, as bit masks.

use crate::formula::Expr;

/// Sums and products of more parts than this are not regrouped.
const MOST_PARTS: usize = 7;

/// The proper, non-empty subsets of `count` things that hold the thing `member`, smallest first.
pub(super) fn subsets(count: usize, member: usize) -> Vec<u32> {
    let all = if count <= MOST_PARTS {
        (1u32 << count) - 1
    } else {
        0
    };
    let mut masks: Vec<u32> = (1..all).filter(|mask| mask >> member & 1 == 1).collect();
    masks.sort_by_key(|mask| mask.count_ones());
    masks
}

pub(super) fn chosen(parts: &[Expr], mask: u32) -> impl Iterator<Item = Expr> {
    parts
        .iter()
        .enumerate()
        .filter(move |(k, _)| mask >> k & 1 == 1)
        .map(|(_, part)| part.clone())
}
