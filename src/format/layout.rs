//! Rows of cells as aligned text, Markdown or CSV.

/// The first row names the columns.
pub type Grid = Vec<Vec<String>>;

pub fn cells<const N: usize>(names: [&str; N]) -> Vec<String> {
    names.map(String::from).into()
}

pub fn aligned(grid: &Grid) -> String {
    let width = |k: usize| grid.iter().filter_map(|row| row.get(k)).map(|cell| cell.chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..grid.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>().trim_end().to_string() + "\n";
    grid.iter().map(line).collect()
}
