//! From the stored form to a model. Nothing in it is trusted: all that the solver takes for
//! granted is checked here, in time and memory that follow the size of the file.

use std::sync::Arc;

use super::{circuits, damaged, expect, globals, schema};
use crate::diagram::{Automaton, Cell, Diagram, Graph, Level, Table, WideMove};
use crate::domain::Domain;
use crate::error::{ErrorKind, Result};
use crate::limits::MAX_VARIABLES;
use crate::model::{
    Condition, Constraint, Expr, Feature, Group, Kind, Model, Op, Origin, Price, Relation, Token,
    Var,
};

/// The XCSP3 elements by which messages call a constraint. Any other is called by its kind.
const ELEMENTS: &str = "allDifferent allEqual binPacking cardinality channel circuit clause count \
    cumulative element extension flow instantiation intension knapsack lex maximum maximumArg mdd \
    minimum minimumArg nValues noOverlap ordered precedence regular slide stretch sum and or not ifThen \
    ifThenElse iff xor";

pub(super) fn model_of(catalog: schema::Catalog) -> Result<Model> {
    // The model's own checks find faults too, and word them for one who states constraints.
    build(catalog).map_err(|error| match error.kind() {
        ErrorKind::Invalid if !error.to_string().starts_with(&damaged("").to_string()) => {
            damaged(error)
        }
        _ => error,
    })
}

fn build(mut catalog: schema::Catalog) -> Result<Model> {
    let mut model = Model::new();
    for (at, symbol) in (0..).zip(&catalog.symbols) {
        expect(model.add_symbol(symbol) == at, "a symbol comes twice")?;
    }
    declare(&mut model, &catalog)?;
    let features = catalog.features.iter().enumerate().map(|(at, it)| feature(at, it, &model));
    let features = features.collect::<Result<_>>()?;
    model.set_features(features);
    let places: Vec<Arc<str>> = catalog.places.drain(..).map(Arc::from).collect();
    let relations = catalog.relations.drain(..).map(relation).collect::<Result<Vec<_>>>()?;
    for stored in catalog.rules {
        let constraint = rule(stored, &places, &relations, &model)?;
        model.post(constraint)?;
    }
    if let Some((goal, is_maximised)) = catalog.objective {
        model.optimise(expression(goal)?, is_maximised, None)?;
    }
    for stored in catalog.charges {
        let amount = Price::checked(stored.digits, stored.decimals)
            .ok_or_else(|| damaged("an amount has too many decimals"))?;
        model.charge(condition(stored.condition, &model)?, amount)?;
    }
    model.set_currency(catalog.currency);
    model.add_warnings(catalog.warnings);
    catalog.source.into_iter().for_each(|it| model.set_source(it));
    let circuits = circuits::read(catalog.circuit, catalog.priced, &model)?;
    model.set_circuits(circuits);
    Ok(model)
}

fn item<T>(items: &[T], position: u32) -> Result<&T> {
    items
        .get(position as usize)
        .ok_or_else(|| damaged("it refers to something that it does not have"))
}

pub(super) fn set(spans: schema::Set) -> Result<Domain> {
    let set = Domain::from_spans(spans.iter().copied());
    expect(set.spans() == spans, "a set is out of order").map(|()| set)
}

/// A model checks that it is one of its own.
fn variable(number: u32) -> Result<Var> {
    expect((number as usize) < MAX_VARIABLES, "it has an unknown variable")
        .map(|()| Var::new(number as usize))
}

