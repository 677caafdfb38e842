//! The compact format, from behind its checksum.

use std::io::{Read, Write};

use flate2::{Compression, read::ZlibDecoder, write::ZlibEncoder};

use super::*;
use crate::acoustics::tests::{error_db, measured};

const HEADER_BYTES: usize = 6;

fn repacked(bytes: &[u8], change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut body = Vec::new();
    ZlibDecoder::new(&bytes[HEADER_BYTES..]).read_to_end(&mut body).unwrap();
    change(&mut body);
    let mut encoder = ZlibEncoder::new(bytes[..HEADER_BYTES].to_vec(), Compression::fast());
    encoder.write_all(&body).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_head_comes_back_exactly() {
    let rings = [-20.0, 0.0, 35.0].map(|elevation_deg| circle(12, elevation_deg, 1.5));
    let head = load(toy_set(&rings.concat(), 44_100.0)).unwrap();
    let restored = Head::from_bytes(&head.to_bytes()).unwrap();
    assert_eq!(restored.shared.compact, head.shared.compact);
    assert_eq!(measured(&restored, 41.0, 12.0), measured(&head, 41.0, 12.0));
}

#[test]
fn each_saved_format_sounds_as_its_source_does() {
    let fixtures = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/heads/fixtures");
    for (version, source) in [(1, "toy.sofa"), (2, "frontal-clockwise.sofa")] {
        let bytes = std::fs::read(fixtures.join(format!("format-{version}.head"))).unwrap();
        let (saved, source) =
            (Head::from_bytes(&bytes).unwrap(), Head::from_sofa(&fixtures.join(source)).unwrap());
        assert_eq!((bytes[4], source.to_bytes()[4]), (version, version));
        assert_eq!(saved.remarks(), source.remarks());
        for azimuth_deg in [30.0, -100.0] {
            assert!(
                error_db(&measured(&saved, azimuth_deg, 0.0), &measured(&source, azimuth_deg, 0.0)) < -60.0
            );
        }
    }
}

#[test]
fn a_changed_body_is_refused_or_gives_finite_responses() {
    let bytes = load(toy_set(&circle(8, 0.0, 1.5), 8000.0)).unwrap().to_bytes();
    let mut random = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..1000 {
        let changed = repacked(&bytes, |body| {
            for _ in 0..random.usize(1..6) {
                let index = random.usize(..body.len());
                body[index] = random.u8(..);
            }
        });
        if let Ok(head) = Head::from_bytes(&changed) {
            let ears = measured(&head, 360.0 * random.f64(), 0.0);
            assert!(ears.iter().flatten().all(|value| value.is_finite()));
            accepted += 1;
        }
    }
    assert!((100..900).contains(&accepted), "{accepted} were accepted, so one side went untested");
}

#[test]
fn a_body_of_the_wrong_length_is_refused() {
    let bytes = load(plain_set()).unwrap().to_bytes();
    for (change, cause) in [(-1, "cut short"), (1, "follow its end"), (40 << 20, "too large")] {
        let changed = repacked(&bytes, |body| body.resize(body.len().strict_add_signed(change), 0));
        let message = Head::from_bytes(&changed).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
