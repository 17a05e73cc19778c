//! Rules in words.

use super::*;

const ALL: [&str; 3] = ["Model", "RAM", "Colour"];

/// The products that a sheet of rules takes away.
fn removed(text: &str) -> String {
    let [before, after] = [read(&[MODELS, COLOURS]), laptops("rules.csv", text)]
        .map(|it| combinations(&quiet(it), &ALL));
    Vec::from_iter(before.split('|').filter(|it| !after.contains(it))).join("|")
}

#[test]
fn each_way_to_say_a_rule_means_the_same() {
    for text in [
        "If,Then\nModel = Pro 14 and Colour = Silver,RAM >= 32",
        "If,Then\nPro 14 and silver,RAM > 16",
        "If,Then\nPro 14 and Silver,RAM = 32 or more",
        "If,Then\nmodel is Pro 14 and not (RAM = 32 or Black),requires Black",
        "If,Then\nRAM = 16 and Model != Air 13,excludes Silver",
        "If,Then,Comment\n\"Model not in (Air 13, Edu 11) and RAM between 8 and 16\",Colour <> Silver,Too plain",
        "ID,When,Excludes\n1,Pro 14 and RAM<=16,Silver",
        "If,Then\nalways,not (Pro 14 and Silver and RAM = 4-16)",
        "Rule\nPro 14 and RAM = 16 requires Colour = Black",
        "Rule,Notes\nif Silver and Pro 14 then RAM = 32,",
        "A,Relation,B\nSilver,excludes,(Pro 14 and RAM = 16)",
        "If,Then,Active\nSilver and Pro 14,RAM = 32,yes\nBlack,RAM = 4,no",
    ] {
        assert_eq!(removed(text), "Pro 14 16 Silver", "{text}");
    }
}

#[test]
fn values_listed_after_an_option_belong_to_it() {
    for condition in [
        "Model = Air 13 or Edu 11",
        "\"Model = Air 13, Edu 11\"",
        "Air 13 or Edu 11",
        "\"Model in {Air 13, Edu 11}\"",
        "not Pro 14",
    ] {
        assert_eq!(
            removed(&format!("If,Then\n{condition},RAM = 4 or 8")),
            "Air 13 16 Black|Air 13 16 Silver",
            "{condition}"
        );
    }
    assert_eq!(
        removed("If,Then,Else\nRAM >= 16,*,Silver".replace('*', "Colour = Any").as_str()),
        "Air 13 8 Black|Edu 11 4 Black"
    );
    assert_eq!(
        removed("Option,Value,Rule,Option,Value\nColour,Silver,requires,RAM,\"8, 16\""),
        "Pro 14 32 Silver"
    );
}

#[test]
fn names_and_values_may_hold_the_words_of_the_language() {
    let table = (
        "a.csv",
        "Look and feel,Fee (net),Spare\nBlack and White,Not included,8\nBlack,No,16\nBlack,Not included,8",
    );
    let with = |rule: &str| {
        combinations(
            &quiet(read(&[table, ("r.csv", &format!("Rule\n{rule}"))])),
            &["Look and feel", "Fee (net)"],
        )
    };
    assert_eq!(
        with("Look and feel = Black and White excludes Not included"),
        "Black No|Black Not included"
    );
    assert_eq!(
        with("Fee (net) = Not included requires Black and White"),
        "Black No|Black and White Not included"
    );
    let two =
        quiet(read(&[MODELS, ("a.csv", "Spare\n8\n16"), ("r.csv", "If,Then\nalways,RAM > Spare")]));
    assert_eq!(combinations(&two, &["RAM", "Spare"]), "16 8|32 16|32 8");
}

#[test]
fn a_rule_that_is_wrong_or_ambiguous_gets_its_cell_and_the_cause() {
    for (row, parts) in [
        ("Modle = Pro 14,Black", &["cell A2", "`Modle`", "`Model`"][..]),
        ("Pro 14,Colour = Blck", &["cell B2", "`Blck`", "`Black`"]),
        ("Pro 14,Colour", &["cell B2", "no value"]),
        ("Pro 14,Colour >= 3", &["cell B2", "no bound"]),
        ("(Pro 14,Black", &["cell A2", "`)`"]),
        (",Black", &["cell A2", "empty"]),
        ("Pro 14,", &["cell B2"]),
        ("Pro 14,excludes Black and RAM = 16", &["cell B2", "exclude each"]),
        ("Pro 14,Black and Silver", &["cell B2", "two values"]),
        ("Pro 14 Black,Black", &["cell A2", "`Black`"]),
        (&format!("{}Black,Black", "(".repeat(200)), &["line 2", "limit"]),
    ] {
        assert_refused(
            laptops("rules.csv", &format!("If,Then\n{row}")),
            &[&["rules.csv"], parts].concat(),
        );
    }
    assert_refused(laptops("rules.csv", "If,Then,Market\nPro 14,Black,EU"), &["cell C1"]);
    assert_refused(
        laptops("exclusions.csv", "If,Then\nPro 14,Black"),
        &["`requires` or `excludes`"],
    );
}
