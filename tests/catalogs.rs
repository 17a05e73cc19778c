//! XCSP 2.1 and spreadsheets, as people really save them.

use std::fs;

use mddf::{ErrorKind, Model, Options};
use rust_xlsxwriter::{Format, Workbook};

const ENGINES: &str =
    "Modèle,Moteur,Code\nCitadine,\"1,6\",007\nCitadine,Électrique,*\nBreak long,\"2,0\",7\n";
const CLEAN: [&str; 4] =
    ["Break long|2,0|7", "Citadine|1,6|007", "Citadine|Électrique|007", "Citadine|Électrique|7"];

fn folder_of(files: &[(&str, &[u8])]) -> mddf::Result<Model> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    Model::read(folder.path())
}

fn tables(files: &[(&str, &str)]) -> mddf::Result<Model> {
    folder_of(&files.iter().map(|(name, text)| (*name, text.as_bytes())).collect::<Vec<_>>())
}

/// Each solution in the user's words. It must also come back from its `<instantiation>`.
fn products(model: &Model) -> Vec<String> {
    let spell = |found: mddf::Result<mddf::Solution>| {
        let found = found.unwrap();
        assert_eq!(model.read_solution(model.instantiation(&found).as_bytes()).unwrap(), found);
        Vec::from_iter(model.variables().map(|var| model.value_text(var, found[var]))).join("|")
    };
    let mut all: Vec<String> = model.solutions().unwrap().map(spell).collect();
    all.sort();
    assert_eq!(model.count(&Options::default()).unwrap(), all.len().into());
    all
}

