//! Cells that stand for several values, and values that are spelt in two ways.

use super::*;

fn with_fan(column: &str, cell: &str) -> mddf::Result<Model> {
    laptops("fans.csv", &format!("{column},Fan\n\"{cell}\",Dual"))
}

#[test]
fn a_cell_may_stand_for_several_values() {
    for (column, cell, expected) in [
        ("Model", "Any", "Air 13|Edu 11|Pro 14"),
        ("Model", "(all)", "Air 13|Edu 11|Pro 14"),
        ("Model", "Air 13, Edu 11", "Air 13|Edu 11"),
        ("Model", "Air 13 or Edu 11", "Air 13|Edu 11"),
        ("Model", "Air 13/Edu 11", "Air 13|Edu 11"),
        ("Model", "not Edu 11", "Air 13|Pro 14"),
        ("Model", "All except Edu 11; Air 13", "Pro 14"),
        ("RAM", ">=16", "16|32"),
        ("RAM", "< 16", "4|8"),
        ("RAM", "5-16", "16|8"),
        ("RAM", "4..8, 32", "32|4|8"),
        ("RAM", "8,32", "32|8"),
        ("RAM", ">4 and <32", "16|8"),
        ("RAM", "16+", "16|32"),
        ("RAM", "up to 8", "4|8"),
    ] {
        assert_eq!(combinations(&quiet(with_fan(column, cell)), &[column]), expected, "{cell}");
    }
}

#[test]
fn a_bound_compares_quantities_with_their_units() {
    let disks = |cell: &str| {
        read(&[
            ("a.csv", "SSD\n256 GB\n512 GB\n1 TB\n2 TB"),
            ("b.csv", &format!("SSD,Fan\n{cell},Dual")),
        ])
    };
    assert_eq!(combinations(&quiet(disks(">=512 GB")), &["SSD"]), "1 TB|2 TB|512 GB");
    assert_eq!(combinations(&quiet(disks("300 GB - 1 TB")), &["SSD"]), "1 TB|512 GB");
    let engines =
        read(&[("a.csv", "Size;Fuel\n1,2 l;Gas\n1,6 l;Gas"), ("b.csv", "Size;Fan\n>=1.5;Dual")]);
    assert_eq!(combinations(&quiet(engines), &["Size"]), "1,6 l");
    warned(disks(">=512"), &["cell A2", "unit"]);
    warned(
        read(&[("a.csv", "Motor\nNone\n250 W\n500 W"), ("b.csv", "Motor,Fan\n<500,Dual")]),
        &["`None`", "no number"],
    );
}

#[test]
fn a_cell_that_equals_a_value_named_elsewhere_is_that_value() {
    for text in ["Any", "Black, White", "not Black", "4-16"] {
        let list = ("list.csv", &*format!("Colour\nBlack\nWhite\n8\n\"{text}\""));
        let table = ("use.csv", &*format!("Colour,Size\n\"{text}\",S\nBlack,M"));
        let expected = BTreeSet::from([format!("{text} S"), "Black M".into()]);
        assert_eq!(
            combinations(&quiet(read(&[list, table])), &["Colour", "Size"]),
            Vec::from_iter(expected).join("|")
        );
    }
    let ages = quiet(read(&[("a.csv", "Age,Fare\n<4,Free\n4-16,Half\n>=65,Half")]));
    assert_eq!(combinations(&ages, &["Age"]), "4-16|<4|>=65");
    let tones = ["Size", "Roof"].map(|other| {
        format!("Colour,{other}\nBlack,{other} a\nWhite,{other} a\n\"Black, White\",{other} b")
    });
    let model = warned(
        read(&[("a.csv", &tones[0]), ("b.csv", &tones[1])]),
        &["`Black, White`", "read as a value"],
    );
    assert_eq!(combinations(&model, &["Colour"]), "Black|Black, White|White");
}

#[test]
fn any_in_several_tables_is_still_any() {
    let model = quiet(read(&[
        MODELS,
        ("a.csv", "Model,Fan\nAny,One\nPro 14,Two"),
        ("b.csv", "Model,Bag\nAny,Yes"),
    ]));
    assert_eq!(
        combinations(&model, &["Model", "Fan"]),
        "Air 13 One|Edu 11 One|Pro 14 One|Pro 14 Two"
    );
}

