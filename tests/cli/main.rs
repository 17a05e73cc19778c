//! The command, as scripts see it.

mod catalogs;
#[path = "../common/mod.rs"]
mod common;
mod help;
mod limits;
mod queries;

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};

use assert_cmd::Command;
use assert_cmd::cargo::cargo_bin;
use common::{instance, optimising, over_x};
use serde_json::{Value, json};
use tempfile::NamedTempFile;

const TWO_ROWS: &str =
    "<extension> <list> x[] </list> <supports> (0,1,2)(2,1,0) </supports> </extension>";

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    fn lines(&self, prefix: &str) -> Vec<&str> {
        self.out.lines().filter_map(|line| line.strip_prefix(prefix)).collect()
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

fn mddf(arguments: &[&str], input: &str) -> Run {
    let mut command = Command::new(cargo_bin!("mddf"));
    let output = command.args(arguments).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

fn solve(options: &[&str], input: &str) -> Run {
    mddf(&[&["solve", "-"], options].concat(), input)
}

fn file(text: &str) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    file
}

fn path(file: &NamedTempFile) -> &str {
    file.path().to_str().unwrap()
}

fn start(arguments: &[&str]) -> Child {
    let mut command = std::process::Command::new(cargo_bin!("mddf"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

/// More solutions than any run can list.
fn endless() -> NamedTempFile {
    file(&instance(r#"<array id="x" size="[40]"> 0..9 </array>"#, ""))
}

/// Unsatisfiable, and far too hard for a search that knows only pairs.
fn pigeons() -> String {
    let pairs = (0..20).flat_map(|i| (0..i).map(move |j| format!("<args> x[{i}] x[{j}] </args>")));
    let group =
        format!("<group> <intension> ne(%0,%1) </intension> {} </group>", String::from_iter(pairs));
    instance(r#"<array id="x" size="[20]"> 1..19 </array>"#, &group)
}

#[test]
fn a_solution_is_one_v_line_and_one_s_line() {
    let run = solve(&["--search", "dom-min"], &over_x(TWO_ROWS));
    let expected = "v <instantiation type=\"solution\"> <list> x[] </list> \
                    <values> 0 1 2 </values> </instantiation>\ns SATISFIABLE\n";
    assert_eq!((run.status, run.out.as_str(), run.err.as_str()), (0, expected, ""));
}

#[test]
fn no_solution_is_an_answer_too() {
    let run = solve(&[], &over_x("<intension> gt(x[0],5) </intension>"));
    assert_eq!((run.status, run.out.as_str()), (0, "s UNSATISFIABLE\n"));
}

#[test]
fn enumeration_says_whether_it_is_complete() {
    let all = solve(&["--all"], &over_x(""));
    assert_eq!(all.lines("v ").len(), 27);
    assert_eq!(all.lines("c "), ["solutions found: 27; no others exist"]);
    let some = solve(&["--solutions", "5"], &over_x(""));
    assert_eq!(some.lines("v ").len(), 5);
    assert_eq!(some.lines("c "), ["solutions found: 5; others may exist"]);
    assert_eq!(some.lines("s "), ["SATISFIABLE"]);
}

#[test]
fn statistics_are_named_numbers() {
    let run = solve(&["--all", "--quiet", "--stats"], &over_x(TWO_ROWS));
    let figures = run.lines("d ").into_iter().map(|line| line.rsplit_once(' ').unwrap());
    let (names, numbers): (Vec<_>, Vec<f64>) =
        figures.map(|(name, number)| (name, number.parse::<f64>().unwrap())).unzip();
    assert_eq!(
        names.join(","),
        "FOUND SOLUTIONS,FAILURES,DECISIONS,REVISIONS,RESTARTS,LEARNT CLAUSES,LOAD SECONDS,SEARCH SECONDS"
    );
    assert_eq!(numbers[0], 2.0);
    assert!(run.lines("v ").is_empty());
}

#[test]
fn every_filter_and_search_can_be_named() {
    for filter in mddf::Filter::names() {
        for search in mddf::Search::names() {
            let run = solve(&["--all", "--filter", filter, "--search", search], &over_x(TWO_ROWS));
            assert_eq!(run.lines("v ").len(), 2, "{filter} {search}");
        }
    }
}

#[test]
fn limits_end_a_hard_search_with_no_verdict() {
    let run = solve(&["--search", "dom-min", "--fail-limit", "7", "--stats"], &pigeons());
    assert_eq!((run.status, run.lines("s ")), (0, vec!["UNKNOWN"]));
    assert_eq!(run.lines("d FAILURES "), ["7"]);
    let run = solve(&["--search", "dom-min", "--time-limit", "0.05"], &pigeons());
    assert_eq!((run.status, run.out.as_str()), (0, "s UNKNOWN\n"));
}

#[test]
fn the_time_limit_holds_while_input_is_awaited() {
    let mut child = start(&["solve", "-", "--time-limit", "0.05"]);
    let _held_open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), &b"s UNKNOWN\n"[..]));
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_output_on_a_whole_line() {
    for signal in ["INT", "TERM"] {
        let model = endless();
        let mut child = start(&["solve", path(&model), "--all", "--stats"]);
        let mut output = BufReader::new(child.stdout.take().unwrap());
        let mut out = String::new();
        output.read_line(&mut out).unwrap();
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .assert()
            .success();
        output.read_to_string(&mut out).unwrap();
        let run = Run { status: child.wait().unwrap().code().unwrap(), out, err: String::new() };
        assert_eq!((run.status, run.lines("s ")), (0, vec!["SATISFIABLE"]));
        assert!(run.lines("v ").iter().all(|line| line.ends_with("</instantiation>")));
        assert_eq!(run.lines("d FOUND SOLUTIONS "), [run.lines("v ").len().to_string()]);
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let model = endless();
    let mut child = start(&["solve", path(&model), "--all"]);
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn unsupported_input_names_the_element_and_its_line() {
    let run = solve(&[], &over_x("<adhoc/>"));
    assert_eq!((run.status, run.lines("s ")), (3, vec!["UNSUPPORTED"]));
    assert_eq!(run.err, "mddf: standard input: line 6: <adhoc> is not supported\n");
}

#[test]
fn bad_input_names_the_file_and_gives_no_status() {
    let model = file(&over_x("<intension> eq(y,1) </intension>"));
    let run = mddf(&["solve", path(&model)], "");
    assert_eq!((run.status, run.out.as_str()), (2, ""));
    assert_eq!(run.err, format!("mddf: {}: line 6: unknown variable `y`\n", path(&model)));
}

#[test]
fn bad_usage_has_status_2() {
    let wrong: [&[&str]; 5] = [
        &["--filter", "best"],
        &["--time-limit", "-1"],
        &["--time-limit", "nan"],
        &["--solutions", "0"],
        &["--all", "--solutions", "2"],
    ];
    for options in wrong {
        assert_eq!(solve(options, &over_x("")).status, 2, "{options:?}");
    }
    assert_eq!(mddf(&["check", "-", "-"], "").status, 2);
}

#[test]
fn json_holds_solutions_by_name() {
    let model =
        instance(r#"<var id='a"\' type="symbolic"> b"\ </var> <var id="n"> -1 4 </var>"#, "");
    let run = solve(&["--all", "--json", "--search", "dom-min"], &model);
    let solutions = json!([{ "a\"\\": "b\"\\", "n": -1 }, { "a\"\\": "b\"\\", "n": 4 }]);
    let expected =
        json!({ "solutions": solutions, "status": "SATISFIABLE", "found": 2, "complete": true });
    assert_eq!(run.json(), expected);
    let quiet = solve(&["--all", "--json", "--quiet", "--stats"], &model).json();
    assert_eq!(
        (quiet.get("solutions"), &quiet["statistics"]["found_solutions"]),
        (None, &json!(2))
    );
}

#[test]
fn json_is_one_object_whatever_happens() {
    let unsupported = solve(&["--json"], &over_x("<adhoc/>")).json();
    assert_eq!(unsupported["status"], "UNSUPPORTED");
    assert_eq!(unsupported["error"]["line"], 6);
    assert_eq!(solve(&["--json"], "<instance").json()["error"]["kind"], "invalid");
    assert_eq!(solve(&["--json", "--bogus"], "").json()["error"]["kind"], "usage");
    assert_eq!(mddf(&["inspect", "--json", "no such file"], "").json()["error"]["kind"], "io");
    let stopped =
        mddf(&["solve", path(&endless()), "--all", "--json", "--time-limit", "0.02"], "").json();
    assert_eq!(stopped["found"], stopped["solutions"].as_array().unwrap().len());
    assert_eq!(stopped["complete"], false);
}

#[test]
fn check_accepts_what_solve_prints() {
    let model = file(&over_x(TWO_ROWS));
    let log = mddf(&["solve", path(&model), "--all", "--stats"], "").out;
    let run = mddf(&["check", path(&model), "-"], &log);
    assert_eq!((run.status, run.out.as_str()), (0, "OK\n"));
    assert_eq!(
        mddf(&["check", path(&model), "-", "--json"], &log).json(),
        json!({ "valid": true })
    );
}

#[test]
fn check_names_the_broken_constraint() {
    let wrong = file("<instantiation> <list> x[] </list> <values> 1x3 </values> </instantiation>");
    let run = mddf(&["check", "-", path(&wrong)], &over_x(TWO_ROWS));
    assert_eq!(run.status, 1);
    assert!(run.out.starts_with("REJECTED line 6: constraint 0 (extension)"), "{}", run.out);
    let verdict = mddf(&["check", "-", path(&wrong), "--json"], &over_x(TWO_ROWS)).json();
    assert_eq!((&verdict["valid"], &verdict["error"]["line"]), (&json!(false), &json!(6)));
    assert_eq!(mddf(&["check", "-", path(&file("s UNKNOWN"))], &over_x(TWO_ROWS)).status, 2);
}

#[test]
fn inspect_measures_and_draws() {
    let model = over_x(TWO_ROWS);
    let table = mddf(&["inspect", "-", "--filter", "mddc"], &model).out;
    let row: Vec<_> = table.lines().last().unwrap().split_whitespace().take(9).collect();
    assert_eq!(row, ["0", "6", "extension", "3", "2", "6", "6", "1.0", "mddc"]);
    let report = mddf(&["inspect", "-", "--json"], &model).json();
    assert_eq!((&report["variables"], &report["relations"][0]["tuples"]), (&json!(3), &json!("2")));
    assert!(mddf(&["inspect", "-", "--dot", "0"], &model).out.starts_with("digraph"));
    assert_eq!(mddf(&["inspect", "-", "--dot", "1"], &model).status, 2);
}

/// `dom-min` meets the costs 0, 1 and 2 in turn.
fn climb() -> String {
    optimising(&over_x(""), "<maximize> min(x[2],add(x[1],2)) </maximize>")
}

#[test]
fn each_cost_is_printed_and_then_the_optimum_once() {
    let run = solve(&["--search", "dom-min"], &climb());
    let expected = "o 0\no 1\no 2\nv <instantiation type=\"optimum\" cost=\"2\"> <list> x[] </list> \
                    <values> 0 0 2 </values> </instantiation>\ns OPTIMUM FOUND\n";
    assert_eq!((run.status, run.out.as_str()), (0, expected));
    let object = solve(&["--search", "dom-min", "--json"], &climb()).json();
    let best = json!({ "x[0]": 0, "x[1]": 0, "x[2]": 2 });
    let expected = json!({
        "solutions": [best], "status": "OPTIMUM FOUND", "found": 3, "complete": true, "cost": 2
    });
    assert_eq!(object, expected);
    assert_eq!(solve(&["--search", "dom-min", "--quiet"], &climb()).out.lines().count(), 4);
}

#[test]
fn enumeration_with_an_objective_prints_each_improvement() {
    let all = solve(&["--search", "dom-min", "--all"], &climb());
    assert_eq!((all.lines("v ").len(), all.lines("s ")), (3, vec!["OPTIMUM FOUND"]));
    for wanted in [1, 2] {
        let some = solve(&["--search", "dom-min", "--solutions", &wanted.to_string()], &climb());
        assert_eq!((some.lines("v ").len(), some.lines("s ")), (wanted, vec!["SATISFIABLE"]));
    }
}

#[test]
fn a_limit_leaves_the_best_solution_unproven() {
    let crowded = optimising(
        &pigeons().replace("1..19", "1..20"),
        "<minimize type='maximum'> x[] </minimize>",
    );
    let run = solve(&["--search", "dom-min", "--fail-limit", "50"], &crowded);
    assert_eq!((run.lines("o "), run.lines("s ")), (vec!["20"], vec!["SATISFIABLE"]));
    assert_eq!(run.lines("v <instantiation type=\"solution\" cost=\"20\">").len(), 1);
}

#[test]
fn the_bound_and_the_gap_are_reported_and_a_gap_stops_the_search() {
    let run = solve(&["--search", "dom-min", "--stats"], &climb());
    assert_eq!((run.lines("d BOUND "), run.lines("d GAP ")), (vec!["2"], vec!["0.000000"]));
    for gap in ["1", "100%"] {
        let object = solve(&["--search", "dom-min", "--json", "--gap", gap], &climb()).json();
        let found = ["cost", "bound", "gap", "status"].map(|name| object[name].clone());
        assert_eq!(found, [json!(1), json!(2), json!(1.0), json!("SATISFIABLE")]);
    }
    assert_eq!(solve(&["--gap", "0"], &climb()).lines("s "), ["OPTIMUM FOUND"]);
    assert!(solve(&["--stats"], &over_x("")).lines("d BOUND").is_empty());
    for gap in ["-1", "nan", "half", "%"] {
        assert_eq!(solve(&["--gap", gap], &climb()).status, 2, "{gap}");
    }
}

#[test]
fn check_prints_the_cost_and_rejects_a_wrong_one() {
    let (model, log) = (file(&climb()), solve(&[], &climb()).out);
    assert_eq!(mddf(&["check", path(&model), "-"], &log).out, "OK 2\n");
    let object = mddf(&["check", path(&model), "-", "--json"], &log).json();
    assert_eq!(object, json!({ "valid": true, "cost": 2 }));
    let wrong = mddf(&["check", path(&model), "-"], &log.replace("cost=\"2\"", "cost=\"3\""));
    assert_eq!(wrong.status, 1);
    assert!(wrong.out.contains("given as 3, but the objective is 2"), "{}", wrong.out);
}

#[test]
fn generate_writes_an_instance_that_solve_reads() {
    let cars = "# Problem a\n2 5 1\n0 2 0 0 0 0 0\n# Problem b\n2 5 1\n0 2 1 0 0 0 0\n";
    for (words, input, status) in [
        ("random --n 6 --d 3 --k 3 --e 2 --q 50% --lambda 27 --form table", "", "SATISFIABLE"),
        ("knapsack --items 9 --copies 2 --profit 9999", "", "UNSATISFIABLE"),
        ("tsp --cities 5 --seed 3", "", "SATISFIABLE"),
        ("nonogram --size 4x6", "", "SATISFIABLE"),
        ("crossword --size 2 --words -", "an\nno", "SATISFIABLE"),
        ("carseq - --problem a", cars, "SATISFIABLE"),
        ("carseq - --problem 2", cars, "UNSATISFIABLE"),
        ("carseq - --problem b --capacities 2/2,1/1,1/1,1/1,1/1", cars, "SATISFIABLE"),
    ] {
        let arguments: Vec<_> = ["generate"].into_iter().chain(words.split(' ')).collect();
        assert_eq!(solve(&[], &mddf(&arguments, input).out).lines("s "), [status], "{words}");
    }
    let unchosen = mddf(&["generate", "carseq", "-"], cars);
    assert_eq!((unchosen.status, unchosen.out.as_str()), (2, ""));
    assert!(unchosen.err.contains("1 to 2, a, b"), "{}", unchosen.err);
}
