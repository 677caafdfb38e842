//! Tracking in a CLAP host, which aborts if `process` allocates.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use clack_extensions::state::PluginState;
use clack_host::prelude::*;
use serde_json::{Value, json};
use uncross::Parameter as P;

use crate::host::{CLASSES, Host, framed};
use crate::rig::*;
use crate::signals::*;

fn project(port: u16) -> Value {
    json!({"params": {"tracking": {"bool": true}}, "fields": {"tracker": json!({"port": port}).to_string()}})
}

#[test]
fn every_class_at_once_plays_a_still_pose_as_the_fixed_setting_and_writes_no_automation() {
    let witness = Rig::stereo();
    let hosts = CLASSES.map(|(_, layout)| {
        let mut host = Host::new(layout);
        host.load(&project(witness.port));
        host.start(RATE_HZ);
        (host, layout)
    });
    let fixed = settings(&[(P::ListenerX, 5.0), (P::ListenerY, 3.0), (P::ListenerYaw, -10.0)]);
    for (mut host, layout) in hosts {
        let (saved, input, expected) = (host.save(), noise(layout, 3000), untracked(layout, fixed, 3000));
        witness.send(&opentrack([-5.0, 0.0, -3.0, 10.0, 0.0, 0.0]));
        assert_same(&host.play(&input, || 256, &[]), &expected);
        assert!(host.player().sent.is_empty());
        assert_eq!(host.save(), saved);
    }
}

#[test]
fn instances_are_removed_and_the_library_is_unloaded_while_packets_arrive() {
    let library = std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}uncross{DLL_SUFFIX}"));
    let (port, is_over) = (free_port(), AtomicBool::new(false));
    let lifetime = || {
        // SAFETY: it is the project's own library.
        let entry = unsafe { PluginEntry::load(&library) }.unwrap();
        let info = HostInfo::new("Uncross tests", "Uncross", "", "1").unwrap();
        let instances = [(); 3].map(|()| {
            let mut instance =
                PluginInstance::<()>::new(|_| (), |_| (), &entry, c"org.uncross.stereo", &info).unwrap();
            let plugin = instance.plugin_handle();
            plugin
                .get_extension::<PluginState>()
                .unwrap()
                .load(&plugin, &mut &framed(&project(port))[..])
                .unwrap();
            instance
        });
        wait_until(|| !is_free(port));
        std::thread::sleep(Duration::from_millis(10));
        drop((instances, entry));
    };
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let send = sender(port);
            for packet in (0..).take_while(|_| !is_over.load(SeqCst)) {
                send(&to_the_right(f64::from(packet % 20)));
                std::thread::sleep(Duration::from_micros(100));
            }
        });
        // A library stays mapped until the threads that have used it end.
        let survived = (0..10).all(|_| scope.spawn(lifetime).join().is_ok());
        is_over.store(true, SeqCst);
        assert!(survived);
    });
    wait_until(|| is_free(port));
}
