//! Options under which a model that is small enough for brute force is compiled as a large one is.

use crate::Options;
use crate::thresholds::Thresholds;

impl Options {
    /// Only tests on two truth values are still tables.
    pub(crate) fn with_propagators(self, is_wanted: bool) -> Self {
        let least = Thresholds {
            diagram_arcs: 0,
            lex_arcs: 0,
            table_values: 2,
            unary_table_values: 2,
            operator_values: 2,
            incremental_terms: 4,
            grid_values: 0,
            paired_boxes: 2,
            element_values: 0,
            ..self.thresholds
        };
        Options { thresholds: if is_wanted { least } else { self.thresholds }, ..self }
    }

    /// Small tables get no graph, however few they are.
    pub(crate) fn with_many_tables(mut self) -> Self {
        self.thresholds.many_tables = 0;
        self
    }

    /// Each domain that no relation reads is kept as ranges.
    pub(crate) fn with_ranges(mut self, is_wanted: bool) -> Self {
        if is_wanted {
            self.thresholds.indexed_values = 0;
        }
        self
    }
}