fn declare(model: &mut Model, catalog: &schema::Catalog) -> Result<()> {
    let mut domains = Vec::new();
    for schema::Domain { values, is_symbolic, order } in &catalog.domains {
        let (values, symbols) = (set(values.clone())?, 0..catalog.symbols.len() as i64);
        let are_symbols =
            values.bounds().is_none_or(|it| symbols.contains(&it.0) && symbols.contains(&it.1));
        expect(!is_symbolic || are_symbols, "a domain has an unknown symbol")?;
        let is_order = order.len() as u128 == values.size()
            && Domain::from_iter(order.iter().copied()) == values;
        expect(order.is_empty() || is_order, "an order is not that of its domain")?;
        let order = Some(Arc::<[i64]>::from(&order[..])).filter(|it| !it.is_sorted());
        domains.push((Arc::new(values), *is_symbolic, order));
    }
    for schema::Declaration { name, shape, cells } in &catalog.declarations {
        let shape = Vec::from_iter(shape.iter().map(|&size| size as usize));
        expect(model.cells_of(&shape)? == cells.len(), "an array does not have its shape")?;
        let cells = cells
            .iter()
            .map(|cell| cell.map(|at| item(&domains, at)).transpose())
            .collect::<Result<Vec<_>>>()?;
        let is_symbolic = cells.iter().flatten().any(|it| it.1);
        expect(
            cells.iter().flatten().all(|it| it.1 == is_symbolic),
            "an array mixes symbols and integers",
        )?;
        let (first, own) = (
            model.variables().len(),
            Vec::from_iter(cells.iter().map(|cell| cell.map(|it| Arc::clone(&it.0)))),
        );
        model.declare(name, &shape, &own, is_symbolic)?;
        for (at, order) in (first..)
            .zip(cells.into_iter().flatten())
            .filter_map(|(at, it)| Some((at, it.2.as_ref()?)))
        {
            model.set_order(Var::new(at), order);
        }
    }
    Ok(())
}

fn feature(at: usize, stored: &schema::Feature, model: &Model) -> Result<Feature> {
    let is_placed =
        stored.parent.is_none_or(|it| (it as usize) < at) && stored.first_in_group as usize <= at;
    expect(at < model.variables().len() && is_placed, "a feature is out of place")?;
    let count = |it: u64| usize::try_from(it).unwrap_or(usize::MAX);
    let group = match stored.group {
        schema::Group::Mandatory => Group::Mandatory,
        schema::Group::Optional => Group::Optional,
        schema::Group::Or => Group::Or,
        schema::Group::Alternative => Group::Alternative,
        schema::Group::Cardinality(least, most) => Group::Cardinality(count(least), count(most)),
    };
    let (parent, first_in_group) =
        (stored.parent.map(variable).transpose()?, variable(stored.first_in_group)?);
    Ok(Feature { parent, group, first_in_group, is_abstract: stored.is_abstract })
}

pub(super) fn operator(name: &str) -> Result<Op> {
    Op::with_name(name).ok_or_else(|| damaged("it has an unknown operator"))
}

pub(super) fn expression(tokens: schema::Expression) -> Result<Expr> {
    let mut depth = 0u64;
    let token = |token| {
        let (token, operands) = match token {
            schema::Token::Constant(value) => (Token::Constant(value), 0),
            schema::Token::Variable(number) => (Token::Variable(variable(number)?), 0),
            schema::Token::Apply(name, count) => (Token::Apply(operator(&name)?, count), count),
        };
        depth = 1 + depth
            .checked_sub(operands.into())
            .ok_or_else(|| damaged("an operator lacks operands"))?;
        Ok(token)
    };
    let tokens = tokens.into_iter().map(token).collect::<Result<_>>()?;
    expect(depth == 1, "an expression is not one term").map(|()| Expr::from_tokens(tokens))
}

fn relation(stored: schema::Relation) -> Result<Relation> {
    Ok(match stored {
        schema::Relation::Table { is_allowed, arity, rows } => {
            let cell = |cell| match cell {
                schema::Cell::Any => Cell::Any,
                schema::Cell::Value(value) => Cell::Value(value),
                schema::Cell::Range(low, high) => Cell::Range(low, high),
            };
            let table = Table::from_rows(
                arity as usize,
                rows.into_iter().map(|row| row.into_iter().map(cell)),
            )?
            .into();
            if is_allowed { Relation::Allowed(table) } else { Relation::Forbidden(table) }
        }
        schema::Relation::Automaton { is_mdd, start, states } => {
            let moves = || {
                (0..).zip(&states).flat_map(|(from, it)| {
                    it.1.iter().map(move |&(low, high, to)| WideMove { from, low, high, to })
                })
            };
            expect(
                (start as usize) < states.len()
                    && moves().all(|it| (it.to as usize) < states.len() && it.low <= it.high),
                "an automaton has a wrong move",
            )?;
            let accepting = (0..).zip(&states).filter(|it| it.1.0).map(|it| it.0).collect();
            let plain =
                moves().filter(|it| it.low == it.high).map(|it| (it.from, it.low, it.to)).collect();
            let automaton = Automaton::with_ranges(
                start,
                accepting,
                plain,
                moves().filter(|it| it.low < it.high).collect(),
            )
            .into();
            if is_mdd { Relation::Mdd(automaton) } else { Relation::Regular(automaton) }
        }
        schema::Relation::Diagram(stored) => {
            let mut levels = Vec::new();
            expect(stored.first().is_none_or(|it| it.len() == 1), "a diagram has several roots")?;
            for (at, nodes) in stored.iter().enumerate() {
                let (mut level, mut is_reached) =
                    (Level::new(), vec![false; stored.get(at + 1).map_or(1, Vec::len)]);
                for edges in nodes {
                    expect(
                        !edges.is_empty() && edges.windows(2).all(|it| it[0].1 < it[1].0),
                        "the arcs of a diagram overlap",
                    )?;
                    for &(low, high, child) in edges {
                        expect(
                            low <= high && (child as usize) < is_reached.len(),
                            "a diagram has a wrong arc",
                        )?;
                        is_reached[child as usize] = true;
                        level.push(low, high, child);
                    }
                    level.end_node();
                }
                expect(!is_reached.contains(&false), "a diagram has a node that no arc reaches")?;
                levels.push(level);
            }
            Relation::Diagram(Diagram::new(Graph::reduce(levels, [true]))?)
        }
    })
}

