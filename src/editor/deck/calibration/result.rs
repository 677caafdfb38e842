//! What a calibration found, in words and as charts, or why there is none.

use egui::{Color32, Rect, Ui};

use crate::acoustics::calibrated::{Expectation, PAIRS};
use crate::acoustics::{Calibration, Pair};
use crate::calibration::Finding;
use crate::editor::controls::Controls;
use crate::editor::plots::CalibrationChart;
use crate::editor::theme::{self, BODY, GAP};
use crate::editor::widgets::{Cut, card, label, paragraph, scrolled, sentence, shortened, step};

const TOPIC_WIDTH: f32 = 78.0;

#[derive(Default)]
pub struct Outcome {
    chart: CalibrationChart,
}

impl Outcome {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, controls: &Controls) {
        let status = &controls.status.calibration;
        let chart = status.report.as_ref().map(|report| {
            let area = rect.cut_bottom((0.4 * rect.height()).round().max(168.0));
            rect.cut_bottom(GAP);
            (area, report)
        });
        let (mut title, body) = card(ui, rect);
        step(ui, &mut title.cut_left(104.0).centred(20.0), 4, "The result");
        if let Some(front) = status.in_use.as_ref().and_then(|own| own.expectation(Pair::Front))
            && status.error.is_none()
        {
            label(ui, &mut title, &format!("{:.0} dB", front.calibrated_db), theme::LARGE, theme::ACCENT);
            let note = format!("of separation; {:.0} dB with the typical head", front.typical_db);
            label(ui, &mut title, &note, BODY, theme::FAINT);
        }
        // A new id starts each new text at its top.
        let id =
            format!("result {:?} {:?}", status.error, status.in_use.as_ref().map(std::sync::Arc::as_ptr));
        scrolled(ui, body, &id, |ui, area| {
            if let Some(error) = &status.error {
                let kept = if status.in_use.is_some() { " The calibration below stays in use." } else { "" };
                entry(ui, area, "Failed", &(shortened(&sentence(error)) + kept), theme::CORAL);
            }
            match (&status.report, &status.in_use) {
                (Some(report), _) => findings(ui, area, &report.findings),
                (None, Some(calibration)) => stored(ui, area, calibration),
                (None, None) if status.error.is_none() => {
                    let text = "It appears here: the separation to expect, the angle and the seat that fit, any \
                                difference between the speakers, and the strongest early reflection.\n\nA \
                                recording that is in doubt is refused with the cause, and changes nothing.";
                    paragraph(ui, area, text, BODY, theme::FAINT);
                }
                (None, None) => {}
            }
        });
        if let Some((area, report)) = chart {
            self.chart.show(ui, area, &report.pairs);
        }
    }
}

/// Warnings come first, where they need no scrolling.
fn findings(ui: &Ui, area: &mut Rect, findings: &[Finding]) {
    for (is_warning, colour) in [(true, theme::AMBER), (false, theme::LABEL)] {
        for finding in findings.iter().filter(|finding| finding.is_warning == is_warning) {
            entry(ui, area, &finding.topic, &finding.text, colour);
        }
    }
}

/// Files and projects hold only the figures.
fn stored(ui: &Ui, area: &mut Rect, calibration: &Calibration) {
    for (pair, topic) in PAIRS.into_iter().zip(["Front pair", "Surround pair", "Back pair"]) {
        let Some(Expectation { plain_db, typical_db, calibrated_db, early_db, .. }) =
            calibration.expectation(pair)
        else {
            continue;
        };
        let text = format!(
            "Expect {calibrated_db:.0} dB for the direct sound, and {early_db:.0} dB over the first 20 ms. The \
             typical head gives {typical_db:.0} dB, and plain playback {plain_db:.0} dB."
        );
        entry(ui, area, topic, &text, theme::LABEL);
    }
    let text = "The full report and its charts are not stored. Load the recording again to see them.";
    entry(ui, area, "Report", text, theme::FAINT);
}

fn entry(ui: &Ui, area: &mut Rect, topic: &str, text: &str, colour: Color32) {
    let mut words = *area;
    let mut margin = words.cut_left(TOPIC_WIDTH);
    margin.cut_right(6.0);
    paragraph(ui, &mut margin, topic, BODY, theme::TEXT);
    paragraph(ui, &mut words, text, BODY, colour);
    area.min.y = margin.top().max(words.top()) + 5.0;
}
