//! Version 1. The order of every field and variant is part of the format, and never changes.
//!
//! These types belong to the format alone, so that the solver's own are free to change.

use serde::{Deserialize, Serialize};

/// Ranges with both ends included, in order, with gaps between them.
pub type Set = Vec<(i64, i64)>;

/// In postfix order.
pub type Expression = Vec<Token>;

#[derive(Serialize, Deserialize)]
pub struct Catalog {
    pub source: Option<String>,
    pub warnings: Vec<String>,
    pub symbols: Vec<String>,
    pub domains: Vec<Domain>,
    pub declarations: Vec<Declaration>,
    pub features: Vec<Feature>,
    /// Files, sheets and XCSP3 elements, which many rules share.
    pub places: Vec<String>,
    pub relations: Vec<Relation>,
    pub rules: Vec<Rule>,
    /// With whether it is maximised.
    pub objective: Option<(Expression, bool)>,
    pub currency: Option<String>,
    pub charges: Vec<Charge>,
    pub circuit: Option<Circuit>,
    pub priced: Option<Priced>,
}

#[derive(Serialize, Deserialize)]
pub struct Domain {
    pub values: Set,
    pub is_symbolic: bool,
    /// Empty if it is the increasing one.
    pub order: Vec<i64>,
}

#[derive(Serialize, Deserialize)]
pub struct Declaration {
    pub name: String,
    pub shape: Vec<u32>,
    /// The domain of each cell that has a variable.
    pub cells: Vec<Option<u32>>,
}

#[derive(Serialize, Deserialize)]
pub struct Feature {
    pub parent: Option<u32>,
    pub group: Group,
    pub first_in_group: u32,
    pub is_abstract: bool,
}

#[derive(Serialize, Deserialize)]
pub enum Group {
    Mandatory,
    Optional,
    Or,
    Alternative,
    Cardinality(u64, u64),
}

#[derive(Serialize, Deserialize)]
pub enum Token {
    Constant(i64),
    Variable(u32),
    /// An operator's name, and the number of its operands.
    Apply(String, u32),
}

#[derive(Serialize, Deserialize)]
pub enum Cell {
    Any,
    Value(i64),
    Range(i64, i64),
}

/// The least and the greatest of some values, and the node or the state that they lead to.
pub type Move = (i64, i64, u32);

#[derive(Serialize, Deserialize)]
pub enum Relation {
    Table {
        is_allowed: bool,
        arity: u32,
        rows: Vec<Vec<Cell>>,
    },
    /// Each state has whether it accepts, and its moves.
    Automaton {
        is_mdd: bool,
        start: u32,
        states: Vec<(bool, Vec<Move>)>,
    },
    /// Levels of nodes.
    Diagram(Vec<Vec<Vec<Move>>>),
}

#[derive(Serialize, Deserialize)]
pub enum Part {
    Relation(Vec<u32>, u32),
    Holds(Expression),
    Clause(Vec<(u32, bool)>),
    Assignment(Vec<(u32, i64)>),
    Global(Box<Global>),
}

#[derive(Default, Serialize, Deserialize)]
pub struct Global {
    pub name: String,
    pub lists: Vec<Vec<Expression>>,
    pub numbers: Vec<i64>,
    pub amounts: Vec<Amount>,
    pub flag: bool,
}

#[derive(Serialize, Deserialize)]
pub enum Amount {
    Compared(String, Expression),
    Among(Set),
}

#[derive(Serialize, Deserialize)]
pub struct Rule {
    pub parts: Vec<Part>,
    /// 0 if it has none.
    pub line: u64,
    pub id: Option<String>,
    pub element: Option<u32>,
    pub origin: Option<Box<Origin>>,
}

#[derive(Serialize, Deserialize)]
pub struct Origin {
    pub file: Option<u32>,
    pub sheet: Option<u32>,
    pub text: Option<String>,
    pub lines: Vec<u32>,
    pub notes: Vec<(u32, String)>,
    pub declares: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Charge {
    pub condition: Condition,
    /// The amount is this divided by 10 to the power of `decimals`.
    pub digits: i64,
    pub decimals: u8,
}

#[derive(Serialize, Deserialize)]
pub enum Condition {
    Among(Vec<(u32, Set)>),
    Holds(Expression),
}

#[derive(Serialize, Deserialize)]
pub struct Circuit {
    pub is_empty: bool,
    /// A variable, and the least and the greatest of some values.
    pub labels: Vec<(u32, i64, i64)>,
    /// For each node from 1, the number of its arcs.
    pub degrees: Vec<u32>,
    /// A label, and how far back the child is.
    pub arcs: Vec<(u32, u32)>,
}

#[derive(Serialize, Deserialize)]
pub struct Priced {
    pub circuit: Circuit,
    /// A variable, the least and the greatest of some values, and what each weighs.
    pub weights: Vec<(u32, i64, i64, i64)>,
    pub base: i64,
}
