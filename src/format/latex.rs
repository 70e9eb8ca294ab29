//! Rows of cells as a LaTeX table that needs only `booktabs`.

use super::layout::Grid;

/// The letters of our own headings that pdflatex cannot set as they are.
const MATHEMATICS: [(char, &str); 8] = [
    ('δ', r"\delta"),
    ('ℓ', r"\ell"),
    ('λ', r"\lambda"),
    ('θ', r"\theta"),
    ('±', r"\pm"),
    ('−', "-"),
    ('≤', r"\le"),
    ('³', "^3"),
];

/// Any text, so that it is set as it reads. A letter that the standard fonts lack is given by its code point.
fn escaped(text: &str) -> String {
    let letter = |letter: char| match letter {
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '<' | '>' | '|' => format!("${letter}$"),
        '"' | '`' => format!(r"\texttt{{\char{}}}", u32::from(letter)),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{letter}"),
        // At the start of a row these would be read as arguments of the line end, and dashes would join.
        '[' | '*' | '-' => format!("{{{letter}}}"),
        _ if letter.is_control() => " ".into(),
        ' '..='}' => letter.into(),
        'À'..='ÿ' if !"Ð×Þð÷þ".contains(letter) => letter.into(),
        _ => match MATHEMATICS.iter().find(|known| known.0 == letter) {
            Some((_, command)) => format!("${command}$"),
            None => format!("U+{:04X}", u32::from(letter)),
        },
    };
    text.chars().map(letter).collect()
}

/// `spans` are headings over the last columns, each with the number that it covers. The `notes` stand below the table.
pub fn table(grid: &Grid, spans: &[(String, usize)], notes: &[String]) -> String {
    let width = grid[0].len();
    let line = |cells: &Vec<String>| Vec::from_iter(cells.iter().map(|cell| escaped(cell))).join(" & ") + r" \\";
    let mut lines = vec![format!(r"\begin{{tabular}}{{{}}}", "l".repeat(width)), r"\toprule".into()];
    if !spans.is_empty() {
        let mut covered = width - spans.iter().map(|span| span.1).sum::<usize>();
        let mut headings = vec![String::new(); covered];
        let mut rules = String::new();
        for (heading, count) in spans {
            headings.push(format!(r"\multicolumn{{{count}}}{{c}}{{{}}}", escaped(heading)));
            rules += &format!(r"\cmidrule(lr){{{}-{}}}", covered + 1, covered + count);
            covered += count;
        }
        lines.extend([headings.join(" & ") + r" \\", rules]);
    }
    lines.extend([line(&grid[0]), r"\midrule".into()]);
    lines.extend(grid[1..].iter().map(line));
    lines.extend([r"\bottomrule".into(), r"\end{tabular}".into()]);
    lines.extend(notes.iter().map(|note| format!(r"\par{{\footnotesize {}\par}}", escaped(note))));
    lines.join("\n") + "\n"
}
