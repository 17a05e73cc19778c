//! Prices in sheets and in WCSP files.

use super::*;

fn range(model: &Model, choices: &[&str]) -> String {
    let choices = choices.iter().map(|it| model.parse_choice(it).unwrap());
    let prices = model
        .configure(&Default::default())
        .unwrap()
        .with(choices)
        .unwrap()
        .prices()
        .unwrap()
        .unwrap();
    format!("{} {}", prices.least(), prices.greatest())
}

fn priced_by(name: &str, text: &str) -> mddf::Result<Model> {
    let mut model = read(&[MODELS, COLOURS])?;
    in_folder(&[(name, text.as_bytes())], |it| model.read_prices(it.join(name))).map(|()| model)
}

#[test]
fn each_layout_of_prices_gives_the_same_and_rules_nothing_out() {
    for text in [
        "Model,RAM,Price\nAir 13,,999.00\nPro 14,,1299.50\n,32,200\nEdu 11,4,-50",
        "Model;RAM;Price\nAir 13;*;999,00 €\nPro 14;*;1.299,50 €\nAny;>16;200 €\nEdu 11;Any;-50,- €",
        "Option,Value,Price (USD)\nModel,Air 13,$999\n,Pro 14,\"$1,299.50\"\n,Edu 11,($50)\nRAM,32,+200\nRAM,4,included",
        "If,Price,Notes\nAir 13,999,\nModel = Pro 14,1299.50,\nRAM = 32 or RAM > 100,200,\nEdu 11 and Black,-50,schools",
        "Model,4,8,16,32\nAir 13,,999,999,\nPro 14,,,1299.50,1499.50\nEdu 11,-50,,,",
        "Model,Price\nAir 13,999\nPro 14,1299.50\nEdu 11,-50\n\nRAM,Price\n32,200",
    ] {
        for model in [laptops("prices.csv", text), priced_by("list.csv", text)] {
            let mut model = model.unwrap_or_else(|error| panic!("{error}\n{text}"));
            model = if text.contains("> 100") { model } else { quiet(Ok(model)) };
            assert_eq!(model.count(&Default::default()).unwrap(), 9u8.into(), "{text}");
            assert_eq!(
                [range(&model, &[]), range(&model, &["RAM=16"])],
                ["-50.00 1499.50", "999.00 1299.50"],
                "{text}"
            );
        }
    }
}

#[test]
fn two_tables_with_prices_add_up_and_are_still_rules() {
    let bags = ("bags.csv", "Model,Bag,Price\nAir 13,Sleeve,20\nPro 14,Case,45");
    let model = quiet(read(&[("models.csv", "Model,Price\nAir 13,999\nPro 14,1299"), bags]));
    assert_eq!((range(&model, &[]), model.variables().len()), ("1019 1344".into(), 2));
    let alone = quiet(read(&[bags]));
    assert_eq!(
        (range(&alone, &[]), range(&alone, &["Price=45"])),
        ("20 45".into(), "45 45".into())
    );
    warned(
        laptops("extras.csv", "RAM,Price\n32,200"),
        &["extras.csv", "no row for `8`", "`Prices`"],
    );
    warned(
        read(&[("a.csv", "Model,Price\nAir,Low"), ("b.csv", "Bag,Price\nCase,Low")]),
        &["`Price`", "equal"],
    );
}

