//! Numbering the variables along a tree decomposition, so that the search branches on the first
//! that a component has, and its parts come apart as soon as they can.

use super::formula::{Formula, Lit};
use crate::query::elimination::{Preference, eliminate};
use crate::query::pseudo_tree::parents;

/// A longer constraint is a vertex of its own, and not a clique: whatever has been read of it, a
/// clause is only satisfied or not. A group is then the one variable that it stands for.
const LONGEST_CLIQUE: usize = 16;
const LONGEST_GROUP_CLIQUE: usize = 6;

pub(super) struct Order {
    /// For each variable, its bag. Those of one bag are all joined, so may go in any order.
    bags: Vec<u32>,
    /// The most neighbours that a vertex has when it is eliminated.
    pub width: u32,
}

/// The cliques of a formula's graph, and the number of its vertices. Its variables are the first.
fn cliques(formula: &Formula) -> (Vec<Vec<u32>>, usize) {
    let clauses = formula.clauses.iter().map(|it| (it.to_vec(), LONGEST_CLIQUE));
    let groups = formula.groups.iter().map(|it| (it.clone(), LONGEST_GROUP_CLIQUE));
    let bands =
        formula.bands.iter().map(|it| (it.terms.iter().map(|it| it.1).collect(), LONGEST_CLIQUE));
    let (mut cliques, mut vertices) = (Vec::new(), formula.variable_count);
    for (literals, longest) in clauses.chain(groups).chain(bands) {
        let scope = literals.iter().map(|lit| lit.variable() as u32);
        if literals.len() <= longest {
            cliques.push(scope.collect());
        } else {
            cliques.extend(scope.map(|variable| vec![variable, vertices as u32]));
            vertices += 1;
        }
    }
    (cliques, vertices)
}

impl Order {
    /// Each subtree of the elimination tree gets a run of numbers, which starts with its root.
    pub fn impose_on(formula: &mut Formula) -> Self {
        let (cliques, vertices) = cliques(formula);
        let preferences = vec![Some(Preference::default()); vertices];
        let order = eliminate(&preferences, cliques.iter().map(|it| it.iter().copied()));
        let mut places = vec![0; vertices];
        order.iter().enumerate().for_each(|(at, it)| places[it.0 as usize] = at);
        let mut links = Vec::new();
        for clique in cliques {
            let mut path: Vec<usize> = clique.into_iter().map(|it| places[it as usize]).collect();
            path.sort_unstable();
            links.extend(path.windows(2).map(|pair| (pair[0], pair[1], 0)));
        }
        let (mut children, mut waiting) = (vec![Vec::new(); vertices], Vec::new());
        for (at, parent) in parents(vertices, &mut links).into_iter().enumerate() {
            children.get_mut(parent).unwrap_or(&mut waiting).push(at);
        }
        let (mut names, mut bags, mut bag) = (vec![Lit::TRUE; formula.variable_count], vec![0], 0);
        while let Some(at) = waiting.pop() {
            let (vertex, neighbours) = order[at];
            if (1..names.len()).contains(&(vertex as usize)) {
                names[vertex as usize] = Lit::of(bags.len());
                bags.push(bag);
            }
            bag += u32::from(!matches!(children[at][..], [only] if order[only].1 > neighbours));
            waiting.extend(&children[at]);
        }
        formula.rename(|lit| names[lit.variable()].when(lit.is_positive()));
        formula.clauses.iter_mut().for_each(|clause| clause.sort_unstable());
        formula.groups.iter_mut().for_each(|group| group.sort_unstable());
        formula.clauses.sort_unstable();
        Order { bags, width: order.iter().map(|it| it.1).max().unwrap_or(0) }
    }

    /// The busiest variable of a component's first bag. One that is in a single constraint waits,
    /// so that the members of a group that nothing tells apart are counted together.
    pub fn choose(&self, variables: &[u32], degrees: &[u32]) -> usize {
        let mut joining =
            variables.iter().map(|&it| it as usize).filter(|&it| degrees[it] > 1).peekable();
        let bag = joining.peek().map(|&it| self.bags[it]);
        let first = joining.take_while(|&it| Some(self.bags[it]) == bag);
        let busiest = first.min_by_key(|&it| std::cmp::Reverse(degrees[it]));
        busiest.unwrap_or(variables[0] as usize)
    }
}
