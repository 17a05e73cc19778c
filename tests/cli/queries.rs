//! `count`, `values` and `why`.

use serde_json::json;

use super::{Run, instance, mddf};

const BIKE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/bike");

fn ask(command: &str, options: &[&str]) -> Run {
    mddf(&[&[command, BIKE], options].concat(), "")
}

#[test]
fn a_count_is_digits_only_and_equals_the_enumeration() {
    let listed = ask("solve", &["--all"]).lines("v ").len();
    assert_eq!(ask("count", &[]).out, format!("{listed}\n"));
    let run = ask("count", &["--set", "Material=Carbon", "--json"]);
    assert_eq!((run.json(), run.err.as_str()), (json!({ "count": "5", "complete": true }), ""));
}

#[test]
fn values_keep_the_words_and_the_order_of_the_user() {
    let options = ["--set", "Wheels = 20 inch", "--set", "Brakes=Rim"];
    assert_eq!(ask("values", &options).lines("Motor: "), ["None \"Front hub\""]);
    let values = ask("values", &[&options[..], &["--json"]].concat()).json();
    assert_eq!(values["values"]["Frame"], json!(["Folding"]));
    let wide = instance("<var id='n'> 0..4000000000 </var>", "<intension> ne(n,5) </intension>");
    assert_eq!(mddf(&["values", "-"], &wide).out, "n: 0..4 6..4000000000\n");
    assert_eq!(mddf(&["values", "-", "--json"], &wide).status, 3);
}

#[test]
fn why_names_only_the_choices_that_matter() {
    let choices = ["--set", "Colour=Red", "--set", "Drive=Belt", "--set", "Brakes=Rim"];
    let why = |value| ask("why", &[&choices[..], &["--not", value]].concat()).out;
    assert_eq!(why("Material=Carbon"), "Drive=Belt\n");
    assert_eq!(why("Motor=Front hub"), "Colour=Red\nBrakes=Rim\n");
    assert_eq!(why("Frame=City"), "Frame=City is still possible\n");
}

#[test]
fn contradictory_choices_are_explained_by_every_query() {
    let choices = ["--json", "--set", "Frame=Cargo", "--set", "Colour=Red", "--set", "Motor=None"];
    let conflict =
        json!([{ "name": "Frame", "value": "Cargo" }, { "name": "Motor", "value": "None" }]);
    let [count, values, why] = ["count", "values", "why"].map(|command| ask(command, &choices));
    assert_eq!(count.json(), json!({ "count": "0", "complete": true, "conflict": conflict }));
    assert_eq!(count.err, "mddf: no solution has Frame=Cargo and Motor=None\n");
    assert_eq!(
        (&values.json()["conflict"], &values.json()["values"]["Colour"]),
        (&conflict, &json!([]))
    );
    let why = why.json();
    assert_eq!(
        [&why["possible"], &why["choices"], &why["complete"]],
        [&json!(false), &conflict, &json!(true)]
    );
    assert_eq!(why["repair"].as_array().unwrap().len(), 1);
}

#[test]
fn an_unknown_name_or_value_suggests_the_nearest() {
    for (choice, words) in
        [("Color=Red", "mean `Colour`?"), ("Colour=sage", "mean `Sage`?"), ("Red", "NAME=VALUE")]
    {
        let run = ask("count", &["--set", choice]);
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains(words), "{}", run.err);
    }
}

#[test]
fn a_count_at_its_time_limit_is_unknown() {
    let dense = "generate random --n 60 --d 5 --k 3 --e 200 --lambda 118";
    let dense = mddf(&dense.split(' ').collect::<Vec<_>>(), "").out;
    let run = mddf(&["count", "-", "--time-limit", "0.2"], &dense);
    assert_eq!((run.status, run.out.as_str()), (0, "UNKNOWN\n"));
    let object = mddf(&["count", "-", "--time-limit", "0.2", "--json"], &dense).json();
    assert_eq!((&object["count"], &object["complete"]), (&json!(null), &json!(false)));
}

#[test]
fn a_feature_model_shows_as_its_tree() {
    let uvl = "features\n R\n  or\n   A {abstract}\n    [0..1]\n     C\n   B\n  or\n   D";
    let ask = |flag| mddf(&["values", "-", "--tree", "--set", "C=true", flag], uvl);
    let lines = [
        "R: true",
        "  or",
        "    A: true",
        "      [0..1]",
        "        C: true",
        "    B: false true",
        "  or",
        "    D: true\n",
    ];
    assert_eq!(ask("--time-limit=60").out, lines.join("\n"));
    let a = json!({ "name": "A", "parent": "R", "group": "or", "first_in_group": "A", "abstract": true });
    let answer = ask("--json").json();
    assert_eq!((&answer["tree"][1], &answer["values"]["B"]), (&a, &json!(["false", "true"])));
}
