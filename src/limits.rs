//! The limits of size that `docs/limits.md` states.

/// The largest magnitude of a variable's value. Any two values have a sum and a difference.
pub(crate) const MAX_VALUE: i64 = (1 << 62) - 1;

/// The largest magnitude of any intermediate result of an expression.
pub(crate) const MAX_RESULT: i128 = 1 << 126;

/// Variables in a model, counting every cell of every array.
pub(crate) const MAX_VARIABLES: usize = 20_000_000;

/// Cells in one table.
pub(crate) const MAX_TABLE_CELLS: usize = 500_000_000;

/// Arcs in one diagram before it is reduced.
pub(crate) const MAX_ARCS: usize = 50_000_000;

/// Depth of an expression, and of the elements of an XML file.
pub(crate) const MAX_NESTING: usize = 1_000;

/// Depth of meta-constraints such as `<or>`, and of UVL's attributes and imports.
pub(crate) const MAX_LOGIC_NESTING: usize = 100;

/// Bytes in a file, once it is decompressed.
pub(crate) const MAX_DECOMPRESSED: u64 = 4 << 30;

/// How many times its own size compressed input may expand, once past `RATIO_FREE_BYTES`.
pub(crate) const MAX_COMPRESSION_RATIO: u64 = 500;

/// Bytes that compressed input may expand to at any ratio.
pub(crate) const RATIO_FREE_BYTES: u64 = 128 << 20;

/// Bytes in the dictionary of an xz or lzma stream.
pub(crate) const MAX_DICTIONARY: u64 = 1 << 30;

/// Bytes in one XML tag, one tuple, or the text of one element that does not hold tuples.
pub(crate) const MAX_TEXT: usize = 256 << 20;

/// Bytes that the entities of one XML document expand to.
pub(crate) const MAX_ENTITY_BYTES: usize = 16 << 20;

/// Depth of entities within entities.
pub(crate) const MAX_ENTITY_NESTING: usize = 32;

/// Terms that compact lists, groups and slides expand to, beyond one for each byte of the file.
pub(crate) const MAX_EXPANSION: usize = 64_000_000;

/// Symbols that the ranges among the words of XCSP 2.1's domains stand for.
pub(crate) const MAX_RANGE_SYMBOLS: u128 = 1_000_000;

/// Files that one UVL model imports, counting each use.
pub(crate) const MAX_IMPORTS: usize = 10_000;

/// Terms in a product of two sums of attributes.
pub(crate) const MAX_PRODUCT_TERMS: usize = 100_000;

/// Plain rows that one row of a hybrid table expands to.
pub(crate) const MAX_HYBRID_ROWS: usize = 4_096;

/// Cells in the table that a table filter makes out of a diagram.
pub(crate) const MAX_FILTER_CELLS: u64 = 100_000_000;

/// Bytes in the bitsets that Compact-Table makes out of one relation.
pub(crate) const MAX_FILTER_BYTES: u64 = 1 << 30;

/// Pairs of terms in a global constraint that is stated pair by pair.
pub(crate) const MAX_PAIRS: u128 = 250_000;

/// Terms times values in a `cardinality`, a `channel` or a `binPacking`.
pub(crate) const MAX_GRID_CELLS: u128 = 1 << 30;

/// Cells in the tables and scopes of a generated instance.
pub(crate) const MAX_GENERATED_CELLS: usize = 250_000_000;

/// Bytes that one attempt to compile a model for counting may take, before it is given up.
pub(crate) const MAX_CIRCUIT_BYTES: usize = 512 << 20;

/// Bytes in one CSV file or workbook, and in what a workbook expands to.
pub(crate) const MAX_SPREADSHEET_BYTES: u64 = 1 << 30;

/// Filled cells in one CSV file or worksheet.
pub(crate) const MAX_SPREADSHEET_CELLS: usize = 100_000_000;

/// Words in the arena of one thread. A position in it takes 31 bits.
pub(crate) const MAX_ARENA_WORDS: usize = 1 << 31;

/// Threads of one search.
pub(crate) const MAX_THREADS: usize = 1024;

/// The sum of the sizes of a catalog's amounts, in units of their last decimal.
pub(crate) const MAX_PRICE_COINS: i128 = 1_000_000_000_000_000_000;

/// Bits that a cover keeps for the combinations of values.
pub(crate) const MAX_COVER_BITS: u128 = 1 << 32;

/// Values in all the products of one sample.
pub(crate) const MAX_SAMPLE_VALUES: usize = 250_000_000;
