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

fn replay(name: &str, choices: &[u32]) {
    let workflow = WORKFLOWS.iter().find(|workflow| workflow.name == name).unwrap();
    if let Err(failure) = workflow.run(&mut Case::replaying(choices)) {
        panic!("{name} fails with {failure}");
    }
}

#[test]
fn a_cutter_fills_its_own_curved_cut_without_a_crack() {
    replay("reuse", &[0, 1, 5, 3, 3, 1, 4, 1, 5, 1, 1, 0, 9, 2, 2, 1, 4, 1, 0, 0, 1, 5, 1]);
    replay("reuse", &[0, 1, 2, 0, 2, 1, 0, 1, 2, 0, 1, 0, 6, 0, 0, 4, 4, 0, 0, 1, 6, 3]);
}

#[test]
fn a_skin_goes_though_all_its_corners_are_the_operands() {
    replay("reuse", &[0, 2, 0, 0, 14, 6, 3, 3, 0, 0, 0, 1, 5, 0, 10, 0, 3, 0, 0, 1, 5, 1, 6, 1, 1, 4]);
}

#[test]
fn flat_rings_that_overlap_in_two_places_become_flush_in_both() {
    replay(
        "reuse",
        &[0, 3, 375, 1214, 0, 0, 0, 0, 6, 1, 0, 0, 0, 1, 5, 0, 0, 6, 0, 0, 0, 0, 1, 0, 1, 2, 0, 0],
    );
}

#[test]
fn polygons_keep_the_vertices_that_tell_two_touching_edges_apart() {
    replay(
        "reuse",
        &[
            4, 3, 1138, 2544, 2075, 654, 115, 88, 4, 3, 1, 1, 3, 1, 4, 1, 1, 0, 3, 0, 3, 0, 0, 0, 1, 1, 1, 0,
            4,
        ],
    );
}

#[test]
fn both_facets_at_an_edge_agree_on_the_order_of_two_ids_of_one_point() {
    replay(
        "chain",
        &[
            3, 0, 7, 2, 3, 3, 3, 0, 1, 3, 1, 5, 3, 0, 4, 2, 2, 0, 2, 0, 0, 0, 1, 2, 1, 10, 2, 3, 0, 0, 1, 0,
            0, 1, 1, 0, 2, 2, 2, 3, 2,
        ],
    );
}