fn assert_says(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{message}\nexpected {parts:?}");
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let semicolons =
        "Modèle;Moteur;Code\r\nCitadine;1,6;007\r\nCitadine;Électrique;*\r\nBreak long;2,0;7";
    let tabs = semicolons.replace(';', "\t");
    let texts = [
        format!("\u{feff}{ENGINES}"),
        format!("sep=;\n{semicolons}"),
        format!("Gamme 2027;;\n;;\n{semicolons}\n;;\n;;\n"),
        format!("Gamme, édition 2027\n\n{ENGINES}"),
        format!("# Gamme, en trois, colonnes\n{ENGINES}"),
        ENGINES
            .replace('\n', "\n\n")
            .replace(",\"", " , \"")
            .replace("Break long", "Break\u{a0} long "),
        ENGINES.replace('É', "E\u{301}").replace("007", "=\"007\"").replace('\n', ",\r"),
        format!(";{}", semicolons.replace('\n', "\n;")),
        tabs.clone(),
    ];
    let wide = format!("\u{feff}{tabs}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let western = encoding_rs::WINDOWS_1252.encode(semicolons).0.into_owned();
    for bytes in texts.map(String::into_bytes).into_iter().chain([wide, western]) {
        let model = Model::from_reader(&bytes[..]).unwrap();
        assert_eq!(products(&model), CLEAN, "{}", String::from_utf8_lossy(&bytes));
        assert!(model.find("Modèle").is_some());
    }
}

#[test]
fn a_code_page_is_recognised_and_the_guess_is_reported() {
    let text = "Цвет;Кузов\nкрасный;седан\nсиний;универсал\n";
    let model = Model::from_reader(&encoding_rs::WINDOWS_1251.encode(text).0[..]).unwrap();
    assert_eq!(products(&model), ["красный|седан", "синий|универсал"]);
    assert_says(&model.warnings()[0], &["windows-1251", "`Цвет`"]);
}

#[test]
fn a_name_or_a_title_marks_a_table_as_forbidden() {
    let base = ("base.csv", "a,b\n1,*\n2,x\n3,y");
    for other in [("pairs Forbidden.csv", "b,a\nx,*"), ("more.csv", "Forbidden: no x\nb\nx")] {
        assert_eq!(products(&tables(&[base, other]).unwrap()), ["1|y", "3|y"]);
    }
    let unmarked = tables(&[base, ("not-forbidden-here.csv", "b,a\nx,*")]).unwrap();
    assert_eq!(products(&unmarked), ["1|x", "2|x"]);
    assert_says(&unmarked.warnings()[0], &["allowed rows"]);
}

#[test]
fn a_single_column_keeps_its_commas_and_loses_its_title() {
    let engines = ("engines.csv", ENGINES);
    for text in ["Moteur\n1,6\n2,0", "En stock\nMoteur\n1,6\n\"2,0\"", "Moteur;\n1,6;\n\n2,0;"] {
        let model = tables(&[engines, ("stock.csv", text)]).unwrap();
        assert_eq!(products(&model), CLEAN[..2], "{text}");
    }
}

#[test]
fn an_ambiguous_file_gets_its_name_the_cell_and_the_cause() {
    for (text, parts) in [
        ("Colour,Size\nRed,\n", &["line 2", "cell B2", "empty", "`Size`"][..]),
        ("Colour,Size\nRed,S\nBlue\nRed,M", &["cell B3", "empty"]),
        ("Colour,Size\nRed,S,M\n", &["cell C2", "`M` under no name"]),
        ("Colour,,Size\nRed,1,S\n", &["cell B2", "under no name"]),
        ("Colour,Size\nBlue,S\nred,S\n", &["cell A3", "`red`", "cell A2 of", "a.csv", "`Red`"]),
        ("colour,Size\nRed,S\n", &["cell A1", "`colour`", "`Colour`"]),
        ("Colour,Size\nRed,*\n", &["cell B1", "only `*`"]),
        ("Colour,Size\nRed,\"S\nBlue,M\n", &["cell B2", "never closed"]),
        ("Colour,Size\nRed,\"S\"M\n", &["cell B2", "closing quote"]),
        ("\n,\n", &["empty"]),
    ] {
        let error = tables(&[("a.csv", "Colour\nRed\nBlue"), ("b.csv", text)]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        assert_says(&error.to_string(), &[&["b.csv: "], parts].concat());
    }
}

#[test]
fn spellings_side_by_side_are_meant_and_lost_zeros_get_a_warning() {
    let model = tables(&[("a.csv", "Unit,Code\nmW,007\nMW,8"), ("b.csv", "Unit,Code\nMW,8\nmW,7")]);
    let model = model.unwrap();
    assert_eq!(products(&model), ["MW|8"]);
    assert_says(&model.warnings().concat(), &["`MW`", "`7` here", "`007`"]);
}

#[test]
fn a_folder_leaves_out_notes_and_reports_what_it_skips() {
    let others = [("~$book.xlsx", "lock"), ("#draft.csv", ",,\nx"), ("README.txt", "Read, me")];
    let model = tables(&[&[("engines.csv", ENGINES)], &others[..]].concat()).unwrap();
    assert_eq!(products(&model), CLEAN);
    assert_eq!(model.warnings().len(), 1);
    assert_says(&model.warnings()[0], &["README.txt", "skipped"]);
    assert_says(&tables(&others).unwrap_err().to_string(), &["no CSV"]);
}

fn workbook(last_cell: &str) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().set_name("#Notes").unwrap().write(0, 0, "Ask sales").unwrap();
    let sheet = book.add_worksheet().set_name("Range").unwrap();
    let format = |code| Format::new().set_num_format(code);
    sheet.merge_range(0, 1, 0, 3, "Range 2027", &Format::new()).unwrap();
    sheet.write_row(2, 1, ["Model", "Engine", "Code"]).unwrap();
    sheet.merge_range(3, 1, 5, 1, "Van", &Format::new()).unwrap();
    sheet.write_with_format(3, 2, 2.0, &format("0.0")).unwrap();
    sheet.write_with_format(3, 3, 7, &format("000")).unwrap();
    sheet.write(4, 2, 0.1 + 0.2).unwrap().write_with_format(4, 3, 0.15, &format("0%")).unwrap();
    sheet.write(5, 2, true).unwrap().write(5, 3, last_cell).unwrap();
    let sheet = book.add_worksheet().set_name("Forbidden").unwrap();
    sheet.write_column(1_000_000, 16_000, ["Code", "x"]).unwrap();
    book.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_gives_its_cells_as_they_were_typed() {
    let model = Model::from_reader(&workbook("x")[..]).unwrap();
    assert_eq!(products(&model), ["Van|0.3|15%", "Van|2.0|007"]);
    let error = folder_of(&[("book.xlsx", &workbook(" "))]).unwrap_err();
    assert_says(&error.to_string(), &["book.xlsx, sheet `Range`", "cell D6", "empty"]);
    let whole = workbook("x");
    assert_eq!(
        Model::from_reader(&whole[..whole.len() / 2]).unwrap_err().kind(),
        ErrorKind::Invalid
    );
}

#[test]
fn names_that_mean_something_in_xml_stay_text() {
    let model = Model::from_reader("a <b>,x[]\n\"\"\"q\"\" &amp;\",7x2\n</values>,1..2".as_bytes())
        .unwrap();
    assert_eq!(products(&model), ["\"q\" &amp;|7x2", "</values>|1..2"]);
}

const OLD: &str = r#"<instance><presentation format="XCSP 2.1" type="CSP"/>
<domains><domain name="N">7 -1 2..3</domain><domain name="S">0.5-0.8 7 __out 03</domain></domains>
<variables><variable name="1" domain="N"/><variable name="2" domain="S"/><variable name="3" domain="N"/></variables>
<relations>
<relation name="R" arity="2" semantics="supports">7 7|2 0.5-0.8 | 03 03
|99 __out|-1 -1|</relation> |
<relation name="Q" arity="1" semantics="conflicts">-1</relation></relations>
<constraints><constraint name="a" reference="R" scope="1 2"/>
<constraint name="b" reference="R" scope="1 3"/><constraint name="c" reference="Q" scope="3"/></constraints>
</instance>"#;

#[test]
fn one_old_relation_serves_integer_and_symbolic_variables() {
    let model = Model::from_reader(OLD.as_bytes()).unwrap();
    assert_eq!(products(&model), ["3|03|3", "7|7|7"]);
    let size = model.variable_named("2").unwrap();
    let listed =
        model.in_listed_order(size, model.domain(size)).map(|at| model.value_text(size, at));
    assert_eq!(Vec::from_iter(listed), ["0.5-0.8", "7", "__out", "03"]);
}

#[test]
fn a_faulty_or_richer_old_file_gets_the_line_and_the_cause() {
    for (from, to, kind, parts) in [
        ("|99 __out", "|99 out", ErrorKind::Invalid, ["line 6", "`out`"]),
        ("|99 __out", "|99", ErrorKind::Invalid, ["line 6", "1 values, expected 2"]),
        ("scope=\"1 3\"", "scope=\"1 4\"", ErrorKind::Invalid, ["line 9", "`4`"]),
        ("scope=\"1 3\"", "scope=\"1\"", ErrorKind::Invalid, ["line 9", "1 variables"]),
        ("reference=\"Q\"", "reference=\"P\"", ErrorKind::Invalid, ["line 9", "unknown relation"]),
        (
            "reference=\"Q\"",
            "reference=\"global:element\"",
            ErrorKind::Unsupported,
            ["line 9", "element"],
        ),
        ("conflicts", "soft", ErrorKind::Unsupported, ["line 7", "soft"]),
        ("\"CSP\"", "\"WCSP\"", ErrorKind::Unsupported, ["line 1", "WCSP"]),
        (
            "<constraints>",
            "<predicates><predicate/></predicates><constraints>",
            ErrorKind::Unsupported,
            ["line 8", "predicate"],
        ),
    ] {
        let error = Model::from_reader(OLD.replace(from, to).as_bytes()).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        assert_says(&error.to_string(), &parts);
    }
}
