//! What a refutation hands to its reader.

use rug::Rational;

use crate::Enclosure;

/// What shows that a model is invalid. The rationals are exact.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Witness {
    /// The spectral density is negative at a frequency.
    #[non_exhaustive]
    Frequency {
        /// The modulus of the frequency.
        omega: Rational,
        /// The density there.
        density: Enclosure,
    },
    /// A weighted sum of the field's values would have negative variance.
    #[non_exhaustive]
    Points {
        /// The coordinates of each point.
        points: Vec<Vec<Rational>>,
        /// Whether each point's last coordinate is its time.
        has_time: bool,
        /// The weight of each point, or its real part.
        weights: Vec<Rational>,
        /// The imaginary part of each weight; empty where all are real.
        imaginary: Vec<Rational>,
        /// The real part of Σ aᵢ·conj aⱼ·C(xᵢ − xⱼ). For a variogram the weights sum to 0, and this
        /// is −Σ aᵢ aⱼ γ(xᵢ − xⱼ) with γ(0) = 0.
        variance: Enclosure,
    },
    /// The spectral density in a lower dimension is negative at a frequency.
    #[non_exhaustive]
    SubspaceFrequency {
        /// The lower dimension.
        dim: u32,
        /// The modulus of the frequency.
        omega: Rational,
        /// The density there.
        density: Enclosure,
    },
    /// The spectral density of C(r)·exp(−εr²) is negative at a frequency.
    #[non_exhaustive]
    DampedFrequency {
        /// ε.
        epsilon: Rational,
        /// The modulus of the frequency.
        omega: Rational,
        /// The density of the product there.
        density: Enclosure,
    },
    /// The spectral measure of a function of the whole lag has a negative part. For a variogram, it
    /// is the measure of −γ.
    #[non_exhaustive]
    Spectral {
        /// The name of each frequency: `w` for r, `w1` for x1 and so on, `tau` for t.
        variables: Vec<String>,
        /// Which part of the measure is meant, in each variable.
        parts: Vec<SpectralPart>,
        /// The density or weight there.
        value: Enclosure,
    },
    /// C(−h) is not the conjugate of C(h), or a variogram is not even and real.
    #[non_exhaustive]
    Asymmetry {
        /// The coordinates of h.
        lag: Vec<Rational>,
        /// Whether the last of them is the time lag.
        has_time: bool,
        /// The real and imaginary parts of the model at h.
        value: [Enclosure; 2],
        /// The same at −h.
        opposite: [Enclosure; 2],
    },
    /// A function of distance that would be a covariance if the model were valid is none.
    #[non_exhaustive]
    Section {
        /// That function, as a formula in r.
        function: String,
        /// The dimension in which it would be a covariance.
        dim: u32,
        /// How it comes from the model, in a sentence.
        derivation: String,
        /// The witness against it.
        witness: Box<Witness>,
    },
}

/// A part of a spectral measure in one variable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpectralPart {
    /// The density at this frequency.
    Density(Rational),
    /// The weight of one frequency, which is given as a formula.
    Atom(String),
    /// The jump of the model where this variable is 0.
    Nugget,
}
