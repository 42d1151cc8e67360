//! The outline of a region of a grid, by marching squares.

use std::collections::BTreeMap;

use super::Point;

/// A node of the grid, by column and row. Those just outside it are in no region.
type Node = (isize, isize);

/// The closed outlines of the region where `height` is positive, in columns and rows.
///
/// A height that is NaN is outside. Every node inside is enclosed, however small its height.
pub(super) fn outlines(
    [columns, rows]: [usize; 2],
    height: impl Fn(usize, usize) -> f64,
) -> Vec<Vec<Point>> {
    let (columns, rows) = (columns as isize, rows as isize);
    let at = |(i, j): Node| match (0..columns).contains(&i) && (0..rows).contains(&j) {
        true => height(i as usize, j as usize),
        false => f64::NAN,
    };
    // An edge that is crossed is its node inside, then its node outside. Each leads to the next.
    let mut next: BTreeMap<[Node; 2], [Node; 2]> = BTreeMap::new();
    for (i, j) in (-1..columns).flat_map(|i| (-1..rows).map(move |j| (i, j))) {
        let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)];
        let inside = corners.map(|corner| at(corner) > 0.0);
        let is_entry = |k: &usize| !inside[k % 4] && inside[(k + 1) % 4];
        for entry in (0..4).filter(is_entry) {
            let last = (entry + 1..).find(|k| !inside[(k + 1) % 4]).unwrap_or(0);
            next.insert(
                [corners[(entry + 1) % 4], corners[entry]],
                [corners[last % 4], corners[(last + 1) % 4]],
            );
        }
    }
    let crossing = |[inner, outer]: [Node; 2]| {
        let share = at(inner) / (at(inner) - at(outer));
        let share = if share > 0.0 || share == 0.0 && at(outer).is_finite() {
            share
        } else {
            0.5
        };
        let place = |from: isize, to: isize, count: isize| {
            (from as f64 + share * (to - from) as f64).clamp(0.0, (count - 1) as f64)
        };
        (
            place(inner.0, outer.0, columns),
            place(inner.1, outer.1, rows),
        )
    };
    let mut outlines = Vec::new();
    while let Some((first, mut edge)) = next.pop_first() {
        let mut outline = vec![crossing(first)];
        while let Some(after) = next.remove(&edge) {
            outline.push(crossing(edge));
            edge = after;
        }
        outlines.push(outline);
    }
    outlines
}

#[test]
fn a_ring_has_two_outlines_at_its_radii() {
    let radius = |(x, y): Point| (x - 20.0).hypot(y - 20.0);
    let found = outlines([41, 41], |i, j| {
        4.0 - (radius((i as f64, j as f64)) - 12.5).abs()
    });
    assert_eq!(found.len(), 2);
    for (outline, expected) in found.iter().zip([16.5, 8.5]) {
        assert!(outline.iter().all(|&p| (radius(p) - expected).abs() < 0.05));
    }
}