#[test]
fn a_doubtful_pattern_gets_a_warning() {
    warned(with_fan("Model", "Air 13, Edu 1l"), &["fans.csv", "cell A2", "`Edu 1l`"]);
    warned(with_fan("RAM", ">=64"), &["matches no value"]);
    warned(with_fan("Model", "not Edu"), &["`not Edu`"]);
    warned(laptops("bags.csv", "Model,Bag\n*,\"Sleeve, Backpack\""), &["read as one value"]);
}

#[test]
fn a_slip_is_shown_beside_its_likely_match() {
    for (slip, meant) in [
        ("Pro14", "Pro 14"),
        ("Por 14", "Pro 14"),
        ("Pro 41", "Pro 14"),
        ("Professional", "Pro 14"),
        ("Pro-14", "Pro 14"),
    ] {
        let model = laptops("w.csv", &format!("Model,Fan\nAir 13,One\nEdu 11,One\n{slip},Two"));
        warned(model, &["w.csv", "cell A4", &format!("`{slip}`"), &format!("`{meant}`")]);
    }
    warned(laptops("w.csv", "Colour,Bag\nSilver,a\nSilvre,b\nBlack,b"), &["`Silvre`", "`Silver`"]);
    warned(
        read(&[("a.csv", "Screen,Fan\n13.3\",One"), ("b.csv", "Screen,Bag\n13.3”,S")]),
        &["13.3”", "a.csv"],
    );
    warned(laptops("w.csv", "RAM,Fan\n4,a\n8,a\n16 GB,b\n32,b"), &["`16 GB`", "`16`"]);
    warned(laptops("w.csv", "Modle,Colour\nAir 13,Black\nPro 14,*"), &["`Modle`", "`Model`"]);
    warned(laptops("w.csv", "Laptop,Colour\nAir 13,Black\nPro 14,*"), &["`Laptop`", "`Model`"]);
}

#[test]
fn values_that_only_look_alike_get_none() {
    let cpus = ("a.csv", "CPU,Size\nCore i5,Size S\nCore i7,Size M\nCore i9,Size L");
    quiet(read(&[
        cpus,
        ("b.csv", "CPU,GPU\nCore i5,RTX 4050\nCore i7,RTX 4070"),
        ("c.csv", "Size,Bag\nSize S,No\nSize M,Yes"),
    ]));
}

#[test]
fn rows_of_many_lists_do_not_multiply() {
    let names = Vec::from_iter((0..24).map(|at| format!("o{at}")));
    let lists = ["p", "q", "r", "s"].map(|value| vec![value; 24].join(",")).join("\n");
    let options = format!("{}\n{lists}\nt{}", names.join(","), ",".repeat(23));
    let table = format!("{}\n{}", names.join(","), vec!["\"p, r\""; 24].join(","));
    let count = |name| {
        quiet(read(&[("options.csv", &options), (name, &table)]))
            .count(&Default::default())
            .unwrap()
    };
    assert_eq!(
        (count("allowed.csv"), count("forbidden.csv")),
        ((1u64 << 24).into(), ((5u64 << 46) - (1 << 24)).into())
    );
}

#[test]
fn an_export_is_text_in_a_spreadsheet_and_reads_back() {
    let model =
        quiet(read(&[("a.csv", "=Name,Code\n=1+1,007\n@cmd,-1\n\"+a,\"\"b\",14-16\n-x,1.50")]));
    let mut text = Vec::new();
    model.write_csv(model.solutions().unwrap(), &mut text).unwrap();
    let lines = BTreeSet::from_iter(str::from_utf8(&text).unwrap().lines());
    assert_eq!(
        lines,
        ["'=Name,Code", "'=1+1,'007", "'@cmd,-1", "\"'+a,\"\"b\",'14-16", "'-x,'1.50"].into()
    );
    let names = ["=Name", "Code"];
    assert_eq!(
        combinations(&Model::from_reader(&text[..]).unwrap(), &names),
        combinations(&model, &names)
    );
}
