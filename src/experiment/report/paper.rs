//! A group's table for a paper: its main findings, with the decoders side by side.

use super::columns::{self, Column};
use super::group::Group;
use super::row::{Row, text_of};
use crate::decode::Decoder;
use crate::format::latex;
use crate::format::layout::distinct;

/// These are in the CSV file, and would make the table wider than a page.
const MINOR: [&str; 9] = [
    "first symbol",
    "whole",
    "symbol error rate",
    "capacity",
    "predicted",
    "columns",
    "worst support: lambda min",
    "lambda max",
    "method",
];

pub fn table(group: &Group) -> String {
    let is_of_decoder =
        |key: &&str| ["decoder", "revision"].contains(key) || Decoder::ours().any(|ours| ours.options().contains(key));
    let (across, down): (Vec<&str>, Vec<&str>) = group.varying().into_iter().partition(is_of_decoder);
    let line_of = |row: &Row| Vec::from_iter(down.iter().map(|key| text_of(&row.value(key))));
    let decoder_of = |row: &Row| {
        let stated = across.iter().filter(|key| **key == "decoder" || row.setting(key) != "-");
        let name = |key: &&str| {
            if *key == "decoder" { text_of(&row.value(key)) } else { format!("{key} {}", row.setting(key)) }
        };
        Vec::from_iter(stated.map(name)).join(", ")
    };
    let lines = distinct(group.rows.iter().map(line_of));
    let (names, constant) = main_columns(group);

    let mut grid = vec![Vec::from_iter(down.iter().map(|key| key.to_string()))];
    grid.extend(lines.iter().cloned());
    let decoders = distinct(group.rows.iter().map(decoder_of));
    for decoder in &decoders {
        grid[0].extend(names.iter().cloned());
        for (cells, line) in grid[1..].iter_mut().zip(&lines) {
            let row = group.rows.iter().find(|row| line_of(row) == *line && decoder_of(row) == *decoder);
            let found = row.map(columns::of).unwrap_or_default();
            cells.extend(names.iter().map(|name| columns::cell(&found, name)));
        }
    }
    let spans =
        Vec::from_iter(decoders.into_iter().filter(|_| !across.is_empty()).map(|decoder| (decoder, names.len())));
    let settings =
        [group.shared_settings()].into_iter().chain(constant.iter().map(|(name, cell)| format!("{name} {cell}")));
    let caption = format!("{} Settings: {}.", columns::method(&group.rows[0]), Vec::from_iter(settings).join(", "));
    latex::table(&grid, &spans, &[vec![caption], group.notes()].concat())
}

/// The headings of the findings that are shown, and the counts that are the same in every row.
fn main_columns(group: &Group) -> (Vec<String>, Vec<Column>) {
    let found = Vec::from_iter(group.rows.iter().map(columns::of));
    let is_constant = |column: &&Column| {
        ["trials", "unsettled"].contains(&&*column.0) && found.iter().all(|row| row.contains(column))
    };
    let constant = Vec::from_iter(found[0].iter().filter(is_constant).cloned());
    let is_main = |name: &String| !MINOR.contains(&&**name) && constant.iter().all(|column| column.0 != *name);
    (columns::headings(&found).into_iter().filter(is_main).collect(), constant)
}
