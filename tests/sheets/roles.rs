//! Forbidden rows, notes, matrices and lists.

use super::*;

const PAIR: [&str; 2] = ["Model", "Colour"];
const NO_SILVER_PRO: &str = "Air 13 Black|Air 13 Silver|Edu 11 Black|Pro 14 Black";

#[test]
fn rows_are_forbidden_by_a_name_a_title_or_a_column() {
    let row = "Model,Colour\nPro 14,Silver";
    let named = [
        "exclusions.csv",
        "Not allowed.csv",
        "not_allowed.csv",
        "colour conflicts.csv",
        "Incompatible pairs.csv",
    ]
    .map(|it| (it, row.to_owned()));
    let marked = [
        format!("Not allowed\n{row}"),
        format!("Excluded combinations, 2027\n\n{row}"),
        "Model,Colour,Allowed\nPro 14,Silver,No".into(),
        "Model,Colour,Forbidden?\nPro 14,Silver,x".into(),
        "Status,Model,Colour\nNot allowed,Pro 14,Silver".into(),
        "Model,Colour,Valid\nAir 13,Black,yes\nAir 13,Silver,yes\nPro 14,Black,yes\nPro 14,Silver,no\nEdu 11,Black,yes\nEdu 11,Silver,no".into(),
    ];
    for (name, text) in named.into_iter().chain(marked.map(|it| ("more.csv", it))) {
        let model = quiet(laptops(name, &text));
        assert_eq!(
            (combinations(&model, &PAIR), model.variables().len()),
            (NO_SILVER_PRO.into(), 3),
            "{name} {text}"
        );
    }
    warned(
        laptops("more.csv", "Model,Colour,Allowed\nAir 13,Black,Yes\nPro 14,Silver,No"),
        &["cell C1", "no row has"],
    );
    warned(
        laptops("more.csv", &format!("Anything not listed here is forbidden\n{row}")),
        &["allowed rows"],
    );
    assert_refused(
        laptops("more.csv", "Model,Colour,Allowed\nAir 13,Black,No\nPro 14,Silver,Soon"),
        &["cell C3"],
    );
}

#[test]
fn notes_are_no_options_and_are_quoted_with_their_rule() {
    for name in ["Comment", "Notes", "# why", "Reason"] {
        let model = quiet(laptops(
            "forbidden.csv",
            &format!("Model,Colour,{name}\nPro 14,Silver,No stock\nEdu 11,Silver,"),
        ));
        assert_eq!(combinations(&model, &PAIR), NO_SILVER_PRO);
        let state = model
            .configure(&Default::default())
            .unwrap()
            .with([model.parse_choice("Model=Pro 14").unwrap()])
            .unwrap();
        let rules = state
            .rules_at_fault(Some(&model.parse_choice("Colour=Silver").unwrap()))
            .unwrap()
            .unwrap();
        assert_eq!(
            Vec::from_iter(rules.iter().map(|it| (it.row(), it.text()))),
            [(Some(2), "forbids Model=Pro 14, Colour=Silver (No stock)")]
        );
    }
    let tune = ("tune.csv", "Note,Length\nC,1\nD,1");
    warned(read(&[tune]), &["read as a note"]);
    assert_eq!(combinations(&quiet(read(&[tune, ("scale.csv", "Note\nC\nD")])), &["Note"]), "C|D");
    warned(laptops("Read me.csv", "Ask sales, or\nthe owner"), &["skipped as notes"]);
}

#[test]
fn a_column_that_only_a_forbidden_table_names_is_refused() {
    assert_refused(
        laptops("forbidden.csv", "Model,Color\nPro 14,Silver"),
        &["forbidden.csv", "cell B1", "`Color`", "`Colour`"],
    );
    warned(
        laptops("forbidden.csv", "Model,Colour\nPro 14,Silvr"),
        &["cell B2", "no allowed table", "`Silver`"],
    );
}

