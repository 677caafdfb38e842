//! The file dialog, with the real library. A script stands in for zenity, and answers when it is told to.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::daw::{Format, in_both_formats, in_own_process, wait_until};
use crate::desktop::{Desk, places, take_screen};
use crate::host::library;
use crate::rig::sofa_path;

in_both_formats!(
    #[ignore = "needs a screen"]
    a_head_from_the_dialog_marks_the_project_modified,
    #[ignore = "needs a screen"]
    the_library_can_be_unloaded_while_the_dialog_is_open,
);

const FOLDER: &str = "UNCROSS_TEST_DIALOG";

/// It also ends if the folder goes, as after a crash.
const DIALOG: &str = r#"#!/bin/sh
touch "$UNCROSS_TEST_DIALOG/open"
while [ -e "$UNCROSS_TEST_DIALOG/open" ]; do sleep 0.05; done
echo "$UNCROSS_TEST_DIALOG/head.sofa"
"#;

fn prepare(command: &mut Command, folder: &Path) {
    fs::write(folder.join("zenity"), DIALOG).unwrap();
    fs::set_permissions(folder.join("zenity"), fs::Permissions::from_mode(0o755)).unwrap();
    fs::copy(sofa_path(), folder.join("head.sofa")).unwrap();
    let built = std::env::current_exe().unwrap().with_file_name("libuncross.so");
    command.env(library::VARIABLE, library::path().unwrap_or(built)).env(FOLDER, folder);
    command.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
    // No desktop portal answers here.
    command.env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}", folder.join("no-bus").display()));
}

fn with_a_stand_in_dialog<F: Format>(name: &str, test: impl FnOnce()) {
    let (_screen, folder) = (take_screen(), tempfile::tempdir().unwrap());
    in_own_process(
        &format!("unloading::{name}::{}", F::NAME),
        |command| prepare(command, folder.path()),
        test,
    );
}

/// The file that exists while the dialog is open. Removing it answers the dialog.
fn open_dialog() -> PathBuf {
    Path::new(&std::env::var_os(FOLDER).unwrap()).join("open")
}

fn browsing<F: Format>() -> Desk<F> {
    let (path, mut desk) = (places(["Head", "Browse…"]), Desk::<F>::new());
    desk.open(None);
    desk.run_until("the dialog is open", |desk| {
        path.into_iter().for_each(|place| desk.click(place));
        open_dialog().exists()
    });
    desk
}

fn a_head_from_the_dialog_marks_the_project_modified<F: Format>() {
    with_a_stand_in_dialog::<F>("a_head_from_the_dialog_marks_the_project_modified", || {
        let mut desk = browsing::<F>();
        assert!(!desk.track.news().modified);
        fs::remove_file(open_dialog()).unwrap();
        desk.run_until("the project is modified", |desk| desk.track.news().modified);
        assert!(desk.track.plugin.save()["fields"]["head"].is_string());
    });
}

fn the_library_can_be_unloaded_while_the_dialog_is_open<F: Format>() {
    with_a_stand_in_dialog::<F>("the_library_can_be_unloaded_while_the_dialog_is_open", || {
        // SAFETY: it is a build of this plugin.
        let last_hold = unsafe { libloading::Library::new(library::path().unwrap()) }.unwrap();
        // The C library puts off unloading while a thread that has used the plugin lives, so this one ends.
        std::thread::spawn(|| browsing::<F>().track.plugin.close_editor()).join().unwrap();
        last_hold.close().unwrap();
        let threads = || fs::read_dir("/proc/self/task").unwrap().count();
        let with_the_dialog = threads();
        fs::remove_file(open_dialog()).unwrap();
        wait_until("the dialog's thread has run to its end", || threads() < with_the_dialog);
    });
}
