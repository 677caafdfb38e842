//! The figures of array mode.

use anyhow::{Context, Result};
use uncross::analysis::Analysis;
use uncross::internals::analysis::{one_position_errors, page, zone_over, zone_panel};
use uncross::{Head, Layout, Mode, SpeakerList};

use super::manual::{Manual, Table};
use super::{Heads, analyse, settings};

const MOVES_CM: [f64; 4] = [0.0, 3.0, 5.0, 7.0];
const ITU_DEG: [f32; 5] = [30.0, -30.0, 0.0, 110.0, -110.0];
const TURN_DEG: f32 = 15.0;

pub fn write(heads: &Heads, manual: &mut Manual) -> Result<()> {
    let mut table = moves_table();
    let mut panels = Vec::new();
    let mut arrays =
        vec![("two at ±30°".to_string(), vec![30.0, -30.0]), ("five ITU".into(), ITU_DEG.into())];
    arrays.extend([4, 6, 8, 12].map(|count| (format!("ring of {count}"), ring(count))));
    for (name, azimuths_deg) in arrays {
        let analyses = all_around(heads, &azimuths_deg, 0.0)?;
        let zone = zone_over(&analyses, MOVES_CM.into(), 0.0);
        table.row(&format!("**{name}: Uncross**"), zone.array.mean_db);
        table.row(&format!("{name}: Ambisonics"), zone.ambisonics.mean_db);
        table.row(&format!("{name}: one position"), one_position_errors(&analyses, &MOVES_CM).mean_db);
        if matches!(azimuths_deg.len(), 5 | 8) {
            let zone = zone_over(&analyses, (0..=20).map(|step| f64::from(step) / 2.0).collect(), 0.0);
            panels.push(zone_panel(&format!("Uncross, {name}"), &zone, &zone.array));
            panels.push(zone_panel(&format!("Ambisonics, {name}"), &zone, &zone.ambisonics));
        }
    }
    manual.table("array", table)?;
    let remark = "Simulated on MIT KEMAR, with sources every 15 degrees. Darker is better.".into();
    manual.plot("array", page("Error at the ears as the head moves", &[remark], panels));
    turned_head(heads, manual)?;
    misplaced_surrounds(heads, manual)
}

fn moves_table() -> Table {
    Table::new("error in dB, head moved by", MOVES_CM.map(|cm| format!("{cm} cm")))
}

fn ring(count: u8) -> Vec<f32> {
    (0..count).map(|index| 360.0 * f32::from(index) / f32::from(count)).collect()
}

/// A stereo pair at ±90 degrees, turned in steps, visits every 15 degrees.
fn all_around(heads: &Heads, azimuths_deg: &[f32], zone_yaw: f32) -> Result<Vec<Analysis>> {
    let speakers = Some(SpeakerList::new(azimuths_deg)?);
    let turned = |step: u8| {
        let settings = settings(|it| {
            (it.mode, it.speakers, it.zone_yaw) = (Mode::Array, speakers, zone_yaw);
            (it.source_angle, it.source_azimuth) = (90.0, 15.0 * f32::from(step));
        });
        Ok(analyse(Layout::Stereo, Head::built_in(), &settings)?.heard_by(heads.kemar()))
    };
    (0..12).map(turned).collect()
}

fn turned_head(heads: &Heads, manual: &mut Manual) -> Result<()> {
    let mut table = Table::new("error in dB", ["head straight".into(), format!("turned by {TURN_DEG}°")]);
    for (name, azimuths_deg) in [("five ITU", ITU_DEG.into()), ("ring of 8", ring(8))] {
        for zone_yaw in [0.0, TURN_DEG] {
            let analyses = all_around(heads, &azimuths_deg, zone_yaw)?;
            let error_db = |turn_deg| zone_over(&analyses, vec![0.0], turn_deg).array.mean_db[0];
            table.row(&format!("{name}, `zone_yaw` {zone_yaw}"), [0.0, TURN_DEG.into()].map(error_db));
        }
    }
    manual.table("turned head", table)
}

fn misplaced_surrounds(heads: &Heads, manual: &mut Manual) -> Result<()> {
    let settings = settings(|it| (it.mode, it.surround_angle) = (Mode::Array, 150.0));
    let analysis = analyse(Layout::Surround51, Head::built_in(), &settings)?.heard_by(heads.kemar());
    let zone = zone_over(&[analysis], MOVES_CM.into(), 0.0);
    let mut table = moves_table();
    table.row("**Uncross**", zone.array.mean_db);
    table.row("Ambisonics", zone.ambisonics.mean_db);
    table.row("no processing", zone.plain.context("5.1 has its own speakers")?.mean_db);
    manual.table("misplaced surrounds", table)
}
