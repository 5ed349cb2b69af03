//! Finds simpler choices that fail in the same way.

/// Shrinking stops after this many runs, which is enough for a job of a few parts.
const MOST_RUNS: usize = 300;

/// `fails` runs a list of choices and, if it fails in the same way, gives those that it made.
pub fn shrink(mut choices: Vec<u32>, mut fails: impl FnMut(&[u32]) -> Option<Vec<u32>>) -> Vec<u32> {
    let (mut runs, mut position, mut has_shrunk) = (0, 0, false);
    while runs < MOST_RUNS {
        if position >= choices.len() {
            if !std::mem::take(&mut has_shrunk) {
                break;
            }
            position = 0;
            continue;
        }
        let old = choices[position];
        let mut lesser = vec![0, old / 2, old.saturating_sub(1)];
        lesser.dedup();
        let simpler = lesser.into_iter().filter(|&value| value < old).find_map(|value| {
            let mut tried = choices.clone();
            tried[position] = value;
            runs += 1;
            fails(&tried)
        });
        if let Some(simpler) = simpler {
            (choices, has_shrunk) = (simpler, true);
        }
        position += 1;
    }
    choices
}

#[cfg(test)]
mod tests {
    #[test]
    fn choices_shrink_to_the_least_that_fail() {
        let fails = |choices: &[u32]| (choices[1] >= 5 && choices[3] > 0).then(|| choices.to_vec());
        assert_eq!(super::shrink(vec![9, 800, 7, 6], fails), [0, 5, 0, 1]);
    }
}
