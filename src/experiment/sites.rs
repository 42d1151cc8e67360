//! Locations, and the values seen at them.

use std::collections::HashMap;

/// Points in R^dim, and perhaps in time. Every coordinate is finite.
#[derive(Clone, Debug)]
pub(crate) struct Sites {
    pub(crate) dim: u32,
    pub(crate) has_time: bool,
    /// Each point has its coordinates in space, then its time.
    pub(crate) points: Vec<Vec<f64>>,
}

/// One finite value at each site.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) sites: Sites,
    pub(crate) values: Vec<f64>,
}

impl Sites {
    pub(crate) fn len(&self) -> usize {
        self.points.len()
    }

    /// The points with these indices.
    pub(crate) fn select(&self, indices: &[usize]) -> Self {
        Self {
            points: indices.iter().map(|&i| self.points[i].clone()).collect(),
            ..*self
        }
    }

    /// The indices of the first two points that coincide.
    pub(crate) fn repeated(&self) -> Option<(usize, usize)> {
        let mut seen = HashMap::new();
        self.points.iter().enumerate().find_map(|(index, point)| {
            // Adding 0 turns −0 into 0.
            let bits: Vec<_> = point.iter().map(|x| (x + 0.0).to_bits()).collect();
            Some((seen.insert(bits, index)?, index))
        })
    }
}
