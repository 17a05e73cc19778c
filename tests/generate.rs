//! The generators, their input files, and the XCSP3 writer.

use mddf::{
    Automaton, CarSequencing, Cell, Constraint, Crossword, Diagram, Error, ErrorKind, Knapsack,
    Model, Nonogram, Options, RandomProblem, Table, Tsp,
};

const CARS: &str = "10 5 6\n1 2 1 2 1\n2 3 3 5 5\n0 1 1 0 1 1 0\n1 1 0 0 0 1 0\n2 2 0 1 0 0 1\n\
                    3 2 0 1 0 1 0\n4 2 1 0 1 0 0\n5 2 1 1 0 0 0\n";
const ARROW: &str =
    "title \"Arrow\"\nwidth 3\nheight 4\n\nrows\n1\n3\n\n1,1\n\ncolumns\n1,1\n2\n1 1\n";

fn written(model: &Model) -> Vec<u8> {
    let mut text = Vec::new();
    model.write_xcsp3(&mut text).unwrap();
    text
}

/// The solutions, which must survive a trip through XCSP3.
fn solutions(model: &Model) -> Vec<Vec<i64>> {
    let all = |model: &Model| {
        let found = model.solutions().unwrap().map(|each| each.unwrap().values().to_vec());
        let mut found: Vec<_> = found.collect();
        found.sort_unstable();
        found
    };
    assert_eq!(all(model), all(&Model::from_reader(&written(model)[..]).unwrap()));
    all(model)
}

/// The mean number of tuples and of arcs in a relation.
fn mean_shape(problem: RandomProblem) -> (f64, f64) {
    let relations = problem.model().unwrap().inspect(&Options::default()).unwrap();
    let tuples = relations.iter().map(|each| u64::try_from(each.tuples().unwrap()).unwrap());
    let arcs: u128 = relations.iter().map(|each| each.arcs()).sum();
    let count = relations.len() as f64;
    (tuples.sum::<u64>() as f64 / count, arcs as f64 / count)
}

fn assert_refused<T>(outcome: Result<T, Error>, line: Option<u64>, words: &str) {
    let Err(error) = outcome else { panic!("accepted, expected `{words}`") };
    assert!(error.to_string().contains(words), "{error}");
    assert_eq!(error.line(), line, "{error}");
}

#[test]
fn a_seed_gives_the_same_bytes_in_every_release() {
    let digest = |model: mddf::Result<Model>| {
        let mut hasher = flate2::Crc::new();
        hasher.update(&written(&model.unwrap()));
        hasher.sum()
    };
    let random = RandomProblem::new(8, 4, 4, 9).seed(1);
    let digests = [
        digest(random.model()),
        digest(random.clone().structure(0.5).model()),
        digest(random.clone().tuples(4.0).model()),
        digest(Knapsack::new(12).seed(1).model()),
        digest(Tsp::new(7).seed(1).model()),
        digest(Nonogram::random(6, 7, 0.5, 1).unwrap().model()),
    ];
    assert_eq!(digests, [418414500, 2215390144, 2541544166, 2385339894, 4185795942, 268846873]);
    assert_ne!(digest(random.seed(2).model()), digests[0]);
}

#[test]
fn the_phase_transition_sets_the_tuples_of_a_relation() {
    // The mean of 75 binomial counts has a standard deviation of 3.
    let (tuples, _) = mean_shape(RandomProblem::new(20, 5, 5, 75).seed(1));
    assert!((tuples - 3125.0 * 5f64.powf(-20.0 / 75.0)).abs() < 12.0, "{tuples}");
}

#[test]
fn sparse_relations_have_the_mean_that_was_asked_for_however_large_the_trie() {
    for (values, arity) in [(15, 3), (100, 200)] {
        let (tuples, _) = mean_shape(RandomProblem::new(200, values, arity, 40).tuples(100.0));
        assert!((tuples - 100.0).abs() < 6.0, "{tuples}");
    }
}

#[test]
fn structure_shrinks_the_diagrams_and_keeps_the_mean() {
    let problem = RandomProblem::new(10, 5, 5, 100).tuples(1500.0);
    let (plain, structured) = (mean_shape(problem.clone()), mean_shape(problem.structure(0.5)));
    assert!((structured.0 / plain.0 - 1.0).abs() < 0.05, "{structured:?}");
    assert!(structured.1 * 3.0 < plain.1, "{structured:?}");
}

#[test]
fn both_forms_of_a_random_problem_have_the_same_solutions() {
    for (arity, structure, tuples) in [(3, 0.0, 16.0), (3, 0.5, 18.0), (1, 0.0, 2.5), (2, 1.0, 0.0)]
    {
        let problem = RandomProblem::new(6, 3, arity, 4).structure(structure).tuples(tuples);
        let [tables, diagrams] = [true, false].map(|form| problem.clone().tables(form).model());
        let found = solutions(&tables.unwrap());
        assert_eq!(found, solutions(&diagrams.unwrap()));
        assert_eq!(found.is_empty(), tuples == 0.0);
    }
}

