//! The values of `$INSUNITS`.

use crate::Unit;

const SURVEY_FOOT: f64 = 1_200_000.0 / 3937.0;
/// The length of each unit, from the code 1.
const MILLIMETRES: [f64; 24] = [
    25.4,
    304.8,
    1_609_344.0,
    1.0,
    10.0,
    1e3,
    1e6,
    25.4e-6,
    25.4e-3,
    914.4,
    1e-7,
    1e-6,
    1e-3,
    100.0,
    1e4,
    1e5,
    1e12,
    1.495_978_707e14,
    9.460_730_472_580_8e18,
    3.085_677_581_491_367e19,
    SURVEY_FOOT,
    SURVEY_FOOT / 12.0,
    SURVEY_FOOT * 3.0,
    SURVEY_FOOT * 5280.0,
];

pub(super) fn of_code(code: usize) -> Unit {
    code.checked_sub(1)
        .and_then(|at| MILLIMETRES.get(at))
        .map_or(Unit::default(), |&it| Unit::of_millimetres(it))
}

pub(super) fn code_of(millimetres: f64) -> Option<usize> {
    MILLIMETRES.iter().position(|known| (known / millimetres - 1.0).abs() < 1e-9).map(|at| at + 1)
}
