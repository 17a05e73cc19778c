//! The two forms of output: the lines of the XCSP3 competitions, and one JSON object.

use std::fmt::Write;
use std::time::Duration;

use mddf::{Model, Solution, Statistics};
use serde_json::{Value, json};

use crate::failure::{BAD_INPUT, Failure, UNSUPPORTED};
use crate::output::one_line;

#[derive(Clone, Copy)]
pub struct Style {
    pub json: bool,
    pub quiet: bool,
    pub stats: bool,
    /// More than one solution is wanted.
    pub enumerates: bool,
}

/// How a run ended.
pub struct Summary<'a> {
    pub found: u64,
    /// That of the best solution.
    pub cost: Option<i64>,
    pub is_complete: bool,
    pub statistics: Statistics,
    pub load_time: Duration,
    pub failure: Option<&'a Failure>,
}

impl Style {
    /// A function from a solution to the text that `push_solution` takes.
    pub fn solution_writer(self, model: &Model) -> impl Fn(&Solution) -> String {
        let key = |var| format!("{}:", Value::from(model.name(var)));
        let keys =
            (self.json && !self.quiet).then(|| model.variables().map(key).collect::<Vec<_>>());
        move |solution| match &keys {
            Some(keys) => json_members(model, keys, solution),
            None if self.quiet => String::new(),
            None => model.instantiation(solution),
        }
    }

    pub fn push_solution(self, output: &mut String, earlier: u64, text: &str) {
        match (self.json, earlier) {
            _ if self.quiet => {}
            (false, _) => output.extend(["v ", text, "\n"]),
            (true, 0) => output.extend(["{\"solutions\":[{", text, "}"]),
            (true, _) => output.extend([",\n{", text, "}"]),
        }
    }

    pub fn push_cost(self, output: &mut String, cost: i64) {
        if !self.json {
            let _ = writeln!(output, "o {cost}");
        }
    }

    /// Prints the one solution of an optimisation.
    pub fn push_best(self, output: &mut String, text: &str, is_optimal: bool) {
        match text.strip_prefix("<instantiation type=\"solution\"").filter(|_| is_optimal) {
            Some(rest) => output.extend(["v <instantiation type=\"optimum\"", rest, "\n"]),
            None => self.push_solution(output, 0, text),
        }
    }

    pub fn push_summary(self, output: &mut String, summary: &Summary) {
        if self.json { self.push_json(output, summary) } else { self.push_lines(output, summary) }
    }

    fn push_lines(self, output: &mut String, summary: &Summary) {
        let Some(status) = summary.status() else { return };
        if self.stats {
            output.extend(summary.figures().map(|(name, figure)| format!("d {name} {figure}\n")));
        }
        if let Some(failure) = summary.failure {
            output.extend(["c ", &one_line(&failure.message), "\n"]);
        } else if self.enumerates {
            let extent = match (summary.is_complete, summary.cost) {
                (true, None) => "no others exist",
                (false, None) => "others may exist",
                (true, Some(_)) => "none is better than the last",
                (false, Some(_)) => "better ones may exist",
            };
            let _ = writeln!(output, "c solutions found: {}; {extent}", summary.found);
        }
        output.extend(["s ", status, "\n"]);
    }

    /// Solutions are printed as they come, so the object may be open already.
    fn push_json(self, output: &mut String, summary: &Summary) {
        output.push_str(match summary.found {
            _ if self.quiet => "{",
            0 => "{\"solutions\":[],",
            _ => "],",
        });
        let (status, found, complete) =
            (json!(summary.status()), summary.found, summary.is_complete);
        let _ = write!(output, "\"status\":{status},\"found\":{found},\"complete\":{complete}");
        output.extend(summary.cost.map(|cost| format!(",\"cost\":{cost}")));
        // Those of an optimum say nothing new.
        let bounds = summary.bounds().filter(|_| self.stats || !complete);
        output.extend(bounds.map(|(name, it)| format!(",\"{}\":{it}", name.to_lowercase())));
        if self.stats {
            let key = |name: &str| name.to_lowercase().replace(' ', "_");
            let members: Vec<_> = summary
                .figures()
                .map(|(name, figure)| format!("\"{}\":{figure}", key(name)))
                .collect();
            let _ = write!(output, ",\"statistics\":{{{}}}", members.join(","));
        }
        if let Some(failure) = summary.failure {
            let _ = write!(output, ",\"error\":{}", failure.to_json());
        }
        output.push_str("}\n");
    }
}

fn json_members(model: &Model, keys: &[String], solution: &Solution) -> String {
    let mut members = String::with_capacity(16 * keys.len());
    let mut digits = itoa::Buffer::new();
    for (var, key) in model.variables().zip(keys) {
        members.push_str(key);
        match model.symbol_of(var, solution[var]) {
            Some(symbol) => members.push_str(&Value::from(symbol).to_string()),
            None => members.push_str(digits.format(solution[var])),
        }
        members.push(',');
    }
    members.pop();
    members
}

impl Summary<'_> {
    /// Bad input states no problem, so it has no status.
    fn status(&self) -> Option<&'static str> {
        Some(match self.failure.map(|failure| failure.status) {
            Some(BAD_INPUT) => return None,
            Some(UNSUPPORTED) => "UNSUPPORTED",
            None if self.is_complete && self.cost.is_some() => "OPTIMUM FOUND",
            None if self.found > 0 => "SATISFIABLE",
            None if self.is_complete => "UNSATISFIABLE",
            _ => "UNKNOWN",
        })
    }

    /// There are none without an objective.
    fn bounds(&self) -> impl Iterator<Item = (&'static str, String)> {
        let bound = self.statistics.bound().map(|bound| ("BOUND", bound.to_string()));
        bound.into_iter().chain(self.statistics.gap().map(|gap| ("GAP", format!("{gap:.6}"))))
    }

    fn figures(&self) -> impl Iterator<Item = (&'static str, String)> {
        let seconds = |time: Duration| format!("{:.6}", time.as_secs_f64());
        [
            ("FOUND SOLUTIONS", self.found.to_string()),
            ("FAILURES", self.statistics.failures().to_string()),
            ("DECISIONS", self.statistics.decisions().to_string()),
            ("REVISIONS", self.statistics.revisions().to_string()),
            ("RESTARTS", self.statistics.restarts().to_string()),
            ("LEARNT CLAUSES", self.statistics.learnt_clauses().to_string()),
            ("LOAD SECONDS", seconds(self.load_time)),
            ("SEARCH SECONDS", seconds(self.statistics.search_time())),
        ]
        .into_iter()
        .chain(self.bounds())
    }
}
