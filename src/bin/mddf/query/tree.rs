//! The tree of a feature model, for `mddf values --tree`.

use mddf::{Feature, Group, Model, Var};
use serde_json::{Value, json};

/// A deeper feature is indented no further, so that the output stays in proportion to the model.
const MAX_DEPTH: usize = 100;

fn features(model: &Model) -> impl Iterator<Item = (Var, &Feature)> {
    model.variables().map_while(|var| Some((var, model.feature(var)?)))
}

/// As UVL spells it.
fn name_of(group: Group) -> String {
    match group {
        Group::Cardinality(least, most) => format!("[{least}..{most}]"),
        other => format!("{other:?}").to_lowercase(),
    }
}

/// For each feature, what comes before its name: its indentation, after a line for its group if
/// that is not the group of the sibling before it.
pub fn margins(model: &Model) -> impl Iterator<Item = String> {
    // For each feature, its depth and the group of its latest child.
    let mut seen: Vec<(usize, Option<Var>)> = Vec::new();
    features(model).map(move |(_, feature)| {
        let Some((above, latest)) = feature.parent().map(|parent| &mut seen[parent.index()]) else {
            seen.push((0, None));
            return String::new();
        };
        let is_new = latest.replace(feature.first_in_group()) != Some(feature.first_in_group());
        let (margin, depth) = ("    ".repeat(*above), MAX_DEPTH.min(*above + 1));
        seen.push((depth, None));
        let heading = is_new.then(|| format!("{margin}  {}\n", name_of(feature.group())));
        format!("{}{margin}    ", heading.unwrap_or_default())
    })
}

pub fn place(model: &Model, feature: &Feature) -> Value {
    json!({
        "parent": feature.parent().map(|parent| model.name(parent)),
        "group": name_of(feature.group()),
        "first_in_group": model.name(feature.first_in_group()),
        "abstract": feature.is_abstract(),
    })
}

pub fn as_json(model: &Model) -> Value {
    let object = |(var, feature): (Var, &Feature)| {
        let mut object = place(model, feature);
        object["name"] = model.name(var).into();
        object
    };
    features(model).map(object).collect()
}
