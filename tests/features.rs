//! Feature models in UVL, FeatureIDE's XML, SXFM and DIMACS, as people really save them.

use std::fs;

use mddf::{BigUint, Constraint, ErrorKind, Expr, Group, Model, Options};

const UVL: &str = "namespace Kit
features
    Phone {abstract}
        mandatory
            Screen
                alternative
                    Basic
                    \"Écran HD\"
        optional
            GPS
            Media
                or
                    Camera
                    MP3
constraints
    Camera => \"Écran HD\"
    !(GPS & Basic)
";

const XML: &str = r#"<?xml version="1.0"?>
<featureModel><properties><graphics key="a" value="b"/></properties><struct>
<and abstract="true" mandatory="true" name="Phone"><description>Any <b>text</b></description>
  <alt mandatory="true" name="Screen"><feature mandatory="true" name="Basic"/><feature name="Écran HD"/></alt>
  <feature name="GPS"/><or name="Media"><feature name="Camera"/><feature name="MP3"/></or>
</and></struct><constraints>
<rule><description>Why</description><imp><var>Camera</var><var> Écran HD </var></imp></rule>
<rule><not><conj><var>GPS</var><var>Basic</var></conj></not></rule>
</constraints><featureOrder userDefined="false"/></featureModel>"#;

const SXFM: &str = "<feature_model name=\"Kit\"><feature_tree>
:r Phone (_r)
\t:m Screen(_r_1)
\t\t:g (_r_1_2) [1,1]
\t\t\t: Basic(b)
\t\t\t: Écran HD(hd)
\t:o GPS
\t:o Media(m)
\t\t:g [1,*]
\t\t\t: Camera(c)
\t\t\t: MP3(p)
</feature_tree><constraints>
C1:~c or hd
C2: ~GPS  or  ~b
</constraints></feature_model>";

const DIMACS: &str = "c 1 Phone\nc 2 Screen\nc 3 Basic\nc 4 Écran HD\nc 5 GPS\nc 6 Media
c 7 Camera\nc 8 MP3\np cnf 8 9\n1 0\n2 0\n3 4 0\n-3 -4 0\n-6 7\n8 0 -7 6 0\n-8 6 0\n-7 4 0\n-5 -3 0\n";

fn read(text: &str) -> mddf::Result<Model> {
    Model::from_reader(text.as_bytes())
}

fn count(model: &Model) -> BigUint {
    model.count(&Options::default()).unwrap()
}

/// The selected features of each product.
fn products(model: &Model) -> Vec<String> {
    let spell = |found: mddf::Result<mddf::Solution>| {
        let found = found.unwrap();
        assert_eq!(model.read_solution(model.instantiation(&found).as_bytes()).unwrap(), found);
        let selected = model.variables().filter(|&it| model.value_text(it, found[it]) == "true");
        selected.map(|var| model.name(var)).collect::<Vec<_>>().join(" ")
    };
    let mut all: Vec<String> = model.solutions().unwrap().map(spell).collect();
    all.sort();
    assert_eq!(count(model), all.len().into());
    all
}

fn assert_refused(text: &str, kind: ErrorKind, parts: &[&str]) {
    let error = read(text).expect_err(text);
    let says_all = parts.iter().all(|part| error.to_string().contains(part));
    assert!(error.kind() == kind && says_all, "{error}\nexpected {kind:?} and {parts:?}");
}

#[test]
fn every_format_gives_the_same_products_however_it_was_saved() {
    let expected = products(&read(UVL).unwrap());
    assert_eq!((expected.len(), &*expected[0]), (10, "Phone Screen Basic"));
    for text in [UVL, XML, SXFM, DIMACS] {
        let texts = [
            format!("\u{feff}{text}"),
            text.replace('\n', "\r\n"),
            text.replace('\n', " \r\r"),
            text.replace("    ", "\t"),
            text.replace("    ", "  ").replace('\t', "   "),
            format!("{}\n\n", text.trim_end()),
        ];
        let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let western = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
        for bytes in texts.map(String::into_bytes).into_iter().chain([wide, western]) {
            let model = Model::from_reader(&bytes[..]).unwrap();
            assert_eq!((products(&model), model.warnings()), (expected.clone(), &[][..]), "{text}");
        }
    }
}

