//! The soft relations of a WCSP file, as the prices of another model.

use rustc_hash::FxHashMap;

use super::{Reader, add_named, read_sections, required};
use crate::diagram::Table;
use crate::error::{Error, Result};
use crate::format::xml::{Tag, Xml};
use crate::format::{quote, unexpected};
use crate::model::{Condition, Constraint, Model, Origin, Price, Var};

/// `None` is an infinite cost.
type Cost = Option<i64>;

struct Relation {
    arity: usize,
    default: Cost,
    rows: Vec<(Cost, Vec<String>)>,
}

struct Pricing<'a> {
    model: &'a mut Model,
    file: Option<&'a str>,
    relations: FxHashMap<String, Relation>,
    /// A cost from here on forbids.
    maximal: Cost,
}

pub(in crate::format) fn read(xml: Xml, file: Option<&str>, model: &mut Model) -> Result<()> {
    let mut pricing = Pricing { model, file, relations: FxHashMap::default(), maximal: None };
    // The file's own domains only repeat those of the catalog.
    let mut own = Reader::default();
    read_sections(xml, "WCSP", &mut |xml, tag| match &*tag.name {
        "constraints" => pricing.start(tag),
        "relation" => pricing.relation(xml, tag),
        "constraint" => pricing.constraint(tag).and_then(|()| xml.skip()),
        _ => own.read(xml, tag),
    })?;
    let amounts = pricing.model.tariff().charges.iter().map(|it| it.1.coins(0).max(0));
    match pricing.maximal {
        Some(maximal) if amounts.sum::<i128>() >= maximal.into() => {
            let cause = format!(
                "a product may cost {maximal} or more, and is not ruled out by that `maximalCost`"
            );
            pricing
                .model
                .add_warnings(crate::format::summarised_in(file, vec![Error::invalid(cause)]));
            Ok(())
        }
        _ => Ok(()),
    }
}

fn cost(text: &str) -> Result<Cost> {
    match text.trim() {
        "infinity" => Ok(None),
        digits => digits.parse().map(Some).map_err(|_| unexpected(digits, "a whole cost")),
    }
}

impl Pricing<'_> {
    fn charge(&mut self, values: &[(Var, i64)], amount: i64) -> Result<()> {
        let sets = values.iter().map(|&(var, value)| (var, [value].into()));
        self.model.charge(Condition::Among(sets.collect()), Price::from(amount))
    }

    fn start(&mut self, tag: &Tag) -> Result<()> {
        self.maximal = tag.attribute("maximalCost").map_or(Ok(None), cost)?;
        let initial = tag.attribute("initialCost").map_or(Ok(Some(0)), cost)?;
        self.charge(&[], initial.ok_or_else(|| tag.invalid("has an infinite `initialCost`"))?)
    }

    fn relation(&mut self, xml: &mut Xml, tag: &Tag) -> Result<()> {
        let (mut current, default) = match required(tag, "semantics")? {
            "soft" => (None, cost(required(tag, "defaultCost")?)?),
            "supports" => (Some(Some(0)), None),
            "conflicts" => (Some(None), Some(0)),
            other => return Err(unexpected(other, "the semantics `soft`")),
        };
        let arity = required(tag, "arity")?;
        let arity = arity.parse().map_err(|_| unexpected(arity, "an arity"))?;
        let (text, mut rows) = (xml.text(tag)?, Vec::new());
        for whole in text.as_str().split('|') {
            let located = |error: Error| error.at_line(text.line_of(whole.trim_start()));
            let (stated, row) =
                whole.split_once(':').map_or((None, whole), |it| (Some(it.0), it.1));
            current = stated.map(cost).transpose().map_err(located)?.or(current);
            // A cost with no row after it applies to nothing.
            let row: Vec<String> = row.split_whitespace().map(String::from).collect();
            match current {
                _ if row.is_empty() => {}
                Some(cost) if row.len() == arity => rows.push((cost, row)),
                Some(_) => {
                    return Err(located(unexpected(whole.trim(), &format!("{arity} values"))));
                }
                None => {
                    return Err(located(unexpected(
                        whole.trim(),
                        "a cost and `:` before the first row",
                    )));
                }
            }
        }
        add_named(&mut self.relations, tag, Relation { arity, default, rows })
    }

    fn constraint(&mut self, tag: &Tag) -> Result<()> {
        let reference = required(tag, "reference")?;
        let relation = self.relations.get(reference);
        let relation = relation
            .ok_or_else(|| tag.invalid(format!("has the unknown relation {}", quote(reference))))?;
        let scope =
            required(tag, "scope")?.split_whitespace().map(|name| self.model.variable_named(name));
        let scope = scope.collect::<Result<Vec<Var>>>()?;
        if scope.len() != relation.arity {
            return Err(tag.invalid(format!(
                "has {} variables, expected {}",
                scope.len(),
                relation.arity
            )));
        }
        let finite =
            |cost: Cost| cost.filter(|&it| self.maximal.is_none_or(|maximal| it < maximal));
        let (default, mut costs, mut rows) =
            (finite(relation.default), FxHashMap::default(), Vec::new());
        for (cost, words) in &relation.rows {
            let values =
                scope.iter().zip(words).map(|(&var, word)| self.model.value_named(var, word));
            let values = values.collect::<Result<Vec<i64>>>()?;
            match costs.insert(values.clone(), cost) {
                None => rows.push((finite(*cost), values)),
                Some(earlier) if earlier == cost => {}
                Some(_) => {
                    return Err(tag.invalid(format!("gives {} two costs", quote(&words.join(" ")))));
                }
            }
        }
        let special = rows.iter().filter(|it| it.0.is_some() != default.is_some());
        let table = Table::from_rows(scope.len(), special.map(|it| it.1.iter().copied()))?;
        if default.is_none() || !table.is_empty() {
            let state = if default.is_none() { Constraint::allowed } else { Constraint::forbidden };
            let origin = Origin { file: self.file.map(Into::into), ..Origin::default() };
            self.model.post(state(&scope, table).at_line(tag.line).with_origin(origin))?;
        }
        let base = default.unwrap_or(0);
        for (cost, values) in rows.into_iter().filter_map(|it| Some((it.0?, it.1))) {
            self.charge(
                &Vec::from_iter(scope.iter().copied().zip(values)),
                cost.saturating_sub(base),
            )?;
        }
        if base == 0 { Ok(()) } else { self.charge(&[], base) }
    }
}
