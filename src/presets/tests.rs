use super::*;
use crate::settings::{ChannelOrder, Compensation, HeadModel, HeadTone, Mode, Parameter, SurroundOutside};

const VERSION_1: &str = include_str!("../../tests/cli/fixtures/preset-version-1.toml");
const VERSION_2: &str = include_str!("../../tests/cli/fixtures/preset-version-2.toml");

fn settings_of(bytes: impl AsRef<[u8]>) -> Settings {
    file::parse("", bytes.as_ref()).unwrap().settings
}

fn fault_of(text: &str) -> String {
    let fault = file::parse("", text.as_bytes()).unwrap_err();
    format!("{}: {}", fault.line, fault.cause)
}

#[test]
fn every_file_in_the_presets_folder_is_built_in_and_described() {
    let files = UserFolder::at(Path::new(env!("CARGO_MANIFEST_DIR")).join("presets")).list();
    assert_eq!(files.len(), built_in().len());
    for preset in files.into_iter().map(Result::unwrap) {
        assert_eq!(find(&preset.name).unwrap(), preset);
        assert_eq!(find(&preset.title()).unwrap(), preset);
        assert!(!preset.description.is_empty());
    }
}

#[test]
fn the_paper_preset_has_the_papers_values() {
    let expected = Settings {
        head_model: HeadModel::FreeField,
        head_radius: 7.35,
        compensation: Compensation::Equivalent,
        max_boost: 36.0,
        surround_outside: SurroundOutside::Cut,
        ..Settings::default()
    };
    assert_eq!(find("paper-2005").unwrap().settings, expected);
}

#[test]
fn names_are_forgiven_or_the_nearest_is_given() {
    assert_eq!(find("LIVING_ROOM").unwrap().name, "living-room");
    assert_eq!(find("itu 51").unwrap().name, "itu-5.1");
    for (typed, meant) in [("dekstop", "desktop"), ("dipole", "stereo-dipole"), ("paper", "paper-2005")] {
        assert!(find(typed).unwrap_err().to_string().ends_with(meant), "{typed}");
    }
}

#[test]
fn format_version_1_loads() {
    let settings = settings_of(VERSION_1);
    assert_eq!((settings.mode, settings.speaker_angle, settings.listener_x), (Mode::Array, 21.5, -5.0));
    assert_eq!(settings.speakers.unwrap().azimuths_deg(), [0.0, 72.0, 144.0, -144.0, -72.5]);
    let released = &Parameter::ALL[..=Parameter::Bypass as usize];
    let at_default = released.iter().filter(|&&it| settings.get(it) == Settings::default().get(it));
    assert_eq!(at_default.collect::<Vec<_>>(), [&Parameter::Bypass]);
}

#[test]
fn format_version_2_loads() {
    let settings = settings_of(VERSION_2);
    assert_eq!(
        (settings.center_tone, settings.height_elevation, settings.tracking_scale),
        (80.0, 45.0, 40.0)
    );
    assert_eq!((settings.head_tone, settings.channel_order), (HeadTone::AsMeasured, ChannelOrder::Film));
    let at_default = Parameter::ALL.iter().filter(|&&it| settings.get(it) == Settings::default().get(it));
    assert_eq!(at_default.collect::<Vec<_>>(), [&Parameter::Bypass, &Parameter::Tracking]);
}

#[test]
fn later_parameters_leave_the_sound_of_version_1_alone() {
    let tones = |text: &str| (settings_of(text).center_tone, settings_of(text).head_tone);
    assert_eq!(tones(VERSION_1), (0.0, HeadTone::AsMeasured));
    assert_eq!(tones("speaker_angle = 20"), (0.0, HeadTone::AsMeasured));
    assert_eq!(tones("speaker_angle = 20\nversion = 2"), (50.0, HeadTone::Flat));
    assert_eq!(tones(&file::write("", &settings_of(VERSION_1))), (0.0, HeadTone::AsMeasured));
}

#[test]
fn a_preset_never_starts_tracking_and_orders_the_bus_only_if_it_says_so() {
    assert!(fault_of("tracking = on").starts_with("1: tracking is no part of a preset"));
    assert!(!settings_of(file::write("", &Settings { tracking: true, ..Settings::default() })).tracking);
    assert!(!find("desktop").unwrap().sets(Parameter::ChannelOrder));
    assert!(file::parse("", VERSION_2.as_bytes()).unwrap().sets(Parameter::ChannelOrder));
}

