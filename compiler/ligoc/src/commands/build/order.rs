//! The order of a build: a factory comes after the contract whose output it takes in.

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::BTreeSet;

/// Jobs that need only the outputs of earlier stages, or of their own cycle. Each is an index.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Stage {
    pub jobs: Vec<usize>,
    /// The sets of those jobs whose sources name each other's outputs, or their own.
    pub cycles: Vec<Vec<usize>>,
}

/// `reads` has, for each job, the jobs whose outputs its sources name.
pub fn stages(reads: &[BTreeSet<usize>]) -> Vec<Stage> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = reads.iter().map(|_| graph.add_node(())).collect();
    for (job, read) in reads.iter().enumerate() {
        graph.extend_with_edges(read.iter().map(|&other| (nodes[job], nodes[other])));
    }
    let (mut stages, mut stage_of) = (Vec::<Stage>::new(), vec![None; reads.len()]);
    // A component comes after all that it has an edge to.
    for component in tarjan_scc(&graph) {
        let mut jobs: Vec<usize> = component.iter().map(|node| node.index()).collect();
        jobs.sort_unstable();
        let latest_needed = jobs.iter().flat_map(|&job| &reads[job]).filter_map(|&other| stage_of[other]).max();
        let index = latest_needed.map_or(0, |latest: usize| latest + 1);
        if index == stages.len() {
            stages.push(Stage::default());
        }
        jobs.iter().for_each(|&job| stage_of[job] = Some(index));
        stages[index].jobs.extend(&jobs);
        if jobs.len() > 1 || reads[jobs[0]].contains(&jobs[0]) {
            stages[index].cycles.push(jobs);
        }
    }
    stages.iter_mut().for_each(|stage| stage.jobs.sort_unstable());
    stages
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_is_in_the_first_stage_after_all_that_it_reads() {
        let reads = [vec![1, 2], vec![2], vec![], vec![4], vec![3], vec![5, 0]].map(BTreeSet::from_iter);
        let stage = |jobs: &[usize], cycles: &[&[usize]]| Stage {
            jobs: jobs.to_vec(),
            cycles: cycles.iter().map(|cycle| cycle.to_vec()).collect(),
        };
        let expected = [stage(&[2, 3, 4], &[&[3, 4]]), stage(&[1], &[]), stage(&[0], &[]), stage(&[5], &[&[5]])];
        assert_eq!(stages(&reads), expected);
    }
}
