//! Heads through the public interface: SOFA files, their faults, and the stored form.

use std::path::{Path, PathBuf};

use uncross::{Head, HeadError};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/heads/fixtures").join(name)
}

fn public_file(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("UNCROSS_TEST_DATA").expect("UNCROSS_TEST_DATA is not set")).join(name)
}

fn assert_refused(path: &Path, cause: &str) {
    let message = Head::from_sofa(path).unwrap_err().to_string();
    let rest = message.strip_prefix(path.to_str().unwrap()).expect("the message begins with the file");
    assert!(rest.contains(cause), "{message:?} does not say {cause:?}");
}

/// Every copy must load or be refused, and a truncated one must be refused.
fn assert_survives_damage(path: &Path, copies: usize) {
    let (whole, folder) = (std::fs::read(path).unwrap(), tempfile::tempdir().unwrap());
    let copy = folder.path().join("damaged.sofa");
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..copies / 4 {
        std::fs::write(&copy, &whole[..random.usize(8..whole.len())]).unwrap();
        assert_refused(&copy, "cut short");
    }
    for _ in 0..copies {
        let mut bytes = whole.clone();
        for _ in 0..random.usize(1..8) {
            // The structure is at the start.
            bytes[random.usize(..whole.len().min(40_000))] = random.u8(..);
        }
        std::fs::write(&copy, bytes).unwrap();
        match Head::from_sofa(&copy) {
            Ok(head) => assert_eq!(Head::from_bytes(&head.to_bytes()).unwrap().name(), "damaged"),
            Err(error) => assert!(error.to_string().contains("damaged.sofa")),
        }
    }
}

#[test]
fn the_built_in_head_is_shared_and_covers_every_elevation() {
    let head = Head::built_in();
    assert!(std::sync::Arc::ptr_eq(&head, &Head::built_in()));
    assert_eq!(head.name(), "MIT KEMAR");
    assert_eq!(
        [-60.0, 33.0, 90.0].map(|asked_deg| head.nearest_elevation_deg(asked_deg)),
        [-40.0, 33.0, 90.0]
    );
}

#[test]
fn small_files_load_and_are_stored_whole() {
    for name in ["toy", "toy-delays-f32", "toy-spectra", "frontal-clockwise"] {
        let head = Head::from_sofa(&fixture(&format!("{name}.sofa"))).unwrap();
        assert_eq!((head.name(), head.nearest_elevation_deg(45.0)), (name, 0.0));
        assert_eq!(Head::from_bytes(&head.to_bytes()).unwrap().to_bytes(), head.to_bytes());
    }
}

#[test]
fn a_head_keeps_its_name_after_the_file_has_gone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Jürgen 머리.SOFA");
    std::fs::copy(fixture("toy.sofa"), &path).unwrap();
    let bytes = Head::from_sofa(&path).unwrap().to_bytes();
    drop(folder);
    assert_eq!(Head::from_bytes(&bytes).unwrap().name(), "Jürgen 머리");
}

#[test]
fn files_of_the_wrong_kind_are_refused_by_name_and_cause() {
    for (name, cause) in [
        ("missing.sofa", "cannot be read"),
        ("", "folder"),
        ("format-1.head", "not a SOFA file"),
        ("hesuvi.wav", "HeSuVi file"),
        ("three-receivers.sofa", "receivers is 3"),
        ("headphones.sofa", "SimpleHeadphoneIR"),
        ("transfer-function.sofa", "SimpleFreeFieldHRTF"),
        ("too-many-directions.sofa", "1000000000 directions, and the limit is 200000"),
        ("too-many-taps.sofa", "10000000000 taps"),
        ("too-many-samples.sofa", "20000000000 samples"),
    ] {
        assert_refused(&fixture(name), cause);
    }
}

#[test]
fn an_empty_file_and_a_huge_one_are_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_refused(file.path(), "not a SOFA file");
    file.as_file().set_len((1 << 30) + 1).unwrap();
    assert_refused(file.path(), "too large");
}

#[test]
fn damaged_files_never_panic() {
    assert_survives_damage(&fixture("toy.sofa"), 200);
    assert_survives_damage(&fixture("toy-delays-f32.sofa"), 200);
    assert_survives_damage(&fixture("toy-spectra.sofa"), 200);
}

#[test]
fn stored_bytes_that_are_cut_changed_or_from_a_later_version_are_refused() {
    let bytes = std::fs::read(fixture("format-1.head")).unwrap();
    assert_eq!(Head::from_bytes(&bytes).unwrap().name(), "toy");
    for length in 0..bytes.len() {
        assert!(
            matches!(Head::from_bytes(&bytes[..length]), Err(HeadError::Damaged { .. })),
            "{length} bytes"
        );
    }
    let with =
        |index: usize, byte: u8| Head::from_bytes(&[&bytes[..index], &[byte], &bytes[index + 1..]].concat());
    assert!(matches!(with(100, !bytes[100]), Err(HeadError::Damaged { .. })));
    assert!(matches!(with(4, 3), Err(HeadError::LaterVersion { found: 3, .. })));
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn odd_public_files_load_or_say_why_not() {
    for name in ["non_ascii_attributes", "delay_field_96k"] {
        let head = Head::from_sofa(&public_file(&format!("odd-sofa/{name}.sofa"))).unwrap();
        assert_eq!([-40.0, 90.0].map(|asked_deg| head.nearest_elevation_deg(asked_deg)), [-40.0, 90.0]);
    }
    assert_refused(&public_file("odd-sofa/four_directions_12k.sofa"), "too sparse");
    assert_refused(&public_file("odd-sofa/room_response.sofa"), "room response");
    assert_refused(&public_file("odd-sofa/transfer_function.sofa"), "GeneralTF");
}

#[test]
#[ignore = "needs UNCROSS_TEST_DATA"]
fn damaged_public_files_never_panic() {
    assert_survives_damage(&public_file("odd-sofa/four_directions_12k.sofa"), 400);
    assert_survives_damage(&public_file("heads/KU100.sofa"), 40);
}
