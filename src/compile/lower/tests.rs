use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::model::Op;
use crate::testing::{Strength, check_propagation, random_domain, random_table};
use crate::{Constraint, Domain, Expr, Options, Var};

fn random_expression(rng: &mut ChaCha8Rng, variables: &[Var], depth: usize) -> Expr {
    if depth == 0 {
        return match rng.random_ratio(1, 4) {
            true => rng.random_range(-3..=3).into(),
            false => (*variables.choose(rng).unwrap()).into(),
        };
    }
    let (op, least, most) = Op::signatures().nth(rng.random_range(0..31)).unwrap();
    let operands = (0..rng.random_range(least..=most.min(3))).map(|_| {
        let depth = if op == Op::Pow { 0 } else { rng.random_range(0..depth) };
        random_expression(rng, variables, depth)
    });
    Expr::apply(op, operands.collect::<Vec<_>>())
}

#[test]
fn small_expressions_with_any_operator_are_arc_consistent() {
    for depth in 1..=4 {
        check_propagation(Strength::Domain, &[Options::default()], |rng, case| {
            let variables = [(); 3].map(|()| case.var(random_domain(rng, 6)));
            let [left, right] = [depth, 1].map(|depth| random_expression(rng, &variables, depth));
            Constraint::holds(if rng.random() { left } else { left.equals(right) })
        });
    }
}

fn without_diagrams() -> [Options; 1] {
    [Options::default().with_propagators(true)]
}

#[test]
fn expressions_taken_apart_keep_exactly_their_solutions() {
    for round in 0..24 {
        check_propagation(Strength::Sound, &without_diagrams(), |rng, case| {
            rng.set_stream(round);
            let variables = [6, 6, 5, 2].map(|size| case.var(random_domain(rng, size)));
            let [left, right] = [1 + round as usize % 4, round as usize % 2]
                .map(|depth| random_expression(rng, &variables, depth));
            Constraint::holds(if rng.random() { left } else { left.equals(right) })
        });
    }
}

#[test]
fn powers_that_can_overflow_keep_exactly_the_solutions_where_they_do_not() {
    for round in 0..6 {
        // Without a table, a power must fit a variable. No power here lies between the two limits.
        let (options, strength) = match round % 2 {
            0 => ([Options::default()], Strength::Domain),
            _ => (without_diagrams(), Strength::Sound),
        };
        check_propagation(strength, &options, |rng, case| {
            rng.set_stream(round);
            let base = case.var(random_domain(rng, 6).union(&[-3, 3].into()));
            let exponent = case.var(random_domain(rng, 5).union(&[127, 300, 301].into()));
            let (power, other) = (
                Expr::apply(Op::Pow, [base.into(), exponent.into()]),
                case.var(random_domain(rng, 6)),
            );
            let left = match rng.random_range(0..4) {
                0 => power,
                1 => power.clone() * power,
                2 => power % other,
                _ => power + other,
            };
            let op = *[Op::Eq, Op::Ne, Op::Le, Op::Gt].choose(rng).unwrap();
            let test = Expr::apply(op, [left, other.into()]);
            Constraint::holds(if rng.random() { test } else { test.implies(other.at_least(1)) })
        });
    }
}

#[test]
fn an_overflow_that_does_not_matter_removes_no_solution() {
    for round in 0..8 {
        let options = if round % 4 == 0 { [Options::default()] } else { without_diagrams() };
        check_propagation(Strength::Sound, &options, |rng, case| {
            rng.set_stream(round);
            // No result lies between what a variable holds and what a table computes.
            let base = case.var(Domain::from([-3, -1, 0, 1, 2]));
            let exponents = [(); 2].map(|()| case.var(Domain::from([-1, 0, 3, 300, 301])));
            let other = case.var(-1..=2);
            let number = |rng: &mut ChaCha8Rng| {
                let [a, b] = exponents.map(|it| Expr::apply(Op::Pow, [base.into(), it.into()]));
                match rng.random_range(0..7) {
                    0 => a * b,
                    1 => a - b,
                    2 => b / other,
                    3 => Expr::if_then_else(other.at_least(1), a, b),
                    4 => Expr::element([a, 1.into(), b], other),
                    5 => Expr::if_then_else(a.at_least(1), 0, other),
                    _ => b + other,
                }
            };
            let test = |rng: &mut ChaCha8Rng| match rng.random_range(0..3) {
                0 => exponents[0].at_least(100),
                1 => number(rng).equals(other),
                _ => number(rng).greater_than(other),
            };
            let ops = [Op::And, Op::Or, Op::Or, Op::Imp, Op::Xor];
            let [inner, outer] = [(); 2].map(|()| *ops.choose(rng).unwrap());
            let mut operands = [Expr::apply(inner, [test(rng), test(rng)]), test(rng)];
            operands.shuffle(rng);
            let whole = Expr::apply(outer, operands);
            Constraint::holds(if rng.random() { whole } else { !whole })
        });
    }
}

#[test]
fn linear_inequalities_are_arc_consistent_plain_and_reified() {
    check_propagation(Strength::Domain, &without_diagrams(), |rng, case| {
        let terms = [(); 4].map(|()| case.var(random_domain(rng, 5)) * rng.random_range(-4..=4));
        let holds = Expr::apply(Op::Add, terms).at_most(rng.random_range(-5..=5));
        Constraint::holds(if rng.random() { holds } else { holds.equals(case.var(0..=1)) })
    });
}