fn part(stored: schema::Part, relations: &[Relation], model: &Model) -> Result<Kind> {
    Ok(match stored {
        schema::Part::Relation(scope, at) => Kind::Relation(
            scope.into_iter().map(variable).collect::<Result<_>>()?,
            item(relations, at)?.clone(),
        ),
        schema::Part::Holds(tokens) => expression(tokens)?.into(),
        schema::Part::Clause(literals) => {
            let literal = |(number, sign): (u32, bool)| {
                let bounds = item(model.domains(), number)?.bounds();
                expect(
                    bounds.is_none_or(|it| it.0 >= 0 && it.1 <= 1),
                    "a clause has a variable of other values than 0 and 1",
                )?;
                Ok((variable(number)?, sign))
            };
            Kind::Clause(literals.into_iter().map(literal).collect::<Result<_>>()?)
        }
        schema::Part::Assignment(pairs) => Kind::Instantiation(
            pairs.into_iter().map(|it| Ok((variable(it.0)?, it.1))).collect::<Result<_>>()?,
        ),
        schema::Part::Global(global) => globals::read(*global)?.into(),
    })
}

fn rule(
    stored: schema::Rule,
    places: &[Arc<str>],
    relations: &[Relation],
    model: &Model,
) -> Result<Constraint> {
    let place = |at: Option<u32>| at.map(|at| item(places, at).cloned()).transpose();
    let kind = Kind::all(
        stored
            .parts
            .into_iter()
            .map(|it| part(it, relations, model))
            .collect::<Result<Vec<_>>>()?,
    );
    let rows = match &kind {
        Kind::Relation(_, Relation::Allowed(table) | Relation::Forbidden(table)) => table.len(),
        _ => 0,
    };
    let origin = stored.origin.map(|origin| {
        let schema::Origin { file, sheet, text, lines, notes, declares } = *origin;
        expect(lines.is_empty() || lines.len() == rows, "a table and its lines differ in number")?;
        Ok(Origin { file: place(file)?, sheet: place(sheet)?, text, lines, notes, declares })
    });
    let constraint = match place(stored.element)?
        .and_then(|name| ELEMENTS.split_whitespace().find(|it| *it == &*name))
    {
        Some(element) => Constraint::named(element, kind),
        None => Constraint::new(kind),
    };
    Ok(constraint
        .at_line(stored.line)
        .with_id(stored.id.map(Box::from))
        .with_origin(origin.transpose()?))
}

fn condition(stored: schema::Condition, model: &Model) -> Result<Condition> {
    match stored {
        schema::Condition::Among(sets) => {
            let own = |(number, spans): (u32, schema::Set)| {
                let (low, high) = item(model.domains(), number)?.bounds().unwrap_or((1, 0));
                Ok((variable(number)?, set(spans)?.intersection(&(low..=high).into())))
            };
            sets.into_iter().map(own).collect::<Result<_>>().map(Condition::Among)
        }
        schema::Condition::Holds(tokens) => {
            let test = expression(tokens)?;
            model.expect_own(test.variables()).map(|()| Condition::Holds(test))
        }
    }
}
