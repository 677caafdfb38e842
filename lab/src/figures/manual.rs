//! Puts tables and plots into docs/, and leaves the prose alone.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

const END: &str = "<!-- end -->";

pub struct Manual {
    folder: PathBuf,
    text: String,
    plots: Vec<(&'static str, String)>,
}

/// A Markdown table with labels on the left and numbers beside them.
pub struct Table {
    pub text: String,
    columns: usize,
}

impl Table {
    pub fn new(corner: &str, headings: impl IntoIterator<Item = impl ToString>) -> Self {
        let headings: Vec<_> = headings.into_iter().map(|heading| heading.to_string()).collect();
        let text =
            format!("| {corner} | {} |\n|---|{}\n", headings.join(" | "), "--:|".repeat(headings.len()));
        Self { text, columns: headings.len() }
    }

    pub fn row(&mut self, label: &str, values: impl IntoIterator<Item = f64>) {
        // Adding zero turns -0 into 0. Beyond 100 dB, a figure tells only of rounding.
        let cell = |value: f64| match (value * 10.0).round() / 10.0 + 0.0 {
            ..-100.0 => "< -100".into(),
            value => format!("{value:.1}"),
        };
        self.cells(label, values.into_iter().map(cell));
    }

    /// Columns that are left over stay empty.
    pub fn cells(&mut self, label: &str, cells: impl IntoIterator<Item = String>) {
        let cells = cells.into_iter().chain(std::iter::repeat(String::new())).take(self.columns);
        self.text += &format!("| {label} | {} |\n", cells.collect::<Vec<_>>().join(" | "));
    }
}

impl Manual {
    pub fn open(folder: &Path) -> Result<Self> {
        let text =
            fs::read_to_string(folder.join("measurements.md")).context("cannot read measurements.md")?;
        Ok(Self { folder: folder.into(), text, plots: Vec::new() })
    }

    /// Replaces what stands between `<!-- table: NAME -->` and the next `<!-- end -->`.
    pub fn table(&mut self, name: &str, Table { text: table, .. }: Table) -> Result<()> {
        let marker = format!("<!-- table: {name} -->");
        let start = self.text.find(&marker).with_context(|| format!("measurements.md lacks {marker}"))?;
        let start = start + marker.len();
        let length = self.text[start..].find(END).with_context(|| format!("no {END} follows {marker}"))?;
        self.text.replace_range(start..start + length, &format!("\n{table}"));
        println!("{name}\n{table}");
        Ok(())
    }

    pub fn plot(&mut self, name: &'static str, svg: String) {
        self.plots.push((name, svg));
    }

    /// Nothing is written before every figure is in hand.
    pub fn save(self) -> Result<()> {
        let images = self.folder.join("images");
        fs::create_dir_all(&images)?;
        for (name, svg) in self.plots {
            fs::write(images.join(name).with_extension("svg"), svg)?;
        }
        Ok(fs::write(self.folder.join("measurements.md"), self.text)?)
    }
}
