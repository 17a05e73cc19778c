//! From features, groups and cross-tree rules to a model.

use std::sync::Arc;

use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::format::{quote, summarised_in};
use crate::interruption::checkpoint;
use crate::model::{Constraint, Expr, Feature, Group, Kind, Model, Origin, Var, nearest};

/// A model with no variable yet, and the domain of a feature in it.
pub(super) fn empty_model() -> (Model, Arc<Domain>) {
    let mut model = Model::new();
    let values = ["false", "true"].map(|symbol| model.add_symbol(symbol));
    (model, Arc::new(values.into()))
}

/// The position of a group among those of a tree.
#[derive(Clone, Copy)]
pub(super) struct GroupId(usize);

struct Siblings {
    parent: Var,
    group: Group,
    members: Vec<Var>,
    file: Option<Arc<str>>,
    line: u64,
}

pub(super) struct Tree {
    model: Model,
    domain: Arc<Domain>,
    features: Vec<Feature>,
    groups: Vec<Siblings>,
    rules: Vec<Constraint>,
    pub warnings: Vec<Error>,
    /// The imported file that is being read.
    pub import: Option<Arc<str>>,
}

impl Tree {
    pub fn new() -> Self {
        let (model, domain) = empty_model();
        let (features, groups, rules) = (Vec::new(), Vec::new(), Vec::new());
        Tree { model, domain, features, groups, rules, warnings: Vec::new(), import: None }
    }

    pub fn features(&self) -> &[Feature] {
        &self.features
    }

    pub fn add_group(&mut self, parent: Var, group: Group, line: u64) -> GroupId {
        self.groups.push(Siblings {
            parent,
            group,
            members: Vec::new(),
            file: self.import.clone(),
            line,
        });
        GroupId(self.groups.len() - 1)
    }

    /// The feature with no group is the root.
    pub fn add_feature(&mut self, name: &str, within: Option<GroupId>, line: u64) -> Result<Var> {
        checkpoint(1);
        let refusal = match name {
            "" => Some("a feature has no name".into()),
            _ if within.is_none() && !self.features.is_empty() => {
                Some(format!("{} is a second root, expected one", quote(name)))
            }
            _ => self.find(name).map(|_| format!("two features are called {}", quote(name))),
        };
        if let Some(cause) = refusal {
            return Err(Error::invalid(cause).at_line(line));
        }
        let var = self.model.declare_one(name, &self.domain, true).map_err(|e| e.at_line(line))?;
        let (parent, group, first_in_group) = match within {
            Some(GroupId(at)) => {
                let Siblings { parent, group, members, .. } = &mut self.groups[at];
                members.push(var);
                (Some(*parent), *group, members[0])
            }
            None => {
                let root = Constraint::new(Kind::Clause([(var, true)].into_iter().collect()))
                    .at_line(line);
                self.rules.push(root.with_origin(Origin { declares: true, ..Origin::default() }));
                (None, Group::Mandatory, var)
            }
        };
        self.features.push(Feature { parent, group, first_in_group, is_abstract: false });
        Ok(var)
    }

    pub fn make_abstract(&mut self, var: Var) {
        self.features[var.index()].is_abstract = true;
    }

    pub fn find(&self, name: &str) -> Option<Var> {
        self.model.find(name)
    }

    /// An unknown name is an error that suggests the nearest.
    pub fn feature_named(&self, name: &str) -> Result<Var> {
        self.find(name).ok_or_else(|| {
            let near = nearest(name, self.model.variables().map(|var| self.model.name(var)));
            let hint = near.map(|near| format!("; did you mean {}?", quote(&near)));
            Error::invalid(format!(
                "there is no feature {}{}",
                quote(name),
                hint.unwrap_or_default()
            ))
        })
    }

    pub fn require(&mut self, rule: Expr, line: u64) -> Result<()> {
        rule.validate().map_err(|error| error.at_line(line))?;
        let kind = rule.as_clause().map_or(Kind::Intension(rule), Kind::Clause);
        let origin = self
            .import
            .is_some()
            .then(|| Origin { file: self.import.clone(), ..Origin::default() });
        self.rules.push(Constraint::new(kind).at_line(line).with_origin(origin));
        Ok(())
    }

    pub fn finish(mut self, file: Option<&str>) -> Result<Model> {
        if self.features.is_empty() {
            return Err(Error::invalid("the model has no feature"));
        }
        for siblings in &mut self.groups {
            if let Group::Cardinality(least, most) = &mut siblings.group {
                *most = (*most).min(siblings.members.len()).max(*least);
            }
            siblings.members.iter().for_each(|it| self.features[it.index()].group = siblings.group);
            if !siblings.members.is_empty() {
                let text = Some(siblings.text(&self.model));
                let origin = Origin {
                    file: siblings.file.clone(),
                    text,
                    declares: true,
                    ..Origin::default()
                };
                self.model.post(
                    Constraint::new(siblings.rule()).at_line(siblings.line).with_origin(origin),
                )?;
            }
        }
        self.rules.into_iter().try_for_each(|rule| self.model.post(rule))?;
        self.model.set_features(self.features.into());
        self.model.add_warnings(summarised_in(file, self.warnings));
        Ok(self.model)
    }
}

impl Siblings {
    fn text(&self, model: &Model) -> String {
        let number = match self.group {
            Group::Mandatory => "all".into(),
            Group::Optional => "any".into(),
            Group::Or => "at least one".into(),
            Group::Alternative => "exactly one".into(),
            Group::Cardinality(least, most) => format!("{least} to {most}"),
        };
        format!("{} has {number} of {}", model.name(self.parent), model.names_text(&self.members))
    }

    fn rule(&self) -> Kind {
        let &Siblings { parent, ref members, .. } = self;
        let implies = |a: Var, b: Var| Kind::Clause([(a, false), (b, true)].into_iter().collect());
        let mut parts: Vec<Kind> = members.iter().map(|&it| implies(it, parent)).collect();
        let count = || Expr::sum(members);
        match self.group {
            Group::Optional => {}
            Group::Mandatory => parts.extend(members.iter().map(|&it| implies(parent, it))),
            Group::Or => {
                let literals = members.iter().map(|&it| (it, true)).chain([(parent, false)]);
                parts.push(Kind::Clause(literals.collect()));
            }
            Group::Alternative => parts = vec![count().equals(parent).into()],
            Group::Cardinality(least, most) => {
                let [least, most] = [least, most].map(|it| it.min(members.len() + 1) as i64);
                // The parent's term moves the sum into the band when the group is empty.
                let band = Domain::from(0..=most - least);
                parts.push((count() - parent * least).is_in(band).into());
            }
        }
        Kind::all(parts)
    }
}

/// The group that `[1..3]` or the like stands for. `*` is no limit.
pub(super) fn cardinality(least: &str, most: &str) -> Result<Group> {
    let number = |text: &str| text.trim().parse::<usize>().ok();
    match (number(least), if most.trim() == "*" { Some(usize::MAX) } else { number(most) }) {
        (Some(1), Some(1)) => Ok(Group::Alternative),
        (Some(1), Some(usize::MAX)) => Ok(Group::Or),
        (Some(0), Some(usize::MAX)) => Ok(Group::Optional),
        (Some(least), Some(most)) if least <= most => Ok(Group::Cardinality(least, most)),
        _ => Err(Error::invalid(format!(
            "found a cardinality from {} to {}, expected a least and then a greatest number or `*`",
            quote(least),
            quote(most)
        ))),
    }
}
