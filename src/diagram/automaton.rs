//! Finite automata as users state them.

/// A finite automaton over integers, deterministic or not. States are any numbers.
///
/// An MDD given as a list of arcs is an automaton that starts at the root and accepts at the
/// terminal.
///
/// ```
/// use mddf::{Automaton, Diagram};
///
/// // No two 1s in a row.
/// let automaton = Automaton::new(0, [0, 1], [(0, 0, 0), (0, 1, 1), (1, 0, 0)]);
/// assert_eq!(Diagram::from_automaton(&automaton, 10)?.count(), 144u32.into());
/// # Ok::<(), mddf::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Automaton {
    start: u32,
    accepting: Vec<bool>,
    /// Where each state's moves begin, and where the last one's end.
    first_move: Vec<usize>,
    /// A value and the state it leads to, by source and then by value.
    moves: Vec<(i64, u32)>,
}

impl Automaton {
    /// An automaton with transitions `(from, value, to)`, in any order.
    pub fn new(
        start: u32,
        accepting: impl IntoIterator<Item = u32>,
        transitions: impl IntoIterator<Item = (u32, i64, u32)>,
    ) -> Self {
        let mut transitions: Vec<_> = transitions.into_iter().collect();
        let mut accepting: Vec<_> = accepting.into_iter().collect();
        let mut start = start;
        let states = close_gaps(&mut start, &mut accepting, &mut transitions);
        transitions.sort_unstable();
        transitions.dedup();

        let mut first_move = vec![0; states + 1];
        for &(from, ..) in &transitions {
            first_move[from as usize + 1] += 1;
        }
        for state in 0..states {
            first_move[state + 1] += first_move[state];
        }
        let mut accepts = vec![false; states];
        for state in accepting {
            accepts[state as usize] = true;
        }
        let moves = transitions.into_iter().map(|(_, value, to)| (value, to)).collect();
        Automaton { start, accepting: accepts, first_move, moves }
    }

    pub(crate) fn start(&self) -> u32 {
        self.start
    }

    pub(crate) fn state_count(&self) -> usize {
        self.accepting.len()
    }

    pub(crate) fn accepts_in(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }

    /// The `(value, target)` pairs out of a state, by increasing value.
    pub(crate) fn moves(&self, state: u32) -> &[(i64, u32)] {
        &self.moves[self.first_move[state as usize]..self.first_move[state as usize + 1]]
    }
}

/// Renumbers sparse states, so that memory follows the transitions. Returns the state count.
fn close_gaps(
    start: &mut u32,
    accepting: &mut [u32],
    transitions: &mut [(u32, i64, u32)],
) -> usize {
    let ends = transitions.iter_mut().flat_map(|(from, _, to)| [from, to]);
    let mentions: Vec<&mut u32> = ends.chain(accepting).chain([start]).collect();
    let greatest = mentions.iter().map(|state| **state as usize).max().unwrap_or(0);
    if greatest <= mentions.len() {
        return greatest + 1;
    }
    let mut used: Vec<u32> = mentions.iter().map(|state| **state).collect();
    used.sort_unstable();
    used.dedup();
    for state in mentions {
        *state = used.partition_point(|other| other < state) as u32;
    }
    used.len()
}
