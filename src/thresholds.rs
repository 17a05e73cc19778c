//! The sizes at which the compiler changes from one form of a constraint to another.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Thresholds {
    /// The most arcs for an equation, a `cardinality` or a `precedence` as a diagram, which is arc
    /// consistent. A larger one costs more to filter than it prunes.
    pub diagram_arcs: usize,
    /// The same for `lex`, whose propagator is as strong and looks at less of a long list.
    pub lex_arcs: usize,
    /// An expression becomes a table if its widest variable has at most this many values, and the
    /// others as many combinations. Each takes a few evaluations.
    pub table_values: u128,
    /// The same for an expression on one variable, whose table is just a set of ranges.
    pub unary_table_values: u128,
    /// From this many values on, a simple operator is left to its propagator. The domain then
    /// passes one word, and a table's revision takes a step for each value.
    pub operator_values: u128,
    /// From this many terms on, a sum remembers its range. A shorter one is read as quickly.
    pub incremental_terms: usize,
    /// The most values that `allDifferent` and `nValues` keep apart, and read at each revision.
    /// With more they reason on ranges.
    pub grid_values: u128,
    /// The most boxes of a `noOverlap` for a propagator on each pair, as the pairs are quadratic.
    pub paired_boxes: usize,
    /// A domain this small is a bitset even if no table or diagram reads it.
    pub indexed_values: u128,
    /// When learning, an `element` whose result has at most this many values reasons on each, even
    /// if no other constraint does.
    pub element_values: u128,
    /// The changes that one level of the learning search keeps before it merges them.
    pub level_changes: usize,
    /// The least work in a round of the tree and the learning search, about 20 ms.
    pub shortest_turn: u64,
    /// The bytes of the components that a count remembers.
    pub cache_bytes: usize,
    /// A count halves a group that has this many open members, and at least two.
    pub halved_members: usize,
    /// A sum whose diagram may have more nodes is first counted by its totals.
    pub sum_nodes: usize,
    /// With more values in a column of a table, a long enumeration is read off a compiled model.
    pub key_values: u128,
    /// From this many different tables on, the small ones get no graph.
    pub many_tables: usize,
    /// The most words of rows for a table that is scanned from the start.
    pub scanned_words: usize,
}

impl Default for Thresholds {
    fn default() -> Self {
        Thresholds {
            diagram_arcs: 2_000,
            lex_arcs: 128,
            table_values: 4_096,
            unary_table_values: u128::MAX,
            operator_values: 65,
            incremental_terms: 24,
            grid_values: 8_192,
            paired_boxes: 100,
            indexed_values: 1_024,
            element_values: 8,
            level_changes: 1 << 18,
            shortest_turn: 1 << 20,
            cache_bytes: 1 << 30,
            halved_members: 32,
            sum_nodes: 200_000,
            key_values: 2_048,
            many_tables: 20_000,
            scanned_words: 1_024,
        }
    }
}
