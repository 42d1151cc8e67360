//! Factoring polynomials in several variables.

use std::mem::MaybeUninit;

use flint3_sys as flint;
use rug::Integer;

use super::exact::Fmpz;

/// The terms of a polynomial: each a coefficient, and one exponent for every variable.
pub(crate) type Terms = Vec<(Integer, Vec<u64>)>;

/// The constant and the irreducible factors, with multiplicities, of a non-zero polynomial in one
/// or more variables. The caller keeps it small.
pub(crate) fn factor_terms(terms: &Terms) -> Option<(Integer, Vec<(Terms, i64)>)> {
    let count = terms.first()?.1.len();
    if count == 0 || terms.iter().any(|(_, exponents)| exponents.len() != count) {
        return None;
    }
    let (mut context, mut whole, mut found) = (
        MaybeUninit::uninit(),
        MaybeUninit::uninit(),
        MaybeUninit::uninit(),
    );
    let (context, whole, found) = (context.as_mut_ptr(), whole.as_mut_ptr(), found.as_mut_ptr());
    unsafe {
        flint::fmpz_mpoly_ctx_init(context, count as i64, flint::ordering_t_ORD_LEX);
        flint::fmpz_mpoly_init(whole, context);
        flint::fmpz_mpoly_factor_init(found, context);
        for (coefficient, exponents) in terms {
            flint::fmpz_mpoly_push_term_fmpz_ui(
                whole,
                Fmpz::from(coefficient).as_ptr(),
                exponents.as_ptr(),
                context,
            );
        }
        flint::fmpz_mpoly_sort_terms(whole, context);
        flint::fmpz_mpoly_combine_like_terms(whole, context);
        let term = |part: *mut flint::fmpz_mpoly_struct, index| {
            let (mut coefficient, mut exponents) = (Fmpz::default(), vec![0; count]);
            flint::fmpz_mpoly_get_term_coeff_fmpz(coefficient.as_mut_ptr(), part, index, context);
            flint::fmpz_mpoly_get_term_exp_ui(exponents.as_mut_ptr(), part, index, context);
            (coefficient.to_integer(), exponents)
        };
        let result = (flint::fmpz_mpoly_factor(found, whole, context) != 0).then(|| {
            let mut constant = Fmpz::default();
            flint::fmpz_mpoly_factor_get_constant_fmpz(constant.as_mut_ptr(), found, context);
            let factors = (0..(*found).num as usize).map(|k| {
                let part = (*found).poly.add(k);
                let terms = (0..(*part).length).map(|index| term(part, index)).collect();
                (terms, flint::fmpz_get_si((*found).exp.add(k)))
            });
            (constant.to_integer(), factors.collect())
        });
        flint::fmpz_mpoly_factor_clear(found, context);
        flint::fmpz_mpoly_clear(whole, context);
        flint::fmpz_mpoly_ctx_clear(context);
        result
    }
}
