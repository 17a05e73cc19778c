//! Workbooks as a product manager writes them: read as meant, or with a message.

mod audits;
mod cells;
mod layouts;
mod prices;
mod roles;
mod rules;
mod workbooks;

use std::collections::BTreeSet;

use mddf::Model;

const MODELS: (&str, &str) =
    ("models.csv", "Model,RAM\nAir 13,8\nAir 13,16\nPro 14,16\nPro 14,32\nEdu 11,4");
const COLOURS: (&str, &str) =
    ("colours.csv", "Model,Colour\nAir 13,Silver\nAir 13,Black\nPro 14,*\nEdu 11,Black");

/// Runs `read` on a folder of files.
fn in_folder<T>(files: &[(&str, &[u8])], read: impl FnOnce(&std::path::Path) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    read(folder.path())
}

fn read(files: &[(&str, &str)]) -> mddf::Result<Model> {
    in_folder(&Vec::from_iter(files.iter().map(|it| (it.0, it.1.as_bytes()))), |it| Model::read(it))
}

/// The two tables of laptops, and one more.
fn laptops(name: &str, text: &str) -> mddf::Result<Model> {
    read(&[MODELS, COLOURS, (name, text)])
}

/// The combinations of some options that products have, between bars.
fn combinations(model: &Model, names: &[&str]) -> String {
    let scope = Vec::from_iter(names.iter().map(|name| model.variable_named(name).unwrap()));
    let spell = |it: mddf::Solution| {
        Vec::from_iter(scope.iter().map(|&var| model.value_text(var, it[var]))).join(" ")
    };
    Vec::from_iter(BTreeSet::from_iter(model.solutions().unwrap().map(|it| spell(it.unwrap()))))
        .join("|")
}

#[track_caller]
fn quiet(model: mddf::Result<Model>) -> Model {
    let model = model.unwrap();
    assert!(model.warnings().is_empty(), "{:#?}", model.warnings());
    model
}

#[track_caller]
fn assert_says(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{message}\nexpected {parts:?}");
}

#[track_caller]
fn warned(model: mddf::Result<Model>, parts: &[&str]) -> Model {
    let model = model.unwrap();
    assert_says(&model.warnings().join("\n"), parts);
    model
}

#[track_caller]
fn assert_refused(model: mddf::Result<Model>, parts: &[&str]) {
    assert_says(&model.map(|it| it.warnings().to_vec()).unwrap_err().to_string(), parts);
}
