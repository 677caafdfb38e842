//! Line charts and heat maps as SVG. Knows nothing of acoustics.

use std::fmt::Write;

use svg::node::element::{Group, Path, Rectangle, Text};
use svg::{Document, Node};

const PANEL_WIDTH: f64 = 480.0;
const PANEL_HEIGHT: f64 = 330.0;
const HEADER_HEIGHT: f64 = 40.0;
const LINE_HEIGHT: f64 = 18.0;
/// The plotting area within a panel.
const LEFT: f64 = 58.0;
const TOP: f64 = 56.0;
const WIDTH: f64 = 400.0;
const HEIGHT: f64 = 224.0;

const INK: &str = "#1f2933";
const FAINT_INK: &str = "#616e7c";
const RULE: &str = "#d9dee3";
const SHADE: &str = "#eef4fa";
const BAR: &str = "#c3ccd5";
/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
/// From the worst value to the best.
const RAMP: [&str; 6] = ["#f4f1e4", "#cfe3d0", "#93c9c3", "#52a2bb", "#2a6fa5", "#1b3a6b"];

#[derive(Clone, Copy)]
pub struct Axis {
    pub label: &'static str,
    pub min: f64,
    pub max: f64,
    pub logarithmic: bool,
}

pub struct Series {
    pub label: String,
    pub points: Vec<(f64, f64)>,
    pub style: Style,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Solid,
    /// For a line that may lie on another.
    Dashed,
    /// Grey and dashed.
    Baseline,
}

#[derive(Default)]
pub struct Lines {
    pub series: Vec<Series>,
    /// A label, and the left edge, right edge and height of each bar.
    pub bars: Option<(&'static str, Vec<[f64; 3]>)>,
    pub shaded: Option<[f64; 2]>,
}

pub struct Heat {
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    /// By y, then by x.
    pub values_db: Vec<Vec<f64>>,
    /// The ends of the colour scale.
    pub worst_db: f64,
    pub best_db: f64,
}

pub struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    drawing: Group,
}

impl Axis {
    pub fn frequency(min: f64, max: f64) -> Self {
        Self { label: "Hz", min, max, logarithmic: true }
    }

    pub fn linear(label: &'static str, min: f64, max: f64) -> Self {
        Self { label, min, max, logarithmic: false }
    }

    /// From 0 to 1; values beyond the axis stay at its end.
    fn fraction(&self, value: f64) -> f64 {
        let warp = |value: f64| if self.logarithmic { value.ln() } else { value };
        (warp(value.max(self.min).min(self.max)) - warp(self.min)) / (warp(self.max) - warp(self.min))
    }

    fn ticks(&self) -> Vec<(f64, String)> {
        let round = (0..5).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
        let values: Vec<f64> = if self.logarithmic {
            round.collect()
        } else {
            let step = round.into_iter().find(|step| self.max - self.min <= 8.0 * step).unwrap_or(1.0);
            (0..=9).map(|index| ((self.min / step).floor() + f64::from(index)) * step).collect()
        };
        let label =
            |value: f64| if value >= 1000.0 { format!("{}k", value / 1000.0) } else { value.to_string() };
        let shown = values.into_iter().filter(|value| (self.min..=self.max).contains(value));
        shown.map(|value| (value, label(value))).collect()
    }
}

impl Panel {
    pub fn lines(title: impl Into<String>, x: Axis, y: Axis, lines: Lines) -> Self {
        let mut panel = Self { title: title.into(), x, y, drawing: Group::new() };
        if let Some([from, to]) = lines.shaded {
            panel.fill(SHADE, &panel.rectangle([from, to], [y.min, y.max]));
        }
        panel.rule();
        let mut legend = Vec::new();
        if let Some((label, bars)) = lines.bars {
            let bar = |&[from, to, height]: &[f64; 3]| panel.rectangle([from, to], [0.0, height]);
            let outlines: String = bars.iter().map(bar).collect();
            panel.drawing.append(stroke("white", 0.7, outlines).set("fill", BAR));
            legend.push((label.to_string(), stroke(BAR, 8.0, "M0 0h16".into())));
        }
        let mut colours = COLOURS.into_iter().cycle();
        for Series { label, points, style } in lines.series {
            let colour = if style == Style::Baseline { FAINT_INK } else { colours.next().unwrap_or(INK) };
            let line = |data| {
                stroke(colour, 1.8, data)
                    .set("stroke-dasharray", if style == Style::Solid { "none" } else { "4 3" })
            };
            let corners: Vec<_> =
                points.iter().map(|&(x, y)| format!("{} {}", panel.left(x), panel.down(y))).collect();
            panel.drawing.append(line(format!("M{}", corners.join(" "))));
            legend.push((label, line("M0 0h16".into())));
        }
        let mut left = LEFT;
        for (label, sample) in legend {
            panel.drawing.append(sample.set("transform", format!("translate({left} {})", TOP - 13.0)));
            panel.drawing.append(text(&label, left + 20.0, TOP - 9.0, "start"));
            left += (38.0 + 5.8 * label.chars().count() as f64).round();
        }
        panel
    }

