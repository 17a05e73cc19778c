//! Titles, and several tables on a sheet.

use super::*;

const FANS: &str = "Model,Fan\nAir 13,One\nPro 14,Two\nEdu 11,One";
const FAN_PAIRS: &str = "Air 13 One|Edu 11 One|Pro 14 Two";

#[test]
fn a_title_of_two_cells_is_no_header() {
    for title in [
        "Laptop range,Sales team\n",
        "Laptop range,Sales team\n\n",
        "Updated:,2027-01-31\n",
        "Range,v3\n\n",
        "# Fans, by model\n",
    ] {
        let model = quiet(laptops("fans.csv", &format!("{title}{FANS}")));
        assert_eq!(
            (combinations(&model, &["Model", "Fan"]), model.variables().len()),
            (FAN_PAIRS.into(), 4)
        );
    }
    let alone = |text: &str| read(&[("fans.csv", text)]);
    assert!(
        warned(alone(&format!("Range,2027-01-31\n{FANS}")), &["taken for a title"])
            .find("Fan")
            .is_some()
    );
    warned(
        alone(&format!("Laptop range,Sales team\n\n{FANS}")),
        &["cell A1", "taken for the header"],
    );
    assert!(
        alone("Laptops,Sales\nModel,Fan,Bag\nAir,One,No\nPro,Two,No")
            .unwrap()
            .find("Bag")
            .is_some()
    );
}

#[test]
fn the_same_title_on_every_sheet_is_no_header() {
    let titled = [MODELS.1, COLOURS.1].map(|text| format!("Laptop range,Version 3\n\n{text}"));
    assert_eq!(quiet(read(&[("a.csv", &titled[0]), ("b.csv", &titled[1])])).variables().len(), 3);
}

#[test]
fn a_header_may_start_with_a_hash() {
    let doors =
        |name: &str| read(&[("a.csv", &format!("{name},Body\n3,Hatch\n5,Hatch\n5,Estate"))]);
    assert_eq!(
        combinations(&quiet(doors("# of doors")), &["# of doors", "Body"]),
        "3 Hatch|5 Estate|5 Hatch"
    );
    assert!(warned(doors("# doors"), &["`# doors`", "option"]).find("# doors").is_some());
    let model = quiet(laptops(
        "fans.csv",
        "# Who asked,Model,Fan\nSales,Air 13,One\n,Pro 14,Two\n,Edu 11,One",
    ));
    assert_eq!(
        (combinations(&model, &["Model", "Fan"]), model.variables().len()),
        (FAN_PAIRS.into(), 4)
    );
}

#[test]
fn stacked_tables_are_read_apart() {
    for between in ["\n\n", "\n\nBags\n", "\n\nBags\n\n"] {
        let model =
            quiet(laptops("more.csv", &format!("{FANS}{between}Fan,Bag\nOne,Sleeve\nTwo,Case")));
        assert_eq!(
            combinations(&model, &["Model", "Bag"]),
            "Air 13 Sleeve|Edu 11 Sleeve|Pro 14 Case",
            "{between:?}"
        );
    }
    let model = quiet(laptops("more.csv", &format!("{FANS}\nModel,Colour\n*,Black")));
    assert_eq!(combinations(&model, &["Colour"]), "Black");
    let model =
        quiet(laptops("more.csv", &format!("{FANS}\n\nNot allowed\nModel,Fan\nEdu 11,One")));
    assert_eq!(combinations(&model, &["Model"]), "Air 13|Pro 14");
    let model = quiet(laptops("more.csv", &format!("Colour\nBlack\nSilver\nRed\n\n{FANS}")));
    assert_eq!(combinations(&model, &["Colour"]), "Black|Red|Silver");
    warned(
        laptops("more.csv", &format!("{FANS}\n\nBag,Strap\nSleeve,Thin\nCase,Wide")),
        &["cell A6", "share no value"],
    );
}

#[test]
fn a_repeated_header_or_an_empty_row_continues_its_table() {
    for between in ["\n\n", "\nModel,Fan\n", "\n\nModel,Fan\n", "\n# the cheap one\n"] {
        let text = FANS.replace("\nEdu", &format!("{between}Edu"));
        assert_eq!(combinations(&quiet(laptops("fans.csv", &text)), &["Model", "Fan"]), FAN_PAIRS);
    }
}

#[test]
fn tables_side_by_side_are_read_apart_or_get_a_warning() {
    let uneven = "Model,Fan,,Fan,Bag\nAir 13,One,,One,Sleeve\nPro 14,Two,,Two,Case\nEdu 11,One,,,";
    let titled = "Fans,,,Forbidden,\nModel,Fan,,Model,RAM\nAir 13,One,,Air 13,8\nPro 14,Two,,Pro 14,16\nEdu 11,One,,Pro 14,32";
    assert_eq!(
        combinations(&quiet(laptops("a.csv", uneven)), &["Model", "Bag"]),
        "Air 13 Sleeve|Edu 11 Sleeve|Pro 14 Case"
    );
    assert_eq!(
        combinations(&quiet(laptops("a.csv", titled)), &["Model", "RAM"]),
        "Air 13 16|Edu 11 4"
    );
    warned(
        laptops(
            "a.csv",
            "Model,Fan,,Colour,Bag\nAir 13,One,,Black,Case\nPro 14,Two,,Silver,Sleeve",
        ),
        &["cell D1", "one table"],
    );
    let spaced = quiet(laptops("a.csv", &FANS.replace(',', ",,")));
    assert_eq!(combinations(&spaced, &["Model", "Fan"]), FAN_PAIRS);
}

#[test]
fn a_table_on_its_side_gets_a_warning() {
    warned(
        laptops("a.csv", "Model,Air 13,Pro 14\nColour,Black,Silver\nRAM,8,32"),
        &["a.csv", "name of an option"],
    );
}
