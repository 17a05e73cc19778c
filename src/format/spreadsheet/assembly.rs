//! From the parts of a catalog to the variables, constraints and prices of a model.

use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Columns, Sighting};
use super::doubts::doubt_tables;
use super::pattern::Lexicon;
use super::posting::{Meaning, Understood};
use super::roles::{Parts, Role};
use super::rules::conditions;
use super::sheet::{STAR, Text};
use super::slips::{Declared, compare_spellings};
use crate::error::{Error, Result};
use crate::format::quote;
use crate::model::{Model, Var, nearest};

pub(super) fn assemble(parts: Parts, model: &mut Model, warnings: &mut Vec<Error>) -> Result<()> {
    let columns = Columns::of(&parts.tables);
    compare_spellings(columns.names.all.iter(), warnings)?;
    let first_new = model.variables().len();
    let (variables, mut declared) = declare(&columns, model, warnings)?;
    let mut meanings = Vec::new();
    for (option, &var) in variables.iter().enumerate() {
        meanings.push(understand(
            &columns,
            option,
            var.index() >= first_new,
            model,
            var,
            warnings,
        )?);
    }
    let tables: Vec<Understood> = (parts.tables.iter().zip(&columns.scopes))
        .map(|(table, scope)| Understood {
            table,
            scope: scope.iter().map(|&it| variables[it]).collect(),
            meanings: scope.iter().map(|&it| &meanings[it]).collect(),
        })
        .collect();
    let mut declaring = FxHashSet::default();
    for option in &mut declared {
        for table in columns.with_role(&columns.names.all[option.position], Role::Allowed) {
            let column =
                columns.scopes[table].iter().position(|&it| it == option.position).unwrap_or(0);
            option.covered.push((table, tables[table].covered(column)));
        }
        columns.review_values(option, warnings);
        let sole = |value: &Sighting| {
            Some(Vec::from_iter(columns.with_role(value, Role::Allowed))).filter(|it| it.len() == 1)
        };
        declaring.extend(option.values.iter().filter_map(|it| sole(it.0)).flatten());
    }
    for (at, table) in tables.iter().enumerate() {
        if table.table.role != Role::Prices {
            table.post_rule(
                model,
                table.table.role == Role::Allowed && table.scope.len() == 1
                    || declaring.contains(&at),
            )?;
        }
        table.post_prices(model, warnings)?;
    }
    doubt_tables(&tables, first_new > 0, model, warnings);
    let mut in_rules = FxHashSet::default();
    for rules in &parts.rules {
        for constraint in rules.constraints(model, warnings)? {
            in_rules.extend(constraint.variables());
            model.post(constraint)?;
        }
    }
    for offers in &parts.offers {
        for (condition, &amount) in
            conditions(&offers.grid, model, warnings)?.into_iter().zip(&offers.amounts)
        {
            model.charge(condition, amount).map_err(|it| offers.grid.sheet.locate(it))?;
        }
    }
    let is_in_rules = |name: &str| model.find(name).is_some_and(|var| in_rules.contains(&var));
    columns.review_names(&declared, &is_in_rules, warnings);
    for (table, scope) in
        parts.tables.iter().zip(&columns.scopes).filter(|_| parts.tables.len() + first_new > 1)
    {
        let is_apart = |&option: &usize| {
            columns.names.all[option].tables.len() == 1
                && variables[option].index() >= first_new
                && !in_rules.contains(&variables[option])
        };
        if !table.is_list && !scope.is_empty() && scope.iter().all(is_apart) {
            warnings.push(table.grid.heading(0).about(
                "starts a table that shares no column; if it is a note, start its name with `#`",
            ));
        }
    }
    model.set_currency(parts.currency.name());
    Ok(())
}

/// The variable of each option, and those that are new.
fn declare<'a>(
    columns: &'a Columns<'a>,
    model: &mut Model,
    warnings: &mut Vec<Error>,
) -> Result<(Vec<Var>, Vec<Declared<'a>>)> {
    let (mut variables, mut declared, first_new) =
        (Vec::new(), Vec::new(), model.variables().len());
    let allows = first_new > 0 || columns.tables.iter().any(|it| it.role == Role::Allowed);
    let in_base: FxHashMap<String, Var> =
        model.variables().map(|var| (model.name(var).to_lowercase(), var)).collect();
    for (position, name) in columns.names.all.iter().enumerate() {
        let text = name.spot.text;
        if let Some(var) = model
            .shown_variable(text)
            .or_else(|| model.shown_variable(&text.replace(' ', "_")))
            .filter(|it| it.index() < first_new)
        {
            variables.push(var);
            continue;
        } else if let Some(&var) = in_base.get(&text.to_lowercase()) {
            return Err(name.spot.about(&format!("the model spells {}", quote(&model.name(var)))));
        }
        if columns.with_role(name, Role::Allowed).next().is_none() {
            if allows {
                let allowed = columns
                    .names
                    .all
                    .iter()
                    .filter(|it| columns.with_role(it, Role::Allowed).next().is_some());
                let known = allowed
                    .map(|it| it.spot.text.into())
                    .chain(model.variables().take(first_new).map(|var| model.name(var)));
                let hint = nearest(text, known)
                    .map(|near| format!("; did you mean {}?", quote(&near)))
                    .unwrap_or_default();
                return Err(name.spot.about(&format!(
                    "no table of allowed rows names{hint} If it is a note, start its name with `#`"
                )));
            } else if position == 0 {
                warnings.push(name.spot.about("no table of allowed rows names, so its only values are those in forbidden rows"));
            }
        }
        let values = columns.values(position, warnings)?;
        compare_spellings(values.iter().copied(), warnings)?;
        if values.is_empty() {
            return Err(name
                .spot
                .about("names a column with no value, or only `*`; list its values in a table"));
        }
        let var = model
            .symbolic_variable(text, values.iter().map(|it| it.spot.text))
            .map_err(|it| name.spot.sheet.locate(it))?;
        let values =
            values.into_iter().filter_map(|it| Some((it, model.symbol(it.spot.text)?))).collect();
        variables.push(var);
        declared.push(Declared { position, values, covered: Vec::new() });
    }
    Ok((variables, declared))
}

/// What each text under an option stands for. The doubts about a new option's are already told.
fn understand(
    columns: &Columns,
    option: usize,
    is_new: bool,
    model: &Model,
    var: Var,
    warnings: &mut Vec<Error>,
) -> Result<FxHashMap<Text, Meaning>> {
    let (lexicon, mut meanings) = (Lexicon::new(model, var), FxHashMap::default());
    for cell in columns.cells[option].all.iter().filter(|it| it.text != STAR) {
        let prices = columns.with_role(cell, Role::Prices).count();
        let meaning =
            match lexicon.value(cell.spot.text).ok_or_else(|| lexicon.read(cell.spot.text)) {
                Ok(value) => Meaning::Value(value),
                Err(Ok(pattern)) => {
                    warnings.extend(
                        pattern
                            .doubt
                            .filter(|_| !is_new || prices == cell.tables.len())
                            .map(|it| cell.spot.about(&it)),
                    );
                    if pattern.set == *model.domain(var) {
                        Meaning::Any
                    } else {
                        Meaning::Set(pattern.set)
                    }
                }
                Err(Err(cause)) if is_new || prices > 0 || model.is_feature(var) => {
                    return Err(cell.spot.about(&cause));
                }
                Err(Err(cause)) => {
                    warnings.push(cell.spot.about(&cause));
                    Meaning::Set(Default::default())
                }
            };
        meanings.insert(cell.text, meaning);
    }
    Ok(meanings)
}