#[test]
fn a_flag_on_a_wide_test_is_arc_consistent() {
    let ranges = Options::default().with_ranges(true);
    check_propagation(Strength::Domain, &[Options::default(), ranges], |rng, case| {
        let (x, flag) = (case.var(random_domain(rng, 140)), Expr::from(case.var(0..=1)));
        let shift = rng.random_range(-9..=60);
        let other = match rng.random_range(0..3) {
            0 => shift.into(),
            1 => case
                .var(Domain::from_iter(random_domain(rng, 6).values().map(|v| v + shift)))
                .into(),
            _ => case.var(random_domain(rng, 70)).into(),
        };
        let op =
            *[Op::Eq, Op::Ne, Op::Eq, Op::Ne, Op::Lt, Op::Le, Op::Ge, Op::Gt].choose(rng).unwrap();
        let mut sides = [flag, Expr::apply(op, [x.into(), other])];
        sides.shuffle(rng);
        Constraint::holds(Expr::apply(
            *[Op::Eq, Op::Iff, Op::Imp, Op::Or].choose(rng).unwrap(),
            sides,
        ))
    });
}

#[test]
fn wide_operators_keep_exactly_their_solutions_with_any_variable_repeated() {
    for round in 0..4 {
        check_propagation(Strength::Sound, &[Options::default()], |rng, case| {
            rng.set_stream(round);
            let (x, y) = (case.var(random_domain(rng, 140)), case.var(random_domain(rng, 30)));
            let flag = case.var(0..=1);
            let mut any = || Expr::from(*[x, y, flag].choose(rng).unwrap());
            Constraint::holds(match round {
                0 => (flag * x).equals(any()),
                1 => Expr::apply(Op::Max, [x.into(), any()]).equals(any()),
                2 => (x + 3).at_most(any()) | (any() + 4).at_most(x),
                _ => x.differs_from(any()).equals(any()),
            })
        });
    }
}

#[test]
fn a_quotient_or_a_remainder_of_positive_numbers_keeps_exactly_its_solutions() {
    let options = [true, false].map(|it| Options::default().with_propagators(true).with_ranges(it));
    check_propagation(Strength::Sound, &options, |rng, case| {
        let (dividend, first) = (case.var(rng.random_range(-2..9)..=90), rng.random_range(1..9));
        let divisor = case.var(first..=first + [0, 0, 6][rng.random_range(0..3)]);
        let op = if rng.random() { Op::Div } else { Op::Mod };
        let result = case.var(random_domain(rng, 12));
        Constraint::holds(Expr::apply(op, [dividend.into(), divisor.into()]).equals(result))
    });
}

#[test]
fn a_quotient_by_a_constant_is_bounds_consistent() {
    let options = [Options::default().with_propagators(true).with_ranges(true)];
    check_propagation(Strength::Bounds, &options, |rng, case| {
        let (dividend, divisor) = (case.var(rng.random_range(0..9)..=90), rng.random_range(1..12));
        let quotient = case.var(rng.random_range(-2..4)..=rng.random_range(4..20));
        Constraint::holds((dividend / divisor).equals(quotient))
    });
}

#[test]
fn short_equations_are_arc_consistent() {
    check_propagation(Strength::Domain, &[Options::default()], |rng, case| {
        let terms = [(); 5].map(|()| case.var(random_domain(rng, 5)) * rng.random_range(-4..=4));
        Constraint::holds(Expr::apply(Op::Add, terms).equals(rng.random_range(-5..=5)))
    });
}

#[test]
fn extrema_and_unit_sums_are_bounds_consistent() {
    check_propagation(Strength::Bounds, &without_diagrams(), |rng, case| {
        let op = *[Op::Min, Op::Max, Op::Add].choose(rng).unwrap();
        let mut range = || Expr::from(case.var(rng.random_range(-3..=0)..=rng.random_range(1..=3)));
        Constraint::holds(Expr::apply(op, [range(), range(), range()]).equals(range()))
    });
}

#[test]
fn element_is_arc_consistent() {
    check_propagation(Strength::Domain, &without_diagrams(), |rng, case| {
        let operands = [6, 4, 4, 4].map(|size| case.var(random_domain(rng, size)).into());
        Constraint::holds(
            Expr::apply(Op::Element, operands).equals(case.var(random_domain(rng, 6))),
        )
    });
}

#[test]
fn best_paths_lose_no_solution_of_any_cost() {
    check_propagation(Strength::Sound, &without_diagrams(), |rng, case| {
        let domains = [(); 4].map(|()| random_domain(rng, 4));
        let scope = domains.clone().map(|domain| case.var(domain));
        let terms = scope.map(|var| var * rng.random_range(-3..=3));
        let cost = case.var(-12..=12);
        case.model.post(Constraint::holds(Expr::apply(Op::Add, terms).equals(cost))).unwrap();
        if rng.random() { case.model.minimise(cost) } else { case.model.maximise(cost) }.unwrap();
        Constraint::allowed(&scope, random_table(rng, &domains))
    });
}
