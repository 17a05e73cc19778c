//! Circuits, and the proof that a stored one has the shape which the queries rely on.
//!
//! Nodes are shared, so a small circuit that is not well formed could stand for a walk or a count
//! of astronomic size. One pass up bounds both, and compares sets of variables by a keyed hash.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use super::{expect, schema};
use crate::domain::span_size;
use crate::error::Result;
use crate::limits::{MAX_PRICE_COINS, MAX_VALUE};
use crate::model::circuit::{
    Branch, Circuit, Circuits, FIRST_LABEL, Label, Nodes, PART, Piece, PricedCircuit, is_product,
};
use crate::model::{Model, Var};

pub(super) fn write(Circuit { nodes, labels, is_empty }: &Circuit) -> schema::Circuit {
    let arcs =
        |node: usize| nodes.get(node).iter().map(move |it| (it.label, node as u32 - it.child));
    schema::Circuit {
        is_empty: *is_empty,
        labels: labels.iter().map(|it| (it.var.index() as u32, it.low, it.high)).collect(),
        degrees: (1..nodes.len()).map(|node| nodes.get(node).len() as u32).collect(),
        arcs: (1..nodes.len()).flat_map(arcs).collect(),
    }
}

pub(super) fn read(
    plain: Option<schema::Circuit>,
    priced: Option<schema::Priced>,
    model: &Model,
) -> Result<Circuits> {
    let priced = priced.map(|schema::Priced { circuit: stored, weights, base }| {
        let piece = |(var, low, high, weight): (u32, _, _, _)| Piece {
            var: Var::new(var as usize),
            low,
            high,
            weight,
        };
        let weights: Vec<Piece> = weights.into_iter().map(piece).collect();
        let are_in_order =
            weights.windows(2).all(|it| (it[0].var, it[0].high) < (it[1].var, it[1].low));
        expect(
            are_in_order && weights.iter().all(|it| it.low <= it.high),
            "the weights are out of order",
        )?;
        expect(i128::from(base).abs() <= MAX_PRICE_COINS, "the base price is too large")?;
        Ok(PricedCircuit { circuit: circuit(stored, &weights, model)?, weights, base })
    });
    Ok(Circuits {
        plain: plain.map(|it| circuit(it, &[], model)).transpose()?,
        priced: priced.transpose()?,
    })
}

fn circuit(stored: schema::Circuit, weights: &[Piece], model: &Model) -> Result<Arc<Circuit>> {
    let label = |(var, low, high): (u32, _, _)| Label { var: Var::new(var as usize), low, high };
    let labels: Vec<Label> = stored.labels.into_iter().map(label).collect();
    let is_sound = |it: &Label| match model.domains().get(it.var.index()) {
        Some(domain) => domain.spans_within(it.low, it.high).next() == Some((it.low, it.high)),
        None => -MAX_VALUE <= it.low && it.high <= MAX_VALUE,
    };
    expect(
        labels.is_sorted() && labels.iter().all(|it| it.low <= it.high && is_sound(it)),
        "a label is wrong",
    )?;
    let (mut nodes, mut arcs) = (Nodes::new(), &stored.arcs[..]);
    for (node, &degree) in (1u32..).zip(&stored.degrees) {
        let own = arcs.split_off(..degree as usize).unwrap_or_default();
        let is_arc = |it: &(u32, u32)| {
            (it.0 as usize) < FIRST_LABEL + labels.len()
                && (1..=node).contains(&it.1)
                && (it.0 == PART) == (own[0].0 == PART)
        };
        expect(!own.is_empty() && own.iter().all(is_arc), "a node has a wrong arc")?;
        nodes.push(own.iter().map(|&(label, back)| Branch { label, child: node - back }));
    }
    expect(arcs.is_empty(), "an arc has no node")?;
    let circuit = Circuit { nodes, labels, is_empty: stored.is_empty };
    verify(&circuit, weights, model).map(|()| circuit.into())
}

/// What is known of the solutions below a node.
#[derive(Clone, Copy, Default)]
struct Summary {
    /// The sum of the hashes of the model's variables that each has.
    variables: u64,
    /// The most arcs in one of them, and the greatest size of a weight.
    arcs: f64,
    weight: f64,
    /// The logarithm of their number, or a little more.
    bits: f64,
}

impl Summary {
    fn and(self, other: Summary) -> Summary {
        Summary {
            variables: self.variables.wrapping_add(other.variables),
            arcs: self.arcs + other.arcs,
            weight: self.weight + other.weight,
            bits: self.bits + other.bits,
        }
    }
}

fn verify(
    Circuit { nodes, labels, is_empty }: &Circuit,
    weights: &[Piece],
    model: &Model,
) -> Result<()> {
    let (key, arc) = (RandomState::new(), Summary { arcs: 1.0, ..Summary::default() });
    let hash = |var: Var| if var.index() < model.variables().len() { key.hash_one(var) } else { 0 };
    let heaviest = |own: &[Piece]| {
        (own[0].var, own.iter().map(|it| it.weight.unsigned_abs()).max().unwrap_or(0))
    };
    let heaviest = Vec::from_iter(weights.chunk_by(|a, b| a.var == b.var).map(heaviest));
    let summary = |it: &Label| Summary {
        variables: hash(it.var),
        weight: heaviest
            .binary_search_by_key(&it.var, |it| it.0)
            .map_or(0.0, |at| heaviest[at].1 as f64),
        bits: (span_size(it.low, it.high) as f64).log2(),
        ..arc
    };
    let labels = Vec::from_iter([arc; FIRST_LABEL].into_iter().chain(labels.iter().map(summary)));
    let bits =
        |var| model.domain(var).bounds().map_or(0.0, |it| (span_size(it.0, it.1) as f64).log2());
    let most_bits = 1.0 + model.variables().map(bits).sum::<f64>();
    let (mut summaries, most_arcs) = (vec![Summary::default()], 2.0 * nodes.branches.len() as f64);
    for branches in (1..nodes.len()).map(|node| nodes.get(node)) {
        let mut ways =
            branches.iter().map(|it| labels[it.label as usize].and(summaries[it.child as usize]));
        let mut own = ways.next().unwrap_or_default();
        for way in ways {
            if is_product(branches) {
                own = own.and(way);
                continue;
            }
            expect(
                way.variables == own.variables,
                "the arcs of a node lead to different variables",
            )?;
            let bits = own.bits.max(way.bits)
                + (-(own.bits - way.bits).abs()).exp2().ln_1p() / std::f64::consts::LN_2;
            own = Summary {
                arcs: own.arcs.max(way.arcs),
                weight: own.weight.max(way.weight),
                bits,
                ..own
            };
        }
        let is_bounded = own.bits <= most_bits
            && own.arcs <= most_arcs
            && own.weight <= 1.01 * MAX_PRICE_COINS as f64;
        expect(is_bounded, "a node stands for more than the catalog can have")?;
        summaries.push(own);
    }
    let all = model.variables().map(hash).fold(0, u64::wrapping_add);
    expect(
        *is_empty || summaries[summaries.len() - 1].variables == all,
        "a product does not have each variable once",
    )
}
