//! A seeded slice of the search, and the cases that it once found.

use polysect_soak::{Case, WORKFLOWS};

#[test]
fn the_first_rounds_of_the_search_find_nothing() {
    for workflow in WORKFLOWS {
        for seed in 0..4 * workflow.share {
            let mut case = Case::with_seed(seed);
            if let Err(failure) = workflow.run(&mut case) {
                panic!("{} fails with {failure}, on the choices {:?}", workflow.name, case.made());
            }
        }
    }
}