    pub fn heat(title: impl Into<String>, x: Axis, y: Axis, heat: &Heat) -> Self {
        let mut panel = Self { title: title.into(), x, y, drawing: Group::new() };
        let step_db = (heat.best_db - heat.worst_db) / RAMP.len() as f64;
        let mut outlines = RAMP.map(|_| String::new());
        for (row, values_db) in heat.values_db.iter().enumerate() {
            let level = |db: &f64| (((db - heat.worst_db) / step_db) as usize).min(RAMP.len() - 1);
            let mut first = 0;
            for run in values_db.chunk_by(|a, b| level(a) == level(b)) {
                let across = [cell(&heat.xs, first)[0], cell(&heat.xs, first + run.len() - 1)[1]];
                outlines[level(&run[0])] += &panel.rectangle(across, cell(&heat.ys, row));
                first += run.len();
            }
        }
        for (level, (colour, outline)) in RAMP.into_iter().zip(outlines).enumerate() {
            let left = LEFT + WIDTH - 32.0 * (RAMP.len() - level) as f64;
            panel.fill(colour, &format!("{outline}M{left} {}h32v7h-32z", TOP - 13.0));
            if level > 0 {
                let edge_db = heat.worst_db + step_db * level as f64;
                panel.drawing.append(text(&format!("{edge_db:.0}"), left, TOP - 16.0, "middle"));
            }
        }
        panel.drawing.append(text("dB", LEFT + WIDTH - 32.0 * RAMP.len() as f64 - 6.0, TOP - 6.0, "end"));
        panel
    }

    fn left(&self, x: f64) -> f64 {
        tenths(LEFT + WIDTH * self.x.fraction(x))
    }

    fn down(&self, y: f64) -> f64 {
        tenths(TOP + HEIGHT * (1.0 - self.y.fraction(y)))
    }

    fn rectangle(&self, across: [f64; 2], up: [f64; 2]) -> String {
        let ([left, right], [bottom, top]) = (across.map(|x| self.left(x)), up.map(|y| self.down(y)));
        format!("M{left} {bottom}H{right}V{top}H{left}z")
    }

    fn fill(&mut self, colour: &str, outline: &str) {
        self.drawing
            .append(Path::new().set("d", outline).set("fill", colour).set("shape-rendering", "crispEdges"));
    }

    fn rule(&mut self) {
        let mut data = String::new();
        for (x, _) in self.x.ticks() {
            let _ = write!(data, "M{} {TOP}v{HEIGHT}", self.left(x));
        }
        for (y, _) in self.y.ticks() {
            let _ = write!(data, "M{LEFT} {}h{WIDTH}", self.down(y));
        }
        self.drawing.append(stroke(RULE, 1.0, data));
    }

    fn framed(self) -> Group {
        let mut frame = Group::new()
            .add(stroke(FAINT_INK, 1.0, format!("M{LEFT} {TOP}h{WIDTH}v{HEIGHT}H{LEFT}z")))
            .add(heading(&self.title, LEFT, 22.0, 13))
            .add(text(self.x.label, LEFT + WIDTH / 2.0, TOP + HEIGHT + 33.0, "middle"))
            .add(
                text(self.y.label, -TOP - HEIGHT / 2.0, LEFT - 36.0, "middle")
                    .set("transform", "rotate(-90)"),
            );
        for (x, label) in self.x.ticks() {
            frame.append(text(&label, self.left(x), TOP + HEIGHT + 16.0, "middle"));
        }
        for (y, label) in self.y.ticks() {
            frame.append(text(&label, LEFT - 6.0, tenths(self.down(y) + 4.0), "end"));
        }
        self.drawing.add(frame)
    }
}

/// Lays panels out two to a row, under a title and a line for each remark.
pub fn page(title: &str, remarks: &[String], panels: Vec<Panel>) -> String {
    let top = HEADER_HEIGHT + LINE_HEIGHT * remarks.len() as f64;
    let (width, height) = (2.0 * PANEL_WIDTH, top + PANEL_HEIGHT * panels.len().div_ceil(2) as f64);
    let mut document = Document::new()
        .set("viewBox", (0.0, 0.0, width, height))
        .set("width", width)
        .set("height", height)
        .set("font-family", "Helvetica, Arial, sans-serif")
        .set("font-size", 11)
        .set("fill", FAINT_INK)
        .add(Rectangle::new().set("width", width).set("height", height).set("fill", "white"))
        .add(heading(title, LEFT, 30.0, 17));
    for (line, remark) in remarks.iter().enumerate() {
        document.append(text(remark, LEFT, 50.0 + LINE_HEIGHT * line as f64, "start").set("font-size", 12));
    }
    for (index, panel) in panels.into_iter().enumerate() {
        let (left, down) = (PANEL_WIDTH * (index % 2) as f64, top + PANEL_HEIGHT * (index / 2) as f64);
        document.append(panel.framed().set("transform", format!("translate({left} {down})")));
    }
    format!("{document}\n")
}

/// The stretch of an axis that is nearest to one of its points. The ends reach to the frame.
fn cell(points: &[f64], index: usize) -> [f64; 2] {
    let edge = |other: Option<&f64>, end: f64| other.map_or(end, |other| other.midpoint(points[index]));
    [edge(points[..index].last(), f64::MIN), edge(points.get(index + 1), f64::MAX)]
}

fn tenths(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0
}

fn stroke(colour: &str, width: f64, data: String) -> Path {
    Path::new().set("d", data).set("fill", "none").set("stroke", colour).set("stroke-width", width)
}

fn text(words: &str, left: f64, down: f64, anchor: &str) -> Text {
    Text::new(words).set("x", left).set("y", down).set("text-anchor", anchor)
}

fn heading(words: &str, left: f64, down: f64, size: u8) -> Text {
    text(words, left, down, "start").set("font-size", size).set("font-weight", "bold").set("fill", INK)
}