#[test]
fn the_tree_is_kept() {
    for text in [UVL, XML, SXFM] {
        let model = read(text).unwrap();
        let place = |name| {
            let feature = model.feature(model.find(name).unwrap()).unwrap();
            let parent = feature.parent().map(|it| model.name(it)).unwrap_or_default();
            format!("{parent} {:?} {}", feature.group(), model.name(feature.first_in_group()))
        };
        let places = ["Phone", "Écran HD", "Media", "MP3"].map(place);
        let expected = [
            " Mandatory Phone",
            "Screen Alternative Basic",
            "Phone Optional GPS",
            "Media Or Camera",
        ];
        assert_eq!(places, expected);
        let is_abstract = model.feature(model.find("Phone").unwrap()).unwrap().is_abstract();
        assert_eq!(is_abstract, text != SXFM);
    }
    let model = read(DIMACS).unwrap();
    assert!(model.variables().all(|var| model.feature(var).is_none()));
}

#[test]
fn a_cardinality_holds_only_under_its_parent() {
    for (bounds, group, ways) in [
        ("[2]", Group::Cardinality(2, 2), 6u8),
        ("[2..3]", Group::Cardinality(2, 3), 10),
        ("[ 3 .. * ]", Group::Cardinality(3, 4), 5),
        ("[0..1]", Group::Cardinality(0, 1), 5),
        ("[0]", Group::Cardinality(0, 0), 1),
        ("[7..9]", Group::Cardinality(7, 7), 0),
        ("[1..*]", Group::Or, 15),
    ] {
        let text =
            format!("features\n R\n  optional\n   P\n    {bounds}\n     A\n     B\n     C\n     D");
        let model = read(&text).unwrap();
        assert_eq!(model.feature(model.find("D").unwrap()).unwrap().group(), group);
        assert_eq!(products(&model).len(), usize::from(ways) + 1, "{bounds}");
    }
}

#[test]
fn constraints_follow_the_precedence_and_the_exact_arithmetic_of_uvl() {
    let tree = "features\n R\n  optional\n   A {Price 2, Load 0.5, tags ['x', {y 1}], Rare}
    optional\n     B {Price 3.25, Load -1} // its own\n   C {Price 5,\n Load 2}\nconstraints\n ";
    for (rule, expected) in [
        ("!A & C | B", "R A B|R A B C|R C"),
        ("A | C => B <=> C", "R A|R A B C"),
        ("/* why */ C & (A\n | B)", "R A B C|R A C"),
        ("sum(Price) > 5.25", "R A B C|R A C"),
        ("sum(A, Price) == 5.25", "R A B|R A B C"),
        ("sum(Price, A) == 5.25", "R A B|R A B C"),
        ("avg(Price) == 3.5", "R A C"),
        ("avg(Price) < 2.1", "R A"),
        ("!sum(Price) - 1 >= 2 * 2 & A.Rare", "R A"),
        ("A.Price * C.Price == 10", "R A B C|R A C"),
        ("A.Price / C.Price == .4", "R A B C|R A C"),
        ("1 / sum(Load) < 0", "R A B"),
        ("floor(B.Price) + ceil(A.Load) == 4 & -B.Load == 1 & !C", "R A B"),
    ] {
        assert_eq!(
            products(&read(&format!("{tree}{rule}")).unwrap()).join("|"),
            expected,
            "{rule}"
        );
    }
    let inline =
        "features\n R {constraints [A | B, !(A & B)]}\n  optional\n   A {constraint B}\n   B";
    assert_eq!(products(&read(inline).unwrap()), ["R B"]);
    let chained = read(&format!("{tree}A => B => C")).unwrap();
    assert!(chained.warnings()[0].starts_with("line 10: UVL reads `a => b => c` as"));
}

