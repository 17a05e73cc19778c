//! What only a workbook has: hidden sheets, formulas, formats and merged cells.

use std::io::Write;

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use super::*;

fn xlsx(fill: impl FnOnce(&mut Worksheet)) -> mddf::Result<Model> {
    let mut book = Workbook::new();
    book.add_worksheet()
        .write_row_matrix(0, 0, [["Model", "Size"], ["Air", "S"], ["Pro", "L"]])
        .unwrap();
    fill(book.add_worksheet().set_name("More").unwrap());
    Model::from_reader(&book.save_to_buffer().unwrap()[..])
}

fn shown_as(code: &str) -> Format {
    Format::new().set_num_format(code)
}

#[test]
fn a_hidden_sheet_or_a_struck_row_is_announced() {
    warned(
        xlsx(|it| drop(it.set_hidden(true).write_column(0, 0, ["Model", "Air"]))),
        &["sheet `More`", "hidden"],
    );
    let struck = Format::new().set_font_strikethrough();
    warned(
        xlsx(|it| drop(it.write(0, 0, "Model").unwrap().write_with_format(1, 0, "Air", &struck))),
        &["cell A2", "struck"],
    );
}

#[test]
fn a_formula_needs_a_stored_result() {
    let with = |formula: Formula| {
        xlsx(|it| {
            drop(
                it.write_row_matrix(0, 0, [["Model", "Width"], ["*", "60"], ["*", ""]])
                    .unwrap()
                    .write(2, 1, formula),
            )
        })
    };
    assert_refused(with(Formula::new("=B2*2")), &["cell B3", "formula"]);
    assert_eq!(
        combinations(&quiet(with(Formula::new("=B2*2").set_result("120"))), &["Width"]),
        "120|60"
    );
}

#[test]
fn times_and_merged_cells_are_read_as_the_sheet_shows_them() {
    let model = xlsx(|sheet| {
        sheet.write_row(0, 0, ["Model", "Lid", "Base", "Runs"]).unwrap();
        sheet.merge_range(1, 1, 2, 2, "Black", &Format::new()).unwrap();
        sheet.write_column(1, 0, ["Air", "Pro"]).unwrap();
        sheet.write_with_format(1, 3, 8.5 / 24.0, &shown_as("h:mm")).unwrap();
        sheet.write_with_format(2, 3, 1.5, &shown_as("[h]:mm:ss")).unwrap();
    });
    let model = quiet(model);
    assert_eq!(
        combinations(&model, &["Lid", "Base", "Runs"]),
        "Black Black 36:00:00|Black Black 8:30"
    );
    assert_eq!(model.choice("Runs", "08:30").unwrap(), model.choice("Runs", "8:30").unwrap());
}

#[test]
fn a_number_is_never_ambiguous_but_its_format_has_a_currency() {
    let priced = |second: &str| {
        xlsx(|sheet| {
            sheet
                .set_name("Prices")
                .unwrap()
                .write_row_matrix(0, 0, [["Model", "Price"], ["Air", ""], ["Pro", ""]])
                .unwrap();
            sheet.write_with_format(1, 1, 1.299, &shown_as("0.000 [$€-407]")).unwrap();
            sheet.write_with_format(2, 1, 0.1 + 0.2, &shown_as(second)).unwrap();
        })
    };
    let prices =
        quiet(priced("0.00")).configure(&Default::default()).unwrap().prices().unwrap().unwrap();
    assert_eq!([prices.least(), prices.greatest()].map(|it| it.to_string()), ["0.300", "1.299"]);
    assert_refused(priced("\"$\"0.00"), &["one currency"]);
}

fn ods(rows: &str) -> mddf::Result<Model> {
    let content = format!(
        r#"<office:document-content><office:automatic-styles><style:style style:name="off">
        <style:table-properties table:display="false"/></style:style></office:automatic-styles><office:body>
        <office:spreadsheet><table:table table:name="Range" table:style-name="off"><table:table-column/>{rows}
        <table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="16000"/>
        </table:table-row></table:table></office:spreadsheet></office:body></office:document-content>"#
    );
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    Model::from_reader(&archive.finish().unwrap().into_inner()[..])
}

#[test]
fn an_ods_file_is_read_like_an_xlsx_one() {
    let cell = |attributes: &str, text: &str| {
        format!("<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>")
    };
    let row = |cells: &[String]| format!("<table:table-row>{}</table:table-row>", cells.concat());
    let number = |kind, value, shown| {
        cell(&format!("office:value-type='{kind}' office:value='{value}'"), shown)
    };
    let header = row(&[cell("", "Model"), cell("", "Code")]);
    let rows = [
        header.clone(),
        row(&[
            cell("table:number-rows-spanned='3'", "Air<text:s/><text:span>13</text:span>"),
            number("float", "7", "007"),
        ]),
        row(&["<table:covered-table-cell/>".into(), number("percentage", "0.15", "15 %")]),
        row(&["<table:covered-table-cell/>".into(), number("float", "1299.5", "1,300")]),
    ];
    let model = warned(ods(&rows.concat()), &["sheet `Range`", "hidden"]);
    assert_eq!(combinations(&model, &["Model", "Code"]), "Air 13 007|Air 13 1299.5|Air 13 15%");
    assert_refused(
        ods(&(header + &row(&[cell("", "Air"), cell("table:formula='of:=1+1'", "")]))),
        &["cell B2", "formula"],
    );
    let flood = cell("table:number-columns-repeated='16000'", "x");
    let flood = ods(&format!(
        "<table:table-row table:number-rows-repeated='40000'>{flood}</table:table-row>"
    ));
    assert_eq!(flood.unwrap_err().kind(), mddf::ErrorKind::Limit);
}

#[test]
fn an_xls_file_is_read() {
    let model = warned(
        Model::from_reader(&include_bytes!("laptops.xls")[..]),
        &["sheet `Forbidden`", "hidden"],
    );
    assert_eq!(combinations(&model, &["Model", "RAM"]), "Air 13 8|Pro 14 32");
}
