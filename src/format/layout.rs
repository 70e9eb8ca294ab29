//! Rows of cells as aligned text, Markdown or CSV.

/// The first row names the columns.
pub type Grid = Vec<Vec<String>>;

pub fn cells<const N: usize>(names: [&str; N]) -> Vec<String> {
    names.map(String::from).into()
}

/// Each item once, in the order of first appearance.
pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}

pub fn aligned(grid: &Grid) -> String {
    let width = |k: usize| grid.iter().filter_map(|row| row.get(k)).map(|cell| cell.chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..grid.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        row.iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:width$}  "))
            .collect::<String>()
            .trim_end()
            .to_string()
            + "\n"
    };
    grid.iter().map(line).collect()
}

/// Four decimals, rounded outward.
pub fn interval_text(low: f64, high: f64) -> String {
    format!("[{:.4}, {:.4}]", (low * 1e4).floor() / 1e4, (high * 1e4).ceil() / 1e4)
}

pub fn markdown(grid: &Grid) -> String {
    let escaped = |cell: &String| {
        cell.chars().flat_map(|c| ["\\|<>[]`*".contains(c).then_some('\\'), Some(c)]).flatten().collect::<String>()
    };
    let mut lines: Vec<_> =
        grid.iter().map(|row| format!("| {} |\n", row.iter().map(escaped).collect::<Vec<_>>().join(" | "))).collect();
    lines.insert(1, "|---".repeat(grid[0].len()) + "|\n");
    lines.concat()
}

/// Text that a spreadsheet would run as a formula gets a leading apostrophe.
pub fn csv(grid: &Grid) -> String {
    let quoted = |cell: &String| {
        let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err();
        let text = if is_formula { format!("'{cell}") } else { cell.clone() };
        if text.contains([',', '"', '\n', '\r', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
    };
    grid.iter().map(|row| row.iter().map(quoted).collect::<Vec<_>>().join(",") + "\n").collect()
}

/// One word for the shell, whatever it holds.
pub fn shell_word(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "/._-:=,".contains(c));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
