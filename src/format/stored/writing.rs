//! From a model to the stored form.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use super::{circuits, globals, schema};
use crate::diagram::{Cell, Level};
use crate::model::circuit::Circuits;
use crate::model::{Condition, Constraint, Expr, Group, Kind, Model, Origin, Relation, Token, Var};
use crate::numbering::Numbering;

fn number(var: Var) -> u32 {
    var.index() as u32
}

pub(super) fn expression(expression: &Expr) -> schema::Expression {
    let token = |token: &Token| match *token {
        Token::Constant(value) => schema::Token::Constant(value),
        Token::Variable(var) => schema::Token::Variable(number(var)),
        Token::Apply(op, count) => schema::Token::Apply(op.name().into(), count),
    };
    expression.tokens().iter().map(token).collect()
}

struct Writer {
    /// The folders of the source files, the longest first. They are no business of the file's readers.
    folders: Vec<String>,
    places: Numbering<String, String>,
    relations: Numbering<(usize, bool, bool), schema::Relation>,
}

pub(super) fn catalog_of(model: &Model, stored: &Circuits) -> schema::Catalog {
    let origins = model.constraints().iter().filter_map(|it| it.origin()?.file.as_deref());
    let warned =
        model.warnings().iter().filter_map(|it| it.split_once(": ")?.0.split(", sheet ").next());
    let folder = |file: &str| {
        Some(file.strip_suffix(Path::new(file).file_name()?.to_str()?)?.to_owned())
            .filter(|it| it.len() > 1)
    };
    let files = BTreeSet::from_iter(origins.chain(model.source()).chain(warned));
    let mut folders = Vec::from_iter(BTreeSet::from_iter(files.into_iter().filter_map(folder)));
    folders.sort_by_key(|it| std::cmp::Reverse(it.len()));
    let mut writer = Writer { folders, places: Numbering::new(), relations: Numbering::new() };
    let mut domains = Numbering::new();
    let mut domain = |var: Var| {
        let (values, order) = (&model.domains()[var.index()], model.listed_values(var));
        let key = (Arc::as_ptr(values), order.map(|it| it.as_ptr()), model.is_symbolic(var));
        let order = || order.map_or(Vec::new(), |it| it.to_vec());
        domains.position(key, |_| schema::Domain {
            values: values.spans().to_vec(),
            is_symbolic: key.2,
            order: order(),
        })
    };
    let declarations = model.declarations().map(|it| schema::Declaration {
        name: it.name.into(),
        shape: it.shape.iter().map(|&size| size.min(u32::MAX as usize) as u32).collect(),
        cells: it.cells.iter().map(|cell| cell.map(&mut domain)).collect(),
    });
    let declarations = declarations.collect();
    let rules = model.constraints().iter().map(|it| writer.rule(it)).collect();
    schema::Catalog {
        source: model.source().map(|it| writer.without_folders(it)),
        warnings: model.warnings().iter().map(|it| writer.without_folders(it)).collect(),
        symbols: model.symbols().to_vec(),
        domains: domains.items,
        declarations,
        features: model.variables().map_while(|var| model.feature(var)).map(feature).collect(),
        places: writer.places.items,
        relations: writer.relations.items,
        rules,
        objective: model.objective().map(|it| (expression(&it.expression), it.is_maximised)),
        currency: model.currency().map(String::from),
        charges: charges(model),
        circuit: stored.plain.as_deref().map(circuits::write),
        priced: stored.priced.as_ref().map(|it| schema::Priced {
            circuit: circuits::write(&it.circuit),
            weights: it
                .weights
                .iter()
                .map(|it| (number(it.var), it.low, it.high, it.weight))
                .collect(),
            base: it.base,
        }),
    }
}

fn feature(feature: &crate::model::Feature) -> schema::Feature {
    schema::Feature {
        parent: feature.parent.map(number),
        group: match feature.group {
            Group::Mandatory => schema::Group::Mandatory,
            Group::Optional => schema::Group::Optional,
            Group::Or => schema::Group::Or,
            Group::Alternative => schema::Group::Alternative,
            Group::Cardinality(least, most) => {
                schema::Group::Cardinality(least as u64, most as u64)
            }
        },
        first_in_group: number(feature.first_in_group),
        is_abstract: feature.is_abstract,
    }
}