#[test]
fn a_matrix_finds_its_second_option_from_its_values() {
    for text in [
        "Model,Silver,Black\nAir 13,x,X\nPro 14,,x\nEdu 11,,x",
        ",Silver,Black\nAir 13,✓,✓\nPro 14,✗,✓\nEdu 11,-,✓",
        "Model \\ Colour,Silver,Black\nAir 13,1,1\nPro 14,0,1\nEdu 11,0,1",
        "Model,Silver,Black,Notes\nAir 13,Yes,Yes,\n\"Pro 14, Edu 11\",No,Yes,dark",
        "Colour,Air 13,Pro 14,Edu 11\nSilver,x,,\nBlack,x,x,x",
        "Not allowed\nModel,Silver,Black\nAir 13,,\nPro 14,x,",
    ] {
        let model = quiet(laptops("matrix.csv", text));
        assert_eq!(
            (combinations(&model, &PAIR), model.variables().len()),
            (NO_SILVER_PRO.into(), 3),
            "{text}"
        );
    }
    let two = quiet(laptops(
        "matrix.csv",
        "Model,Silver,Black,4,8,16,32\nAir 13,x,,,x,,\nPro 14,,x,,,x,x\nEdu 11,,x,x,,,",
    ));
    assert_eq!(combinations(&two, &["Colour", "RAM"]), "Black 16|Black 32|Black 4|Silver 8");
    assert_refused(
        laptops("matrix.csv", "Model,Silver,Blak\nAir 13,x,\nPro 14,,x"),
        &["cell C1", "`Blak`"],
    );
    warned(
        laptops("matrix.csv", "Model,8,16\nAir 13,x,\nPro 14,,x\nEdu 11,x,"),
        &["matrix.csv", "`32`"],
    );
    let lids = ("lids.csv", "Colour,Lid\n*,Silver\n*,Black");
    assert_refused(
        read(&[COLOURS, lids, ("m.csv", "Model,Silver,Black\nAir 13,x,")]),
        &["`Colour`", "`Lid`", "corner"],
    );
}

#[test]
fn columns_of_yes_and_no_are_still_options() {
    let model = quiet(laptops(
        "extras.csv",
        "Model,Touch,Backlit\nAir 13,Yes,No\nPro 14,*,Yes\nEdu 11,No,No",
    ));
    assert_eq!(combinations(&model, &["Touch", "Backlit"]), "No No|No Yes|Yes No|Yes Yes");
}

#[test]
fn columns_of_unequal_length_list_values() {
    let lists = "Model,Colour,Keyboard\nAir 13,Black,UK\nPro 14,Silver,US\nEdu 11,,";
    let long = "Option,Value\nColour,Black\n,Silver\nKeyboard,UK\nKeyboard,US";
    for model in [
        quiet(laptops("options.csv", lists)),
        quiet(laptops("a.csv", long)),
        warned(laptops("a.csv", lists), &["cell B4", "list"]),
    ] {
        assert_eq!(
            combinations(&model, &["Colour", "Keyboard"]),
            "Black UK|Black US|Silver UK|Silver US"
        );
    }
    warned(
        laptops("options.csv", "Colour,Keyboard\nBlack,UK\nSilver,US"),
        &["allowed combinations"],
    );
    assert_refused(
        laptops("a.csv", "Model,Fan\nAir 13,One\nPro 14,One\nEdu 11,"),
        &["cell B4", "empty"],
    );
}

