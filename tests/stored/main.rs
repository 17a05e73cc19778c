//! The stored catalog: what is written reads back, what was released still opens, and no damage
//! gets through.

use mddf::{Automaton, Constraint, Diagram, Domain, ErrorKind, Model, Options, Table};

/// Written by the first release of the format, from `examples/laptops.xlsx` and from
/// `every_constraint`. They never change.
const LAPTOPS_1: &[u8] = include_bytes!("laptops-1.mddf");
const CONSTRAINTS_1: &[u8] = include_bytes!("constraints-1.mddf");

fn stored(model: &Model) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("catalog.mddf");
    std::fs::write(&path, "an older file").unwrap();
    assert!(model.store(&path, &Options::default()).unwrap());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    std::fs::read(path).unwrap()
}

fn example(name: &str) -> Model {
    Model::read(format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn every_constraint() -> Model {
    let mut model = Model::new();
    let x = model.array("x", &[2, 2], 0..=3).unwrap();
    let y = model.array("y", &[3], 0..=2).unwrap();
    let size = model.symbolic_variable("size", ["S", "M", "L"]).unwrap();
    let automaton =
        Automaton::new(0, [0, 1], [(0, 0, 0), (0, 1, 1), (0, 2, 0), (1, 0, 0), (1, 2, 1)]);
    for constraint in [
        Constraint::forbidden(&[x[0], size], Table::from_rows(2, [[0, 0], [1, 2]]).unwrap()),
        Constraint::regular(&y, automaton),
        Constraint::diagram(
            &x,
            &Diagram::linear(&vec![(1, Domain::from(0..=3)); 4], 3..=8).unwrap(),
        ),
        Constraint::holds((x[1] * 2).differs_from(x[2] + 1)),
        Constraint::all_different_except(&x, [0]),
        Constraint::lex(&x[..2], &x[2..]),
        Constraint::precedence(&x, [1, 2]),
        Constraint::cardinality(&x, [(0, 0..=2)]),
        Constraint::channel(&y, &y),
        Constraint::subcircuit(&y),
        Constraint::no_overlap([(x[1], 1), (x[3], 1)]),
        Constraint::cumulative([(x[0], 2, 1), (x[1], 1, 1), (x[2], 1, 1)], 2),
        Constraint::bin_packing(y.iter().zip([1, 2, 3]), [3, 3, 3]),
    ] {
        model.post(constraint).unwrap();
    }
    model.add_price(&[(size, 2), (x[3], 3)], "-1.25".parse().unwrap()).unwrap();
    model.maximise(x[0] + y[0]).unwrap();
    model
}

/// All that a user can learn of a model, but for the folders of its files.
fn portrait(model: &Model) -> String {
    let state = model.configure(&Options::default()).unwrap();
    let names = model.variables().map(|var| {
        let values =
            model.in_listed_order(var, model.domain(var)).map(|it| model.value_text(var, it));
        (model.name(var), Vec::from_iter(values), model.feature(var))
    });
    let (audit, prices) = (state.audit().unwrap(), state.prices().unwrap().unwrap());
    let ranges = model
        .variables()
        .flat_map(|var| Vec::from_iter(model.domain(var).values().map(|it| prices.range(var, it))));
    let rules = audit
        .redundant()
        .iter()
        .map(|(it, causes)| (it.sheet(), it.row(), it.text(), causes.len()));
    // A search reads the rules, and not the circuit.
    let mut searched = state.to_model().unwrap();
    searched.post(Constraint::holds(1)).unwrap();
    let counts = [&searched, model].map(|it| it.count(&Options::default()).unwrap());
    let optimum = model.solve().unwrap().unwrap().cost();
    format!(
        "{:?}",
        (
            Vec::from_iter(names),
            Vec::from_iter(ranges),
            Vec::from_iter(rules),
            counts,
            optimum,
            model.currency()
        )
    )
}

#[test]
fn a_stored_model_answers_as_its_source_does() {
    let files = ["laptops.xlsx", "bike", "drone.uvl", "bicycle.xml", "training.xml", "loading.xml"];
    for model in files.map(example).into_iter().chain([every_constraint()]) {
        let bytes = stored(&model);
        let opened = Model::from_reader(&bytes[..]).unwrap();
        assert!(opened.is_compiled() && !model.is_compiled());
        assert_eq!(portrait(&opened), portrait(&model));
        assert!(!String::from_utf8_lossy(&bytes).contains("examples"));
        assert_eq!(stored(&model), bytes);
    }
}

#[test]
fn files_of_version_1_open_whole() {
    let laptops = Model::from_reader(LAPTOPS_1).unwrap();
    let state = laptops.configure(&Options::default()).unwrap();
    let prices = state.prices().unwrap().unwrap();
    assert_eq!((laptops.is_compiled(), state.count().unwrap()), (true, 11_896u32.into()));
    assert_eq!([prices.least(), prices.greatest()].map(|it| it.to_string()), ["399.00", "4165.90"]);
    assert_eq!(
        state.audit().unwrap().redundant()[0].0.to_string(),
        "laptops.xlsx, sheet `Rules`, row 7: if Edu 11 then excludes OLED"
    );
    assert_eq!(
        portrait(&Model::from_reader(CONSTRAINTS_1).unwrap()),
        portrait(&every_constraint())
    );
}

#[test]
fn a_change_of_the_model_drops_what_was_compiled() {
    let mut model = Model::from_reader(LAPTOPS_1).unwrap();
    model.add_price(&[model.choice("Model", "Edu 11").unwrap()], (-99).into()).unwrap();
    let least = model.configure(&Options::default()).unwrap().prices().unwrap().unwrap().least();
    assert_eq!((model.is_compiled(), least), (true, 300.into()));
    model.post(model.parse_choice("Warranty=1 year").unwrap().constraint()).unwrap();
    assert_eq!(
        (model.is_compiled(), model.count(&Options::default()).unwrap()),
        (false, 5948u32.into())
    );
}

fn resealed(mut bytes: Vec<u8>) -> Vec<u8> {
    let (mut crc, end) = (flate2::Crc::new(), bytes.len() - 4);
    crc.update(&bytes[..end]);
    bytes[end..].copy_from_slice(&crc.sum().to_le_bytes());
    bytes
}

fn refusal(bytes: &[u8]) -> String {
    Model::from_reader(bytes).map(|_| "accepted").unwrap_err().to_string()
}

#[test]
fn a_file_that_is_cut_damaged_or_newer_is_refused_with_the_cause() {
    for at in 8..CONSTRAINTS_1.len() {
        assert!(refusal(&CONSTRAINTS_1[..at]).contains("cut short"), "{at}");
        let mut flipped = CONSTRAINTS_1.to_vec();
        flipped[at] ^= 0x10;
        assert!(["damaged", "cut short"].iter().any(|it| refusal(&flipped).contains(it)), "{at}");
    }
    assert!(refusal(&[CONSTRAINTS_1, b"\n"].concat()).contains("goes on"));
    let mut newer = CONSTRAINTS_1.to_vec();
    newer[8] = 2;
    let error = Model::from_reader(&resealed(newer)[..]).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Unsupported
            && error.to_string().contains("version 2, from a newer mddf;")
    );
}

#[test]
fn no_content_under_a_right_checksum_makes_a_query_panic() {
    let mut opened = 0;
    for (at, change) in
        (20..CONSTRAINTS_1.len() - 4).flat_map(|at| [1, 0x7f, 0xff].map(|it| (at, it)))
    {
        let mut bytes = CONSTRAINTS_1.to_vec();
        bytes[at] = bytes[at].wrapping_add(change);
        if let Ok(model) = Model::from_reader(&resealed(bytes)[..]) {
            let state = model.configure(&Options::default()).unwrap();
            let _ = (
                state.count(),
                state.values(),
                state.prices(),
                state.cheapest(),
                state.sample(1, 0),
            );
            opened += 1;
        }
    }
    assert!(opened > 100, "{opened}");
}