fn charges(model: &Model) -> Vec<schema::Charge> {
    let charges = model.tariff().charges.iter().map(|(condition, amount)| schema::Charge {
        condition: match condition {
            Condition::Among(sets) => schema::Condition::Among(
                sets.iter().map(|it| (number(it.0), it.1.spans().to_vec())).collect(),
            ),
            Condition::Holds(test) => schema::Condition::Holds(expression(test)),
        },
        digits: amount.coins(amount.decimals()) as i64,
        decimals: amount.decimals(),
    });
    charges.collect()
}

impl Writer {
    fn without_folders(&self, text: &str) -> String {
        // A path starts a text or follows a space, and a quoted name such as `Road/Trail` does not.
        let strip = |text: String, folder: &String| text.replace(&format!(" {folder}"), " ");
        self.folders.iter().fold(format!(" {text}"), strip).split_off(1)
    }

    fn place(&mut self, text: String) -> u32 {
        self.places.position(text, String::clone)
    }

    fn rule(&mut self, constraint: &Constraint) -> schema::Rule {
        let origin = constraint.origin().cloned().map(
            |Origin { file, sheet, text, lines, notes, declares }| {
                let file = file.map(|it| self.place(self.without_folders(&it)));
                schema::Origin {
                    file,
                    sheet: sheet.map(|it| self.place(it.to_string())),
                    text,
                    lines,
                    notes,
                    declares,
                }
                .into()
            },
        );
        schema::Rule {
            parts: constraint.kind.parts().iter().map(|it| self.part(it)).collect(),
            line: constraint.line().unwrap_or(0),
            id: constraint.id().map(|it| self.without_folders(it)),
            element: constraint.stated_as().map(|it| self.place(it.into())),
            origin,
        }
    }

    fn part(&mut self, kind: &Kind) -> schema::Part {
        match kind {
            Kind::Relation(scope, own) => {
                let key = (own.identity().0, own.identity().1, matches!(own, Relation::Mdd(_)));
                schema::Part::Relation(
                    scope.iter().copied().map(number).collect(),
                    self.relations.position(key, |_| relation(own)),
                )
            }
            Kind::Intension(own) => schema::Part::Holds(expression(own)),
            Kind::Clause(clause) => {
                schema::Part::Clause(clause.literals().map(|it| (number(it.0), it.1)).collect())
            }
            Kind::Instantiation(pairs) => {
                schema::Part::Assignment(pairs.iter().map(|it| (number(it.0), it.1)).collect())
            }
            Kind::Global(global) => schema::Part::Global(globals::write(global).into()),
            Kind::All(_) => unreachable!("no part is a conjunction"),
        }
    }
}

fn relation(relation: &Relation) -> schema::Relation {
    match relation {
        Relation::Allowed(table) | Relation::Forbidden(table) => {
            let cell = |row, column| match table.cell(row, column) {
                Cell::Any => schema::Cell::Any,
                Cell::Value(value) => schema::Cell::Value(value),
                Cell::Range(low, high) => schema::Cell::Range(low, high),
            };
            let rows = (0..table.len())
                .map(|row| (0..table.arity()).map(|column| cell(row, column)).collect());
            schema::Relation::Table {
                is_allowed: relation.identity().1,
                arity: table.arity() as u32,
                rows: rows.collect(),
            }
        }
        Relation::Regular(automaton) | Relation::Mdd(automaton) => {
            let state = |state: u32| {
                let wide = automaton.wide_moves(state).iter().map(|it| (it.low, it.high, it.to));
                (
                    automaton.accepts_in(state),
                    automaton
                        .moves(state)
                        .iter()
                        .map(|it| (it.0, it.0, it.1))
                        .chain(wide)
                        .collect(),
                )
            };
            let states = (0..automaton.state_count() as u32).map(state).collect();
            schema::Relation::Automaton {
                is_mdd: matches!(relation, Relation::Mdd(_)),
                start: automaton.start(),
                states,
            }
        }
        Relation::Diagram(diagram) => {
            let nodes = |level: &Level| {
                level
                    .nodes()
                    .map(|edges| edges.iter().map(|it| (it.low, it.high, it.child)).collect())
                    .collect()
            };
            match diagram.graph() {
                // No level says whether the one tuple of no values is in it.
                graph if graph.is_empty() => schema::Relation::Table {
                    is_allowed: true,
                    arity: graph.arity() as u32,
                    rows: Vec::new(),
                },
                graph => schema::Relation::Diagram(graph.levels().iter().map(nodes).collect()),
            }
        }
    }
}
