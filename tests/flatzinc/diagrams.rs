//! The globals whose diagram is given up when it grows too large.

use mddf::Options;

use crate::{read, sorted_solutions};

fn variables(count: usize, domain: &str) -> (String, String) {
    let names: Vec<String> = (0..count).map(|at| format!("x{at}")).collect();
    let declare = |name: &String| format!("var {domain}: {name} :: output_var;\n");
    (names.iter().map(declare).collect(), names.join(","))
}

#[test]
fn a_sliding_sum_on_wide_domains_holds_in_each_window() {
    let (declared, list) = variables(4, "0..1000000");
    let text = format!(
        "{declared} constraint fzn_sliding_sum(1000000, 1000000, 3, [{list}]);
        constraint int_lin_le([1, 1], [x1, x2], 1); solve satisfy;"
    );
    let expected =
        [[999_999, 0, 1, 999_999], [999_999, 1, 0, 999_999], [1_000_000, 0, 0, 1_000_000]];
    assert_eq!(sorted_solutions(&text), expected);
}

#[test]
fn a_cost_with_too_many_totals_for_one_diagram_is_still_exact() {
    let (declared, list) = variables(30, "1..40");
    let costs: Vec<i64> =
        (1..=40).map(|value| (value * value * value * 7919) % 1_000_003).collect();
    let text = format!(
        "{declared} var int: total :: output_var;
        constraint mddf_cost_regular([{list}], 1, 40, {:?}, 1, {{1}}, {costs:?}, total);
        constraint int_eq(x7, 9); solve minimize total;",
        [1; 40]
    );
    let model = read(&text);
    let best = model.solver(&Options::default()).unwrap().last().unwrap().unwrap();
    assert_eq!(best.cost(), Some(29 * costs.iter().min().unwrap() + costs[8]));
}
