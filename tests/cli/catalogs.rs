//! `price`, `audit`, `diff` and `sample`, and what they add to the older commands.

use std::collections::BTreeSet;
use std::fs;

use serde_json::json;

use super::{Run, mddf};

const LAPTOPS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/laptops.xlsx");
const CAR: &str = "features\n Car {price 100}\n  optional\n   Roof {price 20.5}\n   Rack {price -3}\n   Bar\n\
                   constraints\n Rack => Roof\n !Bar\n Bar => Roof";

fn ask(command: &str, options: &[&str]) -> Run {
    mddf(&[&[command, LAPTOPS, "--strict"], options].concat(), "")
}

#[test]
fn a_price_is_exact_and_a_budget_keeps_the_values_within_it() {
    let run = ask("price", &["--set", "Model=Air 13", "--set", "Panel!=IPS", "--json"]);
    assert!(
        run.out.starts_with(r#"{"least":1187.90,"greatest":2055.90,"currency":"EUR","#),
        "{}",
        run.out
    );
    let answer = run.json();
    assert_eq!(
        (&answer["cheapest"]["Battery"], &answer["values"]["RAM"]["32 GB"][0]),
        (&json!("70 Wh"), &json!(1407.9))
    );
    assert_eq!(ask("values", &["--max-price", "998,99 €"]).lines("Model: "), ["\"Edu 11\""]);
    assert_eq!(ask("values", &["--max-price", "999"]).lines("Model: "), ["\"Edu 11\" \"Air 13\""]);
    assert!(ask("values", &["--max-price", "-5"]).err.contains("the cheapest costs 399.00"));
    assert_eq!(ask("values", &["--max-price", "1.000"]).status, 2);
    let none = ask("price", &["--set", "Model=Edu 11", "--set", "RAM>16", "--json"]).json();
    assert_eq!(
        (&none["least"], &none["conflict"][1]),
        (&json!(null), &json!({ "name": "RAM", "operator": ">", "value": "16" }))
    );
    assert_eq!(mddf(&["price", "-"], "a,b\n1,2").status, 2);
}

#[test]
fn why_names_the_rows_at_fault_and_a_repair() {
    let options = ["--set", "Battery<70", "--set", "OS=Ubuntu", "--not", "Panel=OLED"];
    let answer = ask("why", &[&options[..], &["--json"]].concat()).json();
    let rule = &answer["rules"][0];
    assert_eq!(
        [&rule["file"], &rule["sheet"], &rule["row"]],
        [&json!(LAPTOPS), &json!("Rules"), &json!(2)]
    );
    assert_eq!(
        answer["repair"],
        json!([{ "name": "Battery", "operator": "<", "value": "70", "to": "70 Wh" }])
    );
    let run = ask("why", &options);
    assert!(
        run.out == "Battery<70\n" && run.err.contains("sheet `Rules`, row 2: if Panel = OLED"),
        "{}",
        run.err
    );
}

#[test]
fn a_feature_model_has_prices_and_an_audit() {
    assert!(mddf(&["price", "-"], CAR).out.starts_with("price: 100.00 to 120.50\n"));
    let lines = [
        "dead: Car=false",
        "  row 2: always Car",
        "dead: Bar=true",
        "  row 9: never Bar",
        "forced: Car=true",
        "  row 2: always Car",
        "forced: Bar=false",
        "  row 9: never Bar",
        "redundant: row 10: Bar requires Roof",
        "  row 9: never Bar\n",
    ];
    assert_eq!(mddf(&["audit", "-"], CAR).out, lines.join("\n"));
    let empty = mddf(&["why", "-", "--json"], &format!("{CAR}\n Bar")).json();
    assert_eq!(
        [&empty["rules"][0]["row"], &empty["rules"][1]["row"], &empty["repair"]],
        [&json!(9), &json!(11), &json!(null)]
    );
}

#[test]
fn a_diff_counts_both_ways_and_takes_a_missing_feature_for_false() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] =
        ["old.uvl", "new.uvl"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&old, CAR).unwrap();
    fs::write(&new, CAR.replace("   Bar\n", "   Bar\n   Horn\n") + "\n Roof").unwrap();
    let answer = mddf(&["diff", &old, &new, "--json"], "").json();
    assert_eq!(
        [&answer["gained"], &answer["lost"], &answer["gained_options"]],
        [&json!("2"), &json!("1"), &json!(["Horn"])]
    );
    assert_eq!(
        answer["lost_examples"],
        json!([{ "Car": "true", "Roof": "false", "Rack": "false", "Bar": "false" }])
    );
}

#[test]
fn a_sample_is_seeded_and_all_is_every_product_once() {
    let draw = |seed| ask("sample", &["-n", "5", "--seed", seed]).out;
    assert!(draw("1") == draw("1") && draw("1") != draw("2") && draw("1").lines().count() == 6);
    let options = ["--set", "Model=Edu 11", "--set", "SSD<=512 GB"];
    let all = ask("sample", &[&options[..], &["--all"]].concat()).out;
    assert_eq!(
        format!("{}\n", BTreeSet::from_iter(all.lines()).len() - 1),
        ask("count", &options).out
    );
    assert_eq!(
        ask("solve", &[&options[..], &["--all"]].concat()).lines("v ").len(),
        all.lines().count() - 1
    );
    let cover = ask("sample", &["--cover", "1", "--json"]).json();
    assert!(cover["products"].as_array().unwrap().len() <= 6, "{cover}");
}

#[test]
fn strict_turns_a_warning_into_an_error() {
    let slip = "Battery,Case\n50 Wh,Slim\n50Wh,Thick";
    assert_eq!(mddf(&["count", "-"], slip).out, "2\n");
    let run = mddf(&["count", "-", "--strict"], slip);
    assert!(run.status == 2 && run.out.is_empty() && run.err.contains("cell A3"), "{}", run.err);
}

#[test]
fn every_question_opens_a_compiled_catalog() {
    let folder = tempfile::tempdir().unwrap();
    let stored = folder.path().join("laptops.mddf").display().to_string();
    assert_eq!(
        ask("compile", &["-o", &stored, "--json"]).json(),
        json!({ "compiled": true, "complete": true })
    );
    for command in ["count", "values", "price", "sample", "why"] {
        let options = ["--set", "Panel=OLED", "--set", "RAM>=32"];
        assert_eq!(
            mddf(&[&[command, &stored], &options[..]].concat(), "").out,
            ask(command, &options).out
        );
    }
    assert_eq!(mddf(&["diff", LAPTOPS, &stored], "").out, "gained: 0\nlost: 0\n");
    let sheet = folder.path().join("a.csv").display().to_string();
    fs::write(&sheet, "a,b\n1,2").unwrap();
    assert!(mddf(&["compile", &sheet, "-o", &sheet], "").err.contains("would replace"));
}
