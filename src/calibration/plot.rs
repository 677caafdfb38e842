//! The report as a figure.

use super::fault::SIDES;
use super::report::{PairReport, Report};
use crate::analysis::figure::{Axis, Lines, Panel, Series, Style, page};

/// What fits the page in the widest of the usual fonts.
const LINE_LETTERS: usize = 135;

impl Report {
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "the editor draws its own"))]
    pub fn to_svg(&self, title: &str) -> String {
        let remarks: Vec<String> =
            self.findings.iter().flat_map(|it| remark_lines(&it.topic, &it.text)).collect();
        page(title, &remarks, self.pairs.iter().flat_map(|pair| [separation(pair), echoes(pair)]).collect())
    }
}

/// Whole sentences, as many to a line as the page has room for.
fn remark_lines(topic: &str, text: &str) -> Vec<String> {
    let mut lines = vec![format!("{topic}: ")];
    for sentence in text.split_inclusive(". ") {
        match lines.last_mut() {
            Some(line) if line.len() + sentence.len() <= LINE_LETTERS => *line += sentence,
            _ => lines.push(sentence.into()),
        }
    }
    lines
}

fn series(label: &str, points: &[[f64; 2]], style: Style) -> Series {
    Series { label: label.into(), points: points.iter().map(|&[x, y]| (x, y)).collect(), style }
}

fn separation(pair: &PairReport) -> Panel {
    let series = vec![
        series("calibrated", &pair.calibrated, Style::Solid),
        series("typical head", &pair.typical, Style::Solid),
        series("plain", &pair.plain, Style::Baseline),
    ];
    Panel::lines(
        format!("Separation to expect of the {} pair's direct sound", pair.name),
        Axis::frequency(250.0, 12_700.0),
        Axis::linear("dB", -5.0, 30.0),
        Lines { series, ..Lines::default() },
    )
}

fn echoes(pair: &PairReport) -> Panel {
    let speakers = pair.echoes.iter().zip(SIDES);
    let series =
        speakers.map(|(points, side)| series(&format!("{side} speaker"), points, Style::Solid)).collect();
    Panel::lines(
        format!("Early reflections of the {} pair", pair.name),
        Axis::linear("ms after the direct sound", -2.0, 20.0),
        Axis::linear("dB", -40.0, 0.0),
        Lines { series, ..Lines::default() },
    )
}