#[test]
fn sheets_add_to_a_feature_model_or_an_instance() {
    let with = |base: (&str, &str), sheet: (&str, &str)| {
        in_folder(&[base, sheet].map(|it| (it.0, it.1.as_bytes())), |it| {
            Model::read_all([it.join(base.0), it.join(sheet.0)])
        })
    };
    let uvl = ("car.uvl", "features\n Car\n  optional\n   Roof\n   Rack");
    let model = quiet(with(uvl, ("trims.csv", "Trim,Roof\nBasic,no\nLux,*")));
    assert_eq!(combinations(&model, &["Trim", "Roof"]), "Basic false|Lux false|Lux true");
    let model = quiet(with(uvl, ("rules.csv", "If,Then\nRack,not Roof")));
    assert_eq!(combinations(&model, &["Rack", "Roof"]), "false false|false true|true false");
    let xml = (
        "w.xml",
        "<instance><variables><var id='Seats'>1..9</var></variables><constraints><intension>eq(mod(Seats,2),1)</intension></constraints></instance>",
    );
    let model = quiet(with(xml, ("bodies.csv", "Body,Seats\nCoupe,<=2\nVan,6-8")));
    assert_eq!(combinations(&model, &["Body", "Seats"]), "Coupe 1|Van 7");
    warned(
        with(xml, ("bodies.csv", "Body,Seats\nCoupe,1\nBus,40")),
        &["cell B3", "no value of `Seats`"],
    );
    assert_refused(with(xml, uvl), &["only spreadsheets"]);
}

#[test]
fn a_table_of_known_yes_and_no_options_is_no_matrix() {
    let trims = ("trims.csv", "Trim,Roof,Hook\nBase,no,no\nMid,yes,no\nTop,yes,yes");
    let model = quiet(read(&[trims, ("extras.csv", "Roof,Hook\nno,no\nyes,no\nno,yes\nyes,yes")]));
    assert_eq!(
        combinations(&model, &["Trim", "Roof", "Hook"]),
        "Base no no|Mid yes no|Top yes yes"
    );
}

#[test]
fn other_ways_to_forbid_are_read_or_doubted() {
    for (name, text) in [
        ("NotAllowedPairs.csv", "Model,Colour\nPro 14,Silver"),
        ("exclusions.csv", "Model,Silver,Black\nPro 14,✗,\nAir 13,,"),
        ("a.csv", "Model,Colour,Forbidden\nPro 14,Silver,yes\nAir 13,Silver,no"),
        ("a.csv", "Model,Colour,Allowed (Y/N)\nPro 14,Silver,N"),
        ("a.csv", "If,Rule,Then\nPro 14,excludes,Silver"),
    ] {
        assert_eq!(combinations(&quiet(laptops(name, text)), &PAIR), NO_SILVER_PRO, "{text}");
    }
    let second = warned(
        laptops("a.csv", "Forbidden\nModel,RAM\nAir 13,8\n\nModel,Colour\nPro 14,Silver"),
        &["cell A5", "forbidden rows"],
    );
    assert_eq!(combinations(&second, &PAIR), NO_SILVER_PRO);
    warned(laptops("tabu.csv", "Model,Colour\nPro 14,Silver"), &["tabu.csv", "leaves no product"]);
    warned(laptops("a.csv", "Model,Excludes\n*,Silver"), &["allowed rows"]);
    assert_refused(laptops("exclusions.csv", "Model,Silver,Black\nPro 14,✗,✓"), &["may mean"]);
}

#[test]
fn options_and_values_in_two_columns_are_lists_on_their_own() {
    let model = quiet(read(&[(
        "a.csv",
        "Option,Value,Default,Price\nModel,Air,yes,10\nModel,Pro,no,20\nColour,Red,yes,0\nColour,Blue,no,1",
    )]));
    assert_eq!(combinations(&model, &PAIR), "Air Blue|Air Red|Pro Blue|Pro Red");
    assert_eq!((model.variables().len(), model.has_prices()), (2, true));
    let wider = quiet(read(&[("a.csv", "Model,Option,Value\nAir,Basic,low\nPro,Plus,high")]));
    assert_eq!(combinations(&wider, &["Model", "Option", "Value"]), "Air Basic low|Pro Plus high");
    warned(
        read(&[("a.csv", "ID,Model\n1,Air\n2,Pro"), ("b.csv", "ID,Colour\n1,Red\n2,Blue")]),
        &["numbers the rows"],
    );
}
