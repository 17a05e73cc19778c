//! The order of solutions under each annotation.

use crate::{read, solutions, sorted_solutions};

#[test]
fn each_value_choice_has_its_order() {
    for (choice, order) in [
        ("indomain_min", [1, 2, 3, 8, 20]),
        ("indomain_max", [20, 8, 3, 2, 1]),
        ("indomain_median", [3, 2, 8, 1, 20]),
        ("indomain_middle", [8, 3, 2, 1, 20]),
        ("indomain_split", [1, 2, 3, 8, 20]),
        ("indomain_reverse_split", [20, 8, 3, 2, 1]),
        ("indomain_interval", [1, 2, 3, 8, 20]),
        ("outdomain_min", [20, 8, 3, 2, 1]),
        ("outdomain_max", [1, 2, 3, 8, 20]),
    ] {
        let text = format!(
            "var {{1, 2, 3, 8, 20}}: x :: output_var;
            solve :: int_search([x], input_order, {choice}, complete) satisfy;"
        );
        assert_eq!(solutions(&text).concat(), order, "{choice}");
    }
}

#[test]
fn each_variable_choice_starts_with_its_variable() {
    // Only the variable that is chosen first can take its greatest value.
    let domains = ["1..4", "{3, 4}", "1..7", "{0, 1, 4}", "{2, 3, 9}", "{1, 5, 6}"];
    let greatest = [4, 4, 7, 4, 9, 6];
    let mut text = String::new();
    for (at, (domain, top)) in domains.iter().zip(greatest).enumerate() {
        text += &format!("var {domain}: x{at} :: output_var; var bool: b{at};\n");
        text += &format!("constraint int_eq_reif(x{at}, {top}, b{at});\n");
    }
    text += "constraint bool_lin_le([1, 1, 1, 1, 1, 1], [b0, b1, b2, b3, b4, b5], 1);\n";
    let choices =
        ["input_order", "first_fail", "anti_first_fail", "smallest", "largest", "max_regret"];
    for (at, choice) in choices.into_iter().enumerate() {
        let search =
            format!("int_search([x0, x1, x2, x3, x4, x5], {choice}, indomain_max, complete)");
        let first = &solutions(&format!("{text}solve :: {search} satisfy;"))[0];
        assert_eq!(first[at], greatest[at], "{choice}");
    }
}

#[test]
fn a_sequence_of_searches_is_followed_in_order() {
    let text = "var 1..2: x :: output_var; var bool: b :: output_var;
        solve :: seq_search([bool_search([b], input_order, indomain_max, complete),
            int_search([x], input_order, indomain_min, complete)]) satisfy;";
    assert_eq!(solutions(text), [[1, 1], [2, 1], [1, 0], [2, 0]]);
}

#[test]
fn restarts_lose_and_repeat_no_solution() {
    let mut text: String = (0..6).map(|at| format!("var 0..5: x{at} :: output_var;\n")).collect();
    for (a, b) in (0..6).flat_map(|b| (0..b).map(move |a| (a, b))) {
        for gap in [0, b - a, a - b] {
            text += &format!("constraint int_lin_ne([1, -1], [x{a}, x{b}], {gap});\n");
        }
    }
    for restarts in ["constant(1)", "linear(1)", "luby(1)", "geometric(1.5, 1)"] {
        let search = "int_search([x0, x1, x2, x3, x4, x5], input_order, indomain_min, complete)";
        let text = format!("{text}solve :: {search} :: restart_{restarts} satisfy;");
        let queens =
            [[1, 3, 5, 0, 2, 4], [2, 5, 1, 4, 0, 3], [3, 0, 4, 1, 5, 2], [4, 2, 0, 5, 3, 1]];
        assert_eq!(sorted_solutions(&text), queens);
        let (model, options) = (read(&text), mddf::Options::default());
        let mut solver = model.solver(&options.search(mddf::Search::Annotated)).unwrap();
        assert!(solver.next().is_some() && solver.statistics().restarts() > 0, "{restarts}");
    }
}

#[test]
fn a_warm_start_is_tried_first_and_given_up_where_it_fails() {
    let search = "int_search([x, y], input_order, indomain_min, complete)";
    for (annotation, first) in [
        ("warm_start([x, y], [3, 2])".to_owned(), [3, 2]),
        (format!("seq_search([warm_start([y], [3]), {search}])"), [1, 3]),
        (
            format!("warm_start_array([warm_start([x], [2]), warm_start([y], [2])]) :: {search}"),
            [2, 1],
        ),
        (format!("warm_start([x, 1, y], [9, 1]) :: {search}"), [1, 2]),
    ] {
        let text = format!(
            "var 1..3: x :: output_var; var 1..3: y :: output_var; constraint int_ne(x, y);
            solve :: {annotation} satisfy;"
        );
        assert!(read(&text).warnings().is_empty(), "{annotation}");
        assert_eq!(
            (&solutions(&text)[0][..], solutions(&text).len()),
            (&first[..], 6),
            "{annotation}"
        );
    }
}

#[test]
fn relax_and_reconstruct_improves_what_the_annotated_search_is_stuck_under() {
    // The free pigeons fit only if the first variable, which the search fixes first, gives way.
    let names: Vec<String> = (0..14).map(|at| format!("p{at}")).collect();
    let mut text = String::from("var 0..1: roomy; var 0..1: all_in;");
    text.extend(names.iter().map(|name| format!("var 0..14: {name};")));
    for (at, name) in names.iter().enumerate() {
        text += &format!("constraint int_lin_le([1, -1, 1], [{name}, roomy, all_in], 13);");
        text.extend(names[..at].iter().map(|other| format!("constraint int_ne({name}, {other});")));
    }
    let best = |relaxation: &str| {
        let search = format!(
            "int_search([roomy, {}], input_order, indomain_min, complete)",
            names.join(",")
        );
        let model = read(&format!("{text} solve :: {search} {relaxation} maximize all_in;"));
        assert!(model.warnings().is_empty());
        let options = mddf::Options::default().search(mddf::Search::Annotated).fail_limit(60_000);
        model.solver(&options).unwrap().last().unwrap().unwrap().cost()
    };
    assert_eq!(best(""), Some(0));
    assert_eq!(
        best(&format!(":: relax_and_reconstruct([roomy, {}], 80)", names.join(","))),
        Some(1)
    );
}

#[test]
fn an_unknown_annotation_is_named_in_a_warning() {
    let model = read("var 1..2: x; solve :: priority_search([x], [1]) satisfy;");
    assert_eq!(model.warnings(), ["the annotation `priority_search` is ignored"]);
}

#[test]
fn only_very_many_tiny_improvements_make_an_annotated_search_ask_for_more() {
    let found = |most: i64| {
        solutions(&format!(
            "var 0..{most}: x :: output_var;
            solve :: int_search([x], input_order, indomain_min, complete) maximize x;"
        ))
        .concat()
    };
    assert_eq!(found(5000), Vec::from_iter(0..=5000));
    let wide = found(1_000_000_000);
    assert_eq!(wide[..4000], Vec::from_iter(0..4000));
    assert!(wide.len() < 4200 && wide.last() == Some(&1_000_000_000), "{}", wide.len());
}
