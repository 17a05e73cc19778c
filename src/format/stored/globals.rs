//! Global constraints, which are all stored in one shape: a name, lists, numbers, amounts and a flag.

use super::reading::{self, operator, set};
use super::writing::expression;
use super::{damaged, expect, schema};
use crate::error::Result;
use crate::model::{Amount, Expr, Global, Loads, Op};

pub(super) fn write(global: &Global) -> schema::Global {
    let stored = |name: &str, lists: &[&[Expr]], amounts: &[Amount], flag| schema::Global {
        name: name.into(),
        lists: lists.iter().map(|list| list.iter().map(expression).collect()).collect(),
        numbers: Vec::new(),
        amounts: (amounts.iter())
            .map(|amount| match amount {
                Amount::Compared(op, other) => {
                    schema::Amount::Compared(op.name().into(), expression(other))
                }
                Amount::Among(values) => schema::Amount::Among(values.spans().to_vec()),
            })
            .collect(),
        flag,
    };
    match global {
        Global::AllDifferent { terms, except } => {
            stored("allDifferent", &[terms], &[Amount::Among(except.clone())], false)
        }
        Global::Lex { left, right, strict } => stored("lex", &[left, right], &[], *strict),
        Global::Precedence { terms, values, covered } => schema::Global {
            numbers: values.clone(),
            ..stored("precedence", &[terms], &[], *covered)
        },
        Global::Cardinality { terms, values, occurs, closed } => {
            stored("cardinality", &[terms, values], occurs, *closed)
        }
        Global::Channel { left, right } => stored("channel", &[left, right], &[], false),
        Global::Circuit { successors, size } => {
            stored("circuit", &[successors, size.as_slice()], &[], false)
        }
        Global::NoOverlap { boxes, zero_ignored } => stored(
            "noOverlap",
            &Vec::from_iter(boxes.iter().map(|it| it.as_flattened())),
            &[],
            *zero_ignored,
        ),
        Global::Cumulative { tasks, load } => {
            stored("cumulative", &[tasks.as_flattened()], std::slice::from_ref(load), false)
        }
        Global::BinPacking { bins, sizes, loads } => {
            let (loads, is_common) = match loads {
                Loads::Common(load) => (std::slice::from_ref(load), true),
                Loads::Each(loads) => (&loads[..], false),
            };
            schema::Global {
                numbers: sizes.clone(),
                ..stored("binPacking", &[bins], loads, is_common)
            }
        }
    }
}

fn amount(stored: schema::Amount) -> Result<Amount> {
    Ok(match stored {
        schema::Amount::Among(spans) => Amount::Among(set(spans)?),
        schema::Amount::Compared(name, other) => {
            let op = operator(&name)?;
            expect(
                matches!(op, Op::Lt | Op::Le | Op::Ge | Op::Gt | Op::Ne | Op::Eq),
                "a condition has no comparison",
            )?;
            Amount::Compared(op, reading::expression(other)?)
        }
    })
}

fn grouped<const N: usize>(terms: &[Expr]) -> Option<Vec<[Expr; N]>> {
    let (groups, rest) = terms.as_chunks();
    rest.is_empty().then(|| groups.to_vec())
}

pub(super) fn read(
    schema::Global { name, lists, numbers, amounts, flag }: schema::Global,
) -> Result<Global> {
    let list = |list: Vec<schema::Expression>| list.into_iter().map(reading::expression).collect();
    let lists: Vec<Vec<Expr>> = lists.into_iter().map(list).collect::<Result<_>>()?;
    let amounts: Vec<Amount> = amounts.into_iter().map(amount).collect::<Result<_>>()?;
    let global = || {
        Some(match (&*name, &lists[..], &amounts[..]) {
            ("allDifferent", [terms], [Amount::Among(except)]) => {
                Global::AllDifferent { terms: terms.clone(), except: except.clone() }
            }
            ("lex", [left, right], []) => {
                Global::Lex { left: left.clone(), right: right.clone(), strict: flag }
            }
            ("precedence", [terms], []) => {
                Global::Precedence { terms: terms.clone(), values: numbers, covered: flag }
            }
            ("cardinality", [terms, values], occurs) if values.len() == occurs.len() => {
                Global::Cardinality {
                    terms: terms.clone(),
                    values: values.clone(),
                    occurs: occurs.to_vec(),
                    closed: flag,
                }
            }
            ("channel", [left, right], []) => {
                Global::Channel { left: left.clone(), right: right.clone() }
            }
            ("circuit", [successors, size], []) if size.len() < 2 => {
                Global::Circuit { successors: successors.clone(), size: size.first().cloned() }
            }
            ("noOverlap", boxes, []) => Global::NoOverlap {
                boxes: boxes.iter().map(|it| grouped(it)).collect::<Option<_>>()?,
                zero_ignored: flag,
            },
            ("cumulative", [tasks], [load]) => {
                Global::Cumulative { tasks: grouped(tasks)?, load: load.clone() }
            }
            ("binPacking", [bins], loads)
                if bins.len() == numbers.len() && (!flag || loads.len() == 1) =>
            {
                let loads = if flag {
                    Loads::Common(loads[0].clone())
                } else {
                    Loads::Each(loads.to_vec())
                };
                Global::BinPacking { bins: bins.clone(), sizes: numbers, loads }
            }
            _ => return None,
        })
    };
    global().ok_or_else(|| damaged("a global constraint does not have its parts"))
}