#[test]
fn encodings_line_ends_and_case_do_not_matter() {
    let marked = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    let variants = [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        VERSION_1.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.into_bytes(),
        VERSION_1.replace('\n', "\r").into_bytes(),
        VERSION_1.to_uppercase().into_bytes(),
        VERSION_1.replace('_', " ").replace('"', "").into_bytes(),
        VERSION_1.replace(" # ", " ").replace("] deg", "]").replace("version = 1", "").into_bytes(),
        [b"# 30\xb0 in Latin-1\n", VERSION_1.as_bytes()].concat(),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        assert_eq!(settings_of(bytes), settings_of(VERSION_1), "variant {index}");
    }
    assert!(settings_of("Bypass = TRUE").bypass);
}

#[test]
fn a_fault_gives_its_line_and_the_nearest_name() {
    assert_eq!(
        fault_of("\r\n\r\nspeker_angle = 20"),
        "3: unknown key \"speker_angle\"; the nearest is speaker_angle"
    );
    assert!(
        fault_of("#\nmode = \"virtaul\"")
            .starts_with("2: mode cannot be \"virtaul\"; the nearest is virtual")
    );
    assert_eq!(fault_of("mode = cancel\nmax_boost = 40"), "2: max_boost must be from 0 to 36 dB, not 40");
    assert_eq!(fault_of("max_boost = 4\nMax-Boost = 5"), "2: Max-Boost is set twice");
    assert!(fault_of("speaker_radius = 1,7").contains("decimals with a point"));
    assert!(fault_of("speaker_radius = nan").contains("from 0.2 to 6 m"));
    assert_eq!(fault_of("# nothing\n"), "1: the preset is empty");
    let legacy = file::parse("", b"\ndescription = \"B\xfcro\"").unwrap_err();
    assert!(legacy.line == 2 && legacy.cause.contains("UTF-8"));
    assert!(fault_of("speakers = [30]").contains("2 to 12"));
    assert!(fault_of("[room]\nspeaker_angle = 20").starts_with("1: a preset has no sections"));
    assert!(fault_of("mode = \"array\"\nspeaker_angle: 20").starts_with("2: "));
    assert!(fault_of("new_key = 1\nversion = 3").starts_with("2: this preset has format version 3"));
}

#[test]
fn units_are_converted_or_refused() {
    assert_eq!(parse_value(Parameter::SpeakerRadius, "20 cm"), Ok(0.2));
    assert_eq!(parse_value(Parameter::FrontHigh, "7.5kHz"), Ok(7500.0));
    assert_eq!(parse_value(Parameter::ListenerYaw, "\u{2212}5°"), Ok(-5.0));
    assert_eq!(parse_value(Parameter::FrontLow, "2e2"), Ok(200.0));
    assert!(parse_value(Parameter::SpeakerAngle, "20 cm").is_err());
}

#[test]
fn a_saved_preset_comes_back_and_a_broken_one_hides_nothing() {
    let root = tempfile::tempdir().unwrap();
    let folder = UserFolder::at(root.path().join("new"));
    let (settings, description) = (settings_of(VERSION_1), "\"quoted\"\nmode = 'x' \\");
    folder.save("büro 5.1", "", &Settings::default()).unwrap();
    assert!(folder.contains("Büro 5.1"));
    folder.save("Büro 5.1", description, &Settings { bypass: true, ..settings }).unwrap();
    std::fs::write(folder.path().join("A.TOML"), "nonsense").unwrap();

    let [Err(broken), Ok(saved)] = &folder.list()[..] else { panic!("{:?}", folder.list()) };
    assert!(broken.to_string().contains("A.TOML, line 1"));
    assert_eq!(
        (&saved.name[..], &saved.description[..], saved.settings),
        ("büro 5.1", description, settings)
    );
    for name in ["", "../up", "a/b", "Living Room"] {
        assert!(matches!(folder.save(name, "", &settings), Err(PresetError::Name { .. })), "{name}");
    }
}