#[test]
fn impossible_and_huge_parameters_are_refused() {
    assert_refused(RandomProblem::new(4, 3, 5, 2).model(), None, "expected 1 to n = 4");
    assert_refused(RandomProblem::new(4, 3, 2, 2).tuples(10.0).model(), None, "0 to d^k = 9");
    assert_refused(RandomProblem::new(4, 3, 2, 2).tuples(f64::NAN).model(), None, "0 to d^k");
    assert_refused(RandomProblem::new(4, 3, 2, 2).structure(2.0).model(), None, "probability");
    assert_refused(Tsp::new(1).model(), None, "at least 2");
    for huge in [
        RandomProblem::new(500, 100, 400, 1000).model(),
        RandomProblem::new(500, 100, 400, 1000).structure(0.5).model(),
        RandomProblem::new(5, 2, 2, usize::MAX).model(),
        RandomProblem::new(usize::MAX, 2, 2, 1).tuples(1.0).model(),
        Knapsack::new(usize::MAX).model(),
        Knapsack::new(3).max_weight(u32::MAX).copies(u32::MAX).model(),
        Tsp::new(100_000).model(),
        Tsp::new(20).side(u32::MAX).model(),
        Nonogram::random(usize::MAX, 2, 0.5, 0).and_then(|puzzle| puzzle.model()),
    ] {
        assert_eq!(huge.unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn the_default_profit_of_a_knapsack_is_the_optimum() {
    for copies in [1, 3] {
        let knapsack = Knapsack::new(6).copies(copies).seed(4);
        let reaches = |profit| solutions(&knapsack.clone().profit(profit).model().unwrap());
        let best = solutions(&knapsack.model().unwrap());
        let beyond = (0..).step_by(16).find(|&profit| reaches(profit).is_empty()).unwrap();
        let last = (0..beyond).rev().map(reaches).find(|found| !found.is_empty());
        assert_eq!(Some(best), last);
    }
}

#[test]
fn a_tour_visits_each_city_once_within_the_bound() {
    let every_tour = solutions(&Tsp::new(5).bound(u64::MAX).model().unwrap());
    assert_eq!(every_tour.len(), 24);
    assert!(every_tour.iter().all(|tour| tour[5..10].iter().sum::<i64>() == tour[13]));
    let shortest = every_tour.iter().map(|tour| tour[13] as u64).min().unwrap();
    assert_eq!(solutions(&Tsp::new(5).bound(shortest).model().unwrap()).len(), 2);
    assert!(solutions(&Tsp::new(5).bound(shortest - 1).model().unwrap()).is_empty());
    assert!(!solutions(&Tsp::new(5).model().unwrap()).is_empty());
}

#[test]
fn the_ten_car_example_has_its_six_sequences() {
    let lines = solutions(&CarSequencing::read(CARS.as_bytes()).unwrap()[0].model().unwrap());
    assert_eq!(lines.len(), 6);
    assert!(lines.iter().any(|line| line[..10] == [0, 1, 5, 2, 4, 3, 3, 4, 2, 5]));
}

#[test]
fn a_collection_has_prose_names_and_problems_without_capacities() {
    let bare = CARS.replace("1 2 1 2 1\n2 3 3 5 5\n", "");
    let text = format!("Two problems, of 10 cars.\n#---\n# Problem 4/72 (old)\n{CARS}\n{bare}");
    let wide: Vec<u8> = format!("\u{feff}{}", text.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let [named, bare] = &CarSequencing::read(&wide[..]).unwrap()[..] else { panic!("two") };
    assert_eq!((named.name(), bare.name()), (Some("4/72"), None));
    assert_refused(bare.model(), None, "0 capacities, expected one for each of 5");
    let completed = bare.clone().capacities(&[(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)]);
    assert_eq!(written(&completed.model().unwrap()), written(&named.model().unwrap()));
}

#[test]
fn a_faulty_car_file_gets_the_line_and_the_cause() {
    for (from, to, line, words) in [
        ("10 5 6", "10 5", 1, "found 2 numbers"),
        ("10 5 6", "11 5 6", 1, "ask for 10 cars, expected 11"),
        ("10 5 6", "10 5 7", 1, "ends after 6 classes"),
        ("2 3 3 5 5", "2 3 0 5 5", 3, "sizes of the windows"),
        ("1 1 0 0 0 1 0", "1 1 0 0 0 1", 5, "found 6 numbers"),
        ("1 1 0 0 0 1 0", "1 1 0 0 2 1 0", 5, "expected 0 or 1"),
        ("1 1 0 0 0 1 0", "1 -1 0 0 0 1 0", 5, "`-1`, expected a whole number"),
    ] {
        assert_refused(CarSequencing::read(CARS.replace(from, to).as_bytes()), Some(line), words);
    }
    assert_refused(CarSequencing::read(&b"\n"[..]), None, "found no problem");
}

#[test]
fn an_empty_clue_is_a_zero_or_a_blank_line_that_the_height_asks_for() {
    let zero = ARROW.replace("\n\n1,1", "\n0\n1,1");
    for text in [ARROW.into(), zero.replace('\n', "\r\n\r\n"), zero.replace("height 4", "")] {
        let pictures = solutions(&Nonogram::read(text.as_bytes()).unwrap().model().unwrap());
        assert_eq!(pictures, [[0, 1, 0, 1, 1, 1, 0, 0, 0, 1, 0, 1]]);
    }
}

#[test]
fn faulty_clues_get_the_line_and_the_cause() {
    for (from, to, line, words) in [
        ("\n3\n", "\n2 2\n", Some(7), "needs 5 cells, expected at most 3"),
        ("\n3\n", "\n2\n", None, "the rows fill 5 cells and the columns 6"),
        ("\n3\n", "\n3a\n", Some(7), "colour"),
        ("\n3\n", "\n1.5\n", Some(7), "a whole number"),
        ("height 4", "height 9", Some(5), "found 3 clues, expected 9"),
        ("columns", "cols", Some(12), "`rows` or `columns`"),
    ] {
        assert_refused(Nonogram::read(ARROW.replace(from, to).as_bytes()), line, words);
    }
}

#[test]
fn a_random_picture_solves_its_own_clues() {
    assert_eq!(solutions(&Nonogram::random(2, 3, 1.0, 0).unwrap().model().unwrap()), [[1; 6]]);
    for seed in 0..10 {
        assert!(
            !solutions(&Nonogram::random(5, 8, 0.4, seed).unwrap().model().unwrap()).is_empty()
        );
    }
}

#[test]
fn a_crossword_ignores_case_scores_and_the_encoding_of_accents() {
    let grid = Crossword::read("É . .\n. # .\n_ _ _\n".as_bytes()).unwrap();
    for words in ["été\r\nÉPI;50\r\nit's\r\nire\r\nère".as_bytes(), b"\xe9t\xe9\n\xe9pi\nire"] {
        let words = [words, "\ne\u{301}ve\u{301}e\nE\u{301}TE\n".as_bytes()].concat();
        let spell = |grid: &Vec<i64>| grid.iter().map(|&code| code as u8 as char).collect();
        let grids: Vec<String> =
            solutions(&grid.model(&words[..]).unwrap()).iter().map(spell).collect();
        assert!(grids.contains(&"étép#tire".into()), "{grids:?}");
        assert_eq!(grids.len(), 6, "{grids:?}");
    }
}

#[test]
fn a_slot_that_no_word_fits_leaves_no_solution() {
    let grid = Crossword::blank(2, 4).unwrap();
    assert!(solutions(&grid.model("an\nno".as_bytes()).unwrap()).is_empty());
    assert_refused(grid.model("1\n2".as_bytes()), None, "found no word");
    assert_refused(Crossword::read("...\n..\n".as_bytes()), Some(2), "2 cells, expected 3");
    assert_refused(Crossword::read("..1".as_bytes()), Some(1), "found `1`");
}

#[test]
fn the_writer_keeps_stars_ranges_and_empty_relations() {
    let cells = [[Cell::Any, Cell::Value(1)], [Cell::Value(-1), Cell::Value(0)]];
    let stars = Table::from_rows(2, cells).unwrap();
    let ranges = Table::from_rows(2, [[Cell::Range(0, 9), Cell::Any]]).unwrap();
    let mut model = Model::new();
    let x = [model.variable("a", -1..=1).unwrap(), model.variable("b", [0, 1, 5]).unwrap()];
    for (constraint, count) in [
        (Constraint::allowed(&x, stars.clone()), 4),
        (Constraint::forbidden(&x, stars), 5),
        (Constraint::allowed(&x, ranges.clone()), 6),
        (Constraint::forbidden(&x, ranges), 3),
        (Constraint::forbidden(&x[..1], Table::from_rows(1, [[0]]).unwrap()), 6),
        (Constraint::regular(&x, Automaton::new(0, [], [(0, 0, 0)])), 0),
        (Constraint::diagram(&x, &Diagram::from_tuples(2, [[7, 7]]).unwrap()), 0),
    ] {
        let mut model = model.clone();
        model.post(constraint).unwrap();
        assert_eq!(solutions(&model).len(), count);
    }
}

#[test]
fn the_writer_refuses_what_it_cannot_state_and_writes_nothing() {
    let (mut named, mut summed, mut text) = (Model::new(), Model::new(), Vec::new());
    named.variable("a\"><b", 0..=1).unwrap();
    let x = summed.variable("x", 0..=1).unwrap();
    summed.post(Constraint::holds(x.equals(1))).unwrap();
    for model in [named, summed] {
        assert_eq!(model.write_xcsp3(&mut text).unwrap_err().kind(), ErrorKind::Unsupported);
    }
    assert!(text.is_empty());
}
