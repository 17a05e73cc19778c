//! Constraints that chase each other's bounds, on domains too wide to use up.

use std::time::Duration;

use mddf::{Constraint, Expr, Model, Options, Var};

const WIDE: i64 = 1 << 58;

/// The limit only turns a fault into a failed test.
fn first_solution(count: usize, conditions: impl Fn(&[Var]) -> Vec<Expr>) -> Option<Vec<i64>> {
    let mut model = Model::new();
    let x = model.array("x", &[count], -WIDE..=WIDE).unwrap();
    conditions(&x).into_iter().for_each(|each| model.post(Constraint::holds(each)).unwrap());
    let mut solver = model.solver(&Options::default().time_limit(Duration::from_secs(60))).unwrap();
    let solution = solver.next().map(|solution| solution.unwrap().values().to_vec());
    assert!(solution.is_some() || solver.is_complete());
    solution
}

#[test]
fn a_cycle_of_strict_inequalities_is_refuted() {
    for count in [2, 3, 500] {
        let ring = |x: &[Var]| (0..count).map(|at| x[at].less_than(x[(at + 1) % count])).collect();
        assert_eq!(first_solution(count, ring), None);
    }
}

#[test]
fn cycles_through_functions_are_refuted() {
    type Case = fn(&[Var]) -> Vec<Expr>;
    let cases: [Case; 5] = [
        |x| vec![x[0].equals(x[1] * 2), x[0].equals(x[2] * 2 + 1)],
        |x| vec![Expr::maximum([x[0], x[1]]).equals(x[2]), x[2].less_than(x[0])],
        |x| vec![Expr::from(x[0]).abs().equals(x[1]), x[1].less_than(x[0])],
        |x| vec![(x[0] + x[1]).equals(x[2]), x[1].at_least(1), x[2].at_most(x[0])],
        |x| vec![(x[0] / 2).equals(x[1]), (x[1] * 2 + 2).at_most(x[0])],
    ];
    for (at, case) in cases.into_iter().enumerate() {
        assert_eq!(first_solution(3, case), None, "case {at}");
    }
}

#[test]
fn a_cycle_in_one_branch_leaves_the_other() {
    let conditions = |x: &[Var]| {
        let choice = x[2].is_in(0..=1);
        vec![choice, x[0].less_than(x[1]), x[2].equals(0).implies(x[1].less_than(x[0]))]
    };
    assert_eq!(first_solution(3, conditions).unwrap()[2], 1);
}
