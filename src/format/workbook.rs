//! The first visible sheet of an `.xlsx` workbook that holds numbers.

use std::collections::HashSet;
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use quick_xml::events::{BytesStart, Event};

use super::cells::{FAULT_MARK, is_number_like};
use super::columns::is_data;
use super::table::{Row, Table, require_room};
use super::text;
use crate::error::{Error, Result, quoted, refuse};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("this is no readable .xlsx workbook or .npz file: {cause}"))
}

/// `members` are the files in the archive.
pub fn read(bytes: &[u8], members: &[(String, Vec<u8>)]) -> Result<Table> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let sheets = members.iter().filter(|(name, _)| name.contains("worksheets/"));
    let uncomputed: HashSet<String> = sheets.flat_map(|(_, xml)| formulas_without_values(xml)).collect();
    let shown = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| (sheet.typ, sheet.visible) == (SheetType::WorkSheet, SheetVisible::Visible));
    let names: Vec<String> = shown.map(|sheet| sheet.name.clone()).collect();
    for (place, name) in names.iter().enumerate() {
        let table = table_of(rows_of(&mut workbook, name, &uncomputed)?);
        if !table.rows.iter().flat_map(|row| &row.cells).any(|cell| is_data(cell)) {
            continue;
        }
        if let Some(other) = names[place + 1..].iter().find(|other| has_data(&mut workbook, other)) {
            refuse!(
                "the sheets {} and {} both hold numbers; hide one, or save the other as CSV",
                quoted(name),
                quoted(other)
            );
        }
        return Ok(table);
    }
    refuse!("no visible sheet of the workbook holds numbers")
}

/// A sheet of notes may have a few numbers too.
fn has_data(workbook: &mut Workbook, sheet: &str) -> bool {
    let rows = rows_of(workbook, sheet, &HashSet::new()).map(|rows| table_of(rows).rows).unwrap_or_default();
    let cells = || rows.iter().flat_map(|row| &row.cells).filter(|cell| !cell.is_empty());
    2 * cells().filter(|cell| is_data(cell)).count() > cells().count()
}

/// The names of such cells. Calamine shows them as empty, and expands shared formulas without a bound.
fn formulas_without_values(xml: &[u8]) -> Vec<String> {
    let attribute = |tag: &BytesStart, key: &str| {
        tag.try_get_attribute(key).ok().flatten().map(|found| String::from_utf8_lossy(&found.value).into_owned())
    };
    let (mut reader, mut found) = (quick_xml::Reader::from_reader(xml), Vec::new());
    let (mut cell, mut is_text, mut awaits_value, mut is_in_value) = (None, false, false, false);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => match tag.local_name().as_ref() {
                b"c" => (cell, is_text) = (attribute(&tag, "r"), attribute(&tag, "t").as_deref() == Some("str")),
                b"f" => awaits_value = true,
                // The empty text is a value.
                b"v" => (is_in_value, awaits_value) = (true, awaits_value && !is_text),
                _ => {}
            },
            Ok(Event::Text(value)) if is_in_value && !value.trim_ascii().is_empty() => awaits_value = false,
            Ok(Event::End(tag)) if tag.local_name().as_ref() == b"c" => {
                found.extend(cell.take().filter(|_| awaits_value));
                (awaits_value, is_in_value) = (false, false);
            }
            Ok(Event::Eof) | Err(_) => return found,
            Ok(_) => {}
        }
    }
}

/// Such as `AB4`, from a row and a column that count from 0.
fn cell_name((row, column): (u32, u32)) -> String {
    let places = std::iter::successors(Some(column), |&rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|place| char::from(b'A' + (place % 26) as u8)).collect();
    format!("{}{}", letters.iter().rev().collect::<String>(), u64::from(row) + 1)
}

/// A cell that is no number by its type holds the reason, which is given if the cell is used.
fn cell_text(value: &DataRef, place: (u32, u32), uncomputed: &HashSet<String>) -> String {
    let fault = |cause: &str| format!("{FAULT_MARK}cell {} {cause}", cell_name(place));
    match value {
        // A spreadsheet keeps 15 digits, so a longer whole number is spelt as the float that it is.
        DataRef::Float(number) if number.abs() >= 1e15 => format!("{number:e}"),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            fault("is a date or a time; type the number again in a cell that is formatted as a number")
        }
        other => match calamine::Data::from(other.clone()).to_string().trim() {
            "" if uncomputed.contains(&cell_name(place)) => {
                fault("has a formula and no stored value; open the workbook in a spreadsheet program and save it")
            }
            written => text::plain(written),
        },
    }
}

/// Cells are streamed, since a sheet may claim any size.
fn rows_of(workbook: &mut Workbook, sheet: &str, uncomputed: &HashSet<String>) -> Result<Vec<Row>> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let (mut rows, mut width) = (Vec::<Row>::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(unreadable)? {
        let ((row, column), text) = (cell.get_position(), cell_text(cell.get_value(), cell.get_position(), uncomputed));
        let (line, column) = (row as usize + 1, column as usize);
        if text.is_empty() {
            continue;
        }
        if rows.last().is_none_or(|row| row.line != line) {
            rows.push(Row { line, cells: Vec::new() });
        }
        width = width.max(column + 1);
        require_room(rows.len(), rows.len().saturating_mul(width))?;
        let last = rows.len() - 1;
        rows[last].cells.resize(column, String::new());
        rows[last].cells.push(text);
    }
    rows.iter_mut().for_each(|row| row.cells.resize(width, String::new()));
    Ok(rows)
}

fn table_of(mut rows: Vec<Row>) -> Table {
    forgive_titles(&mut rows);
    let mut table = Table::default();
    for row in rows {
        match text::comment(&row.cells.join(" ")) {
            Some(comment) => table.comments.push((row.line, comment.into())),
            None => table.rows.push(row),
        }
    }
    table.without_margins()
}

/// A date beside or above the words that head the numbers is part of a title.
fn forgive_titles(rows: &mut [Row]) {
    let above_numbers = rows.iter().take_while(|row| !row.cells.iter().any(|cell| is_number_like(cell))).count();
    let has_words = |row: &Row| row.cells.iter().any(|cell| cell.starts_with(char::is_alphabetic));
    let titles = rows[..above_numbers].iter().rposition(has_words).map_or(0, |last| last + 1);
    for cell in rows[..titles].iter_mut().flat_map(|row| &mut row.cells).filter(|cell| cell.starts_with(FAULT_MARK)) {
        *cell = "…".into();
    }
}