#[test]
fn a_doubtful_amount_gets_a_message() {
    let prices = |rows: &str| laptops("prices.csv", &format!("Model;Price\n{rows}"));
    assert_refused(prices("Air 13;1.299\nPro 14;999"), &["cell B2", "`1.299`", "thousands"]);
    assert_refused(prices("Air 13;1.299\nPro 14;999.50"), &["cell B2", "thousands"]);
    assert_refused(prices("Air 13;999 €\nPro 14;$1299"), &["cell B3", "cell B2", "one currency"]);
    assert_refused(prices("Air 13;999\nPro 14;TBD"), &["cell B3", "`TBD`"]);
    assert_refused(prices("Air 31;999"), &["cell A2", "`Air 13`"]);
    assert_eq!(
        range(&quiet(prices("Air 13;1.299\nPro 14;999,50")), &["Model=Air 13"]),
        "1299.00 1299.00"
    );
    warned(prices("Air 13;999\nPro 14;"), &["cell B3", "0"]);
    warned(prices("Air 13;999\nAir 13;899"), &["cell A3", "row 2", "added"]);
    warned(laptops("prices.csv", "Model,RAM,Price\nAny,16,100\nPro 14,16,0"), &["added"]);
    assert_refused(priced_by("p.csv", "Modle,Price\nAir 13,1"), &["`Modle`", "`Model`"]);
    let euros = quiet(prices("Air 13;999 €"));
    assert_eq!(euros.currency(), Some("EUR"));
    assert!(euros.parse_price("1000 EUR").is_ok() && euros.parse_price("$1000").is_err());
}

#[test]
fn a_file_of_prices_in_the_catalogs_folder_counts_once() {
    let files = [(MODELS.0, MODELS.1.as_bytes()), ("prices.csv", b"RAM,Price\n32,200")];
    let model = in_folder(&files, |it| {
        let mut model = Model::read(it)?;
        model.read_prices(it.join("prices.csv")).map(|()| model)
    });
    assert_eq!(range(&quiet(model), &[]), "0 200");
}

#[test]
fn soft_relations_are_prices_and_a_cost_with_no_row_is_none() {
    let wcsp = |relations: &str| {
        let catalog = "<instance><variables><var id='a'>0..2</var><var id='b'>-1 0</var></variables></instance>";
        let text = format!(
            "<instance><presentation format='XCSP 2.1' type='WCSP'/><domains/><variables/><relations>{relations}
            <relation name='none' arity='1' semantics='soft' defaultCost='0'>82:</relation></relations>
            <constraints initialCost='100' maximalCost='1000'><constraint reference='R' scope='a b'/>
            <constraint reference='none' scope='a'/></constraints></instance>"
        );
        let mut model = Model::from_reader(catalog.as_bytes())?;
        in_folder(&[("p.xml", text.as_bytes())], |it| model.read_prices(it.join("p.xml")))
            .map(|()| model)
    };
    let soft = |rows: &str| {
        wcsp(&format!(
            "<relation name='R' arity='2' semantics='soft' defaultCost='5'>{rows}</relation>"
        ))
    };
    let model = quiet(soft("7:0 0|0 -1|1:1 0|1000:2 0"));
    assert_eq!(
        ["a=0", "a=1", "a=2"].map(|it| range(&model, &[it])),
        ["107 107", "101 105", "105 105"]
    );
    assert_eq!(model.count(&Default::default()).unwrap(), 5u8.into());
    assert_refused(soft("0 0"), &["p.xml", "line 1", "a cost"]);
    assert_refused(soft("1:0 0|2:0 0"), &["two costs"]);
    assert_refused(soft("1:7 0"), &["`a` has no value `7`"]);
}

#[test]
fn a_sheet_of_prices_that_would_change_the_products_or_count_twice_gets_a_message() {
    let prices = |text: &str| laptops("prices.csv", text);
    warned(prices("Bundle,Model,RAM,Price\nStarter,Air 13,8,-50"), &["`Bundle`", "new option"]);
    warned(prices("Memory,Price\n16,50\n32,100"), &["`Memory`", "new option"]);
    warned(prices("RAM,Surcharge\n*,10%"), &["`Surcharge`", "no amounts"]);
    warned(prices("Colour,Price\nBlack,10\nAny,5"), &["added"]);
    assert_refused(prices("Model,Price\nAir 13,100\nPro 14,200\n,300"), &["cell A4", "total"]);
    assert_refused(prices("Prices in EUR\nModel,Price (USD)\nAir 13,100"), &["one currency"]);
    assert_refused(priced_by("a.csv", "Model,Weight\nAir 13,1"), &["no column `Price`"]);
    let list = "Model,Price\nAir 13,100";
    warned(
        read(&[MODELS, ("prices 2026.csv", list), ("prices 2027.csv", list)]),
        &["2026", "2027", "added"],
    );
}