#[test]
fn imports_join_the_tree_under_their_prefixes() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    fs::create_dir(folder.path().join("parts")).unwrap();
    save(
        "parts/wheel.uvl",
        "imports\n tyre\nfeatures\n Wheel\n  optional\n   tyre.Tyre\n   Hub\nconstraints\n tyre.Tyre => Hub",
    );
    save("parts/tyre.uvl", "features\n Tyre {Cost 4}");
    let bike = "imports\n parts.wheel as front\n parts.wheel as rear\nfeatures\n Bike\n  mandatory
   front.Wheel\n   rear.Wheel\nconstraints\n sum(Cost) == 4 & front.tyre.Tyre";
    save("bike.uvl", bike);
    let open = || Model::read(folder.path().join("bike.uvl"));
    let front = "Bike front.Wheel front.tyre.Tyre front.Hub rear.Wheel";
    assert_eq!(products(&open().unwrap()), [front.into(), format!("{front} rear.Hub")]);
    assert_refused(bike, ErrorKind::Invalid, &["line 7", "not read from a file"]);
    for (tyre, cause) in [
        ("features\n Tube", "wheel.uvl: line 6: `front.tyre.Tyre` is not the root"),
        ("features\n Tyre\nconstraints\n Tire", "tyre.uvl: line 4: there is no feature"),
        ("imports\n wheel\nfeatures\n Tyre\n  or\n   wheel.Wheel", "imports itself"),
        ("imports\n \"..\".bike\nfeatures\n Tyre", "leads out of the model's folder"),
        ("imports\n none\nfeatures\n Tyre\n  or\n   none.X", "cannot import"),
    ] {
        save("parts/tyre.uvl", tyre);
        let message = open().unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_tree_that_mixes_tabs_and_spaces_is_read_if_it_has_one_meaning() {
    let mixed = UVL.replace("                    MP3", "\t\t\t\t\tMP3");
    assert_eq!(count(&read(&mixed).unwrap()), 10u8.into());
    let doubtful = "features\n A\n  or\n    B\n      or\n        C\n\tD";
    assert_refused(doubtful, ErrorKind::Invalid, &["line 7", "width of a tab"]);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_line_and_its_name() {
    use ErrorKind::{Invalid, Limit, Unsupported};
    let deep = format!("{}GPS{}", "(".repeat(5000), ")".repeat(5000));
    let squares =
        (0..40).fold("sum(x)".to_owned(), |it, _| format!("1 / ({it} + sum(x)) + sum(x)"));
    for (text, old, new, kind, parts) in [
        (UVL, "GPS\n", "Real GPS\n", Unsupported, ["line 10", "Real feature `GPS`"]),
        (UVL, "GPS\n", "String GPS\n", Unsupported, ["line 10", "String feature"]),
        (
            UVL,
            "GPS\n",
            "GPS cardinality [0..3]\n",
            Unsupported,
            ["line 10", "cardinality of `GPS`"],
        ),
        (UVL, "GPS & Basic", "len(GPS) > 1", Unsupported, ["line 17", "strings"]),
        (UVL, "GPS\n", "MP3\n", Invalid, ["line 14", "two features are called `MP3`"]),
        (UVL, "GPS\n", "Sat nav\n", Invalid, ["line 10", "double quotes"]),
        (UVL, "GPS\n", "4G\n", Invalid, ["line 10", "`4G`"]),
        (UVL, "GPS &", "GSP &", Invalid, ["line 17", "did you mean `GPS`"]),
        (UVL, "GPS &", "GPS +", Invalid, ["line 17", "`+` takes numbers"]),
        (UVL, "GPS &", "GPS.cost > 1 &", Invalid, ["line 17", "attribute `cost`"]),
        (UVL, "Basic)", "Basic", Invalid, ["line 17", "never closed"]),
        (UVL, "=> \"", "=> “", Invalid, ["line 16", "straight quote"]),
        (UVL, "        mandatory\n", "", Invalid, ["line 4", "where a group"]),
        (UVL, "            GPS", "           GPS", Invalid, ["line 11", "where a group"]),
        (UVL, "constraints", "    Other\nconstraints", Invalid, ["line 15", "second root"]),
        (UVL, " or\n", " [3..1]\n", Invalid, ["line 12", "cardinality"]),
        (
            UVL,
            "constraints",
            "include\n Boolean.*\nConstraints",
            Invalid,
            ["line 17", "language level"],
        ),
        (UVL, "GPS & Basic", &deep, Limit, ["line 17", "nested"]),
        (
            &UVL.replace("abstract", "x 1"),
            "GPS & Basic",
            &format!("{squares} > 1"),
            Limit,
            ["line 17", "limit"],
        ),
        (XML, "<var>GPS", "<var>GSP", Invalid, ["line 8", "did you mean `GPS`"]),
        (XML, "<var>Camera</var>", "", Invalid, ["line 7", "<imp> has 1 operands"]),
        (XML, "<feature name=\"GPS\"/>", "<xor/>", Unsupported, ["line 5", "<xor>"]),
        (SXFM, "~c", "~camera", Invalid, ["line 13", "`Camera`"]),
        (SXFM, ":o GPS", ": GPS", Invalid, ["line 7", "`:m`"]),
        (DIMACS, "-5 -3 0\n", "", Invalid, ["line 9", "cut short"]),
        (DIMACS, "-5 -3", "-5 9", Invalid, ["line 18", "8 variables"]),
        (DIMACS, "p cnf", "p wcnf", Unsupported, ["line 9", "`wcnf`"]),
        (DIMACS, "cnf 8", "cnf 99999999999", Limit, ["line 9", "variables"]),
    ] {
        assert_refused(&text.replacen(old, new, 1), kind, &parts);
    }
}

#[test]
fn dimacs_calls_a_variable_by_its_number_and_warns_of_what_is_odd() {
    let model = read("c 2$ b\nc 3 b\nc p show 1 0\np  cnf 4 1\n1 2 0\n-1\t0\n%\n0\n").unwrap();
    assert_eq!(Vec::from_iter(model.variables().map(|it| model.name(it))), ["1", "b", "b#3", "4"]);
    assert_eq!(count(&model), 4u8.into());
    let odd = ["the file has 2", "projection is ignored", "`b` is taken"];
    assert!(model.warnings().iter().zip(odd).filter(|(it, part)| it.contains(part)).count() == 3);
}

#[test]
fn prose_in_a_comment_names_no_variable() {
    for prose in ["c 3 variables, 1 clause", "c 2 clauses\nc 3 variables", "c 2 ways to read it"] {
        let model = read(&format!("{prose}\np cnf 3 1\n1 -3 0")).unwrap();
        assert_eq!(Vec::from_iter(model.variables().map(|it| model.name(it))), ["1", "2", "3"]);
    }
}

#[test]
fn a_long_alternative_whose_members_have_children_is_counted() {
    let members: String =
        (0..5000).map(|at| format!("   m{at}\n    optional\n     c{at}\n")).collect();
    for (group, expected) in
        [("alternative", 10_000u32.into()), ("or", BigUint::from(3u8).pow(5000) - 1u8)]
    {
        assert_eq!(count(&read(&format!("features\n R\n  {group}\n{members}")).unwrap()), expected);
    }
}

#[test]
fn other_formats_that_speak_of_features_stay_what_they_are() {
    let xcsp = "<!-- from a <featureModel> --><instance format='XCSP3' type='CSP'><variables>\
                <var id='x'> 1..3 </var></variables></instance>";
    assert_eq!(count(&read(xcsp).unwrap()), 3u8.into());
    assert_eq!(count(&read("namespace\tteam\nfeatures/login\ta\ncore\tb").unwrap()), 2u8.into());
    let model = read("features,price\nGPS,3\nMP3,4\n").unwrap();
    assert_eq!((count(&model), model.feature(model.find("price").unwrap())), (2u8.into(), None));
}

/// Flags, with a wide variable beside them if `is_mixed`, so that only diagrams can take the model.
fn flags(count: usize, is_mixed: bool) -> (Model, Vec<mddf::Var>) {
    let mut model = Model::new();
    let flags = model.array("f", &[count], 0..=1).unwrap();
    if is_mixed {
        let wide = model.variable("wide", 0..1000).unwrap();
        model.post(Constraint::holds(wide.equals(7))).unwrap();
    }
    (model, flags)
}

#[test]
fn a_wide_group_and_a_sum_under_a_condition_are_counted_in_any_model() {
    for is_mixed in [false, true] {
        let (mut model, f) = flags(61, is_mixed);
        model.post(Constraint::holds(f[0].equals(Expr::any(&f[1..])))).unwrap();
        assert_eq!(count(&model), (1u64 << 60).into());
        // The ways to choose at most 10 of 40, and from 9 to 10.
        for (band, ways) in [(0..=10, 1_221_246_132u64), (9..=10, 273_438_880 + 847_660_528)] {
            let (mut model, f) = flags(41, is_mixed);
            model.post(Constraint::holds(f[0].implies(Expr::sum(&f[1..]).is_in(band)))).unwrap();
            assert_eq!(count(&model), ((1 << 40) + ways).into());
        }
    }
}

/// With an odd total, the choices on one side of the middle mirror those on the other.
#[test]
fn options_under_a_budget_of_half_their_prices_leave_half_the_products() {
    for (options, most) in [(36, 1), (20, 3)] {
        let mut model = Model::new();
        let x = model.array("x", &[options], 0..=most).unwrap();
        let prices =
            (1..).map(|at: i64| if at == 1 { 1001 } else { 2 * (at * at * 7919 % 20_011) });
        let total = most * prices.clone().take(options).sum::<i64>();
        let price = Expr::sum(x.iter().zip(prices).map(|(&var, price)| var * price));
        model.post(Constraint::holds(price.at_most(total / 2))).unwrap();
        assert_eq!(count(&model), BigUint::from(most as u8 + 1).pow(options as u32) / 2u8);
    }
}
